"""Cases from a user's own model: its set, with points such as a solver would meet."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from flint import fmpq

from exactfacet.applications.models import gains_of, relaxation_of
from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.vectors import Sparse, combine
from exactfacet.deadline import time_limited
from exactfacet.errors import InputError
from exactfacet.formats.text import warn
from exactfacet.queries.common import hull_of
from exactfacet.sets.linear import Objective
from exactfacet.sets.polyhedron import Polyhedron, named
from exactfacet.testing.families.draws import Draws
from exactfacet.testing.families.shapes import vector
from exactfacet.testing.truth.case import Case
from exactfacet.testing.truth.doubles import in_doubles, in_smaller_units, rounded
from exactfacet.testing.truth.grid import Grid, NoDoublesError, core_in_doubles, grid_of
from exactfacet.testing.truth.solving import Instance, is_small, solve

FAMILY = "model"
_POINT_BITS = 24
# A larger factor would leave a double too few bits for the point itself.
_LARGEST_FACTOR = 2**24


class ModelSource(NamedTuple):
    """All that the cases of one model share."""

    polyhedron: Polyhedron
    core: Sparse
    grid: Grid
    seed: int
    no_float: bool
    time_limit: float | None


def source_of(polyhedron: Polyhedron, seed: int, no_float: bool, time_limit: float | None) -> ModelSource:
    exact = replace(in_doubles(polyhedron))
    if not exact.variables:
        raise InputError("the set has no variable", exact.name or None)
    no_float = no_float or is_small(exact)
    with time_limited(time_limit):
        try:
            exact, core = _in_units_that_fit(exact, no_float)
        except NoDoublesError:
            exact = _on_free_variables(exact, no_float)
            core = core_in_doubles(exact, no_float)
    return ModelSource(replace(exact), core, grid_of(exact, no_float), seed, no_float, time_limit)


def _in_units_that_fit(polyhedron: Polyhedron, no_float: bool) -> tuple[Polyhedron, Sparse]:
    """The set, enlarged if its equations hold at no point of doubles, and its core point."""
    if not 1 < (factor := grid_of(polyhedron, no_float).odd_denominator) <= _LARGEST_FACTOR:
        return polyhedron, core_in_doubles(polyhedron, no_float)
    enlarged = in_doubles(in_smaller_units(polyhedron, factor))
    core = core_in_doubles(enlarged, no_float)
    warn(
        "no point of doubles satisfies the set's equations, so in the cases each continuous variable"
        f" stands for {factor:,} times the model's",
        polyhedron.name or None,
    )
    return enlarged, core


def _on_free_variables(polyhedron: Polyhedron, no_float: bool) -> Polyhedron:
    """The projection that hides one variable for each equation. It is one to one, and has no equation."""
    names, echelon = polyhedron.variables, grid_of(polyhedron, no_float).echelon
    free = tuple(name for k, name in enumerate(names) if k not in echelon.pivot_columns)
    if not free:
        raise NoDoublesError("the set is one point, and that is no point of doubles", polyhedron.name or None)
    warn(
        "no core point of doubles was found that meets the set's equations, so the cases are about its"
        f" projection on {len(free):,} of the {len(names):,} variables, which has the same faces",
        polyhedron.name or None,
    )
    gains = echelon.reduce(_own_objective(polyhedron))
    gains.pop(len(names), None)
    return replace(polyhedron, variables=free, objective=Objective("maximize", named(names, gains)))


def model_case(source: ModelSource, number: int) -> Case:
    draws = Draws.seeded(source.seed, FAMILY, number)
    with time_limited(source.time_limit):
        instance = Instance(source.polyhedron, source.core, _point(source, draws, number))
        return solve(instance, f"{FAMILY}-{number}", FAMILY, None, source.no_float)


def _point(source: ModelSource, draws: Draws, number: int) -> Sparse:
    """In turn: an LP optimum, twice a point beyond a blend of two optima, and one on the way there."""
    polyhedron, grid = source.polyhedron, source.grid
    relaxed = replace(relaxation_of(polyhedron))
    first = _optimum(relaxed, _own_objective(polyhedron) if number == 1 else {}, draws, source.no_float)
    if number % 4 == 1:
        target = (
            first if relaxed != polyhedron else combine({0: fmpq(9, 8), 1: fmpq(-1, 8)}, [first, source.core])
        )
    else:
        reach = fmpq(draws.between(9, 32) if number % 4 else draws.between(2, 7), 8)
        share = fmpq(draws.between(1, 7), 8)
        second = _optimum(relaxed, {}, draws, source.no_float)
        weights = {0: reach * share, 1: reach * (1 - share), 2: ONE - reach}
        target = combine(weights, [first, second, source.core])
        # The relaxation may have more dimensions than the set, and these points are to test its facets.
        target = grid.completed(target)
    point = grid.closest(target, _POINT_BITS)
    return point if point is not None else rounded(target)


def _own_objective(polyhedron: Polyhedron) -> Sparse:
    objective = polyhedron.objective
    if objective is None or not set(objective.coefficients) <= set(polyhedron.variables):
        return {}
    return gains_of(polyhedron)


def _optimum(relaxed: Polyhedron, objective: Sparse, draws: Draws, no_float: bool) -> Sparse:
    """The optimum of the objective, or else of a random one. Where that is unbounded, the last vertex met."""
    form = objective or vector(draws, len(relaxed.variables), 9)
    found = hull_of(relaxed, no_float).maximum_of(form)
    assert found.point is not None
    return found.point.position
