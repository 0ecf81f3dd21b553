"""The exact optimum of a linear objective over a set."""

from __future__ import annotations

from typing import Any

from exactfacet.arithmetic.numbers import ONE, Floats, floats_from, report_rounding, to_rational
from exactfacet.arithmetic.vectors import scaled
from exactfacet.certificates.evidence import Maximum, Proof
from exactfacet.errors import InputError
from exactfacet.geometry.continuous import ContinuousHull
from exactfacet.geometry.vertices import confirm_maximum
from exactfacet.queries.common import (
    Method,
    check_method,
    extreme_value,
    hull_of,
    unless_complete,
    until_limit,
)
from exactfacet.queries.results import Optimum, Proven
from exactfacet.queries.starting import take_start
from exactfacet.queries.verdicts import Verdict
from exactfacet.sets.linear import Objective
from exactfacet.sets.polyhedron import Polyhedron, checked_set, to_point, to_sparse


def optimize(
    polyhedron: Polyhedron,
    *,
    maximize: Any = None,
    minimize: Any = None,
    method: Method = "auto",
    no_float: bool = False,
    time_limit: float | None = None,
    floats: Floats = "decimal",
    nearest_fraction: int | None = None,
    start: Any = None,
) -> Optimum:
    """The exact optimum of the set's own objective, or of the one given.

    Args:
        polyhedron: The set. If it has integer variables, the optimum is that over its integer points.
        maximize: An objective as text, a map, a sequence, or an expression of SymPy or a modelling library.
        minimize: Likewise, in place of `maximize`.
        method: With `"vertices"`, the enumerated vertices and rays must confirm the optimum. An integer hull
            is not enumerated.
        no_float: Use no floating-point solver, even to guess.
        time_limit: Seconds after which the verdict is `undecided`, with the range that is `proven` by then.
        floats: Read a decimal as written (`"decimal"`) or as its nearest double (`"binary"`).
        nearest_fraction: Read each decimal as the nearest fraction with at most this denominator.
        start: A known solution of an integer model, as a file or a point, for the search to begin at.

    Returns:
        `optimal` with a point and its value, `unbounded` with a point and a ray, or `infeasible`.

    Raises:
        InputError: There is no objective or there are two, or it uses a variable that the set lacks or hides.

    >>> knapsack = Polyhedron.from_inequalities(["2 x + 3 y <= 7", "x >= 0", "y >= 0"], integers=True)
    >>> optimize(knapsack, maximize="3 x + 4 y")
    <Optimum optimal: objective=10>
    """
    floats = floats_from(floats, nearest_fraction)
    goal = _goal(checked_set(polyhedron), maximize, minimize, floats)
    report_rounding(floats)
    time_limit = take_start(polyhedron, start, no_float, time_limit, floats)
    hull = hull_of(polyhedron, no_float)
    check_method(hull, method)
    sign = 1 if goal.sense == "maximize" else -1
    try:
        form = scaled(to_sparse(polyhedron, goal.coefficients), sign * ONE)
    except InputError as error:
        raise InputError(f"the objective is no function on this set: {error}") from None
    found = Maximum()
    with until_limit(hull, time_limit):
        hull.maximize(form, found)
        if method == "vertices" and isinstance(hull, ContinuousHull) and found.value is not None:
            confirm_maximum(hull.live_cells, form, found.value)
    value, ends = extreme_value(found, sign, to_rational(goal.constant), not hull.is_empty)
    if hull.is_empty:
        verdict, found = Verdict.INFEASIBLE, Maximum()
    else:
        verdict = Verdict.UNDECIDED if ends else Verdict.OPTIMAL if found.ray is None else Verdict.UNBOUNDED
    point, ray = ([witness] if witness else [] for witness in (found.point, found.ray))
    return Optimum(
        verdict=verdict,
        objective=value,
        point=to_point(polyhedron.variables, point[0].position) if point else None,
        ray=to_point(polyhedron.variables, ray[0].position) if ray else None,
        goal=goal,
        proven=unless_complete(Proven(objective=ends)),
        polyhedron=polyhedron,
        _proof=Proof(dict(hull.empty), valid=found.trees, bound=found.bound, point=point, ray=ray),
    )


def _goal(polyhedron: Polyhedron, maximize: Any, minimize: Any, floats: Floats) -> Objective:
    if maximize is None and minimize is None:
        if polyhedron.objective is None:
            raise InputError(
                "the set has no objective; give one to maximize or to minimize", polyhedron.name or None
            )
        return polyhedron.objective
    if maximize is not None and minimize is not None:
        raise InputError("give an objective to maximize or one to minimize, not both")
    from exactfacet.sets.parsing import as_objective

    if minimize is None:
        return as_objective(maximize, "maximize", polyhedron.variables, floats)
    return as_objective(minimize, "minimize", polyhedron.variables, floats)
