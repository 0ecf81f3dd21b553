"""Cells: the plain polyhedra whose union a set is. A piece is one cell, or two if it has a split."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.spaces import independent_positions, null_space, project_rows
from exactfacet.arithmetic.vectors import Sparse, combine, dot, negated
from exactfacet.certificates.evidence import Branch, Derive, Step, Tree, Trees, Witness, reweighted
from exactfacet.geometry.interior import relative_interior
from exactfacet.lp.solver import Solver
from exactfacet.lp.system import Infeasible, Matrix, Optimal, Outcome, System, Unbounded
from exactfacet.sets.extended import piece_system
from exactfacet.sets.pieces import Generators, Piece
from exactfacet.sets.polyhedron import Polyhedron, kept_columns, pieces_of


class CellFace(NamedTuple):
    """A face of a cell: witnesses that sum to a relative interior point, and its kept equations.

    `steps` prove which bounds are tight on it, beyond those that define it.
    """

    witnesses: list[Witness]
    equations: list[Sparse]
    steps: list[Step]


class Cell:
    def __init__(self, number: int, piece: Piece, kept: list[int], use_floats: bool, side: int = 0) -> None:
        """`side` is -1 or 1 for a side of the piece's split, and 0 for the piece without it."""
        self.number, self.piece, self.kept, self.use_floats, self.side = number, piece, kept, use_floats, side
        self.width = piece.width
        self._positions = {column: position for position, column in enumerate(kept)}

    @cached_property
    def system(self) -> System:
        return piece_system(self.piece, self.side)

    @cached_property
    def _solver(self) -> Solver:
        return Solver(self.system.matrix, self.use_floats)

    @property
    def size(self) -> int:
        """The number of variables, which is also the number of a face's own cut in a proof."""
        return self.system.matrix.size

    def lift(self, form: Sparse) -> Sparse:
        return {self.kept[position]: value for position, value in form.items()}

    def witness(
        self, values: Sparse, is_ray: bool = False, weight: fmpq = ONE, spread: bool = False
    ) -> Witness:
        width, positions = self.width, self._positions
        columns = {column: value for column, value in values.items() if column < width}
        position = {positions[column]: value for column, value in columns.items() if column in positions}
        return Witness(self.number, columns, position, is_ray, weight, spread)

    def maximize(self, form: Sparse) -> Outcome:
        """Maximize a form in the kept variables."""
        return self._solver.maximize(self.system, self.lift(form))

    def tight_face(self, multipliers: Sparse) -> CellFace | Infeasible:
        """The face on which the bounds that `multipliers` use are tight."""
        return self.face_of_system(self.system.tightened(multipliers))

    def face_of_system(self, system: System, is_cone: bool = False) -> CellFace | Infeasible:
        interior = relative_interior(system, self.use_floats)
        if isinstance(interior, Infeasible):
            return interior
        equations = self.kept_equations(system.tight_at(interior.values), system.matrix)
        if is_cone:
            equations.append({len(self.kept): ONE})
        steps: list[Step] = [Derive("tight", interior.multipliers)] if interior.multipliers else []
        return CellFace([self.witness(interior.values, is_cone, spread=True)], equations, steps)

    def kept_equations(self, held: dict[int, fmpq], matrix: Matrix) -> list[Sparse]:
        """Remark 11: the equations on the kept variables that follow from holding these variables."""
        size = len(self.kept)
        positions = self._positions | {matrix.width: size}
        # In a fixed order, so that the equations do not depend on the path to the interior point.
        rows = matrix.equations(dict(sorted(held.items())))
        if matrix.width > size:
            rows = project_rows(rows, positions)
        rows += [{k: ONE} | ({matrix.width: -held[k]} if held[k] else {}) for k in self.kept if k in held]
        return [{positions[column]: value for column, value in row.items()} for row in rows]


class GeneratorCell(Cell):
    """Vertices, rays and lines answer every question by inspection, with no LP."""

    @cached_property
    def generators(self) -> list[Witness]:
        """The vertices, the rays, then each line in both directions."""
        body = self.piece.body
        assert isinstance(body, Generators)
        listed = enumerate(body.vertices + body.rays + body.lines, len(body.columns))
        columns = [generator | {weight: ONE} for weight, generator in listed]
        columns += [negated(line) for line in columns[len(columns) - len(body.lines) :]]
        return [self.witness(values, index >= len(body.vertices)) for index, values in enumerate(columns)]

    def spanning(self, form: Sparse, rhs: fmpq) -> list[Witness]:
        """Generators that include enough of those on a hyperplane to span them all."""
        return self.generators

    @property
    def size(self) -> int:
        return self.width + len(self.piece.body.columns) + 1

    def maximize(self, form: Sparse) -> Outcome:
        levels = [(dot(form, generator.position), generator) for generator in self.generators]
        points = [(level, generator) for level, generator in levels if not generator.is_ray]
        if not points:
            return Infeasible({self.size - 1: -ONE})
        best, vertex = max(points, key=lambda pair: pair[0])
        multipliers = {self.width + column: -value for column, value in self.lift(form).items()}
        if best:
            multipliers[self.size - 1] = best
        for weight, (level, generator) in enumerate(levels, len(self.piece.body.columns)):
            if generator.is_ray and level > 0:
                return Unbounded(vertex.values, generator.values)
            if gap := level - (ZERO if generator.is_ray else best):
                multipliers[weight] = gap
        return Optimal(vertex.values, multipliers, best)

    def tight_face(self, multipliers: Sparse) -> CellFace | Infeasible:
        weights = enumerate(self.generators, len(self.piece.body.columns))
        tight = [g for weight, g in weights if weight not in multipliers or weight >= self.width]
        count = sum(not generator.is_ray for generator in tight)
        if not count:
            return Infeasible({self.size - 1: -ONE})
        size = len(self.kept)
        chosen = set(independent_positions([generator.homogeneous(size) for generator in tight]))
        witnesses = [tight[index] for index in sorted(chosen)]
        equations = null_space([witness.homogeneous(size) for witness in witnesses], size + 1)
        # The other vertices enter as one point, so that the witnesses sum to the average of them all.
        if others := [index for index in range(count) if index not in chosen]:
            shares = dict.fromkeys(others, fmpq(1, len(others)))
            values, position = (
                combine(shares, [g.values for g in tight]),
                combine(shares, [g.position for g in tight]),
            )
            witnesses.append(Witness(self.number, values, position, weight=fmpq(len(others))))
        return CellFace(reweighted(witnesses, fmpq(1, count)), equations, [])


def cells_of(polyhedron: Polyhedron, use_floats: bool) -> list[Cell]:
    cells = []
    for number, piece in enumerate(pieces_of(polyhedron)):
        kept = kept_columns(polyhedron, piece)
        if piece.split is not None:
            cells += [Cell(number, piece, kept, use_floats, side) for side in (-1, 1)]
        else:
            kind = GeneratorCell if isinstance(piece.body, Generators) else Cell
            cells.append(kind(number, piece, kept, use_floats))
    return cells


def piece_trees(cells: Iterable[Cell], steps: dict[Cell, Sequence[Step]]) -> Trees:
    """Join the cells' proofs into one tree for each piece."""
    joined: dict[int, list[Step]] = {}
    for cell in cells:
        if cell.piece.split is not None and cell.side < 0:
            joined[cell.number] = [Branch(cell.size - 1, cell.piece.split.rhs)]
        joined.setdefault(cell.number, []).extend(steps[cell])
    return {number: Tree(listed) for number, listed in joined.items()}
