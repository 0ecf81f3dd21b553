"""The choice of a branching variable. It affects the size of a proof, never its truth.

The rule is reliability branching: a variable's pseudocosts are the falls of the bound per unit seen so far,
and strong branching supplies the first of them. As in SAT solvers, a variable also has an activity, which
rises whenever its bounds help to close a node, and in which recent nodes count most.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import floor, inf
from typing import NamedTuple

from flint import fmpq

from exactfacet.integer import parameters

Choice = tuple[int, bool, int]
"""The first side of a branch: the variable, whether its upper bound changes, and the new bound."""


class Decision(NamedTuple):
    """A side of a branch moves the variable by `distance`, from a node with that `objective`."""

    variable: int
    goes_down: bool
    distance: float
    objective: float

    def reversed(self) -> Decision:
        return Decision(self.variable, not self.goes_down, 1 - self.distance, self.objective)


class Brancher:
    """Scores a fractional variable, for one goal, by its pseudocosts and its activity."""

    def __init__(self, favoured: Iterable[int]) -> None:
        self._increment, self.activity_weight = 1.0, parameters.ACTIVITY_WEIGHT
        self._activity = dict.fromkeys(favoured, 1.0)
        # The total and the number of the falls seen, going up and going down.
        self._falls: tuple[dict[int, tuple[float, int]], ...] = {}, {}
        self._total_fall, self._fall_count, self._has_falls = 0.0, 0, True

    def bump(self, variables: Iterable[int]) -> None:
        """Raise the activity of the variables that closed a node."""
        activity, increment = self._activity, self._increment
        for variable in variables:
            activity[variable] = activity.get(variable, 0.0) + increment
        self._increment *= parameters.ACTIVITY_GROWTH
        if self._increment > 1e100:
            self._activity, self._increment = (
                {k: score / self._increment for k, score in activity.items()},
                1.0,
            )

    def take_activity_from(self, other: Brancher) -> None:
        scale = self._increment / other._increment
        for variable, score in other._activity.items():
            self._activity[variable] = max(self._activity.get(variable, 0.0), score * scale)

    def observe(self, decision: Decision, objective: float) -> None:
        """Learn what a decision cost."""
        if objective > -inf:
            self._learn(
                decision.variable, decision.goes_down, (decision.objective - objective) / decision.distance
            )

    def _learn(self, variable: int, down: bool, fall: float) -> None:
        total, count = self._falls[down].get(variable, (0.0, 0))
        self._falls[down][variable] = total + max(fall, 0.0), count + 1
        self._total_fall, self._fall_count = self._total_fall + max(fall, 0.0), self._fall_count + 1

    def choose(
        self, fractional: dict[int, float], objective: float, probe: Callable[[Choice], float] | None
    ) -> tuple[Choice, Decision]:
        """`probe` tries a side, and returns by how much the bound falls there."""
        # Where the bound never falls, the search is for a contradiction, and activity alone leads.
        self._has_falls = self._total_fall > 1e-7 or self._fall_count < 4
        mean = self._total_fall / self._fall_count if self._total_fall > 1e-7 else 1.0
        unseen, (ups, downs), scores = (mean, 1), self._falls, {}
        for k, value in fractional.items():
            (down, downs_seen), (up, ups_seen) = downs.get(k, unseen), ups.get(k, unseen)
            part = value % 1
            scores[k] = self._score(k, down / downs_seen * part / mean, up / ups_seen * (1 - part) / mean)
        candidates = list(scores)
        if probe is not None and len(scores) > 1:
            candidates = sorted(scores, key=scores.__getitem__, reverse=True)[: parameters.STRONG_CANDIDATES]
            for k in candidates:
                if min(falls.get(k, (0, 0))[1] for falls in self._falls) < parameters.RELIABLE_TRIALS:
                    below, part = floor(fractional[k]), fractional[k] % 1
                    down, up = probe((k, True, below)), probe((k, False, below + 1))
                    self._learn(k, True, down / part)
                    self._learn(k, False, up / (1 - part))
                    scores[k] = self._score(k, down / mean, up / mean)
        best = max(candidates, key=scores.__getitem__)
        part = fractional[best] % 1
        goes_down = part < parameters.DOWN_BELOW
        decision = Decision(best, goes_down, part if goes_down else 1 - part, objective)
        return (best, goes_down, floor(fractional[best]) + (not goes_down)), decision

    def _score(self, variable: int, down: float, up: float) -> float:
        product = max(down, 1e-2) * max(up, 1e-2)
        activity = self._activity.get(variable, 0.0)
        by_activity = self.activity_weight * activity / (activity + 4 * self._increment)
        return self._has_falls * product / (product + 0.25) + by_activity

    def most_active(self, variables: Iterable[int]) -> int:
        return max(variables, key=lambda k: (self._activity.get(k, 0.0), -k))


def nearer_side(variable: int, value: fmpq) -> Choice:
    below = int(value.floor())
    goes_down = value - below < fmpq(1, 2)
    return variable, goes_down, below + (not goes_down)
