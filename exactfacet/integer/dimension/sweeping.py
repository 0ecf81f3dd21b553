"""Candidates in bulk: one search for conflicts changes each candidate's binary column in turn.

A change that succeeds gives a short move from the anchor, and one that fails fixes the column. The search
avoids the columns of other candidates, so the moves are nearly triangular, and their rank is cheap to find.
"""

from __future__ import annotations

from collections import Counter

from exactfacet.integer import parameters
from exactfacet.integer.dimension.sample import Sample
from exactfacet.integer.heuristics.repairing import repaired_move
from exactfacet.integer.model.rows import Move, value_at
from exactfacet.integer.nodes.conflicts import ConflictSearch
from exactfacet.integer.schedule import Backoff


class Sweep:
    """The sample's region must stay in its scope."""

    def __init__(self, sample: Sample) -> None:
        self._sample, self._region, self._model = sample, sample.finder.region, sample.model
        self._failures: Counter[int] = Counter()
        self._waiting: list[int] = []
        self._repairs, self._completions = Backoff(8), Backoff(8)
        self._start()

    def _start(self) -> None:
        self._search = ConflictSearch(self._region, self._region.domain.bounds())
        self._search.aim_at(self._sample.anchor)
        self._depth = len(self._region.domain.trail)
        for column in self._sample.candidates.holders:
            self._search.avoid(column, True)
        self._is_all_binary = all(
            is_binary or self._region.domain.is_fixed(j) for j, is_binary in enumerate(self._search.is_binary)
        )

    def _open_columns(self, lead: int) -> list[int]:
        return list(filter(self._search.is_open, self._sample.candidates.forms.get(lead, ())))

    def run(self, budget: float, proves: bool = True) -> bool:
        """Returns whether any candidate is of its kind. If it `proves`, the region learns the fixed columns."""
        forms, work, trail = self._sample.candidates.forms, self._model.work, self._region.domain.trail
        if len(trail) > self._depth + parameters.CHANGES_WORTH_A_RESTART or not self._search.has_proof:
            self._start()
        until, is_refilled = work.done + budget, False
        while work.done < until and (self._waiting or not is_refilled):
            if not self._waiting:
                leads = [lead for lead in forms if self._open_columns(lead)]
                self._waiting = sorted(leads, key=lambda lead: (self._failures[lead], len(forms[lead])))[::-1]
                work.spend(len(forms) / 100)
                is_refilled = True
            elif columns := self._open_columns(lead := self._waiting.pop()):
                self._failures[lead] += not self._breaks(lead, columns)
        if proves:
            self._depth -= len(trail)
            self._search.teach()
            self._depth += len(trail)
        return bool(self._waiting) or any(map(self._open_columns, forms))

    def _breaks(self, lead: int, columns: list[int]) -> bool:
        """Change one column. The candidate's other columns are held, or are left free on every other try."""
        tries = self._failures[lead]
        column = columns.pop(tries // 2 % len(columns))
        budget = parameters.WORK_OF_A_FIRST_CHANGE * 2 ** min(tries // (1 + bool(columns)), 20)
        kept = columns if tries % 2 == 0 else ()
        if not self._search.run(budget, [column], kept) or (move := self._completed()) is None:
            return False
        self._model.work.spend(self._model.work.worth_of(parameters.SECONDS_A_SHIFTED_COLUMN * len(move)))
        is_new = self._sample.take_move(move)
        for j in move if is_new else ():
            self._search.avoid(j, j in self._sample.candidates.holders)
        return is_new

    def _completed(self) -> Move | None:
        """The move to the search's point, with whatever the columns that are not binary must do."""
        sample, model, move = self._sample, self._model, self._search.move()
        if not value_at(sample.finder.face.terms, move) and model.allows(sample.anchor, model.effect(move)):
            return move
        if self._is_all_binary:
            return None
        if self._repairs.is_due():
            repaired = repaired_move(sample.finder, sample.anchor, move, (), 1)
            model.work.spend(1)
            if self._repairs.record(repaired is not None):
                return repaired
        if self._completions.is_due():
            point = sample.finder.completed(self._search, sample.anchor)
            if self._completions.record(point is not None) and point is not None:
                return model.difference(point, sample.anchor)
        return None
