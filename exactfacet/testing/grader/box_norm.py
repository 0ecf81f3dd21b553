"""How far apart two inequalities are, whatever their scale, the variables' units and the set's equations.

The box is centred on the core, and reaches as far along each variable as the set does. Its free variables
are coordinates on the affine hull. The size of an inequality is the largest |a . x - b| over the box in the
hull. The distance of two inequalities is the size of their difference, once each is scaled to size 1.
"""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.vectors import Sparse, add_multiple, dot, moved, scaled
from exactfacet.queries.common import hull_of
from exactfacet.sets.pieces import Bound
from exactfacet.sets.polyhedron import Polyhedron, to_sparse
from exactfacet.testing.truth.case import Case, row_of


class BoxNorm:
    """Rows are homogeneous, with the constant at position `count`. So are `core` and `point`."""

    def __init__(self, case: Case, no_float: bool) -> None:
        polyhedron = case.polyhedron
        self.count = len(polyhedron.variables)
        self.core, self.point = (
            to_sparse(polyhedron, p) | {self.count: ONE} for p in (case.core, case.point)
        )
        ranges = _ranges(replace(polyhedron), no_float)
        self.is_bounded = all(end is not None for ends in ranges for end in ends)
        self._widths = [self._width(position, *ends) for position, ends in enumerate(ranges)]
        self._pivots: dict[int, Sparse] = {}
        for equation in case.equations:
            # The variable that weighs most is eliminated, so the box in the hull stays close to the set.
            row = self.reduced(row_of(polyhedron, equation))
            pivot = max(sorted(row.keys() - {self.count}), key=lambda k: abs(row[k]) * self._widths[k])
            self._pivots[pivot] = scaled(row, ONE / row[pivot])

    @property
    def offset(self) -> fmpq:
        """How far the point is off the affine hull: its largest violation of a basic equation of size 1."""
        rows = self._pivots.values()
        return max((abs(dot(row, self.point)) / self.written_size(row) for row in rows), default=ZERO)

    def _width(self, position: int, low: Bound, high: Bound) -> fmpq:
        middle = self.core.get(position, ZERO)
        reach = max((abs(end - middle) for end in (low, high) if end is not None), default=ZERO)
        if reach and low is not None and high is not None:
            return reach
        return max(ONE, reach, abs(self.point.get(position, ZERO) - middle))

    def reduced(self, row: Sparse) -> Sparse:
        """The row over the free variables that agrees with this one on the affine hull."""
        result = dict(row)
        for pivot, equation in self._pivots.items():
            add_multiple(result, -result.get(pivot, ZERO), equation)
        return result

    def written_size(self, row: Sparse) -> fmpq:
        """The largest |a . x - b| over the whole box, in which an equation has a size too."""
        terms = (abs(value) * self._widths[k] for k, value in row.items() if k < self.count)
        return sum(terms, abs(dot(row, self.core)))

    def size(self, row: Sparse) -> fmpq:
        return self.written_size(self.reduced(row))

    def unit(self, row: Sparse) -> Sparse:
        """The reduced row of size 1; an equation gives the empty row."""
        reduced = self.reduced(row)
        return scaled(reduced, ONE / self.written_size(reduced)) if reduced else {}

    def placed(self, vector: Sparse) -> Sparse:
        """A homogeneous point or ray in the free coordinates in which the box is the unit cube."""
        weight = vector.get(self.count, ZERO)
        offset = moved(vector, -weight, self.core)
        placed = {k: value / self._widths[k] for k, value in offset.items() if k not in self._pivots}
        return placed | ({self.count: weight} if weight else {})

    def radius(self, vector: Sparse) -> fmpq:
        """The most that a row of size 1 can be at the vector. It is 1 for every point of the box."""
        return max(map(abs, self.placed(vector).values()), default=ZERO)

    def axes(self) -> list[Sparse]:
        """The rows whose values are the entries of `placed`."""
        return [self.row_at({k: ONE}) for k in range(self.count + 1) if k not in self._pivots]

    def row_at(self, placed: Sparse) -> Sparse:
        """The row that has these coefficients in the box's coordinates."""
        row = {k: value / self._widths[k] for k, value in placed.items() if k < self.count}
        add_multiple(row, placed.get(self.count, ZERO) - dot(row, self.core), {self.count: ONE})
        return row


@lru_cache(maxsize=4)
def _ranges(polyhedron: Polyhedron, no_float: bool) -> list[tuple[Bound, Bound]]:
    """Each variable's least and greatest value without integrality. The cases of one model share them."""
    hull = hull_of(polyhedron.relax(), no_float)
    cell = hull.cells[0]
    attained: dict[tuple[int, int], fmpq] = {}

    def end(position: int, sign: int) -> Bound:
        if (position, sign) in attained:
            return attained[position, sign]
        found = hull.maximum_of({position: fmpq(sign)})
        if found.point is not None and hull.piece_count == 1:
            # A vertex lies on many of the declared bounds, and each spares an LP.
            for k, column in enumerate(cell.kept):
                for side, bound in ((-1, cell.system.lower[column]), (1, cell.system.upper[column])):
                    if bound is not None and found.point.position.get(k, ZERO) == bound:
                        attained[k, side] = bound
        return None if found.value is None else sign * found.value

    return [(end(position, -1), end(position, 1)) for position in range(hull.size)]
