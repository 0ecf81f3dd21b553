"""What the MPS and LP formats share: columns with default bounds, and the meaning of huge sides."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Literal, TypeVar

from flint import fmpq

from exactfacet.arithmetic.numbers import ZERO, parse_number
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.errors import InputError
from exactfacet.formats.document import Document
from exactfacet.formats.solvers.origins import escape_of, unescaped, writer_of
from exactfacet.sets.linear import Objective
from exactfacet.sets.pieces import Bound, Constraints, Row
from exactfacet.sets.polyhedron import Polyhedron, named, polyhedron_of

Value = TypeVar("Value")
Side = fmpq | Literal["+inf", "-inf"]

SOLVER_INFINITY = fmpq(10**20)
_INFINITY = fmpq(10**30)


class FileColumns(tuple[str, ...]):
    """A set's columns, where its file has other ones. A solver that reads the file reports on those."""

    written: dict[str, str | None]
    """The file's columns in order, each with its name in the set; None for one that the writer added."""


@dataclass
class SolverModel:
    """A model while it is read. `lower` and `upper` hold only the bounds that the file states."""

    columns: dict[str, int] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    user_cuts: list[Row] = field(default_factory=list)
    lower: dict[int, Bound] = field(default_factory=dict)
    upper: dict[int, Bound] = field(default_factory=dict)
    integers: set[int] = field(default_factory=set)
    sense: Literal["maximize", "minimize"] = "minimize"
    costs: Sparse | None = None
    constant: fmpq = ZERO
    written: dict[str, str] = field(default_factory=dict)
    """Once columns are renamed or removed: the file's columns, each with its name here."""

    def unescape_names(self, document: Document) -> None:
        if escape := escape_of(document):
            self.written = {name: unescaped(name, escape) for name in self.columns}
            self.columns = {}
            for index, name in enumerate(self.written.values()):
                if self.columns.setdefault(name, index) != index:
                    raise document.error(f"two variables are called {name!r} once Xpress's escapes are read")
            for rows in (self.rows, self.user_cuts):
                rows[:] = [replace(row, name=unescaped(row.name, escape)) for row in rows]

    def remove_columns(self, gone: Collection[int]) -> None:
        """Take out continuous columns, with their coefficients."""
        if not gone:
            return
        self.written = self.written or {name: name for name in self.columns}
        kept = {name: index for name, index in self.columns.items() if index not in gone}
        places = {index: at for at, index in enumerate(kept.values())}

        def moved(entries: dict[int, Value]) -> dict[int, Value]:
            return {places[index]: value for index, value in entries.items() if index in places}

        self.columns = {name: at for at, name in enumerate(kept)}
        self.lower, self.upper = moved(self.lower), moved(self.upper)
        self.costs = self.costs and moved(self.costs)
        self.integers = {places[index] for index in self.integers}
        for rows in (self.rows, self.user_cuts):
            rows[:] = [Row(row.name, moved(row.coefficients), row.lower, row.upper) for row in rows]

    def constraints(self) -> Constraints:
        names = tuple(self.columns)
        if self.written:
            names = FileColumns(names)
            names.written = {old: new if new in self.columns else None for old, new in self.written.items()}
        lower = tuple(self.lower.get(index, ZERO) for index in range(len(names)))
        upper = tuple(self.upper.get(index) for index in range(len(names)))
        return Constraints(names, tuple(self.rows), lower, upper, frozenset(self.integers))

    def polyhedron(self, document: Document) -> Polyhedron:
        if self.user_cuts:
            # Were they rows of the set, every one of them would be valid by definition.
            document.note("cuts", "user cuts are no part of the set; read the file as cuts to certify them")
        if writer_of(document) == "ORTools" and (number := next(filter(_is_long, document.numbers), None)):
            document.note("digits", f"OR-Tools writes only six digits, so {number} may be rounded")
        body = self.constraints()
        if self.costs is None:
            return polyhedron_of(body)
        return polyhedron_of(body, Objective(self.sense, named(body.columns, self.costs), self.constant))


def _is_long(number: str) -> bool:
    """Whether it is a decimal with six significant digits, which is all that OR-Tools writes."""
    return "." in number and bool(re.match("[-+]?0*[1-9][0-9]{5}", number.replace(".", "")))


def read_side(document: Document, text: str) -> Side:
    """A bound or a right side. A number with an exponent is infinite from 1e30 on, and so is `10E20`."""
    if text[-1] > "9" and text.lstrip("+-−").lower() in ("inf", "infinity", "∞"):
        return "-inf" if text[0] in "-−" else "+inf"
    value = document.numbers[text]
    if abs(value) < SOLVER_INFINITY:
        return value
    is_by_pyomo = text.lstrip("+-").upper() == "10E20"
    if is_by_pyomo and "Pyomo" not in document.text[:200]:
        document.note("pyomo", f"{text} is read as infinite, as Pyomo means it")
    has_exponent = "/" not in text and any(char in text for char in "eEdD")
    is_huge = has_exponent and abs(parse_number(text)) >= _INFINITY
    # The infinity of Xpress and CPLEX is 1e+20, and they write it as that number.
    if is_by_pyomo or is_huge or writer_of(document) in ("Xpress", "CPLEX"):
        return "-inf" if value < 0 else "+inf"
    document.note("huge", f"the side {text[:40]} is taken as finite, though most solvers take it as infinite")
    return value


def as_bound(side: Side, absent: Literal["+inf", "-inf"]) -> Bound:
    """The side as a lower bound if `absent` is -inf, else as an upper bound."""
    if not isinstance(side, str):
        return side
    if side != absent:
        raise InputError(f"expected a finite value or {absent}, found a value that means {side}")
    return None


def unsupported(what: str) -> str:
    return f"{what} are not supported: the set must have linear rows and continuous or integer variables"
