"""The exact optimum of a linear objective over a set."""

from __future__ import annotations

from typing import Any

from exactfacet.arithmetic.numbers import ONE, Floats, to_rational
from exactfacet.arithmetic.vectors import scaled
from exactfacet.certificates.evidence import Maximum, Proof
from exactfacet.errors import InputError
from exactfacet.queries.common import extreme_value, hull_of, unless_complete, until_limit
from exactfacet.queries.results import Optimum, Proven
from exactfacet.queries.verdicts import Verdict
from exactfacet.sets.linear import Objective
from exactfacet.sets.polyhedron import Polyhedron, to_point, to_sparse


def optimize(
    polyhedron: Polyhedron,
    *,
    maximize: Any = None,
    minimize: Any = None,
    no_float: bool = False,
    time_limit: float | None = None,
    floats: Floats = "decimal",
) -> Optimum:
    """Optimize the set's own objective, or the one given as text, a map, a sequence or a SymPy expression."""
    hull = hull_of(polyhedron, no_float)
    goal = _goal(polyhedron, maximize, minimize, floats)
    sign = 1 if goal.sense == "maximize" else -1
    try:
        form = scaled(to_sparse(polyhedron, goal.coefficients), sign * ONE)
    except InputError as error:
        raise InputError(f"the objective is no function on this set: {error}") from None
    found = Maximum()
    with until_limit(hull, time_limit):
        hull.maximize(form, found)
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
