"""Writing MPS and CPLEX LP, in the part of each that all solvers read alike."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from flint import fmpq, fmpz

from exactfacet.arithmetic.numbers import ZERO
from exactfacet.arithmetic.vectors import Sparse, sparse, transposed
from exactfacet.formats.polytopes.writers import cdd_objective
from exactfacet.formats.solvers.lp_names import fault_in_name, is_function_of_variables
from exactfacet.formats.solvers.lp_syntax import CONSTANT_COMMENT, KEYWORD
from exactfacet.formats.text import warn
from exactfacet.sets.pieces import Bound, Constraints, Row, unused_prefix
from exactfacet.sets.polyhedron import Polyhedron
from exactfacet.sets.refusals import and_more

# Enough for the exact value of any double.
_MOST_DECIMALS = 1100
_LP_WIDTH = 100
_LONGEST_NAME = 255
_SUBSTITUTE_LENGTH = 80
# What CPLEX, Gurobi, HiGHS, SCIP, GLPK and Cbc all take. To some, `e1` is an exponent and `info` infinite.
_LP_NAME = re.compile(r"(?!(?i:e(?:[0-9e]|$)|inf|nan))[A-Za-z_][A-Za-z0-9_!#$%&(),.?@{}~]*")
_LP_WORDS = ("free", "subject", "such", "lazy", "user")
_MPS_WORDS = ("NAME", "OBJSENSE", "RHS", "RANGE", "BOUND", "MARKER", "QSECTION", "QCMATRIX", "CSECTION")
_ROUND_BRACKETS = str.maketrans("[]", "()")

Record = tuple[str, str, str, str]
"""An MPS line: type, name, name, value."""


class _Formatter(dict[str, str]):
    """`text_of(value)` is its exact decimal if it has one, else a fraction."""

    def __call__(self, value: fmpq) -> str:
        fraction = str(value)
        if fraction not in self:
            self[fraction] = _decimal(value) or fraction
        return self[fraction]

    def warn_of_fractions(self) -> None:
        if fraction := next((text for text in self.values() if "/" in text), None):
            warn(f"{fraction[:40]} has no exact decimal and stays a fraction, which only exact solvers read")


def _decimal(value: fmpq) -> str | None:
    if value.q == 1:
        return str(value)
    places = min(value.q.bit_length(), _MOST_DECIMALS)
    digits, rest = divmod(abs(value.p) * fmpz(10) ** places, value.q)
    if rest:
        return None
    text = str(digits).zfill(places + 1)
    return f"{'-' if value < 0 else ''}{text[:-places]}.{text[-places:].rstrip('0')}"


def _usable_names(names: Sequence[str], is_usable: Callable[[str], bool], what: str) -> list[str]:
    """The names, with a substitute for each that the format cannot spell or that repeats."""
    taken, used = set(names), set()
    result, renamed = [], []
    for position, name in enumerate(names, 1):
        new = name
        if name in used or not name.isprintable() or not is_usable(name):
            new = name.translate(_ROUND_BRACKETS)
            if new == name or not new.isprintable() or not is_usable(new):
                new = "_" + re.sub(r"[^A-Za-z0-9_.]", "_", name[:_SUBSTITUTE_LENGTH])
            while new in taken:
                new += f"_{position}"
            taken.add(new)
            renamed.append((name, new))
        used.add(name)
        result.append(new)
    if renamed:
        old, new = renamed[0]
        warn(f"this format cannot hold the {what} name {old!r}, so it is {new}{and_more(len(renamed))}")
    return result


def _with_ranges_split(rows: Sequence[Row], can_write: Callable[[fmpq, fmpq], bool]) -> list[Row]:
    """The rows, with two in place of each whose pair of sides the format cannot hold."""
    result = []
    for row in rows:
        if row.lower is None or row.upper is None or can_write(row.lower, row.upper):
            result.append(row)
        else:
            result.append(replace(row, name=f"{row.name}_ge", upper=None))
            result.append(replace(row, name=f"{row.name}_le", lower=None))
    return result


def _costs(polyhedron: Polyhedron, body: Constraints) -> tuple[bool, Sparse, fmpq]:
    """Whether to maximize, the coefficients and the constant. No objective is written as zero."""
    constant, *costs = cdd_objective(polyhedron, body.columns) or [ZERO]
    maximize = polyhedron.objective is not None and polyhedron.objective.sense == "maximize"
    return maximize, sparse(costs), constant


def mps_lines(polyhedron: Polyhedron, body: Constraints) -> Iterator[str]:
    rows = _with_ranges_split(body.rows, lambda lower, upper: lower <= upper)
    maximize, costs, constant = _costs(polyhedron, body)
    text_of = _Formatter()
    fixed = _needs_fixed_layout(body, rows, [-constant, *costs.values()], text_of)
    if fixed:
        warn("names with spaces need the fixed layout of MPS, which several solvers misread; LP is safer")
    is_usable = _is_fixed_name if fixed else lambda name: _is_fixed_name(name) and " " not in name
    columns = _usable_names(body.columns, is_usable, "variable")
    names = _usable_names([row.name for row in rows], is_usable, "row")
    if word := next((name for name in (*columns, *names) if name.upper() in _MPS_WORDS), None):
        warn(f"HiGHS or CPLEX may take the name {word!r} for a keyword of MPS; LP is safer")
    objective = unused_prefix("obj", tuple(names))
    yield f"NAME          {re.sub(r'[^A-Za-z0-9_-]', '_', polyhedron.name.partition('.')[0]) or 'model'}"
    if maximize:
        yield from ("OBJSENSE", "    MAX")
    named_rows = list(zip(names, rows, strict=True))
    kinds = [(_row_kind(row), name, "", "") for name, row in named_rows]
    yield from _section("ROWS", [("N", objective, "", ""), *kinds])
    matrix = transposed([costs, *(row.coefficients for row in rows)], len(columns))
    yield from _section("COLUMNS", _entries(matrix, columns, [objective, *names], body.integers, text_of))
    sides = [(name, row.lower if row.upper is None else row.upper) for name, row in named_rows]
    sides.append((objective, -constant))
    yield from _section("RHS", [("", "RHS", name, text_of(value)) for name, value in sides if value])
    spans = [(name, _span(row)) for name, row in named_rows]
    if ranges := [("", "RANGE", name, text_of(span)) for name, span in spans if span]:
        yield from _section("RANGES", ranges)
    bounds = [
        (kind, "BOUND", name, "" if value is None else text_of(value))
        for at, name in enumerate(columns)
        for kind, value in _bound_records(body.lower[at], body.upper[at], at in body.integers)
    ]
    if bounds:
        yield from _section("BOUNDS", bounds)
    yield "ENDATA"
    text_of.warn_of_fractions()


def _needs_fixed_layout(body: Constraints, rows: list[Row], costs: list[Bound], text_of: _Formatter) -> bool:
    """Only the fixed layout holds names with spaces, and only if every name and number fits its field."""
    row_names = {row.name for row in rows}
    names = [*body.columns, *row_names]
    if not any(" " in name for name in names) or len(row_names) < len(rows):
        return False
    if not all(len(name) <= 8 and name.isascii() and _is_fixed_name(name) for name in names):
        return False
    # A column called `a R 1` would also read as an entry of the column `a` in the row R.
    if any(word in row_names or word.endswith("obj") for name in body.columns for word in name.split()[1:]):
        return False
    values = {*costs, *body.lower, *body.upper}
    for row in rows:
        values |= {*row.coefficients.values(), row.lower, row.upper, _span(row)}
    return all(len(text_of(value)) <= 12 for value in values if value is not None)


def _is_fixed_name(name: str) -> bool:
    words = name.split()
    is_plain = name.isprintable() and name == name.strip() and "MARKER" not in name.upper().split("'")[1:]
    return (
        is_plain
        and len(name) <= _LONGEST_NAME
        and bool(words)
        and not any(word[0] in '$*"' for word in words)
    )


def _span(row: Row) -> Bound:
    return None if row.lower is None or row.upper is None else row.upper - row.lower


def _row_kind(row: Row) -> str:
    if row.upper is None:
        return "N" if row.lower is None else "G"
    return "E" if row.lower == row.upper else "L"


def _section(keyword: str, records: Iterable[Record]) -> Iterator[str]:
    yield keyword
    for kind, first, second, value in records:
        # The marker's kind belongs in the fifth field.
        last = value.rjust(23) if second == "'MARKER'" else value.rjust(12)
        yield f" {kind:2} {first:8}  {second:8}  {last}".rstrip()


def _entries(
    matrix: list[Sparse], columns: list[str], rows: list[str], integers: frozenset[int], text_of: _Formatter
) -> Iterator[Record]:
    for at, (name, column) in enumerate(zip(columns, matrix, strict=True)):
        if at in integers and at - 1 not in integers:
            yield "", "MARKER", "'MARKER'", "'INTORG'"
        # A column exists only through an entry.
        for row, value in (column or {0: ZERO}).items():
            yield "", name, rows[row], text_of(value)
        if at in integers and at + 1 not in integers:
            yield "", "MARKER", "'MARKER'", "'INTEND'"


def _bound_records(lower: Bound, upper: Bound, integer: bool) -> Iterator[tuple[str, Bound]]:
    """Every bound whose default differs between readers is stated."""
    if lower == upper:
        yield "FR" if lower is None else "FX", lower
        return
    if lower is None:
        yield "MI", None
    elif lower or (upper is not None and upper < 0):
        yield "LO", lower
    if upper is not None or integer:
        yield "PL" if upper is None else "UP", upper


def lp_lines(polyhedron: Polyhedron, body: Constraints) -> Iterator[str]:
    rows = _with_ranges_split(body.rows, lambda lower, upper: lower == upper)
    maximize, costs, constant = _costs(polyhedron, body)
    text_of = _Formatter()
    known = set(body.columns)
    columns = _usable_names(
        body.columns, lambda name: _is_lp_name(name) and not is_function_of_variables(name, known), "variable"
    )
    names = _usable_names([row.name for row in rows], _is_lp_name, "row")

    def term(value: fmpq, name: str) -> str:
        return f"{'-' if value < 0 else '+'} {text_of(abs(value))} {name}".rstrip()

    constant_column = unused_prefix("Constant", tuple(columns))
    if constant:
        yield CONSTANT_COMMENT.format(constant_column)
    yield "Maximize" if maximize else "Minimize"
    # Readers order the variables by first mention, so the objective mentions them all.
    terms = [term(costs.get(at, ZERO), name) for at, name in enumerate(columns)]
    label = unused_prefix("obj", tuple(names))
    yield from _wrapped(f"{label}:", *terms, *([term(constant, constant_column)] if constant else []))
    yield "Subject To"
    for row, label in zip(rows, names, strict=True):
        terms = [term(value, columns[at]) for at, value in row.coefficients.items()]
        if row.upper is None:
            side = f">= {'-1e30' if row.lower is None else text_of(row.lower)}"
        else:
            side = f"{'<=' if row.lower is None else '='} {text_of(row.upper)}"
        *start, last = terms or [term(ZERO, columns[0] if columns else "")]
        yield from _wrapped(f"{label}:", *start, f"{last} {side}")
    yield "Bounds"
    for name, lower, upper in zip(columns, body.lower, body.upper, strict=True):
        if upper is not None:
            yield f" {'-inf' if lower is None else text_of(lower)} <= {name} <= {text_of(upper)}"
        elif lower != 0:
            yield f" {name} free" if lower is None else f" {name} >= {text_of(lower)}"
    if constant:
        yield f" {constant_column} = 1"
    if body.integers:
        yield "Generals"
        yield from (f" {columns[at]}" for at in sorted(body.integers))
    yield "End"
    text_of.warn_of_fractions()


def _is_lp_name(name: str) -> bool:
    if len(name) > _LONGEST_NAME or not _LP_NAME.fullmatch(name):
        return False
    is_reserved = KEYWORD.fullmatch(name) or name.lower() in _LP_WORDS
    return not is_reserved and not fault_in_name(name, "", 0, is_verbatim=False)


def _wrapped(*parts: str) -> Iterator[str]:
    line = ""
    for part in parts:
        if line and len(line) + len(part) >= _LP_WIDTH:
            yield line
            line = "  "
        line += " " + part
    yield line
