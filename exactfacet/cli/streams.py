"""Standard streams that may be closed, full or unbuffered. Output that is lost never ends in status 0."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from exactfacet.cli.output import CLOSED_PIPE
from exactfacet.errors import InputError


class _GuardedOutput(io.RawIOBase):
    """Reports its first failure, if it has a name, and takes what follows in silence.

    Python flushes once more on exit, and would otherwise complain of the same failure.
    """

    def __init__(self, raw: Any, name: str | None) -> None:
        self._raw, self._name, self._failed, self.is_used = raw, name, False, False

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return int(self._raw.fileno())

    def isatty(self) -> bool:
        return bool(self._raw.isatty())

    def write(self, data: Any) -> int:
        self.is_used = True
        try:
            while (count := len(data) if self._failed else self._raw.write(data)) is None:
                import select

                select.select([], [self._raw], [])  # A parent has left the pipe non-blocking.
            return count
        except OSError as error:
            self._failed = True
            if self._name is None:
                return len(data)
            if isinstance(error, BrokenPipeError):
                raise
            raise InputError(f"cannot write it: {error.strerror}", self._name) from None


@contextmanager
def standard_streams() -> Iterator[None]:
    """Replace the process's streams. A command whose output was closed from the start still does its work."""
    was_closed = sys.stdout is None
    for name in ("stdin", "stdout", "stderr"):
        if getattr(sys, name) is None:
            # This takes the free descriptor, which would else go to the next file that is opened.
            os.set_inheritable(descriptor := os.open(os.devnull, os.O_WRONLY), True)
            setattr(sys, name, os.fdopen(descriptor, "r" if name == "stdin" else "w"))
    output = _reopen("stdout", "standard output")
    _reopen("stderr", None)
    try:
        yield
    except SystemExit as end:
        if was_closed and output is not None and output.is_used and not end.code:
            raise SystemExit(CLOSED_PIPE) from None
        raise


def _reopen(attribute: str, name: str | None) -> _GuardedOutput | None:
    """Always with a buffer: without one, as under PYTHONUNBUFFERED, the rest of a short write is dropped."""
    stream = getattr(sys, attribute)
    if getattr(sys, f"__{attribute}__") not in (stream, None):
        return None  # The calling program has put its own stream there.
    stream.flush()
    guarded = _GuardedOutput(getattr(stream.buffer, "raw", stream.buffer), name)
    by_line = stream.line_buffering or stream.write_through
    text = io.TextIOWrapper(io.BufferedWriter(guarded), stream.encoding, "backslashreplace", None, by_line)
    # Holding the old stream there keeps it from being collected, which would close the descriptor.
    setattr(sys, f"__{attribute}__", stream)
    setattr(sys, attribute, text)
    return guarded
