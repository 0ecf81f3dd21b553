"""How a message names an option: as a flag for the command, and as a keyword in Python."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_is_command = ContextVar("is_command", default=False)


@contextmanager
def as_flags() -> Iterator[None]:
    token = _is_command.set(True)
    try:
        yield
    finally:
        _is_command.reset(token)


def option(name: str, value: str | None = None, *, python: str | None = None) -> str:
    """`python` is for an option that Python has in another form than a keyword of that name.

    >>> option("format", "points"), option("facet_only")
    ("format='points'", '`facet_only`')
    """
    if _is_command.get():
        return f"--{name.replace('_', '-')}" + (f" {value}" if value else "")
    return f"{name}={value!r}" if value and not python else f"`{python or name}`"
