"""Exact vectors from floating-point ones: what floats show to be tight is solved for in rationals.

Only the part that differs from a known exact vector is solved for, so the cost follows the change and not the
model. The results are candidates, which their users check exactly.
"""

from __future__ import annotations

from math import inf

import numpy as np
from flint import fmpq

from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.spaces import Echelon
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.integer import parameters
from exactfacet.integer.model.rows import Integers, Level, Model, Move, Point, cleared, level_of
from exactfacet.integer.nodes.relaxation import FloatRelaxation, Guess
from exactfacet.integer.nodes.subproblem import Subproblem
from exactfacet.lp.highs import Floats, nearest_float

_CONSTANT = -1


def _solution_near(equations: list[Sparse], guesses: dict[int, float]) -> Sparse:
    """A solution of as many equations as agree. Unknowns that they leave free stay near their guesses."""
    echelon = Echelon(equations, spared=(_CONSTANT,))
    free = {
        k: fmpq(round(x * parameters.FREE_VALUE_GRID), parameters.FREE_VALUE_GRID)
        for k, x in guesses.items()
        if k not in echelon.pivot_columns
    }
    solution = echelon.complete(free | {_CONSTANT: ONE})
    return {k: value for k, value in solution.items() if value and k != _CONSTANT}


def _equation(terms: dict[int, int], constant: Level) -> Sparse:
    return {k: fmpq(a) for k, a in terms.items()} | ({_CONSTANT: fmpq(constant)} if constant else {})


class Snapper:
    def __init__(self, model: Model, floats: FloatRelaxation) -> None:
        self._model, self._floats = model, floats
        self._sides = [
            np.array(
                [
                    absent if b is None else nearest_float(b, s)
                    for b, s in zip(sides, floats.shifts, strict=False)
                ]
            )
            for sides, absent in ((model.lower, -inf), (model.upper, inf))
        ]
        self._last: tuple[Point | None, Floats] = None, np.zeros(0)

    def floats_of(self, point: Point) -> Floats:
        """Of every variable of the model, on the scale of the floating-point LP."""
        if self._last[0] is not point:
            levels, shifts = np.zeros(self._model.size), self._floats.shifts
            levels[list(point)] = [nearest_float(value, shifts[k]) for k, value in point.items()]
            self._last = point, levels
        return self._last[1]

    def tight(self, levels: Floats) -> Floats:
        """For each variable, -1 at its lower bound, 1 at its upper, and 0 elsewhere."""
        with np.errstate(invalid="ignore"):
            below, above = (
                np.abs(levels - side) <= parameters.TIGHT * (1 + np.abs(levels)) for side in self._sides
            )
        return np.where(below, -1.0, np.where(above, 1.0, 0.0))

    def move(self, start: Point, values: Floats, keeping: Integers) -> Move:
        """The move from `start` to about these columns, along which `keeping` is meant to stay put."""
        model, old = self._model, self.floats_of(start)[: self._model.width]
        values = values.copy()
        values[self._floats.integers] = np.rint(values[self._floats.integers])
        changed = np.flatnonzero(np.abs(values - old) > parameters.SAME_VALUE * (1 + np.abs(old))).tolist()
        move: Move = {j: int(values[j]) - start[j] for j in changed if j in model.integers}
        if len(move) == len(changed):
            return move
        sides = self.tight(self._floats.with_activities(values)[: model.size]).tolist()

        def gap(k: int) -> Level:
            bound = (model.upper if sides[k] > 0 else model.lower)[k]
            assert bound is not None
            return bound - start[k]

        move |= {j: gap(j) for j in changed if j not in move and sides[j]}
        unknown = {j: float(values[j] - old[j]) for j in changed if j not in move}
        rows: dict[int, Integers] = {}
        for j in unknown:
            for k, a in model.columns[j]:
                if sides[k]:
                    rows.setdefault(k, {})[j] = a
        known = model.effect(move)
        equations = [_equation(terms, known.get(k, 0) - gap(k)) for k, terms in rows.items()]
        if terms := {j: a for j, a in keeping.items() if j in unknown}:
            equations.append(_equation(terms, sum(a * move[j] for j, a in keeping.items() if j in move)))
        solved = _solution_near(equations, unknown)
        return {j: level_of(step) for j, step in (move | solved).items() if step}


def snapped_duals(problem: Subproblem, guess: Guess, goal: Integers) -> tuple[Integers, int]:
    """Multipliers, over a denominator, that cancel exactly on the columns where the guess nearly does."""
    floats = problem.floats
    assert floats is not None
    shift = floats.objective_shift if guess.is_feasible else 0
    duals = np.zeros(len(floats.shifts))
    duals[list(guess.duals)] = list(guess.duals.values())
    rest = -floats.in_columns(duals)
    rest[list(goal)] += [nearest_float(a, shift) for a in goal.values()]
    cancelled = set(np.flatnonzero(np.abs(rest) < parameters.SAME_VALUE * (1 + np.abs(duals).max())).tolist())
    columns: dict[int, Integers] = {}
    for k in guess.duals:
        for j, a in problem.rows[k].items():
            if j in cancelled:
                columns.setdefault(j, {})[k] = a
    problem.work.spend(
        problem.work.worth_of(parameters.SECONDS_AN_OPERATION * 8 * sum(map(len, columns.values())))
    )
    # The unknowns are on the floating-point scale, so that those which stay free keep their guesses.
    scales = {k: fmpq(2) ** (shift - floats.shifts[k]) for k in guess.duals}
    equations = [
        {k: a * scales.get(k, ONE) for k, a in _equation(terms, -goal.get(j, 0)).items()}
        for j, terms in columns.items()
    ]
    return cleared({k: y * scales[k] for k, y in _solution_near(equations, guess.duals).items()})
