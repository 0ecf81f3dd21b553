"""The LP at a node of branch and bound, with its rows scaled to integers.

A floating-point solve gives duals, which are rounded to integers over a power of two. Any multipliers at all
give a true bound, so rounding costs strength and never soundness. The exact solver is the last resort.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import inf, lcm
from typing import TYPE_CHECKING, NamedTuple

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.vectors import Sparse, binary_exponent, scaled
from exactfacet.lp.solver import Solver, wants_floats
from exactfacet.lp.system import Matrix, Outcome, System

if TYPE_CHECKING:
    from exactfacet.lp.highs import FloatModel

Level = int | fmpq
"""Whole numbers are kept as `int`, which is several times quicker."""
Integers = dict[int, int]

_DUAL_BITS = 40


class Duals(NamedTuple):
    """Multipliers on the integer rows, over `denominator`."""

    numerators: Integers
    denominator: int


class Guess(NamedTuple):
    """What floats say of a node. With no `values` it seems infeasible, and the duals are a Farkas vector."""

    values: list[float] | None
    objective: float


def level_of(value: fmpq) -> Level:
    return int(value.p) if value.q == 1 else value


class Relaxation:
    def __init__(self, matrix: Matrix, use_floats: bool) -> None:
        self.width = width = matrix.width
        self.factors = [1] * width + [lcm(*(int(a.q) for a in row.values())) for row in matrix.rows]
        rows = [
            scaled(row, fmpq(factor)) for row, factor in zip(matrix.rows, self.factors[width:], strict=True)
        ]
        self.matrix = Matrix(rows, width)
        self.rows = {k: {j: int(a.p) for j, a in row.items()} for k, row in enumerate(rows, width)}
        self._solver = Solver(self.matrix, use_floats=False)
        self.model: FloatModel | None = None
        if wants_floats(matrix, use_floats):
            from exactfacet.lp.highs import FloatModel

            self.model = FloatModel(self.matrix)
            self.model.options(presolve="off")
            self._shifts = {k: binary_exponent(scale) for k, scale in self.model.row_scales.items()}
            self._least_shift = min([0, *self._shifts.values()])

    def scale_sides(self, sides: Sequence[fmpq | None]) -> list[Level | None]:
        return [
            None if side is None else level_of(side * f) for side, f in zip(sides, self.factors, strict=True)
        ]

    def system(self, lower: Sequence[Level | None], upper: Sequence[Level | None]) -> System:
        low, high = ([None if side is None else fmpq(side) for side in sides] for sides in (lower, upper))
        return System(self.matrix, low, high)

    def load(self, system: System, goal: Sparse) -> None:
        if self.model is not None:
            self.model.set_bounds(system)
            self.model.set_objective(goal)

    def set_bounds(
        self, variables: list[int], lower: Sequence[Level | None], upper: Sequence[Level | None]
    ) -> None:
        if self.model is not None:
            self.model.change_bounds(variables, [lower[k] for k in variables], [upper[k] for k in variables])

    def guess(self) -> Guess | None:
        """None where floats are off, or gave no answer."""
        if self.model is None:
            return None
        from exactfacet.lp.highs import Status

        status = self.model.run()
        if status == Status.kInfeasible:
            return Guess(None, -inf)
        if status != Status.kOptimal:
            return None
        self._solution = self.model.highs.getSolution()
        return Guess(self._solution.col_value, self.model.highs.getObjectiveValue())

    def goal_level(self, value: Level) -> float:
        """A value of the goal on the scale of `Guess.objective`."""
        from exactfacet.lp.highs import nearest_float

        return nearest_float(value * (self.model.objective_scale if self.model else ONE))

    def rounded_duals(self, guess: Guess) -> Duals | None:
        assert self.model is not None
        if guess.values is None:
            _, exists, ray = self.model.highs.getDualRay()
            largest = abs(ray).max() if exists else 0
            if not 0 < largest < inf:
                return None
            duals, goal_shift = (ray / -largest).tolist(), 0
        else:
            duals, goal_shift = self._solution.row_dual, binary_exponent(self.model.objective_scale)
        extra = max(0, goal_shift - self._least_shift)
        numerators = {
            k: whole << (extra + self._shifts.get(k, 0) - goal_shift)
            for k, dual in enumerate(duals, self.width)
            if dual and abs(dual) < 1e200 and (whole := round(dual * 2**_DUAL_BITS))
        }
        return Duals(numerators, 1 << (_DUAL_BITS + extra))

    def residual(
        self,
        form: Integers,
        multipliers: Integers,
        lower: Sequence[Level | None],
        upper: Sequence[Level | None],
    ) -> tuple[Integers, Integers]:
        """The multipliers whose bounds exist, and with them the form's weight on every variable."""
        used = {k: y for k, y in multipliers.items() if (upper[k] if y > 0 else lower[k]) is not None}
        weights = form | used
        for k, y in used.items():
            for j, a in self.rows[k].items():
                weights[j] = weights.get(j, 0) - y * a
        return used, weights

    def solve(self, system: System, goal: Sparse) -> Outcome:
        """Exactly, from the basis of the last guess if there is one."""
        return self._solver.maximize(system, goal, self.model.basis() if self.model else None)

    def exact_duals(self, multipliers: Sparse) -> Duals:
        rows = {k: y for k, y in multipliers.items() if k >= self.width}
        denominator = lcm(*(int(y.q) for y in rows.values()))
        return Duals({k: int((y * denominator).p) for k, y in rows.items()}, denominator)
