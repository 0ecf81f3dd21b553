"""Branch and bound that ends with a proof: no integer point takes the goal above a threshold.

The search is depth first. Each leaf names the bound changes that its proof rests on, so on the way back a
propagation that no leaf used is left out of the tree, and a branch whose first side never used the branching
bound needs no second side.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count
from math import gcd, inf
from typing import Any, Literal

from flint import fmpq

from exactfacet.arithmetic.vectors import Sparse, coprime_factor, dot, scaled
from exactfacet.certificates.evidence import Branch, Derive, Step
from exactfacet.deadline import check_deadline
from exactfacet.errors import InternalError
from exactfacet.integer.branching import Brancher
from exactfacet.integer.domain import ROOT, Change, Domain, Limit
from exactfacet.integer.region import Region
from exactfacet.integer.relaxation import Duals, Guess, Level, level_of
from exactfacet.lp.system import Infeasible, Optimal

_NEARLY = 1e-9
_NODES_TO_IMPROVE = 30
NODES_BEFORE_ASKING_HIGHS = 2_000


@dataclass(slots=True)
class _Closed:
    """The proof of a subtree, as nested lists of steps, and the trail positions that it rests on."""

    steps: Any
    rests_on: set[int]


class _StopError(Exception):
    """The caller has the point that it wanted."""


class Search:
    """`on_point` receives each point that beats the threshold, and returns whether to go on for a better.

    The LP must be bounded for the goal. `branchable` are the variables whose integrality is enough.
    """

    def __init__(
        self,
        region: Region,
        goal: Sparse,
        threshold: fmpq,
        branchable: Sequence[int],
        on_point: Callable[[Sparse], bool],
    ) -> None:
        self._lp = lp = region.relaxation
        self._on_point, self._branchable = on_point, branchable
        self._goal_factor = coprime_factor(goal.values())
        self._goal = scaled(goal, self._goal_factor)
        self._whole_goal = {j: int(a.p) for j, a in self._goal.items()}
        self._rounds = bool(goal) and goal.keys() <= region.integers
        self._is_pure = len(branchable) == lp.width and max(branchable, default=0) < lp.width
        lower, upper = lp.scale_sides(region.system.lower), lp.scale_sides(region.system.upper)
        self._root = lp.system(lower, upper)
        self._domain = Domain(lp, lower, upper, region.integers, self._whole_goal)
        self._brancher = Brancher(lp.width, branchable, self._whole_goal)
        self._first_sides: dict[int, _Closed] = {}
        self._set_threshold(threshold * self._goal_factor)
        self._probes = self.is_stopped = False

    def _set_threshold(self, value: fmpq) -> None:
        """A point must reach `_target`, or pass it where the goal does not take whole values."""
        self.threshold = value / self._goal_factor
        self._target: Level = int(value.floor()) + 1 if self._rounds else level_of(value)
        self._domain.goal_limit.most = -self._target

    def _beats(self, value: Level, scale: int = 1) -> bool:
        return bool(value >= self._target * scale if self._rounds else value > self._target * scale)

    def run(self, max_nodes: int | None, until_improved: bool) -> list[Step] | None:
        """The proof of the final threshold, or None if `on_point` or `max_nodes` stopped the search."""
        if self._root.is_crossed:
            return [Derive("empty", {})]
        self._lp.load(self._root, self._goal)
        self._probes = max_nodes is None
        touched, first_target = list(self._domain.limits), self._target
        try:
            for node in count() if max_nodes is None else range(max_nodes):
                if node == NODES_BEFORE_ASKING_HIGHS and self._lp.model is not None:
                    self._ask_highs()
                if until_improved and node >= _NODES_TO_IMPROVE and self._target != first_target:
                    break
                closed = self._visit(touched)
                if isinstance(closed, _Closed):
                    closed = self._backtrack(closed)
                if isinstance(closed, _Closed):
                    return _flattened(closed.steps)
                touched = [self._domain.goal_limit, *self._domain.tighten(*closed)]
            self.is_stopped = until_improved and self._target != first_target
        except _StopError:
            self.is_stopped = True
        return None

    def _visit(self, touched: list[Limit]) -> _Closed | tuple[int, bool, int]:
        """Close the node, or choose the first side of a branch: (variable, is upper, bound)."""
        check_deadline()
        if (limit := self._domain.propagate(touched)) is not None:
            return _Closed(self._limit_leaf(limit), self._domain.stamps_behind(limit))
        self._domain.update_relaxation()
        if guess := self._lp.guess():
            self._brancher.observe(guess.objective)
            if closed := self._safe_leaf(guess):
                return closed
            if guess.values is not None:
                if choice := self._brancher.choose(
                    guess, self._domain, partial(self._probe, guess) if self._probes else None
                ):
                    return choice
                if self._try_rounding(guess.values) and (closed := self._safe_leaf(guess)):
                    return closed
        return self._visit_exactly()

    def _probe(self, parent: Guess, choice: tuple[int, bool, int]) -> float:
        """How far the bound falls on one side of a branch, but no further than closes the node."""
        domain, depth = self._domain, len(self._domain.trail)
        objective = -inf
        if domain.propagate([domain.goal_limit, *domain.tighten(*choice)]) is None:
            domain.update_relaxation()
            objective = (self._lp.guess() or parent).objective
        while len(domain.trail) > depth:
            domain.undo()
        return parent.objective - max(objective, self._lp.goal_level(self._target))

    def _visit_exactly(self) -> _Closed | tuple[int, bool, int]:
        outcome = self._lp.solve(self._lp.system(self._domain.lower, self._domain.upper), self._goal)
        if isinstance(outcome, Optimal) and self._beats(outcome.objective):
            if choice := self._brancher.choose_exactly(outcome.values):
                return choice
            self._accept(outcome.values)
        if isinstance(outcome, Optimal | Infeasible):
            kind: Literal["bound", "empty"] = "bound" if isinstance(outcome, Optimal) else "empty"
            if closed := self._leaf(kind, self._lp.exact_duals(outcome.multipliers)):
                return closed
        raise InternalError("an exact LP solve does not close its node")

    def _accept(self, values: Sparse) -> None:
        point = self._lp.matrix.columns_of(values)
        self._set_threshold(dot(self._goal, point))
        if not self._on_point(point):
            raise _StopError

    def _try_rounding(self, guessed: Sequence[float]) -> bool:
        """Round a guess that seems integral, and accept it if it is exactly feasible and better."""
        whole = {k: round(guessed[k]) for k in self._branchable if k < self._lp.width}
        lower, upper = list(self._domain.root_lower), list(self._domain.root_upper)
        if self._is_pure:
            levels = whole | {
                k: sum(a * whole[j] for j, a in row.items()) for k, row in self._lp.rows.items()
            }
        else:
            levels = whole
        for k, level in levels.items():
            low, high = lower[k], upper[k]
            if (low is not None and level < low) or (high is not None and level > high):
                return False
            lower[k] = upper[k] = level
        values = {k: fmpq(level) for k, level in whole.items() if level}
        if not self._is_pure:
            outcome = self._lp.solve(self._lp.system(lower, upper), self._goal)
            if not isinstance(outcome, Optimal) or self._brancher.choose_exactly(outcome.values):
                return False
            values = outcome.values
        if better := self._beats(dot(self._goal, values)):
            self._accept(values)
        return better

    def _ask_highs(self) -> None:
        """A long search may be short of a point, which a floating-point MIP solver finds sooner."""
        from exactfacet.lp.mip import guess_integer_point

        columns = [k for k in self._branchable if k < self._lp.width]
        if (guessed := guess_integer_point(self._root, columns, self._goal, fmpq(self._target))) is not None:
            self._try_rounding(guessed)

    def _safe_leaf(self, guess: Guess) -> _Closed | None:
        if guess.objective > (level := self._lp.goal_level(self._target)) + _NEARLY * abs(level):
            return None
        duals = self._lp.rounded_duals(guess)
        return duals and self._leaf("empty" if guess.values is None else "bound", duals)

    def _leaf(self, kind: Literal["bound", "empty"], duals: Duals) -> _Closed | None:
        """Work out, exactly, whether the multipliers close the node."""
        domain, scale = self._domain, duals.denominator
        lower, upper = domain.lower, domain.upper
        goal = {j: a * scale for j, a in self._whole_goal.items()} if kind == "bound" else {}
        used, weights = self._lp.residual(goal, duals.numerators, lower, upper)
        total: Level = 0
        changed: list[tuple[Level, int, int]] = []
        rests_on = set()
        for k, weight in weights.items():
            if weight > 0:
                side, stamp, root = upper[k], domain.upper_stamps[k], domain.root_upper[k]
            elif weight < 0:
                side, stamp, root = lower[k], domain.lower_stamps[k], domain.root_lower[k]
            else:
                continue
            if side is None:
                return None
            total += weight * side
            if stamp != ROOT:
                if root is None:
                    rests_on.add(stamp)
                else:
                    changed.append((weight * (root - side), -stamp, k))

        def closes(value: Level) -> bool:
            return bool(value < 0) if kind == "empty" else not self._beats(value, scale)

        if not closes(total):
            return None
        # The leaf's margin buys back the changes that matter least.
        for cost, stamp, _ in sorted(changed):
            if closes(total + cost):
                total += cost
            else:
                rests_on.add(-stamp)
        self._brancher.blame(domain.trail[stamp].variable for stamp in rests_on)
        return _Closed(self._derive(kind, Duals(used, scale)), rests_on)

    def _derive(self, kind: Literal["bound", "empty"], duals: Duals) -> Derive:
        """The step in the model's own scale of the rows and of the goal."""
        top, bottom = (int(self._goal_factor.q), int(self._goal_factor.p)) if kind == "bound" else (1, 0)
        numerators = {k: y * top * self._lp.factors[k] for k, y in duals.numerators.items()}
        divisor = gcd(bottom * duals.denominator, *numerators.values()) or 1
        denominator = bottom * duals.denominator // divisor or 1
        return Derive(kind, {k: y // divisor for k, y in numerators.items()}, denominator)

    def _limit_leaf(self, limit: Limit) -> Derive:
        return (
            Derive("bound", {}) if limit.variable is None else Derive("empty", {limit.variable: limit.sign})
        )

    def _backtrack(self, closed: _Closed) -> _Closed | tuple[int, bool, int]:
        """Carry a subtree's proof up the trail, as far as a decision whose second side is still needed."""
        domain = self._domain
        while domain.trail:
            change = domain.undo()
            stamp = len(domain.trail)
            other = self._first_sides.pop(stamp, None)
            if stamp not in closed.rests_on:
                continue
            closed.rests_on.remove(stamp)
            if change.reason is not None:
                other = _Closed(
                    self._limit_leaf(change.reason), domain.stamps_behind(change.reason, change.variable)
                )
            elif other is None:
                self._first_sides[stamp] = closed
                self._brancher.turn(stamp)
                return change.variable, not change.is_upper, change.value + (1 if change.is_upper else -1)
            closed = _Closed(_branch(change, closed.steps, other.steps), closed.rests_on | other.rests_on)
        return closed


def _branch(change: Change, inside: Any, outside: Any) -> list[Any]:
    if change.is_upper:
        return [Branch(change.variable, change.value), inside, outside]
    return [Branch(change.variable, change.value - 1), outside, inside]


def _flattened(nested: Any) -> list[Step]:
    steps, waiting = [], [nested]
    while waiting:
        item = waiting.pop()
        if isinstance(item, list):
            waiting += reversed(item)
        else:
            steps.append(item)
    return steps
