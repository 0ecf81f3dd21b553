"""What every reader needs: the text, its numbers, and errors and warnings that name their place."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from flint import fmpq

from exactfacet.arithmetic.numbers import ZERO, Floats, check_floats, parse_number, report_rounding
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.errors import InputError
from exactfacet.formats.text import Source, read_text, warn
from exactfacet.limits import MAX_DIMENSION
from exactfacet.sets.refusals import and_more

_CACHED_NUMBERS = 100_000
MAX_UNWRITTEN_VARIABLES = 100_000
"""A file may declare this many variables without having as many characters."""
MAX_UNWRITTEN_ENTRIES = 10_000_000
"""The most entries that a file's abbreviations, such as orbits and ranges of indices, may stand for."""

Lines = list[tuple[int, str]]
"""Lines of text, each after its number."""


class Numbers(dict[str, fmpq]):
    """`numbers[text]` is the value of the text.

    Models repeat few numbers often, so values are shared. Every zero is the object `ZERO`.
    """

    def __init__(self, floats: Floats) -> None:
        self.floats = floats
        self.has_zero = False

    def __missing__(self, text: str) -> fmpq:
        value = parse_number(text, self.floats)
        if not value:
            self.has_zero, value = True, ZERO
        if len(self) < _CACHED_NUMBERS:
            self[text] = value
        return value


class Document:
    """A text being read. Warnings wait for `report`, since a reading may be abandoned for another."""

    def __init__(self, text: str, source: str, floats: Floats) -> None:
        check_floats(floats)
        self.text = text
        self.source = source
        self.floats = floats
        self.numbers = Numbers(floats)
        self.notes: dict[str, tuple[str, int | None, int]] = {}

    @staticmethod
    def open(source: Source, floats: Floats) -> Document:
        document = Document(*read_text(source), floats)
        if not document.text or document.text.isspace():
            raise document.error("the file is empty")
        return document

    def lines(self) -> Lines:
        """The lines that are not blank, with their numbers."""
        return [(number, line) for number, line in enumerate(self.text.split("\n"), 1) if line.strip()]

    def line_of(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    def error(self, cause: str, line: int | None = None, word: str | None = None) -> InputError:
        """An error on a line, with the caret under `word`, or else under the line's start."""
        if line is None:
            return InputError(cause, self.source)
        excerpt = self.text.split("\n", line)[line - 1]
        found = re.search(rf"(?<!\S){re.escape(word[:200])}(?!\S)", excerpt) if word else None
        start = found.start() if found else excerpt.find(word or excerpt.strip())
        return InputError(cause, self.source, line, max(start, 0) + 1, excerpt)

    def error_at(self, cause: str, offset: int) -> InputError:
        start = self.text.rfind("\n", 0, offset) + 1
        excerpt = self.text[start:].partition("\n")[0]
        return InputError(cause, self.source, self.line_of(offset), offset - start + 1, excerpt)

    def truncated(self, keyword: str) -> InputError:
        cause = f"expected {keyword!r}, found the end of the file; is it truncated?"
        return self.error_at(cause, len(self.text.rstrip()))

    @contextmanager
    def locating_errors(self, line: int | None = None) -> Iterator[None]:
        """Add this file's name, and `line` if it is given, to errors from code that knows no file."""
        try:
            yield
        except InputError as error:
            if error.source is not None:
                raise
            placed = self.error(error.cause, line or error.line)
            if line and error.column and error.excerpt:
                # The text that was parsed is the line, or a cell of it.
                placed.column = error.column + max((placed.excerpt or "").find(error.excerpt), 0)
            raise placed from None

    def value(self, word: str, line: int) -> fmpq:
        return self.values([word], line)[0]

    def values(self, words: Sequence[str], line: int) -> list[fmpq]:
        values: list[fmpq] = []
        try:
            for word in words:
                values.append(self.numbers[word])
        except InputError as error:
            raise self.error(error.cause, line, words[len(values)]) from None
        return values

    def vector(self, words: Sequence[str], line: int) -> Sparse:
        """The nonzero values by position. A long list of points spends most of its reading time here."""
        numbers = self.numbers
        try:
            return {at: value for at, word in enumerate(words) if (value := numbers[word]) is not ZERO}
        except InputError:
            # Read them again, for an error that points at the word.
            self.values(words, line)
            raise

    def dimension(self, word: str, what: str, line: int) -> int:
        """A declared number of variables. Each costs time and memory, whether or not the file uses it."""
        size = self.count(word, what, line)
        if size > max(MAX_UNWRITTEN_VARIABLES, len(self.text)):
            cause = f"{what} is past the limit of {MAX_UNWRITTEN_VARIABLES:,} for a file of this size"
            raise self.error(f"{cause}, which cannot mention so many variables", line, word)
        return size

    def count(self, word: str, what: str, line: int) -> int:
        """A declared size or an index."""
        if not (word.isascii() and word.isdigit()):
            raise self.error(f"expected {what}, found {word[:40]!r}", line, word)
        digits = word.lstrip("0") or "0"
        if len(digits) > 18 or int(digits) > MAX_DIMENSION:
            raise self.error(f"{what} is past the limit of {MAX_DIMENSION:,}", line, word)
        return int(digits)

    def note(self, kind: str, message: str, line: int | None = None) -> None:
        """Prepare a warning. Of several of one kind, the first is shown and the rest are counted."""
        first, first_line, count = self.notes.get(kind, (message, line, 0))
        self.notes[kind] = first, first_line, count + 1

    def report(self) -> None:
        for message, line, count in self.notes.values():
            warn(message + and_more(count), self.source, line)
        self.notes.clear()
        report_rounding(self.floats, self.source)
