"""A simplex basis in factorised form.

Only the kernel is factorised: the basic columns on the nonbasic rows. Each later pivot is kept as the edge
that it moved along (the product form), until a fresh factorisation is cheaper.
"""

from __future__ import annotations

from collections.abc import Iterable

from exactfacet.arithmetic.elimination import Elimination
from exactfacet.arithmetic.lu import LU, SingularError
from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.vectors import Sparse, add_multiple, dot
from exactfacet.lp.system import Matrix

_PIVOTS_BETWEEN_FACTORISATIONS = 12


class Basis:
    def __init__(self, matrix: Matrix, basic: Iterable[int]) -> None:
        """Factorise `basic`. A singular or ill-sized choice loses columns to row variables until it fits."""
        self.matrix = matrix
        self.basic = set(basic)
        try:
            self._factorise()
        except SingularError:
            pivots = Elimination(self._kernel(), stop_when_dense=False).pivots
            self.basic = set(range(matrix.width, matrix.size)).difference(key for key, *_ in pivots)
            self.basic.update(column for _, column, *_ in pivots)
            self._factorise()

    def _kernel(self) -> dict[int, Sparse]:
        basic = self.basic
        return {
            variable: {column: value for column, value in row.items() if column in basic}
            for variable, row in enumerate(self.matrix.rows, self.matrix.width)
            if variable not in basic
        }

    def _factorise(self) -> None:
        if len(self.basic) != len(self.matrix.rows):
            raise SingularError
        self._lu = LU(self._kernel())
        self._factorised = frozenset(self.basic)
        self._edges: list[tuple[int, Sparse]] = []

    def exchange(self, entering: int, leaving: int, edge: Sparse) -> None:
        """Pivot; `edge` is `complete({entering: 1})`."""
        self.basic.remove(leaving)
        self.basic.add(entering)
        self._edges.append((leaving, edge))
        if len(self._edges) > _PIVOTS_BETWEEN_FACTORISATIONS:
            self._factorise()

    def complete(self, nonbasic: Sparse) -> Sparse:
        """The v = (x, A x) that has these values on the nonbasic variables."""
        factorised, width, columns = self._factorised, self.matrix.width, self.matrix.columns
        given = {variable: value for variable, value in nonbasic.items() if variable not in factorised}
        rhs = {variable: value for variable, value in given.items() if variable >= width}
        activities: Sparse = {}
        for column, value in given.items():
            if column < width:
                for row, entry in columns[column].items():
                    if row in factorised:
                        activities[row] = activities.get(row, ZERO) + value * entry
                    else:
                        rhs[row] = rhs.get(row, ZERO) - value * entry
        values = self._lu.solve(rhs)
        for column, value in values.items():
            for row, entry in columns[column].items():
                if row in factorised:
                    activities[row] = activities.get(row, ZERO) + value * entry
        values.update(given)
        values.update({row: value for row, value in activities.items() if value})
        for leaving, edge in self._edges:
            if gap := nonbasic.get(leaving, ZERO) - values.get(leaving, ZERO):
                add_multiple(values, gap / edge[leaving], edge)
        return values

    def reduce(self, form: Sparse) -> Sparse:
        """The linear form in v written over the nonbasic variables alone: its reduced costs."""
        factorised, width, rows = self._factorised, self.matrix.width, self.matrix.rows
        form, set_aside = dict(form), []
        for leaving, edge in reversed(self._edges):
            if slope := dot(form, edge):
                share = {leaving: slope / edge[leaving]}
                add_multiple(form, -ONE, share)
                set_aside.append(share)
        for variable in [variable for variable in form if variable >= width and variable in factorised]:
            add_multiple(form, form.pop(variable), rows[variable - width])
        duals = self._lu.solve_transposed({k: value for k, value in form.items() if k in factorised})
        reduced = {variable: value for variable, value in form.items() if variable not in factorised}
        for row, dual in duals.items():
            reduced[row] = reduced[row] + dual if row in reduced else dual
            for column, entry in rows[row - width].items():
                if column not in factorised:
                    reduced[column] = reduced.get(column, ZERO) - dual * entry
        for share in set_aside:
            add_multiple(reduced, ONE, share)
        return {variable: value for variable, value in reduced.items() if value}
