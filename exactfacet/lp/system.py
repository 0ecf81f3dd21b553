"""Linear systems, and the three outcomes of maximizing over one.

A system with n columns and m rows has n + m variables: v = (x, A x). Row i is variable n + i, so ranged
rows and bounded columns are one case: lower <= v <= upper.

A proof is a vector r of multipliers over the variables with c . x = r . v for every x. It bounds c . x by
the sum of r[k] upper[k] where r[k] > 0 and r[k] lower[k] where r[k] < 0.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from flint import fmpq

from exactfacet.arithmetic.numbers import ZERO
from exactfacet.arithmetic.vectors import Sparse, combine, transposed

Bound = fmpq | None


@dataclass(frozen=True, eq=False)
class Matrix:
    rows: Sequence[Sparse]
    width: int

    @cached_property
    def columns(self) -> list[Sparse]:
        """Each column, keyed by the variable of its row."""
        return transposed(self.rows, self.width, first=self.width)

    @cached_property
    def nonzeros(self) -> int:
        return sum(map(len, self.rows))

    @property
    def size(self) -> int:
        """The number of variables."""
        return self.width + len(self.rows)

    def with_activities(self, point: Sparse) -> Sparse:
        """v = (x, A x)."""
        return point | combine(point, self.columns)

    def columns_of(self, values: Sparse) -> Sparse:
        """x, from v."""
        return {index: value for index, value in values.items() if index < self.width}

    def form(self, variable: int) -> Sparse:
        """The variable as a linear form in x."""
        return {variable: fmpq(1)} if variable < self.width else self.rows[variable - self.width]

    def equations(self, held: dict[int, fmpq]) -> list[Sparse]:
        """The held rows, with each held column replaced by its value; constants go to position `width`."""
        equations = []
        for variable, level in held.items():
            if variable >= self.width:
                row, constant = {}, -level
                for column, value in self.rows[variable - self.width].items():
                    if column not in held:
                        row[column] = value
                    elif held[column]:
                        constant += value * held[column]
                if constant:
                    row[self.width] = constant
                if row:
                    equations.append(row)
        return equations


@dataclass(frozen=True, eq=False)
class System:
    matrix: Matrix
    lower: Sequence[Bound]
    upper: Sequence[Bound]

    @staticmethod
    def of(bounds: Iterable[tuple[Bound, Bound]], rows: Iterable[tuple[Sparse, Bound, Bound]]) -> System:
        """From each column's (lower, upper) and each row's (coefficients, lower, upper)."""
        columns, listed = list(bounds), list(rows)
        return System(
            Matrix([row[0] for row in listed], len(columns)),
            [column[0] for column in columns] + [row[1] for row in listed],
            [column[1] for column in columns] + [row[2] for row in listed],
        )

    @cached_property
    def is_crossed(self) -> bool:
        """Whether some lower bound exceeds its upper bound."""
        return any(
            low is not None and high is not None and low is not high and low > high
            for low, high in zip(self.lower, self.upper, strict=True)
        )

    def is_fixed(self, variable: int) -> bool:
        low, high = self.lower[variable], self.upper[variable]
        return low is not None and high is not None and low == high

    def fixed_values(self) -> dict[int, fmpq]:
        sides = enumerate(zip(self.lower, self.upper, strict=True))
        return {k: low for k, (low, high) in sides if low is not None and high is not None and low == high}

    def sides(self) -> Iterator[tuple[int, fmpq, Bound, Bound]]:
        """Each constraint once, as (variable, b, low, high), meaning low <= variable - b <= high."""
        for variable, (low, high) in enumerate(zip(self.lower, self.upper, strict=True)):
            if low is not None and high is not None and low == high:
                yield variable, low, ZERO, ZERO
                continue
            if low is not None:
                yield variable, low, ZERO, None
            if high is not None:
                yield variable, high, None, ZERO

    def tangent(self, held: dict[int, fmpq]) -> System:
        """The cone of feasible directions from a point whose tight variables are `held`."""
        lower: list[Bound] = [None] * self.matrix.size
        upper: list[Bound] = [None] * self.matrix.size
        for variable, level in held.items():
            low, high = self.lower[variable], self.upper[variable]
            lower[variable] = ZERO if low is not None and low == level else None
            upper[variable] = ZERO if high is not None and high == level else None
        return System(self.matrix, lower, upper)

    def recession(self) -> System:
        """The system of the recession cone."""
        return System(
            self.matrix,
            [None if bound is None else ZERO for bound in self.lower],
            [None if bound is None else ZERO for bound in self.upper],
        )

    def tightened(self, multipliers: Sparse) -> System:
        """The face on which each bound that the multipliers use holds with equality."""
        lower, upper = list(self.lower), list(self.upper)
        for variable, multiplier in multipliers.items():
            if multiplier.p > 0:
                lower[variable] = upper[variable]
            else:
                upper[variable] = lower[variable]
        return System(self.matrix, lower, upper)

    def tight_at(self, values: Sparse) -> dict[int, fmpq]:
        """The variables that sit on a bound, each with that bound."""
        tight = self._tight_at_zero.copy()
        for variable, value in values.items():
            low, high = self.lower[variable], self.upper[variable]
            if (low is not None and low == value) or (high is not None and high == value):
                tight[variable] = value
            else:
                tight.pop(variable, None)
        return tight

    @cached_property
    def _tight_at_zero(self) -> dict[int, fmpq]:
        sides = enumerate(zip(self.lower, self.upper, strict=True))
        return {
            k: ZERO
            for k, (low, high) in sides
            if (low is not None and not low) or (high is not None and not high)
        }

    def contains(self, values: Sparse) -> bool:
        for variable, (low, high) in enumerate(zip(self.lower, self.upper, strict=True)):
            value = values.get(variable, ZERO)
            if (low is not None and value < low) or (high is not None and value > high):
                return False
        return True

    def longest_step(self, values: Sparse, direction: Sparse) -> fmpq | None:
        """The largest t that keeps values + t direction within the bounds; None if nothing stops it."""
        steps = [
            (bound - values.get(variable, ZERO)) / rate
            for variable, rate in direction.items()
            if (bound := self.upper[variable] if rate.p > 0 else self.lower[variable]) is not None
        ]
        return min(steps, default=None)


class Optimal(NamedTuple):
    values: Sparse
    multipliers: Sparse
    objective: fmpq


class Infeasible(NamedTuple):
    """The multipliers prove 0 < 0. They are empty where a variable's own bounds cross."""

    multipliers: Sparse


class Unbounded(NamedTuple):
    values: Sparse
    ray: Sparse


Outcome = Optimal | Infeasible | Unbounded
