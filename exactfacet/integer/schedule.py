"""Sharing work among methods, when nobody can tell in advance which of them will succeed.

Each method is charged for the work that it has done without a gain, its *waste*, and the next turn goes to
the method that will have been charged least after it. So no method does much more work than the one that
ends the task, and one that keeps gaining keeps the turn.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from exactfacet.integer import parameters
from exactfacet.integer.work import Work


class Gain(NamedTuple):
    """How many open questions a turn settled, and the share of its method's waste that stays."""

    settled: int
    kept: float


NO_GAIN = Gain(0, 1.0)


@dataclass
class Method:
    """`waste` is the work that it has not made up for by gains.

    `next_cost` is the work that its next attempt should be reckoned at, and infinite if it has none to make.
    All its work counts `price` times.
    """

    attempt: Callable[[], Gain]
    next_cost: Callable[[], float]
    price: float = 1.0
    waste: float = 0.0
    _recent_work: float = 0.0
    _recent_gains: float = 0.0
    _debt: float = 0.0

    def cost(self) -> float:
        return (self.waste + self._debt + self.next_cost()) * self.price

    @property
    def rate(self) -> float:
        return self._recent_gains / (self._recent_work + 1)

    def record(self, work: float, gain: Gain, best_rate: float) -> None:
        """Even steady gains leave a debt, which lets other methods try. A slower method's grows faster."""
        self.waste = (self.waste + work) * gain.kept
        self._recent_work = self._recent_work * parameters.MEMORY_OF_A_TURN + work
        self._recent_gains = self._recent_gains * parameters.MEMORY_OF_A_TURN + gain.settled
        if gain.settled:
            self._debt += work * min(1.0, parameters.DEBT_OF_A_GAIN * max(1.0, best_rate / self.rate))


def take_turn(methods: Sequence[Method], work: Work) -> None:
    """The turn goes to the method that will have wasted least after it."""
    work.check()
    method, start, gain = min(methods, key=Method.cost), work.done, NO_GAIN
    try:
        gain = method.attempt()
    finally:
        work.spend(1)
        method.record(work.done - start, gain, max(other.rate for other in methods))


class Backoff:
    """Lets a side step of a method run while it pays. Each failure in a row, past a few, doubles its rest.

    The rest is counted in the calls of `is_due`, or in work if that is given.
    """

    def __init__(self, patience: int, work: Work | None = None) -> None:
        self._patience, self._work = patience, work
        self._failures = self._calls = 0
        self._rest = self._next = self._started = 0.0

    def _now(self) -> float:
        return self._calls if self._work is None else self._work.done

    def is_due(self) -> bool:
        self._started, self._calls = self._now(), self._calls + 1
        return self._started >= self._next

    def record(self, has_paid: bool) -> bool:
        self._failures = 0 if has_paid else self._failures + 1
        cost = max(1.0, self._now() - self._started)
        self._rest = 2 * self._rest + cost if self._failures > self._patience else 0.0
        self._next = self._now() + self._rest
        return has_paid
