"""A model in doubles for a floating-point solver, and that solver's rows as exact cuts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import inf
from typing import Literal, NamedTuple

from exactfacet.arithmetic.numbers import Floats, to_float, to_rational
from exactfacet.errors import InputError
from exactfacet.sets.linear import Inequality, exact_values
from exactfacet.sets.pieces import Bound
from exactfacet.sets.polyhedron import Polyhedron, pieces_of

_INFINITY = 10**20
NOTHING_LEFT = "its presolve solves the model, or finds it infeasible or unbounded"


class Column(NamedTuple):
    name: str
    kind: Literal["B", "I", "C"]
    lower: float
    upper: float
    cost: float


class Row(NamedTuple):
    """`lower <= terms . x + constant <= upper`, by column number. A local one has conditions."""

    name: str
    terms: tuple[tuple[int, float], ...]
    lower: float
    upper: float
    constant: float = 0.0
    given: tuple[Row, ...] = ()


class Doubles(NamedTuple):
    columns: list[Column]
    rows: list[Row]
    maximizes: bool
    offset: float = 0.0


class Run(NamedTuple):
    """What a solver found. `remarks` say, for the user, what was done about reductions that lose points."""

    cuts: list[Row]
    presolved: Doubles | None = None
    remarks: tuple[str, ...] = ()


class SolverError(Exception):
    """The message says why a solver gave no cuts."""


def in_doubles(model: Polyhedron, solver: str) -> Doubles:
    """The nearest doubles, without free rows. Raises InputError for a model that the solver cannot cut."""
    if not model.integer_variables:
        raise InputError(f"{solver} has nothing to cut: there is no integer variable", model.name or None)

    def double(value: Bound, missing: float = 0.0) -> float:
        if value is not None and abs(value) >= _INFINITY:
            cause = f"{solver} takes numbers from 1e20 for infinite, and the model has one"
            raise InputError(cause, model.name or None)
        return missing if value is None else to_float(value)

    if len(pieces_of(model)) > 1:
        raise InputError(f"{solver} cuts one model, not a union")
    body = pieces_of(model)[0].constraints
    costs = exact_values(model.objective.coefficients) if model.objective else {}
    columns = []
    for at, name in enumerate(body.columns):
        sides = double(body.lower[at], -inf), double(body.upper[at], inf)
        kind: Literal["B", "I", "C"] = "C" if at not in body.integers else "B" if sides == (0, 1) else "I"
        columns.append(Column(name, kind, *sides, double(costs.get(name))))
    rows = []
    for row in body.rows:
        if row.lower is not None or row.upper is not None:
            terms = tuple((at, double(a)) for at, a in row.coefficients.items())
            rows.append(Row(row.name, terms, double(row.lower, -inf), double(row.upper, inf)))
    if (objective := model.objective) is None:
        return Doubles(columns, rows, False)
    return Doubles(columns, rows, objective.sense == "maximize", double(to_rational(objective.constant)))


def exact_model(doubles: Doubles, floats: Floats) -> Polyhedron:
    from exactfacet.formats.objects.parts import ModelParts

    parts = ModelParts(floats, _INFINITY)
    for column in doubles.columns:
        parts.add_column(
            column.name, column.lower, column.upper, "continuous" if column.kind == "C" else "integer"
        )
    for row in doubles.rows:
        parts.add_row(row.name, row.terms, row.lower, row.upper, to_rational(row.constant, floats))
    parts.set_costs(doubles.maximizes, (column.cost for column in doubles.columns), doubles.offset)
    return parts.polyhedron()


def exact_cuts(rows: Iterable[Row], columns: Sequence[Column], floats: Floats) -> Iterator[Inequality]:
    """A cut for each finite side, each under a name of its own."""

    def sides_of(row: Row) -> Iterator[Inequality]:
        coefficients = {columns[at].name: to_rational(value, floats) for at, value in row.terms}
        sides: tuple[tuple[Literal[">=", "<="], float], ...] = (">=", row.lower), ("<=", row.upper)
        for sense, side in sides:
            if abs(side) < _INFINITY:
                yield Inequality(
                    coefficients, to_rational(side, floats) - to_rational(row.constant, floats), sense
                )

    taken: set[str] = set()
    for row in rows:
        given = [side for condition in row.given for side in sides_of(condition)]
        for cut in sides_of(row):
            yield Inequality(cut.coefficients, cut.rhs, cut.sense, unused_name(row.name, taken), given=given)


def unused_name(name: str, taken: set[str]) -> str:
    """The name, with a number if it is among those taken, which it then joins."""
    label, copies = name, 1
    while label in taken:
        label = f"{name}_{(copies := copies + 1)}"
    taken.add(label)
    return label
