"""The LP relaxation of a node in HiGHS, with what branch and bound reads off its solutions.

All of it is a guess. `rounded_duals` turns the duals into integers, from which `Subproblem.bound_on` works
out a bound that is exact however wrong they are.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from math import inf
from typing import Any

import numpy as np
from highspy import HighsStatus

from exactfacet.integer import parameters
from exactfacet.integer.model.rows import Integers, Level, Model, floor_of
from exactfacet.lp.highs import FloatModel, Floats, Status, nearest_float


def _bits(form: Mapping[int, Any]) -> int:
    return int(max(map(abs, form.values()), default=0)).bit_length()


class Guess:
    """What floats say of a node. Unless it `is_feasible`, the duals are a Farkas vector."""

    def __init__(self, highs: Any, width: int, is_feasible: bool) -> None:
        self._highs, self._width, self.is_feasible = highs, width, is_feasible
        self.objective: float = highs.getObjectiveValue() if is_feasible else -inf

    @cached_property
    def _solution(self) -> Any:
        """Read on first use, which must come before the next solve."""
        return self._highs.getSolution()

    @cached_property
    def values(self) -> Floats:
        return np.array(self._solution.col_value)

    @cached_property
    def reduced_costs(self) -> Floats:
        return np.array(self._solution.col_dual)

    @cached_property
    def activities(self) -> Floats:
        return np.array(self._solution.row_value)

    @cached_property
    def duals(self) -> dict[int, float]:
        if self.is_feasible:
            duals = self._solution.row_dual
        else:
            _, exists, ray = self._highs.getDualRay()
            largest = abs(ray).max(initial=0) if exists else 0
            duals = (ray / -largest).tolist() if 0 < largest < inf else []
        return {
            k: y
            for k, y in enumerate(duals, self._width)
            if y and parameters.NEGLIGIBLE_DUAL < abs(y) < 1e200
        }


class FloatRelaxation(FloatModel):
    def __init__(self, model: Model) -> None:
        super().__init__(model.width)
        self.options(presolve="off", dual_feasibility_tolerance=parameters.DUAL_TOLERANCE)
        self.integers = np.array(sorted(model.integers), np.intp)
        self.add_forms(model.forms[model.width :], model.factors[model.width :])

    def add_forms(self, rows: Sequence[Integers], factors: Sequence[Level]) -> None:
        """Rows without bounds. Each gets about the scale in which it was written, unless that is extreme."""
        shifts = []
        for row, factor in zip(rows, factors, strict=True):
            bits = _bits(row)
            shift = max(0, floor_of(factor).bit_length() - 1)
            shifts.append(
                shift
                if -parameters.LARGEST_ENTRY_BITS // 2 <= bits - shift <= parameters.LARGEST_ENTRY_BITS
                else max(0, bits - 4)
            )
        self.add_rows(rows, shifts)

    def in_columns(self, weights: Floats) -> Floats:
        """A weighted sum of all the variables, as a form in the columns."""
        spread = weights[self.width :][self.entry_rows] * self.entries
        return weights[: self.width] + np.bincount(self.entry_columns, spread, self.width)

    def pull(self, sides: Floats) -> Floats:
        """Costs that draw each variable of the model to its lower bound for -1, or its upper for 1."""
        sizes = np.zeros(len(self.shifts) - self.width)
        np.maximum.at(sizes, self.entry_rows, np.abs(self.entries))
        weights = np.zeros(len(self.shifts))
        weights[: len(sides)] = sides
        weights[self.width :] *= parameters.ROW_PULL / np.maximum(sizes, 1e-9)
        # Unequal weights make the optimum unique, so that the warm LP does not drift.
        return self.in_columns(weights * np.random.default_rng(0).uniform(1, 1.5, len(weights)))

    def with_activities(self, values: Floats) -> Floats:
        terms = values[self.entry_columns] * self.entries
        return np.concatenate([values, np.bincount(self.entry_rows, terms, len(self.shifts) - self.width)])

    def objective_shift_for(self, objective: Mapping[int, Level]) -> int:
        """The tolerances of the search take the largest cost to be about 1."""
        return max(0, _bits(objective) - 1)

    def solve(self) -> Guess | None:
        """None where floats give no answer."""
        status = self.run()
        if status not in (Status.kOptimal, Status.kInfeasible):
            return None
        return Guess(self.highs, self.width, status == Status.kOptimal)

    def estimate(self, pivots: int) -> float | None:
        """The bound that the dual simplex method reaches in so many pivots."""
        self.limit_pivots(pivots)
        try:
            status = self.run()
        finally:
            self.limit_pivots()
        if status in (Status.kOptimal, Status.kIterationLimit):
            return float(self.highs.getObjectiveValue())
        return -inf if status == Status.kInfeasible else None

    def pivots(self) -> int:
        """Those of the last solve."""
        status, count = self.highs.getInfoValue("simplex_iteration_count")
        return max(int(count), 0) if status == HighsStatus.kOk else 0

    def fractional(self, guess: Guess, forms: Sequence[int] = ()) -> dict[int, float]:
        """The integer columns, and those of the rows `forms`, that are fractional, with their values."""
        values = guess.values[self.integers]
        chosen = np.abs(values - np.rint(values)) > parameters.FRACTIONAL
        found = dict(zip(self.integers[chosen].tolist(), values[chosen].tolist(), strict=True))
        for k in forms:
            value = float(guess.activities[k - self.width]) * nearest_float(1 << self.shifts[k])
            if parameters.FRACTIONAL < value % 1 < 1 - parameters.FRACTIONAL:
                found[k] = value
        return found

    def rounded_duals(self, guess: Guess, bits: int) -> tuple[Integers, int]:
        """Multipliers on the integer rows, for the integer goal, and their denominator."""
        shifts, unit = self.shifts, 2.0**bits
        goal_shift = self.objective_shift if guess.is_feasible else 0
        common = max(goal_shift - bits, 0, *map(shifts.__getitem__, guess.duals))
        numerators = {
            k: whole << (common - shifts[k]) for k, y in guess.duals.items() if (whole := round(y * unit))
        }
        return numerators, 1 << (bits + common - goal_shift)
