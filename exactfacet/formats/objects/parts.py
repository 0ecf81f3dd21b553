"""The columns, rows and objective of a library's model, gathered one by one."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping
from typing import Any

from flint import fmpq

from exactfacet.arithmetic.numbers import ZERO, Floats, to_rational
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.errors import InputError
from exactfacet.formats.solvers.model import SolverModel, unsupported
from exactfacet.sets.linear import Objective
from exactfacet.sets.modelling import LIBRARY_SENSES
from exactfacet.sets.pieces import Bound, Row
from exactfacet.sets.polyhedron import Polyhedron, polyhedron_of
from exactfacet.sets.refusals import blaming
from exactfacet.syntax.expressions import Linear

# Gurobi's letters for the kinds of variable, which python-mip shares.
KINDS_BY_LETTER = {
    "C": "continuous",
    "I": "integer",
    "B": "binary",
    "S": "semi-continuous",
    "N": "semi-integer",
}


class ModelParts:
    """A model while it is read. A side is absent if it is None, or a double of size `infinity` or more."""

    def __init__(self, floats: Floats, infinity: float = 1e30) -> None:
        self.floats = floats
        self.infinity = infinity
        self._model = SolverModel()
        self._objective: Objective | None = None

    def add_column(self, name: str, lower: Any, upper: Any, kind: str) -> None:
        model = self._model
        if kind not in ("continuous", "integer", "binary"):
            raise InputError(unsupported(f"{kind} variables ({name})"))
        if name in model.columns:
            raise InputError(f"two variables have the name {name!r}")
        if kind == "binary":
            lower, upper = max(lower, 0), min(upper, 1)
        index = model.columns[name] = len(model.columns)
        if kind != "continuous":
            model.integers.add(index)
        with blaming(f"the variable {name!r}"):
            model.lower[index], model.upper[index] = self._exact_sides(lower, upper)

    def add_row(
        self,
        name: str | None,
        terms: Iterable[tuple[int, Any]],
        lower: Any,
        upper: Any,
        constant: fmpq = ZERO,
    ) -> None:
        """`lower <= terms + constant <= upper`. A term is a column's position and a coefficient."""
        name = name or f"r{len(self._model.rows) + 1}"
        entries: Sparse = {}
        with blaming(f"the constraint {name!r}"):
            for column, value in terms:
                entries[column] = entries.get(column, ZERO) + to_rational(value, self.floats)
            lower, upper = (
                None if side is None else side - constant for side in self._exact_sides(lower, upper)
            )
        coefficients = {column: entries[column] for column in sorted(entries) if entries[column]}
        self._model.rows.append(Row(name, coefficients, lower, upper))

    def add_relation(self, name: str | None, terms: Iterable[tuple[int, Any]], sense: Any, rhs: Any) -> None:
        """A row from its library's sign for the sense."""
        if sense not in LIBRARY_SENSES:
            raise InputError(unsupported(f"constraints with the sense {sense!r} ({name})"))
        lower, upper = (None if LIBRARY_SENSES[sense] == other else rhs for other in ("<=", ">="))
        self.add_row(name, terms, lower, upper)

    def set_objective(self, maximize: bool, objective: Linear) -> None:
        self.by_position(objective[0])
        self._objective = Objective("maximize" if maximize else "minimize", *objective)

    def set_costs(self, maximize: bool, costs: Iterable[Any], constant: Any) -> None:
        """The objective from one cost for each column."""
        values = (to_rational(cost, self.floats) for cost in costs)
        coefficients = dict(zip(self._model.columns, values, strict=True))
        self.set_objective(maximize, (coefficients, to_rational(constant, self.floats)))

    def polyhedron(self) -> Polyhedron:
        return polyhedron_of(self._model.constraints(), self._objective)

    def by_position(self, coefficients: Mapping[str, fmpq]) -> list[tuple[int, fmpq]]:
        for name in coefficients:
            if name not in self._model.columns:
                raise InputError(f"the variable {name!r} is used, but belongs to another model")
        return [(self._model.columns[name], value) for name, value in coefficients.items()]

    def _exact_sides(self, lower: Any, upper: Any) -> tuple[Bound, Bound]:
        def exact(side: Any, direction: int) -> Bound:
            if side is None:
                return None
            is_double = not isinstance(side, numbers.Rational | fmpq)
            # Half of an equation would be another set, however large its side.
            if is_double and direction * side >= self.infinity and lower != upper:
                return None
            return to_rational(side, self.floats)

        return exact(lower, -1), exact(upper, 1)
