"""The dual of a cone: the extreme rays and the lines of {y : v . y >= 0 for each given vector v}.

Both directions of conversion are this one problem. With the homogeneous points and rays of a polyhedron as
the vectors, the extreme rays are its facets. With its homogeneous rows, they are its vertices and rays.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, islice
from math import gcd, lcm
from typing import TYPE_CHECKING, NamedTuple

from flint import fmpq

from exactfacet.activity import report
from exactfacet.arithmetic.numbers import ZERO
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.deadline import check_deadline
from exactfacet.errors import LimitReachedError

if TYPE_CHECKING:
    from exactfacet.arithmetic.tables import Table


# Writing out more than these would keep the user waiting long past the limit.
MAX_PARTIAL = 20_000


class Workers(NamedTuple):
    """Where a long search runs, and the file in which it keeps its progress."""

    jobs: int = 1
    scheduler: str | None = None
    journal: str | None = None


@dataclass
class Dual:
    """The generators of a cone. A search that is cut short leaves some of the extreme rays.

    If it had found symmetries, `orbit_sizes` then has the size of the orbit of each of the first rays.
    """

    rays: list[Sparse] = field(default_factory=list)
    lines: list[Sparse] = field(default_factory=list)
    orbit_sizes: list[int] = field(default_factory=list)


def integer_rows(vectors: Iterable[Sparse], places: Sequence[int]) -> list[tuple[int, ...]]:
    """Each vector's entries at these positions, scaled to coprime integers."""
    rows = []
    for vector in vectors:
        check_deadline()
        entries = [vector.get(k, ZERO) for k in places]
        scale = lcm(*[int(entry.q) for entry in entries])
        whole = [int((entry * scale if scale > 1 else entry).p) for entry in entries]
        divisor = gcd(*whole)
        rows.append(tuple([entry // divisor for entry in whole] if divisor > 1 else whole))
    return rows


def integer_table(vectors: Iterable[Sparse], places: Sequence[int]) -> Table:
    from exactfacet.arithmetic.tables import table_of

    return table_of(integer_rows(vectors, places), len(places))


# Long lists have few distinct coefficients, and sharing them saves most of the memory.
_rational = lru_cache(maxsize=1024)(fmpq)


def sparse_row(entries: Iterable[int], places: Sequence[int]) -> Sparse:
    return {k: _rational(entry) for k, entry in zip(places, entries, strict=True) if entry}


def find_dual(vectors: Sequence[Sparse], places: Sequence[int], dual: Dual, workers: Workers) -> None:
    """Find the generators of {y: v . y >= 0 for each vector v}.

    Args:
        vectors: Their entries at other positions than `places` are ignored.
        places: The positions of the coordinates.
        dual: Receives the generators, in coprime integers.
        workers: Where a long search runs.

    Raises:
        LimitReachedError: The time limit has passed, or the list is too long.

    >>> find_dual([{0: fmpq(2)}], [0, 1], dual := Dual(), Workers())
    >>> dual.rays, dual.lines
    ([{0: 1}], [{1: -1}])
    """
    check_deadline()
    rows = [row for row in dict.fromkeys(integer_rows(vectors, places)) if any(row)]
    from exactfacet.arithmetic.tables import independent_rows, kernel, pivot_columns, table_of
    from exactfacet.enumeration.bank import Bank
    from exactfacet.enumeration.decomposition import Found, Setting, search

    table, found = table_of(rows, len(places)), Found()
    basis = table[independent_rows(table)]
    pivots = pivot_columns(basis)
    spanning = [places[k] for k in pivots]
    setting = Setting(Bank(workers.journal), workers.jobs, workers.scheduler)
    try:
        with closing(search(table[:, pivots], found, setting)) as steps:
            for _ in steps:
                report(found.progress(len(setting.bank.entries)), detail=True)
        dual.rays = [sparse_row(normal, spanning) for normal in found.representative_of]
    except (LimitReachedError, KeyboardInterrupt):
        others = (normal for normal in found.representative_of if normal not in found.sizes)
        dual.rays = [sparse_row(row, spanning) for row in islice(chain(found.sizes, others), MAX_PARTIAL)]
        dual.orbit_sizes = list(found.sizes.values())[:MAX_PARTIAL] if found.group else []
        raise
    finally:
        setting.bank.save()
    dual.lines = [sparse_row(line, places) for line in kernel(basis).tolist()]


def extreme_among(
    vectors: Sequence[Sparse], rows: Sequence[Sparse], places: Sequence[int]
) -> tuple[list[int], list[int]]:
    """Which generators of a cone are its extreme rays, each once, and which are a basis of its lines.

    `rows` define the cone, which has full dimension in the coordinates at `places`.
    """
    import numpy as np

    from exactfacet.arithmetic.tables import independent_rows, product
    from exactfacet.enumeration.incremental import blocks

    table, normals = integer_table(vectors, places), integer_table(rows, places)
    rank, start = len(independent_rows(normals)), 0
    extreme: dict[bytes, int] = {}
    flat: list[int] = []
    for run in blocks(table, len(normals)):
        tight = product(run, normals.T) == 0
        for k in np.flatnonzero(tight.sum(axis=1) >= rank - 1).tolist():
            check_deadline()
            if tight[k].all():
                flat.append(start + k)
            elif len(independent_rows(normals[tight[k]])) == rank - 1:
                extreme.setdefault(np.packbits(tight[k]).tobytes(), start + k)
        start += len(run)
    return list(extreme.values()), [flat[k] for k in independent_rows(table[flat])]
