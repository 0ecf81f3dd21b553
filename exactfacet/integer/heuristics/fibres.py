"""Fibres: the polyhedra in the continuous columns that remain once the integer columns are fixed.

They differ in their row bounds alone, so one warm LP serves them all.
"""

from __future__ import annotations

from flint import fmpq

from exactfacet.arithmetic.vectors import Sparse
from exactfacet.geometry.interior import inner_point
from exactfacet.integer.model.rows import Integers, Model, Point, level_of, shifted
from exactfacet.lp.solver import Solver
from exactfacet.lp.system import Matrix, Optimal, System


class Fibres:
    """A fibre is named by any vector that has its integer columns."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._columns = [j for j in range(model.width) if j not in model.integers]
        self._places = {j: place for place, j in enumerate(self._columns)}
        self._rows = sorted({k for j in self._columns for k, _ in model.columns[j][1:]})
        matrix = Matrix([self._restricted(model.forms[k]) for k in self._rows], len(self._columns))
        self._solver = Solver(matrix, model.use_floats)

    def _restricted(self, form: Integers) -> Sparse:
        return {self._places[j]: fmpq(a) for j, a in form.items() if j in self._places}

    def _base(self, point: Point) -> Point:
        return self._model.point({j: value for j, value in point.items() if j in self._model.integers})

    def _system(self, base: Point) -> System:
        variables = self._columns + self._rows
        lower, upper = (
            [None if (side := sides[k]) is None else fmpq(side - base[k]) for k in variables]
            for sides in (self._model.lower, self._model.upper)
        )
        return System(self._solver.matrix, lower, upper)

    def _point(self, base: Point, values: Sparse) -> Point | None:
        model = self._model
        continuous = {self._columns[place]: a for place, a in values.items() if place < len(self._columns)}
        point = shifted(base, model.effect({j: level_of(value) for j, value in continuous.items()}))
        return point if model.contains(point) else None

    def best(self, point: Point, goal: Integers) -> Point | None:
        """A point of the fibre that maximizes the goal, if there is one."""
        base = self._base(point)
        outcome = self._solver.maximize(self._system(base), self._restricted(goal))
        return self._point(base, outcome.values) if isinstance(outcome, Optimal) else None

    def centre(self, point: Point, goal: Integers) -> Point | None:
        """A point of the fibre that maximizes the goal, with as few tight rows as can be found."""
        base = self._base(point)
        system = self._system(base)
        if objective := self._restricted(goal):
            # The duals give the optimal face in the model's own rows, however noisy the goal is.
            outcome = self._solver.maximize(system, objective)
            if not isinstance(outcome, Optimal):
                return None
            system = system.tightened(outcome.multipliers)
        values = inner_point(system, self._model.use_floats)
        return None if values is None else self._point(base, values)
