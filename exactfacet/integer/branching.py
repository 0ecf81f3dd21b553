"""The choice of a branching variable. It affects the size of a proof, never its truth."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from math import floor, inf

from flint import fmpq

from exactfacet.arithmetic.numbers import ZERO
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.integer.domain import Domain
from exactfacet.integer.relaxation import Guess, Integers

Choice = tuple[int, bool, int]
"""The first side of a branch: the variable, whether its upper bound changes, and the new bound."""

_FRACTIONAL = 1e-6
_GROWTH_SHIFT = 5
_BLAME_WEIGHT = 0.3
# Setting a variable to 1 tends to settle more than setting it to 0, so the dive prefers it.
_DOWN_BELOW = 0.3
# Strong branching tries this many candidates, each until its pseudocosts rest on this many trials.
_PROBED, _RELIABLE = 10, 4


class Brancher:
    """Scores a fractional variable by its pseudocosts, and by its part in recent leaves."""

    def __init__(self, width: int, branchable: Sequence[int], goal: Integers) -> None:
        self._branchable = branchable
        self._columns = [k for k in branchable if k < width]
        self._blame = dict.fromkeys(branchable, 0)
        self._bump = 1 << 20
        self._losses: dict[tuple[int, bool], tuple[float, int]] = {}
        self._total_loss: float = 0
        self._loss_count = 0
        self._decisions: dict[int, tuple[int, bool, float, float]] = {}
        self._latest: int | None = None
        for k in goal.keys() & self._blame.keys():
            self._blame[k] = self._bump

    def blame(self, variables: Iterable[int]) -> None:
        for variable in variables:
            if variable in self._blame:
                self._blame[variable] += self._bump
        self._bump += self._bump >> _GROWTH_SHIFT
        if self._bump >> 60:
            self._blame = {k: score >> 40 for k, score in self._blame.items()}
            self._bump >>= 40

    def turn(self, stamp: int) -> None:
        """The decision at this place on the trail goes to its second side."""
        self._latest = stamp if stamp in self._decisions else None
        if self._latest is not None:
            variable, down, distance, objective = self._decisions[stamp]
            self._decisions[stamp] = variable, not down, 1 - distance, objective

    def observe(self, objective: float) -> None:
        """Learn what the latest decision cost."""
        if self._latest is not None and objective > -inf:
            variable, down, distance, before = self._decisions[self._latest]
            self._learn(variable, down, (before - objective) / distance)
        self._latest = None

    def _learn(self, variable: int, down: bool, loss: float) -> None:
        total, count = self._losses.get((variable, down), (0.0, 0))
        self._losses[variable, down] = total + max(loss, 0.0), count + 1
        self._total_loss, self._loss_count = self._total_loss + max(loss, 0.0), self._loss_count + 1

    def choose(self, guess: Guess, domain: Domain, probe: Callable[[Choice], float] | None) -> Choice | None:
        """`probe` tries a side, and returns by how much the bound falls there: strong branching."""
        values = guess.values
        assert values is not None
        parts = {k: part for k in self._columns if _FRACTIONAL < (part := values[k] % 1) < 1 - _FRACTIONAL}
        candidates = [k for k in parts if domain.can_split(k, floor(values[k]))]
        if not candidates:
            return None
        mean = self._total_loss / self._loss_count if self._total_loss else 1.0
        scores = {
            k: self._score(
                k, mean, [self._loss(k, True, mean) * parts[k], self._loss(k, False, mean) * (1 - parts[k])]
            )
            for k in candidates
        }
        if probe is not None:
            candidates = sorted(candidates, key=scores.__getitem__, reverse=True)[:_PROBED]
            for k in candidates:
                if min(self._losses.get((k, down), (0, 0))[1] for down in (True, False)) < _RELIABLE:
                    falls = [probe((k, down, floor(values[k]) + (not down))) for down in (True, False)]
                    self._learn(k, True, falls[0] / parts[k])
                    self._learn(k, False, falls[1] / (1 - parts[k]))
                    scores[k] = self._score(k, mean, falls)
        best = max(candidates, key=scores.__getitem__)
        goes_down = parts[best] < _DOWN_BELOW
        self._latest = len(domain.trail)
        self._decisions[self._latest] = (
            best,
            goes_down,
            parts[best] if goes_down else 1 - parts[best],
            guess.objective,
        )
        return best, goes_down, floor(values[best]) + (not goes_down)

    def _score(self, variable: int, mean: float, falls: list[float]) -> float:
        product = max(falls[0] / mean, 1e-2) * max(falls[1] / mean, 1e-2)
        blame = self._blame[variable]
        return product / (product + 0.25) + _BLAME_WEIGHT * blame / (blame + 4 * self._bump)

    def _loss(self, variable: int, down: bool, mean: float) -> float:
        total, count = self._losses.get((variable, down), (mean, 1))
        return total / count

    def choose_exactly(self, values: Sparse) -> Choice | None:
        fractional = [k for k in self._branchable if values.get(k, ZERO).q != 1]
        if not fractional:
            return None
        best = max(fractional, key=lambda k: (self._blame[k], -k))
        below = int(values[best].floor())
        goes_down = values[best] - below < fmpq(1, 2)
        return best, goes_down, below + (not goes_down)
