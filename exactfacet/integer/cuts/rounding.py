"""Mixed-integer rounding of many identities at once, in floating point. The results are only proposals.

With s the distances of the variables from their bounds, an identity reads a . s = b. Let f be the fractional
part of b, r = ceil(a - f) on the integer variables and 0 elsewhere, and e = a - r. The split on r . s then
gives the cut w . s >= 1, where w = max(e / f, -e / (1 - f)).
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactfacet.integer import parameters
from exactfacet.integer.cuts.identities import Identity, Vertex
from exactfacet.integer.work import Work
from exactfacet.lp.highs import Floats

Indices = NDArray[np.intp]


class Measure(IntEnum):
    """The bound from which an integer column is measured, where it lies between its bounds."""

    NEAREST, UPPER, LOWER = range(3)
    # Also where it lies at its upper bound.
    ALWAYS_LOWER = 3


class Proposal(NamedTuple):
    """r, e and w on the `variables` themselves, not on s; f; and the floor of the split's value."""

    variables: Indices
    rounding: Floats
    errors: Floats
    weights: Floats
    fraction: float
    level: float
    merit: float


def proposals(
    vertex: Vertex,
    identities: Iterable[Identity],
    work: Work,
    most_terms: float = inf,
    direction: Floats | None = None,
) -> list[Proposal]:
    """The best cut from each identity, the best first: the deepest, or the nearest to a unit `direction`."""
    measures = list(Measure)[: 3 + (direction is not None)]
    found: list[Proposal] = []
    with np.errstate(all="ignore"):
        for batch in _batches(identities, len(measures)):
            work.check()
            found += _Trials(vertex, batch, measures, work).best(most_terms, direction)
    return sorted(found, key=lambda proposal: -proposal.merit)


def _batches(identities: Iterable[Identity], measures: int) -> Iterator[list[Identity]]:
    batch, room = list[Identity](), parameters.MOST_ENTRIES_TO_ROUND
    for identity in identities:
        most = parameters.MOST_ENTRIES_TO_ROUND // (measures * len(identity.entries) + 1) + 1
        batch.append(identity._replace(divisors=identity.divisors[:most]))
        if (room := room - len(identity.entries) * (measures * len(batch[-1].divisors) + 1)) < 0:
            yield batch
            batch, room = [], parameters.MOST_ENTRIES_TO_ROUND
    if batch:
        yield batch


def _ranges(starts: Indices, lengths: Indices) -> Indices:
    """The numbers of these ranges, one range after another."""
    ends = np.cumsum(lengths)
    numbers: Indices = np.repeat(starts + lengths - ends, lengths) + np.arange(ends[-1] if len(ends) else 0)
    return numbers


class _Trials:
    """Each identity with each divisor and each measure. The terms of all trials lie in flat arrays."""

    def __init__(
        self, vertex: Vertex, batch: Sequence[Identity], measures: list[Measure], work: Work
    ) -> None:
        self._vertex, self._work = vertex, work
        trials = [
            (number, divisor, measure)
            for number, identity in enumerate(batch)
            for divisor in identity.divisors or [1.0]
            for measure in (measures if identity.divisors else measures[:1])
        ]
        self._sources, divisors, chosen = map(np.array, zip(*trials, strict=True))
        sizes = np.array([len(identity.entries) for identity in batch])
        self._lengths = sizes[self._sources]
        self._starts = np.cumsum(self._lengths) - self._lengths
        places = _ranges((np.cumsum(sizes) - sizes)[self._sources], self._lengths)
        owners, count = np.repeat(np.arange(len(trials)), self._lengths), len(trials)
        self._variables = variables = np.concatenate([identity.variables for identity in batch])[places]
        signs, distances = (table[chosen[owners], variables] for table in _measured(vertex))
        is_free = np.isinf(distances)
        distances[is_free] = vertex.values[variables[is_free]]
        entries = np.concatenate([identity.entries for identity in batch])[places] / divisors[owners] * signs
        self._fractions = np.bincount(owners, entries * distances, count) % 1
        fractions, moves = self._fractions[owners], vertex.moves[variables]
        rounding = np.ceil(entries - fractions - 1e-9) * (vertex.whole[variables] & moves)
        errors = entries - rounding
        weights = np.maximum(errors / fractions, -errors / (1 - fractions)) * moves
        self._violations = 1 - np.bincount(owners, weights * distances, count)
        self._levels = np.bincount(
            owners, rounding * signs * vertex.values[variables] + errors * distances, count
        )
        self._rounding, self._errors, self._weights = rounding * signs, errors * signs, weights * signs
        # A tableau row has noise that a small fraction would magnify. A short sum of rows has next to none.
        is_sum = np.array([bool(identity.divisors) for identity in batch])[self._sources]
        least = np.where(is_sum, parameters.FRACTIONAL, parameters.LEAST_FRACTION)
        self._is_usable = (np.abs(self._fractions - 0.5) < 0.5 - least) & (
            self._violations > parameters.LEAST_VIOLATION
        )
        self._is_usable &= np.bincount(owners, np.abs(errors) * is_free, count) < 1e-9
        work.spend(2 + work.worth_of(parameters.SECONDS_A_ROUNDED_TERM * len(places)))

    def best(self, most_terms: float, direction: Floats | None) -> Iterator[Proposal]:
        usable = np.flatnonzero(self._is_usable)
        merits = self._merits(usable, most_terms, direction)
        order = np.argsort(-merits, kind="stable")
        order = order[(merits[order] > 1e-9) & (merits[order] < 1e9)]
        firsts = order[np.unique(self._sources[usable[order]], return_index=True)[1]]
        for trial, merit in zip(usable[firsts].tolist(), merits[firsts].tolist(), strict=True):
            part = slice(self._starts[trial], self._starts[trial] + self._lengths[trial])
            fraction = float(self._fractions[trial])
            terms = self._variables[part], self._rounding[part], self._errors[part], self._weights[part]
            yield Proposal(*terms, fraction, float(np.rint(self._levels[trial] - fraction)), merit)

    def _merits(self, trials: Indices, most_terms: float, direction: Floats | None) -> Floats:
        """They rest on the cuts' normals in the columns, which are found in chunks to bound the memory."""
        vertex, width = self._vertex, self._vertex.lp.width
        spans = np.concatenate([np.ones(width, np.intp), vertex.lengths])[self._variables] * (
            self._weights != 0
        )
        totals = np.cumsum(np.add.reduceat(spans, self._starts)[trials])
        breaks = np.flatnonzero(np.diff(totals // parameters.MOST_ENTRIES_TO_ROUND)) + 1
        columns = np.concatenate([np.arange(width), vertex.lp.entry_columns])
        entries = np.concatenate([np.ones(width), vertex.lp.entries])
        firsts = np.concatenate([np.arange(width), width + np.cumsum(vertex.lengths) - vertex.lengths])
        merits = []
        for chunk in np.split(trials, breaks):
            self._work.check()
            terms = _ranges(self._starts[chunk], self._lengths[chunk])
            owners = np.repeat(np.repeat(np.arange(len(chunk)), self._lengths[chunk]), spans[terms])
            places = _ranges(firsts[self._variables[terms]], spans[terms])
            keys, merged = np.unique(owners * width + columns[places], return_inverse=True)
            normals = -np.bincount(merged, np.repeat(self._weights[terms], spans[terms]) * entries[places])
            owners, norms = keys // width, np.sqrt(np.bincount(keys // width, normals**2, len(chunk)))
            if direction is None:
                counts = np.bincount(owners, np.abs(normals) > 1e-9 * norms[owners], len(chunk))
                depths = self._violations[chunk] / norms * (counts <= most_terms)
                merits.append(depths / (1 + counts / parameters.TERMS_OF_A_DENSE_CUT))
            else:
                merits.append(np.bincount(owners, normals * direction[keys % width], len(chunk)) / norms)
            self._work.spend(self._work.worth_of(parameters.SECONDS_A_ROUNDED_TERM * len(places)))
        return np.concatenate(merits)


def _measured(vertex: Vertex) -> tuple[Floats, Floats]:
    """For each measure and each variable: -1 if it is measured from its upper bound, and its distance."""
    is_integer = vertex.whole & (np.arange(len(vertex.whole)) < vertex.lp.width)
    is_inside = is_integer & (vertex.distances > parameters.FRACTIONAL)
    has_low, has_high = np.isfinite(vertex.low), np.isfinite(vertex.high)
    signs = np.tile(vertex.signs, (len(Measure), 1))
    signs[Measure.UPPER, is_inside & has_high] = -1
    signs[Measure.LOWER, is_inside & has_low] = signs[Measure.ALWAYS_LOWER, is_integer & has_low] = 1
    return signs, np.where(signs < 0, vertex.high - vertex.values, vertex.values - vertex.low)
