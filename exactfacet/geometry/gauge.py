"""LP (7), solved as its dual (9): where the segment from a core point to x* leaves the set.

With the origin moved to the core, (9) minimizes psi subject to (x* - core, psi) in Hom(P). Hom(P) is the sum
of the cells' cones {(z, lambda): A z <= b lambda, lambda >= 0}, with psi the sum of the lambdas. The duals
of the rows that link the cones to x* are the cut; those of the cones' rows prove it valid. Only the right
side depends on x*, so one matrix and one basis serve every point.

The cut is a facet when the solution can move in dim P - 1 directions without leaving its face. If it cannot,
the right side is pushed an infinitesimal way along a second direction, which is a second objective over the
optimal face of (7). The directions are fixed, so the facet depends on the set, the core and x* alone.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random
from typing import NamedTuple

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.spaces import projected_rank_is_at_most
from exactfacet.arithmetic.vectors import Sparse, add_multiple, coprime_factor, dot, scaled
from exactfacet.certificates.evidence import Witness
from exactfacet.errors import InternalError
from exactfacet.geometry.cells import Cell
from exactfacet.geometry.interior import safe_step
from exactfacet.lp.solver import Solver
from exactfacet.lp.system import Bound, Optimal, System

_RANDOM_DIRECTIONS = 3


class Crossing(NamedTuple):
    """x* - core + psi core is the weighted sum of `witnesses`, whose points weigh psi in all.

    The cut `form . x <= rhs`, in coprime integers, is valid by `multipliers`. It is tight on `face`, whose
    points weigh 1 in all. Where a facet was asked for and psi > 1, they span one.
    """

    psi: fmpq
    witnesses: list[Witness]
    form: Sparse
    rhs: fmpq
    multipliers: dict[Cell, Sparse]
    face: list[Witness]
    lp_solves: int


class Gauge:
    def __init__(self, cells: Sequence[Cell], core: Sparse, free: Sequence[int], use_floats: bool) -> None:
        """`cells` are not empty, and the kept variables in `free` are coordinates on the affine hull."""
        self._cells, self._core, self._free = cells, core, free
        self._starts: list[int] = []
        bounds: list[tuple[Bound, Bound]] = []
        rows: list[tuple[Sparse, Bound, Bound]] = []
        self._origins: list[tuple[Cell, int]] = []
        for cell in cells:
            self._starts.append(len(bounds))
            self._add_cone(cell, bounds, rows)
        self._scales = [start + cell.piece.width for start, cell in zip(self._starts, cells, strict=True)]
        self._first_link = len(bounds) + len(rows)
        for position in free:
            link = {start + cell.kept[position]: ONE for start, cell in zip(self._starts, cells, strict=True)}
            if position in core:
                link.update(dict.fromkeys(self._scales, -core[position]))
            rows.append((link, None, None))
        self.cones = System.of(bounds, rows)
        self.objective = dict.fromkeys(self._scales, -ONE)
        self._solver = Solver(self.cones.matrix, use_floats)

    def _add_cone(
        self, cell: Cell, bounds: list[tuple[Bound, Bound]], rows: list[tuple[Sparse, Bound, Bound]]
    ) -> None:
        start, matrix = len(bounds), cell.system.matrix
        bounds += [(None, None)] * matrix.width + [(ZERO, None)]
        for variable, side, low, high in cell.system.sides():
            if variable < matrix.width and not side:
                earlier_low = bounds[start + variable][0]
                bounds[start + variable] = (earlier_low if low is None else low, high)
            else:
                row = {start + column: value for column, value in matrix.form(variable).items()}
                rows.append((row | {start + matrix.width: -side} if side else row, low, high))
                self._origins.append((cell, variable))

    def system_for(self, point: Sparse) -> System:
        offsets = [point.get(position, ZERO) - self._core.get(position, ZERO) for position in self._free]
        return self._linked(self.cones, offsets)

    def _linked(self, cones: System, offsets: list[fmpq]) -> System:
        first = self._first_link
        return System(cones.matrix, [*cones.lower[:first], *offsets], [*cones.upper[:first], *offsets])

    def _solve(self, system: System) -> Optimal:
        outcome = self._solver.maximize(system, self.objective)
        if not isinstance(outcome, Optimal):
            raise InternalError("LP (9) has no optimum, although the core is in the relative interior")
        return outcome

    def cross(self, point: Sparse, find_facet: bool = True) -> Crossing:
        """Solve (9) for a point of the affine hull and, if it lies outside, go on to a facet."""
        solution = self._solve(self.system_for(point))
        psi, values, solves = -solution.objective, solution.values, 1
        witnesses = self._witnesses(values, ONE)
        if find_facet and psi > 1:
            directions = self._directions()
            while not self._spans_facet(held := self.cones.tight_at(values)):
                solution = self._solve(self._linked(self.cones.tangent(held), next(directions)))
                values, solves = dict(values), solves + 1
                add_multiple(values, safe_step(self.cones, values, solution.values), solution.values)
        face = self._witnesses(values, -dot(self.objective, values)) if psi else []
        return Crossing(psi, witnesses, *self._cut(solution.multipliers), face, solves)

    def _directions(self) -> Iterator[list[fmpq]]:
        """One generic direction nearly always settles it; the unit vectors, in lexicographic order, must."""
        generator = Random(0)
        for _ in range(_RANDOM_DIRECTIONS):
            yield [fmpq(generator.getrandbits(11) - 1024, 1024) for _ in self._free]
        for unit in self._free:
            yield [ONE if position == unit else ZERO for position in self._free]
        raise InternalError("the lexicographic optimum of LP (7) is not a facet")

    def _spans_facet(self, held: dict[int, fmpq]) -> bool:
        """The rank test: with the held variables at zero, one equation alone ties the links to psi."""
        matrix = self.cones.matrix
        forms = [*matrix.rows[self._first_link - matrix.width :], self.objective]
        rows = matrix.equations(held)
        for name, form in enumerate(forms, matrix.width):
            rows.append({column: value for column, value in form.items() if column not in held} | {name: ONE})
        names = range(matrix.width, matrix.width + len(forms))
        return projected_rank_is_at_most(rows, names, 1)

    def _witnesses(self, values: Sparse, total: fmpq) -> list[Witness]:
        witnesses = []
        for cell, start, end in zip(self._cells, self._starts, self._scales, strict=True):
            part = {k - start: value for k, value in values.items() if start <= k < end}
            if weight := values.get(end):
                witnesses.append(cell.witness(scaled(part, ONE / weight), False, weight / total, True))
            elif part or self._cells[0].number != self._cells[-1].number:
                # Even at zero, a piece of a union lends its lines.
                witnesses.append(cell.witness(part, True, ONE / total, True))
        return witnesses

    def _cut(self, duals: Sparse) -> tuple[Sparse, fmpq, dict[Cell, Sparse]]:
        width, form = self.cones.matrix.width, {}
        multipliers: dict[Cell, Sparse] = {cell: {} for cell in self._cells}
        for variable, dual in duals.items():
            if variable >= self._first_link:
                form[self._free[variable - self._first_link]] = -dual
            elif variable >= width:
                cell, origin = self._origins[variable - width]
                add_multiple(multipliers[cell], ONE, {origin: dual})
        rhs = ONE + dot(form, self._core)
        factor = coprime_factor([*form.values(), rhs])
        return (
            scaled(form, factor),
            rhs * factor,
            {cell: scaled(y, factor) for cell, y in multipliers.items()},
        )
