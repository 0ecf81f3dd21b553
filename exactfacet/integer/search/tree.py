"""Branch and bound that ends with a proof: no integer point takes the goal above a threshold.

A floating-point solve gives duals, which are rounded to integers. Any multipliers at all give a true bound,
so rounding costs strength and never soundness. Where the bound is tight the duals are solved for exactly, and
an exact LP is the last resort.

The search is depth first, but a long one jumps to the highest bound after a leaf. Each leaf names the bound
changes that its proof rests on, so on the way back a propagation that no leaf used is left out of the tree,
and a branch whose first side never used the branching bound needs no second side.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from math import floor, inf
from typing import TYPE_CHECKING, Any, cast

from exactfacet.arithmetic.numbers import ZERO
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.certificates.evidence import Branch, Step
from exactfacet.errors import InternalError
from exactfacet.integer import parameters
from exactfacet.integer.heuristics.finding import Finder
from exactfacet.integer.model.rows import Integers, Level, Point, floor_of, level_of, value_at
from exactfacet.integer.nodes.domain import GIVEN, Change, RowSide
from exactfacet.integer.proof.facts import Derivation
from exactfacet.integer.schedule import Backoff
from exactfacet.integer.search.branching import Brancher, Choice, Decision, nearer_side
from exactfacet.integer.search.frontier import Closed, Frontier, Path
from exactfacet.lp.system import Optimal, Unbounded

if TYPE_CHECKING:
    from exactfacet.integer.nodes.relaxation import Guess
    from exactfacet.integer.search.lattice import Lattice


Outcome = Closed | Choice | None
"""A visit closes its node, or chooses the first side of a branch. With None the node is still as it was."""


class Search:
    """`on_point` receives each point that beats the threshold, and returns whether to go on for a better.

    It works inside a scope of the subproblem. `forms` are integer rows to branch on before any column, the
    first foremost. With a `lattice` they alone need to be integers.
    """

    def __init__(
        self,
        finder: Finder,
        goal: Integers,
        threshold: Level,
        on_point: Callable[[Point], bool],
        brancher: Brancher,
        forms: Sequence[int] = (),
        lattice: Lattice | None = None,
    ) -> None:
        self.finder, self.problem, self.domain = finder, finder.problem, finder.problem.domain
        self.goal, self.brancher, self._on_point = goal, brancher, on_point
        self._forms, self._lattice = forms, lattice
        self.rounds = bool(goal) and goal.keys() <= finder.model.integers
        self.ray: Sparse | None = None
        self.best: Point | None = None
        self.is_stopped = self.branches_strongly = self.is_best_first = False
        domain = self.domain
        self.base = len(domain.trail)
        self.root = domain.bounds()
        self._frontier, self._bound = Frontier(domain), inf
        self._decision: Decision | None = None
        self._dives = Backoff(0, self.problem.work)
        self._rows_of_last_tie: set[int] | None = None
        self._goal_side = domain.watch(None, goal, False)
        self.set_threshold(threshold)
        self._touched = [self._goal_side]
        self.solves_root_exactly, self.dives = False, True
        self.splits: Sequence[int] = ()

    def set_threshold(self, value: Level) -> None:
        """A point must reach `target`, or pass it where the goal does not take whole values."""
        self.threshold = floor_of(value) if self.rounds else level_of(value)
        self.target = self.threshold + 1 if self.rounds else self.threshold
        self._goal_side.most = -self.target

    def beats(self, value: Level, scale: int = 1) -> bool:
        return bool(value >= self.target * scale if self.rounds else value > self.target * scale)

    def run(self, until: float) -> Derivation | None:
        """The proof of the final threshold, or None once stopped or at that effort. It can be run on."""
        problem = self.problem
        while problem.conflict is None and problem.work.done < until and not self.is_stopped:
            step, self._touched = self._visit(), [self._goal_side]
            if step is None:
                continue
            if not isinstance(step, Closed):
                path = self._frontier.split(step, self._decision, self._bound)
            elif isinstance(found := self._backtrack(step), Closed):
                return problem.derivation(_flattened(found.steps), found.rests_on)
            else:
                path = self._frontier.to_highest(found) if self._is_far_down(found) else found
            self._decision, self._bound = path.decision, path.own
            self._touched += self._frontier.enter(path)
        return problem.conflict

    def _is_far_down(self, path: Path) -> bool:
        """Whether the node's bound is so far below the best open one that it should wait."""
        if not self.is_best_first:
            return False
        highest = self._frontier.highest_bound(path)
        return highest - path.own > parameters.SHARE_OF_A_PLUNGE * max(highest - self.float_target(), 0)

    def offer(self, point: Point | None) -> bool:
        """Make a point the incumbent if it beats the threshold, which then rises to its value."""
        if point is None or not self.beats(value := value_at(self.goal, point)):
            return False
        self.set_threshold(value)
        self.best = point
        if not self._on_point(point):
            self.is_stopped = True
        return True

    def _visit(self) -> Outcome:
        self.problem.work.check()
        decision, self._decision = self._decision, None
        if (side := self.domain.propagate(self._touched)) is not None:
            self.brancher.bump(self.changed(positions := self.domain.antecedents(side)))
            return Closed(self.problem.side_leaf(side), positions)
        guess = self.guess()
        if guess is not None:
            self._bound = guess.objective
            if decision is not None:
                self.brancher.observe(decision, guess.objective)
            if closed := self.safe_leaf(guess):
                return closed
        if self.solves_root_exactly:
            self.solves_root_exactly = False
            # With cuts in the LP an exact solve is dear, and pays only where the bound is near the target.
            if guess is None or not self.problem.forms or self.margin(guess) < parameters.VISIBLE:
                return self.visit_exactly()
        return self.visit_exactly() if guess is None or not guess.is_feasible else self.visit_guessed(guess)

    def guess(self) -> Guess | None:
        if self.problem.floats is not None:
            self.problem.floats.set_objective(self.goal)
        return self.problem.guess()

    def margin(self, guess: Guess) -> float:
        """By how much the guessed bound is above the target, relative to their size."""
        level = self.float_target()
        return (guess.objective - level) / (1 + abs(level))

    def float_target(self) -> float:
        from exactfacet.lp.highs import nearest_float

        assert self.problem.floats is not None
        return max(-1e300, min(nearest_float(self.target, self.problem.floats.objective_shift), 1e300))

    def fractional(self, guess: Guess) -> tuple[dict[int, float], bool]:
        """The variables to choose a branch from, and whether the bound depends on them."""
        problem, splits = self.problem, self.domain.can_split
        assert problem.floats is not None
        found = {
            k: x
            for k, x in problem.floats.fractional(guess, [*self._forms, *self.splits]).items()
            if splits(k, floor(x))
        }
        if (first := next((k for k in self._forms if k in found), None)) is not None:
            return {first: found[first]}, True
        if self._lattice is not None:
            return {}, True
        behind_bound = {*self.goal, *self.splits}.union(*map(problem.rows.__getitem__, guess.duals))
        relevant = {k: x for k, x in found.items() if k in behind_bound}
        return relevant or found, bool(relevant)

    def branch(self, guess: Guess, fractional: dict[int, float]) -> Choice:
        probe = (
            partial(self._probe, guess.objective)
            if self.branches_strongly and self.margin(guess) > parameters.NEARLY
            else None
        )
        choice, self._decision = self.brancher.choose(fractional, guess.objective, probe)
        return choice

    def visit_guessed(self, guess: Guess) -> Outcome:
        fractional, is_relevant = self.fractional(guess)
        if is_relevant and fractional:
            return self.branch(guess, fractional)
        is_known = bool(fractional) and guess.duals.keys() == self._rows_of_last_tie
        if self.margin(guess) < parameters.NEARLY and self.may_close_tie() and not is_known:
            # Floats cannot tell this bound from the target, and branching may never lower it.
            rows = set(guess.duals)
            step = self.visit_exactly()
            self._rows_of_last_tie = None if isinstance(step, Closed) else rows
            return step
        if not fractional:
            if self._lattice is None and self.offer(self.finder.confirmed(guess.values, insists=False)):
                return None if self.is_stopped else self.safe_leaf(guess) or self.visit_exactly()
            return self.visit_exactly()
        return None if self.dive() else self.branch(guess, fractional)

    def dive(self, tight: Sparse | None = None) -> bool:
        """Seek a better point at this node, on the face of its LP that the multipliers `tight` give."""
        problem, domain = self.problem, self.domain
        if problem.floats is None or self._lattice is not None or not (self.dives and self._dives.is_due()):
            return False
        depth = len(domain.trail)
        try:
            for k, y in (tight or {}).items():
                if not domain.is_fixed(k):
                    domain.tighten(
                        k, y < 0, level_of(cast("Level", (domain.upper if y > 0 else domain.lower)[k]))
                    )
            values = self.finder.dive(
                lambda guess: self.margin(guess) > -parameters.NEARLY,
                self.goal,
                is_careful=self.is_best_first,
            )
        finally:
            domain.undo_to(depth)
        point = None if values is None else self.finder.best_near(values, self.goal, self.threshold)
        return self._dives.record(self.offer(point))

    def _probe(self, parent: float, choice: Choice) -> float:
        """How far the bound falls on one side of a branch, but no further than closes the node."""
        domain, depth, objective = self.domain, len(self.domain.trail), -inf
        if domain.propagate([self._goal_side, *domain.tighten(*choice)]) is None:
            objective = parent if (bound := self.problem.estimate()) is None else min(bound, parent)
        domain.undo_to(depth)
        return parent - max(objective, self.float_target())

    def visit_exactly(self) -> Outcome:
        outcome = self.problem.solve(self.goal)
        if isinstance(outcome, Unbounded):
            self.ray = {j: a for j, a in outcome.ray.items() if j < self.finder.model.width}
            self.is_stopped = True
            return None
        if isinstance(outcome, Optimal) and self.beats(outcome.objective):
            choice, is_relevant = self.choose_exactly(outcome)
            if choice is not None:
                return None if not is_relevant and self.dive(outcome.multipliers) else choice
            values = outcome.values if self._lattice is None else self._lattice.complete(outcome.values)
            self.offer(self.finder.model.point(values))
            if self.is_stopped:
                return None
        multipliers, scale = self.problem.row_multipliers(outcome.multipliers)
        if closed := self.leaf(isinstance(outcome, Optimal), multipliers, scale):
            return closed
        raise InternalError("an exact LP solve does not close its node")

    def choose_exactly(self, outcome: Optimal) -> tuple[Choice | None, bool]:
        """A branch, if anything is fractional, and whether the bound depends on its variable."""
        values, rows = outcome.values, self.problem.rows
        if (first := next((k for k in self._forms if values.get(k, ZERO).q != 1), None)) is not None:
            return nearer_side(first, values[first]), True
        fractional = [j for j in self.finder.model.integers if values.get(j, ZERO).q != 1]
        if self._lattice is not None or not fractional:
            return None, False
        behind_bound = set(self.goal).union(*map(rows.__getitem__, outcome.multipliers))
        relevant = [j for j in fractional if j in behind_bound]
        chosen = self.brancher.most_active(relevant or fractional)
        return nearer_side(chosen, values[chosen]), bool(relevant)

    def safe_leaf(self, guess: Guess) -> Closed | None:
        from exactfacet.integer.heuristics.snapping import snapped_duals

        floats, margin = self.problem.floats, self.margin(guess)
        assert floats is not None
        if margin > parameters.NEARLY or (margin > -parameters.NEARLY and not self.may_close_tie()):
            return None
        for bits in (
            parameters.DUAL_BITS[margin > -parameters.COMFORTABLE_MARGIN :]
            if margin < -parameters.NEARLY
            else ()
        ):
            if closed := self.leaf(guess.is_feasible, *floats.rounded_duals(guess, bits)):
                return closed
        goal = self.goal if guess.is_feasible else {}
        return self.leaf(guess.is_feasible, *snapped_duals(self.problem, guess, goal))

    def may_close_tie(self) -> bool:
        """Whether a bound that floats cannot tell from the target may yet close a node."""
        floats = self.problem.floats
        return not self.rounds or (floats is not None and floats.objective_shift > 20)

    def leaf(self, is_bound: bool, multipliers: Integers, scale: int) -> Closed | None:
        """Work out exactly whether the multipliers bound the goal or, unless `is_bound`, prove emptiness."""
        domain = self.domain
        lower, upper = domain.lower, domain.upper
        used = {k: y for k, y in multipliers.items() if (upper[k] if y > 0 else lower[k]) is not None}
        goal = {j: a * scale for j, a in self.goal.items()} if is_bound else {}
        uses: list[tuple[int, int]] = []
        if (total := self.problem.bound_on(goal, used, uses)) is None:
            return None
        room = (self.target * scale if is_bound else 0) - total
        is_strict = self.rounds or not is_bound
        if room < 0 or (is_strict and not room):
            return None
        root_lower, root_upper, root_lower_positions, root_upper_positions = self.root
        lower_positions, upper_positions = domain.lower_positions, domain.upper_positions
        changed: list[tuple[Level, int, int]] = []
        rests_on, base = set(), self.base
        for k, weight in uses:
            position = upper_positions[k] if weight > 0 else lower_positions[k]
            if position < base or (root := (root_upper if weight > 0 else root_lower)[k]) is None:
                rests_on.add(position)
            elif weight > 0:
                changed.append(
                    (weight * (root - cast("Level", upper[k])), -position, root_upper_positions[k])
                )
            else:
                changed.append(
                    (weight * (root - cast("Level", lower[k])), -position, root_lower_positions[k])
                )
        # The bound is better than it needs to be. So the changes that improve it least are replaced by the
        # root's bounds for as long as it stays good enough, and the proof does not rest on them.
        for cost, position, root_position in sorted(changed):
            if cost < room or (cost == room and not is_strict):
                room -= cost
                rests_on.add(root_position)
            else:
                rests_on.add(-position)
        rests_on.discard(GIVEN)
        self.brancher.bump(self.changed(rests_on))
        return Closed(self.problem.derive("bound" if is_bound else "empty", used, scale), rests_on)

    def changed(self, positions: set[int]) -> list[int]:
        return [self.domain.trail[position].variable for position in positions if position >= self.base]

    def _backtrack(self, closed: Closed) -> Closed | Path:
        """Carry a subtree's proof up the trail, as far as a decision whose second side is still needed."""
        domain = self.domain
        while len(domain.trail) > self.base:
            change = domain.undo()
            position = len(domain.trail)
            other = self._frontier.others.pop(position, None)
            if position not in closed.rests_on:
                continue
            closed.rests_on.remove(position)
            if change.reason is not None:
                other = self._other_side(change.reason, change.variable)
            elif isinstance(other, Path):
                self._frontier.others[position] = closed
                return other
            assert other is not None
            closed.steps = _branch(change, closed.steps, other.steps)
            closed.rests_on |= other.rests_on
        return closed

    def _other_side(self, reason: RowSide, variable: int) -> Closed:
        return Closed(self.problem.side_leaf(reason), self.domain.antecedents(reason, variable))


def _branch(change: Change, inside: Any, outside: Any) -> list[Any]:
    if change.is_upper:
        return [Branch(change.variable, change.value), inside, outside]
    return [Branch(change.variable, change.value - 1), outside, inside]


def _flattened(nested: Any) -> list[Step | Derivation]:
    steps, waiting = [], [nested]
    while waiting:
        item = waiting.pop()
        if isinstance(item, list):
            waiting += reversed(item)
        else:
            steps.append(item)
    return steps
