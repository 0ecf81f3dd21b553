"""The choice of a branching variable. It affects the size of a proof, never its truth."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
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

    def observe(self, depth: int, objective: float) -> None:
        """Learn what the latest decision cost."""
        if self._latest is not None and objective > -inf:
            variable, down, distance, before = self._decisions[self._latest]
            loss = max(0.0, before - objective) / distance
            total, count = self._losses.get((variable, down), (0.0, 0))
            self._losses[variable, down] = total + loss, count + 1
            self._total_loss, self._loss_count = self._total_loss + loss, self._loss_count + 1
        self._latest = None

    def choose(self, guess: Guess, domain: Domain) -> Choice | None:
        values = guess.values
        assert values is not None
        mean = self._total_loss / self._loss_count if self._total_loss else 1.0
        best, best_score = None, -1.0
        for k in self._columns:
            part = values[k] % 1
            if _FRACTIONAL < part < 1 - _FRACTIONAL:
                low, high = domain.lower[k], domain.upper[k]
                if (low is None or low <= floor(values[k])) and (high is None or floor(values[k]) < high):
                    down, up = (self._loss(k, side, mean) / mean for side in (True, False))
                    score = max(down * part, 1e-2) * max(up * (1 - part), 1e-2)
                    score = score / (score + 0.25) + BLAME * self._blame[k] / (
                        self._blame[k] + 4 * self._bump
                    )
                    if score > best_score:
                        best, best_score = k, score
        if best is None:
            return None
        part = values[best] % 1
        goes_down = part < UP
        self._latest = len(domain.trail)
        self._decisions[self._latest] = best, goes_down, part if goes_down else 1 - part, guess.objective
        return best, goes_down, floor(values[best]) + (not goes_down)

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


BLAME = 1.0
UP = 0.3
