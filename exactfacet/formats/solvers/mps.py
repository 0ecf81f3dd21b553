"""Reading MPS, free and fixed.

The file is first read as words between spaces. Only if that fails is it read by the fixed columns, in which
a name may hold spaces.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.errors import InputError
from exactfacet.formats.document import Document
from exactfacet.formats.solvers.added_columns import announce_slacks
from exactfacet.formats.solvers.model import Side, SolverModel, as_bound, read_side, unsupported
from exactfacet.formats.solvers.mps_syntax import (
    BARE_BOUNDS,
    CUT_SECTIONS,
    HEADER,
    REFUSED,
    ROW_SECTIONS,
    VALUED_BOUNDS,
    fixed_fields,
    is_comment,
    row_sides,
)
from exactfacet.formats.solvers.origins import writer_of
from exactfacet.options import option
from exactfacet.sets.pieces import Bound, Row
from exactfacet.sets.polyhedron import Polyhedron
from exactfacet.syntax.names import unknown_variable

Lines = Iterator[tuple[int, str]]

_BY_GLPK = re.compile(r"\s*+\* Problem:.*+\s++\* Class:")
_CONTINUOUS_COUNT = re.compile(r"^\*\s++Continuous\s++:\s++([0-9]{1,9})", re.MULTILINE)


def read(document: Document) -> Polyhedron:
    return read_model(document).polyhedron(document)


def read_model(document: Document) -> SolverModel:
    try:
        return _Reader(document, str.split).read()
    except InputError as free_error:
        document.notes.clear()
        try:
            return _Reader(document, fixed_fields).read()
        except InputError as fixed_error:
            further = (fixed_error.line or 0) > (free_error.line or 0)
            raise (fixed_error if further else free_error) from None


class _Reader:
    def __init__(self, document: Document, split: Callable[[str], list[str]]) -> None:
        self.document = document
        self.split = split
        self.model = SolverModel()
        self.entries: dict[str, Sparse] = {}
        self.kinds: dict[str, str] = {}
        self.user_cuts: set[str] = set()
        self.objective: str | None = None
        self.sides: dict[str, dict[str, Side]] = {"RHS": {}, "RANGES": {}}
        self.side_lines: dict[str, int] = {}
        self.set_names: dict[str, str] = {}
        self.line = 1
        self.commented_sense: int | None = None
        self.has_sense = False
        self.writer = writer_of(document)
        # The column of the previous bound, if that was `LI 0`.
        self.after_li_zero: int | None = None

    def read(self) -> SolverModel:
        text = f"\n{self.document.text}\n"
        headers = list(HEADER.finditer(text))
        keywords = [(header[1] or header[2] or header[4]).upper() for header in headers]
        if "ROWS" not in keywords:
            raise self.document.error_at("expected an MPS file, found no ROWS section", 0)
        if "ENDATA" not in keywords:
            raise self.document.truncated("ENDATA")
        self.preamble(enumerate(text[: headers[0].start()].split("\n")))
        number = text.count("\n", 0, headers[0].end())
        ends = [header.start() for header in headers[1:]] + [len(text)]
        try:
            for header, keyword, end in zip(headers, keywords, ends, strict=True):
                self.line = number
                lines = ((header[3] or "") + text[header.end() : end]).split("\n")
                if keyword == "ENDATA" and header is not headers[-1]:
                    raise InputError("another section follows ENDATA; a file holds one linear model")
                self.section(keyword, enumerate(lines, number))
                number += len(lines)
            self.finish()
        except InputError as error:
            raise error if error.source else self.document.error(error.cause, self.line) from None
        return self.model

    def preamble(self, lines: Lines) -> None:
        for number, line in lines:
            if re.match(r"\s*\*\s*SENSE\s*:\s*Max", line, re.IGNORECASE):
                self.commented_sense = number
            elif line.strip() and line.lstrip()[0] != "*" and line.split()[0].upper() != "NAME":
                if line.split()[0].upper().startswith("OBJSEN"):
                    raise self.document.error("expected OBJSENSE at the start of its line", number)
                self.document.note("title", "text before the first section is skipped", number)

    def records(self, lines: Lines) -> Iterator[list[str]]:
        for self.line, line in lines:
            if line[:1] != "*" and (fields := self.split(line)):
                yield fields

    def error(self, cause: str, word: str | None = None) -> InputError:
        return self.document.error(cause, self.line, word)

    def section(self, keyword: str, lines: Lines) -> None:
        if keyword == "COLUMNS":
            self.columns(lines)
            return
        for fields in self.records(lines):
            if keyword in ROW_SECTIONS:
                self.row(keyword, fields)
            elif keyword in self.sides:
                self.side(keyword, fields)
            elif keyword == "BOUNDS":
                self.bound(fields)
            elif keyword in REFUSED:
                raise self.error(unsupported(f"{REFUSED[keyword]} ({keyword})"))
            elif fields[0].upper() == "NAME" and not self.kinds:
                continue
            elif keyword == "OBJNAME":
                self.objective = " ".join(fields)
            elif keyword.startswith("OBJSENS"):
                word = " ".join(fields)
                if not re.fullmatch(r"(MAX|MIN)(IMI[ZS]E)?", word.upper()):
                    raise self.error(f"expected MAX or MIN, found {word!r}", word)
                self.has_sense = True
                self.model.sense = "maximize" if word.upper().startswith("MAX") else "minimize"
            else:
                self.document.note("stray", f"text after {keyword} is skipped", self.line)

    def row(self, section: str, fields: list[str]) -> None:
        kind = fields[0].upper()
        if kind == "N" and len(fields) == 6 and not is_comment(fields[2:]):
            # Gurobi gives each of them a priority, a weight and two tolerances.
            raise self.error("several objectives are not supported")
        if kind not in ("N", "L", "G", "E") or len(fields) < 2 or not is_comment(fields[2:]):
            raise self.error("expected a row's type (N, L, G or E) and its name")
        name = fields[1]
        if name in self.kinds:
            raise self.error(f"two rows have the name {name!r}", name)
        self.kinds[name] = kind
        self.entries[name] = {}
        if section in CUT_SECTIONS:
            self.user_cuts.add(name)

    def columns(self, lines: Lines) -> None:
        # This loop is most of the reading time, hence the local names and the two pairs written out.
        entries, numbers, split = self.entries, self.document.numbers, self.split
        columns, integers = self.model.columns, self.model.integers
        current, index, integer, number = None, 0, False, self.line
        fields: list[str] = []
        try:
            for number, line in lines:
                fields = split(line)
                count = len(fields)
                if not count or line[0] == "*":
                    continue
                if (count != 3 and count != 5) or fields[1] not in entries or fields[-2] not in entries:
                    self.line = number
                    if count > 2 and fields[-2].upper() in ("'MARKER'", '"MARKER"'):
                        integer = self.marker(fields[-1])
                        continue
                    fields = self.entry_fields(fields)
                    count = len(fields)
                if fields[0] != current:
                    current = fields[0]
                    index = columns.setdefault(current, len(columns))
                    if integer:
                        integers.add(index)
                row = entries[fields[1]]
                if index in row:
                    raise self.repeated(number, current, fields[1])
                row[index] = numbers[fields[2]]
                if count == 5:
                    row = entries[fields[3]]
                    if index in row:
                        raise self.repeated(number, current, fields[3])
                    row[index] = numbers[fields[4]]
        except InputError as error:
            if error.source is None:
                self.line = number
                self.document.values(fields[2::2], number)
            raise

    def repeated(self, number: int, column: str, row: str) -> InputError:
        return self.document.error(
            f"the column {column!r} has a second entry in the row {row!r}", number, row
        )

    def marker(self, word: str) -> bool:
        kind = word.strip("'\"").upper()
        if kind.startswith("SOS"):
            raise self.error(unsupported("SOS constraints"), word)
        if kind not in ("INTORG", "INTEND"):
            raise self.error(f"expected 'INTORG' or 'INTEND', found {word}", word)
        return kind == "INTORG"

    def entry_fields(self, fields: list[str]) -> list[str]:
        fields = self.without_comment(fields, (3, 5))
        if len(fields) not in (3, 5):
            raise self.error(
                "expected a column's name, without spaces, and one or two pairs of a row and a value"
            )
        self.check_rows(fields[1::2])
        return fields

    def without_comment(self, fields: list[str], places: tuple[int, ...]) -> list[str]:
        for place in places:
            if place < len(fields) and is_comment(fields[place:]) and fields[place] not in self.kinds:
                return fields[:place]
        return fields

    def check_rows(self, names: list[str]) -> None:
        for name in names:
            if name not in self.kinds:
                raise self.error(unknown_variable(name, list(self.kinds)).replace("variable", "row", 1), name)

    def check_set(self, section: str, name: str) -> None:
        first = self.set_names.setdefault(section, name)
        if name != first:
            cause = (
                f"{section} holds a second set, {name!r}, after {first!r}; readers disagree on which counts"
            )
            raise self.error(cause, name)

    def side(self, section: str, fields: list[str]) -> None:
        fields = self.without_comment(fields, (2, 3, 4, 5))
        if len(fields) not in (2, 3, 4, 5):
            raise self.error(f"expected one or two pairs of a row and a value in {section}")
        if len(fields) % 2:
            self.check_set(section, fields.pop(0))
        self.check_rows(fields[::2])
        for name, word in zip(fields[::2], fields[1::2], strict=True):
            if name in self.sides[section]:
                raise self.error(f"the row {name!r} has a second entry in {section}", name)
            self.sides[section][name] = self.value(word, self.kinds[name] == "N")
            self.side_lines[name] = self.line

    def value(self, word: str, constant: bool = False) -> Side:
        try:
            return self.document.numbers[word] if constant else read_side(self.document, word)
        except InputError as error:
            raise self.error(error.cause, word) from None

    def bound(self, fields: list[str]) -> None:
        model, kind = self.model, fields[0].upper()
        if kind in ("SC", "SI"):
            raise self.error(unsupported(f"semi-continuous variables ({kind})"))
        if kind == "PI":
            raise self.error(unsupported("partially integer variables (PI)"))
        if kind not in VALUED_BOUNDS + BARE_BOUNDS:
            raise self.error(f"expected a bound's type or a section, found {fields[0]!r}")
        for place in range(2, len(fields)):
            if fields[place][0] in "$*" and fields[place] not in model.columns:
                del fields[place:]
                break
        if not (3 if kind in VALUED_BOUNDS else 2) <= len(fields) <= 4:
            raise self.error("expected a bound's type, a set's name, a column and a value")
        # The set's name is optional, and some writers give a value to a type that needs none.
        bare_with_set = len(fields) == 3 and (fields[2] in model.columns or fields[1] not in model.columns)
        has_set = len(fields) == 4 or (kind in BARE_BOUNDS and bare_with_set)
        if fields[1 + has_set] not in model.columns:
            self.add_unused_column(fields, has_set)
        if has_set:
            self.check_set("BOUNDS", fields.pop(1))
        index = model.columns[fields[1]]
        if kind in ("MI", "FR") and index == self.after_li_zero:
            # MOSEK writes `LI 0` only to say that a free column is integer.
            del model.lower[index]
            if self.writer != "MOSEK":
                self.document.note("lifted", f"{kind} replaces the bound 0 of LI, as for MOSEK", self.line)
        is_first = index not in model.lower
        if kind in VALUED_BOUNDS:
            low = high = self.value(fields[2])
        else:
            low, high = (ZERO, ONE) if kind == "BV" else ("-inf", "+inf")
        if kind not in ("UP", "UI", "PL"):
            self.set_bound(model.lower, index, as_bound(low, "-inf"), fields[1])
        if kind not in ("LO", "LI", "MI"):
            self.set_bound(model.upper, index, as_bound(high, "+inf"), fields[1])
        if kind in ("BV", "LI", "UI"):
            model.integers.add(index)
        self.after_li_zero = index if kind == "LI" and low == 0 and is_first else None

    def add_unused_column(self, fields: list[str], has_set: bool) -> None:
        """Add a column that stands only in BOUNDS, unless the record seems to have the wrong fields."""
        columns, name = self.model.columns, fields[1 + has_set]
        if self.writer != "ORTools":
            lacks_set = not has_set and "BOUNDS" in self.set_names
            if lacks_set or name[0] in "+-.0123456789" or any(field in columns for field in fields[1:]):
                raise self.error(unknown_variable(name, list(columns)), name)
            cause = f"{name!r} is not in COLUMNS, so it is a new variable that occurs in no row"
            self.document.note("unused", cause, self.line)
        columns[name] = len(columns)

    def set_bound(self, bounds: dict[int, Bound], index: int, value: Bound, name: str) -> None:
        if bounds.setdefault(index, value) != value:
            side = "lower" if bounds is self.model.lower else "upper"
            raise self.error(f"{name!r} has a second {side} bound; readers disagree on which counts", name)

    def apply_comments(self) -> None:
        """PuLP, GLPK and OR-Tools say in comments what the records leave out."""
        model, note = self.model, self.document.note
        if self.commented_sense and not self.has_sense:
            model.sense = "maximize"
            cause = "the objective is maximized, as PuLP's comment says; solvers ignore it and minimize"
            note("sense", cause, self.commented_sense)
        elif self.commented_sense and model.sense != "maximize":
            note("sense", "a comment says to maximize, but OBJSENSE counts", self.commented_sense)
        if model.constant and _BY_GLPK.match(self.document.text):
            model.constant = -model.constant
            cause = "GLPK wrote this file, so the objective's right side is its constant, and not minus that"
            note("constant", cause, self.side_lines[self.objective or ""])
        count = _CONTINUOUS_COUNT.search(self.document.text, 0, 2000) if self.writer == "ORTools" else None
        if count and int(count[1]) < len(model.columns) - len(model.integers):
            cause = "OR-Tools counts more integer variables than it marks; those that occur in no row"
            note("unmarked", f"{cause} may be read as continuous, so name them with {option('integer')}")

    def finish(self) -> None:
        model, note = self.model, self.document.note
        if self.objective is None:
            self.objective = next((name for name, kind in self.kinds.items() if kind == "N"), None)
        elif self.kinds.get(self.objective) != "N":
            raise self.document.error(f"OBJNAME gives {self.objective!r}, which is no row of type N")
        has_zero = self.document.numbers.has_zero
        for name, kind in self.kinds.items():
            entries = self.entries[name]
            if has_zero:
                entries = {index: value for index, value in entries.items() if value}
            self.line = self.side_lines.get(name, self.line)
            rhs, span = self.sides["RHS"].get(name, ZERO), self.sides["RANGES"].get(name)
            if kind == "N" and span is not None:
                note("range", f"the range of {name!r} has no effect on a row of type N", self.line)
            if name == self.objective:
                model.costs, model.constant = entries, -(as_bound(rhs, "+inf") or ZERO)
                continue
            if kind == "N":
                note("free", f"the N row {name!r} bounds nothing; the objective is {self.objective!r}")
            rows = model.user_cuts if name in self.user_cuts else model.rows
            rows.append(Row(name, entries, *row_sides(kind, rhs, span)))
        self.apply_comments()
        for name, index in model.columns.items():
            if index in model.lower:
                continue
            if index in model.upper:
                if (model.upper[index] or ZERO) < 0:
                    model.lower[index] = None
                    note("negative", f"{name!r} has a negative upper bound alone, so its lower bound is -inf")
            elif index in model.integers:
                model.upper[index] = ONE
                note("binary", f"the integer variable {name!r} has no bound in the file, so it is 0 or 1")
        model.unescape_names(self.document)
        announce_slacks(self.document, model)
