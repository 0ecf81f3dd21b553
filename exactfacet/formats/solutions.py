"""The solution files of HiGHS and SCIP. Gurobi's, and MIPLIB's after its first line, are plain tables."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from flint import fmpq

from exactfacet.formats.document import Document

Entry = tuple[int, str, fmpq]
"""A line, a variable and its value."""
Lines = list[tuple[int, str]]

_SCIP_HEADING = re.compile(r"(?:solution\s+status|objective\s+value)\s*:|=obj=", re.IGNORECASE)
_SCIP_COST = re.compile(r"\(obj:[^()]*\)$", re.IGNORECASE)
_HIGHS_COUNT = re.compile(r"#\s*Columns\s+(-?)(\S+)(?:\s+sparse)?", re.IGNORECASE)


def solution_entries(document: Document, known: Collection[str]) -> Iterator[Entry] | None:
    """The values in a solver's solution file; None if the document is no such file."""
    lines = [(number, line.strip()) for number, line in document.lines()]
    start = [" ".join(line.lower().split()) for _, line in lines[:3]]
    if start[0].startswith(("<?xml", "<cplexsolution")):
        raise document.error("XML solutions are not supported; write one name and value a line", lines[0][0])
    if "number of columns and rows" in start[0] or re.match(r"(?:c )?problem: ", start[0]):
        raise document.error(
            "this style of solution is not supported; use HiGHS's default style", lines[0][0]
        )
    if "model status" in start or "# primal solution values" in start:
        return _highs(document, lines)
    if "columns" in start and any(line.startswith("index status") for line in start):
        return _highs_table(document, lines[start.index("columns") + 1 :], known)
    if any(_SCIP_HEADING.match(line) or _SCIP_COST.search(line) for line in start):
        return _scip(document, lines)
    return None


def _pair(document: Document, number: int, text: str) -> Entry:
    words = text.rsplit(maxsplit=1)
    if len(words) != 2:
        raise document.error("expected a variable and its value", number)
    return number, words[0], document.values(words[1:], number)[0]


def _scip(document: Document, lines: Lines) -> Iterator[Entry]:
    start = next((at for at, (_, line) in enumerate(lines[:3]) if _SCIP_HEADING.match(line)), 0)
    for number, _ in lines[:start]:
        document.note("title", "text before the solution is skipped", number)
    body = [(number, line) for number, line in lines[start:] if not _SCIP_HEADING.match(line)]
    has_objective = any(line.lower().startswith(("objective", "=obj=")) for _, line in lines)
    if (not body and not has_objective) or any(line.lower().startswith("no solution") for _, line in body):
        raise document.error("the solver found no solution, so the file holds no point", lines[-1][0])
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
    raise document.error("the solver found no solution, so the file holds no point", lines[0][0])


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
        yield number, name, document.values([fields[2]], number)[0]
    raise document.truncated("Rows")
