"""Long lists of points: work on a few, and bring in the others only when they violate something."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np
from flint import fmpq

from exactfacet.arithmetic.levels import Levels
from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.spaces import independent_positions, null_space
from exactfacet.arithmetic.vectors import Sparse, dot, negated
from exactfacet.certificates.evidence import Witness
from exactfacet.geometry.cells import Cell, CellFace, GeneratorCell
from exactfacet.lp.system import Infeasible, Optimal, Outcome, Unbounded
from exactfacet.sets.pieces import Generators, Piece

# So many points and so many rays join an inner hull at a time.
_BATCH = 60


class LongCell(GeneratorCell):
    """Its vertices and rays are known by their numbers in the list, and its lines are always at hand.

    A proof has multipliers for the rows alone. Those of the weights follow from them.
    """

    def __init__(self, cell: Cell) -> None:
        super().__init__(cell.number, cell.piece, cell.kept, cell.use_floats)
        assert isinstance(cell.piece.body, Generators)
        self.body = cell.piece.body
        self._listed = self.body.vertices + self.body.rays
        self._points, self._rays = np.split(np.arange(len(self._listed)), [len(self.body.vertices)])

    @cached_property
    def _levels(self) -> Levels:
        return Levels(self._listed, len(self.body.columns))

    def spanning(self, form: Sparse, rhs: fmpq) -> list[Witness]:
        return self.face(form, rhs).generators

    def _generator(self, number: int) -> Witness:
        values = self._listed[number] | {len(self.body.columns) + number: ONE}
        return self.witness(values, is_ray=number >= len(self._points))

    def violators(self, form: Sparse, rhs: fmpq) -> list[Witness]:
        """Some of the points and rays that violate an inequality most."""
        sides = [side for side in ((rhs, self._points), (ZERO, self._rays)) if len(side[1])]
        return [
            self._generator(k) for side in sides for k in self._levels.above(self.lift(form), *side, _BATCH)
        ]

    def maximize(self, form: Sparse) -> Outcome:
        lifted = self.lift(form)
        vertex = self._generator(self._levels.highest(lifted, self._points))
        for way in Sample(self, self._levels.above(lifted, ZERO, self._rays, 1)).generators:
            if dot(form, way.position) > 0:
                return Unbounded(vertex.values, way.values)
        multipliers = {self.width + column: -value for column, value in lifted.items()}
        if best := dot(form, vertex.position):
            multipliers[self.size - 1] = best
        return Optimal(vertex.values, multipliers, best)

    def tight_face(self, multipliers: Sparse) -> CellFace | Infeasible:
        links = ((j, multipliers.get(self.width + column)) for j, column in enumerate(self.kept))
        form = {j: -value for j, value in links if value}
        return self.face(form, multipliers.get(self.size - 1, ZERO)).tight_face({})

    def face(self, form: Sparse, rhs: fmpq) -> Sample:
        """A few generators that span the same flat as all those on a hyperplane, spread over the list."""
        lifted, size = self.lift(form), len(self.kept)
        points, rays = self._levels.at(lifted, rhs, self._points), self._levels.at(lifted, ZERO, self._rays)
        chosen = [k for kind in (points, rays) for k in kind[:: 1 + len(kind) // _BATCH].tolist()]
        while True:
            vectors = [g.homogeneous(size) for g in Sample(self, chosen).generators]
            outside: list[int] = []
            for row in null_space([vectors[k] for k in independent_positions(vectors)], size + 1):
                for side in (row, negated(row)):
                    terms = self.lift({j: value for j, value in side.items() if j != size})
                    for value, kind in ((-side.get(size, ZERO), points), (ZERO, rays)):
                        outside += self._levels.above(terms, value, kind, 1) if len(kind) else []
            if not outside:
                return Sample(self, chosen)
            chosen += outside


class Sample(GeneratorCell):
    """Some of a long cell's points and rays, with all its lines. Its witnesses are the long cell's."""

    def __init__(self, whole: LongCell, numbers: Iterable[int]) -> None:
        body, chosen = whole.body, sorted(set(numbers))
        count, first = len(body.vertices), len(body.columns)
        vertices = tuple(body.vertices[k] for k in chosen if k < count)
        rays = tuple(body.rays[k - count] for k in chosen if k >= count)
        piece = Piece(Generators(body.columns, vertices, rays, body.lines))
        super().__init__(whole.number, piece, whole.kept, whole.use_floats)
        lines = range(count + len(body.rays), count + len(body.rays) + len(body.lines))
        self._columns = [*range(first), *(first + k for k in (*chosen, *lines))]

    def witness(
        self, values: Sparse, is_ray: bool = False, weight: fmpq = ONE, spread: bool = False
    ) -> Witness:
        own = super().witness(values, is_ray, weight, spread)
        return replace(own, values={self._columns[k]: value for k, value in own.values.items()})
