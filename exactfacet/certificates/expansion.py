"""Rewrites the steps `propagate` and `conflict` as lemmas, branches and sums of rows.

Each propagated bound that some leaf rests on becomes a lemma, whose proof is one row and the bounds of its
other columns. A conflict that needs the goal to fail first branches on the goal.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from math import floor
from typing import Any

from flint import fmpq

from exactfacet.certificates import checker
from exactfacet.certificates.checker import Rational, Relation

UPPER, LOWER = 1, -1


def expanded(
    piece: checker.Piece,
    entry: Any,
    inequality: Relation | None = None,
    equations: list[Relation] | None = None,
    assumed: Iterable[Relation] = (),
    cone: bool = False,
) -> Any:
    """A tree without those steps, for the goal that the checker accepts `entry` for."""
    if not any(step[0] in ("propagate", "conflict") for step in entry["steps"]):
        return entry
    tree = _Expansion(piece, entry, assumed, cone)
    count = len(tree.forms)
    steps = tree.expand(tree.goal_of(inequality, equations))
    forms = [{str(j): _text(a) for j, a in form.items()} for form, _ in tree.forms[count:]]
    return entry | {"steps": steps, "forms": [*(entry.get("forms") or ()), *forms]}


class Walk(checker.Tree):
    """What a replay of an accepted tree needs beside the checker's own steps."""

    def goal_of(self, inequality: Relation | None, equations: list[Relation] | None) -> Any:
        if inequality is None:
            return equations
        return checker.cleared(self.piece.lift(inequality)[0]), inequality[1]

    def tighten(self, entries: Any) -> None:
        for k, side in self.derive(({}, 1), 0, entries)[1].items():
            self.restrict(k, side, side)

    def crossing(self) -> int | None:
        """A variable whose bounds cross."""
        sides = enumerate(zip(self.lower, self.upper, strict=True))
        return next(
            (k for k, (low, high) in sides if low is not None and high is not None and low > high), None
        )


@dataclass(eq=False, slots=True)
class _Part:
    """Steps of the new tree. Those that bound a `column` rest on the `reasons` of all other variables."""

    steps: list[list[Any]]
    is_needed: bool = True
    reasons: dict[int, _Part] = field(default_factory=dict)
    column: int = -1


@lru_cache(maxsize=4096)
def _text(value: Rational, denominator: int = 1) -> str:
    # Python's own `str` refuses very long numbers.
    return str(fmpq(value.numerator, value.denominator * denominator))


class _Expansion(Walk):
    def expand(self, goal: Any) -> list[list[Any]]:
        self._parts: list[_Part] = []
        self._origins: dict[tuple[int, int, Rational | None], _Part | None] = {}
        self._goals: dict[frozenset[tuple[int, int]], int] = {}
        pending: list[checker.Waiting] = []
        for step in self.steps:
            if step[0] == "propagate":
                for k, side in self._sides(step[1]):
                    self._propagate(k, side)
                continue
            if step[0] in ("branch", "lemma"):
                goal = self.divide(step, goal, pending)
            elif step[0] == "orbit":
                self.divide_by_orbit(step, goal, pending)
            elif step[0] == "tight":
                self._use_sum(({}, 1), step[1])
                self.tighten(step[1])
            else:
                step = self._leaf(self._conflict(step[1], goal) if step[0] == "conflict" else step, goal)
                goal = self.resume(pending.pop()) if pending else None
            self._parts.append(_Part([step]))
        return [step for part in self._parts if part.is_needed for step in part.steps]

    def restrict(self, k: int, low: Rational | None, high: Rational | None) -> None:
        old_low, old_high = self.lower[k], self.upper[k]
        super().restrict(k, low, high)
        if self.lower[k] != old_low:
            self._origins[k, LOWER, low] = None
        if self.upper[k] != old_high:
            self._origins[k, UPPER, high] = None

    def _end(self, k: int, side: int) -> Any:
        return self.upper[k] if side > 0 else self.lower[k]

    def _origin(self, k: int, side: int) -> _Part | None:
        return self._origins.get((k, side, self._end(k, side)))

    def _sides(self, variables: list[int]) -> list[tuple[int, int]]:
        return [(k, side) for k in variables for side in (UPPER, LOWER) if self._end(k, side) is not None]

    def _propagate(self, k: int, side: int) -> bool:
        """Notes a lemma for each bound that this side of a variable tightens. Returns if it cannot hold."""
        (form, denominator), mark = self.forms[k], len(self.trail)
        is_empty = self.propagate(form, side, side * self._end(k, side) * denominator)
        if changes := self.trail[mark:]:
            ends = [(k, side), *((j, -side if a > 0 else side) for j, a in form.items())]
            reasons = {j: origin for j, end in ends if (origin := self._origin(j, end))}
        for j, low, high in changes:
            end = side if form[j] > 0 else -side
            if (value := self._end(j, end)) != (high if end > 0 else low):
                lemma = ["lemma", j, "<=" if end > 0 else ">=", _text(value)]
                proof = ["bound", {str(k): _text(side * denominator, abs(form[j]))}]
                self._origins[j, end, value] = part = _Part([lemma, proof], False, reasons, j)
                self._parts.append(part)
        return is_empty

    def _conflict(self, variables: list[int], goal: Any) -> list[Any]:
        """Propagates up to the first contradiction, and returns the leaf that states it."""
        if type(goal) is tuple and goal[0][0].keys() <= self.integers:
            k = self._deny(goal)
            if self._contradicts(k, LOWER):
                return ["bound", {}]
        k, side = next(pair for pair in self._sides(variables) if self._contradicts(*pair))
        return ["empty", {str(k): str(side)} if k >= self.piece.width else {}]

    def _contradicts(self, k: int, side: int) -> bool:
        count, mark = len(self._parts), len(self.trail)
        if is_empty := self._propagate(k, side):
            # The leaf rests on the bounds from before this row.
            del self._parts[count:]
            self.resume(checker.Waiting(mark, len(self.cases), [], None))
        return is_empty

    def _deny(self, goal: Any) -> int:
        """Branches on the goal's form, closes the case in which the goal holds, and returns that variable."""
        (form, denominator), rhs = goal
        k, most = self._goals.setdefault(frozenset(form.items()), len(self.forms)), floor(rhs * denominator)
        if k == len(self.forms):
            self.forms.append((form, 1))
            self.lower.append(None)
            self.upper.append(None)
            self.rows[str(k)] = k
        self.restrict(k, most + 1, None)
        part = _Part([["branch", k, _text(most)], ["bound", {str(k): _text(1, denominator)}]], False)
        self._origins[k, LOWER, most + 1] = part
        self._parts.append(part)
        return k

    def _leaf(self, step: list[Any], goal: Any) -> list[Any]:
        if step in (["implied"], ["empty", {}]) and (k := self.crossing()) is not None:
            self._use(self._sides([k]))
            return ["empty", {}]
        if step == ["implied"]:
            self._use(self._sides([k for k, low in enumerate(self.lower) if low == self.upper[k]]))
        else:
            self._use_sum(goal[0] if step[0] == "bound" else ({}, 1), step[1])
        return step

    def _use_sum(self, form: checker.Form, entries: Any) -> None:
        weights, _ = self.weigh(form, entries)
        self._use((k, UPPER if weight > 0 else LOWER) for k, weight in weights.items() if weight)

    def _use(self, bounds: Iterable[tuple[int, int]]) -> None:
        parts = [self._origin(*bound) for bound in bounds]
        while parts:
            if (part := parts.pop()) is not None and not part.is_needed:
                part.is_needed = True
                parts += (reason for j, reason in part.reasons.items() if j != part.column)
