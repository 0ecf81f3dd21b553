"""The region in which the faces of an integer hull are explored, one at a time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from flint import fmpq

from exactfacet.arithmetic.spaces import Echelon
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.geometry.cells import Cell
from exactfacet.integer import parameters
from exactfacet.integer.dimension.candidates import Candidates, echelons_of
from exactfacet.integer.dimension.sample import Sample
from exactfacet.integer.heuristics.finding import Face, Finder
from exactfacet.integer.model.rows import Point, level_of
from exactfacet.integer.nodes.region import Region
from exactfacet.integer.pool import Pool
from exactfacet.integer.search.goals import Goal


class Faces:
    """As a face's tree does, the region assumes the cut, and then the hull's `equations`."""

    def __init__(
        self, finder: Finder, pool: Pool, cell: Cell, equations: Sequence[tuple[Sparse, fmpq]]
    ) -> None:
        self.finder, self._pool, self._cell = finder, pool, cell
        size, system = len(cell.kept), cell.system
        stated = Echelon(cell.kept_equations(system.fixed_values(), system.matrix), spared=(size,))
        for place, (form, level) in enumerate(equations, 1):
            if stated.reduce(form | {size: -level} if level else form):
                finder.region.assume(cell.lift(form), level, place)
        self._equations = echelons_of([cell.lift(form) for form, _ in equations], finder.model.integers)
        self._inherited = 0

    def inherit(self, region: Region) -> None:
        """Take the bounds that have been proven there for the whole hull."""
        self._inherited = self.finder.region.inherit(region, self._inherited)

    @contextmanager
    def assuming(self, form: Sparse, rhs: fmpq) -> Iterator[None]:
        region = self.finder.region
        with region.scope():
            row = region.assume(self._cell.lift(form), rhs, 0)
            self.finder.face = Face(region.rows[row], level_of(rhs * region.factors[row]), row)
            yield

    def candidates(self) -> Candidates:
        """Those of a single point of the hull."""
        return Candidates(self._cell.kept, self._equations, self.finder.model.integers)

    def sample(self, cut: Goal, candidates: Candidates) -> Sample:
        """Of the face that is assumed. The pool must have a point on it."""
        return Sample(self.finder, self._pool, candidates, self._anchor(), cut)

    def _anchor(self) -> Point:
        """A point of the face that is like the pool's home, so that the pool's moves are likely to work."""
        finder, home = self.finder, self._pool.home
        if home is not None and finder.is_on_face(home):
            return home
        tight = self._pool.on_face(finder.face.terms, finder.face.level)[0]
        if home is None or finder.model.width <= parameters.FEW_COLUMNS:
            return tight
        with finder.region.scope():
            for j in finder.face.terms:
                for is_upper in (True, False):
                    finder.region.learn(j, is_upper, tight[j], None)
            return finder.nearest(home, tight) or tight
