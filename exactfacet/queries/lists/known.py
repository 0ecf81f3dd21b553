"""Which facets the user's families of inequalities give, up to scale and the set's equations."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from exactfacet.arithmetic.numbers import Floats, to_rational
from exactfacet.deadline import check_deadline
from exactfacet.enumeration.lists import Lists
from exactfacet.errors import InternalError, LimitReachedError
from exactfacet.geometry.own_rows import identity
from exactfacet.queries.certifying import certify
from exactfacet.queries.results import Certification
from exactfacet.queries.starting import names_a_file
from exactfacet.sets.arrays import items_of
from exactfacet.sets.linear import Inequality
from exactfacet.sets.parsing import relations_of_cut
from exactfacet.sets.polyhedron import Polyhedron, to_sparse
from exactfacet.sets.refusals import blaming

Families = dict[str, list[Inequality]]

# A name up to its first index: `odd_hole` for `odd_hole_3_ge`, and `3cycle` for `3cycle[1,2,3]`.
_FAMILY = re.compile(r"(\d*[^\W\d_](?:[^\W\d_]|[_ -](?!(?:ge|le)$)(?=[^\W\d_]{2}))*)")


@dataclass(frozen=True)
class KnownFamily:
    """What a family of known inequalities accounts for.

    Attributes:
        given: The number of its inequalities.
        facets: The number of different facets among them.
        classes: The number of classes that have such a facet. None unless classes were asked for.
        invalid: The result of `certify` for each one that a point violates.
        no_facets: The same for each that is valid, but no facet.
    """

    given: int
    facets: int
    classes: int | None
    invalid: tuple[Certification, ...]
    no_facets: tuple[Certification, ...]

    def to_json(self) -> dict[str, Any]:
        counts = {"given": self.given, "facets": self.facets, "classes": self.classes}
        keys = ("name", "verdict", "cut", "witness")
        return counts | {
            kind: [{key: line[key] for key in keys} for line in (r.to_json() for r in getattr(self, kind))]
            for kind in ("invalid", "no_facets")
        }


def families_from(polyhedron: Polyhedron, known: Any, floats: Floats = "decimal") -> Families:
    """The keyword of `describe`: cuts and files of cuts, or a map from a family's name to those."""
    families: Families = {}
    for family, given in known.items() if isinstance(known, Mapping) else [(None, known)]:
        is_single = isinstance(given, str | os.PathLike | Inequality)
        if family is not None:
            families.setdefault(str(family), [])
        for item in [given] if is_single else items_of(given, "a list of cuts"):
            if isinstance(item, os.PathLike) or (isinstance(item, str) and _is_a_path(item)):
                from exactfacet.formats.cuts import read_cuts

                cuts = read_cuts(item, polyhedron, floats=floats)
                unnamed = os.path.basename(item).partition(".")[0] or "known"
            else:
                with blaming("a known inequality"):
                    cuts, unnamed = _sides(polyhedron, item, floats), "known"
            for cut in cuts:
                families.setdefault(_family_of(cut, unnamed) if family is None else str(family), []).append(
                    cut
                )
    return families


def _is_a_path(text: str) -> bool:
    return names_a_file(text) or not re.search(r"[<>=≤≥\\]", text)


def _sides(polyhedron: Polyhedron, cut: Any, floats: Floats) -> list[Inequality]:
    return [
        Inequality(relation.coefficients, relation.rhs, sense, relation.name)
        for relation in relations_of_cut(cut, polyhedron.variables, floats)
        for sense in (("<=", ">=") if relation.sense == "=" else (relation.sense,))
    ]


def _family_of(cut: Inequality, unnamed: str) -> str:
    """A file's cuts without a name have been called `cut1`, `cut2` and so on."""
    found = _FAMILY.match(cut.name or "")
    return found[1] if found and found[1] != "cut" else unnamed


def sort_family(
    polyhedron: Polyhedron, lists: Lists, cuts: Iterable[Inequality]
) -> tuple[set[object], list[Certification]]:
    """The identities of the listed facets among the cuts, and the verdict on each of the others."""
    hull, found, others = lists.hull, set[object](), []
    for cut in cuts:
        check_deadline()
        upper = cut.normalized()
        key = identity(
            hull, hull.homogeneous(to_sparse(polyhedron, upper.coefficients), to_rational(upper.rhs))
        )
        if key in lists.by_identity:
            found.add(key)
            continue
        others.append(result := certify(polyhedron, cut, facet_only=True, no_float=not hull.use_floats))
        if result.verdict == "undecided":
            raise LimitReachedError("the time limit was reached")
        if result.is_facet:
            raise InternalError(f"the facet {cut} is missing from the list")
    return found, others
