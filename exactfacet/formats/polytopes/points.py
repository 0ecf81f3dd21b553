"""Reading a plain matrix or a table with a point in each row. The set is their convex hull."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice

from exactfacet.arithmetic.vectors import Sparse, sparse
from exactfacet.formats.document import Document
from exactfacet.formats.remarks import WORD, holds_remarks, note_remarks
from exactfacet.formats.tables import NUMBERS_AS_HEADINGS, NUMERIC, Record, Table, is_count, of_width
from exactfacet.options import option
from exactfacet.sets.building import column_names
from exactfacet.sets.pieces import Generators
from exactfacet.sets.polyhedron import Polyhedron, polyhedron_of
from exactfacet.syntax.names import default_names

Reader = Callable[[list[str], int], Sparse]
"""The point in the cells of a line."""

_NOT_PLAIN = re.compile(r"[^-+0-9./eE,; \t\n]")
_IN_BRACKETS = re.compile(r"[\[({]([^\[\](){}]*+)[\])}]")
_INDEX_HEADINGS = ("", "Unnamed: 0")
_MOST_TITLES = 20


def read(document: Document) -> Polyhedron:
    records, point_in = _records(document)
    start = list(islice(records, _MOST_TITLES))
    heading = _take_heading(document, start)
    size = _declared_size(document, start, heading) if len(start) > 1 else None
    if not start:
        raise document.error("expected a point in each row, found none")
    width = len(start[0].cells)
    _check_first_cell(document, heading, start[0])
    labelled = _has_labels(heading, start)
    if labelled:
        numbered = heading and is_count(heading.cells[1:], 0)
        also = "; the line above numbers the columns, and is no point" if numbered else ""
        document.note(
            "labels", f"the first column labels the points, and is no coordinate{also}", start[0].line
        )
    rows: Iterable[Record] = of_width(document, chain(start, records), width, "number")
    columns = list(range(labelled, width))
    if not all(NUMERIC.fullmatch(cell) for _, cells in start for cell in cells[labelled:]):
        rows = list(rows)
        columns = _without_remarks(document, heading, rows, columns)
    points = [
        point_in(cells if len(columns) == width else [cells[at] for at in columns], line)
        for line, cells in rows
    ]
    if size is not None and size != len(points):
        raise document.error(f"the size above the matrix says {size:,} rows, found {len(points):,}")
    if not size and not heading:
        _check_first_row(document, start[0], len(points))
    if size and all(point.get(0) == 1 for point in points):
        document.note(
            "ones",
            f"the leading 1 of each row is a coordinate; with {option('format', 'ext')} it marks a point",
        )
    return polyhedron_of(Generators(_names(document, heading, width, columns), tuple(points)))


def _records(document: Document) -> tuple[Iterator[Record], Reader]:
    """The rows of cells. Bare numbers are split as they are needed, since such a list may be very long."""
    text = document.text
    if text.lstrip()[0] in "[({" and re.fullmatch(r"[\[\](){},;\s]*", _IN_BRACKETS.sub("", text)):
        return _bracketed(text), document.vector
    lines = text.split("\n")
    top = "\n".join(lines[:_MOST_TITLES])
    if len(lines) > 2 * _MOST_TITLES and not _NOT_PLAIN.search(text, len(top)):
        rest = text[len(top) :]
        separators = [mark for mark in ",;" if mark in rest]
        table = Table(Document(top, document.source, document.floats), ())
        cells = [cell for record in table.records[-1:] for cell in record.cells]
        separator = separators[0] if separators else None
        is_alike = cells == [cell.strip() for cell in lines[_MOST_TITLES - 1].split(separator)]
        # Decimal commas and empty cells are left to `Table`.
        is_bare = not separators or (
            len(separators) == 1 and not re.search(r"[,;][ \t]*+(?:[,;\n]|\Z)", rest)
        )
        if cells and is_alike and is_bare and (separator != ";" or "." not in rest):
            rows = enumerate(islice(lines, _MOST_TITLES, None), _MOST_TITLES + 1)
            document.notes |= table.document.notes
            return chain(table.records, _split(rows, separator)), document.vector
    table = Table(document, ())
    records = _without_empty_columns(table.records)
    return records, lambda cells, line: sparse(table.number(cell, line) for cell in cells)


def _without_empty_columns(records: list[Record]) -> Iterator[Record]:
    filled = {at for _, cells in records for at, cell in enumerate(cells) if cell}
    return (Record(line, [cell for at, cell in enumerate(cells) if at in filled]) for line, cells in records)


def _split(lines: Iterator[tuple[int, str]], separator: str | None) -> Iterator[Record]:
    for number, line in lines:
        if line.strip():
            cells = line.split(separator)
            is_padded = separator and (" " in line or "\t" in line)
            yield Record(number, [cell.strip() for cell in cells] if is_padded else cells)


def _bracketed(text: str) -> Iterator[Record]:
    """Points as programs print them: `[[0, 1], [1, 0]]`, or `(0, 1)` on each line."""
    line, end = 1, 0
    for group in _IN_BRACKETS.finditer(text):
        line += text.count("\n", end, group.start())
        end = group.start()
        if ";" in group[1]:
            rows = [row.replace(",", " ").split() for row in group[1].split(";")]
        else:
            rows = [[cell.strip() for cell in group[1].split("," if "," in group[1] else None)]]
        yield from (Record(line, cells) for cells in rows if cells)


def _take_heading(document: Document, start: list[Record]) -> Record | None:
    """Take the lines of text off the top. The last may be headings, and those above it are titles."""
    width = len(start[-1].cells) if start else 0
    full = [cells for _, cells in start if len(cells) == width]
    # Labels and remarks are words in every row, so only the other columns tell headings from a point.
    numeric = [at for at in range(width) if any(NUMERIC.fullmatch(cells[at]) for cells in full)]

    def names_each_column(cells: list[str]) -> bool:
        return len(cells) == width and all(
            WORD.match(cells[at]) or (at == 0 and not cells[at] and width > 1) for at in numeric
        )

    heading = None
    while len(start) > 1:
        cells = start[0].cells
        if len(cells) != width:
            is_text = _is_mostly_words(cells)
        elif heading and names_each_column(heading.cells):
            is_text = names_each_column(cells) and _is_mostly_words(cells)
        else:
            is_lone_title = WORD.match(cells[0]) and not any(cells[1:])
            is_text = bool(is_lone_title) or _is_mostly_words([cells[at] for at in numeric] or cells)
            is_text = is_text or _heads_an_index(cells, [row.cells[0] for row in start[1:]])
        if not is_text:
            break
        if heading:
            document.note("title", "this line is skipped as a title", heading.line)
        heading = start.pop(0)
    return heading


def _is_mostly_words(cells: list[str]) -> bool:
    words = sum(bool(WORD.match(cell)) for cell in cells)
    return words > sum(bool(NUMERIC.fullmatch(cell)) for cell in cells)


def _heads_an_index(cells: list[str], index: list[str]) -> bool:
    """Whether a row stands above the index of pandas or R, and is no point that lacks its first number."""
    if len(cells) < 2 or cells[0] not in _INDEX_HEADINGS or not index[-1]:
        return False
    if cells[0] or not any(map(NUMERIC.fullmatch, cells)) or all(map(WORD.match, index)):
        return True
    return any(is_count(cells[1:], first) and is_count(index, first) for first in (0, 1))


def _declared_size(document: Document, start: list[Record], heading: Record | None) -> int | None:
    """Take `rows columns` off the top, or Qhull's lines with the dimension and the count; give the rows."""
    width, top = len(start[-1].cells), start[0]
    first, second = ("\t".join(record.cells).rstrip() for record in start[:2])
    if width != 2 and re.fullmatch(f"[0-9]{{1,18}}\t0*{width}", first):
        size, lines = top.cells[0], 1
    elif width != 1 and re.fullmatch(f"0*{width}", first) and re.fullmatch("[0-9]{1,18}", second):
        size, lines = second, 2
    else:
        return None
    if heading or len(top.cells) == width:
        document.note("size", "this line is read as the size of the matrix, and not as a point", top.line)
    del start[:lines]
    return int(size)


def _check_first_cell(document: Document, heading: Record | None, first: Record) -> None:
    """An empty one is a missing number or the corner above an index, unless headings make it a remark."""
    is_headed = heading and len(heading.cells) == len(first.cells) and all(heading.cells[1:])
    if not first.cells[0] and (not is_headed or is_count(first.cells[1:], 0)):
        cause = "expected a number, found an empty cell; if this line holds headings, put a name in each"
        raise document.error(cause, first.line)


def _without_remarks(
    document: Document, heading: Record | None, rows: list[Record], columns: list[int]
) -> list[int]:
    """The columns of coordinates. A table of text alone keeps all, so that its first cell is refused."""
    line, above = heading or (rows[0].line, [])
    headings = _by_column(above, len(rows[0].cells), columns)
    remarks = {at for at in columns if holds_remarks(headings.get(at, ""), (row.cells[at] for row in rows))}
    if len(remarks) == len(columns):
        return columns
    for at in sorted(remarks):
        note_remarks(document, at, headings.get(at, ""), line)
    return [at for at in columns if at not in remarks]


def _by_column(headings: list[str], width: int, columns: list[int]) -> dict[int, str]:
    """The heading of each column, where they fit. Labels and remarks may have none."""
    for places in (range(width), columns, range(1, width) if columns[0] else ()):
        if len(places) == len(headings):
            return dict(zip(places, headings, strict=True))
    return {}


def _has_labels(heading: Record | None, start: list[Record]) -> bool:
    labels = [cells[0] for _, cells in start]
    if len(start[0].cells) < 2:
        return False
    if heading and len(heading.cells) == len(start[0].cells) and heading.cells[0] in _INDEX_HEADINGS:
        return True
    # R writes no heading above its row numbers.
    is_short = heading and len(heading.cells) == len(start[0].cells) - 1 > 1
    if is_short and len(start) > 2 and is_count(labels, 1):
        return True
    return all(map(WORD.match, labels))


def _check_first_row(document: Document, first: Record, count: int) -> None:
    """Without a size or headings above it, the first of `count` rows may be one of those itself."""
    if first.cells == [str(count - 1), "2"] and count > 1:
        raise document.error(
            "this line may be a point, or the size of the matrix below it; delete a size, or put the names "
            "of the two variables above a point",
            first.line,
        )
    if len(first.cells) > 2 and is_count(first.cells, 0):
        document.note(
            "numbers", "this row is read as a point; delete it if it numbers the columns", first.line
        )


def _names(document: Document, heading: Record | None, width: int, columns: list[int]) -> tuple[str, ...]:
    size = len(columns)
    if heading is None:
        return default_names(size)
    headings = _by_column(heading.cells, width, columns)
    if not headings or (size > 1 and sum(map(bool, heading.cells)) == 1):
        document.note("title", "this line is skipped as a title", heading.line)
        return default_names(size)
    names = [headings[at] for at in columns]
    if is_count(names, 0):
        return default_names(size)
    if any(map(NUMERIC.fullmatch, names)):
        document.note("heading", NUMBERS_AS_HEADINGS, heading.line)
    if not all(names):
        raise document.error("expected a name above each column", heading.line)
    if names[0].lower() in ("id", "index", "no", "no.", "nr", "row", "point", "vertex"):
        document.note(
            "index",
            f"the column {names[0]!r} is a coordinate; {option('drop', python='project')} projects it away",
            heading.line,
        )
    with document.locating_errors(heading.line):
        return column_names(names)
