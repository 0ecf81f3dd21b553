"""A relative interior point of a system, with the proof of which bounds are always tight.

LP (10) finds both: maximize 1 . t subject to A y + t <= b lambda, 0 <= t <= 1, lambda >= 1. Then y / lambda
is in the relative interior, and the duals are positive on just the bounds that are always tight.

By simplex that LP is slow at scale. So an interior point method first guesses the tight bounds and a point.
The point is rounded inside their affine hull, and LP (10) is solved on the guessed bounds alone.
"""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.vectors import Sparse, add_multiple, power_of_two_below, scaled
from exactfacet.errors import InternalError
from exactfacet.geometry.rounding import short_interior_point
from exactfacet.lp.solver import maximize, wants_floats
from exactfacet.lp.system import Bound, Infeasible, Optimal, System


class Interior(NamedTuple):
    """`values` is slack on every bound but those of fixed variables and those that `multipliers` use."""

    values: Sparse
    multipliers: Sparse


def relative_interior(system: System, use_floats: bool) -> Interior | Infeasible:
    if system.is_crossed:
        return Infeasible({})
    if wants_floats(system.matrix, use_floats) and (guessed := _from_guess(system)):
        return guessed
    feasibility = maximize(system, {}, use_floats)
    if isinstance(feasibility, Infeasible):
        return feasibility
    found = _solve_lp10(system, use_floats)
    shorter = short_interior_point(system.tightened(found.multipliers), found.values)
    return Interior(found.values if shorter is None else shorter, found.multipliers)


def inner_point(system: System, use_floats: bool) -> Sparse | None:
    """A point that is likely in the relative interior, without the proof. None if the system is empty."""
    if not system.is_crossed and wants_floats(system.matrix, use_floats) and (guessed := _guessed(system)):
        return guessed[0]
    found = relative_interior(system, use_floats)
    return found.values if isinstance(found, Interior) else None


def _guessed(system: System) -> tuple[Sparse, Sparse] | None:
    """An exact point, and the bounds that seem always tight. It is slack on all the others."""
    from exactfacet.lp.centre import guess_centre

    guess = guess_centre(system)
    if guess is None:
        return None
    point, suspects = guess
    values = short_interior_point(system.tightened(suspects), system.matrix.with_activities(point))
    return None if values is None else (values, suspects)


def _from_guess(system: System) -> Interior | None:
    if (guessed := _guessed(system)) is None:
        return None
    values, suspects = guessed
    if not suspects:
        return Interior(values, {})
    found = _solve_lp10(system.tangent(system.tight_at(values)), use_floats=True)
    if any(variable not in found.multipliers for variable in suspects):
        add_multiple(values, safe_step(system, values, found.values), found.values)
    return Interior(values, found.multipliers)


def safe_step(system: System, values: Sparse, direction: Sparse) -> fmpq:
    """A short number t > 0 with which no bound becomes tight on the way to values + t direction."""
    step = system.longest_step(values, direction)
    return ONE if step is None else min(ONE, power_of_two_below(step / 2))


def lp10(system: System) -> tuple[System, Sparse, list[int]]:
    """LP (10) over y, lambda and t; its objective; and for each of its rows, the variable that it bounds."""
    matrix, width = system.matrix, system.matrix.width
    bounds: list[tuple[Bound, Bound]] = [(None, None)] * width + [(ONE, None)]
    rows: list[tuple[Sparse, Bound, Bound]] = []
    origins: list[int] = []
    for variable, side, low, high in system.sides():
        row = matrix.form(variable) | ({width: -side} if side else {})
        if low is None or high is None:
            row[len(bounds)] = ONE if low is None else -ONE
            bounds.append((ZERO, ONE))
        rows.append((row, low, high))
        origins.append(variable)
    return System.of(bounds, rows), dict.fromkeys(range(width + 1, len(bounds)), ONE), origins


def _solve_lp10(system: System, use_floats: bool) -> Interior:
    """`system` has a point."""
    program, slacks, origins = lp10(system)
    matrix, width, first_row = system.matrix, system.matrix.width, program.matrix.width
    outcome = maximize(program, slacks, use_floats)
    if not isinstance(outcome, Optimal):
        raise InternalError("LP (10) has no optimum on a system that has a point")
    duals = outcome.multipliers.items()
    multipliers = {origins[k - first_row]: dual for k, dual in duals if k >= first_row}
    point = scaled(matrix.columns_of(outcome.values), ONE / outcome.values[width])
    return Interior(matrix.with_activities(point), multipliers)
