"""Reading a point: inline text, CSV, JSON, and the solution files of solvers."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from typing import Any

from flint import fmpq

from exactfacet.arithmetic.numbers import ZERO, Floats, floats_from
from exactfacet.errors import InputError
from exactfacet.formats.document import Document
from exactfacet.formats.remarks import holds_remarks, note_remarks
from exactfacet.formats.solutions import Entry, is_mip_start, solution_entries
from exactfacet.formats.solvers.model import FileColumns
from exactfacet.formats.tables import NUMERIC, Record, Table, is_count, of_width
from exactfacet.formats.text import Source, load_json
from exactfacet.sets.linear import Vector
from exactfacet.sets.parsing import named_values
from exactfacet.sets.polyhedron import Polyhedron, checked_set, counted, pieces_of, with_listed_rows
from exactfacet.syntax.lines import SKIPPED_COMMENT, is_comment, may_be_data
from exactfacet.syntax.names import unknown_variable
from exactfacet.syntax.points import DECIMAL_COMMA, assignments, parse_point

_USUAL_HEADING = re.compile(
    r"(?:(?:var(?:iable)?|col(?:umn)?|val(?:ue)?|name|solution|point)s?[ _]?)*", re.IGNORECASE
)
# A cell that stands where a value should, and is no heading: a spreadsheet's error, or a number with a unit.
_BROKEN_VALUE = re.compile(r"#.*|n/?a|null|none|true|false|[\W_]*[0-9]\S*", re.IGNORECASE)


def read_point(
    source: Source, polyhedron: Polyhedron, *, floats: Floats = "decimal", nearest_fraction: int | None = None
) -> Vector:
    """The point in a file: text, CSV, JSON, or the solution file of a solver.

    Args:
        source: A path, `-` for standard input, or an open stream.
        polyhedron: The set whose variables the point has.
        floats: "binary" reads each decimal as its nearest double.
        nearest_fraction: Reads each decimal as the nearest fraction with at most this denominator.

    Returns:
        A value for each variable; one that a named point omits is zero. Values of variables that a projection
        hides are left out, which gives the point's projection.

    Raises:
        InputError: The file holds no point or several, a name is unknown or repeats, or a MIP start leaves a
            continuous variable out.

    >>> import io
    >>> read_point(io.StringIO("y 0,75"), Polyhedron.from_inequalities(["x + y <= 1"]))
    Vector({'x': '0', 'y': '3/4'})
    """
    checked_set(polyhedron)
    document = Document.open(source, floats_from(floats, nearest_fraction))
    values = _given_values(document, polyhedron)
    if is_mip_start(document):
        _check_start(document, polyhedron, [name for name in polyhedron.variables if name not in values])
    document.report()
    return Vector({name: values.get(name, ZERO) for name in polyhedron.variables})


def read_start(source: Source, polyhedron: Polyhedron, floats: Floats) -> Vector:
    """The values that a file gives, those of hidden columns too. A search can fill in what it leaves out."""
    document = Document.open(source, floats)
    values = _given_values(document, polyhedron)
    document.report()
    return Vector(values)


def _given_values(document: Document, polyhedron: Polyhedron) -> dict[str, fmpq]:
    variables = polyhedron.variables
    pieces = pieces_of(with_listed_rows(polyhedron))
    known = {*variables, *(name for piece in pieces for name in piece.body.columns)}
    columns = pieces[0].body.columns
    written = columns.written if isinstance(columns, FileColumns) else {}
    # A solver that read the model's file knows its slacks and escaped names, and not the set's own.
    aliases = {old: new for old, new in written.items() if old not in known}
    known.update(aliases)
    if re.match(r'\s*\{\s*["}]|\s*\[\s*["\[{]|\s*\[[^/=;]*\]\s*\Z', document.text):
        return {aliases.get(name) or name: a for name, a in _json_values(document, variables, known).items()}
    entries = solution_entries(document, known, [columns, list(written)] if written else [columns])
    values: dict[str, fmpq] = {}
    for line, name, value in _plain_text_entries(document, variables, known) if entries is None else entries:
        if name not in known:
            raise document.error(unknown_variable(name, variables), line, name)
        name = aliases.get(name) or name
        if name in values:
            raise document.error(f"the variable {name!r} has two values", line, name)
        values[name] = value
    return values


def _check_start(document: Document, polyhedron: Polyhedron, omitted: list[str]) -> None:
    """A MIP start leaves variables for the solver to fill in, so they need not be zero."""
    integers = set(polyhedron.integer_variables)
    if continuous := [name for name in omitted if name not in integers]:
        raise document.error(
            f"this MIP start gives no value to {counted(len(continuous), 'continuous variable')}, such as "
            f"{continuous[0]!r}; have the solver write a .sol file"
        )
    for name in omitted:
        document.note("start", f"this MIP start gives no value to {name!r}, which is taken as 0")


def _json_values(document: Document, variables: tuple[str, ...], known: set[str]) -> dict[str, fmpq]:
    value: Any = load_json(document.text, document.source, floats=document.floats)
    with document.locating_errors():
        if isinstance(value, dict) and isinstance(value.get("Vars"), list):
            # Gurobi's JSON solution.
            if not all(isinstance(entry, dict) and {"VarName", "X"} <= set(entry) for entry in value["Vars"]):
                raise InputError("expected 'VarName' and 'X' in each entry of 'Vars'")
            value = {str(entry["VarName"]): entry["X"] for entry in value["Vars"]}
        elif isinstance(value, dict):
            held = (value.get(key) for key in ("point", "witness", "core"))
            value = next((inner for inner in held if isinstance(inner, dict | list)), value)
        return named_values(value, known if isinstance(value, dict) else variables, document.floats)


def _plain_text_entries(document: Document, variables: Collection[str], known: set[str]) -> Iterator[Entry]:
    lines = [(number, line) for number, line in document.lines() if not is_comment(line, known)]
    if not lines:
        raise document.error("the file holds no point")
    if "=" in lines[-1][1] and not set(re.split(r"[\s,;]", lines[-1][1])) & {n for n in known if "=" in n}:
        for number, line in document.lines():
            if is_comment(line, known) and may_be_data(line):
                document.note("comment", SKIPPED_COMMENT, number)
        if "=" not in lines[0][1] and not set(lines[0][1].split()) & known:
            document.note("title", "the first line is skipped as a title", lines.pop(0)[0])
        for number, line in lines:
            with document.locating_errors(number):
                pairs = assignments(line.strip())
            yield from ((number, name, document.value(word, number)) for name, word in pairs.items())
    elif len(lines) == 1 and lines[0][1].lstrip()[0] in "([":
        with document.locating_errors(lines[0][0]):
            point = named_values(parse_point(lines[0][1]), variables, document.floats)
        yield from ((lines[0][0], name, value) for name, value in point.items())
    else:
        yield from _table_entries(Table(document, known), list(variables), known)


def _table_entries(table: Table, variables: list[str], known: set[str]) -> Iterator[Entry]:
    document, records = table.document, table.records
    words = records[0].cells if len(records) > 1 and table.separator == " " else []
    if len(words) > 2 and not NUMERIC.fullmatch(words[0]) and known.isdisjoint(words):
        document.note("title", "the first line is skipped as a title", records.pop(0).line)
    at = next((at for at in range(3) if table.has_index(at)), None)
    if at is not None and all(known.isdisjoint(cells) for _, cells in records[:at]):
        records = records[:at] + _without_index(table, records[at:], known)
    records = _without_remarks(document, records, known)
    skipped = _take_headings(document, records, variables, known)
    if not records:
        raise document.error("expected a point, found no value", skipped[0].line if skipped else None)
    if table.separator == "," and _is_column_with_commas(records, variables, known):
        document.note("commas", "each line is read as one value with a decimal comma")
        records = [Record(line, [".".join(cells)]) for line, cells in records]
    first, last = records[0], records[-1]
    if len(records) == 2 and _is_row_of_names(first, last, known):
        if len(last.cells) != len(first.cells):
            raise document.error(
                f"expected {len(first.cells):,} values, found {len(last.cells):,}", last.line
            )
        for name, cell in zip(first.cells, last.cells, strict=True):
            yield first.line, name, table.number(cell, last.line)
    elif len(first.cells) == 2 and (len(records) > 1 or _starts_a_pair(first.cells[0], variables)):
        names_last = (
            first.cells[0] not in known and first.cells[1] in known and not NUMERIC.fullmatch(first.cells[1])
        )
        for line, cells in records:
            if len(cells) != 2:
                raise document.error(
                    f"expected a name and a value, found {counted(len(cells), 'cell')}", line
                )
            name, cell = reversed(cells) if names_last else cells
            yield line, name, table.number(cell, line)
    else:
        if len(records) > 1 and (wide := [line for line, cells in records if len(cells) > 1]):
            raise document.error("expected one point: a row of values, or one name and value a line", wide[0])
        above = skipped[-1].cells if skipped else []
        if len(first.cells) == len(above) > 1 and all(cell and " " not in cell for cell in above):
            # Headings above a row of values are names, and may be in another order than the set's.
            raise document.error(unknown_variable(above[0], variables), skipped[-1].line, above[0])
        values = [(line, table.number(cell, line)) for line, cells in records for cell in cells]
        if len(values) != len(variables):
            cause = f"expected one value a variable, {len(variables):,} in all, found {len(values):,}"
            raise document.error(cause, last.line)
        yield from ((line, name, value) for name, (line, value) in zip(variables, values, strict=True))


def _take_headings(
    document: Document, records: list[Record], variables: list[str], known: set[str]
) -> list[Record]:
    """Remove the first rows that are words alone, none of them a variable."""
    folded = {name.casefold() for name in known}
    skipped: list[Record] = []
    while records and len(skipped) < 3:
        line, cells = records[0]
        if any(cell in known or NUMERIC.fullmatch(cell) for cell in cells):
            break
        if not all(map(_USUAL_HEADING.fullmatch, cells)):
            is_broken = " " not in cells[0] and _BROKEN_VALUE.fullmatch(cells[-1])
            if len(cells) == 2 and (cells[0].casefold() in folded or is_broken):
                raise document.error(unknown_variable(cells[0], variables), line, cells[0])
            document.note("title", "this line is skipped as a title or a heading", line)
        skipped.append(records.pop(0))
    return skipped


def _without_index(table: Table, records: list[Record], known: set[str]) -> list[Record]:
    """A table of pandas or R as a plain one. Its index holds the names, or counts the rows."""
    heading, *rows = of_width(table.document, records, len(records[0].cells), "cell")
    index = [cells[0] for _, cells in rows]
    has_names = any(cell in known for cell in heading.cells[1:])
    if len(heading.cells) == 2 and (known.issuperset(index) or not (has_names or index[0].isdigit())):
        return rows
    if len(heading.cells) == 2 and len(rows) > 1:
        if not _is_a_count(index):
            raise table.document.error(
                "expected an index of names, or one that counts the rows", rows[0].line
            )
        return [Record(line, cells[1:]) for line, cells in rows]
    if has_names and len(rows) > 1:
        raise table.document.error("expected one point, found a second row of values", rows[1].line)
    is_unnamed = not has_names and _is_a_count(heading.cells[1:])
    return [Record(line, cells[1:]) for line, cells in (rows if is_unnamed else records)]


def _is_a_count(cells: list[str]) -> bool:
    return is_count(cells, 0) or is_count(cells, 1)


def _without_remarks(document: Document, records: list[Record], known: set[str]) -> list[Record]:
    """The records without the columns of text that name no variable, as long as two columns are left."""
    width = len(records[-1].cells) if records else 0
    if width < 3 or any(len(cells) != width for _, cells in records):
        return records
    is_headed = not any(map(NUMERIC.fullmatch, records[0].cells))
    headings = records[0].cells if is_headed else [""] * width
    columns = list(zip(*(cells for _, cells in records), strict=True))
    kept = [
        at
        for at, cells in enumerate(columns)
        if not known.isdisjoint(cells) or not holds_remarks(headings[at], cells[is_headed:])
    ]
    if len(kept) < 2 or all(map(known.isdisjoint, columns)):
        return records
    for at in sorted(set(range(width)).difference(kept)):
        note_remarks(document, at, headings[at], records[0].line)
    return [Record(line, [cells[at] for at in kept]) for line, cells in records]


def _is_column_with_commas(records: list[Record], variables: list[str], known: set[str]) -> bool:
    """Whether rows such as `0,75` are a value each. With a count before the comma, they are not."""
    firsts = [cells[0] for _, cells in records]
    if len(records) != len(variables) or not known.isdisjoint(firsts) or _is_a_count(firsts):
        return False
    lines = [",".join(cells) for _, cells in records]
    return len(lines) > 1 and all(
        DECIMAL_COMMA.fullmatch(line) or line.lstrip("-").isdigit() for line in lines
    )


def _starts_a_pair(cell: str, variables: list[str]) -> bool:
    """Whether a lone row of two cells is a name with its value, rather than two coordinates."""
    if not NUMERIC.fullmatch(cell):
        return True
    return cell in variables and (len(variables) != 2 or bool(re.match(r"0[0-9]", cell)))


def _is_row_of_names(first: Record, second: Record, known: set[str]) -> bool:
    """Whether two rows are names above values, rather than two pairs or two values."""
    if len(first.cells) == len(second.cells) == 2:
        for name, value in ((0, 1), (1, 0)):
            is_pair = NUMERIC.fullmatch(first.cells[value]) and second.cells[name] in known
            if is_pair and (name == 0 or not NUMERIC.fullmatch(second.cells[name])):
                return False
    return any(not NUMERIC.fullmatch(cell) for cell in first.cells[1:] or first.cells) or (
        len(first.cells) > 1 and set(first.cells) <= known
    )
