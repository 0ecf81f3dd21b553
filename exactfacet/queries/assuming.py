"""The answer for a set whose dimension hangs on a few equations: that for the set which has them as rows.

The smaller set has all the known points, so its dimension is settled at once.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from exactfacet.certificates.writer import equation_of
from exactfacet.geometry.hull import Hull
from exactfacet.queries.common import hull_of
from exactfacet.queries.results import Proven, Result, proof_of
from exactfacet.sets.linear import Equation
from exactfacet.sets.pieces import Piece
from exactfacet.sets.polyhedron import Polyhedron, memory_of, pieces_of, row_of

Answer = TypeVar("Answer", bound=Result)


class Assumption:
    """What a query has found under the open equations, if it came to that."""

    def __init__(self, polyhedron: Polyhedron, hull: Hull) -> None:
        self._polyhedron, self._hull = polyhedron, hull
        self._equations: tuple[Equation, ...] = ()
        self._answer: Result | None = None

    def find_dimension(self, query: Callable[[Polyhedron], Result]) -> None:
        """Settle the dimension. If that sticks on a few equations, first query the smaller set."""
        polyhedron, hull = self._polyhedron, self._hull
        if rows := hull.open_equations():
            self._equations = tuple(equation_of(polyhedron.variables, row) for row in rows)
            self._answer = query(self._smaller_set())
            hull.find_dimension()

    def _smaller_set(self) -> Polyhedron:
        memory, key = memory_of(self._polyhedron), ("assuming", self._equations, self._hull.use_floats)
        if key not in memory:
            body = pieces_of(self._polyhedron)[0].constraints
            columns = {name: column for column, name in enumerate(body.columns)}
            rows = (row_of(row, columns, f"open{count}") for count, row in enumerate(self._equations, 1))
            smaller = replace(self._polyhedron, _pieces=(Piece(replace(body, rows=(*body.rows, *rows))),))
            hull_of(smaller, not self._hull.use_floats).adopt_dimension(self._hull)
            memory[key] = smaller
        found: Polyhedron = memory[key]
        return found

    def added_to(self, result: Answer) -> Answer:
        """The result, with the other answer if it is undecided and only the equations are still open."""
        whole, answer = self._hull.whole, self._answer
        if (
            answer is None
            or result.verdict != "undecided"
            or whole.most - whole.least != len(self._equations)
        ):
            return result
        proven = replace(result.proven or Proven(), open_equations=self._equations, assuming=answer)
        return replace(result, proven=proven, _proof=replace(proof_of(result), assuming=proof_of(answer)))
