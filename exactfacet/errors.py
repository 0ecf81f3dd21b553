"""The errors and the warning that exactfacet raises."""

from __future__ import annotations

_EXCERPT_WIDTH = 100


class ExactFacetError(Exception):
    """The base of every error that exactfacet raises."""


class InputError(ExactFacetError, ValueError):
    """Input that cannot be used, with its place where it has one. Lines and columns count from 1.

    Args:
        cause: What is wrong, and what was expected.
        source: The file or the option that holds the input.
        line: The line of the file.
        column: The place in `excerpt` that gets a caret.
        excerpt: The text of that line.

    >>> print(InputError("expected a number", "a.lp", 3, 6, "x <= ten"))
    a.lp, line 3: expected a number
        x <= ten
             ^
    """

    def __init__(
        self,
        cause: str,
        source: str | None = None,
        line: int | None = None,
        column: int | None = None,
        excerpt: str | None = None,
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.source = source
        self.line = line
        self.column = column
        self.excerpt = excerpt

    def __str__(self) -> str:
        place = ", ".join(part for part in (self.source, self.line and f"line {self.line}") if part)
        place = place.replace("\n", "?")
        heading = f"{place}: {self.cause}" if place else self.cause
        if self.excerpt is None:
            return heading
        offset = (self.column or 1) - 1
        start = max(0, offset - _EXCERPT_WIDTH // 2) if len(self.excerpt) > _EXCERPT_WIDTH else 0
        window = self.excerpt[start : start + _EXCERPT_WIDTH]
        shown = "".join(char if char.isprintable() else " " for char in window).rstrip()
        caret = f"\n    {' ' * (offset - start)}^" if self.column else ""
        return f"{heading}\n    {shown}{caret}"


class MissingDependencyError(ExactFacetError, ImportError):
    """An optional package is needed. The message holds the line that installs it."""


class InternalError(ExactFacetError):
    """Two exact computations disagree. This is a fault in exactfacet, and no verdict is given."""


class LimitReachedError(ExactFacetError):
    """The time limit has passed. Queries catch this and answer `undecided`."""


class InputWarning(UserWarning):
    """Input was read, or output written, under a convention that the user may not expect."""
