"""Linear algebra for the kernel, which checks the result of an elimination but does none."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from flint import fmpq, nmod

from exactfacet.arithmetic.elimination import Elimination
from exactfacet.arithmetic.vectors import Sparse, add_multiple
from exactfacet.certificates.checker import PRIME, cleared

Json = dict[str, Any]
# A rank modulo a prime may be too low, but hardly modulo all of these.
_PRIMES = (PRIME, 2**31 - 1, 2**61 - 1)


class RowSpace:
    """Writes vectors as combinations of some rows.

    Unlike `geometry.equations.Combiner`, it adds no column for each row, which is slow on many long rows.
    """

    def __init__(self, rows: Mapping[int, Sparse]) -> None:
        self._rows = rows
        self._by_support = {frozenset(row): key for key, row in rows.items()}

    @cached_property
    def _eliminated(self) -> Elimination:
        return Elimination({key: dict(row) for key, row in self._rows.items()}, stop_when_dense=False)

    def multipliers(self, vector: Sparse) -> Sparse | None:
        """By the keys of the rows. None if the vector is no combination of them."""
        if not vector:
            return {}
        if (key := self._by_support.get(frozenset(vector))) is not None:
            row, first = self._rows[key], next(iter(vector))
            factor = vector[first] / row[first]
            if all(vector[k] == factor * a for k, a in row.items()):
                return {key: factor}
        rest, found = dict(vector), dict[int, fmpq]()
        for key, column, others, pivot in self._eliminated.pivots:
            if column in rest:
                found[key] = rest.pop(column) / pivot
                add_multiple(rest, -found[key], others)
        if rest:
            return None
        # So far these are multipliers of the eliminated rows, so the steps are undone.
        for source, targets in reversed(self._eliminated.steps):
            for target, factor in targets:
                if target in found:
                    found[source] = found.get(source, fmpq(0)) - factor * found[target]
        return {key: value for key, value in found.items() if value}


def triangular_form(vectors: Sequence[Sparse], wanted: int) -> Json:
    """Steps that bring some of the vectors into a triangular form with unit pivots, modulo a prime.

    A step has a vector's place, its factor, the factors of earlier rows by their pivots, and its own pivot.
    Further primes are tried only while the rank is below the `wanted` one.
    """
    rows = [cleared(vector) for vector in vectors]  # type: ignore[arg-type]
    best: Json = {"steps": []}
    for prime in _PRIMES:
        if len(best["steps"]) >= min(wanted, len(rows)):
            break
        residues: Any = {
            place: {k: residue for k, a in row.items() if (residue := nmod(a, prime))}
            for place, (row, _) in enumerate(rows)
        }
        done: Any = Elimination(residues, stop_when_dense=False)
        pivots = {place: (column, pivot) for place, column, _, pivot in done.pivots}
        losses: dict[int, dict[int, nmod]] = {place: {} for place in pivots}
        for source, targets in done.steps:
            column, pivot = pivots[source]
            for target, factor in targets:
                if target in losses:
                    losses[target][column] = -factor * pivot
        steps = []
        for place, (column, pivot) in pivots.items():
            inverse = 1 / pivot
            earlier = {str(k): str(loss * inverse) for k, loss in losses[place].items()}
            steps.append([place, str(fmpq(rows[place][1] * int(inverse))), earlier, column])
        if len(steps) > len(best["steps"]):
            best = {"modulus": prime, "steps": steps}
    return best
