"""The orbits of vectors under linear maps, up to positive scaling."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache
from operator import itemgetter

from flint import fmpq

from exactfacet.arithmetic.spaces import Echelon
from exactfacet.arithmetic.vectors import Sparse, coprime_factor, dense, primitive, scaled, transposed
from exactfacet.errors import InputError
from exactfacet.formats.document import MAX_UNWRITTEN_ENTRIES

Integers = tuple[int, ...]

# The entries of a finite orbit stay about as long as those of its first member.
_MOST_GROWTH_BITS = 256


def orbits(first: list[Sparse], maps: list[list[Sparse]], equations: Echelon | None = None) -> list[Sparse]:
    """All images of the vectors under the maps, in coprime integers and once each modulo the equations.

    A map is a square matrix, whose row k is the image of the k-th unit vector.

    >>> one = fmpq(1)
    >>> orbits([{0: fmpq(1, 2)}], [[{1: one}, {0: -one}]])
    [{0: 1}, {1: 1}, {0: -1}, {1: -1}]
    """
    size = len(maps[0])
    rows = [*first, *(row for matrix in maps for row in matrix)]
    bits = max((value.height_bits() for row in rows for value in primitive(row).values()), default=0)
    functions = [_function(matrix, _MOST_GROWTH_BITS + 2 * bits) for matrix in maps]
    rational = cache(fmpq)

    def exact(vector: Integers) -> Sparse:
        return {at: rational(entry) for at, entry in enumerate(vector) if entry}

    def integers(vector: Sparse) -> Integers:
        return tuple(int(value.p) for value in dense(primitive(vector), size))

    found: list[Integers] = []
    seen: set[Integers] = set()
    most = MAX_UNWRITTEN_ENTRIES // max(size, 10)

    def add(vector: Integers) -> None:
        key = integers(equations.reduce(exact(vector))) if equations and equations.basis else vector
        if key not in seen:
            if len(found) == most:
                raise _too_large()
            seen.add(key)
            found.append(vector)

    for start in first:
        add(integers(start))
    for vector in found:
        for function in functions:
            add(function(vector))
    return list(map(exact, found))


def _function(matrix: list[Sparse], most_bits: int) -> Callable[[Integers], Integers]:
    factor = coprime_factor(value for row in matrix for value in row.values())
    columns = [
        [(at, int(value.p)) for at, value in scaled(column, factor).items()]
        for column in transposed(matrix, len(matrix))
    ]
    if len(columns) > 1 and sorted(columns) == [[(at, 1)] for at in range(len(columns))]:
        return itemgetter(*(at for ((at, _),) in columns))

    def image(vector: Integers) -> Integers:
        entries = [sum([vector[at] * weight for at, weight in column]) for column in columns]
        divisor = math.gcd(*entries) or 1
        if (max(map(abs, entries)) // divisor).bit_length() > most_bits:
            raise _too_large()
        return tuple(entries) if divisor == 1 else tuple(entry // divisor for entry in entries)

    return image


def _too_large() -> InputError:
    return InputError(
        f"the orbits are infinite, or past the limit of {MAX_UNWRITTEN_ENTRIES:,} entries; "
        "is each map a symmetry of the set?"
    )
