"""A long branch and bound takes turns with other methods that may end it sooner.

The search for conflicts needs no LP. HiGHS's MIP solver finds a missing point, in the whole model or among
the columns on which the LP and the best point disagree.
"""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from typing import TYPE_CHECKING

from exactfacet.activity import report
from exactfacet.integer import parameters
from exactfacet.integer.model.rows import Level, Point, floor_of
from exactfacet.integer.proof.facts import Derivation
from exactfacet.integer.schedule import NO_GAIN, Gain, Method, take_turn
from exactfacet.integer.search.refuting import Refutation
from exactfacet.integer.search.tree import Search
from exactfacet.integer.work import Work

if TYPE_CHECKING:
    from exactfacet.integer.heuristics.neighbourhoods import Neighbourhoods


class Portfolio:
    """It goes on over the restarts of a search. The arguments are those of `oracle.exceed`."""

    def __init__(
        self,
        near: Point | None,
        fallback: Level | None,
        side_task: Callable[[float], None] | None,
        work: Work,
    ) -> None:
        self._near, self._fallback, self._side_task = near, fallback, side_task
        self._work, self._start, self._until = work, work.done, inf
        self._proof: Derivation | None = None
        self.has_shrunk_gap = False
        self._refutation: Refutation | None = None
        self._neighbourhoods: Neighbourhoods | None = None
        self._solver_budget = parameters.FIRST_WORK_OF_THE_SOLVER
        self._bounding = Method(self._bound, self._cost_of_bounding, parameters.PRICE_OF_BOUNDS)
        self._improving = Method(self._improve, self._cost_of_improving, parameters.PRICE_OF_A_NEIGHBOURHOOD)
        self._methods = [
            Method(self._branch, lambda: 0),
            Method(self._refute, self._cost_of_refuting, parameters.PRICE_OF_CONFLICTS),
            Method(self._ask_solver, self._cost_of_the_solver, parameters.PRICE_OF_THE_SOLVER),
            self._improving,
            self._bounding,
        ]

    def run(self, search: Search, until: float) -> Derivation | None:
        """It ends early if a young search `has_shrunk_gap` so far that more cuts and a restart would pay."""
        self._search, self._until, self._refutation, work = search, until, None, self._work
        self._root = None if search.problem.floats is None else search.problem.system()
        self._neighbourhoods, self._improving.waste, self.has_shrunk_gap = None, 0, False
        restart_at, young_until = inf, work.done + parameters.WORK_OF_A_YOUNG_SEARCH
        if search.goal and self._near is not None and (guess := search.guess()) and guess.is_feasible:
            from exactfacet.integer.heuristics.neighbourhoods import Neighbourhoods

            self._neighbourhoods = Neighbourhoods(search.finder, guess)
            if search.is_best_first and (gap := guess.objective - search.float_target()) > 0:
                restart_at = guess.objective - gap * parameters.SHARE_OF_THE_GAP_TO_RESTART
            search.dive()
        while self._proof is None and not search.is_stopped and work.done < until and not self.has_shrunk_gap:
            if self._fallback is not None and work.done >= self._start + parameters.WORK_BEFORE_SETTLING:
                search.set_threshold(max(search.threshold, self._fallback))
            take_turn(self._methods, work)
            self._near = search.best or self._near
            self.has_shrunk_gap = (
                restart_at < inf and work.done < young_until and search.float_target() > restart_at
            )
        return self._proof

    def _turn(self) -> float:
        """Turns grow with the search, so that their number stays small."""
        done = self._work.done
        return min(self._until - done, parameters.QUICK_WORK + 1 + (done - self._start) / 16)

    def _branch(self) -> Gain:
        self._proof = self._search.run(self._work.done + self._turn())
        report(f"branch and bound has solved about {self._work.done - self._start:,.0f} LPs", detail=True)
        return NO_GAIN

    def _cost_of_refuting(self) -> float:
        search, refutation, model = self._search, self._refutation, self._search.finder.model
        is_stuck = refutation and refutation.is_stuck and refutation.threshold == floor_of(search.threshold)
        if is_stuck or model.is_tiny or not search.goal.keys() <= model.integers:
            return inf
        return parameters.WORK_BEFORE_CONFLICTS / parameters.PRICE_OF_CONFLICTS

    def _refute(self) -> Gain:
        search, threshold = self._search, floor_of(self._search.threshold)
        if self._refutation is None or self._refutation.threshold != threshold:
            self._refutation = Refutation(
                search.finder, search.root, search.base, search.goal, threshold, self._near
            )
        found = self._refutation.run(self._turn())
        if isinstance(found, Point):
            search.offer(found)
        else:
            self._proof = found
        return NO_GAIN

    def _cost_of_the_solver(self) -> float:
        return inf if self._root is None else self._solver_budget * parameters.WAIT_FOR_THE_SOLVER

    def _ask_solver(self) -> Gain:
        search, budget = self._search, self._solver_budget
        assert self._root is not None
        self._solver_budget *= 6
        search.offer(search.finder.by_solver(self._root, search.goal, search.target, budget, not search.goal))
        return NO_GAIN

    def _cost_of_improving(self) -> float:
        return inf if self._neighbourhoods is None else self._improving.waste / 8 + parameters.QUICK_WORK

    def _improve(self) -> Gain:
        search, budget = self._search, parameters.WORK_IN_A_NEIGHBOURHOOD + self._improving.waste / 4
        assert self._neighbourhoods is not None and self._near is not None
        point = self._neighbourhoods.improve(self._near, search.goal, search.target, budget)
        return Gain(1, 0.1) if search.offer(point) else NO_GAIN

    def _cost_of_bounding(self) -> float:
        return inf if self._side_task is None else self._bounding.waste / 2 + parameters.WORK_OF_A_BOUND

    def _bound(self) -> Gain:
        assert self._side_task is not None
        self._side_task(self._cost_of_bounding())
        return NO_GAIN
