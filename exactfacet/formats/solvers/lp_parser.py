"""The sections of an LP file, read under one grammar of names."""

from __future__ import annotations

import re

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.errors import InputError
from exactfacet.formats.document import Document
from exactfacet.formats.solvers.lp_names import fault_in_name
from exactfacet.formats.solvers.lp_sections import OBJECTIVES, Sections, kind_of
from exactfacet.formats.solvers.lp_syntax import CPLEX, KEYWORD, REFUSED, RELATION, Grammar
from exactfacet.formats.solvers.model import Side, SolverModel, as_bound, read_side, unsupported
from exactfacet.formats.solvers.origins import writer_of
from exactfacet.patterns import lazy_pattern
from exactfacet.sets.pieces import Bound, Row, intersected
from exactfacet.syntax.scanning import MIRRORED, SENSES

_NEXT = lazy_pattern(r"\S")
_LINE_END = lazy_pattern(r"[^\S\n]*+(?:;|\n|\Z)")
_FREE = lazy_pattern(r"\s+free(?!\S)", re.IGNORECASE)
_MORE_THAN_A_TITLE = lazy_pattern(r"[<>=≤≥+]|\S\s*\n\s*\S|(?i:^\s*m(ax|in)\w*\s*:)")
_BY_CBC = lazy_pattern(r"\s*+\\Problem name:")


class Parser:
    """`text` is the document's, cleaned. `places` has each column's first mention, as an offset."""

    def __init__(self, document: Document, text: str, grammar: Grammar, only_rows: bool) -> None:
        self.document = document
        self.text = text
        self.grammar = grammar
        self.only_rows = only_rows
        self.term, self.number, self.name, self.label = map(re.compile, grammar)
        self.model = SolverModel()
        self.places: list[int] = []
        self.declared: set[int] = set()
        self.binaries: set[int] = set()
        self.under_integers: set[int] = set()
        self.has_constant_in_a_row = False
        self.is_by_cbc = bool(_BY_CBC.match(document.text))
        self.at = self.end = 0

    def error(self, cause: str) -> InputError:
        following = _NEXT.search(self.text, self.at, self.end)
        return self.document.error_at(cause, following.start() if following else self.at)

    def expected(self, what: str) -> InputError:
        rest = self.text[self.at : self.end].split(maxsplit=1)
        if not rest:
            ending = "the section" if self.end < len(self.text) else "the file; is it truncated?"
            return self.error(f"expected {what}, found the end of {ending}")
        ahead = self.text[self.at : self.end].lstrip()
        if self.text.startswith("[", self.at) and re.match(r"\[[^\]*^]*+\]", ahead):
            return self.error("a name can hold no space, even in brackets; rename the variable")
        if re.match(r"[+\-\s]*\[|[*^]", ahead):
            return self.error(unsupported("quadratic terms"))
        if re.match(r"S[12](?!\S)", ahead) and self.text.endswith("=", 0, self.at):
            return self.error(unsupported("SOS constraints"))
        if re.match(r"<?->", ahead):
            return self.error(unsupported("indicator constraints"))
        if re.match(r"[+\-\s]+(?:[<>=≤≥]|\Z)", ahead):
            return self.error("expected a number or a variable after the sign")
        return self.error(f"expected {what}, found {rest[0][:40]!r}")

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self.text, self.at, self.end)
        if match:
            self.at = match.end()
        return match

    def more(self) -> bool:
        return _NEXT.search(self.text, self.at, self.end) is not None

    def read(self) -> None:
        sections = Sections(self.document, self.text, self.model.columns)
        headers = sections.keywords
        has_start = headers and kind_of(headers[0]) in (*OBJECTIVES, "rows", "cuts", "lazy")
        self.end = headers[0].start() if has_start else len(self.text)
        if not has_start or _MORE_THAN_A_TITLE.search(self.text, 0, self.end):
            raise self.expected("Minimize, Maximize or Subject To at the start of a line")
        if self.more():
            self.document.note("title", "text before the first section is skipped", self.error("").line)
        previous = ""
        for header, end in sections:
            kind = kind_of(header)
            self.at, self.end = header.start(), end
            if previous == "end":
                raise self.expected("nothing after End")
            if kind == "rows" and previous in ("bounds", "general", "binary"):
                raise self.error("expected the rows before the bounds and the integer variables")
            self.at = header.end()
            try:
                self.section(kind, header[kind])
            except InputError as error:
                raise error if error.source else self.error(error.cause) from None
            previous = kind
        if previous != "end" and not self.only_rows:
            self.document.note("end", "there is no final End; make sure that the file is complete")
        self.finish()

    def section(self, kind: str, keyword: str) -> None:
        if kind in OBJECTIVES:
            self.model.sense = "maximize" if kind == "maximize" else "minimize"
            if self.text[self.at : self.end].lstrip().lower().startswith("multi-objectives"):
                raise self.error("several objectives are not supported")
            self.take(self.label)
            self.model.costs, self.model.constant, _ = self.expression()
            if self.more():
                raise self.expected("'+', '-' or Subject To")
        while self.more():
            if kind in REFUSED:
                raise self.error(unsupported(REFUSED[kind]))
            if kind == "end":
                raise self.expected("nothing after End")
            if kind == "bounds":
                self.bound()
            elif kind in ("general", "binary"):
                self.integer(kind, keyword)
            else:
                self.row(self.model.user_cuts if kind == "cuts" else self.model.rows)

    def expression(self) -> tuple[Sparse, fmpq, bool]:
        """The coefficients, the constant, and whether any variable was named."""
        text, end, numbers, columns = self.text, self.end, self.document.numbers, self.model.columns
        terms: Sparse = {}
        constant, first, minus_one, next_term = ZERO, True, -ONE, self.term.match
        while term := next_term(text, self.at, end):
            signs, number, name = term.groups()
            if not (number or name) or not (signs or first):
                break
            negative = signs.count("-") % 2
            if number:
                value = numbers["-" + number if negative else number]
            else:
                value = minus_one if negative else ONE
            if name is None:
                constant += value
            else:
                index = columns.get(name)
                if index is None:
                    index = self.new_column(name, term.start(3))
                terms[index] = terms[index] + value if index in terms else value
            self.at, first = term.end(), False
        return {index: value for index, value in terms.items() if value}, constant, bool(terms)

    def new_column(self, name: str, at: int) -> int:
        if fault := fault_in_name(name, self.text, at, is_verbatim=self.grammar is not CPLEX):
            raise self.document.error_at(fault[0], at + fault[1])
        self.places.append(at)
        return self.model.columns.setdefault(name, len(self.model.columns))

    def side(self) -> Side:
        match = self.number.match(self.text, self.at, self.end)
        if match is None:
            raise self.expected("a number")
        value = read_side(self.document, "-" + match[2] if match[1].count("-") % 2 else match[2])
        self.at = match.end()
        return value

    def relation(self, what: str = "'<=', '>=' or '='") -> str:
        match = self.take(RELATION)
        if match is None:
            raise self.expected(what)
        # The format has no strict inequalities: `<` is its short spelling of `<=`.
        return SENSES.get(match[1], match[1] + "=")

    def leading_side(self) -> list[tuple[str, Side]]:
        """The `2 <=` of `2 <= x <= 5`, turned round to `>= 2`; nothing if the statement starts otherwise."""
        number = self.number.match(self.text, self.at, self.end)
        if number is None or not RELATION.match(self.text, number.end(), self.end):
            return []
        value = self.side()
        return [(MIRRORED[self.relation()], value)]

    def trailing_side(self, sides: list[tuple[str, Side]], what: str) -> None:
        if sides and not RELATION.match(self.text, self.at, self.end):
            return
        start, sense = self.at, self.relation(what)
        if sides and {sense, sides[0][0]} != {"<=", ">="}:
            self.at = start
            raise self.error("the two relations of a range must both be '<=', or both '>='")
        sides.append((sense, self.side()))

    def row(self, rows: list[Row]) -> None:
        label = self.take(self.label)
        start = self.at
        sides = self.leading_side()
        number = self.number.match(self.text, self.at, self.end) if sides else None
        if number and _LINE_END.match(self.text, number.end(), self.end):
            # `0 >= -1` is a row without variables, and not the start of a range.
            self.at, sides = start, []
            following = (self.text, number.end(), self.end)
            if self.name.match(*following) and not self.label.match(*following):
                cause = "a line of two numbers is a row without variables; a range must not wrap there"
                self.document.note("wrapped", cause)
        terms, constant, has_variable = self.expression()
        self.has_constant_in_a_row |= bool(constant)
        if sides and not has_variable and not RELATION.match(self.text, self.at, self.end):
            raise self.expected("a variable")
        self.trailing_side(sides, "'+', '-', '<=', '>=' or '='")
        # In `x >= 2 y` the y must not be taken for the start of the next row.
        if not self.take(_LINE_END) and not self.label.match(self.text, self.at, self.end):
            raise self.expected("the end of the row after its right side, which is one number")
        lower, upper = (None if side is None else side - constant for side in _bounds(sides))
        default = "" if self.only_rows else f"r{len(rows) + 1}"
        rows.append(Row(label[1] if label else default, terms, lower, upper))

    def variable(self, is_in_a_bound: bool = False) -> int:
        match = self.take(self.name)
        if match is None:
            raise self.expected("a variable")
        name = match[1]
        index = self.model.columns.get(name)
        if index is None:
            if KEYWORD.fullmatch(name) and not is_in_a_bound:
                raise self.document.error_at(f"the keyword {name!r} must start a line", match.start(1))
            self.document.note("unused", f"the variable {name!r} occurs in no row, nor in the objective")
            index = self.new_column(name, match.start(1))
        self.declared.add(index)
        return index

    def bound(self) -> None:
        sides = self.leading_side()
        name = self.name.match(self.text, self.at, self.end)
        ahead = (self.text, name.end() if name else self.at, self.end)
        index = self.variable(bool(sides or RELATION.match(*ahead) or _FREE.match(*ahead)))
        if not sides and self.take(_FREE):
            sides = [(">=", "-inf")]
            # Cbc writes a variable without a lower bound as `x <= 4` and then `x Free`.
            if self.model.upper.get(index) is not None and not self.is_by_cbc:
                cause = "a variable keeps its upper bound after 'free'; CPLEX, HiGHS and GLPK would drop it"
                self.document.note("free", cause)
        elif not sides or not _LINE_END.match(self.text, self.at, self.end):
            self.trailing_side(sides, "'<=', '>=', '=' or 'free'")
        senses = {sense for sense, _ in sides}
        lower, upper = _bounds(sides)
        for bounds, value, other in ((self.model.lower, lower, "<="), (self.model.upper, upper, ">=")):
            if senses != {other}:
                if bounds.get(index, value) != value:
                    self.document.note("again", "a variable's later bound replaces its earlier one")
                bounds[index] = value

    def integer(self, kind: str, keyword: str) -> None:
        index = self.variable()
        self.model.integers.add(index)
        if kind == "binary":
            self.binaries.add(index)
        elif keyword.lower().startswith("int"):
            self.under_integers.add(index)

    def finish(self) -> None:
        lower, upper, note = self.model.lower, self.model.upper, self.document.note
        is_by_or_tools = writer_of(self.document) == "ORTools"
        for name, index in self.model.columns.items():
            low, high = lower.get(index, ZERO), upper.get(index)
            if index in self.binaries:
                if low is None or low < 0 or (high is not None and high > 1):
                    note("binary", f"{name!r} is binary, so its wider bounds shrink to 0 and 1")
                lower[index], upper[index] = intersected(low, high, ZERO, ONE)
            elif index not in lower and high is not None and is_by_or_tools:
                # It writes every finite lower bound, even 0.
                lower[index] = None
                note("lone", f"{name!r} has no lower bound, as OR-Tools means it; other readers would take 0")
            elif index not in lower and high is not None and high < 0:
                note("negative", f"{name!r} keeps the lower bound 0 above its upper bound: the set is empty")
            elif index in self.under_integers and index not in upper and not self.is_by_cbc:
                note("integers", f"{name!r} has no upper bound; under Integers, CPLEX would bound it by 1")


def _bounds(sides: list[tuple[str, Side]]) -> tuple[Bound, Bound]:
    lower = upper = None
    for sense, value in sides:
        if sense != "<=":
            lower = as_bound(value, "-inf")
        if sense != ">=":
            upper = as_bound(value, "+inf")
    return lower, upper
