"""Branching that ends although integer columns are unbounded.

Let C be the cone of the recession directions along which the goal is constant. Only the integer forms that
vanish on C are bounded, so the search branches on a lattice basis of those. Once they are integers, the
remaining integer coordinates can be rounded inside the span of C, and a long enough step along an interior
direction of C restores feasibility without changing the goal.
"""

from __future__ import annotations

from flint import fmpq, fmpz_mat

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.spaces import Echelon, null_space
from exactfacet.arithmetic.vectors import Sparse, add_multiple, dot, primitive
from exactfacet.geometry.interior import Interior, relative_interior
from exactfacet.integer import parameters
from exactfacet.integer.model.rows import Integers, rational
from exactfacet.integer.nodes.subproblem import Subproblem
from exactfacet.lp.system import Matrix, System


class Lattice:
    """`bounded` and `unbounded` together are a basis of the integer forms on the integer columns."""

    def __init__(self, problem: Subproblem, goal: Integers) -> None:
        system, integers = problem.system(), problem.model.integers
        matrix = Matrix([*system.matrix.rows, rational(goal)], system.matrix.width)
        cone = System(matrix, [*system.lower, ZERO], [*system.upper, ZERO]).recession()
        interior = relative_interior(cone, problem.model.use_floats)
        assert isinstance(interior, Interior), "a cone holds the origin"
        self._matrix, width = cone.matrix, cone.matrix.width
        held = cone.tight_at(interior.values)
        self._slack = [
            k
            for k in range(cone.matrix.size)
            if k not in held and (cone.lower[k], cone.upper[k]) != (None, None)
        ]
        self._equations = cone.matrix.equations(held) + [{k: ONE} for k in held if k < width]
        self._inward = primitive(interior.values)
        directions = [primitive(direction) for direction in null_space(self._equations, width)]
        self.bounded: list[Sparse] = []
        self.unbounded: list[Sparse] = []
        directions = [direction for direction in directions if not integers.isdisjoint(direction)]
        columns = sorted(integers & set().union(*directions))
        # FLINT cannot be interrupted, and a search over so many unbounded columns would not end anyway.
        if 0 < len(columns) <= parameters.MOST_UNBOUNDED_COLUMNS:
            self.bounded += [{j: ONE} for j in sorted(integers.difference(columns))]
            entries = fmpz_mat([[direction.get(k, ZERO).p for direction in directions] for k in columns])
            hermite, transform = entries.hnf(True)
            rows, rank = transform.tolist(), hermite.rank()
            # Short forms give narrow ranges to branch on.
            bounded = fmpz_mat(rows[rank:]).lll().tolist() if rank < len(rows) else []
            for source, target in ((bounded, self.bounded), (rows[:rank], self.unbounded)):
                target += [{k: fmpq(a) for k, a in zip(columns, row, strict=True) if a} for row in source]

    def complete(self, point: Sparse) -> Sparse:
        """An integer point with the same goal, from a feasible one whose bounded forms are integers."""
        width, point = self._matrix.width, self._matrix.columns_of(point)
        rows = list(self._equations)
        for form in self.unbounded:
            level = dot(form, point)
            rows.append(form | ({width: level - level.ceil()} if level.q != 1 else {}))
        shift = self._matrix.columns_of(Echelon(rows, spared=(width,)).complete({width: ONE}))
        moves = self._matrix.with_activities(shift)
        length = max([ZERO] + [-moves[k] / self._inward[k] for k in self._slack if k in moves]).ceil()
        add_multiple(shift, fmpq(length), self._matrix.columns_of(self._inward))
        add_multiple(shift, ONE, point)
        return shift
