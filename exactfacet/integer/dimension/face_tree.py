"""One tree that proves all the candidate equations of a face at once.

It is the tree that shows the cut valid, grown until each leaf either has a bound below the right side, and so
misses the face, or meets it in a face of its own LP. There the duals turn bounds into equations, from which
the candidates follow or are quickly proven. So a cut that is hard to prove is proven once, not twice for each
equation. For a whole hull the tree lists the points, as far as the candidates tell them apart.
"""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING

from exactfacet.integer import parameters
from exactfacet.integer.dimension.equations import (
    decide,
    decide_all_tight,
    fixed_variables,
    implied_by,
    open_candidates,
)
from exactfacet.integer.dimension.sample import Sample
from exactfacet.integer.model.rows import Integers, floor_of
from exactfacet.integer.proof.facts import Derivation
from exactfacet.integer.schedule import Backoff
from exactfacet.integer.search.branching import Choice
from exactfacet.integer.search.faces import FaceSearch
from exactfacet.integer.search.frontier import Closed
from exactfacet.integer.search.tree import Outcome
from exactfacet.lp.system import Infeasible, Optimal

if TYPE_CHECKING:
    from exactfacet.integer.nodes.relaxation import Guess


class FaceTree(FaceSearch):
    """It stops without a proof once points have broken every candidate."""

    def __init__(self, sample: Sample, budget: float) -> None:
        self._sample, self._early_tries = sample, Backoff(0)
        super().__init__(sample.finder, sample.cut, lambda _: True, budget)
        # These imply the equations that were proven before this tree.
        self._fixed_at_root = list(fixed_variables(self.problem))

    def visit_guessed(self, guess: Guess) -> Outcome:
        from exactfacet.integer.heuristics.snapping import snapped_duals

        fractional, is_relevant = self.fractional(guess)
        is_early = is_relevant and not (
            self.margin(guess) <= parameters.NEARLY and self._early_tries.is_due()
        )
        if fractional and (is_early or not self.goal or self.margin(guess) > parameters.NEARLY):
            return self.branch(guess, fractional)
        multipliers, scale = snapped_duals(self.problem, guess, self.goal)
        multipliers = self.against_face(multipliers, scale)
        slack = self.problem.bound_on({}, multipliers)
        if slack is not None and slack < 0 and (closed := self.leaf(False, multipliers, 1)):
            return closed
        if slack != 0:
            return self.visit_exactly()
        if not fractional:
            self._sample.take(self.finder.confirmed(guess.values, insists=False), was_costly=True)
        if (closed := self._settle(multipliers)) or self.is_stopped:
            return closed
        return self.branch(guess, fractional) if fractional else self._any_branch()

    def visit_exactly(self) -> Outcome:
        outcome = self.problem.solve(self.goal)
        assert isinstance(outcome, Optimal | Infeasible), "the face's cut is valid, so its LP is bounded"
        multipliers, scale = self.problem.row_multipliers(outcome.multipliers)
        if isinstance(outcome, Infeasible) or outcome.objective < self.target:
            closed = self.leaf(isinstance(outcome, Optimal), multipliers, scale)
            assert closed is not None
            return closed
        if (choice := self.choose_exactly(outcome)[0]) is None:
            self._sample.take(self.finder.model.point(outcome.values), was_costly=True)
        elif outcome.objective > self.target or not self.goal:
            return choice
        if (closed := self._settle(self.against_face(multipliers, scale))) or self.is_stopped:
            return closed
        return choice or self._any_branch()

    def _free_integers(self) -> list[int]:
        return [j for j in self.finder.model.integers if not self.domain.is_fixed(j)]

    def _any_branch(self) -> Choice:
        free, holders = self._free_integers(), self._sample.candidates.holders
        column = self.brancher.most_active([j for j in free if j in holders or j in self.goal] or free)
        low, high = self.domain.lower[column], self.domain.upper[column]
        if low is not None and high is not None:
            return column, True, floor_of(low + high) // 2
        return (column, True, floor_of(low or 0)) if high is None else (column, False, floor_of(high))

    def _settle(self, tight: Integers) -> Closed | None:
        """Prove the candidates at a node whose LP meets the face where these multipliers are tight."""
        with self.problem.scope():
            proof = self._proof_here(tight, parameters.WORK_IN_A_LEAF if self._free_integers() else inf)
        self.problem.work.spend(parameters.WORK_OF_A_LEAF)
        if not self._early_tries.record(proof is not None) or proof is None:
            return None
        # Facts of the root go before the whole tree. Those of this node are in its own proof.
        trail = self.domain.trail
        positions = self.problem.positions_used_by(proof, len(trail), self.base)
        rests_on = {
            position for position in positions if position < self.base or trail[position].reason is None
        }
        self.brancher.bump(self.changed(positions))
        return Closed(proof, rests_on)

    def _proof_here(self, tight: Integers, budget: float) -> Derivation | None:
        sample, problem = self._sample, self.problem
        if tight and open_candidates(sample)[0]:
            problem.learn_tight(tight)
        while problem.conflict is None:
            if not sample.candidates:
                self.is_stopped = True
                return None
            pivots, used = open_candidates(sample)
            if not pivots:
                return implied_by(problem, used.union(self._fixed_at_root))
            rank = sample.rank
            if len(pivots) > 2 and (decide_all_tight(sample, budget) or sample.rank > rank):
                continue
            for pivot in pivots:
                if (
                    decide(sample, sample.candidates.forms[pivot], budget) is None
                    or problem.conflict is not None
                ):
                    if sample.rank > rank or problem.conflict is not None:
                        break
                    return None
        return problem.conflict
