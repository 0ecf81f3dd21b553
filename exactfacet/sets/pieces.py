"""The parts of a set, as the user gave them. Columns are known by position. Nothing here is ever mutated."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.vectors import Sparse, dot, scaled

Bound = fmpq | None
"""A side of a row or a column; None is no bound."""


@dataclass(frozen=True, slots=True)
class Row:
    """`lower <= coefficients . x <= upper`."""

    name: str
    coefficients: Sparse
    lower: Bound
    upper: Bound


@dataclass(frozen=True)
class Constraints:
    """Rows, column bounds and integrality."""

    columns: tuple[str, ...]
    rows: tuple[Row, ...]
    lower: tuple[Bound, ...]
    upper: tuple[Bound, ...]
    integers: frozenset[int] = frozenset()

    @staticmethod
    def with_free_columns(columns: tuple[str, ...], rows: Iterable[Row]) -> Constraints:
        return Constraints(columns, tuple(rows), (None,) * len(columns), (None,) * len(columns))

    def rows_and_bounds(self) -> tuple[Row, ...]:
        """The rows, and then the bounds of each column as a row without a name."""
        bounds = (Row("", {at: ONE}, lower, self.upper[at]) for at, lower in enumerate(self.lower))
        return (*self.rows, *bounds)


@dataclass(frozen=True)
class Generators:
    """conv(vertices) + cone(rays) + span(lines). Without a vertex it is empty."""

    columns: tuple[str, ...]
    vertices: tuple[Sparse, ...]
    rays: tuple[Sparse, ...] = ()
    lines: tuple[Sparse, ...] = ()

    @cached_property
    def constraints(self) -> Constraints:
        """The same set with one weight column for each generator, after the coordinates.

        Row j says that coordinate j is the weighted sum; the last row that the vertices' weights sum to 1.
        """
        size = len(self.columns)
        generators = self.vertices + self.rays + self.lines
        links: list[Sparse] = [{index: -ONE} for index in range(size)]
        for weight, generator in enumerate(generators, size):
            for index, value in generator.items():
                links[index][weight] = value
        rows = [Row(f"link{index + 1}", link, ZERO, ZERO) for index, link in enumerate(links)]
        rows.append(Row("convexity", dict.fromkeys(range(size, size + len(self.vertices)), ONE), ONE, ONE))
        prefix = unused_prefix("weight", self.columns)
        signed = len(self.vertices) + len(self.rays)
        return Constraints(
            self.columns + tuple(f"{prefix}{number + 1}" for number in range(len(generators))),
            tuple(rows),
            (None,) * size + (ZERO,) * signed + (None,) * len(self.lines),
            (None,) * (size + len(generators)),
        )


@dataclass(frozen=True)
class Split:
    """The disjunction `coefficients . x <= rhs` or `>= rhs + 1`, in integers."""

    coefficients: Sparse
    rhs: fmpq


@dataclass(frozen=True)
class Piece:
    """One member of a union: its body, cut by a split or by the body's integrality, never by both."""

    body: Constraints | Generators
    split: Split | None = None

    @property
    def constraints(self) -> Constraints:
        return self.body if isinstance(self.body, Constraints) else self.body.constraints

    @property
    def width(self) -> int:
        """The number of columns of `constraints`."""
        body = self.body
        weights = len(body.vertices + body.rays + body.lines) if isinstance(body, Generators) else 0
        return len(body.columns) + weights

    @property
    def integers(self) -> frozenset[int]:
        return self.body.integers if isinstance(self.body, Constraints) else frozenset()


def dehomogenized(vectors: Iterable[Sparse], width: int) -> tuple[list[Sparse], list[Sparse]]:
    """Points and rays. With `t` at index `width`, `v t` is the point v / t, or the ray v if t is zero."""
    points, rays = [], []
    for vector in map(dict, vectors):
        if weight := vector.pop(width, None):
            points.append(vector if weight == 1 else scaled(vector, 1 / weight))
        else:
            rays.append(vector)
    return points, rays


def intersected(lower: Bound, upper: Bound, low: fmpq, high: fmpq) -> tuple[fmpq, fmpq]:
    """The bounds, tightened so that they lie from `low` to `high`."""
    return low if lower is None else max(lower, low), high if upper is None else min(upper, high)


def unused_prefix(prefix: str, names: tuple[str, ...]) -> str:
    """`prefix`, with underscores before it until no name starts with it."""
    while any(name.startswith(prefix) for name in names):
        prefix = "_" + prefix
    return prefix


def holds(row: Row, values: Sparse) -> bool:
    level = dot(row.coefficients, values)
    return (row.lower is None or row.lower <= level) and (row.upper is None or level <= row.upper)


def satisfies(listed: Constraints, values: Sparse) -> bool:
    """Whether a point keeps the rows, the bounds and integrality."""
    is_integral = all(values[j].q == 1 for j in listed.integers if j in values)
    return is_integral and all(holds(row, values) for row in listed.rows_and_bounds())
