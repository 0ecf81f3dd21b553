"""The closed convex hull of a union in which some pieces have integer variables.

Each piece answers for itself. A maximum is the largest of theirs, and the equations of the union are those
that all nonempty pieces share. A face is spanned by the pieces' parts on the cut, and by the rays along the
cut of the nonempty pieces that miss it. By Meyer's theorem those are the rays of their relaxations.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from flint import fmpq

from exactfacet.arithmetic.vectors import Sparse
from exactfacet.certificates.evidence import DimensionProof, Maximum, Tree, Witness, reweighted
from exactfacet.geometry.cells import Cell
from exactfacet.geometry.column_generation import shoot_by_columns
from exactfacet.geometry.continuous import ContinuousHull, recession_face
from exactfacet.geometry.hull import Hull, Segment
from exactfacet.integer.hull import IntegerHull
from exactfacet.sets.pieces import Piece, Row
from exactfacet.sets.polyhedron import Polyhedron, pieces_of


class UnionHull(Hull):
    """Each member is the hull of one piece, which it knows as piece 0."""

    def __init__(self, polyhedron: Polyhedron, use_floats: bool) -> None:
        super().__init__(polyhedron, use_floats)
        self._variables = polyhedron.variables
        self._members = [self._hull_of(piece) for piece in pieces_of(polyhedron)]

    def _hull_of(self, piece: Piece) -> Hull:
        kind = IntegerHull if piece.integers else ContinuousHull
        return kind(Polyhedron(self._variables, (piece,)), self.use_floats)

    def _live(self) -> Iterator[tuple[int, Hull]]:
        """The members that are not proven empty. Those that are go into `empty`."""
        for number, member in enumerate(self._members):
            if member.is_empty:
                self.empty[number] = member.empty[0]
            else:
                yield number, member
        if self.is_empty:
            self.whole.most = -1

    def find_dimension(self) -> None:
        if self.whole.dimension is not None:
            return
        for _, member in self._live():
            member.find_dimension()
        if spans := {number: member.whole for number, member in self._live()}:
            equations = self.common_equations(span.equations for span in spans.values())
            witnesses = reweighted(_witnesses(spans), fmpq(1, len(spans)))
            trees = {number: span.point_trees[0] for number, span in spans.items()} if equations else {}
            self.whole = DimensionProof(
                self.size - len(equations), self.size - len(equations), witnesses, equations, trees
            )

    def maximize(self, form: Sparse, found: Maximum) -> None:
        self._ask_each(found, None, lambda member, own: member.maximize(form, own))

    def locate(self, form: Sparse, rhs: fmpq, found: Maximum) -> None:
        self._ask_each(found, rhs, lambda member, own: member.locate(form, rhs, own))

    def decide_validity(self, form: Sparse, rhs: fmpq, found: Maximum) -> None:
        self._ask_each(found, rhs, lambda member, own: member.decide_validity(form, rhs, own))

    def _ask_each(self, found: Maximum, rhs: fmpq | None, ask: Callable[[Hull, Maximum], None]) -> None:
        """Stops at a ray, or at a point beyond `rhs`. A ray counts only with a point of its own piece."""
        answers = {number: Maximum() for number, _ in self._live()}
        try:
            for number, own in answers.items():
                ask(self._members[number], own)
                if own.point is not None and (own.ray if rhs is None else own.violator(rhs)):
                    break
        finally:
            answers = {number: answers[number] for number, _ in self._live()}
            for number, own in answers.items():
                if own.point is None or own.reached is None or found.ray is not None:
                    continue
                if own.ray is not None or found.reached is None or own.reached > found.reached:
                    found.point, found.reached = replace(own.point, piece=number), own.reached
                    found.ray = own.ray and replace(own.ray, piece=number)
            bounds = [own.bound for own in answers.values() if own.bound is not None]
            if bounds and len(bounds) == len(answers):
                found.bound, found.trees = max(bounds), {k: own.trees[0] for k, own in answers.items()}

    def find_face(self, form: Sparse, rhs: fmpq, found: DimensionProof) -> None:
        spans, point_trees, ray_trees = {}, {}, {}
        for number, member in self._live():
            cell = member.cells[0]
            body, cut = cell.piece.constraints, Row("cut", cell.lift(form), rhs, rhs)
            part = self._hull_of(replace(cell.piece, body=replace(body, rows=(*body.rows, cut))))
            part.find_dimension()
            spans[number] = part.whole
            if part.is_empty:
                face, ray_trees[number] = recession_face(cell, form)
                spans[number] = DimensionProof(-1, -1, face.witnesses, face.equations)
            tree = (part.empty or part.whole.point_trees)[0]
            point_trees[number] = _with_cut_assumed(tree, cell, len(self.whole.equations))
        equations = self.common_equations(span.equations for span in spans.values())
        found.witnesses, found.least = _witnesses(spans), self.size - len(equations)
        if found.least < found.most:
            found.equations, found.point_trees, found.ray_trees = equations, point_trees, ray_trees
            found.most = found.least

    def shoot(self, core: list[Witness], point: Sparse, find_facet: bool) -> Segment:
        return shoot_by_columns(self, core, point, find_facet, self.price)


def _witnesses(spans: dict[int, DimensionProof]) -> list[Witness]:
    return [replace(witness, piece=number) for number, span in spans.items() for witness in span.witnesses]


def _with_cut_assumed(tree: Tree, cell: Cell, equation_count: int) -> Tree:
    """A tree on the piece with the cut as its last row, numbered as a face's tree is.

    There the cut follows the split, and the set's equations come between it and the tree's own forms.
    """
    cut = cell.size
    swapped = {} if cell.piece.split is None else {cut - 1: cut, cut: cut - 1}
    return tree.renumbered(lambda k: k + equation_count if k > cut else swapped.get(k, k))
