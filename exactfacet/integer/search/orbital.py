"""Orbital branching: a proof that a symmetric goal stays within a threshold, with one case for each orbit.

Under the symmetries that keep the cases so far, either a binary column is 1, or its whole orbit is 0. The
column comes from a row that says "at least one of these": that with the fewest orbits, and then the smallest,
which leaves the most symmetry to the cases below.
Where no symmetry is left, or a short search closes the node, plain branch and bound takes over.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from math import inf

from exactfacet.certificates.evidence import Orbit
from exactfacet.integer import parameters
from exactfacet.integer.heuristics.finding import Finder
from exactfacet.integer.model.rows import Integers, Level, Point
from exactfacet.integer.model.symmetries import Permutation, Symmetries, cycles_of, orbits_of, spanning_orbit
from exactfacet.integer.proof.facts import Derivation
from exactfacet.integer.search.branching import Brancher
from exactfacet.integer.search.oracle import proof_by_bounds
from exactfacet.integer.search.tree import Search


class OrbitalSearch:
    """The finder's subproblem must rest on no branch. `on_point` receives a point beyond the threshold."""

    def __init__(
        self,
        finder: Finder,
        symmetries: Symmetries,
        goal: Integers,
        threshold: Level,
        on_point: Callable[[Point], bool],
    ) -> None:
        self._finder, self._problem, self._symmetries = finder, finder.problem, symmetries
        self._goal, self._threshold, self._on_point = goal, threshold, on_point
        self._brancher, self._until = Brancher(goal), inf
        self._cases: dict[int, int] = {}
        self._depth = 0
        model = finder.model
        self._coverings = [
            [j for j, a in model.forms[k].items() if a == 1]
            for k in range(model.width, model.size)
            if (model.lower[k] or 0) >= 1
            and all(a == 1 and j in model.integers for j, a in model.forms[k].items())
        ]

    def run(self, budget: float) -> Derivation | None:
        """None if a point or the budget came first."""
        self._until = self._problem.work.done + budget
        return self._prove(None)

    def _plain_search(self, budget: float) -> Derivation | None:
        problem = self._problem
        if proof := problem.conflict or proof_by_bounds(problem, self._goal, self._threshold):
            return proof
        with problem.scope():
            search = Search(self._finder, self._goal, self._threshold, self._on_point, self._brancher)
            search.dives = budget == inf
            proof = search.run(min(self._until, problem.work.done + budget))
        self._until = -inf if search.is_stopped else self._until
        return proof

    def _prove(self, generators: list[Permutation] | None) -> Derivation | None:
        """`generators` are those of the cases so far, if they are known."""
        problem = self._problem
        if (proof := self._plain_search(parameters.WORK_AT_AN_ORBIT)) or problem.work.done >= self._until:
            return proof
        if generators is None:
            generators = self._symmetries.keeping(self._marks())
        is_deep = self._depth > parameters.MOST_ORBITAL_DEPTH
        if not generators or is_deep or (orbit := self._next_orbit(orbits_of(generators))) is None:
            return self._plain_search(inf)
        column, depth = orbit[0], len(problem.domain.trail)
        if (first := self._case([column], 1, None if len(orbit) > 1 else generators)) is None:
            return None
        if (second := self._case(orbit, 0, generators)) is None:
            return None
        step = Orbit(column, 0, [cycles_of(chosen) for chosen in spanning_orbit(generators, column)])
        positions = problem.positions_used_by(first, depth) | problem.positions_used_by(second, depth)
        return problem.derivation([step, first, second], positions)

    def _case(
        self, columns: list[int], value: int, generators: list[Permutation] | None
    ) -> Derivation | None:
        problem, before = self._problem, self._cases
        self._cases, self._depth = before | dict.fromkeys(columns, value), self._depth + 1
        try:
            with problem.scope():
                for column in columns:
                    problem.learn(column, value == 0, value, None)
                return self._prove(generators)
        finally:
            self._cases, self._depth = before, self._depth - 1

    def _marks(self) -> dict[int, Hashable]:
        face = self._finder.face.terms
        marked = self._goal.keys() | face.keys() | self._cases.keys()
        return {j: (self._goal.get(j), face.get(j), self._cases.get(j)) for j in marked}

    def _next_orbit(self, orbits: dict[int, list[int]]) -> list[int] | None:
        """With the column to branch on first. None if no open binary column has a symmetry."""
        lower, upper = self._problem.domain.lower, self._problem.domain.upper

        def is_open(j: int) -> bool:
            return lower[j] == 0 and upper[j] == 1

        def count_orbits(row: list[int]) -> tuple[int, int]:
            sizes = {orbit[0]: len(orbit) for orbit in (orbits.get(j, [j]) for j in row)}
            return len(sizes), sum(sizes.values())

        unmet = [[*filter(is_open, row)] for row in self._coverings if not any(lower[j] for j in row)]
        row = min(filter(None, unmet), key=count_orbits, default=None)
        if row is None:
            row = [j for j in orbits if is_open(j) and j in self._finder.model.integers]
        if not row:
            return None
        column = max(row, key=lambda j: len(orbits.get(j, ())))
        return [column, *(j for j in orbits.get(column, ()) if j != column)]
