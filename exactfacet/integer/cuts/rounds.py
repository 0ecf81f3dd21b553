"""Rounds of proven cuts at the root of a search: those of earlier searches, and new MIR cuts."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactfacet.integer import parameters
from exactfacet.integer.cuts.rounding import Separator
from exactfacet.integer.model.rows import Integers, Level
from exactfacet.integer.nodes.region import Region
from exactfacet.integer.nodes.relaxation import Guess, shrunk
from exactfacet.integer.proof.facts import Form, ProvenCut
from exactfacet.lp.highs import Floats


def binding_cuts(region: Region, goal: Integers, level: Level, known: Sequence[ProvenCut]) -> list[ProvenCut]:
    """The cuts that bind the goal after a few rounds toward that level."""
    floats, binding, stalls, last = region.floats, [], 0, inf
    assert floats is not None
    floats.set_goal(goal)
    target = shrunk(level, floats.goal_shift)
    library = _Library([cut for cut in known if cut.form.terms != goal])
    with region.scope():
        rows: dict[int, ProvenCut] = {}
        for round_number in range(parameters.CUT_ROUNDS + 1):
            guess = region.guess()
            if guess is None or region.conflict is not None:
                break
            binding = [cut for row, cut in rows.items() if row in guess.duals]
            stalls += last - guess.objective < parameters.LEAST_GAIN_OF_A_ROUND * (last - target)
            last = guess.objective
            if guess.objective < target or stalls > 1 or round_number == parameters.CUT_ROUNDS:
                break
            behind_bound = set(goal).union(*map(region.rows.__getitem__, guess.duals))
            columns = [j for j in floats.fractional(guess) if j in behind_bound]
            cuts = library.violated(guess)
            if len(cuts) < parameters.ENOUGH_KNOWN_CUTS:
                cuts += Separator(region, guess, columns).cuts(parameters.CUTS_PER_ROUND)
            if not cuts:
                break
            region.work.spend(len(cuts))
            rows |= {add_cut(region, cut): cut for cut in cuts}
    return binding


def add_cut(region: Region, cut: ProvenCut) -> int:
    row = region.variable_for(cut.form)
    region.learn(row, True, cut.rhs, cut.fact, propagates=False)
    return row


class _Library:
    """Known cuts as one sparse matrix of unit normals."""

    def __init__(self, cuts: Sequence[ProvenCut]) -> None:
        self._cuts, normals = cuts, [_normal_of(cut.form) for cut in cuts]
        self._owners = np.repeat(np.arange(len(cuts)), [len(normal.columns) for normal in normals])
        self._columns = np.concatenate([np.zeros(0, np.intp), *(normal.columns for normal in normals)])
        self._entries = np.concatenate([np.zeros(0), *(normal.entries for normal in normals)])
        pairs = zip(cuts, normals, strict=True)
        self._sides = np.array([shrunk(cut.rhs, normal.shift) / normal.length for cut, normal in pairs])

    def violated(self, guess: Guess) -> list[ProvenCut]:
        terms = self._entries * guess.values[self._columns]
        depths = np.bincount(self._owners, terms, len(self._cuts)) - self._sides
        deepest = np.argsort(-depths, kind="stable")[: parameters.CUTS_PER_ROUND].tolist()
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
    columns, costs = list(floats.fractional(guess)), floats.costs_of(goal)[0]
    splits = (
        Separator(region, guess, columns, from_below).split_behind(costs) for from_below in (False, True)
    )
    return next(filter(None, splits), None)
