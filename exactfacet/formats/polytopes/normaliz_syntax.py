"""The words of a Normaliz file, and its ways to write a matrix: dense, sparse, transposed or in brackets."""

from __future__ import annotations

import re

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.vectors import Sparse, sparse, transposed
from exactfacet.errors import InputError
from exactfacet.formats.document import MAX_UNWRITTEN_ENTRIES, Document

Matrix = tuple[list[Sparse], int | None]
"""The rows and their length, which an empty matrix in brackets does not tell."""

_COMMENT = re.compile(r"/\*.*?(\*/|\Z)", re.DOTALL)
_RANGE = re.compile(r"(?<![0-9])0*([0-9]{1,9})\.\.0*([0-9]{1,9})")
_TOO_MANY = "ranges of indices or unit matrices stand for a size past the limit"
_WORD = re.compile(r"[\[\],;:]|[<>=~]++|[^\s\[\],;:<>=~]++")


class Words:
    """Line breaks mean nothing in this format, but an error still names its line."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.lines = enumerate(_COMMENT.sub(self._blanked, document.text).split("\n"), 1)
        self.line = self.line_ahead = 1
        self.ahead: list[str] = []
        self.at = 0
        self.last = ""
        self.unit_matrices = document.text.count("unit_matrix")
        if (
            sum(max(int(last) - int(first), 0) for first, last in _RANGE.findall(document.text))
            > MAX_UNWRITTEN_ENTRIES
        ):
            raise document.error(_TOO_MANY)

    def _blanked(self, comment: re.Match[str]) -> str:
        if not comment[1]:
            raise self.document.error_at("this comment is never closed", comment.start())
        return " " + "\n" * comment[0].count("\n")

    def error(self, cause: str) -> InputError:
        """An error at the word last taken."""
        return self.document.error(cause, self.line, self.last)

    def peek(self) -> str:
        """The next word; empty at the end."""
        while self.at == len(self.ahead):
            self.line_ahead, text = next(self.lines, (0, ""))
            if not self.line_ahead:
                return ""
            self.ahead, self.at = _WORD.findall(text), 0
        return self.ahead[self.at]

    def take(self, what: str) -> str:
        self.last = self.peek()
        if not self.last:
            raise self.error(f"expected {what}, found the end of the file; is it truncated?")
        self.line = self.line_ahead
        self.at += 1
        return self.last

    def skip(self, word: str) -> bool:
        return self.peek() == word and bool(self.take(word))

    def expect(self, word: str) -> None:
        if self.take(repr(word)) != word:
            raise self.error(f"expected {word!r}, found {self.last[:40]!r}")

    def count(self, what: str) -> int:
        return self.document.count(self.take(what), what, self.line)

    def number(self) -> fmpq:
        return self.document.value(self.take("a number"), self.line)

    def until_semicolon(self) -> str:
        parts = []
        while self.take("';'") != ";":
            parts.append(self.last)
        return re.sub(r" ?\[ ([0-9]++) \]", r"[\1]", " ".join(parts))

    def matrix(self, length: int | None) -> Matrix:
        is_transposed = self.skip("transpose")
        if self.peek() == "[":
            rows, width = self._bracketed_rows()
            return (transposed(rows, width), len(rows)) if is_transposed and width else (rows, width)
        length = self._known(length)
        if self.skip("unit_matrix"):
            if length * self.unit_matrices > MAX_UNWRITTEN_ENTRIES // 10:
                raise self.error(_TOO_MANY)
            return [{at: ONE} for at in range(length)], length
        count = self.count("the count of rows")
        height, width = (length, count) if is_transposed else (count, length)
        if count > len(self.document.text):
            raise self.error(f"the file is too short for {count:,} rows; is it truncated?")
        if not count:
            return [], length
        if self.skip("sparse"):
            rows = [self._sparse_row(width) for _ in range(height)]
        else:
            rows = self.dense_rows(height, width)
        return transposed(rows, width) if is_transposed else rows, length

    def vector(self, length: int | None) -> Matrix:
        if self.peek() == "[":
            values = self._bracketed_row()
            return [sparse(values)], len(values)
        length = self._known(length)
        if self.skip("unit_vector"):
            return [{self._index(self.take("an index"), length): ONE}], length
        return [self._sparse_row(length)] if self.skip("sparse") else self.dense_rows(1, length), length

    def dense_rows(self, count: int, length: int) -> list[Sparse]:
        if not length and count > 1:
            raise self.error("expected rows with at least one entry")
        rows = []
        for _ in range(count):
            if self.peek() and len(self.ahead) - self.at >= length:
                self.line = self.line_ahead
                rows.append(self.document.vector(self.ahead[self.at : self.at + length], self.line))
                self.at += length
            else:
                rows.append(sparse(self.number() for _ in range(length)))
        return rows

    def _known(self, length: int | None) -> int:
        if length is None or length < 0:
            raise self.error("this needs a dimension after 'amb_space', or else a matrix in brackets")
        return length

    def _index(self, word: str, length: int) -> int:
        index = self.document.count(word, "an index", self.line)
        if not 1 <= index <= length:
            raise self.error(f"expected an index from 1 to {length:,}, found {index}")
        return index - 1

    def _sparse_row(self, length: int) -> Sparse:
        """Entries `i:v` or `i..j:v`, up to a semicolon."""
        row: Sparse = {}
        while self.take("an index or ';'") != ";":
            first, dots, last = self.last.partition("..")
            places = range(self._index(first, length), self._index(last if dots else first, length) + 1)
            if not places:
                raise self.error("expected the smaller index first")
            self.expect(":")
            row |= dict.fromkeys(places, self.number())
        return {at: value for at, value in row.items() if value}

    def _bracketed_row(self) -> list[fmpq]:
        self.expect("[")
        values = []
        while not self.skip("]"):
            values.append(self.number())
            self._skip_separator()
        return values

    def _bracketed_rows(self) -> Matrix:
        self.expect("[")
        rows, length = [], None
        while not self.skip("]"):
            values = self._bracketed_row()
            if length not in (None, len(values)):
                raise self.error(f"expected {length:,} numbers, found {len(values):,}")
            length = len(values)
            rows.append(sparse(values))
            self._skip_separator()
        return rows, length

    def _skip_separator(self) -> None:
        if self.peek() in (",", ";"):
            self.take("a separator")
