"""The bounds at a node, the trail of changes that led to them, and propagation along rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

from exactfacet.integer.relaxation import Integers, Level, Relaxation

_CHANGES_PER_ROUND = 2_000
ROOT = -1


@dataclass(slots=True)
class Limit:
    """`terms . x <= most`: a side of the row `variable` with that `sign`, or of the goal for None.

    `least` is the smallest value of the terms within the current bounds, leaving out `unbounded` of them.
    `reaches` has (the most that a term can vary, its column, its coefficient), the widest first.
    """

    terms: Sequence[tuple[int, int]]
    most: Level
    variable: int | None
    sign: int
    least: Level = 0
    unbounded: int = 0
    reaches: Sequence[tuple[Level, int, int]] = ()


@dataclass(slots=True)
class Change:
    """A bound that was tightened, by a row or, for no `reason`, by a branching decision."""

    variable: int
    is_upper: bool
    value: int
    reason: Limit | None
    old_value: Level | None
    old_stamp: int


class Domain:
    def __init__(
        self,
        relaxation: Relaxation,
        lower: list[Level | None],
        upper: list[Level | None],
        integers: frozenset[int],
        goal: Integers,
    ) -> None:
        self._relaxation = relaxation
        self.root_lower, self.root_upper = lower, upper
        self.lower, self.upper = list(lower), list(upper)
        # The position on the trail of the change that set each bound.
        self.lower_stamps, self.upper_stamps = [ROOT] * len(lower), [ROOT] * len(upper)
        self.trail: list[Change] = []
        self._stale: set[int] = set()
        self.goal_limit = Limit([(j, -a) for j, a in goal.items()], 0, None, -1)
        self.limits = [self.goal_limit]
        for k, row in relaxation.rows.items():
            for sign, side in ((1, upper[k]), (-1, lower[k])):
                if side is not None:
                    self.limits.append(Limit([(j, sign * a) for j, a in row.items()], sign * side, k, sign))
        # The limits whose least value rests on a column's lower bound, and on its upper bound.
        self._watchers: tuple[dict[int, list[tuple[Limit, int]]], ...] = {}, {}
        for limit in self.limits:
            self._watch(limit, integers)

    def _watch(self, limit: Limit, integers: frozenset[int]) -> None:
        reaches = []
        for j, a in limit.terms:
            low, high = self.lower[j], self.upper[j]
            self._watchers[a < 0].setdefault(j, []).append((limit, a))
            if (side := low if a > 0 else high) is None:
                limit.unbounded += 1
            else:
                limit.least += a * side
            if j in integers and low is not None and high is not None and low != high:
                reaches.append((abs(a) * (high - low), j, a))
        limit.reaches = sorted(reaches, reverse=True)

    def _move(
        self, variable: int, is_upper: bool, value: Level | None, stamp: int
    ) -> list[tuple[Limit, int]]:
        sides, stamps = (self.upper, self.upper_stamps) if is_upper else (self.lower, self.lower_stamps)
        old, sides[variable], stamps[variable] = sides[variable], value, stamp
        self._stale.add(variable)
        watchers, shift = self._watchers[is_upper].get(variable, []), (value or 0) - (old or 0)
        for limit, a in watchers:
            limit.least += a * shift
        if old is None or value is None:
            for limit, _ in watchers:
                limit.unbounded += 1 if value is None else -1
        return watchers

    def tighten(self, variable: int, is_upper: bool, value: int, reason: Limit | None = None) -> list[Limit]:
        """Returns the limits that may now imply more."""
        sides, stamps = (self.upper, self.upper_stamps) if is_upper else (self.lower, self.lower_stamps)
        self.trail.append(Change(variable, is_upper, value, reason, sides[variable], stamps[variable]))
        return [limit for limit, _ in self._move(variable, is_upper, value, len(self.trail) - 1)]

    def undo(self) -> Change:
        change = self.trail.pop()
        self._move(change.variable, change.is_upper, change.old_value, change.old_stamp)
        return change

    def update_relaxation(self) -> None:
        self._relaxation.set_bounds(sorted(self._stale), self.lower, self.upper)
        self._stale.clear()

    def can_split(self, variable: int, at: int) -> bool:
        low, high = self.lower[variable], self.upper[variable]
        return (low is None or low <= at) and (high is None or at < high)

    def stamps_behind(self, limit: Limit, without: int | None = None) -> set[int]:
        """The changes on which the least value of the limit's terms rests."""
        lows, highs = self.lower_stamps, self.upper_stamps
        return {lows[j] if a > 0 else highs[j] for j, a in limit.terms if j != without}

    def propagate(self, waiting: list[Limit]) -> Limit | None:
        """Tighten integer columns until nothing more follows. Returns a limit that cannot be met, if any."""
        lower, upper = cast("list[int]", self.lower), cast("list[int]", self.upper)
        # Rows over wide integer ranges could otherwise tighten each other one unit at a time.
        stop = len(self.trail) + _CHANGES_PER_ROUND
        for limit in waiting:
            if limit.unbounded:
                continue
            if (slack := limit.most - limit.least) < 0:
                return limit
            for widest, j, a in limit.reaches:
                if widest <= slack:
                    break
                low, high = lower[j], upper[j]
                if low != high and abs(a) * (high - low) > slack and len(self.trail) < stop:
                    room = slack // abs(a) if isinstance(slack, int) else int((slack / abs(a)).floor())
                    waiting += self.tighten(j, a > 0, low + room if a > 0 else high - room, limit)
        return None
