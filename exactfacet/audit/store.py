"""Keeping each finding as it arrives, and finding it again in a later run."""

from __future__ import annotations

import os
import time
from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from exactfacet import __version__
from exactfacet.activity import report
from exactfacet.arithmetic.numbers import number_text
from exactfacet.audit.findings import Audit, Finding, Json
from exactfacet.audit.places import ProofPlace, file_stems, shared_name
from exactfacet.certificates.writer import set_json
from exactfacet.errors import InputError
from exactfacet.files import digest, write_text
from exactfacet.formats.text import warn
from exactfacet.parallel.interrupts import interrupt_deferred
from exactfacet.sets.linear import Inequality, written_json

if TYPE_CHECKING:
    from exactfacet.audit.journal import Journal

_OWN_FILES = (b'{"format":"exactfacet-certificate/', b"% exactfacet")
# Knowledge is journalled after this long, then each time that the run has tripled in length, and at its end.
SECONDS_WORTH_KEEPING = 1.0


class Store:
    """The findings for a list of cuts, by position. Without a journal nothing is ever recalled."""

    def __init__(
        self,
        audit: Audit,
        cuts: Sequence[Inequality],
        certificates: ProofPlace | None,
        vipr: ProofPlace | None,
    ) -> None:
        shares_set = certificates is not None and certificates.is_folder and len(cuts) > 1
        self.audit = replace(
            audit, certificates=certificates is not None, vipr=vipr is not None, shares_set=shares_set
        )
        self.cuts = cuts
        self.labels = [cut.name or f"cut{number}" for number, cut in enumerate(cuts, 1)]
        self.findings: dict[int, Finding] = {}
        self.journal: Journal | None = None
        self._stems = file_stems(self.labels)
        self._places = {"json": certificates, "vipr": vipr}
        self._folder = certificates.path if certificates else ""
        self._intact_shared: set[str] = set()

    def files(self, index: int) -> dict[str, str]:
        """The paths that a cut's proofs may take, by their endings."""
        places = ((ending, self._places[ending.rpartition(".")[2]]) for ending in self.audit.endings)
        return {ending: place.file(self._stems[index], ending) for ending, place in places if place}

    def resume(self, path: str) -> None:
        """Recall what the journal there has settled, and record all later findings in it."""
        from exactfacet.audit.journal import Journal

        self.journal = Journal(path)
        for index in range(len(self.cuts)):
            if record := self.journal.records.get(self._key(index)):
                finding = Finding(record["line"], record["seconds"], record["limit"], record["note"])
                shared = record.get("shared", ()) if self.audit.certificates else ()
                is_whole = all(map(self._has_shared, shared)) and self._has_files(index, record["files"])
                if is_whole and self._is_settled(finding):
                    self.findings[index] = finding

    def complete(self, jobs: int, scheduler: str | None) -> Generator[int, None, None]:
        """Examine the cuts that have no finding, and yield the position of each once it is kept."""
        missing = [index for index in range(len(self.cuts)) if index not in self.findings]
        if self.journal is None and jobs == 1 and scheduler is None:
            for index in missing:
                finding = self.audit.examine(self.cuts[index])
                with interrupt_deferred():
                    self._keep(index, finding, [])
                yield index
        elif missing:
            yield from self._complete_sharing(missing, jobs, scheduler)

    def _complete_sharing(
        self, missing: list[int], jobs: int, scheduler: str | None
    ) -> Generator[int, None, None]:
        """The same, where what is learnt about the set passes between workers, or from run to run."""
        from exactfacet.audit.sharing import Exchange

        audit, cuts = self.audit, [self.cuts[index] for index in missing]
        exchange, started, due = Exchange(audit), time.monotonic(), SECONDS_WORTH_KEEPING
        if self.journal is not None and (stored := self.journal.knowledge.get(self._set_digest)):
            try:
                exchange.recall(stored)
            except InputError as error:
                warn(f"{error.cause}; it is found again", self.journal.path)
        with closing(exchange.run(Audit.examine, cuts, jobs, scheduler, audit.give_up)) as arrivals:
            for count, (at, finding) in enumerate(arrivals, 1):
                with interrupt_deferred():
                    knowledge, elapsed = [], time.monotonic() - started
                    if self.journal and elapsed >= (SECONDS_WORTH_KEEPING if count == len(cuts) else due):
                        knowledge, due = exchange.snapshot(), 3 * elapsed
                    self._keep(missing[at], finding, knowledge)
                yield missing[at]

    @cached_property
    def _set_digest(self) -> str:
        return digest(set_json(self.audit.polyhedron))

    @cached_property
    def _settings_digest(self) -> str:
        audit = self.audit
        options: list[object] = [audit.method, audit.no_float, audit.repair, audit.strengthen]
        # Later options count only where they are given, so that older journals keep their keys.
        options += [option for option in ("validity_only", "tighten", "facet_only") if getattr(audit, option)]
        options += [] if audit.tolerance is None else [["tolerance", number_text(audit.tolerance)]]
        return digest([__version__, set_json(audit.polyhedron), str(audit.polyhedron), options])

    def _key(self, index: int) -> str:
        cut = self.cuts[index]
        stated = [cut.name, cut.coefficients.to_json(), cut.sense, number_text(cut.rhs)]
        return digest([self._settings_digest, *stated, *map(written_json, cut.given)])

    def _is_settled(self, finding: Finding) -> bool:
        """A verdict whose details ran out of time is worth another try only with more time."""
        if finding.lacks_extras and not self.audit.extras:
            return True
        limit = self.audit.time_limit
        has_more_time = finding.limit is not None and (limit is None or limit > finding.limit)
        return not finding.is_undecided and not has_more_time

    def _has_files(self, index: int, digests: dict[str, str | None]) -> bool:
        for ending, path in self.files(index).items():
            if ending not in digests:
                return False
            if digests[ending] is None:
                _remove_stale(path)
            elif digests[ending] != digest(_content(path)):
                return False
        return True

    def _has_shared(self, name: str) -> bool:
        if (
            name not in self._intact_shared
            and shared_name(_content(os.path.join(self._folder, name))) == name
        ):
            self._intact_shared.add(name)
        return name in self._intact_shared

    def _keep(self, index: int, finding: Finding, knowledge: list[Json]) -> None:
        self.findings[index] = replace(finding, files={}, shared={})
        for name, content in finding.shared.items():
            if not self._has_shared(name):
                ProofPlace(os.path.dirname(path := os.path.join(self._folder, name)), True).prepare()
                write_text(path, content)
        digests: dict[str, str | None] = {}
        for ending, path in self.files(index).items():
            if (text := finding.files.get(ending)) is None:
                _remove_stale(path)
            else:
                write_text(path, text)
            digests[ending] = text and digest(text.encode())
        if self.journal is not None:
            record = vars(finding) | {"files": digests, "shared": list(finding.shared)}
            if not finding.shared:
                del record["shared"]
            if knowledge:
                record["learnt"] = {"set": self._set_digest, "knowledge": knowledge}
            self.journal.add(self._key(index), record)
        report(f"{self.labels[index]}: {finding.line['verdict']} after {finding.seconds:.2f} s", is_step=True)


def _content(path: str, size: int = -1) -> bytes:
    with suppress(OSError):
        if os.path.isfile(path):
            with open(path, "rb") as stream:
                return stream.read(size)
    return b""


def _remove_stale(path: str) -> None:
    """An earlier run's proof under this name would pass for one of the present cut."""
    if _content(path, 64).startswith(_OWN_FILES):
        with suppress(OSError):
            os.unlink(path)
