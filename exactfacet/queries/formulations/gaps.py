"""By how much each of two sets violates the rows and bounds of the other: one maximum for each row."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal

from exactfacet.activity import report
from exactfacet.arithmetic.numbers import to_fraction, to_rational
from exactfacet.certificates.comparison_checker import visible_rows
from exactfacet.certificates.evidence import Maximum, Proof, Witness
from exactfacet.certificates.writer import Json, set_json
from exactfacet.queries.common import hull_of
from exactfacet.queries.formulations.inclusion import evidence_json, inequality_of
from exactfacet.queries.results import fields_json
from exactfacet.sets.linear import Inequality, Vector
from exactfacet.sets.polyhedron import Polyhedron, to_point, to_sparse


@dataclass(frozen=True)
class Gap:
    """A row or a bound of the `set` `"first"` or `"second"`, which the other set violates.

    `cut` is the row with `<=` in coprime integers. In that scale, the other set's `point` violates it by
    `violation`, and none by more. Both are None where the violation grows without bound along `ray`.
    """

    set: Literal["first", "second"]
    name: str
    cut: Inequality
    violation: Fraction | None
    point: Vector | None
    ray: Vector | None

    def to_json(self) -> dict[str, Any]:
        return fields_json(self)


def gaps_of(first: Polyhedron, second: Polyhedron, no_float: bool) -> tuple[tuple[Gap, ...], Json]:
    """The gaps, and the evidence on each set. Both have the same variables. Raises LimitReachedError."""
    report("finding the gaps", is_step=True)
    of_first, on_second = _violations("first", first, second, no_float)
    of_second, on_first = _violations("second", second, first, no_float)
    return (*of_first, *of_second), {"first": on_first, "second": on_second}


def _violations(
    word: Literal["first", "second"], owner: Polyhedron, other: Polyhedron, no_float: bool
) -> tuple[list[Gap], Json]:
    hull, rows = hull_of(other, no_float), visible_rows(set_json(owner))
    gaps, proofs, points = [], [], list[Witness]()
    for count, (row, name) in enumerate(rows.items(), 1):
        report(f"finding the gap of row {count:,} of {len(rows):,}")
        cut, found = inequality_of(other, row), Maximum()
        form, rhs = to_sparse(other, cut.coefficients), to_rational(cut.rhs)
        with hull.working(None):
            hull.decide_validity(form, rhs, found)
            if not hull.is_empty and found.violator(rhs):
                hull.maximize(form, found)
            # A ray counts only beside a point of its piece.
            if found.ray is not None and not points:
                hull.find_dimension()
                points = [replace(witness, spread=False) for witness in hull.whole.witnesses]
        if hull.is_empty or (witness := found.violator(rhs)) is None:
            proofs.append(Proof({}, valid={} if hull.is_empty else found.trees))
            continue
        vector = to_point(other.variables, witness.position)
        if found.value is None:
            gaps.append(Gap(word, name, cut, None, None, vector))
            proofs.append(Proof({}, point=[witness]))
        else:
            gaps.append(Gap(word, name, cut, to_fraction(found.value - rhs), vector, None))
            proofs.append(Proof({}, valid=found.trees, point=[witness]))
    return gaps, evidence_json(other, no_float, proofs, points)
