"""Points of an affine hull whose coordinates are all doubles.

Rounding a point coordinate by coordinate would leave the hull. So only the free coordinates are rounded, and
the equations give the others. Where that divides by an odd number, as in x + y = 3 z, the point is rounded
in the lattice of the equations' integer solutions instead.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from math import lcm

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.spaces import Echelon
from exactfacet.arithmetic.vectors import Sparse, add_multiple, combine, difference, dot, primitive, sparse
from exactfacet.certificates.evidence import weighted_sum
from exactfacet.deadline import call_within_deadline, check_deadline
from exactfacet.errors import InputError
from exactfacet.geometry.own_rows import own_rows
from exactfacet.queries.common import hull_of
from exactfacet.sets.polyhedron import Polyhedron, memory_of
from exactfacet.testing.truth.doubles import are_doubles, rounded
from exactfacet.testing.truth.lattice import Lattice, solution_lattice

# Reducing a lattice in more variables than this takes minutes.
MAX_LATTICE_VARIABLES = 400
_CORE_BITS = (0, 1, 2, 3, 4, 6, 8, 12, 16, 22, 28, 34, 40, 46, 52, 64, 128, 256, 512, 1024)


class NoDoublesError(InputError):
    """No point of doubles was found where one is needed."""


def _on_grid(value: fmpq, bits: int) -> fmpq:
    return fmpq((value * 2**bits + fmpq(1, 2)).floor(), 2**bits)


def _odd_denominator(values: Iterable[fmpq]) -> int:
    common = lcm(*(int(value.q) for value in values))
    return common // (common & -common)


class Grid:
    def __init__(self, equations: Sequence[Sparse], size: int) -> None:
        """`equations` are independent homogeneous rows over `size` variables."""
        self._equations, self._size = [primitive(row) for row in equations], size
        self.echelon = Echelon(equations, spared=(size,))
        # The variables that occur in an equation.
        self.tied = sorted(set().union(*equations) - {size})

    def holds(self, point: Sparse) -> bool:
        return not any(dot(row, point | {self._size: ONE}) for row in self._equations)

    def completed(self, point: Sparse) -> Sparse:
        """The point of the hull that has the same free coordinates."""
        result = self.echelon.complete(point | {self._size: ONE})
        del result[self._size]
        return result

    def near(self, target: Sparse, bits: int) -> Sparse | None:
        """A point of doubles in the hull, within a few steps of 2^-bits of a target in the hull."""
        coarse = {k: step for k, value in target.items() if (step := _on_grid(value, bits))}
        point = self.completed(rounded(coarse))
        if not are_doubles(point.values()) and self._lattice is not None:
            origin, directions, duals = self._lattice
            offset = difference(target, origin)
            tied = combine(sparse(_on_grid(dot(dual, offset), bits) for dual in duals), directions)
            add_multiple(tied, ONE, origin)
            point = {k: value for k, value in point.items() if k not in self.tied} | tied
        return point if are_doubles(point.values()) else None

    def closest(self, target: Sparse, most_bits: int = 52) -> Sparse | None:
        """The target in doubles, as finely as they allow, and in the hull if it was there."""
        if not self.holds(target) or self.holds(rounded(target)):
            return rounded(target)
        found = (self.near(target, bits) for bits in range(most_bits, -1, -4))
        return next((point for point in found if point is not None), None)

    @property
    def odd_denominator(self) -> int:
        """A factor by which the hull must be enlarged to hold points whose denominators are powers of two."""
        factor = _odd_denominator(self.completed({}).values())
        lattice = None if factor == 1 else self._lattice
        return factor if lattice is None else _odd_denominator(lattice.origin.values())

    @cached_property
    def _lattice(self) -> Lattice | None:
        if len(self._equations) == len(self.tied):
            return None
        # Real models fix many variables, and each would lengthen the reduction.
        rows, fixed = self._equations, dict[int, fmpq]()
        while alone := [row for row in rows if len(row.keys() - {self._size}) == 1]:
            step = Echelon(alone, spared=(self._size,))
            values = step.complete({self._size: ONE})
            fixed |= {k: value for k, value in values.items() if k != self._size}
            rows = [primitive(rest) for row in rows if (rest := step.reduce(row))]
        columns = sorted(set().union(*rows) - {self._size})
        if not len(rows) < len(columns) <= MAX_LATTICE_VARIABLES:
            return None
        lattice = call_within_deadline(solution_lattice, rows, columns, self._size)
        return lattice._replace(origin=lattice.origin | fixed)


def grid_of(polyhedron: Polyhedron, no_float: bool) -> Grid:
    hull, memory = hull_of(polyhedron, no_float), memory_of(polyhedron)
    hull.find_dimension()
    if hull.is_empty:
        raise NoDoublesError("the set is empty, so it has no core point", polyhedron.name or None)
    key = Grid, no_float
    grid: Grid = memory.get(key) or memory.setdefault(key, Grid(hull.whole.equations, hull.size))
    return grid


def core_in_doubles(polyhedron: Polyhedron, no_float: bool) -> Sparse:
    """A relative interior point of short doubles, well away from the boundary."""
    grid, hull = grid_of(polyhedron, no_float), hull_of(polyhedron, no_float)
    centre, rows = weighted_sum(hull.whole.witnesses), own_rows(hull)

    def is_central(point: Sparse) -> bool:
        """Whether the set reaches twice as far from the centre."""
        if rows is not None:
            beyond = combine({0: fmpq(2), 1: -ONE}, [point, centre]) | {hull.size: ONE}
            return all(dot(row, beyond) <= 0 for row in rows)
        return hull.whole.most == 0 or 2 * hull.shoot(hull.whole.witnesses, point, find_facet=False).psi <= 1

    previous = None
    for bits in _CORE_BITS:
        check_deadline()
        core = grid.near(centre, bits)
        if core is not None and core != previous and is_central(core):
            return core
        previous = core
    raise NoDoublesError(
        "no core point of doubles was found that meets the set's equations; try a projection with fewer",
        polyhedron.name or None,
    )
