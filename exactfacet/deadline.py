"""The time limit of the running query. Long loops call `check_deadline`."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from exactfacet.errors import InputError, InternalError, LimitReachedError

Result = TypeVar("Result")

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


def check_deadline(reserve: float = 0) -> None:
    """`reserve` is how many seconds the caller needs to finish once it stops."""
    deadline = _deadline.get()
    if deadline is not None and time.monotonic() + max(reserve, 0) >= deadline:
        raise LimitReachedError("the time limit was reached")


def call_within_deadline(function: Callable[..., Result], *arguments: object) -> Result:
    """As `call_interruptibly`, but spared the process where there is no limit."""
    return function(*arguments) if seconds_left() is None else call_interruptibly(function, *arguments)


def call_interruptibly(function: Callable[..., Result], *arguments: object) -> Result:
    """Call a module's function that heeds neither the clock nor Ctrl-C, in a process that can be killed."""
    import pickle
    import subprocess
    import sys

    # `multiprocessing` would import the caller's main script again, or fork a process that has threads.
    program = (
        "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer);"
        "function, arguments = pickle.load(sys.stdin.buffer);"
        "pickle.dump(function(*arguments), sys.stdout.buffer)"
    )
    job = pickle.dumps(sys.path) + pickle.dumps((function, arguments))
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-c", program], input=job, capture_output=True, timeout=seconds_left()
        )
    except subprocess.TimeoutExpired:
        raise LimitReachedError("the time limit was reached") from None
    if done.returncode:
        raise InternalError(f"a worker process failed: {done.stderr.decode(errors='replace')[-300:]}")
    result: Result = pickle.loads(done.stdout)
    return result
