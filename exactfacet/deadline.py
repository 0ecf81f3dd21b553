"""The time limit of the running query. Long loops call `check_deadline`."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from exactfacet.errors import InputError, LimitReachedError

_deadline: ContextVar[float | None] = ContextVar("deadline", default=None)


@contextmanager
def time_limited(seconds: float | None) -> Iterator[None]:
    """Run the block under a limit. An enclosing limit that ends sooner still holds."""
    deadline = _deadline.get()
    if seconds is not None:
        if not isinstance(seconds, int | float) or not seconds >= 0:
            raise InputError(f"a time limit is a number of seconds, zero or more, not {seconds!r}")
        own = time.monotonic() + min(seconds, 10**9)
        deadline = own if deadline is None else min(own, deadline)
    token = _deadline.set(deadline)
    try:
        yield
    finally:
        _deadline.reset(token)


def seconds_left() -> float | None:
    """The time that remains, or None where there is no limit."""
    deadline = _deadline.get()
    return None if deadline is None else max(0.0, deadline - time.monotonic())


def check_deadline() -> None:
    deadline = _deadline.get()
    if deadline is not None and time.monotonic() >= deadline:
        raise LimitReachedError("the time limit was reached")
