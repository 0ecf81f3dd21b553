"""The LP of a node in HiGHS, kept warm while bounds, rows and goals come and go. All of it is a guess."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from math import inf
from typing import Any

import numpy as np
from highspy import HighsStatus
from numpy.typing import NDArray

from exactfacet.integer import parameters
from exactfacet.integer.model.rows import Integers, Level, Model, floor_of
from exactfacet.lp.highs import HUGE, FloatModel, Floats, Status, nearest_float
from exactfacet.lp.system import Matrix


def shrunk(value: Level, shift: int) -> float:
    """`value / 2 ** shift`."""
    try:
        return float(value / (1 << shift) if shift else value)
    except OverflowError:
        return inf if value > 0 else -inf


def _bits(form: Integers) -> int:
    return max(map(abs, form.values()), default=0).bit_length()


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


class FloatRelaxation:
    """HiGHS holds variable k divided by `2 ** shifts[k]`, and the goal by `2 ** goal_shift`."""

    def __init__(self, model: Model) -> None:
        self.width = width = model.width
        self._model = FloatModel(Matrix([], width))
        self._most_pivots = 10_000 + 50 * model.size
        self._model.options(presolve="off", simplex_iteration_limit=self._most_pivots)
        self._model.options(dual_feasibility_tolerance=parameters.DUAL_TOLERANCE)
        self.highs = self._model.highs
        self.shifts = [0] * width
        self.lower, self.upper = [-inf] * width, [inf] * width
        self.integers = np.array(sorted(model.integers), np.intp)
        self._columns = np.arange(width, dtype=np.int32)
        self._goal: object = None
        self.goal_shift = 0
        self._starts = [0]
        self.entry_rows, self.entry_columns = np.zeros(0, np.intp), np.zeros(0, np.intp)
        self.entries: Floats = np.zeros(0)
        self.add_rows(model.forms[width:], model.factors[width:])

    def add_rows(self, rows: Sequence[Integers], factors: Sequence[Level]) -> None:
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
        lengths = [len(row) for row in rows]
        columns = np.array([j for row in rows for j in row], np.int32)
        entries = np.array([a / (1 << s) for row, s in zip(rows, shifts, strict=True) for a in row.values()])
        ends = np.cumsum([0, *lengths], dtype=np.int32)
        free = np.full(len(rows), inf)
        self.highs.addRows(len(rows), -free, free, len(columns), ends[:-1], columns, entries)
        numbers = np.arange(len(self.shifts), len(self.shifts) + len(rows)) - self.width
        self.entry_rows = np.concatenate([self.entry_rows, np.repeat(numbers, lengths)])
        self.entry_columns = np.concatenate([self.entry_columns, columns])
        self.entries = np.concatenate([self.entries, entries])
        self._starts += (ends[1:] + self._starts[-1]).tolist()
        self.shifts += shifts
        self.lower += [-inf] * len(rows)
        self.upper += [inf] * len(rows)

    def truncate(self, size: int) -> None:
        if size < len(self.shifts):
            doomed = np.arange(size, len(self.shifts), dtype=np.int32) - self.width
            self.highs.deleteRows(len(doomed), doomed)
            del (
                self.shifts[size:],
                self.lower[size:],
                self.upper[size:],
                self._starts[size - self.width + 1 :],
            )
            kept = slice(self._starts[-1])
            self.entry_rows, self.entry_columns = self.entry_rows[kept], self.entry_columns[kept]
            self.entries = self.entries[kept]

    def row(self, variable: int) -> tuple[NDArray[np.intp], Floats]:
        part = slice(*self._starts[variable - self.width : variable - self.width + 2])
        return self.entry_columns[part], self.entries[part]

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

    def set_bounds(self, bounds: Iterable[tuple[int, Level | None, Level | None]]) -> None:
        columns, rows = [], []
        lower, upper, shifts, width = self.lower, self.upper, self.shifts, self.width
        for k, low, high in bounds:
            least = -inf if low is None else min(shrunk(low, shifts[k]), HUGE)
            most = inf if high is None else max(shrunk(high, shifts[k]), -HUGE)
            if least != lower[k] or most != upper[k]:
                lower[k], upper[k] = least, most
                columns.append(k) if k < width else rows.append(k)
        if len(columns) == 1:
            self.highs.changeColBounds(columns[0], lower[columns[0]], upper[columns[0]])
        elif columns:
            self.highs.changeColsBounds(len(columns), *self._arrays(columns, 0))
        if rows:
            self.highs.changeRowsBounds(len(rows), *self._arrays(rows, width))

    def _arrays(self, variables: list[int], first: int) -> tuple[NDArray[np.int32], Floats, Floats]:
        variables.sort()
        lows, highs = [self.lower[k] for k in variables], [self.upper[k] for k in variables]
        return np.array(variables, np.int32) - first, np.array(lows), np.array(highs)

    def costs_of(self, goal: Integers) -> tuple[Floats, int]:
        """The goal with its largest entry near 1, and the shift that makes it so."""
        shift = max(0, _bits(goal) - 1)
        costs = np.zeros(self.width)
        costs[list(goal)] = [a / (1 << shift) for a in goal.values()]
        return costs, shift

    def set_goal(self, goal: Integers) -> None:
        if goal is not self._goal:
            costs, self.goal_shift = self.costs_of(goal)
            self.set_costs(costs)
            self._goal = goal

    def set_costs(self, costs: Floats) -> None:
        if costs is not self._goal:
            self.highs.changeColsCost(self.width, self._columns, costs)
            self._goal = costs

    def solve(self) -> Guess | None:
        """None where floats give no answer."""
        status = self._model.run()
        if status not in (Status.kOptimal, Status.kInfeasible):
            return None
        return Guess(self.highs, self.width, status == Status.kOptimal)

    def estimate(self, pivots: int) -> float | None:
        """The bound that the dual simplex method reaches in so many pivots."""
        self._model.options(simplex_iteration_limit=pivots)
        try:
            status = self._model.run()
        finally:
            self._model.options(simplex_iteration_limit=self._most_pivots)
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
        goal_shift = self.goal_shift if guess.is_feasible else 0
        common = max(goal_shift - bits, 0, *map(shifts.__getitem__, guess.duals))
        numerators = {
            k: whole << (common - shifts[k]) for k, y in guess.duals.items() if (whole := round(y * unit))
        }
        return numerators, 1 << (bits + common - goal_shift)

    def basis(self) -> tuple[set[int], set[int]] | None:
        self._model.lower, self._model.upper = np.array(self.lower), np.array(self.upper)
        return self._model.basis()
