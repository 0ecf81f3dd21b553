"""Rounds of proven cuts at the root of a search: those of earlier searches, and new roundings."""

from __future__ import annotations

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
from exactfacet.integer.nodes.region import Region
from exactfacet.integer.nodes.relaxation import Guess, shrunk
from exactfacet.integer.proof.facts import Form, ProvenCut
from exactfacet.lp.highs import Floats


class Rounds:
    """Cuts that lower the bound on one goal. `binding` has those on which the last bound rested."""

    def __init__(self, goal: Integers, known: Sequence[ProvenCut]) -> None:
        self._goal, self._known = goal, [cut for cut in known if cut.form.terms != goal]
        self.binding: list[ProvenCut] = []
        self._count, self._first_bound = 0, inf

    def run(self, region: Region, level: Level, size: int) -> bool:
        """A few rounds of up to `size` cuts toward that level. Returns whether more would be likely to pay."""
        floats, bounds = region.floats, list[float]()
        assert floats is not None
        floats.set_goal(self._goal)
        target, library = shrunk(level, floats.goal_shift), _Library(self._known)
        with region.scope():
            rows = {add_cut(region, cut): cut for cut in self.binding}
            while (guess := region.guess()) is not None and region.conflict is None:
                self.binding = [cut for row, cut in rows.items() if row in guess.duals]
                bounds.append(guess.objective)
                self._first_bound = bounds[0] if self._first_bound == inf else self._first_bound
                if guess.objective < target:
                    return False
                if len(bounds) > parameters.CUT_ROUNDS or self._has_stalled(bounds[-3:], target):
                    break
                cuts = library.violated(guess, size)
                if len(cuts) < size // 4:
                    self._known += (new := list(self._separated(region, guess, size)))
                    cuts += new
                if not cuts:
                    return False
                rows |= {add_cut(region, cut): cut for cut in cuts}
        return len(bounds) > parameters.CUT_ROUNDS and not self._has_stalled(bounds, target)

    def _has_stalled(self, bounds: list[float], target: float) -> bool:
        """Against the gap that is left or, since the target may be far from the maximum, what is gained so far."""
        scale = min(bounds[0] - target, 2 * (self._first_bound - bounds[-1]) or inf)
        rounds = len(bounds) - 1
        return rounds > 1 and bounds[0] - bounds[-1] <= parameters.LEAST_GAIN_OF_A_ROUND * rounds * scale

    def _separated(self, region: Region, guess: Guess, count: int) -> Iterator[ProvenCut]:
        assert region.floats is not None
        behind_bound = set(self._goal).union(*map(region.rows.__getitem__, guess.duals))
        columns = [j for j in region.floats.fractional(guess) if j in behind_bound]
        self._count += 1
        model, most_terms = region.model, inf
        if count > parameters.CUTS_PER_ROUND:
            average = model.nonzeros / max(1, model.size - model.width)
            most_terms = average + parameters.SPARE_TERMS + parameters.SPARE_SHARE * model.width
        return new_cuts(region, guess, columns, count, self._count - 1, most_terms)


def new_cuts(
    region: Region, guess: Guess, columns: list[int], count: int, turn: int = 0, most_terms: float = inf
) -> Iterator[ProvenCut]:
    """The deepest roundings of these fractional columns that are not nearly parallel. `turn` varies the rows."""
    vertex, work = Vertex(region, guess), region.work
    sums = proposals(
        vertex, Aggregation(vertex, columns, region).identities(3 * count, turn), work, most_terms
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
        region.work.check()
        region.work.spend(0.2)
        normal = -in_columns(vertex, proposal, proposal.weights)
        directions[found] = normal / np.linalg.norm(normal)
        is_new = (directions[:found] @ directions[found] < parameters.PARALLEL).all()
        if is_new and (cut := proven_cut(region, vertex, proposal, normal)):
            yield cut
            found, terms = found + 1, terms + len(cut.form.terms)
            if (
                found == count
                or terms > parameters.TERMS_OF_A_ROUND + region.model.nonzeros * parameters.SHARE_OF_A_ROUND
            ):
                return


def add_cut(region: Region, cut: ProvenCut) -> int:
    row = region.variable_for(cut.form)
    region.learn(row, True, cut.rhs, cut.fact, propagates=False)
    return row


class _Library:
    """Known cuts as one sparse matrix of unit normals."""

    def __init__(self, cuts: Sequence[ProvenCut]) -> None:
        self._cuts, normals = list(cuts), [_normal_of(cut.form) for cut in cuts]
        self._owners = np.repeat(np.arange(len(cuts)), [len(normal.columns) for normal in normals])
        self._columns = np.concatenate([np.zeros(0, np.intp), *(normal.columns for normal in normals)])
        self._entries = np.concatenate([np.zeros(0), *(normal.entries for normal in normals)])
        pairs = zip(cuts, normals, strict=True)
        self._sides = np.array([shrunk(cut.rhs, normal.shift) / normal.length for cut, normal in pairs])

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
    entries = np.array([shrunk(a, shift) for a in form.terms.values()])
    length = float(np.linalg.norm(entries)) or 1.0
    return _Normal(np.array(list(form.terms), np.intp), entries / length, shift, length)


def recovered_split(region: Region, goal: Integers) -> Integers | None:
    """The split that the goal was rounded from, if it is an MIR cut of a row or of its own optimal tableau.

    One branch on that split proves what the cut's author proved.
    """
    floats = region.floats
    assert floats is not None
    floats.set_goal(goal)
    if not goal or (guess := region.guess()) is None or not guess.is_feasible:
        return None
    vertex, columns, costs = Vertex(region, guess), list(floats.fractional(guess)), floats.costs_of(goal)[0]
    count = parameters.ROWS_BEHIND_A_GOAL
    identities = chain(
        vertex.tableau_rows(columns, count),
        Aggregation(vertex, columns, region).identities(count),
        islice(vertex.rows_by_every_divisor(costs), 3),
    )
    best = proposals(vertex, identities, region.work, inf, costs / np.linalg.norm(costs))
    return split_of(region, vertex, best[0]) if best and best[0].merit > parameters.SAME_DIRECTION else None
