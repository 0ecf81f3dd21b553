"""Reading a file of cuts: text lines, JSON, CSV, or the rows of a model format."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from exactfacet.arithmetic.numbers import ONE, Floats, floats_from
from exactfacet.errors import InputError
from exactfacet.formats.cut_tables import has_headings, table_rows
from exactfacet.formats.detection import MODEL_FORMATS, checked_format, extension_of, formats_of_content
from exactfacet.formats.document import Document
from exactfacet.formats.reading import read_as
from exactfacet.formats.text import Source, load_json
from exactfacet.sets.linear import Inequality
from exactfacet.sets.parsing import as_relations, inequality_of, listed_conditions
from exactfacet.sets.pieces import Constraints, Row
from exactfacet.sets.polyhedron import Polyhedron, checked_set, pieces_of
from exactfacet.sets.refusals import blaming
from exactfacet.syntax.expressions import Relation
from exactfacet.syntax.lines import ANY_RELATION, relation_lines
from exactfacet.syntax.names import Scope, unknown_variable

CUT_FORMATS = ("text", "json", "csv", "lp", "mps", "ine", "ieq")

_EXTENSIONS = {"jsonl": "json", "ndjson": "json", "tsv": "csv", "tex": "text"}

Statement = list[Relation]
"""What one line or row says: one relation, or the two of a range."""


def read_cuts(
    source: Source,
    polyhedron: Polyhedron,
    *,
    format: str | None = None,
    floats: Floats = "decimal",
    nearest_fraction: int | None = None,
) -> list[Inequality]:
    """The cuts of a file.

    Args:
        source: A path, `-` for standard input, or an open stream.
        polyhedron: The set whose variables the cuts use.
        format: `text` (plain or LaTeX), `json`, `csv`, `lp`, `mps`, `ine` or `ieq`; by default detected.
        floats: "binary" reads each decimal as its nearest double.
        nearest_fraction: Reads each decimal as the nearest fraction with at most this denominator.

    Returns:
        The cuts, each with a name of its own and in the scale and sense of the file. An equation or a range
        `c` becomes the two cuts `c_ge` and `c_le`. A local cut has its conditions in `given`.

    Raises:
        InputError: The file holds no cut, or one that is not linear, has two readings or has an unknown name.

    >>> import io
    >>> read_cuts(io.StringIO("cover: x + y <= 1"), Polyhedron.from_inequalities(["x + y <= 2"]))
    [<Inequality x + y <= 1>]
    """
    checked_set(polyhedron)
    chosen = None if format is None else checked_format(_EXTENSIONS.get(format, format), CUT_FORMATS)
    document = Document.open(source, floats_from(floats, nearest_fraction))
    known = Scope(polyhedron.variables)
    chosen = chosen or _detected(document, known)
    if chosen in ("lp", "mps"):
        statements = _named_rows(document, chosen, polyhedron.variables)
    elif chosen in ("ine", "ieq"):
        statements = _positional_rows(document, chosen, polyhedron.variables)
    else:
        statements = {"text": _text_lines, "json": _json_objects, "csv": table_rows}[chosen](document, known)
    cuts = _named_cuts(document, statements)
    if not cuts:
        raise document.error("the file holds no cut")
    document.report()
    return cuts


def _detected(document: Document, known: Collection[str]) -> str:
    if re.match(r'\s*(?:\[\s*)?\{|\s*\[\s*["\]\[]', document.text):
        return "json"
    extension = extension_of(document.source)
    extension = _EXTENSIONS.get(extension, extension)
    is_table = has_headings(document, known)
    # A line of a quoted remark may start as a model does.
    if not (is_table and extension == "csv") and (models := formats_of_content(document.text, MODEL_FORMATS)):
        return models[0]
    if extension in ("csv", "json", "ine", "ieq", "mps"):
        return extension
    return "csv" if is_table else "text"


def _named_cuts(document: Document, statements: Iterator[Statement]) -> list[Inequality]:
    relations: list[Relation] = []
    for position, statement in enumerate(statements, 1):
        name = statement[0].name or f"cut{position}"
        if len(statement) == 1 and statement[0].sense != "=":
            relations.append(statement[0]._replace(name=name))
            continue
        document.note("halves", f"{name!r} has two sides, which become the cuts {name}_ge and {name}_le")
        for relation in statement:
            for sense, suffix in ((">=", "ge"), ("<=", "le")):
                if relation.sense in (sense, "="):
                    relations.append(relation._replace(sense=sense, name=f"{name}_{suffix}"))
    taken = {relation.name for relation in relations}
    copies: Counter[str | None] = Counter()
    for at, relation in enumerate(relations):
        copies[relation.name] += 1
        if copies[relation.name] > 1:
            while (name := f"{relation.name}_{copies[relation.name]}") in taken:
                copies[relation.name] += 1
            taken.add(name)
            document.note("names", f"the name {relation.name!r} repeats, so a later cut is called {name!r}")
            relations[at] = relation._replace(name=name)
    return [inequality_of(relation) for relation in relations]


def _text_lines(document: Document, known: Collection[str]) -> Iterator[Statement]:
    with document.locating_errors():
        lines = list(relation_lines(document.lines(), known, document.note))
    if len(lines) > 1 and _is_title(lines[0][1], known):
        document.note("title", "the first line is skipped as a title", lines.pop(0)[0])
    for number, line in lines:
        try:
            yield as_relations(line, known, document.floats, may_be_local=True)
        except InputError as error:
            # A row of LaTeX may be part of a line, or run over several.
            raise InputError(error.cause, document.source, number, error.column or 1, line) from None


def _is_title(line: str, known: Collection[str]) -> bool:
    """A line with a relation or a term in it is a faulty cut, not a title."""
    words = re.findall(r"[^\s+\-*/:]+", line)
    has_term = any(word in known or word.lstrip("0123456789.") in known for word in words)
    return not has_term and not ANY_RELATION.search(line) and not re.search(r" \+ |_\{", line)


def _json_objects(document: Document, known: Collection[str]) -> Iterator[Statement]:
    lines = document.lines()
    if re.fullmatch(r"\{.*\}", lines[0][1].strip()):
        for number, line in lines:
            value = load_json(line, document.source, number, document.floats)
            with document.locating_errors(number):
                yield _json_statement(value, known, document.floats)
        return
    whole = load_json(document.text, document.source, floats=document.floats)
    for position, value in enumerate(whole if isinstance(whole, list) else [whole], 1):
        with document.locating_errors(), blaming(f"cut {position}"):
            yield _json_statement(value, known, document.floats)


def _json_statement(value: Any, known: Collection[str], floats: Floats) -> Statement:
    """A cut, or an answer of `certify --json` or `separate --json` that holds one."""
    if not isinstance(value, dict) or "cut" not in value:
        return as_relations(value, known, floats, may_be_local=True)
    if value["cut"] is None:
        raise InputError("expected a cut, found null")
    name = None if value.get("name") is None else str(value["name"])
    given = listed_conditions(value.get("given"), known, floats)
    cuts = as_relations(value["cut"], known, floats, may_be_local=True)
    return [cut._replace(name=name or cut.name, given=cut.given + given) for cut in cuts]


def _named_rows(document: Document, format: str, variables: Sequence[str]) -> Iterator[Statement]:
    from exactfacet.formats.solvers import lp, mps

    model = lp.read_model(document, only_rows=True) if format == "lp" else mps.read_model(document)
    rows, names = model.user_cuts or model.rows, tuple(model.columns)
    if model.lower or model.upper or model.integers or (model.user_cuts and model.rows):
        document.note("rest", f"only the {'user cuts' if model.user_cuts else 'rows'} are read as cuts")
    if unknown := {names[index] for row in rows for index in row.coefficients}.difference(variables):
        name = min(unknown)
        found = re.search(rf"(?<![^\s0-9+-]){re.escape(name)}(?![^\s<>=+-])", document.text)
        raise document.error_at(unknown_variable(name, variables), found.start() if found else 0)
    return _statements(document, rows, names)


def _positional_rows(document: Document, format: str, variables: Sequence[str]) -> Iterator[Statement]:
    cuts = read_as(document, format)
    body = pieces_of(cuts)[0].body
    if not isinstance(body, Constraints):
        raise document.error("expected inequalities, found points and rays")
    if cuts.variables != body.columns:
        raise document.error("the rows of a projection are no cuts; remove 'project' or 'eliminate'")
    if len(body.columns) != len(variables):
        raise document.error(
            f"its rows have {len(body.columns):,} variables, but the set has {len(variables):,}"
        )
    if set(variables) == set(body.columns) and tuple(variables) != body.columns:
        raise document.error("the set has x1, x2, ... in another order, so places and names would disagree")
    # The only bounds in these formats are those of `nonnegative`.
    signs = [Row("", {index: ONE}, low, None) for index, low in enumerate(body.lower) if low is not None]
    rows = [Row("", row.coefficients, row.lower, row.upper) for row in body.rows]
    return _statements(document, rows + signs, variables)


def _statements(document: Document, rows: list[Row], names: Sequence[str]) -> Iterator[Statement]:
    for row in rows:
        terms = {names[index]: value for index, value in row.coefficients.items()}
        sides = ((">=", row.lower), ("<=", row.upper))
        if statement := [Relation(terms, sense, rhs, row.name) for sense, rhs in sides if rhs is not None]:
            yield statement
        else:
            document.note("free", f"the row {row.name!r} has no finite side, so it is no cut")
