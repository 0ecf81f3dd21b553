"""The facets of a cone, by whichever of three methods ends first.

- The double description method on the whole cone.
- The same on the facets through one generator of each orbit. Every facet is an image of one of those.
- Adjacency decomposition: list the ridges of one facet of each class, which is the same problem in one
  dimension less, and turn the facet about each ridge to its neighbour. All facets are connected in this way.

No rule tells beforehand which is quickest. So they take turns, with shares that the input suggests, and count
their work in operations rather than in seconds. The last, which the code calls the *walk*, also gives
facets long before the list is done. It uses the whole symmetry group of each face, looks each face up in a
bank of equivalent ones, and stops once the facets that are left cannot hide another.
"""

from __future__ import annotations

import itertools
import time
from bisect import insort
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from dataclasses import dataclass, field
from itertools import islice, takewhile
from random import Random
from typing import NamedTuple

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
from exactfacet.enumeration.bank import SECONDS_BETWEEN_SAVES, Bank, Entry, Frame
from exactfacet.enumeration.incremental import EitherOrder, Incremental, blocks, inversion_work
from exactfacet.enumeration.symmetry import Group, Normal, linear_symmetries
from exactfacet.errors import LimitReachedError
from exactfacet.lp.solver import maximize
from exactfacet.lp.system import Optimal, System

Work = Generator[int, None, None]
"""A computation that pauses now and then, and says how many operations it has done since it last did."""
Steps = Generator[tuple[int, Table], None, None]
"""The same, each time with the facets that it has brought."""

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
# The work of finding one facet as the image of another.
_IMAGE_WORK = 10_000
# On the whole cone, the double description method gets this many times `SHORT_WORK` before the walk.
_FIRST_DIRECT = 8
# Each task carries the latest entries of the bank, if they are short.
_MOST_ENTRIES_SENT, _MOST_CLASSES_SENT = 100, 500
# Balinski's test is tried once no more than this many facets for each dimension are left.
_MOST_LEFT = 20
# The work that a task spends on one facet before it reports.
_ALLOWANCE = 2 * SHORT_WORK


class Setting(NamedTuple):
    """What a search shares with those on its faces. `is_nested` says that it is one of those.

    Workers on one facet differ in `rank`, the place in each queue of facets that they take next.
    """

    bank: Bank
    jobs: int = 1
    scheduler: str | None = None
    is_nested: bool = False
    rank: int = 0


class Found:
    """The facets so far, by their primitive normals. `sizes` has the first of each orbit under `group`.

    `visited` has those of them whose neighbours are all known.
    """

    def __init__(self) -> None:
        self.group: Group | None = None
        self.representative_of: dict[Normal, Normal] = {}
        self.sizes: dict[Normal, int] = {}
        self.visited: set[Normal] = set()

    def progress(self, banked: int) -> str:
        words = f"{len(self.representative_of):,} found"
        if self.group is not None:
            words += f" in {len(self.sizes):,} classes, of which {len(self.visited):,} are done"
        return f"{words}; {banked:,} kinds of face met" if banked else words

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


def search(generators: Table, found: Found, setting: Setting) -> Work:
    """Find the facets of a cone.

    Args:
        generators: Distinct rows that span the space.
        found: Empty at first. It only ever holds true facets, and keeps them if the search is cut short.
        setting: The bank, and where the walk runs.

    Raises:
        LimitReachedError: The time limit has passed, or there are more than `MAX_FACETS`.

    >>> _ = list(search(np.array([[1, 0], [1, 1], [1, 2]]), found := Found(), Setting(Bank())))
    >>> sorted(found.representative_of)
    [(0, 1), (2, -1)]
    """
    whole, dimension = EitherOrder(generators), generators.shape[1]
    yield whole.work
    yield from _direct([whole], found, SHORT_WORK // (8 if setting.is_nested else 4) + 4 * whole.work)
    if whole.is_done:
        return
    if not setting.is_nested:
        # A few facets come first, so that even a short limit leaves some.
        yield from _first_facets(generators, found)
        yield from _direct([whole], found, SHORT_WORK)
        if whole.is_done:
            return
    frame = None
    try:
        group = linear_symmetries(generators, with_basis=True)
    except LimitReachedError:
        # Too many generators only rule out this shortcut.
        check_deadline()
    else:
        found.regroup(group)
        frame = Frame(generators, group)
        yield 10 * _FACET_WORK + 500 * len(generators) * min(len(generators), 20 * dimension)
    if _is_recalled(found, frame, setting.bank, partly=True):
        yield _IMAGE_WORK * len(found.representative_of)
        return
    if not found.sizes:
        yield from _first_facets(generators, found)
    due = time.monotonic() + SECONDS_BETWEEN_SAVES
    try:
        with closing(_in_turns(generators, found, whole, setting)) as steps:
            for work in steps:
                yield work
                # Another worker may have finished this very cone.
                if _is_recalled(found, frame, setting.bank, partly=False):
                    break
                if time.monotonic() > due:
                    _deposit(found, frame, setting.bank)
                    due = time.monotonic() + SECONDS_BETWEEN_SAVES
        found.visited.update(found.sizes)
    finally:
        _deposit(found, frame, setting.bank)


def _is_recalled(found: Found, frame: Frame | None, bank: Bank, partly: bool) -> bool:
    """Take in the bank's entry if that is complete or, with `partly`, in any case. Says whether it is."""
    if frame is None or (entry := bank.entries.get(frame.key)) is None or not (partly or entry.is_complete):
        return False
    classes = [found.add(normal) for normal in frame.restored(entry.classes)]
    found.visited.update(classes[: entry.visited])
    return entry.is_complete


def _deposit(found: Found, frame: Frame | None, bank: Bank) -> None:
    if frame is not None and found.visited:
        classes = sorted(found.sizes, key=lambda normal: normal not in found.visited)
        bank.put(frame.key, Entry(frame.stored(classes), len(found.visited)))


def _first_facets(generators: Table, found: Found) -> Work:
    """The walk starts from the simplest of them."""
    valid, dimension = _valid_row(generators), generators.shape[1]
    for seed in range(_STARTS if dimension < 50 else 1):
        yield 5 * dimension * (_FACET_WORK // 4 + generators.size)
        for normal in _some_facet(generators, valid, Random(seed)).tolist():
            found.add(tuple(normal))


def _in_turns(generators: Table, found: Found, whole: EitherOrder, setting: Setting) -> Work:
    (count, dimension), group = generators.shape, found.group or Group()
    is_local = setting.jobs == 1 and setting.scheduler is None
    representatives = group.representatives(count)
    has_few_orbits = 8 * len(representatives) <= count
    # The walk gets `share` times the work of the double description method. It gains most from symmetry,
    # and loses where facets hold so many generators that their ridges are hard to list.
    if group.order < _USEFUL_ORDER:
        share = 0.1 if is_local else 0.5 * max(setting.jobs, 2)
    elif has_few_orbits and count > 16 * dimension:
        share = 0.1
    else:
        share = min(50, 5 + group.order / 20) * (1 if is_local else 4)
    direct = _direct(
        (Incremental(generators, k) for k in representatives) if has_few_orbits else [whole], found
    )
    walk = _Walk(generators, found, setting._replace(is_nested=True))
    with closing(walk.alone() if is_local else walk.shared()) as walking:
        # A few facets that hold most generators are hard for the walk, and are soon found directly.
        head_start = 0.0 if setting.is_nested or share < 1 else -share * _FIRST_DIRECT * SHORT_WORK
        while (work := next(direct if head_start < 0 else walking, None)) is not None:
            head_start += work * share if head_start < 0 else -work
            yield work if work < _FOR_EVER else 0


def _direct(runs: Iterable[Incremental | EitherOrder], found: Found, work_limit: int = _FOR_EVER) -> Work:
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

    def __init__(self, generators: Table, found: Found, setting: Setting) -> None:
        self._generators, self._found, self._setting = generators, found, setting
        self._met = set(found.visited)
        self._waiting: list[tuple[int, Normal]] = []
        self._meet(table_of(found.sizes, generators.shape[1]))

    def _meet(self, normals: Table) -> int:
        """Take in some facets, and return the work."""
        found, before = self._found, len(self._found.representative_of)
        for normal in normals.tolist():
            if (representative := found.add(tuple(normal))) not in self._met:
                self._met.add(representative)
                levels = product(self._generators, table_of([representative], len(representative))[0])
                insort(self._waiting, (int((levels == 0).sum()), representative))
        return 50 * normals.size + _IMAGE_WORK * (len(found.representative_of) - before)

    def _is_done(self) -> bool:
        """Whether the facets that are not visited are too few to keep another from the visited ones.

        The facets are the vertices of the dual polytope. By Balinski's argument, its graph stays connected
        without vertices that lie in one proper face, or in a subspace of two dimensions less.
        """
        found, dimension = self._found, self._generators.shape[1]
        if not found.visited or len(found.sizes) - len(found.visited) > dimension:
            return False
        classes = [normal for normal in found.sizes if normal not in found.visited]
        if sum(found.sizes[normal] for normal in classes) > _MOST_LEFT * dimension:
            return False
        rows = (row for normal in classes for row in (found.group or Group()).orbit(normal))
        left = table_of(rows, dimension)
        known = np.concatenate([left, table_of(islice(found.representative_of, 50 * dimension), dimension)])
        shared = self._generators[(product(self._generators, left.T) == 0).all(axis=1)]
        in_one_face = bool(product(shared, known.T).any())
        return in_one_face or len(independent_rows(left)) + 2 <= len(independent_rows(known))

    def alone(self) -> Work:
        """A facet's ridges are set aside as soon as they lead to a simpler facet."""
        begun: dict[Normal, Steps] = {}
        try:
            while self._waiting:
                place = min(self._setting.rank, len(self._waiting) - 1)
                normal = self._waiting[place][1]
                if normal not in begun:
                    if self._is_done():
                        return
                    begun[normal] = _neighbours(self._generators, normal, self._setting)
                if (step := next(begun[normal], None)) is None:
                    self._found.visited.add(normal)
                    del begun[normal], self._waiting[place]
                else:
                    yield step[0] + self._meet(step[1])
        finally:
            for steps in begun.values():
                steps.close()

    def shared(self) -> Work:
        """Workers take whole facets. All work on a hard one, and share the faces that they finish."""
        from exactfacet.parallel.executors import run_tasks

        bank, visited = self._setting.bank, self._found.visited
        worker, tasks = _Worker(self._generators, bank.for_a_worker()), _Tasks(self._waiting, self._is_done)
        results = run_tasks(
            _Worker.visit, worker, tasks, jobs=self._setting.jobs, scheduler=self._setting.scheduler
        )
        with closing(results):
            for _, visit in results:
                check_deadline()
                for key, entry in visit.entries.items():
                    bank.put(key, entry)
                work = self._meet(visit.neighbours)
                visited.update(visit.finished)
                tasks.hard = [n for n in dict.fromkeys(tasks.hard + visit.unfinished) if n not in visited]
                tasks.news.extend(
                    item for item in visit.entries.items() if len(item[1].classes) <= _MOST_CLASSES_SENT
                )
                yield visit.work + work


class _Task(NamedTuple):
    number: int
    normals: list[Normal]
    entries: dict[str, Entry]
    seconds: float | None


class _Tasks:
    """The waiting facets in batches, or else a turn at a `hard` one. It may run dry and fill again."""

    def __init__(self, waiting: list[tuple[int, Normal]], is_done: Callable[[], bool]) -> None:
        self._waiting, self._is_done, self._numbers = waiting, is_done, itertools.count()
        self.hard: list[Normal] = []
        self.news: deque[tuple[str, Entry]] = deque(maxlen=_MOST_ENTRIES_SENT)

    def __iter__(self) -> _Tasks:
        return self

    def __next__(self) -> _Task:
        if not (self._waiting or self.hard) or self._is_done():
            raise StopIteration
        count = min(1 + len(self._waiting) // 16, _FACETS_IN_A_TASK)
        normals = [normal for _, normal in self._waiting[:count]] or self.hard[:1]
        del self._waiting[:count]
        return _Task(next(self._numbers), normals, dict(self.news), seconds_left())


class _Visit(NamedTuple):
    """A worker's answer. `entries` are those of its bank that have grown."""

    neighbours: Table
    finished: list[Normal]
    unfinished: list[Normal]
    entries: dict[str, Entry]
    work: int


@dataclass
class _Worker:
    """It keeps its search on the last facet that it left unfinished, with the neighbours found so far."""

    generators: Table
    bank: Bank
    rank: int | None = None
    begun: dict[Normal, tuple[Steps, list[Table]]] = field(default_factory=dict)

    def visit(self, task: _Task) -> _Visit:
        # The first tasks go to different workers.
        self.rank = task.number if self.rank is None else self.rank
        for key, entry in task.entries.items():
            self.bank.put(key, entry)
        self.bank.changed.clear()
        setting = Setting(self.bank, is_nested=True, rank=self.rank)
        found, finished, unfinished, total = [self.generators[:0]], [], [], 0
        with time_limited(task.seconds):
            for normal in task.normals:
                if normal in self.begun:
                    steps, met = self.begun.pop(normal)
                else:
                    steps, met = _neighbours(self.generators, normal, setting), []
                start, limit = len(met), total + _ALLOWANCE
                while total <= limit and (step := next(steps, None)) is not None:
                    total += step[0]
                    met += [step[1]] if len(step[1]) else []
                if total <= limit:
                    # All are sent again, so that the answer does not rest on an earlier one that was lost.
                    found += met
                    finished.append(normal)
                else:
                    found += met[start:]
                    unfinished.append(normal)
                    self._set_aside(normal, steps, met)
        entries = {key: self.bank.entries[key] for key in self.bank.changed}
        return _Visit(np.concatenate(found), finished, unfinished, entries, total)

    def _set_aside(self, normal: Normal, steps: Steps, met: list[Table]) -> None:
        for earlier, _ in self.begun.values():
            earlier.close()
        self.begun = {normal: (steps, met)}


def _neighbours(generators: Table, normal: Normal, setting: Setting) -> Steps:
    """The work done, each time with the neighbours that it has brought."""
    facet = table_of([normal], len(normal))
    levels = product(generators, facet[0])
    # Without a column that the normal uses, the others are coordinates on the facet.
    dropped = int(np.flatnonzero(facet[0])[0])
    with closing(_ridges(np.delete(generators[levels == 0], dropped, axis=1), setting)) as steps:
        for work, ridges in steps:
            yield work, generators[:0]
            if not len(ridges):
                continue
            for run in blocks(np.insert(ridges, dropped, 0, axis=1), 4 * len(generators)):
                turned = _turned(generators, facet, levels, run)
                yield _FACET_WORK + len(run) * generators.size * (60 if turned.dtype == object else 2), turned


def _ridges(face: Table, setting: Setting) -> Steps:
    """One of each orbit as soon as it is found, and the others at the end."""
    count, dimension = face.shape
    if count == dimension > 0:
        yield inversion_work(dimension), primitive_rows(scaled_inverse(face).T)
    elif dimension:
        found, given = Found(), set[Normal]()
        with closing(search(face, found, setting)) as steps:
            for work in steps:
                fresh = list(takewhile(lambda normal: normal not in given, reversed(found.sizes)))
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
