"""Results from the JSON that workers send and journals keep."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from exactfacet.arithmetic.numbers import parse_number, to_fraction
from exactfacet.audit.findings import Json
from exactfacet.certificates.evidence import Proof
from exactfacet.queries.results import Certification, Proven
from exactfacet.queries.verdicts import Verdict
from exactfacet.sets.linear import Equation, Inequality, Vector
from exactfacet.sets.polyhedron import Polyhedron


def certification_of(claim: Json, polyhedron: Polyhedron) -> Certification:
    """A result from its JSON, to be shown: it has no proof."""

    def number(text: str | None) -> Fraction | None:
        return None if text is None else to_fraction(parse_number(text))

    written, known = Inequality(**claim["written"], name=claim["name"]), claim["proven"]
    if known is not None:
        readers: dict[str, Callable[[Any], Any]] = {
            "valid": bool,
            "best_rhs": lambda ends: tuple(map(number, ends)),
            "open_equations": lambda entries: tuple(Equation(**entry) for entry in entries),
            "assuming": lambda answer: certification_of(answer, polyhedron),
        }
        parts: Json = {key: readers.get(key, tuple)(value) for key, value in known.items()}
        known = Proven(**parts)
    equation, stronger = claim.get("face_equation"), claim.get("stronger")
    return Certification(
        verdict=Verdict(claim["verdict"]),
        name=claim["name"],
        cut=written.normalized(),
        written=written,
        dimension=claim["dimension"],
        face_dimension=claim["face_dimension"],
        best_rhs=number(claim["best_rhs"]),
        witness=None if claim["witness"] is None else Vector(claim["witness"]),
        violation=number(claim["violation"]),
        relative_violation=number(claim["relative_violation"]),
        proven=known,
        validity_only="validity_only" in claim,
        facet_only="facet_only" in claim,
        tolerance=number(claim.get("tolerance")),
        face_equation=Equation(**equation) if equation else None,
        stronger=Inequality(**stronger) if stronger else None,
        given=tuple(
            Equation(entry["coefficients"], entry["rhs"]) if entry["sense"] == "=" else Inequality(**entry)
            for entry in claim.get("given", ())
        ),
        polyhedron=polyhedron,
        _proof=Proof({}),
    )
