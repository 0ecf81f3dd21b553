"""Reading cuts from a table: a column for each variable, or one column of relations."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from itertools import pairwise

from exactfacet.formats.document import Document
from exactfacet.formats.remarks import REMARKS_HEADING, holds_remarks, note_remarks
from exactfacet.formats.tables import NUMERIC, Record, Table, is_data, of_width
from exactfacet.sets.parsing import as_relations
from exactfacet.syntax.expressions import Relation
from exactfacet.syntax.lines import ANY_RELATION, is_comment
from exactfacet.syntax.names import check_names, unknown_variable
from exactfacet.syntax.scanning import SENSES

_SENSE_WORDS = {
    **SENSES,
    **dict.fromkeys(("\\le", "\\leq", "l", "le"), "<="),
    **dict.fromkeys(("\\ge", "\\geq", "g", "ge"), ">="),
    **dict.fromkeys(("e", "eq"), "="),
}
_LIKE_A_SENSE = re.compile(
    r"'?[<>=≤≥≦≧⩽⩾]+|\\?(?:[lg](?:e|eq|t|te)?|eq?)|(?:less|greater|more|equal|at[ _](?:least|most))[a-z_ ]*"
    r"|(?:lower|upper)(?:[ _]bound)?|[lu]b|min|max",
    re.IGNORECASE,
)
_RHS_HEADINGS = ("rhs", "right side", "right-hand side", "right hand side")
_KEY_HEADINGS = (*_RHS_HEADINGS, "cut")
_AUDIT_HEADINGS = {"name", "cut", "verdict", "best_rhs"}
_MOST_ROWS_TO_HEADINGS = 5
_OPERATORS = "+-−<>=≤≥:"


def has_headings(document: Document, known: Collection[str]) -> bool:
    """Whether the text starts as a table of cuts does."""
    start = [line for _, line in document.lines() if not is_comment(line, known)][:_MOST_ROWS_TO_HEADINGS]
    heading = re.compile(rf'(?:^|[,;\t|]) *"?(?:{"|".join(_KEY_HEADINGS)})"?\s*(?:[,;\t|]|$)', re.IGNORECASE)
    return any(heading.search(line) and not ANY_RELATION.search(line) for line in start)


def table_rows(document: Document, known: Collection[str]) -> Iterator[list[Relation]]:
    """What each row says: one relation, or the two of a range."""
    table = Table(document, known)
    heading, records = _headed_rows(table, known)
    if _AUDIT_HEADINGS.issubset(heading.cells):
        # `certify --csv` puts an apostrophe before a cell that a spreadsheet would change.
        records = [Record(line, [cell.removeprefix("'") for cell in cells]) for line, cells in records]
        roles, columns = {role: heading.cells.index(role) for role in ("name", "cut")}, dict[str, int]()
    else:
        roles, columns = _column_roles(document, heading, records, known)
    for line, cells in records:
        name = cells[roles["name"]] if "name" in roles else None
        if "cut" in roles:
            text = _in_one_line(document, cells[roles["cut"]], line)
            with document.locating_errors(line):
                statement = as_relations(text, known, document.floats, may_be_local=True)
            yield [relation._replace(name=name or relation.name) for relation in statement]
            continue
        sense = cells[roles["sense"]] if "sense" in roles else "<="
        if sense.lower() not in _SENSE_WORDS:
            strict = "a strict inequality describes no closed set: " if sense in ("<", ">") else ""
            raise document.error(f"{strict}expected '<=', '>=' or '=', found {sense!r}", line, sense)
        terms = {variable: table.number(cells[at], line) for variable, at in columns.items() if cells[at]}
        yield [Relation(terms, _SENSE_WORDS[sense.lower()], table.number(cells[roles["rhs"]], line), name)]


def _headed_rows(table: Table, known: Collection[str]) -> tuple[Record, list[Record]]:
    """The row of headings and the rows below it, which are all as wide."""
    document, top = table.document, table.records[:_MOST_ROWS_TO_HEADINGS]
    start = next((at for at, row in enumerate(top) if {*map(str.lower, row.cells)} & {*_KEY_HEADINGS}), None)
    if start is None:
        line = top[0].line if top else None
        raise document.error("expected a heading row with variables and 'rhs', or with 'cut'", line)
    (heading_line, headings), *records = table.records[start:]
    for title in top[:start]:
        if _may_be_a_cut(title.cells, headings, known):
            raise document.error("expected the heading row before any cut", title.line)
        document.note("title", "text before the heading row is skipped", title.line)
    records = list(of_width(document, records, len(headings), "cell"))
    if table.has_index(start):
        # An index names the cuts, unless another column does.
        others = {heading.lower() for heading in headings[1:] if heading not in known}
        if "name" in others or ("cut" in others and not others.isdisjoint(_RHS_HEADINGS)):
            headings, records = headings[1:], [row._replace(cells=row.cells[1:]) for row in records]
        else:
            headings = ["", *headings[1:]]
    return Record(heading_line, headings), records


def _may_be_a_cut(cells: list[str], headings: list[str], known: Collection[str]) -> bool:
    """A title may have a comma and a year, but a row with numbers in their columns is a cut."""
    if sum(bool(NUMERIC.fullmatch(cell)) for cell in cells) > 1 or ANY_RELATION.search("".join(cells)):
        return True
    under = dict(zip(headings, cells, strict=False))
    values = [cell for key, cell in under.items() if cell and (key in known or key.lower() in _RHS_HEADINGS)]
    return len(cells) == len(headings) and len(values) == 1 and bool(NUMERIC.fullmatch(values[0]))


def _column_roles(
    document: Document, heading_row: Record, records: list[Record], known: Collection[str]
) -> tuple[dict[str, int], dict[str, int]]:
    """The places of `name`, `sense`, `rhs` and `cut`, and those of the variables."""
    line, headings = heading_row
    roles: dict[str, int] = {}
    columns: dict[str, int] = {}
    others: dict[int, str] = {}
    for at, heading in enumerate(headings):
        role = "rhs" if heading.lower() in _RHS_HEADINGS else heading.lower() or ("name" if at == 0 else "")
        if heading in known and heading not in columns:
            with document.locating_errors(line):
                check_names([heading], known)
            columns[heading] = at
        elif role in ("name", "sense", "rhs", "cut") and role not in roles:
            roles[role] = at
        elif heading in columns or role in roles:
            raise document.error(f"two columns have the heading {heading!r}", line, heading)
        else:
            others[at] = heading
    if "cut" in roles and "rhs" in roles and "name" not in roles:
        roles["name"] = roles.pop("cut")
    absent = [name.casefold() for name in known if name not in columns] if others else []
    for at, heading in others.items():
        cells = [record.cells[at] for record in records]
        if "rhs" in roles and "sense" not in roles and any(map(_LIKE_A_SENSE.fullmatch, cells)):
            cause = f"column {at + 1} seems to hold senses; head it 'sense', or add a column 'sense'"
            raise document.error(cause, line, heading)
        # A relation is complete in its cell, so even numbers beside it are remarks.
        if _is_mistyped(heading, absent) or not ("cut" in roles or holds_remarks(heading, cells)):
            cause = unknown_variable(heading, known) if heading else f"column {at + 1} has no heading"
            raise document.error(cause, line, heading)
        note_remarks(document, at, heading, line)
    if ("cut" in roles) == ("rhs" in roles) or ("cut" in roles and (columns or "sense" in roles)):
        raise document.error("expected either a column 'cut', or variables and a column 'rhs'", line)
    return roles, columns


def _is_mistyped(heading: str, variables: list[str]) -> bool:
    """Whether a heading is nearly one of the variables, or is data and no heading at all."""
    from difflib import get_close_matches

    if REMARKS_HEADING.fullmatch(heading):
        return False
    return is_data(heading) or bool(get_close_matches(heading.casefold()[:200], variables, n=1, cutoff=0.75))


def _in_one_line(document: Document, cell: str, line: int) -> str:
    """A relation may be wrapped at an operator. Two of them, once joined, would read as a chain."""
    parts = [part.strip() for part in cell.split("\n") if part.strip()]
    is_wrapped = all(above[-1] in _OPERATORS or below[0] in _OPERATORS for above, below in pairwise(parts))
    if not is_wrapped or sum(bool(ANY_RELATION.search(part)) for part in parts) > 1:
        raise document.error("expected one cut in a cell, with line breaks only beside its operators", line)
    return " ".join(parts)
