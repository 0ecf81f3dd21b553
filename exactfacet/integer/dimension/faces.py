"""The subproblem in which the faces of an integer hull are explored, one at a time.

The face of a valid cut is the model with that cut as an equation. One subproblem serves all faces, so that
its warm LP and its facts carry over from one cut to the next.
"""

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
from exactfacet.integer.nodes.subproblem import Subproblem
from exactfacet.integer.pool import Pool
from exactfacet.integer.search.goals import Goal


class Faces:
    """As a face's tree does, the subproblem assumes the cut, and then the hull's `equations`."""

    def __init__(
        self, finder: Finder, pool: Pool, cell: Cell, equations: Sequence[tuple[Sparse, fmpq]]
    ) -> None:
        self.finder, self._pool, self._cell = finder, pool, cell
        size, system = len(cell.kept), cell.system
        stated = Echelon(cell.kept_equations(system.fixed_values(), system.matrix), spared=(size,))
        for place, (form, level) in enumerate(equations, 1):
            if stated.reduce(form | {size: -level} if level else form):
                finder.problem.assume(cell.lift(form), level, place)
        self._equations = echelons_of([cell.lift(form) for form, _ in equations], finder.model.integers)
        self._inherited = 0

    def inherit(self, problem: Subproblem) -> None:
        """Take the bounds that have been proven there for the whole hull."""
        self._inherited = self.finder.problem.inherit(problem, self._inherited)

    @contextmanager
    def assuming(self, form: Sparse, rhs: fmpq) -> Iterator[None]:
        problem = self.finder.problem
        with problem.scope():
            row = problem.assume(self._cell.lift(form), rhs, 0)
            self.finder.face = Face(problem.rows[row], level_of(rhs * problem.factors[row]), row)
            yield

    def candidates(self) -> Candidates:
        """Those of a single point of the hull."""
        return Candidates(self._cell.kept, self._equations, self.finder.model.integers)

    def sample(self, cut: Goal, candidates: Candidates) -> Sample:
        """Of the face that is assumed. The pool must have a point on it."""
        return Sample(self.finder, self._pool, candidates, self._origin(), cut)

    def _origin(self) -> Point:
        """A point of the face near the pool's reference point, so that the pool's moves may work from it."""
        finder, reference = self.finder, self._pool.reference
        if reference is not None and finder.is_on_face(reference):
            return reference
        tight = self._pool.on_face(finder.face.terms, finder.face.level)[0]
        if reference is None or finder.model.width <= parameters.FEW_COLUMNS:
            return tight
        with finder.problem.scope():
            for j in finder.face.terms:
                for is_upper in (True, False):
                    finder.problem.learn(j, is_upper, tight[j], None)
            return finder.nearest(reference, tight) or tight
