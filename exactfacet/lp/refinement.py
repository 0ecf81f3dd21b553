"""Iterative refinement: a better guess from a basis that is optimal only within HiGHS's tolerances.

The LP is shifted so that the basis's exact solution is the origin and its exact reduced costs are the
objective. Both are then magnified until the errors are of size 1, where floats can correct them. One such
round replaces many exact pivots on long numbers.
"""

from __future__ import annotations

from itertools import count

from flint import fmpq
from highspy import HighsBasis, HighsBasisStatus

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.vectors import power_of_two_below
from exactfacet.lp.highs import FloatModel, Status
from exactfacet.lp.simplex import Residuals
from exactfacet.lp.system import Bound, System

_FAR = fmpq(2**22)


class Refiner:
    def __init__(self, system: System) -> None:
        self._system, matrix = system, system.matrix
        # HiGHS has no costs on rows, so every variable becomes a column.
        rows = [row | {k: -ONE} for k, row in enumerate(matrix.rows, matrix.width)]
        self._model = FloatModel(matrix.size, rows)
        self._primal_scale = self._dual_scale = ONE

    def next_basis(self, basic: set[int], residuals: Residuals) -> tuple[set[int], set[int]] | None:
        """As `FloatModel.basis`, or None if floats see no optimum."""
        system, model, size = self._system, self._model, self._system.matrix.size
        self._primal_scale = _magnified(self._primal_scale, residuals.primal_error)
        self._dual_scale = _magnified(self._dual_scale, residuals.dual_error)
        lower, upper = (
            [self._shifted(bound, residuals.values.get(k, ZERO)) for k, bound in enumerate(bounds)]
            for bounds in (system.lower, system.upper)
        )
        zeros = [ZERO] * len(system.matrix.rows)
        model.set_bounds(zip(count(), lower + zeros, upper + zeros))
        model.set_objective({k: _clipped(cost * self._dual_scale) for k, cost in residuals.costs.items()})
        start = HighsBasis()
        start.col_status = [_status(k in basic, lower[k], upper[k]) for k in range(size)]
        start.row_status = [HighsBasisStatus.kLower] * len(zeros)
        model.highs.setBasis(start)
        if model.run() != Status.kOptimal or (found := model.basis()) is None:
            return None
        return {k if k < size else k - len(zeros) for k in found[0]}, found[1]

    def _shifted(self, bound: Bound, value: fmpq) -> Bound:
        return None if bound is None else _clipped((bound - value) * self._primal_scale)


def _magnified(scale: fmpq, error: fmpq) -> fmpq:
    return power_of_two_below(ONE / error) if error else scale


def _clipped(value: fmpq) -> fmpq:
    return max(-_FAR, min(_FAR, value))


def _status(is_basic: bool, low: Bound, high: Bound) -> HighsBasisStatus:
    if is_basic:
        return HighsBasisStatus.kBasic
    if low is None and high is None:
        return HighsBasisStatus.kZero
    return HighsBasisStatus.kLower if low is not None and not low else HighsBasisStatus.kUpper
