"""Sets without integer variables: every question is a few LPs on each cell."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.vectors import Sparse, dot
from exactfacet.certificates.evidence import (
    Derive,
    DimensionProof,
    Implied,
    Maximum,
    Step,
    Tree,
    Trees,
    Witness,
    reweighted,
    weighted_sum,
)
from exactfacet.errors import InternalError
from exactfacet.geometry.cells import Cell, CellFace, GeneratorCell, piece_trees
from exactfacet.geometry.column_generation import shoot_by_columns
from exactfacet.geometry.hull import Hull, Segment
from exactfacet.lp.solver import maximize
from exactfacet.lp.system import Infeasible, Optimal, Outcome, Unbounded
from exactfacet.sets.pieces import Generators
from exactfacet.sets.polyhedron import Polyhedron

if TYPE_CHECKING:
    from exactfacet.geometry.gauge import Gauge

# From here on it pays to import NumPy and to leave most points out of the LPs.
LONG_LIST = 1_000


def _is_long(cell: Cell) -> bool:
    body = cell.piece.body
    if not isinstance(cell, GeneratorCell) or not isinstance(body, Generators) or not body.vertices:
        return False
    count, size = len(body.vertices) + len(body.rays), len(body.columns)
    # The table of levels is dense, and a sample must be much shorter than the list.
    return count > LONG_LIST and 10 * size < count and 0 < count * size < 10**9


class ContinuousHull(Hull):
    def __init__(self, polyhedron: Polyhedron, use_floats: bool) -> None:
        super().__init__(polyhedron, use_floats)
        self._has_long_list = any(map(_is_long, self.cells))
        if self._has_long_list:
            from exactfacet.geometry.long_lists import LongCell

            self.cells = [LongCell(cell) if _is_long(cell) else cell for cell in self.cells]
        self._emptiness: dict[Cell, Sequence[Step]] = {}
        self._gauges: list[tuple[Sparse, Gauge]] = []
        self._last_solve: tuple[Sparse, dict[Cell, Outcome]] | None = None

    @property
    def live_cells(self) -> list[Cell]:
        """The cells not proven empty. An empty cell must go, or it would still lend its rays."""
        return [cell for cell in self.cells if cell not in self._emptiness]

    def _drop(self, cell: Cell, proof: Infeasible) -> None:
        self._emptiness[cell] = [Derive("empty", proof.multipliers)]
        siblings = [other for other in self.cells if other.number == cell.number]
        if all(other in self._emptiness for other in siblings):
            self.empty |= piece_trees(siblings, self._emptiness)
        if self.is_empty:
            self.whole.most = -1

    def _trees(self, steps: dict[Cell, Sequence[Step]]) -> Trees:
        cells = [cell for cell in self.cells if cell.number not in self.empty]
        return piece_trees(cells, self._emptiness | steps)

    def find_dimension(self) -> None:
        if self.whole.dimension is not None:
            return
        faces = {}
        for cell in self.live_cells:
            face = cell.tight_face({})
            if isinstance(face, Infeasible):
                self._drop(cell, face)
            else:
                faces[cell] = face
        if not faces:
            self.whole.most = -1
            return
        equations = self.common_equations(face.equations for face in faces.values())
        witnesses = reweighted((w for p in faces.values() for w in p.witnesses), fmpq(1, len(faces)))
        trees = self._trees({cell: [*face.steps, Implied()] for cell, face in faces.items()})
        dimension = self.size - len(equations)
        self.whole = DimensionProof(dimension, dimension, witnesses, equations, trees)

    def _outcomes(self, form: Sparse) -> dict[Cell, Outcome]:
        if self._last_solve is None or self._last_solve[0] != form:
            self._last_solve = form, {cell: cell.maximize(form) for cell in self.live_cells}
        return self._last_solve[1]

    def maximize(self, form: Sparse, found: Maximum) -> None:
        steps: dict[Cell, Sequence[Step]] = {}
        for cell, outcome in self._outcomes(form).items():
            if isinstance(outcome, Infeasible):
                self._drop(cell, outcome)
            elif isinstance(outcome, Unbounded):
                found.point, found.ray = cell.witness(outcome.values), cell.witness(outcome.ray, is_ray=True)
                found.reached = dot(form, found.point.position)
                return
            else:
                steps[cell] = [Derive("bound", outcome.multipliers)]
                if found.reached is None or outcome.objective > found.reached:
                    found.point, found.reached = cell.witness(outcome.values), outcome.objective
        found.bound, found.trees = found.reached, self._trees(steps)

    def find_face(self, form: Sparse, rhs: fmpq, found: DimensionProof) -> None:
        faces: list[CellFace] = []
        steps: dict[Cell, Sequence[Step]] = {}
        for cell, outcome in self._outcomes(form).items():
            if isinstance(outcome, Optimal):
                against_cut = outcome.multipliers | {cell.size: -ONE}
                if outcome.objective < rhs:
                    steps[cell] = [Derive("empty", against_cut)]
                else:
                    faces.append(_inhabited(cell.tight_face(outcome.multipliers)))
                    steps[cell] = [Derive("tight", against_cut), *faces[-1].steps, Implied()]
        touched = {face.witnesses[0].piece for face in faces}
        ray_trees = {}
        for number, cell in {cell.number: cell for cell in self.live_cells}.items():
            if number not in touched:
                face, ray_trees[number] = recession_face(cell, form)
                faces.append(face)
        equations = self.common_equations(face.equations for face in faces)
        found.witnesses = [witness for face in faces for witness in face.witnesses]
        found.least = self.size - len(equations)
        if found.least < found.most:
            found.equations, found.point_trees, found.ray_trees = equations, self._trees(steps), ray_trees
            found.most = found.least

    def gauge(self, core: Sparse) -> Gauge:
        """LP (9) for this core. The first core's is kept, and the latest other one's."""
        from exactfacet.geometry.gauge import Gauge

        for known, gauge in self._gauges:
            if known == core:
                return gauge
        self._gauges[1:] = [(core, Gauge(self.live_cells, core, self.free_positions, self.use_floats))]
        return self._gauges[-1][1]

    def _price_long_lists(self, form: Sparse, rhs: fmpq, found: Maximum) -> list[Witness]:
        from exactfacet.geometry.long_lists import LongCell

        cells = (cell for cell in self.cells if isinstance(cell, LongCell))
        return [witness for cell in cells for witness in cell.violators(form, rhs)] or self.price(
            form, rhs, found
        )

    def shoot(self, core: list[Witness], point: Sparse, find_facet: bool) -> Segment:
        if self._has_long_list:
            return shoot_by_columns(self, core, point, find_facet, self._price_long_lists)
        found = self.gauge(weighted_sum(core)).cross(point, find_facet)
        trees = self._trees({cell: [Derive("bound", duals)] for cell, duals in found.multipliers.items()})
        return Segment(found.psi, found.witnesses, found.form, found.rhs, trees, found.face, found.lp_solves)


def recession_face(cell: Cell, form: Sparse) -> tuple[CellFace, Tree]:
    """The recession directions of the cell's piece along which a bounded form is constant."""
    unsplit = Cell(cell.number, cell.piece, cell.kept, cell.use_floats)
    cone = unsplit.system.recession()
    outcome = maximize(cone, unsplit.lift(form), cell.use_floats)
    if not isinstance(outcome, Optimal):
        raise InternalError("a valid inequality is unbounded on a recession cone")
    face = _inhabited(unsplit.face_of_system(cone.tightened(outcome.multipliers), is_cone=True))
    against_cut = Derive("tight", outcome.multipliers | {unsplit.size: -ONE})
    return face, Tree([against_cut, *face.steps, Implied()])


def _inhabited(face: CellFace | Infeasible) -> CellFace:
    if isinstance(face, Infeasible):
        raise InternalError("an optimal face is empty")
    return face
