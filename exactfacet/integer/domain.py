"""The bounds at a node, the trail of changes that led to them, and propagation along rows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import floor

from exactfacet.integer.relaxation import Integers, Level, Relaxation

_CHANGES_PER_ROUND = 2_000
ROOT = -1


@dataclass(slots=True)
class Limit:
    """`terms . x <= most`: a side of the row `variable` with that `sign`, or of the goal for None."""

    terms: Sequence[tuple[int, int]]
    most: Level | None
    variable: int | None
    sign: int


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
        self._relaxation, self._integers = relaxation, integers
        self.root_lower, self.root_upper = lower, upper
        self.lower, self.upper = list(lower), list(upper)
        # The position on the trail of the change that set each bound.
        self.lower_stamps, self.upper_stamps = [ROOT] * len(lower), [ROOT] * len(upper)
        self.trail: list[Change] = []
        self._stale: set[int] = set()
        self.goal_limit = Limit([(j, -a) for j, a in goal.items()], None, None, -1)
        self.limits = [self.goal_limit]
        for k, row in relaxation.rows.items():
            for sign, side in ((1, upper[k]), (-1, lower[k])):
                if side is not None:
                    self.limits.append(Limit([(j, sign * a) for j, a in row.items()], sign * side, k, sign))
        # The limits to look at again when a column's lower bound rises, and when its upper bound falls.
        self._watchers: tuple[dict[int, list[int]], dict[int, list[int]]] = {}, {}
        for index, limit in enumerate(self.limits):
            for j, a in limit.terms:
                self._watchers[a < 0].setdefault(j, []).append(index)

    def tighten(self, variable: int, is_upper: bool, value: int, reason: Limit | None = None) -> list[int]:
        """Returns the limits that may now imply more."""
        sides, stamps = (self.upper, self.upper_stamps) if is_upper else (self.lower, self.lower_stamps)
        self.trail.append(Change(variable, is_upper, value, reason, sides[variable], stamps[variable]))
        sides[variable], stamps[variable] = value, len(self.trail) - 1
        self._stale.add(variable)
        return self._watchers[is_upper].get(variable, [])

    def undo(self) -> Change:
        change = self.trail.pop()
        sides, stamps = (
            (self.upper, self.upper_stamps) if change.is_upper else (self.lower, self.lower_stamps)
        )
        sides[change.variable], stamps[change.variable] = change.old_value, change.old_stamp
        self._stale.add(change.variable)
        return change

    def update_relaxation(self) -> None:
        for variable in self._stale:
            self._relaxation.set_bound(variable, self.lower[variable], self.upper[variable])
        self._stale.clear()

    def stamps_behind(self, limit: Limit, without: int | None = None) -> set[int]:
        """The changes on which the least value of the limit's terms rests."""
        lows, highs = self.lower_stamps, self.upper_stamps
        return {lows[j] if a > 0 else highs[j] for j, a in limit.terms if j != without}

    def propagate(self, indices: Iterable[int]) -> Limit | None:
        """Tighten integer columns until nothing more follows. Returns a limit that cannot be met, if any."""
        lower, upper, integers = self.lower, self.upper, self._integers
        # Rows over wide integer ranges could otherwise tighten each other one unit at a time.
        waiting, stop = dict.fromkeys(indices), len(self.trail) + _CHANGES_PER_ROUND
        while waiting and len(self.trail) < stop:
            limit = self.limits[waiting.popitem()[0]]
            if (slack := limit.most) is None:
                continue
            for j, a in limit.terms:
                if side := lower[j] if a > 0 else upper[j]:
                    slack -= a * side
                elif side is None:
                    break
            else:
                if slack < 0:
                    return limit
                for j, a in limit.terms:
                    low, high = lower[j], upper[j]
                    if (
                        low is not None
                        and high is not None
                        and abs(a) * (high - low) > slack
                        and j in integers
                    ):
                        reach = slack // abs(a) if isinstance(slack, int) else floor(slack / abs(a))
                        value = low + reach if a > 0 else high - reach
                        waiting.update(dict.fromkeys(self.tighten(j, a > 0, int(value), limit)))
        return None
