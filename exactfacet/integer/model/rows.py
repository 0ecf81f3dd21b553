"""A mixed-integer model with its rows scaled to integers, and its exact points.

As in `lp.system`, the variables are the columns x and then the rows A x, each between bounds.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from math import gcd, lcm
from typing import Any

from flint import fmpq

from exactfacet.geometry.hull import RejectedPointError
from exactfacet.integer.work import Work
from exactfacet.lp.solver import wants_floats
from exactfacet.lp.system import System

Level = int | fmpq
"""Whole numbers are kept as `int`, which is several times quicker."""
Integers = dict[int, int]
Move = dict[int, Level]
"""The difference of two points, by column."""


class Point(dict[int, Level]):
    """The nonzero values of the model's variables, rows included. Any other variable reads as 0."""

    __slots__ = ()
    # This returns 0 for any key. As a method of `int` it is several times quicker than a Python function.
    __missing__ = (0).__mul__

    def __bool__(self) -> bool:
        return True


def level_of(value: Level) -> Level:
    return value if isinstance(value, int) or value.q != 1 else int(value.p)


def floor_of(value: Level) -> int:
    return value if isinstance(value, int) else int(value.floor())


def rational(form: Mapping[int, Level]) -> dict[int, fmpq]:
    return {j: fmpq(a) for j, a in form.items()}


def cleared(form: Mapping[int, fmpq]) -> tuple[Integers, int]:
    """The form times the least common denominator of its entries, and that denominator."""
    factor = lcm(*[int(q) for a in form.values() if (q := a.q) != 1])
    if factor == 1:
        return {j: int(a.p) for j, a in form.items()}, 1
    return {j: int((a * factor).p) for j, a in form.items()}, factor


def coprime(form: Mapping[int, fmpq]) -> tuple[Integers, fmpq]:
    """The positive multiple of the form in coprime integers, and the factor that gives it."""
    terms, factor = cleared(form)
    divisor = gcd(*terms.values()) or 1
    return {j: a // divisor for j, a in terms.items()}, fmpq(factor, divisor)


def opposite(form: Integers) -> Integers:
    return {j: -a for j, a in form.items()}


def value_at(form: Mapping[int, Level], point: Mapping[int, Level]) -> Level:
    shorter, longer = (form, point) if len(form) <= len(point) else (point, form)
    return sum([a * longer[j] for j, a in shorter.items() if j in longer])


class Model:
    """Variable k is `forms[k] . x`, which is `factors[k]` times that variable of the given system.

    A `lazy_callback` tests points against rows on demand, which are not listed. No tree rests on it.
    """

    def __init__(self, system: System, integers: frozenset[int], use_floats: bool) -> None:
        matrix = system.matrix
        self.width, self.size, self.integers = matrix.width, matrix.size, integers
        self.use_floats, self.nonzeros = use_floats, matrix.nonzeros
        self.work = Work(self.size, self.nonzeros)
        self.is_tiny = not wants_floats(matrix, True)
        self.has_guesses = wants_floats(matrix, use_floats)
        self.lazy_callback: Callable[[dict[int, fmpq]], bool] | None = None
        # Other forms of the rows, which are made on first use because they need NumPy or igraph.
        self.entries: Any = None
        self.symmetries: Any = None
        self.is_pure = len(integers) == self.width
        scaled = [({j: 1}, 1) for j in range(self.width)] + [cleared(row) for row in matrix.rows]
        self.forms: list[Integers] = [terms for terms, _ in scaled]
        self.factors: list[int] = [factor for _, factor in scaled]
        self.lower, self.upper = self._scaled(system.lower), self._scaled(system.upper)
        self.columns: list[list[tuple[int, int]]] = [[] for _ in range(self.width)]
        for k, form in enumerate(self.forms):
            for j, a in form.items():
                self.columns[j].append((k, a))

    def _scaled(self, sides: Sequence[fmpq | None]) -> list[Level | None]:
        pairs = zip(sides, self.factors, strict=True)
        return [
            None if side is None else level_of(side if factor == 1 else side * factor)
            for side, factor in pairs
        ]

    @cached_property
    def locks(self) -> list[tuple[int, int]]:
        """For each column, how many rows a decrease may break, and how many an increase may."""
        lower, upper = self.lower, self.upper
        return [
            (
                sum((lower if a > 0 else upper)[k] is not None for k, a in entries[1:]),
                sum((upper if a > 0 else lower)[k] is not None for k, a in entries[1:]),
            )
            for entries in self.columns
        ]

    def effect(self, move: Mapping[int, Level]) -> Move:
        """How far the move shifts each variable."""
        shifts: Move = {}
        for j, step in move.items():
            for k, a in self.columns[j]:
                shifts[k] = shifts.get(k, 0) + a * step
        return {k: shift for k, shift in shifts.items() if shift}

    @cached_property
    def unit_effects(self) -> list[Move]:
        """Of raising each column by 1."""
        return [dict(entries) for entries in self.columns]

    @cached_property
    def _never_zero(self) -> list[int]:
        sides = enumerate(zip(self.lower, self.upper, strict=True))
        return [k for k, (low, high) in sides if (low or 0) > 0 or (high or 0) < 0]

    def allows(self, point: Point, effect: Move, sign: int = 1) -> bool:
        """Whether the variables that a move shifts, or its reverse for -1, stay within their bounds."""
        lower, upper = self.lower, self.upper
        for k, shift in effect.items():
            value = point[k] + shift if sign > 0 else point[k] - shift
            if ((side := upper[k]) is not None and value > side) or (
                (side := lower[k]) is not None and value < side
            ):
                return False
        return True

    def tight_at(self, point: Point) -> list[int]:
        return [k for k in range(self.size) if point[k] in (self.lower[k], self.upper[k])]

    def point(self, values: Mapping[int, Level]) -> Point:
        """The vector with these columns, feasible or not. Entries for rows are ignored."""
        columns = {j: level_of(value) for j, value in values.items() if j < self.width}
        return shifted(Point(), self.effect(columns))

    def contains(self, point: Point) -> bool:
        is_whole = all(isinstance(value, int) or k not in self.integers for k, value in point.items())
        return is_whole and all(k in point for k in self._never_zero) and self.allows(Point(), point)

    def is_accepted(self, point: Point, move: Move | None = None) -> bool:
        """Whether the callback accepts a point of the model, or the one that a move leads to from it."""
        return self.lazy_callback is None or self.lazy_callback(self.values(shifted(point, move or {})))

    def require_accepted(self, point: Point) -> Point:
        """Raises RejectedPointError, where a search would only find a skipped point again."""
        if not self.is_accepted(point):
            raise RejectedPointError
        return point

    def columns_of(self, point: Point) -> Move:
        width = self.width
        return {j: value for j, value in point.items() if j < width}

    def values(self, point: Point) -> dict[int, fmpq]:
        return rational(dict(sorted(self.columns_of(point).items())))

    def difference(self, point: Point, origin: Point) -> Move:
        width = self.width
        move = {j: a - b for j, a in point.items() if j < width and a != (b := origin[j])}
        return move | {j: -b for j, b in origin.items() if j < width and j not in point}


def shifted(point: Point, effect: Move) -> Point:
    result = Point(point)
    for k, shift in effect.items():
        if value := point[k] + shift:
            result[k] = level_of(value)
        else:
            result.pop(k, None)
    return result
