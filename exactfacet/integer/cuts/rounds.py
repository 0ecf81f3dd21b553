"""Rounds of cuts at the root of a search: the violated ones of earlier searches, and new roundings.

In each round `identities` offers sums of rows at the LP's vertex, `rounding` finds the deepest cut from each,
and `proving` gives the chosen ones their proofs. Only the cuts with a nonzero dual are kept.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain, islice
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactfacet.integer import parameters
from exactfacet.integer.cuts.identities import Aggregation, Vertex
from exactfacet.integer.cuts.proving import in_columns, proven_cut, split_of
from exactfacet.integer.cuts.rounding import proposals
from exactfacet.integer.model.rows import Integers, Level
from exactfacet.integer.nodes.relaxation import Guess
from exactfacet.integer.nodes.subproblem import Subproblem
from exactfacet.integer.proof.facts import Form, ProvenCut
from exactfacet.lp.highs import Floats, nearest_float


class Rounds:
    """Cuts that lower the bound on one goal. `binding` has those on which the last bound rested."""

    def __init__(self, goal: Integers, known: Sequence[ProvenCut]) -> None:
        self._goal, self._known = goal, [cut for cut in known if cut.form.terms != goal]
        self.binding: list[ProvenCut] = []
        self._turns, self._gain = itertools.count(), 0.0

    def run_while_they_pay(self, problem: Subproblem, level: Level, until: float) -> None:
        """First with sparse cuts. Dense ones slow every LP, so they must close much of the gap to stay."""
        model = problem.model
        average = model.nonzeros / max(1, model.size - model.width)
        most_terms = average + parameters.SPARE_TERMS + parameters.SPARE_SHARE * model.width
        for _ in range(parameters.MOST_SETS_OF_ROUNDS):
            before = self.binding, self._known
            size = parameters.CUTS_PER_ROUND if most_terms == inf else parameters.CUTS_PER_LATER_ROUND
            gaps = self.run(problem, level, size, most_terms)
            if not gaps or gaps[-1] < 0 or problem.work.done >= until:
                return
            if most_terms == inf and gaps[-1] > gaps[0] * (1 - parameters.LEAST_GAIN_OF_DENSE_CUTS):
                self.binding, self._known = before
                return
            if len(gaps) <= parameters.CUT_ROUNDS or self._has_stalled(gaps):
                most_terms = inf

    def run(self, problem: Subproblem, level: Level, size: int, most_terms: float = inf) -> list[float]:
        """A few rounds of up to `size` cuts. Returns how far the bound was above the level in each."""
        floats, gaps = problem.floats, list[float]()
        assert floats is not None
        floats.set_objective(self._goal)
        target, library = nearest_float(level, floats.objective_shift), _Library(self._known)
        with problem.scope():
            rows = {add_cut(problem, cut): cut for cut in self.binding}
            while (guess := problem.guess()) is not None and problem.conflict is None:
                self.binding = [cut for row, cut in rows.items() if row in guess.duals]
                gaps.append(guess.objective - target)
                self._gain += gaps[-2] - gaps[-1] if len(gaps) > 1 else 0
                if gaps[-1] < 0 or len(gaps) > parameters.CUT_ROUNDS or self._has_stalled(gaps[-3:]):
                    break
                cuts = library.violated(guess, size)
                if len(cuts) < size // 4:
                    behind_bound = set(self._goal).union(*map(problem.rows.__getitem__, guess.duals))
                    columns = [j for j in floats.fractional(guess) if j in behind_bound]
                    # Cuts of cuts are dense, but may close the last bit of a gap and so spare the tree.
                    is_close = most_terms == inf and gaps[-1] < parameters.NEARLY_CLOSED_GAP * self._gain
                    new = list(
                        new_cuts(problem, guess, columns, size, next(self._turns), most_terms, is_close)
                    )
                    cuts, self._known = cuts + new, self._known + new
                if not cuts:
                    break
                rows |= {add_cut(problem, cut): cut for cut in cuts}
        return gaps

    def _has_stalled(self, gaps: list[float]) -> bool:
        """Against the gap that is left or, since the level may be far from the maximum, the whole gain."""
        rounds, scale = len(gaps) - 1, min(gaps[0], 2 * self._gain)
        return rounds > 1 and gaps[0] - gaps[-1] <= parameters.LEAST_GAIN_OF_A_ROUND * rounds * scale


def new_cuts(
    problem: Subproblem,
    guess: Guess,
    columns: list[int],
    count: int,
    turn: int = 0,
    most_terms: float = inf,
    rounds_cuts: bool = False,
) -> Iterator[ProvenCut]:
    """The deepest roundings of these fractional columns, no two nearly parallel. `turn` varies the rows."""
    vertex, work = Vertex(problem, guess), problem.work
    sums = proposals(
        vertex,
        Aggregation(vertex, columns, problem, rounds_cuts).identities(3 * count, turn),
        work,
        most_terms,
    )
    # Cuts from the tableau tend to be dense, so they serve once the others run short.
    rows = proposals(
        vertex,
        vertex.tableau_rows(columns, min(count - len(sums) // 3, parameters.TABLEAU_ROWS)),
        work,
        most_terms,
    )
    directions, found, terms = np.zeros((count, vertex.lp.width), np.float32), 0, 0
    for proposal in sorted(sums + rows, key=lambda proposal: -proposal.merit)[: 3 * count]:
        problem.work.check()
        problem.work.spend(0.2)
        normal = -in_columns(vertex, proposal, proposal.weights)
        directions[found] = normal / np.linalg.norm(normal)
        is_new = (directions[:found] @ directions[found] < parameters.PARALLEL).all()
        if is_new and (cut := proven_cut(problem, vertex, proposal, normal)):
            yield cut
            found, terms = found + 1, terms + len(cut.form.terms)
            if (
                found == count
                or terms > parameters.TERMS_OF_A_ROUND + problem.model.nonzeros * parameters.SHARE_OF_A_ROUND
            ):
                return


def add_cut(problem: Subproblem, cut: ProvenCut) -> int:
    row = problem.variable_for(cut.form)
    problem.learn(row, True, cut.rhs, cut.fact, propagates=False)
    return row


class _Library:
    """Known cuts as one sparse matrix of unit normals."""

    def __init__(self, cuts: Sequence[ProvenCut]) -> None:
        self._cuts, normals = list(cuts), [_normal_of(cut.form) for cut in cuts]
        self._owners = np.repeat(np.arange(len(cuts)), [len(normal.columns) for normal in normals])
        self._columns = np.concatenate([np.zeros(0, np.intp), *(normal.columns for normal in normals)])
        self._entries = np.concatenate([np.zeros(0), *(normal.entries for normal in normals)])
        pairs = zip(cuts, normals, strict=True)
        self._sides = np.array(
            [nearest_float(cut.rhs, normal.shift) / normal.length for cut, normal in pairs]
        )

    def violated(self, guess: Guess, count: int) -> list[ProvenCut]:
        terms = self._entries * guess.values[self._columns]
        depths = np.bincount(self._owners, terms, len(self._cuts)) - self._sides
        deepest = np.argsort(-depths, kind="stable")[:count].tolist()
        return [self._cuts[place] for place in deepest if depths[place] > parameters.VISIBLE]


class _Normal(NamedTuple):
    """A form over `2 ** shift` has this `length`, and over both these `entries`."""

    columns: NDArray[np.intp]
    entries: Floats
    shift: int
    length: float


@lru_cache(maxsize=2 * parameters.MOST_POOLED_CUTS)
def _normal_of(form: Form) -> _Normal:
    shift = max(map(abs, form.terms.values()), default=0).bit_length()
    entries = np.array([nearest_float(a, shift) for a in form.terms.values()])
    length = float(np.linalg.norm(entries)) or 1.0
    return _Normal(np.array(list(form.terms), np.intp), entries / length, shift, length)


def recovered_split(problem: Subproblem, goal: Integers) -> Integers | None:
    """The split that the goal was rounded from, if it is an MIR cut of a row or of its own optimal tableau.

    One branch on that split proves what the cut's author proved.
    """
    floats = problem.floats
    assert floats is not None
    floats.set_objective(goal)
    if not goal or (guess := problem.guess()) is None or not guess.is_feasible:
        return None
    vertex, columns, costs = Vertex(problem, guess), list(floats.fractional(guess)), floats.costs_of(goal)[0]
    count = parameters.ROWS_BEHIND_A_GOAL
    identities = chain(
        vertex.tableau_rows(columns, count),
        Aggregation(vertex, columns, problem).identities(count),
        islice(vertex.rows_by_every_divisor(costs), 3),
    )
    best = proposals(vertex, identities, problem.work, inf, costs / np.linalg.norm(costs))
    return split_of(problem, vertex, best[0]) if best and best[0].merit > parameters.SAME_DIRECTION else None
