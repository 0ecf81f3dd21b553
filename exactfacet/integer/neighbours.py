"""Small searches around a known point. They prove nothing, but find most points sooner than a full one."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from flint import fmpq

from exactfacet.arithmetic.numbers import ZERO
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.integer.region import Region
from exactfacet.integer.search import Search
from exactfacet.lp.system import System

_NODES = 30
_DEPTH = 3


def found_near(
    region: Region, centre: Sparse, form: Sparse, threshold: fmpq, on_point: Callable[[Sparse], bool]
) -> bool:
    """Whether `on_point` stopped at a point that differs from `centre` only near the form's columns."""
    system = region.system
    for free in _neighbourhoods(region, form):
        lower, upper = list(system.lower), list(system.upper)
        for column in region.integers - free:
            lower[column] = upper[column] = centre.get(column, ZERO)
        around = replace(region, system=System(system.matrix, lower, upper))
        search = Search(around, form, threshold, sorted(region.integers), on_point)
        search.run(_NODES, until_improved=False)
        if search.is_stopped:
            return True
    return False


def _neighbourhoods(region: Region, form: Sparse) -> Iterator[set[int]]:
    """The form's columns, then those one row away, and so on while most integers stay fixed."""
    matrix, reached, freed = region.system.matrix, set(form), None
    for _ in range(_DEPTH):
        free = reached & region.integers
        if 2 * len(free) > len(region.integers):
            return
        if free != freed:
            yield (freed := free)
        rows = {row for column in reached for row in matrix.columns[column]}
        reached = reached.union(*map(matrix.form, rows))
