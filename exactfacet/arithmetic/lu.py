"""An exact LU factorisation: sparse elimination, with FLINT on the dense nucleus that remains."""

from __future__ import annotations

from flint import fmpq_mat

from exactfacet.arithmetic.elimination import Elimination
from exactfacet.arithmetic.numbers import ZERO
from exactfacet.arithmetic.spaces import modular_rank
from exactfacet.arithmetic.vectors import Sparse

# An inverse costs as much as many solves, so it is made only for a nucleus that keeps being used.
_SOLVES_BEFORE_INVERTING = 8


class SingularError(ArithmeticError):
    """The matrix has no inverse."""


class LU:
    """Solves with a square matrix, given as rows that it takes over. Rows and columns keep their keys."""

    def __init__(self, rows: dict[int, Sparse]) -> None:
        done = Elimination(rows)
        self._pivots, self._steps = done.pivots, done.steps
        self._dense_rows, self._dense_columns = sorted(done.rows), done.unfinished
        size = len(self._dense_columns)
        if len(done.pivots) + size != len(rows) or len(self._dense_rows) != size:
            raise SingularError
        entries = [
            done.rows[key].get(column, 0) for key in self._dense_rows for column in self._dense_columns
        ]
        self._nucleus = fmpq_mat(size, size, entries)
        if size and modular_rank(self._nucleus) < size and self._nucleus.rank() < size:
            raise SingularError
        self._inverse: fmpq_mat | None = None
        self._solves = 0

    def solve(self, rhs: Sparse) -> Sparse:
        """The x with A x = rhs. It takes `rhs` over."""
        for source, targets in self._steps:
            if value := rhs.get(source):
                for target, factor in targets:
                    rhs[target] = rhs.get(target, ZERO) - factor * value
        solution = self._solve_nucleus(rhs, transposed=False)
        for key, column, others, pivot in reversed(self._pivots):
            total = rhs.get(key, ZERO)
            for other, entry in others.items():
                if other in solution:
                    total -= entry * solution[other]
            if total:
                solution[column] = total / pivot
        return solution

    def solve_transposed(self, rhs: Sparse) -> Sparse:
        """The y with y A = rhs. It takes `rhs` over."""
        solution: Sparse = {}
        for key, column, others, pivot in self._pivots:
            if value := rhs.get(column):
                solution[key] = value = value / pivot
                for other, entry in others.items():
                    rhs[other] = rhs.get(other, ZERO) - value * entry
        solution.update(self._solve_nucleus(rhs, transposed=True))
        for source, targets in reversed(self._steps):
            total = solution.pop(source, ZERO)
            for target, factor in targets:
                if target in solution:
                    total -= factor * solution[target]
            if total:
                solution[source] = total
        return solution

    def _solve_nucleus(self, rhs: Sparse, transposed: bool) -> Sparse:
        given, wanted = self._dense_rows, self._dense_columns
        if transposed:
            given, wanted = wanted, given
        entries = [rhs.get(key, ZERO) for key in given]
        if not any(entries):
            return {}
        size = len(entries)
        self._solves += 1
        if self._inverse is None and self._solves > _SOLVES_BEFORE_INVERTING:
            self._inverse = self._nucleus.inv()
        if self._inverse is None:
            matrix = self._nucleus.transpose() if transposed else self._nucleus
            solution = matrix.solve(fmpq_mat(size, 1, entries))
        elif transposed:
            solution = fmpq_mat(1, size, entries) * self._inverse
        else:
            solution = self._inverse * fmpq_mat(size, 1, entries)
        return {key: value for key, value in zip(wanted, solution.entries(), strict=True) if value}
