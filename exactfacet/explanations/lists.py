"""Lists of facets and vertices: which points make each row a facet, and why nothing is missing."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from flint import fmpq

from exactfacet.certificates import list_checker
from exactfacet.certificates.list_checker import Vector
from exactfacet.explanations.arguments import say_set
from exactfacet.explanations.claims import ClaimProof, tell_claim
from exactfacet.explanations.document import MOST_LINES, Document, Formula, Line, Phrase, Point
from exactfacet.explanations.record import Record
from exactfacet.sets.polyhedron import counted

_NOUNS = {"facets": "facet", "vertices": "vertex", "rays": "ray", "lines": "line"}


def tell_list(document: Document, certificate: Any) -> None:
    """Add the explanation of a certificate that list_checker.py accepts."""
    stated, listing = certificate["set"], certificate.get("list", certificate)
    found, say = list_checker.Checker(stated, listing), document.say
    claim, is_complete = found.claim, listing is certificate
    if is_complete:
        listed = [key for key in _NOUNS if claim.get(key) is not None and (claim[key] or key == "facets")]
        counts = document.listed(counted(len(claim[key]), _NOUNS[key], key) for key in listed)
        say(f"$P$ has dimension {claim['dimension']}, and exactly {{}}.", counts, title="Claim.")
        say_set(document, stated)
        if found.equations:
            say("$P$ satisfies", title="Equations.")
            document.display([Line(None, _formula(found, row, "="), []) for row in found.equations])
    else:
        tell_claim(document, {key: value for key, value in certificate.items() if key != "list"})
        say("Each inequality below defines a facet. It is not proven that they are all.", title="The list.")
    has_base = "base" in found.proof
    if is_complete or not has_base:
        generators = _tell_generators(document, found, has_base)
        if "points" in found.proof:
            say(
                "The checker lists every integer point of the model itself. Each is one of the certificate's "
                f"{len(found.generators):,} points, or lies midway between two others, so $P$ is their hull."
            )
        _tell_facets(document, found, generators)
    else:
        document.display([Line(None, _formula(found, row, "<="), []) for row in found.facets])
    if has_base:
        base = ClaimProof(document, Record(found.proof["base"] | {"set": stated}))
        base.emptiness()
        base.facets(with_faces=not is_complete, with_equations=is_complete)
    if is_complete:
        say(
            "The hull of the points lies in $P$, and $P$ lies in the polyhedron of the valid rows. The "
            "checker walks through the faces in the table of which point is tight on which row, and finds "
            "every ridge in two facets. So the three sets are equal, and nothing is missing.",
            title="Completeness.",
        )
    if found.others:
        say(f"The certificate also judges {counted(len(found.others), 'other cut')}.")
    for other in found.others if document.fits(len(found.others)) else ():
        tell_claim(document, other)


def _formula(found: list_checker.Checker, row: Vector, sense: str) -> Formula:
    terms = {name: fmpq(-a) for name, a in zip(found.variables, row, strict=False) if a}
    return Formula(terms, sense, fmpq(row[-1])).upright()


def _tell_generators(document: Document, found: list_checker.Checker, has_base: bool) -> list[Vector]:
    vertices = found.listed(found.claim)
    generators = list(dict.fromkeys(vertices or found.generators))
    rays = " and rays" if any(not vector[-1] for vector in generators) else ""
    if vertices:
        document.say(f"These are the vertices{rays} of $P$:", title="Points.")
    elif has_base:
        document.say(f"The certificate gives these points{rays} of $P$:", title="Points.")
    else:
        document.say(f"These points{rays} belong to $P$:", title="Points.")
    rows: list[tuple[Phrase, Point]] = []
    for number, vector in enumerate(generators, 1):
        terms = {
            name: fmpq(a, vector[-1] or 1) for name, a in zip(found.variables, vector, strict=False) if a
        }
        rows.append(([str(number) + " (ray)" * (not vector[-1])], Point(terms)))
    document.table(found.variables, rows)
    return generators


def _tell_facets(document: Document, found: list_checker.Checker, generators: list[Vector]) -> None:
    if not found.facets:
        return
    needed = len(list_checker.echelon(generators, len(found.variables) + 1)) - 1
    document.say(
        f"All of them satisfy each of these. Beside each are {needed:,} that are tight and independent.",
        title="Facets.",
    )
    lines = []
    for count, row in enumerate(found.facets):
        is_shown = document.fits(needed) and (document.full or count < MOST_LINES)
        source: Phrase = [", ".join(_independent_tight(row, generators, needed))] if is_shown else []
        lines.append(Line(None, _formula(found, row, "<="), source))
    document.display(lines)


def _independent_tight(row: Vector, generators: list[Vector], count: int) -> Iterator[str]:
    """The numbers of so many independent generators that are tight on the row."""
    basis: dict[int, Vector] = {}
    for number, vector in enumerate(generators, 1):
        if len(basis) == count:
            return
        if not list_checker.dot(row, vector) and any(rest := list_checker.remainder(vector, basis)):
            basis[next(k for k, a in enumerate(rest) if a)] = rest
            yield str(number)
