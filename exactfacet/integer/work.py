"""The one meter of work on a model.

Budgets are in work and never in seconds, so that a run can be repeated, and a longer time limit gives the
same run for longer. A time limit only ends it.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from math import inf

from exactfacet.deadline import check_deadline
from exactfacet.errors import LimitReachedError
from exactfacet.integer import parameters


class OutOfWorkError(LimitReachedError):
    """Like the time limit, it leaves all that is remembered of a set in a usable state."""


class Work:
    """The unit is one warm LP of the model, which takes about `seconds_a_unit`.

    `numbers_to_write` is the size of the proof of the dimension, for which a time limit must leave room.
    """

    def __init__(self, variables: int, nonzeros: int) -> None:
        self.done = 0.0
        self.seconds_a_unit = (
            parameters.SECONDS_OF_AN_LP
            + parameters.SECONDS_A_VARIABLE * variables
            + parameters.SECONDS_A_NONZERO * nonzeros
        )
        self.numbers_to_write = 0
        self._ceiling = inf

    def spend(self, units: float) -> None:
        self.done += units

    def worth_of(self, seconds: float) -> float:
        """The work that takes about that long on an ordinary machine."""
        return seconds / self.seconds_a_unit

    def check(self) -> None:
        """Raise LimitReachedError at the time limit, or at the end of a budget of `limited_to`."""
        check_deadline(
            self.numbers_to_write * parameters.SECONDS_TO_WRITE_A_NUMBER - parameters.SECONDS_OF_GRACE
        )
        if self.done >= self._ceiling:
            raise OutOfWorkError("the budget of work is spent")

    @contextmanager
    def limited_to(self, units: float) -> Iterator[None]:
        """Leave the block quietly once it has done that much work."""
        outer = self._ceiling
        self._ceiling = min(outer, self.done + units)
        try:
            yield
        except OutOfWorkError:
            if self.done >= outer:
                raise
        finally:
            self._ceiling = outer
