"""Diving: round a fractional column, propagate, solve the warm LP again, and take back a few wrong turns."""

from __future__ import annotations

from collections.abc import Callable, Container
from math import floor

from exactfacet.integer.nodes.domain import RowSide
from exactfacet.integer.nodes.relaxation import Guess
from exactfacet.integer.nodes.subproblem import Subproblem
from exactfacet.lp.highs import Floats

Rounding = tuple[int, bool, int]
"""A column, whether its upper bound changes, and the new bound."""


def dive(
    problem: Subproblem,
    is_wanted: Callable[[Guess], bool],
    locked: Container[int],
    turns: int,
    is_careful: bool,
) -> Floats | None:
    """Columns that seem integer and feasible, under the costs that the LP holds.

    A node is left unless its guess `is_wanted`. Rounding the `locked` columns may spoil that. A dive that
    `is_careful` rounds to the nearest values, and a few columns at a time, which costs the goal less.
    """
    domain, floats, depth = problem.domain, problem.floats, len(problem.domain.trail)
    assert floats is not None
    untried: list[tuple[int, Rounding]] = []
    touched: list[RowSide] = []
    batch, retreat = 1, None
    try:
        for _ in range(2 * len(floats.integers) + 8 * turns + 2):
            guess = None if domain.propagate(touched) else problem.guess()
            if guess is not None and guess.is_feasible and is_wanted(guess):
                fractional = floats.fractional(guess)
                fractional = {j: x for j, x in fractional.items() if domain.can_split(j, floor(x))}
                if not fractional:
                    return guess.values
                risky, harmless = _roundings(problem, fractional, locked)
                if is_careful:
                    risky, batch = _nearest(fractional), min(batch, 1 + len(fractional) // 8)
                first, *others = risky[:batch] or harmless
                untried.append((len(domain.trail), other_side(first)))
                touched, batch, retreat = domain.tighten(*first), 2 * batch, first if others else None
                for column, is_upper, value in others:
                    if domain.propagate(touched):
                        break
                    is_open = domain.can_split(column, value - (not is_upper))
                    touched = domain.tighten(column, is_upper, value) if is_open else []
            elif retreat is not None:
                # Several roundings at once were too bold, so the first is tried alone.
                domain.undo_to(untried[-1][0])
                touched, batch, retreat = domain.tighten(*retreat), 1, None
            elif untried and turns:
                mark, other = untried.pop()
                domain.undo_to(mark)
                touched, batch, turns = domain.tighten(*other), 1, turns - 1
            else:
                break
        return None
    finally:
        domain.undo_to(depth)


def other_side(rounding: Rounding) -> Rounding:
    column, is_upper, value = rounding
    return column, not is_upper, value + (1 if is_upper else -1)


def _roundings(
    problem: Subproblem, fractional: dict[int, float], locked: Container[int]
) -> tuple[list[Rounding], list[Rounding]]:
    """Those that can break a row, surest first, and those that cannot."""
    risky, harmless = [], []
    for j, value in fractional.items():
        downs, ups = problem.model.locks[j]
        below, part = floor(value), value % 1
        if j not in locked and not (downs and ups):
            harmless.append((j, bool(ups), below + (not ups)))
        else:
            # Setting a binary to 1 tends to settle more than setting it to 0.
            goes_up = part > 0.5 or (downs >= ups if below == 0 else downs > ups)
            risky.append((1 - part if goes_up else part, (j, not goes_up, below + goes_up)))
    return [rounding for _, rounding in sorted(risky)], harmless


def _nearest(fractional: dict[int, float]) -> list[Rounding]:
    """The least changes first. Going up tends to settle more, so it counts for less."""
    changes = []
    for j, value in fractional.items():
        down, up = value % 1, (1 - value % 1) / 2
        changes.append((down, (j, True, floor(value))) if down < up else (up, (j, False, floor(value) + 1)))
    return [rounding for _, rounding in sorted(changes)]
