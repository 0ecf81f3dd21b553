"""The solution files of HiGHS, SCIP, Cbc, GLPK, CPLEX and Xpress. Gurobi's and MIPLIB's are plain tables."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Sequence

from flint import fmpq

from exactfacet.errors import InputError
from exactfacet.formats.detection import extension_of
from exactfacet.formats.document import Document, Lines
from exactfacet.formats.solvers.origins import escape_of, unescaped

Entry = tuple[int, str, fmpq]
"""A line, a variable and its value."""

_SCIP_HEADING = re.compile(r"(?:solution\s+status|objective\s+value)\s*:|=obj=", re.IGNORECASE)
_SCIP_COST = re.compile(r"\(obj:[^()]*\)$", re.IGNORECASE)
_HIGHS_COUNT = re.compile(r"#\s*Columns\s+(-?)(\S+)(?:\s+sparse)?", re.IGNORECASE)
_CBC_HEADING = re.compile(r"[a-z][a-z ()-]* - objective value\s+\S+$", re.IGNORECASE)
_GLPK_RAW = re.compile(r"s (?:bas|ipt|mip) [0-9]+ [0-9]+ ", re.IGNORECASE)
_GLPK_MARKS = ("*", "B", "NL", "NU", "NF", "NS")
_SLX = re.compile(
    r"(?:\s*+\*.*+)*+\s*+NAME(?!\S).*+(?:\s*+\*.*+)*+\s++(?:[CSDR]\s++\S++[^\S\n]++\S|ENDATA)", re.I
)
_MIP_START = re.compile(r'^\s*#\s*MIP start|\b(?:MIPStartEffortLevel=|writeLevel="[24]")', re.IGNORECASE)


def is_mip_start(document: Document) -> bool:
    """Whether the file is one that leaves continuous variables out, whatever their values."""
    first_solution = document.text[:2000].partition("<variables")[0]
    return extension_of(document.source) == "mst" or bool(_MIP_START.search(first_solution))


def solution_entries(
    document: Document, known: Collection[str], orders: Sequence[Sequence[str]]
) -> Iterable[Entry] | None:
    """The values in a solver's solution file; None if the document is no such file.

    A file without names takes the first of `orders`, the lists of the model's columns, that has its length.
    """
    lines = [(number, line.strip()) for number, line in document.lines()]
    start = [" ".join(line.lower().split()) for _, line in lines[:3]]
    if start[0].startswith(("<?xml", "<cplexsolution")):
        return _cplex(document)
    if "number of columns and rows" in start[0]:
        raise document.error(
            "this style of solution is not supported; use HiGHS's default style", lines[0][0]
        )
    if start[0].startswith("c problem:") or _GLPK_RAW.match(start[0]):
        return _glpk_raw(document, lines, orders)
    if start[0].startswith("problem:") and start[1:] and start[1].startswith("rows:"):
        return _glpk_report(document, lines)
    if _SLX.match(document.text):
        return _xpress(document, lines)
    for at, line in enumerate(start):
        if _CBC_HEADING.match(line):
            return _cbc(document, _from_heading(document, lines, at))
    if "model status" in start or "# primal solution values" in start:
        return _highs(document, lines)
    if "columns" in start and any(line.startswith("index status") for line in start):
        return _highs_table(document, lines[start.index("columns") + 1 :], known)
    if any(_SCIP_HEADING.match(line) or _SCIP_COST.search(line) for line in start):
        return _scip(document, lines)
    return None


def _no_solution(document: Document, line: int) -> InputError:
    return document.error("the solver found no solution, so the file holds no point", line)


def _from_heading(document: Document, lines: Lines, at: int) -> Lines:
    for number, _ in lines[:at]:
        document.note("title", "text before the solution is skipped", number)
    return lines[at:]


def _pair(document: Document, number: int, text: str) -> Entry:
    words = text.rsplit(maxsplit=1)
    if len(words) != 2:
        raise document.error("expected a variable and its value", number)
    return number, words[0], document.value(words[1], number)


def _scip(document: Document, lines: Lines) -> Iterator[Entry]:
    start = next((at for at, (_, line) in enumerate(lines[:3]) if _SCIP_HEADING.match(line)), 0)
    body = [
        (number, line)
        for number, line in _from_heading(document, lines, start)
        if not _SCIP_HEADING.match(line)
    ]
    has_objective = any(line.lower().startswith(("objective", "=obj=")) for _, line in lines)
    if (not body and not has_objective) or any(line.lower().startswith("no solution") for _, line in body):
        raise _no_solution(document, lines[-1][0])
    for number, line in body:
        if not line.startswith("# "):
            yield _pair(document, number, _SCIP_COST.sub("", line))


def _highs(document: Document, lines: Lines) -> Iterator[Entry]:
    for at, (number, line) in enumerate(lines):
        if line.lower().startswith(("# dual", "# basis")):
            break
        if heading := _HIGHS_COUNT.fullmatch(line):
            count = document.count(heading[2], "the count of columns", number)
            body = lines[at + 1 : at + 1 + count]
            if len(body) < count:
                raise document.truncated(f"{count:,} columns")
            # A negative count announces the sparse style, which adds each column's index.
            return (
                _pair(document, n, text.rsplit(maxsplit=1)[0] if heading[1] else text) for n, text in body
            )
    raise _no_solution(document, lines[0][0])


def _highs_table(document: Document, lines: Lines, known: Collection[str]) -> Iterator[Entry]:
    document.note("rounded", "this style of HiGHS rounds to six digits; its default style keeps more")
    for number, line in lines[1:]:
        words = line.split()
        if line.lower() == "rows":
            return
        # The status is blank after a MIP, so the fields are counted from the lower bound on.
        fields = words[2:] if words[1:] and words[1].isalpha() and words[1] != "inf" else words[1:]
        name = next((" ".join(fields[at:]) for at in (3, 4, 5) if " ".join(fields[at:]) in known), words[-1])
        if len(fields) < 4:
            raise document.error("expected a column's bounds, value and name", number)
        yield number, name, document.value(fields[2], number)
    raise document.truncated("Rows")


def _cbc(document: Document, lines: Lines) -> list[Entry]:
    if re.search("infeasible|unbounded", lines[0][1], re.IGNORECASE):
        raise _no_solution(document, lines[0][0])
    entries: list[Entry] = []
    previous = -1
    for number, line in lines[1:]:
        # Two stars mark a value outside its bounds. The last field is the reduced cost.
        words = line.removeprefix("**").split()
        if len(words) < 4:
            raise document.error("expected an index, a variable, its value and its reduced cost", number)
        index = document.count(words[0], "an index", number)
        if index <= previous:
            # With `printingOptions all` the rows come first, and the count starts again at the columns.
            entries.clear()
        entries.append((number, " ".join(words[1:-2]), document.value(words[-2], number)))
        previous = index
    return entries


def _glpk_report(document: Document, lines: Lines) -> Iterator[Entry]:
    """What `glpsol --output` prints."""
    heading = {line.partition(":")[0].lower(): (number, line) for number, line in reversed(lines[:8])}
    start = next(
        (at for at, (_, line) in enumerate(lines) if re.match(r"No\.\s+Column name", line, re.I)), None
    )
    if start is None or "columns" not in heading or "status" not in heading:
        raise document.truncated("Column name")
    if re.search("INFEASIBLE|UNDEFINED|EMPTY", heading["status"][1].upper()):
        raise _no_solution(document, heading["status"][0])
    document.note("rounded", "this report rounds to six digits; `glpsol --write` keeps more")
    number, line = heading["columns"]
    count = document.count([*line.partition(":")[2].split(), ""][0], "the count of columns", number)
    body = iter(lines[start + 2 :])
    for column in range(1, count + 1):
        number, line = next(body, (0, ""))
        words = line.split()
        if len(words) == 2:
            # A long name has its line to itself.
            words += next(body, (0, ""))[1].split()
        fields = [word for word in words[2:4] if word.upper() not in _GLPK_MARKS]
        if not fields:
            raise document.truncated(f"{count:,} columns")
        if words[0] != str(column):
            raise document.error(f"expected column {column}, with its name and activity", number)
        yield number, words[1], document.value(fields[0], number)
    if next(body, None) is None:
        raise document.truncated("End of output")


def _glpk_raw(document: Document, lines: Lines, orders: Sequence[Sequence[str]]) -> Iterator[Entry]:
    """What `glpsol --write` saves: `s KIND ROWS COLUMNS STATUS ...`, and a line `j` for each column."""
    records = [(number, line.lower().split()) for number, line in lines]
    number, words = next(((n, words) for n, words in records if words[0] == "s"), (0, []))
    if len(words) < 6 or records[-1][1][0] != "e":
        raise document.truncated("e o f")
    if words[4] not in ("o", "f"):
        raise _no_solution(document, number)
    values = [record for record in records if record[1][0] == "j"]
    columns = next((order for order in orders if len(order) == len(values)), orders[0])
    if len(values) != len(columns):
        raise document.error(
            f"the solution has {len(values):,} columns, but the set {len(columns):,}", number
        )
    document.note("order", "this solution has no names, so its columns are taken in the set's order")
    # A basic solution has the column's status before its value. All but a MIP's have a dual value after it.
    place = 3 if words[1] == "bas" else 2
    last = place if words[1] == "mip" else place + 1
    for column, (name, (number, fields)) in enumerate(zip(columns, values, strict=True), 1):
        if not place <= len(fields) - 1 <= last or fields[1] != str(column):
            raise document.error(f"expected column {column} and its value", number)
        yield number, name, document.value(fields[place], number)


def _xpress(document: Document, lines: Lines) -> Iterator[Entry]:
    """An `.slx` file. `C` gives a column's value, and `S`, `D` and `R` slacks, duals and reduced costs."""
    escape = escape_of(document)
    _, *body = [(number, line) for number, line in lines if line[0] != "*"]
    if body[-1][1].upper() != "ENDATA":
        raise document.truncated("ENDATA")
    if len(body) == 1:
        raise _no_solution(document, body[0][0])
    for number, line in body[:-1]:
        kind = line.split()[0].upper()
        if kind == "C":
            _, name, value = _pair(document, number, line[1:].lstrip())
            yield number, unescaped(name, escape) if escape else name, value
        elif kind not in ("S", "D", "R"):
            raise document.error("expected C, S, D or R with a name and a value, in one solution", number)


def _cplex(document: Document) -> list[Entry]:
    from xml.parsers import expat

    parser = expat.ParserCreate("UTF-8")
    start = document.text.index("<")
    blank_lines = document.line_of(start) - 1
    solutions: list[list[Entry]] = []

    def read_element(tag: str, attributes: dict[str, str]) -> None:
        line = blank_lines + parser.CurrentLineNumber
        if tag == "CPLEXSolution":
            solutions.append([])
        elif len(solutions) == 1 and tag == "header":
            if "infeasible" in attributes.get("solutionStatusString", ""):
                raise _no_solution(document, line)
        elif len(solutions) == 1 and tag == "variable":
            if not {"name", "value"} <= attributes.keys():
                raise document.error("expected a variable with 'name' and 'value'", line)
            solutions[0].append((line, attributes["name"], document.value(attributes["value"], line)))

    if "<!DOCTYPE" in document.text:
        raise document.error("expected a solution of CPLEX, which has no DOCTYPE")
    parser.StartElementHandler = read_element
    try:
        parser.Parse(document.text[start:].encode(errors="replace"), True)
    except expat.ExpatError as error:
        line = blank_lines + error.lineno
        raise document.error(f"not valid XML: {expat.ErrorString(error.code)}", line) from None
    if not solutions or not solutions[0]:
        raise document.error("expected a solution of CPLEX, with its variables")
    if len(solutions) > 1:
        document.note("pool", f"the file holds {len(solutions):,} solutions, of which the first is read")
    return solutions[0]
