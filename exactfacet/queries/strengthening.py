"""A valid cut as a sum of facets and equations.

Take a facet that contains the cut's face, and subtract as much of it as leaves the rest valid. The rest then
has a larger face. When that face is the whole set, the rest is a combination of the set's equations.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, Floats, floats_from, number_text, to_fraction, to_rational
from exactfacet.arithmetic.spaces import null_space
from exactfacet.arithmetic.vectors import Sparse, add_multiple, scaled, transposed
from exactfacet.certificates.evidence import DimensionProof, Maximum, Proof, Witness, weighted_sum
from exactfacet.certificates.writer import equation_of
from exactfacet.errors import InputError
from exactfacet.geometry.hull import Hull, Segment
from exactfacet.geometry.own_rows import as_own_row
from exactfacet.geometry.turning import turn
from exactfacet.queries.common import (
    Method,
    check_method,
    enumerated_face,
    hull_of,
    require_agreement,
    snapshot,
    until_limit,
)
from exactfacet.queries.results import Proven, Result
from exactfacet.queries.starting import take_start
from exactfacet.queries.verdicts import Verdict
from exactfacet.sets.linear import Equation, Inequality
from exactfacet.sets.parsing import as_inequality
from exactfacet.sets.polyhedron import Polyhedron, named, to_sparse


@dataclass(frozen=True)
class Term:
    """A multiple of a facet's `<=` form, or of an equation. Both are in coprime integers."""

    multiplier: Fraction
    relation: Inequality | Equation

    def to_json(self) -> dict[str, Any]:
        return {"multiplier": number_text(self.multiplier)} | self.relation.to_json()


@dataclass(frozen=True, kw_only=True, repr=False)
class Strengthening(Result):
    """`implied`: `cut` is the sum of the terms, with `slack` added to its right side.

    `cut` is the given cut with `<=`, in coprime integers.
    """

    _command = "strengthen"

    name: str | None
    cut: Inequality
    dimension: int | None
    facets: tuple[Term, ...] = ()
    equations: tuple[Term, ...] = ()
    slack: Fraction | None = None


def strengthen(
    polyhedron: Polyhedron,
    cut: Any,
    *,
    method: Method = "auto",
    no_float: bool = False,
    time_limit: float | None = None,
    floats: Floats = "decimal",
    nearest_fraction: int | None = None,
    start: Any = None,
) -> Strengthening:
    """Certified facets and equations that imply a valid cut.

    Args:
        polyhedron: The set. If it has integer variables, the facets are those of its integer hull.
        cut: Text, an `Inequality`, a SymPy relation or a modelling library's relation.
        method: With `"vertices"`, enumerated vertices witness each facet; else the points of its LP do.
        no_float: Use no floating-point solver, even to guess.
        time_limit: Seconds for the whole search.
        floats: Read a decimal as written (`"decimal"`) or as its nearest double (`"binary"`).
        nearest_fraction: Read each decimal as the nearest fraction with at most this denominator.
        start: A known solution of an integer model, as a file or a point, for the search to begin at.

    Returns:
        `implied` with the terms that sum to the cut, or `undecided` at the limit.

    Raises:
        InputError: The cut cannot be read or is invalid, or the set is empty.

    >>> square = Polyhedron.from_inequalities(["0 <= x <= 1", "0 <= y <= 1"])
    >>> result = strengthen(square, "x + 2 y <= 4")
    >>> sorted(f"{term.multiplier} ({term.relation})" for term in result.facets), int(result.slack)
    (['1 (x <= 1)', '2 (y <= 1)'], 1)
    """
    floats = floats_from(floats, nearest_fraction)
    time_limit = take_start(polyhedron, start, no_float, time_limit, floats)
    hull = hull_of(polyhedron, no_float)
    check_method(hull, method)
    given = as_inequality(cut, polyhedron.variables, floats).normalized()
    form, rhs = to_sparse(polyhedron, given.coefficients), to_rational(given.rhs)
    terms = None
    with until_limit(hull, time_limit):
        hull.maximize(form, best := Maximum())
        hull.find_dimension()
        if best.value is None or best.point is None or best.value > rhs:
            raise InputError(
                f"cannot strengthen {given}: {'the set is empty' if hull.is_empty else 'it is invalid'}"
            )
        rest = dict(hull.homogeneous(form, best.value))
        terms = [
            (t, _witnessed(hull, method, segment)) for t, segment in _peel_facets(hull, rest, best.point)
        ]
    whole = snapshot(hull.whole)
    result = Strengthening(
        verdict=Verdict.UNDECIDED,
        name=given.name,
        cut=given,
        dimension=whole.dimension,
        proven=Proven(dimension=(whole.least, whole.most)),
        polyhedron=polyhedron,
        _proof=Proof(dict(hull.empty), whole),
    )
    if terms is None or best.value is None:
        return result
    variables, dimension = polyhedron.variables, whole.most - 1
    proofs = [
        Proof({}, face=DimensionProof(dimension, dimension, segment.face), valid=segment.trees)
        for _, segment in terms
    ]
    return replace(
        result,
        verdict=Verdict.IMPLIED,
        proven=None,
        facets=tuple(
            Term(to_fraction(t), Inequality(named(variables, segment.form), segment.rhs))
            for t, segment in terms
        ),
        equations=_equation_terms(polyhedron, hull, rest),
        slack=to_fraction(rhs - best.value),
        _proof=Proof(dict(hull.empty), whole, facets=proofs),
    )


def _witnessed(hull: Hull, method: Method, segment: Segment) -> Segment:
    enumerated = enumerated_face(hull, method, segment.form, segment.rhs) if method == "vertices" else None
    if enumerated is None:
        return segment
    require_agreement(enumerated[1], hull.whole.most - 1)
    return replace(segment, face=enumerated[0])


def _peel_facets(hull: Hull, rest: Sparse, first: Witness) -> list[tuple[fmpq, Segment]]:
    """Subtract facets from the homogeneous row `rest`, which is tight at `first`, until it is an equation."""
    core, tight, terms = weighted_sum(hull.whole.witnesses), [first], []
    middle = Witness(0, {}, core)
    while not hull.is_equation(*hull.relation(rest)):
        share = fmpq(2, sum(not witness.is_ray for witness in tight))
        beyond = weighted_sum(replace(witness, weight=share) for witness in tight)
        add_multiple(beyond, -ONE, core)
        # The segment from the core leaves the set at the mean of `tight`, so its facet holds them all.
        segment = as_own_row(hull, hull.shoot(hull.whole.witnesses, beyond, find_facet=True))
        facet = hull.homogeneous(segment.form, segment.rhs)
        turned = turn(hull, rest, facet, middle)
        if turned.t:
            add_multiple(rest, turned.t, facet)
            terms.append((-turned.t, segment))
        tight += [turned.blocker] * (turned.blocker is not middle)
    return terms


def _equation_terms(polyhedron: Polyhedron, hull: Hull, rest: Sparse) -> tuple[Term, ...]:
    if not rest:
        return ()
    equations = [equation_of(polyhedron.variables, row) for row in hull.whole.equations]
    rows = [hull.homogeneous(to_sparse(polyhedron, e.coefficients), to_rational(e.rhs)) for e in equations]
    (dependency,) = null_space(transposed([*rows, rest], hull.size + 1), len(rows) + 1)
    multipliers = scaled(dependency, -ONE / dependency[len(rows)])
    return tuple(Term(to_fraction(multipliers[k]), e) for k, e in enumerate(equations) if k in multipliers)
