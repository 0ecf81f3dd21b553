"""The bounds at a node, the trail of changes that led to them, and propagation along rows.

For a side a . x <= b of a row, let m be the least value of a . x within the bounds, its minimal activity. If
m > b the node is empty. Otherwise column j can be at most (b - m) / |a_j| away from the bound that it has in
m, which is rounded down for an integer column. Each bound notes the position on the trail of the change that
set it, so that a proof can name just the changes that it rests on.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, cast

from exactfacet.integer import parameters
from exactfacet.integer.model.rows import Integers, Level, Model, floor_of
from exactfacet.integer.proof.facts import Derivation

GIVEN = -1
"""In place of a position on the trail, for a bound that the model itself states."""


@dataclass(slots=True, eq=False)
class RowSide:
    """`terms . x <= most`: a side of the row `variable` with that `sign`, or of the goal for None.

    `least` is the smallest value of the terms within the current bounds, leaving out `unbounded` of them.
    `reaches` has (the most that an integer term can vary, its column, its coefficient), the widest first.
    """

    terms: Sequence[tuple[int, int]]
    most: Level | None
    variable: int | None
    sign: int
    least: Level = 0
    unbounded: int = 0
    reaches: Sequence[tuple[Level, int, int]] = ()


@dataclass(slots=True)
class Change:
    """A bound tightened by a row side, by a `fact`, or, with neither, by a decision or an assumption."""

    variable: int
    is_upper: bool
    value: Level
    reason: RowSide | None
    old_value: Level | None
    old_position: int
    fact: Derivation | None = None


class Bounds(NamedTuple):
    """A copy of the bounds of all variables, each with the position on the trail that set it."""

    lower: list[Level | None]
    upper: list[Level | None]
    lower_positions: list[int]
    upper_positions: list[int]


class Domain:
    def __init__(self, model: Model) -> None:
        self._integers, self._width = model.integers, model.width
        self.lower, self.upper = list(model.lower), list(model.upper)
        self.lower_positions, self.upper_positions = [GIVEN] * model.size, [GIVEN] * model.size
        self._work, self._work_a_visit = model.work, model.work.worth_of(parameters.SECONDS_A_WATCHED_TERM)
        self.trail: list[Change] = []
        self.stale = set(range(model.size))
        self.sides: list[RowSide] = []
        self._side_of: dict[tuple[int | None, bool], RowSide] = {}
        # The sides whose least value rests on a column's lower bound, and on its upper bound.
        self._watchers: tuple[list[list[tuple[RowSide, int]]], ...] = tuple(
            [[] for _ in range(model.width)] for _ in range(2)
        )

    def bounds(self) -> Bounds:
        return Bounds(
            list(self.lower), list(self.upper), list(self.lower_positions), list(self.upper_positions)
        )

    def add_variable(self) -> None:
        for sides, positions in ((self.lower, self.lower_positions), (self.upper, self.upper_positions)):
            sides.append(None)
            positions.append(GIVEN)

    def watch(self, variable: int | None, form: Integers, is_upper: bool) -> RowSide:
        """Propagate along a side of a row from now on, or along a bound on the goal for None."""
        if variable is not None and (variable, is_upper) in self._side_of:
            return self._side_of[variable, is_upper]
        sign = 1 if is_upper else -1
        bound = None if variable is None else (self.upper if is_upper else self.lower)[variable]
        terms = list(form.items()) if is_upper else [(j, -a) for j, a in form.items()]
        side = RowSide(terms, bound and sign * bound, variable, sign)
        lower, upper, integers, (on_lower, on_upper) = self.lower, self.upper, self._integers, self._watchers
        reaches = []
        for j, a in side.terms:
            low, high = lower[j], upper[j]
            (on_lower if a > 0 else on_upper)[j].append((side, a))
            if end := low if a > 0 else high:
                side.least += a * end
            elif end is None:
                side.unbounded += 1
            if j in integers and low is not None and high is not None and low != high:
                reaches.append((abs(a) * (high - low), j, a))
        reaches.sort(reverse=True)
        side.reaches = reaches
        self.sides.append(side)
        self._side_of[variable, is_upper] = side
        return side

    def sides_bounding(self, column: int, is_upper: bool) -> list[tuple[RowSide, int]]:
        """Those that may imply such a bound on the column, each with the column's coefficient."""
        return self._watchers[not is_upper][column]

    def restore(self, depth: int, sides: int, size: int) -> None:
        """Go back to that many changes, watched sides and variables."""
        self.undo_to(depth)
        while len(self.sides) > sides:
            side = self.sides.pop()
            self._side_of.pop((side.variable, side.sign > 0), None)
            for j, a in side.terms:
                self._watchers[a < 0][j].pop()
        if size < len(self.lower):
            self.stale.difference_update(range(size, len(self.lower)))
            del self.lower[size:], self.upper[size:], self.lower_positions[size:], self.upper_positions[size:]

    def _set(
        self, variable: int, is_upper: bool, value: Level | None, position: int
    ) -> list[tuple[RowSide, int]]:
        sides, positions = (
            (self.upper, self.upper_positions) if is_upper else (self.lower, self.lower_positions)
        )
        old, sides[variable], positions[variable] = sides[variable], value, position
        self.stale.add(variable)
        if variable >= self._width:
            if (own := self._side_of.get((variable, is_upper))) is None:
                return []
            own.most = value and own.sign * value
            return [(own, 0)]
        watchers, shift = self._watchers[is_upper][variable], (value or 0) - (old or 0)
        for side, a in watchers:
            side.least += a * shift
        self._work.done += (len(watchers) + 10) * self._work_a_visit
        if old is None or value is None:
            for side, _ in watchers:
                side.unbounded += 1 if value is None else -1
        return watchers

    def tighten(
        self, variable: int, is_upper: bool, value: Level, reason: RowSide | None = None
    ) -> list[RowSide]:
        """Returns the sides that may now imply more."""
        sides, positions = (
            (self.upper, self.upper_positions) if is_upper else (self.lower, self.lower_positions)
        )
        self.trail.append(Change(variable, is_upper, value, reason, sides[variable], positions[variable]))
        return [side for side, _ in self._set(variable, is_upper, value, len(self.trail) - 1)]

    def undo(self) -> Change:
        change = self.trail.pop()
        self._set(change.variable, change.is_upper, change.old_value, change.old_position)
        return change

    def undo_to(self, depth: int) -> None:
        while len(self.trail) > depth:
            self.undo()

    def is_tighter(self, variable: int, is_upper: bool, value: Level) -> bool:
        old = (self.upper if is_upper else self.lower)[variable]
        return old is None or bool(value < old if is_upper else value > old)

    def is_fixed(self, variable: int) -> bool:
        low = self.lower[variable]
        return low is not None and low == self.upper[variable]

    def can_split(self, variable: int, at: int) -> bool:
        low, high = self.lower[variable], self.upper[variable]
        return (low is None or low <= at) and (high is None or at < high)

    def antecedents(self, side: RowSide, without: int | None = None, before: int | None = None) -> set[int]:
        """The positions of the changes behind a side's bound and its minimal activity.

        The column `without` is left out. With `before`, the bounds are those at that position.
        """
        lows, highs = self.lower_positions, self.upper_positions
        positions = {lows[j] if a > 0 else highs[j] for j, a in side.terms if j != without}
        if side.variable is not None:
            positions.add((highs if side.sign > 0 else lows)[side.variable])
        while before is not None and (later := [position for position in positions if position >= before]):
            positions.difference_update(later)
            positions.update(self.trail[position].old_position for position in later)
        positions.discard(GIVEN)
        return positions

    def propagate(self, waiting: list[RowSide]) -> RowSide | None:
        """Tighten integer columns until nothing more follows. Returns a side that cannot be met, if any."""
        lower, upper = cast("list[int]", self.lower), cast("list[int]", self.upper)
        trail, stop = self.trail, len(self.trail) + parameters.CHANGES_PER_ROUND
        # A long row is touched by each of its columns, but has nothing new to say until its slack shrinks.
        scanned: dict[RowSide, Level] = {}
        for side in waiting:
            if side.unbounded or side.most is None:
                continue
            if (slack := side.most - side.least) < 0:
                return side
            if not side.reaches or side.reaches[0][0] <= slack or scanned.get(side) == slack:
                continue
            scanned[side] = slack
            self._work.done += len(side.reaches) * self._work_a_visit
            for widest, j, a in side.reaches:
                if widest <= slack:
                    break
                if (span := upper[j] - lower[j]) and abs(a) * span > slack and len(trail) < stop:
                    room = floor_of(slack) // abs(a)
                    if (span - room) * parameters.LEAST_SHARE_OF_A_RANGE >= span:
                        waiting += self.tighten(j, a > 0, lower[j] + room if a > 0 else upper[j] - room, side)
        return None
