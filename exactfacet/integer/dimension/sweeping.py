"""Probing in bulk: one search for conflicts flips each candidate's binary column in turn.

A change that succeeds gives a short move from the origin, and one that fails fixes the column. The search
avoids the columns of other candidates, so the moves are nearly triangular, and their rank is cheap to find.
"""

from __future__ import annotations

from collections import Counter
from math import inf

from exactfacet.integer import parameters
from exactfacet.integer.dimension.sample import Sample
from exactfacet.integer.heuristics.repairing import repaired_move
from exactfacet.integer.model.rows import Move, Point, value_at
from exactfacet.integer.nodes.conflicts import ConflictSearch
from exactfacet.integer.schedule import Backoff


class Sweep:
    """The sample's subproblem must stay in its scope.

    With `all_integer` it takes continuous columns for integer ones, as many of them are in all but name.
    It then proves nothing, and starts from a point of its own, since the origin's may be fractional.
    """

    def __init__(self, sample: Sample, all_integer: bool) -> None:
        self._sample, self._problem, self._model = sample, sample.finder.problem, sample.model
        self._all_integer, self._base = all_integer, None if all_integer else sample.origin
        self._failures: Counter[int] = Counter()
        self._waiting: list[int] = []
        self._repairs, self._completions = Backoff(8), Backoff(8)
        self._start()

    def _start(self) -> None:
        self._search = ConflictSearch(self._problem, self._problem.domain.bounds(), None, self._all_integer)
        self._search.aim_at(self._base or self._sample.origin)
        self._depth = len(self._problem.domain.trail)
        for column in self._sample.candidates.holders:
            self._search.avoid(column, True)
        self._is_all_binary = all(
            is_binary or self._problem.domain.is_fixed(j)
            for j, is_binary in enumerate(self._search.is_binary)
        )

    def _find_base(self, budget: float) -> Point | None:
        sample = self._sample
        if self._search.run(budget) and (point := sample.finder.completed(self._search, sample.origin)):
            sample.take(point)
            self._search.aim_at(point)
            return point
        return None

    def _open_columns(self, pivot: int) -> list[int]:
        return list(filter(self._search.is_open, self._sample.candidates.forms.get(pivot, ())))

    def run(self, budget: float) -> None:
        """The subproblem learns the columns that prove fixed."""
        forms, work, trail = self._sample.candidates.forms, self._model.work, self._problem.domain.trail
        is_log_full = not (self._search.has_proof or self._all_integer)
        if len(trail) > self._depth + parameters.CHANGES_WORTH_A_RESTART or is_log_full:
            self._start()
        if (base := self._base or self._find_base(budget)) is None:
            return
        self._base = base
        until, is_refilled = work.done + budget, False
        while work.done < until and (self._waiting or not is_refilled):
            if not self._waiting:
                pivots = [pivot for pivot in forms if self._open_columns(pivot)]
                failures, nearness = self._failures, self._sample.nearness
                self._waiting = sorted(pivots, key=lambda j: (failures[j], len(forms[j]), -nearness[j]))[::-1]
                work.spend(work.worth_of(2 * parameters.SECONDS_AN_OPERATION * len(forms)))
                is_refilled = True
            elif columns := self._open_columns(pivot := self._waiting.pop()):
                self._failures[pivot] += not self._breaks(base, pivot, columns)
        self._teach()

    def change(self, column: int, budget: float) -> None:
        """Find a move that changes this column, or fix the column."""
        if self._base is not None and self._search.is_open(column):
            if self._search.run(budget, [column]) and (move := self._completed(self._base)) is not None:
                self._sample.take_move(self._base, move, inf)
            self._teach()

    def _teach(self) -> None:
        trail = self._problem.domain.trail
        depth, numbers = len(trail), self._search.numbers
        self._search.teach()
        self._depth += len(trail) - depth
        self._sample.numbers += self._search.numbers - numbers

    def _breaks(self, base: Point, pivot: int, columns: list[int]) -> bool:
        """Change one column. The candidate's other columns are held, or are left free on every other try."""
        tries = self._failures[pivot]
        column = columns.pop(tries // 2 % len(columns))
        budget = parameters.WORK_OF_A_FIRST_CHANGE * 2 ** min(tries // (1 + bool(columns)), 20)
        kept = columns if tries % 2 == 0 else ()
        if not self._search.run(budget, [column], kept) or (move := self._completed(base)) is None:
            return False
        self._model.work.spend(self._model.work.worth_of(parameters.SECONDS_A_SHIFTED_COLUMN * len(move)))
        is_new = self._sample.take_move(base, move, parameters.FIRST_FILL * 3.0 ** min(tries, 30))
        for j in move if is_new else ():
            self._search.avoid(j, j in self._sample.candidates.holders)
        return is_new

    def _completed(self, base: Point) -> Move | None:
        """The move to the search's point, with whatever the columns that are not binary must do."""
        sample, model, move = self._sample, self._model, self._search.move()
        if not value_at(sample.finder.face.terms, move) and model.allows(base, model.effect(move)):
            return move
        if self._is_all_binary:
            return None
        if self._repairs.is_due():
            repaired = repaired_move(sample.finder, base, move, (), 1)
            model.work.spend(sample.work_of_a_repair)
            if self._repairs.record(repaired is not None):
                return repaired
        if self._completions.is_due():
            point = sample.finder.completed(self._search, base)
            if self._completions.record(point is not None) and point is not None:
                return model.difference(point, base)
        return None
