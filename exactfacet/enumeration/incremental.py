"""The facets of a cone by the double description method, in whole-array steps.

The rows g of `generators` span a cone of full dimension D. A facet is a primitive h with h . g >= 0
for every g, and with equality on D - 1 independent ones. The method starts from a simplex and adds one
generator at a time. The facets that it violates go, and each of their ridges with a facet that it satisfies
strictly gives a new one. Two facets share a ridge when no third holds all the generators that both hold.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator

import numpy as np

from exactfacet.arithmetic.tables import (
    Table,
    combined,
    independent_rows,
    primitive_rows,
    product,
    scaled_inverse,
)
from exactfacet.deadline import check_deadline

# Entries of the largest temporary array. This many stay in the processor's cache.
_BLOCK = 1 << 17
# Past this many generators, or fewer in a low dimension, most are likely to be redundant. Then only the most
# violated ones are added.
_LONG_LIST = 3_000
# The fixed cost of a round of array operations, in the unit of `work`: one operation on one word.
_ROUND = 50_000
# With many comparisons for each pair of facets, the pairs are first thinned out by size, until there are few.
_MANY_RIVALS, _FEW_RIVALS = 150, 20
# The work that a second order gets before it is judged, and that of a turn.
_TRIAL, _TURN = 40_000_000, 5_000_000


def _ones(words: Table) -> Table:
    """The number of bits set in each 64-bit word."""
    if hasattr(np, "bitwise_count"):
        return np.bitwise_count(words)
    counts: Table = np.unpackbits(np.ascontiguousarray(words)[..., None].view(np.uint8), axis=-1).sum(axis=-1)
    return counts.astype(np.uint8)


def blocks(table: Table, partner_count: int) -> Iterator[Table]:
    """The table in runs of rows, short enough to be multiplied with that many vectors."""
    step = max(1, 16 * _BLOCK // max(1, partner_count))
    return (table[start : start + step] for start in range(0, len(table), step))


def inversion_work(dimension: int) -> int:
    return (1_000 + 10 * dimension) * dimension**2


def _comparisons(outer: Table, asked: Table) -> int:
    """The number of equal pairs of an entry of each."""
    return int(np.bincount(outer)[asked].sum())


def _order(generators: Table, through: int | None, from_last_column: bool) -> list[int]:
    """An order in which the hulls on the way stay small: lexicographic, or outward from one generator."""
    if through is None:
        keys = list(generators.T if from_last_column else generators.T[::-1])
    else:
        # This inner product does not depend on the coordinates.
        metric = scaled_inverse(product(generators.T, generators))
        closeness = product(generators, product(metric, generators[through]))
        offsets = np.abs(generators - generators[through])
        keys = [*offsets.T[::-1], -closeness, np.arange(len(generators)) != through]
    order: list[int] = np.lexsort(keys).tolist()
    return order


class Incremental:
    """A run that can be paused. With `through`, only the facets that hold that generator are sought.

    >>> square = Incremental(np.array([[0, 0, 1], [0, 1, 1], [1, 0, 1], [1, 1, 1]]))
    >>> square.run(), sorted(square.normals.tolist())
    (True, [[-1, 0, 1], [0, -1, 1], [0, 1, 0], [1, 0, 0]])
    """

    def __init__(self, generators: Table, through: int | None = None, from_last_column: bool = False) -> None:
        self.generators, self.work, self.is_done = generators, inversion_work(generators.shape[1]), False
        self._step: Iterator[None] | None = None
        order = _order(generators, through, from_last_column)
        basis = [order[k] for k in independent_rows(generators[order])]
        self.normals = primitive_rows(scaled_inverse(generators[basis]).T)[through is not None :]
        count = len(self.normals)
        self._ridge_size, self._bits = count - 2, count
        # `_tight[w, f]` is word w of the bit set of the generators added so far that facet f holds.
        held = np.pad(~np.eye(count, dtype=bool), ((0, 0), (0, -count % 64)))
        self._tight: Table = np.packbits(held, axis=1, bitorder="little").view("<u8").T.copy()
        # No corner of the unit cube is redundant, and in this order their hulls tend to have few facets.
        is_of_corners = through is None and generators.min(initial=0) >= 0 and generators.max(initial=0) <= 1
        self._is_long, chosen = len(order) > min(_LONG_LIST, 8 << count) and not is_of_corners, set(basis)
        self._waiting = [] if self._is_long else [k for k in reversed(order) if k not in chosen]
        self._valid: set[tuple[int, ...]] = set()

    def run(self, work_limit: float = float("inf")) -> bool:
        """Go on until `normals` are the facets, or `work` passes the limit. Says whether they are."""
        while self._waiting or (self._is_long and not self.is_done and self._queue_violators()):
            check_deadline()
            if self.work > work_limit:
                return False
            if self._step is None:
                self._step = self._add(self.generators[self._waiting[-1]])
            if next(self._step, True):
                self._step = None
                self._waiting.pop()
        self.is_done = True
        return True

    @property
    def remaining(self) -> int:
        """The number of generators still to add. For a long list that is not known, and counts as 0."""
        return 0 if self._is_long else len(self._waiting)

    def add(self, generator: Table) -> None:
        """Take in one more generator, once the run is done."""
        for _ in self._add(generator):
            check_deadline()

    def _queue_violators(self) -> bool:
        """Of a long list, queue the generator that violates each facet most. Returns whether there is any."""
        unknown = self.normals[[tuple(row) not in self._valid for row in self.normals.tolist()]]
        called: set[int] = set()
        for run in blocks(unknown, len(self.generators)):
            check_deadline()
            levels = product(run, self.generators.T)
            self.work += levels.size * run.shape[1]
            is_violated = levels.min(axis=1) < 0
            called.update(levels.argmin(axis=1)[is_violated].tolist())
            self._valid.update(map(tuple, run[~is_violated].tolist()))
            if len(called) > self._bits:
                break
        self._waiting = sorted(called)
        return bool(called)

    def _add(self, generator: Table) -> Iterator[None]:
        """Pauses between blocks, since one step can take long."""
        levels = product(self.normals, generator)
        violated = np.flatnonzero(levels < 0)
        self.work += _ROUND // 4 + (100 if levels.dtype == object else 3) * self.normals.size
        if not len(violated):
            return
        self.work += 4 * _ROUND + self._tight.size
        outer, inner = yield from self._ridges(violated, levels > 0)
        fresh = combined(levels[inner], self.normals[outer], -levels[outer], self.normals[inner])
        kept = levels >= 0
        tight = np.concatenate([self._tight[:, kept], self._tight[:, outer] & self._tight[:, inner]], axis=1)
        word, bit = divmod(self._bits, 64)
        if word == len(tight):
            tight = np.pad(tight, ((0, 1), (0, 0)))
        tight[word, np.concatenate([levels[kept] == 0, np.ones(len(fresh), bool)])] |= np.uint64(1 << bit)
        self.normals, self._tight = np.concatenate([self.normals[kept], fresh]), tight
        self._bits += 1

    def _ridges(self, violated: Table, is_inner: Table) -> Generator[None, None, tuple[Table, Table]]:
        """The pairs of a violated and a strictly satisfied facet that share a ridge."""
        tight = self._tight[np.flatnonzero(np.bitwise_or.reduce(self._tight[:, violated], axis=1))]
        if len(tight):
            violated = violated[np.lexsort(tight[:, violated])]
        outers, inners = [], []
        for own, near in self._neighbourhoods(tight, violated, np.arange(len(is_inner))):
            yield
            counts = np.zeros((len(own), len(near)), np.uint8 if self._bits < 256 else np.uint32)
            for mine, theirs in zip(tight[:, own], tight[:, near], strict=True):
                counts += _ones(mine[:, None] & theirs)
            self.work += 2 * _ROUND + 2 * counts.size * len(tight)
            rows, columns = np.divmod(np.flatnonzero(counts >= self._ridge_size), len(near))
            distinct = own[rows] != near[columns]
            rows, other = rows[distinct], near[columns[distinct]]
            pairs = self._maximal(tight[:, own], rows, tight[:, other], np.flatnonzero(is_inner[other]))
            outers.append(own[rows[pairs]])
            inners.append(other[pairs])
        return np.concatenate(outers), np.concatenate(inners)

    def _neighbourhoods(self, tight: Table, own: Table, near: Table) -> Iterator[tuple[Table, Table]]:
        """Runs of the sorted facets, each with those that hold enough of its generators to be near one."""
        reach = np.bitwise_or.reduce(tight[:, own], axis=1)
        self.work += _ROUND // 2 + 6 * len(near) * len(tight)
        near = near[_ones(tight[:, near] & reach[:, None]).sum(axis=0) >= self._ridge_size]
        if len(own) * len(near) <= 2 * _BLOCK or len(own) <= 4:
            yield own, near
        else:
            for run in np.array_split(own, 4):
                yield from self._neighbourhoods(tight, run, near)

    def _maximal(self, own: Table, outer: Table, other: Table, asked: Table) -> Table:
        """The asked pairs whose shared generators lie in no other pair with the same outer facet.

        Pair k has the bit sets `own[:, outer[k]]` and `other[:, k]`, and `outer` is sorted.
        """
        shared = own[:, outer] & other
        # Any D - 2 generators of a simplicial facet span a ridge.
        is_plain = (_ones(own).sum(axis=0) == self._ridge_size + 1)[outer[asked]]
        found, asked = [asked[is_plain]], asked[~is_plain]
        if _MANY_RIVALS * len(outer) < _comparisons(outer, outer[asked]):
            is_asked = np.zeros(len(outer), bool)
            is_asked[asked] = True
            ridges, left = self._peeled(shared, outer, is_asked)
            rest = self._among_rivals(shared[:, left], outer[left], np.flatnonzero(is_asked[left]))
            return np.concatenate([*found, ridges[is_asked[ridges]], left[rest]])
        return np.concatenate([*found, self._among_rivals(shared, outer, asked)])

    def _peeled(self, shared: Table, outer: Table, is_asked: Table) -> tuple[Table, Table]:
        """Some pairs that are ridges, and those that lie in none of them, still sorted by outer facet.

        The largest pair that is left of each outer facet is a ridge. It is taken while many pairs are left.
        """
        left = np.lexsort([-_ones(shared).sum(axis=0, dtype=np.int64), outer])
        found, shared, outer = [left[:0]], shared[:, left], outer[left]
        self.work += 200 * len(left)
        while _FEW_RIVALS * len(left) < _comparisons(outer, outer[is_asked[left]]):
            check_deadline()
            self.work += 2 * _ROUND + len(left) * (30 + 20 * len(shared))
            starts = np.flatnonzero(np.diff(outer, prepend=-1))
            found.append(left[starts])
            missing = np.repeat(~shared[:, starts], np.diff(starts, append=len(left)), axis=1)
            stays = np.flatnonzero(np.bitwise_or.reduce(shared & missing, axis=0))
            left, shared, outer = left[stays], shared.take(stays, axis=1), outer[stays]
        return np.concatenate(found), left

    def _among_rivals(self, shared: Table, outer: Table, asked: Table) -> Table:
        """Those of the asked pairs that lie in no other, by comparing each with all of its outer facet."""
        found = [asked[:0]]
        starts, ends = (np.searchsorted(outer, outer[asked], side) for side in ("left", "right"))
        step = max(1, _BLOCK // int((ends - starts).max(initial=1)))
        for at in range(0, len(asked), step):
            check_deadline()
            pairs, first = asked[at : at + step], starts[at : at + step]
            lengths = ends[at : at + step] - first
            owner = np.repeat(np.arange(len(pairs)), lengths)
            rival = np.arange(len(owner)) + np.repeat(first + lengths - np.cumsum(lengths), lengths)
            self.work += _ROUND + 12 * len(owner)
            for word in shared:
                holds = np.flatnonzero((word[pairs][owner] & ~word[rival]) == 0)
                owner, rival = owner[holds], rival[holds]
            found.append(pairs[np.bincount(owner, minlength=len(pairs)) == 1])
        return np.concatenate(found)


class EitherOrder:
    """A run in the lexicographic order from the first column and, if that is not quick, one from the last.

    One order can be a hundred times as slow as another. After a trial, nine tenths of the work go to the run
    that looks nearer to its end, by the generators that it has left and its recent pace.
    """

    def __init__(self, generators: Table) -> None:
        self._runs = [Incremental(generators)]
        self.normals, self.work, self.is_done = self._runs[0].normals, self._runs[0].work, False
        # For each run, the generators that it has lately added in a turn.
        self._pace = [1.0, 1.0]

    def run(self, work_limit: float) -> None:
        runs, pace = self._runs, self._pace
        while not self.is_done and self.work <= work_limit:
            if len(runs) == 1 and self.work > 4 * _TRIAL and runs[0].remaining:
                runs.append(Incremental(runs[0].generators, from_last_column=True))
            # Where the orders are about as good, it is best to stay with one.
            turns_left = [run.remaining / (pace[k] + 1e-9) * (1, 10)[k] for k, run in enumerate(runs)]
            leader, *others = sorted(range(len(runs)), key=turns_left.__getitem__)
            k = next((k for k in others if runs[k].work < max(_TRIAL, runs[leader].work / 9)), leader)
            before = runs[k].remaining
            self.is_done = runs[k].run(runs[k].work + min(_TURN, work_limit - self.work))
            pace[k] = 0.9 * pace[k] + 0.1 * (before - runs[k].remaining)
            self.normals, self.work = runs[k].normals, sum(run.work for run in runs)
