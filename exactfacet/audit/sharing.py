"""A batch on workers that tell each other what they learn about an integer hull.

The parent finds the dimension while the workers start. After that each result comes with an update, which
holds the points, moves and proven cuts that are new, and each task goes out with the latest updates. The
parent only passes them on, so it takes next to no time from the workers.
"""

from __future__ import annotations

import json
import os
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from exactfacet.audit.findings import Audit, Json
from exactfacet.parallel.executors import check_workers, run_tasks
from exactfacet.queries.common import hull_of, until_limit
from exactfacet.sets.linear import Equation, Inequality
from exactfacet.sets.polyhedron import pieces_of

if TYPE_CHECKING:
    from exactfacet.integer.knowledge import Knowledge

Outcome = TypeVar("Outcome")
Cut = TypeVar("Cut", bound=Inequality | Equation)

_ROOM_IN_AN_UPDATE = 20_000
_MOST_UPDATES, _MOST_CHARACTERS = 32, 2_000_000
_CUTS_SORTED_A_JOB = 16
# For the parent's search for a dimension that no cut may need. The workers go on with it where one does.
_SECONDS_ON_SPECULATION = 1.0


class Update(NamedTuple):
    identifier: bytes
    text: str


class _Task(NamedTuple, Generic[Cut]):
    """Without a cut, it only makes a worker start."""

    cut: Cut | None
    updates: Sequence[Update] = ()


class Exchange:
    """The parent's side of one batch.

    Every task carries the permanent updates, which are the parent's own and the first that has the set's
    dimension, and as many of the latest as fit.
    """

    def __init__(self, audit: Audit) -> None:
        self._audit = audit
        self._shares = bool(audit.polyhedron.integer_variables) and len(pieces_of(audit.polyhedron)) == 1
        self._permanent: list[Update] = []
        self._latest: deque[Update] = deque(maxlen=_MOST_UPDATES)

    def recall(self, stored: Sequence[Json]) -> None:
        """Take in an earlier run's `snapshot`. Raises InputError at the first part that does not hold."""
        if self._shares:
            knowledge = _knowledge_of(self._audit)
            with until_limit(knowledge.hull, self._audit.time_limit):
                for data in stored:
                    knowledge.learn(data)

    def snapshot(self) -> list[Json]:
        """What this process and the workers know, within bounds."""
        if not self._shares:
            return []
        if self._permanent:
            return [json.loads(update.text) for update in (*self._permanent, *self._latest)]
        return [_knowledge_of(self._audit).news()]

    def run(
        self,
        work: Callable[[Audit, Cut], Outcome],
        cuts: Sequence[Cut],
        jobs: int,
        scheduler: str | None,
        on_crash: Callable[[Cut, str], Outcome],
    ) -> Generator[tuple[int, Outcome], None, None]:
        """As `run_tasks` with the audit as its context."""
        check_workers(jobs, scheduler)
        if not self._shares or (jobs == 1 and scheduler is None):
            return run_tasks(work, self._audit, cuts, jobs=jobs, scheduler=scheduler, on_crash=on_crash)
        empty_tasks, order = min(jobs, len(cuts)), _slow_ones_early(cuts, max(jobs, 2))

        def tasks() -> Iterator[_Task[Cut]]:
            yield from [_Task(None)] * empty_tasks
            self._prepare(finds_dimension=len(cuts) > 1 and not self._audit.validity_only)
            yield from (_Task(cuts[at], [*self._permanent, *self._latest]) for at in order)

        def give_up(task: _Task[Cut], reason: str) -> tuple[Any, Update | None, bool]:
            return None if task.cut is None else on_crash(task.cut, reason), None, False

        worker = _Worker(work, self._audit)
        replies = run_tasks(_Worker.answer, worker, tasks(), jobs=jobs, scheduler=scheduler, on_crash=give_up)

        def outcomes() -> Generator[tuple[int, Outcome], None, None]:
            with closing(replies):
                for number, (outcome, update, has_dimension) in replies:
                    if update is not None:
                        self._keep(update, has_dimension)
                    if number >= empty_tasks:
                        yield order[number - empty_tasks], outcome

        return outcomes()

    def _prepare(self, finds_dimension: bool) -> None:
        audit, knowledge = self._audit, _knowledge_of(self._audit)
        if finds_dimension:
            hull, is_needed = knowledge.hull, audit.extras and not audit.facet_only
            with (
                until_limit(hull, audit.time_limit),
                nullcontext() if is_needed else hull.limited_to(_SECONDS_ON_SPECULATION),
            ):
                hull.find_dimension()
        self._permanent = [_update(knowledge.news())]

    def _keep(self, update: Update, has_dimension: bool) -> None:
        if has_dimension and len(self._permanent) < 2:
            self._permanent.append(update)
            return
        self._latest.append(update)
        while sum(len(kept.text) for kept in self._latest) > _MOST_CHARACTERS:
            self._latest.popleft()


@dataclass
class _Worker(Generic[Cut, Outcome]):
    """A worker's side."""

    work: Callable[[Audit, Cut], Outcome]
    audit: Audit
    knowledge: Knowledge | None = None
    read: set[bytes] = field(default_factory=set)

    def answer(self, task: _Task[Cut]) -> tuple[Any, Update | None, bool]:
        """The outcome, an update if there is news, and whether that holds the set's dimension."""
        if self.knowledge is None or self.knowledge.hull.is_spoiled:
            self.knowledge, self.read = _knowledge_of(self.audit), set()
        if task.cut is None:
            return None, None, False
        for identifier, text in task.updates:
            if identifier not in self.read:
                self.read.add(identifier)
                self.knowledge.learn(json.loads(text), is_trusted=True)
        outcome = self.work(self.audit, task.cut)
        if not (news := self.knowledge.news(_ROOM_IN_AN_UPDATE)):
            return outcome, None, False
        self.read.add((update := _update(news)).identifier)
        return outcome, update, "proof" in news


def _update(news: Json) -> Update:
    return Update(os.urandom(12), json.dumps(news, separators=(",", ":")))


def _knowledge_of(audit: Audit) -> Knowledge:
    from exactfacet.integer.hull import IntegerHull
    from exactfacet.integer.knowledge import Knowledge

    hull = hull_of(audit.polyhedron, audit.no_float)
    assert isinstance(hull, IntegerHull)
    return Knowledge(audit.polyhedron, hull)


def _slow_ones_early(cuts: Sequence[Inequality | Equation], jobs: int) -> list[int]:
    """The order given, in which a solver's later cuts build on its earlier ones, but for the end.

    There the cuts with most terms go first, so that no worker is left alone with a long proof.
    """
    start = max(0, len(cuts) - _CUTS_SORTED_A_JOB * jobs)
    return [*range(start), *sorted(range(start, len(cuts)), key=lambda at: -len(cuts[at].coefficients))]
