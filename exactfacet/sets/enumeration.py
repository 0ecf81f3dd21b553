"""Vertices and rays from pycddlib (`cdd.gmp`), which checks the LPs' rank test independently."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.util import find_spec
from math import comb
from typing import Any, NamedTuple

from exactfacet.arithmetic.numbers import ONE, to_fraction, to_rational
from exactfacet.arithmetic.vectors import Sparse, negated
from exactfacet.deadline import call_interruptibly
from exactfacet.extras import require
from exactfacet.lp.system import System
from exactfacet.sets.pieces import dehomogenized

_CHEAP_VERTEX_COUNT = 200
_FEW_VERTICES = 600
# Up to here cddlib ends soon enough that neither the time limit nor Ctrl-C needs to stop it.
_SHORT_VERTEX_COUNT = 5_000


class GeneratorLists(NamedTuple):
    vertices: list[Sparse]
    rays: list[Sparse]
    lines: list[Sparse]


def require_cdd() -> Any:
    return require("cdd.gmp", "cdd", "Enumeration")


def _most_vertices(dimension: int, facets: int) -> int:
    """McMullen's upper bound theorem."""
    facets = max(facets, dimension + 1)
    low, high = dimension // 2, (dimension + 1) // 2
    return comb(facets - high, low) + (comb(facets - low - 1, high - 1) if high else 0)


def has_few_vertices(dimension: int, facets: int) -> bool:
    """Whether every polytope with that many facets has few."""
    return _most_vertices(dimension, facets) <= _FEW_VERTICES


def is_cheap_to_enumerate(system: System) -> bool:
    """Whether the system can have few vertices only, and pycddlib is there to list them."""
    dimension = system.matrix.width
    facets = sum(side is not None for side in (*system.lower, *system.upper)) + 1
    if max(dimension, facets) > _CHEAP_VERTEX_COUNT:
        return False
    return _most_vertices(dimension, facets) <= _CHEAP_VERTEX_COUNT and find_spec("cdd") is not None


def generators_of(system: System) -> GeneratorLists:
    """The vertices, extreme rays and lines; no vertices for an empty system."""
    width = system.matrix.width
    rows, equations = [{width: ONE}], []
    for variable, side, low, high in system.sides():
        row = system.matrix.form(variable) | {width: -side}
        if low is not None and high is not None:
            equations.append(len(rows))
        rows.append(row if low is not None else negated(row))
    require_cdd()
    if _most_vertices(width, len(rows)) <= _SHORT_VERTEX_COUNT:
        generators, lines = _cone_generators(rows, equations, width + 1)
    else:
        generators, lines = call_interruptibly(_cone_generators, rows, equations, width + 1)
    vertices, rays = dehomogenized(generators, width)
    return GeneratorLists(vertices, rays, lines) if vertices else GeneratorLists([], [], [])


@contextmanager
def _any_number_of_digits() -> Iterator[None]:
    """pycddlib passes long numbers as text, which Python refuses past 4,300 digits."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)


@_any_number_of_digits()
def _cone_generators(
    rows: Sequence[Sparse], equations: Sequence[int], width: int
) -> tuple[list[Sparse], list[Sparse]]:
    """The extreme rays and the lines of {y: row . y >= 0}."""
    import cdd

    gmp = require_cdd()
    array = [[0, *(to_fraction(row[k]) if k in row else 0 for k in range(width))] for row in rows]
    matrix = gmp.matrix_from_array(array, lin_set=set(equations), rep_type=cdd.RepType.INEQUALITY)
    output = gmp.copy_generators(gmp.polyhedron_from_matrix(matrix))
    rays: list[Sparse] = []
    lines: list[Sparse] = []
    line_numbers = output.lin_set
    for number, (is_apex, *entries) in enumerate(output.array):
        if not is_apex:
            vector = {k: to_rational(entry) for k, entry in enumerate(entries) if entry}
            (lines if number in line_numbers else rays).append(vector)
    return rays, lines
