"""Exact LP solves over one matrix, each starting from what the last one left."""

from __future__ import annotations

from typing import TYPE_CHECKING

from exactfacet.arithmetic.vectors import Sparse
from exactfacet.deadline import check_deadline
from exactfacet.lp.basis import Basis
from exactfacet.lp.simplex import Simplex
from exactfacet.lp.system import Infeasible, Matrix, Outcome, System

if TYPE_CHECKING:
    from exactfacet.lp.highs import FloatModel

# Up to this many nonzeros the exact simplex is as quick as a guess, and spares the import of HiGHS.
FLOATS_FROM_NONZEROS = 80
_REFINEMENTS = 8
# From this size on, exact pivots on a given basis cost more than setting up its refinement.
_REFINED_FROM_NONZEROS = 1_000


def wants_floats(matrix: Matrix, use_floats: bool) -> bool:
    return use_floats and matrix.nonzeros > FLOATS_FROM_NONZEROS


class Solver:
    def __init__(self, matrix: Matrix, use_floats: bool) -> None:
        self.matrix = matrix
        self.use_floats = use_floats
        self.pivots = 0
        self._is_worth_refining = use_floats and matrix.nonzeros > _REFINED_FROM_NONZEROS
        self._model: FloatModel | None = None
        self._basis: Basis | None = None
        self._at_upper: set[int] = set()

    def maximize(
        self, system: System, objective: Sparse, start: tuple[set[int], set[int]] | None = None
    ) -> Outcome:
        """Solve exactly. `start`, the basic variables and those at their upper bound, replaces the guess."""
        check_deadline()
        if system.is_crossed:
            return Infeasible({})
        model = self._float_model() if start is None and wants_floats(self.matrix, self.use_floats) else None
        if model is not None:
            start = model.guess_basis(system, objective)
        # An interrupted solve may leave a basis half changed, so it is put back only at the end.
        basis, self._basis = self._basis, None
        basis = self._factorised(basis, start)
        simplex = Simplex(system, objective, basis, self._at_upper)
        is_guessed = model.seems_optimal() if model else start is not None and self._is_worth_refining
        if is_guessed and (residuals := simplex.residuals()):
            from exactfacet.lp.refinement import Refiner

            refiner = Refiner(system)
            for _ in range(_REFINEMENTS):
                if residuals is None or (start := refiner.next_basis(basis.basic, residuals)) is None:
                    break
                basis = self._factorised(basis, start)
                simplex = Simplex(system, objective, basis, self._at_upper)
                residuals = simplex.residuals()
        outcome = simplex.run()
        self.pivots += simplex.pivots
        self._basis = basis
        return outcome

    def _factorised(self, last: Basis | None, start: tuple[set[int], set[int]] | None) -> Basis:
        if start is None:
            return last or Basis(self.matrix, range(self.matrix.width, self.matrix.size))
        basic, self._at_upper = start
        return last if last is not None and last.basic == basic else Basis(self.matrix, basic)

    def _float_model(self) -> FloatModel:
        if self._model is None:
            from exactfacet.lp.highs import FloatModel

            self._model = FloatModel(self.matrix.width, self.matrix.rows)
        return self._model


def maximize(system: System, objective: Sparse, use_floats: bool) -> Outcome:
    return Solver(system.matrix, use_floats).maximize(system, objective)
