"""A proof that all valid inequalities near an answer A are tight within one face, with no enumeration.

Take the cone of one cell, over (x, t), and a point y of it. Let s_k(v) >= 0 be the slacks at v of the rows
that are tight at y, and let tau(v) be their sum. Elimination gives w, linear in those slacks, that has the
same slacks as v. Each other row is at least -L tau at v - w. So for a constant K, the point
r = v - w + K tau y lies in the cone. A valid h within the margin m of A has h(r) <= 0, and therefore

    h(v) <= h(w) - K tau h(y) <= A(w) + c tau,   with c = m R + K (m radius(y) - A(y)),

where radius(w) <= R tau. If one LP shows A(w) + 2 c tau <= 0 on the cone, h is tight only where tau = 0,
that is on the smallest face that holds y. If not, the LP's optimum is added to y, and that face grows.
"""

from __future__ import annotations

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.spaces import Echelon
from exactfacet.arithmetic.vectors import (
    Sparse,
    add_multiple,
    binary_exponent,
    combine,
    difference,
    dot,
    moved,
    scaled,
    total,
)
from exactfacet.errors import InternalError
from exactfacet.geometry.cells import Cell
from exactfacet.geometry.continuous import ContinuousHull
from exactfacet.geometry.hull import Hull
from exactfacet.geometry.own_rows import as_own_row
from exactfacet.lp.solver import Solver
from exactfacet.lp.system import Optimal, System
from exactfacet.testing.grader.box_norm import BoxNorm


def only_candidates(hull: ContinuousHull, norm: BoxNorm, answer: Sparse, margin: fmpq) -> list[Sparse] | None:
    """The one facet, or none, that can be within a positive margin of the answer. None without a proof."""
    middle = total([_CellCone(cell, norm).interior_point(answer, margin) for cell in hull.live_cells])
    if not (weight := middle.get(hull.size)):
        return []
    # A facet through the middle holds all those faces, and so it holds any facet that lies within them.
    beyond = difference(scaled(middle, 2 / weight), norm.core)
    del beyond[hull.size]
    facet = facet_towards(hull, beyond)
    return None if facet is None or dot(facet, middle) else [facet]


def facet_towards(hull: Hull, point: Sparse) -> Sparse | None:
    """The facet by which the segment from the core to a point leaves the set, if it does."""
    segment = hull.shoot(hull.whole.witnesses, point, find_facet=True)
    if segment.psi <= 1:
        return None
    segment = as_own_row(hull, segment)
    return hull.homogeneous(segment.form, segment.rhs)


class _CellCone:
    def __init__(self, cell: Cell, norm: BoxNorm) -> None:
        self._norm, matrix = norm, cell.system.matrix
        self._width = matrix.width + 1
        self._columns = [*cell.kept, matrix.width]
        self._equations: list[Sparse] = []
        self._slacks: list[Sparse] = [{matrix.width: ONE}]
        for variable, side, low, high in cell.system.sides():
            row = matrix.form(variable) | ({matrix.width: -side} if side else {})
            if low is not None and high is not None:
                self._equations.append(row)
            elif row:
                unit = fmpq(2) ** -max(map(binary_exponent, row.values()))
                self._slacks.append(scaled(row, unit if high is None else -unit))
        self._system = System.of(
            [(None, None)] * self._width,
            [
                *((row, ZERO, ZERO) for row in self._equations),
                *((row, ZERO, None) for row in self._slacks),
                (total(self._slacks), None, ONE),
            ],
        )
        self._solver = Solver(self._system.matrix, cell.use_floats)

    def _lifted(self, row: Sparse) -> Sparse:
        return {self._columns[position]: value for position, value in row.items()}

    def _kept(self, vector: Sparse) -> Sparse:
        return {position: vector[column] for position, column in enumerate(self._columns) if column in vector}

    def interior_point(self, answer: Sparse, margin: fmpq) -> Sparse:
        """The kept part of y. Each round frees a tight row, so at worst the face is the whole cone."""
        point: Sparse = {}
        while True:
            outcome = self._solver.maximize(self._system, self._objective(point, answer, margin))
            if not isinstance(outcome, Optimal):
                raise InternalError("a sum of bounded slacks has no maximum")
            if outcome.objective <= 0:
                return self._kept(point)
            ray = self._system.matrix.columns_of(outcome.values)
            add_multiple(point, fmpq(2) ** -binary_exponent(self._norm.radius(self._kept(ray)) or ONE), ray)

    def _objective(self, point: Sparse, answer: Sparse, margin: fmpq) -> Sparse:
        """A(w) + 2 c tau."""
        norm, width = self._norm, self._width
        levels = [(row, dot(row, point)) for row in self._slacks]
        tight = [row for row, level in levels if not level]
        # A tag column for each tight row records its multiple in an elimination.
        tagged = [row | {tag: -ONE} for tag, row in enumerate(tight, width)]
        echelon = Echelon([*filter(None, self._equations), *tagged], spared=range(width, width + len(tight)))

        def multiples(form: Sparse) -> Sparse:
            """form(w), as a combination of the tight slacks."""
            return {tag - width: value for tag, value in echelon.reduce(form).items() if tag >= width}

        def bound(form: Sparse) -> fmpq:
            return max(map(abs, multiples(form).values()), default=ZERO)

        stretch = max((bound(row) / level for row, level in levels if level), default=ZERO)
        reach = max(bound(self._lifted(axis)) for axis in norm.axes())
        kept = self._kept(point)
        constant = margin * reach + stretch * max(ZERO, margin * norm.radius(kept) - dot(answer, kept))
        # Rounding up keeps the numbers short, and the constant positive.
        doubled = fmpq(2) ** (binary_exponent(constant or margin) + 2)
        return moved(combine(multiples(self._lifted(answer)), tight), doubled, total(tight))
