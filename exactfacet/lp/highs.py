"""An LP loaded in HiGHS. Whatever comes out of here is a guess, for exact code to confirm or discard.

As in `lp.system`, the variables are the columns and then the rows. Exact rows can be far too large or too
small for floating point, so HiGHS holds variable k divided by `2 ** shifts[k]`, and the objective divided by
`2 ** objective_shift`. The LP stays warm while bounds, rows and objectives come and go.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from math import inf
from typing import Any

import numpy as np
from flint import fmpq
from highspy import HighsModelStatus, HighsStatus, ObjSense
from highspy._core import _Highs
from numpy.typing import NDArray

from exactfacet.arithmetic.vectors import Sparse, binary_exponent
from exactfacet.deadline import check_deadline, seconds_left
from exactfacet.lp.system import System
from exactfacet.lp.threads import sharing_a_pool, start_pool

Floats = NDArray[np.float64]
Status = HighsModelStatus
Exact = fmpq | int

# HiGHS takes a bound of 1e20 for infinite, and refuses a lower bound that is infinitely large.
HUGE = 1e19
_ORDINARY = (2.0**-12, 2.0**24)


def nearest_float(value: Exact, shift: int = 0) -> float:
    """Of `value / 2 ** shift`."""
    try:
        return float(value / (1 << shift) if shift > 0 else value * (1 << -shift) if shift else value)
    except OverflowError:
        return inf if value > 0 else -inf


def _floats(values: Collection[Exact], shift: int) -> list[float]:
    with suppress(OverflowError):
        if not shift:
            return list(map(float, values))
    return [nearest_float(value, shift) for value in values]


def _shift_for(values: Collection[Exact]) -> int:
    """0 for values of an ordinary size. Otherwise it brings the largest near 1."""
    if not values or _ORDINARY[0] <= max(map(abs, _floats(values, 0))) <= _ORDINARY[1]:
        return 0
    return max(binary_exponent(fmpq(value)) for value in values)


class FloatModel:
    """The nonzeros of the rows stand in `entries`, with `entry_rows` and `entry_columns` beside them."""

    def __init__(self, width: int, rows: Sequence[Mapping[int, Exact]] = ()) -> None:
        self.width, self.shifts, self.objective_shift = width, [0] * width, 0
        self.lower, self.upper = [-inf] * width, [inf] * width
        self.entry_rows, self.entry_columns = np.zeros(0, np.intp), np.zeros(0, np.intp)
        self.entries: Floats = np.zeros(0)
        self._starts, self._columns = [0], np.arange(width, dtype=np.int32)
        self._objective: object = None
        self.highs: Any = _Highs()
        self.options(output_flag=False)
        self.highs.changeObjectiveSense(ObjSense.kMaximize)
        self.highs.addVars(width, np.array(self.lower), np.array(self.upper))
        self.add_rows(rows, [_shift_for(row.values()) for row in rows])

    @classmethod
    def of(cls, system: System) -> FloatModel:
        (model := cls(system.matrix.width, system.matrix.rows)).set_system(system)
        return model

    def options(self, **values: object) -> None:
        for name, value in values.items():
            self.highs.setOptionValue(name, value)

    def limit_pivots(self, count: int | None = None) -> None:
        """By default to so many that only a solve which cycles meets the limit."""
        self.options(simplex_iteration_limit=count or 10_000 + 50 * len(self.shifts))

    def add_rows(self, rows: Sequence[Mapping[int, Exact]], shifts: Sequence[int]) -> None:
        """They have no bounds yet."""
        lengths, first = [len(row) for row in rows], len(self.shifts) - self.width
        columns = np.fromiter(chain.from_iterable(rows), np.int32, sum(lengths))
        values = (_floats(row.values(), shift) for row, shift in zip(rows, shifts, strict=True))
        entries = np.fromiter(chain.from_iterable(values), np.float64, len(columns))
        ends, free = np.cumsum([0, *lengths], dtype=np.int32), np.full(len(rows), inf)
        self.highs.addRows(len(rows), -free, free, len(columns), ends[:-1], columns, entries)
        self.entry_rows = np.concatenate([self.entry_rows, np.repeat(np.arange(len(rows)) + first, lengths)])
        self.entry_columns = np.concatenate([self.entry_columns, columns])
        self.entries = np.concatenate([self.entries, entries])
        self._starts += (ends[1:] + self._starts[-1]).tolist()
        self.shifts += shifts
        self.lower += [-inf] * len(rows)
        self.upper += [inf] * len(rows)
        self.limit_pivots()

    def truncate(self, size: int) -> None:
        """Keep that many variables."""
        if size < len(self.shifts):
            dropped = np.arange(size, len(self.shifts), dtype=np.int32) - self.width
            self.highs.deleteRows(len(dropped), dropped)
            del self.shifts[size:], self.lower[size:], self.upper[size:]
            del self._starts[size - self.width + 1 :]
            kept = slice(self._starts[-1])
            self.entry_rows, self.entry_columns = self.entry_rows[kept], self.entry_columns[kept]
            self.entries = self.entries[kept]

    def row(self, variable: int) -> tuple[NDArray[np.intp], Floats]:
        part = slice(*self._starts[variable - self.width : variable - self.width + 2])
        return self.entry_columns[part], self.entries[part]

    def set_system(self, system: System) -> None:
        """Take all its bounds. It must have the model's rows."""
        self.set_bounds(zip(range(len(self.shifts)), system.lower, system.upper, strict=True))

    def set_bounds(self, bounds: Iterable[tuple[int, Exact | None, Exact | None]]) -> None:
        """Each entry is a variable with its lower and its upper bound. HiGHS hears only of real changes."""
        columns, rows = [], []
        lower, upper, shifts, width = self.lower, self.upper, self.shifts, self.width
        for k, low, high in bounds:
            least = -inf if low is None else min(nearest_float(low, shifts[k]), HUGE) if low else 0.0
            most = inf if high is None else max(nearest_float(high, shifts[k]), -HUGE) if high else 0.0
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

    def objective_shift_for(self, objective: Mapping[int, Exact]) -> int:
        return _shift_for(objective.values())

    def costs_of(self, objective: Mapping[int, Exact]) -> tuple[Floats, int]:
        """The objective as HiGHS would hold it, and its shift."""
        costs, shift = np.zeros(self.width), self.objective_shift_for(objective)
        costs[list(objective)] = _floats(objective.values(), shift)
        return costs, shift

    def set_objective(self, objective: Mapping[int, Exact]) -> None:
        if objective is not self._objective:
            costs, self.objective_shift = self.costs_of(objective)
            self.set_costs(costs)
            self._objective = objective

    def set_costs(self, costs: Floats) -> None:
        if costs is not self._objective:
            self.highs.changeColsCost(self.width, self._columns, costs)
            self._objective = costs

    def run(self) -> HighsModelStatus:
        # HiGHS counts its limit over all the runs of one model.
        left = seconds_left()
        self.highs.setOptionValue("time_limit", inf if left is None else self.highs.getRunTime() + left)
        with sharing_a_pool():
            start_pool()
            self.highs.run()
        check_deadline()
        status: HighsModelStatus = self.highs.getModelStatus()
        return status

    def seems_optimal(self) -> bool:
        return bool(self.highs.getModelStatus() == Status.kOptimal)

    def values(self) -> Floats:
        """v = (x, A x), with rows in the model's own scale."""
        solution = self.highs.getSolution()
        return np.array(solution.col_value + solution.row_value, dtype=np.float64)

    def basis(self) -> tuple[set[int], set[int]] | None:
        """The basic variables of the last run, and the others that lie at their upper bound."""
        if not self.highs.getNumNz() or not self.highs.getInfo().basis_validity:
            return None
        status, basic = self.highs.getBasicVariables()
        values = self.values()
        if status != HighsStatus.kOk or len(values) != len(self.lower):
            return None
        with np.errstate(invalid="ignore"):
            at_upper = np.flatnonzero(np.array(self.upper) - values < values - np.array(self.lower))
        return set(np.where(basic >= 0, basic, self.width - 1 - basic).tolist()), set(at_upper.tolist())

    def guess_basis(self, system: System, objective: Sparse) -> tuple[set[int], set[int]] | None:
        self.set_system(system)
        self.set_objective(objective)
        if self.run() != Status.kOptimal and not self.highs.getInfo().basis_validity:
            # Presolve finds infeasibility without the basis that proves it.
            self.options(presolve="off")
            self.run()
        return self.basis()
