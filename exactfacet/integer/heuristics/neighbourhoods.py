"""Better points near a known one, from HiGHS's MIP solver on a part of the model.

The integer columns on which the point and an LP's optimum disagree are left free, as in RINS (Danna,
Rothberg and Le Pape, Mathematical Programming 102, 2005). So are some that cost the LP least to move, and
the more of those the easier the last part was.
"""

from __future__ import annotations

import numpy as np
from flint import fmpq

from exactfacet.integer import parameters
from exactfacet.integer.heuristics.finding import Finder
from exactfacet.integer.model.rows import Integers, Level, Point
from exactfacet.integer.nodes.relaxation import Guess
from exactfacet.lp.system import System


class Neighbourhoods:
    """`guess` is the latest, and solves the subproblem's LP for the goal. Its own part is tried first."""

    def __init__(self, finder: Finder, guess: Guess) -> None:
        assert finder.problem.floats is not None
        self._finder, self._system, self._integers = (
            finder,
            finder.problem.system(),
            finder.problem.floats.integers,
        )
        self._values, self._costs = guess.values[self._integers], np.abs(guess.reduced_costs[self._integers])
        self._random, self._count, self._further = np.random.default_rng(0), 0, 0.0

    def improve(self, near: Point, goal: Integers, least: Level, budget: float) -> Point | None:
        """A point that takes the goal to `least`."""
        finder, values = self._finder, self._values
        known = finder.snapper.floats_of(near)[self._integers] if self._count else np.rint(values)
        agreeing = np.flatnonzero(np.abs(known - values) < parameters.FRACTIONAL)
        prices = (self._costs + 1e-9)[agreeing] * self._random.lognormal(0, 1, len(agreeing))
        held = agreeing[np.argsort(prices)[int(self._further) :]]
        lower, upper = list(self._system.lower), list(self._system.upper)
        for j, value in zip(self._integers[held].tolist(), known[held].tolist(), strict=True):
            lower[j] = upper[j] = fmpq(int(value))
        start, self._count = finder.problem.work.done, self._count + 1
        point = finder.by_solver(System(self._system.matrix, lower, upper), goal, least, budget, False, True)
        if finder.problem.work.done - start > budget:
            self._further /= 2
        elif point is None:
            self._further = min(2 * self._further + 5 + len(values) / 50, len(values))
        return point
