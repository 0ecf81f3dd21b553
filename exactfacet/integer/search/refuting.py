"""Whether an integer goal can pass a threshold, decided by the search for conflicts and without an LP.

The row `goal >= threshold + 1` joins the model. A point of the larger model is beyond the threshold. If there
is none, the proof is a branch on the goal, whose upper side is closed by the learnt nogoods.
"""

from __future__ import annotations

from exactfacet.certificates.evidence import Branch, Derive, Step
from exactfacet.integer.heuristics.finding import Finder
from exactfacet.integer.model.rows import Integers, Point, value_at
from exactfacet.integer.nodes.domain import Bounds
from exactfacet.integer.proof.facts import Derivation, Form


class Refutation:
    """It can be run on. An empty goal with the threshold -1 asks for any point.

    `bounds` are those of the finder's subproblem after `depth` changes. It `is_stuck` where it can find
    neither a point nor a proof, as happens when the binary columns leave too much to the others.
    """

    def __init__(
        self, finder: Finder, bounds: Bounds, depth: int, goal: Integers, threshold: int, near: Point | None
    ) -> None:
        from exactfacet.integer.nodes.conflicts import ConflictSearch

        self._finder, self._depth, self._form, self._near = finder, depth, Form(goal), near
        self.threshold, self.is_stuck = threshold, False
        self._search = ConflictSearch(finder.problem, bounds, (self._form, threshold + 1) if goal else None)
        if near is not None:
            self._search.aim_at(near)

    def run(self, budget: float) -> Point | Derivation | None:
        """A point beyond the threshold, or the proof that there is none."""
        search = self._search
        if (is_found := search.run(budget)) is None:
            return None
        if is_found:
            point = self._finder.completed(search, self._near)
            self.is_stuck = point is None or value_at(self._form.terms, point) <= self.threshold
            return None if self.is_stuck else point
        self.is_stuck = not search.has_proof
        return None if self.is_stuck else self._proof(search.refutation())

    def _proof(self, beyond: Derivation) -> Derivation:
        if not self._form.terms:
            return beyond
        problem = self._finder.problem
        variable = problem.model.size
        steps: list[Step] = [Branch(variable, self.threshold), Derive("bound", {variable: 1})]
        outer = problem.derivation([], problem.positions_used_by(beyond, self._depth))
        return Derivation([*steps, beyond], [self._form], outer.needs, outer.decisions)
