"""The facets of a cone, by whichever of three methods ends first.

- The double description method on the whole cone.
- The same on the facets through one generator of each orbit. Every facet is an image of one of those.
- Adjacency decomposition: list the ridges of one facet of each class, which is the same problem in one
  dimension less, and turn the facet about each ridge to its neighbour. All facets are connected in this way.

No rule tells beforehand which is quickest. So they take turns, with shares that the input suggests, and count
their work in operations rather than in seconds. The last, which the code calls the *walk*, also gives
facets long before the list is done.
"""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from heapq import heappop, heappush
from itertools import takewhile
from random import Random

import numpy as np
from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.tables import (
    Table,
    combined,
    independent_rows,
    largest,
    pivot_columns,
    primitive_rows,
    product,
    scaled_inverse,
    table_of,
    widened,
)
from exactfacet.arithmetic.vectors import primitive, sparse
from exactfacet.deadline import check_deadline, seconds_left, time_limited
from exactfacet.enumeration.incremental import Incremental, blocks, inversion_work
from exactfacet.enumeration.symmetry import Group, Normal, linear_symmetries
from exactfacet.errors import LimitReachedError
from exactfacet.lp.solver import maximize
from exactfacet.lp.system import Optimal, System

Work = Generator[int, None, None]
"""A computation that pauses now and then, and says how many operations it has done since it last did."""
Task = tuple[list[Normal], int, float | None]

# About a third of a second. A list that takes no longer is not worth the search for its symmetries.
SHORT_WORK = 150_000_000
MAX_FACETS = 3_000_000
# The facets that the walk starts from, the work of a turn, and the fixed cost of handling a facet.
_STARTS, _TURN, _FACET_WORK = 4, 5_000_000, 400_000
# With more facets on the way, a step of the double description method costs more than a walk over them.
_MOST_INTERMEDIATE = 150_000
_FOR_EVER = 10**30
# A smaller group saves the walk too little.
_USEFUL_ORDER = 12
_FACETS_IN_A_TASK = 200
_FIRST_ALLOWANCE = 20 * SHORT_WORK


class Found:
    """The facets so far, by their primitive normals. `sizes` has the first of each orbit under `group`."""

    def __init__(self) -> None:
        self.group: Group | None = None
        self.representative_of: dict[Normal, Normal] = {}
        self.sizes: dict[Normal, int] = {}

    def regroup(self, group: Group) -> None:
        known, self.group, self.representative_of, self.sizes = self.representative_of, group, {}, {}
        try:
            for normal in known:
                self.add(normal)
        finally:
            self.representative_of = known | self.representative_of

    def add(self, normal: Normal) -> Normal:
        """Take in a facet with its orbit, and return the first of that."""
        if normal not in self.representative_of:
            before = len(self.representative_of)
            for image in self.group.orbit(normal) if self.group else [normal]:
                if len(self.representative_of) >= MAX_FACETS:
                    raise LimitReachedError(f"the list has more than the limit of {MAX_FACETS:,} entries")
                self.representative_of[image] = normal
            self.sizes[normal] = len(self.representative_of) - before
        return self.representative_of[normal]


def search(generators: Table, found: Found, jobs: int = 1, scheduler: str | None = None) -> Work:
    """Find the facets of a cone.

    Args:
        generators: Distinct rows that span the space.
        found: Empty at first. It only ever holds true facets, and keeps them if the search is cut short.
        jobs: The number of processes for the walk.
        scheduler: The address of a Dask cluster for the walk.

    Raises:
        LimitReachedError: The time limit has passed, or there are more than `MAX_FACETS`.

    >>> _ = list(search(np.array([[1, 0], [1, 1], [1, 2]]), found := Found()))
    >>> sorted(found.representative_of)
    [(0, 1), (2, -1)]
    """
    whole, (count, dimension) = Incremental(generators), generators.shape
    yield whole.work
    yield from _direct([whole], found, SHORT_WORK // 4 + 4 * whole.work)
    if whole.is_done:
        return
    # A few facets come first, so that even a short limit leaves some. The walk starts from the simplest.
    valid = _valid_row(generators)
    for seed in range(_STARTS if dimension < 50 else 1):
        yield 5 * dimension * (_FACET_WORK // 4 + generators.size)
        for normal in _some_facet(generators, valid, Random(seed)).tolist():
            found.add(tuple(normal))
    yield from _direct([whole], found, SHORT_WORK)
    if whole.is_done:
        return
    try:
        symmetries = linear_symmetries(generators)
    except LimitReachedError:
        # Too many generators only rule out this shortcut.
        check_deadline()
    else:
        found.regroup(symmetries)
    group, is_local = found.group or Group(), jobs == 1 and scheduler is None
    representatives = group.representatives(count)
    has_few_orbits = 8 * len(representatives) <= count
    # The walk gets `share` times the work of the double description method. It gains most from symmetry,
    # and loses where facets hold so many generators that their ridges are hard to list.
    if group.order < _USEFUL_ORDER:
        share = 0.1 if is_local else 0.5 * max(jobs, 2)
    else:
        share = 0.1 if has_few_orbits and count > 6 * dimension else 5
    direct = _direct(
        (Incremental(generators, k) for k in representatives) if has_few_orbits else [whole], found
    )
    walk = _Walk(generators, found)
    with closing(walk.alone() if is_local else walk.shared(jobs, scheduler)) as walking:
        head_start = 0.0
        while (work := next(direct if head_start < 0 else walking, None)) is not None:
            head_start += work * share if head_start < 0 else -work
            yield work if work < _FOR_EVER else 0


def _direct(runs: Iterable[Incremental], found: Found, work_limit: int = _FOR_EVER) -> Work:
    for run in runs:
        while not run.is_done:
            if (before := run.work) >= work_limit:
                return
            if len(run.normals) > _MOST_INTERMEDIATE and work_limit == _FOR_EVER:
                yield _FOR_EVER
                continue
            run.run(before + _TURN)
            yield run.work - before
        for normal in run.normals.tolist():
            found.add(tuple(normal))


class _Walk:
    """`_waiting` has one facet of each class whose neighbours are not known, fewest generators first."""

    def __init__(self, generators: Table, found: Found) -> None:
        self._generators, self._found = generators, found
        self._met: set[Normal] = set()
        self._waiting: list[tuple[int, int, Normal]] = []
        self._meet(table_of(found.sizes, generators.shape[1]))

    def _meet(self, normals: Table) -> int:
        """Take in some facets, and return the work."""
        found, before = self._found, len(self._found.representative_of)
        for normal in normals.tolist():
            if (representative := found.add(tuple(normal))) not in self._met:
                self._met.add(representative)
                levels = product(self._generators, table_of([representative], len(representative))[0])
                heappush(self._waiting, (_FIRST_ALLOWANCE, int((levels == 0).sum()), representative))
        return 50 * normals.size + 10_000 * (len(found.representative_of) - before)

    def alone(self) -> Work:
        """A facet's ridges are set aside as soon as they lead to a simpler facet."""
        begun: dict[Normal, Iterator[tuple[int, Table]]] = {}
        while self._waiting:
            normal = self._waiting[0][2]
            if normal not in begun:
                begun[normal] = _neighbours(self._generators, normal)
            if (step := next(begun[normal], None)) is None:
                del begun[heappop(self._waiting)[2]]
            else:
                yield step[0] + self._meet(step[1])

    def shared(self, jobs: int, scheduler: str | None) -> Work:
        """A worker gives up on a facet past its allowance of work. It is tried again later, with more."""
        from exactfacet.parallel.executors import run_tasks

        tasks = _Tasks(self._waiting)
        with closing(run_tasks(_visit, self._generators, tasks, jobs=jobs, scheduler=scheduler)) as results:
            for _, (neighbours, unfinished, work) in results:
                check_deadline()
                for allowance, normal in unfinished:
                    heappush(self._waiting, (8 * allowance, 0, normal))
                yield work + self._meet(neighbours)


class _Tasks:
    """The waiting facets in batches. It may run dry and fill again while others are at work."""

    def __init__(self, waiting: list[tuple[int, int, Normal]]) -> None:
        self._waiting = waiting

    def __iter__(self) -> _Tasks:
        return self

    def __next__(self) -> Task:
        if not self._waiting:
            raise StopIteration
        count = min(1 + len(self._waiting) // 16, _FACETS_IN_A_TASK)
        batch = [heappop(self._waiting) for _ in range(count)]
        return [normal for *_, normal in batch], batch[-1][0], seconds_left()


def _visit(generators: Table, task: Task) -> tuple[Table, list[tuple[int, Normal]], int]:
    """The neighbours of some facets, the facets that passed the allowance, and the work."""
    normals, allowance, seconds = task
    found, unfinished, total = [generators[:0]], [], 0
    with time_limited(seconds):
        for normal in normals:
            limit = total + allowance
            for work, neighbours in _neighbours(generators, normal):
                found.append(neighbours)
                if (total := total + work) > limit:
                    unfinished.append((allowance, normal))
                    break
    return np.concatenate(found), unfinished, total


def _neighbours(generators: Table, normal: Normal) -> Iterator[tuple[int, Table]]:
    """The work done, each time with the neighbours that it has brought."""
    facet = table_of([normal], len(normal))
    levels = product(generators, facet[0])
    # Without a column that the normal uses, the others are coordinates on the facet.
    dropped = int(np.flatnonzero(facet[0])[0])
    for work, ridges in _ridges(np.delete(generators[levels == 0], dropped, axis=1)):
        yield work, generators[:0]
        for run in blocks(np.insert(ridges, dropped, 0, axis=1), 4 * len(generators)):
            turned = _turned(generators, facet, levels, run)
            yield _FACET_WORK + len(run) * generators.size * (60 if turned.dtype == object else 2), turned


def _ridges(face: Table) -> Iterator[tuple[int, Table]]:
    """One of each orbit as soon as it is found, and the others at the end."""
    count, dimension = face.shape
    if count == dimension > 0:
        yield inversion_work(dimension), primitive_rows(scaled_inverse(face).T)
    elif dimension:
        found, given = Found(), set[Normal]()
        for work in search(face, found):
            fresh = list(takewhile(lambda representative: representative not in given, reversed(found.sizes)))
            given.update(fresh)
            yield work, table_of(fresh, dimension)
        yield 0, table_of((ridge for ridge in found.representative_of if ridge not in given), dimension)


def _turned(generators: Table, valid: Table, levels: Table, axes: Table) -> Table:
    """Each axis plus the least multiple of the valid row that satisfies the generators off that row."""
    check_deadline()
    tops = product(axes, generators[levels > 0].T)
    tops, bottoms = widened(largest(tops) * largest(levels), tops, levels[levels > 0])
    bottoms = np.broadcast_to(bottoms, tops.shape)
    # The least ratio of each row, without division: compare its halves entry by entry until one is left.
    while (count := tops.shape[1]) > 1:
        left, right = slice((count + 1) // 2), slice(count // 2, None)
        wins = tops[:, left] * bottoms[:, right] <= tops[:, right] * bottoms[:, left]
        tops, bottoms = (np.where(wins, table[:, left], table[:, right]) for table in (tops, bottoms))
    return combined(bottoms[:, 0], axes, -tops[:, 0], valid)


def _some_facet(generators: Table, valid: Table, random: Random) -> Table:
    """Turn a valid row, if there is one, until it is a facet."""
    # A basis of the rows that vanish wherever the valid one does.
    axes, is_held = np.eye(generators.shape[1], dtype=np.int64), np.zeros(len(generators), bool)
    while len(valid):
        levels = product(generators, valid[0])
        fresh, is_held = generators[(levels == 0) & ~is_held], levels == 0
        for generator in fresh[independent_rows(fresh)]:
            if len(moving := np.flatnonzero(slopes := product(axes, generator))):
                k = moving[:1]
                axes = np.delete(combined(slopes[k], axes, -slopes, axes[k]), k, axis=0)
        if len(axes) == 1:
            break
        axis = product(np.array([[random.randint(-1, 1) for _ in axes]]), axes)
        if len(pivot_columns(np.concatenate([valid, axis]).T)) == 2:
            valid = _turned(generators, valid, levels, axis)
    return valid


def _valid_row(generators: Table) -> Table:
    """One row that is not zero, or none if the cone is the whole space."""
    dimension = generators.shape[1]
    if len(signed := np.flatnonzero((generators >= 0).all(axis=0))):
        return np.eye(dimension, dtype=np.int64)[signed[:1]]
    rows = [(sparse(map(fmpq, row)), ZERO, None) for row in generators.tolist()]
    total = sparse(map(fmpq, generators.astype(object).sum(axis=0)))
    outcome = maximize(System.of([(None, None)] * dimension, [*rows, (total, ONE, ONE)]), {}, False)
    if not isinstance(outcome, Optimal):
        return generators[:0]
    row = primitive({k: value for k, value in outcome.values.items() if k < dimension})
    return table_of([[int(row.get(k, ZERO).p) for k in range(dimension)]], dimension)
