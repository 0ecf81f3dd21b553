"""CSV as spreadsheets save it: commas, semicolons or tabs, quotes, decimal commas and empty rows."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from flint import fmpq

from exactfacet.arithmetic.numbers import VULGAR_FRACTIONS
from exactfacet.formats.document import Document
from exactfacet.sets.polyhedron import counted
from exactfacet.syntax.lines import ANY_RELATION, SKIPPED_COMMENT, is_comment, may_be_data
from exactfacet.syntax.names import QUOTED, unquoted
from exactfacet.syntax.points import DECIMAL_COMMA, GROUPED

NUMERIC = re.compile(
    rf"[+\-−–]?(?:[.,]?[0-9{VULGAR_FRACTIONS}][0-9.,/⁄eEdD+\-−×·⋅^⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻{VULGAR_FRACTIONS}]*|nan|inf(?:inity)?)",
    re.IGNORECASE,
)
"""A cell that is meant as a number, though it may be none."""

NUMBERS_AS_HEADINGS = "this line has a number, but is read as headings and not as values"

_DECIMAL_POINT = re.compile(r"[+\-−–]?[0-9]*\.[0-9]+(?:[eE][+-]?[0-9]+)?")
# `#1,...` and a spreadsheet's `#DIV/0!` are data, and no comment.
_STARTS_WITH_A_CELL = re.compile(r"\s*#[^\s,;#]+(?:[,;\t]|$)")
_COMMENT_MARK = re.compile(r"\s*(?:#+|\\+|//+)")
_LINE = re.compile(".+")
# A row runs on through the line breaks of a quoted cell. A quote anywhere else is an ordinary character.
_ROW = re.compile(rf"(?:(?<![^,;\t|\n]) *+{QUOTED}(?= *+(?![^,;\t|\n]))|.)++")
_INDEX_HEADINGS = ("", "unnamed: 0", "index")


class Record(NamedTuple):
    line: int
    cells: list[str]


class Table:
    """The rows of a document that hold anything, without the empty columns around them.

    `names` are the variables. A cell that spells one is never a comment or a number with a comma.
    """

    def __init__(self, document: Document, names: Collection[str]) -> None:
        self.document = document
        self.names = names
        lines = list(_joined_lines(document.text, names)) if '"' in document.text else document.lines()
        comments = {number for number, line in lines if is_comment(line, names)}
        comments -= {number for number, line in lines if _STARTS_WITH_A_CELL.match(line)}
        plain = [(number, line) for number, line in lines if number not in comments]
        if plain and (declared := re.fullmatch(r'"?sep=(.)"?', plain[0][1].strip(" "), re.IGNORECASE)):
            self.separator = declared[1]
            lines.remove(plain.pop(0))
        else:
            # Under the lone heading `cut`, spaces and commas belong to the cut.
            is_column = any(unquoted(line.strip()).lower() == "cut" for _, line in plain[:1])
            self.separator = "\n" if is_column else _separator([line for _, line in plain[-20:]], names)
        width = len(self._cells(plain[-1][1])) if plain else 0
        records: list[Record] = []
        for number, line in lines:
            cells = (
                self._comment_row(number, line, width, not records)
                if number in comments
                else self._cells(line)
            )
            if any(cells):
                records.append(Record(number, cells))
            if "\n" in line and self._encloses_a_row(line, width):
                document.note(
                    "quote", "a quoted cell runs on over what may be a row; is a quote stray?", number
                )
        filled = {at for record in records for at, cell in enumerate(record.cells) if cell}
        first, last = min(filled, default=0), max(filled, default=0)
        self.records = [Record(line, cells[first : last + 1]) for line, cells in records]
        found = {cell for record in records for cell in record.cells if cell not in names}
        self._has_comma = any(map(DECIMAL_COMMA.fullmatch, found))
        self._has_point = any(map(_DECIMAL_POINT.fullmatch, found))
        self._comma_is_decimal = self.separator == ";" or any(
            DECIMAL_COMMA.fullmatch(cell) and not GROUPED.fullmatch(cell) for cell in found
        )

    def _cells(self, line: str) -> list[str]:
        if self.separator == " ":
            return [unquoted(cell) for cell in re.findall(rf"{QUOTED}(?!\S)|\S+", line)]
        gap = re.escape(self.separator)
        # The comma of x[1,2] separates nothing, whether or not the name is quoted.
        cell = rf" *+{QUOTED} *+(?={gap}|$)|(?:\[[^\[\]]*+\]|\([^()]*+\)|[^{gap}])*+"
        cells = re.findall(rf"({cell}){gap}", line + self.separator)
        return [unquoted(cell.strip()).strip() for cell in cells]

    def _encloses_a_row(self, line: str, width: int) -> bool:
        """Whether two of the joined lines would be rows by themselves, as with ditto marks in a column."""
        rows = [self._cells(part) for part in line.replace('"', "").split("\n")]
        return sum(len(cells) == width > 1 and any(map(is_data, cells)) for cells in rows) > 1

    def _comment_row(self, number: int, line: str, width: int, is_first: bool) -> list[str]:
        """The cells of a line that starts like a comment; none if it is one."""
        text = _COMMENT_MARK.sub("", line, count=1)
        cells = self._cells(text)
        if is_first and len(cells) == width > 1 and all(cell in self.names for cell in cells):
            # NumPy writes the headings so, and they may be in another order than the set's.
            return cells
        has_data = any(map(is_data, cells[width > 1 :]))
        is_glued = not text[:1].isspace()
        # In a lone column of relations, as in a text, `#` comments a cut out.
        is_commented_out = self.separator == "\n" and line.lstrip()[0] != "\\"
        if has_data and is_glued and len(cells) == width and self.separator != " " and not is_commented_out:
            return self._cells(line)
        if may_be_data(line) or (has_data and (len(cells) == width > 1 or is_glued)):
            self.document.note("comment", SKIPPED_COMMENT, number)
        return []

    def has_index(self, at: int) -> bool:
        """Whether record `at` is a row of headings whose first column is an index, as pandas and R write."""
        if len(self.records) < at + 2 or len(cells := self.records[at].cells) < 2:
            return False
        if cells[0].lower() not in _INDEX_HEADINGS or cells[0] in self.names:
            return False
        has_values = any(NUMERIC.fullmatch(cell) and cell not in self.names for cell in cells)
        if has_values and not is_count(cells[1:], 0):
            self.document.note("heading", NUMBERS_AS_HEADINGS, self.records[at].line)
        return True

    def number(self, cell: str, line: int) -> fmpq:
        if self._has_comma and self._has_point and ("," in cell or "." in cell):
            cause = "this table has numbers with a comma and numbers with a point, so one of them may group"
            raise self.document.error(f"{cause} thousands; use the decimal point alone", line, cell)
        if DECIMAL_COMMA.fullmatch(cell):
            if not self._comma_is_decimal:
                cause = f"the comma of {cell!r} may mark decimals or thousands; use a point, or no separator"
                raise self.document.error(cause, line, cell)
            cell = cell.replace(",", ".")
        elif self.separator == ";" and GROUPED.fullmatch(cell):
            self.document.note("point", f"the point of {cell!r} is read as a decimal point", line)
        return self.document.value(cell, line)


def of_width(document: Document, records: Iterable[Record], width: int, noun: str) -> Iterator[Record]:
    """The records, of which each must have `width` cells."""
    for record in records:
        if len(record.cells) != width:
            raise document.error(f"expected {counted(width, noun)}, found {len(record.cells):,}", record.line)
        yield record


def is_data(cell: str) -> bool:
    return bool(NUMERIC.fullmatch(cell) or ANY_RELATION.search(cell))


def is_count(cells: list[str], first: int) -> bool:
    return cells == [str(number) for number in range(first, first + len(cells))]


def _joined_lines(text: str, names: Collection[str]) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, each with the number at which it starts."""
    number, end = 1, 0
    while row := _LINE.search(text, end):
        number += text.count("\n", end, row.start())
        if not is_comment(row[0], names) or _STARTS_WITH_A_CELL.match(row[0]):
            row = _ROW.match(text, row.start()) or row
        if row[0].strip():
            yield number, row[0]
        number, end = number + row[0].count("\n"), row.end()


def _separator(lines: list[str], names: Collection[str]) -> str:
    bare = [re.sub(rf"{QUOTED}|(?<=\w)\[[^\[\]]*+\]|(?<=\w)\([^()]*+\)", "_", line.strip()) for line in lines]
    if (
        len(bare) > 1
        and re.search(r"[^\W\d], ", bare[0])
        and not any(map(names.__contains__, bare[0].split(", ")))
    ):
        # The comma of a title says nothing of the table below it.
        bare = bare[1:]
    # A separator that occurs equally often in all lines wins over one that only some remarks have.
    even = [mark for mark in ";\t|," if len({line.count(mark) for line in bare}) == 1 and mark in bare[0]]
    for separator in ";\t|,":
        if even and not all(separator in line for line in bare):
            continue
        if bare and 2 * sum(separator in line for line in bare) >= len(bare):
            return " " if separator == "," and _has_only_decimal_commas(bare, names) else separator
    return " "


def _has_only_decimal_commas(lines: list[str], names: Collection[str]) -> bool:
    """Whether the lines are like `x1 0,75`, where spaces separate the cells."""
    with_comma = [line for line in lines if "," in line]
    if any(line.partition(",")[0] in names or " ," in line for line in with_comma):
        return False
    words = [word for line in with_comma for word in line.split()]
    return len(words) > len(with_comma) and all(
        DECIMAL_COMMA.fullmatch(word) for word in words if "," in word
    )
