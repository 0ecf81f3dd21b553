"""The hint that a set owes its dimension to rounded decimals, such as 0.3333333333 for a third."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, islice

from flint import fmpq, fmpz

from exactfacet.arithmetic.numbers import NearestFraction
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.formats.text import warn
from exactfacet.sets.pieces import Bound, Constraints, Generators, Piece
from exactfacet.sets.polyhedron import Polyhedron, pieces_of

_DENOMINATORS = (1000, 1_000_000)
_LARGEST_CHANGE = fmpq(1, 1000)
# The hint is a courtesy, so its cost is capped.
_MOST_NUMBERS = 20_000
_SECONDS = 2.0


def warn_of_rounding(polyhedron: Polyhedron, no_float: bool, time_limit: float | None) -> None:
    """Point to `--nearest-fraction`, if it would change the dimension of the set of a file."""
    piece = pieces_of(polyhedron)[0]
    numbers = [] if piece.integers else list(islice(_numbers(piece.body), _MOST_NUMBERS))
    if len(numbers) == _MOST_NUMBERS:
        return
    # The denominator of a decimal divides a power of ten.
    power = fmpz(10) ** 40
    decimals = {value for value in numbers if value and value.q > _DENOMINATORS[0] and not power % value.q}
    seconds = _SECONDS if time_limit is None else min(_SECONDS, time_limit / 20)
    for denominator in _DENOMINATORS:
        nearest = NearestFraction(denominator)
        changes = {value: nearest.rounded(value, "") for value in decimals if value.q > denominator}
        if not changes or any(abs(new - old) > _LARGEST_CHANGE * abs(old) for old, new in changes.items()):
            continue
        from exactfacet.queries.describing import describe

        written, rounded = (
            describe(
                Polyhedron(polyhedron.variables, (Piece(body),)), no_float=no_float, time_limit=seconds / 2
            ).dimension
            for body in (piece.body, _changed(piece.body, changes))
        )
        if written is None or rounded is None:
            return
        if rounded not in (written, -1):
            state = "is empty" if written < 0 else f"has dimension {written}"
            warn(
                f"as written the set {state}, but its long decimals look like rounded fractions; "
                f"with --nearest-fraction {denominator} it has dimension {rounded}",
                polyhedron.name,
            )
            return


def _numbers(body: Constraints | Generators) -> Iterable[Bound]:
    if isinstance(body, Generators):
        return chain.from_iterable(vector.values() for vector in chain(body.vertices, body.rays, body.lines))
    rows = chain.from_iterable((row.lower, row.upper, *row.coefficients.values()) for row in body.rows)
    return chain(body.lower, body.upper, rows)


def _changed(body: Constraints | Generators, changes: dict[fmpq, fmpq]) -> Constraints | Generators:
    def side(value: Bound) -> Bound:
        return None if value is None else changes.get(value, value)

    def vector(entries: Sparse) -> Sparse:
        return {at: changes.get(value, value) for at, value in entries.items()}

    if isinstance(body, Generators):
        groups = (body.vertices, body.rays, body.lines)
        return Generators(body.columns, *(tuple(map(vector, group)) for group in groups))
    rows = tuple(
        replace(row, coefficients=vector(row.coefficients), lower=side(row.lower), upper=side(row.upper))
        for row in body.rows
    )
    return replace(body, rows=rows, lower=tuple(map(side, body.lower)), upper=tuple(map(side, body.upper)))
