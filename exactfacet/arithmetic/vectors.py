"""Sparse exact vectors: dicts from an index to a rational that is never zero."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from flint import fmpq, fmpz

from exactfacet.arithmetic.numbers import ONE, ZERO

Sparse = dict[int, fmpq]
Number = TypeVar("Number", int, fmpq)


def sparse(values: Iterable[fmpq]) -> Sparse:
    return {index: value for index, value in enumerate(values) if value}


def dense(vector: Sparse, length: int) -> list[fmpq]:
    values = [ZERO] * length
    for index, value in vector.items():
        values[index] = value
    return values


def dot(left: Sparse, right: Sparse) -> fmpq:
    if len(right) < len(left):
        left, right = right, left
    total = ZERO
    for index, value in left.items():
        if index in right:
            total += value * right[index]
    return total


def scaled(vector: Sparse, factor: fmpq) -> Sparse:
    return {index: value * factor for index, value in vector.items()} if factor else {}


def negated(vector: Sparse) -> Sparse:
    return {index: -value for index, value in vector.items()}


def add_multiple(target: Sparse, factor: fmpq, vector: Sparse) -> None:
    """Add `factor * vector` to `target` in place."""
    if not factor:
        return
    for index, value in vector.items():
        if index not in target:
            target[index] = factor * value
        elif total := target[index] + factor * value:
            target[index] = total
        else:
            del target[index]


def combine(weights: Sparse, vectors: Sequence[Sparse] | Mapping[int, Sparse]) -> Sparse:
    """The sum of `weights[i] * vectors[i]`."""
    total: Sparse = {}
    for position, weight in weights.items():
        for index, value in vectors[position].items():
            if index in total:
                total[index] += weight * value
            else:
                total[index] = weight * value
    return {index: value for index, value in total.items() if value}


def moved(start: Sparse, step: fmpq, direction: Sparse) -> Sparse:
    return combine({0: ONE, 1: step}, [start, direction])


def difference(left: Sparse, right: Sparse) -> Sparse:
    return moved(left, -ONE, right)


def total(vectors: list[Sparse]) -> Sparse:
    return combine(dict.fromkeys(range(len(vectors)), ONE), vectors)


def as_sum_of_variables(
    form: dict[int, Number], multipliers: dict[int, Number], forms: Sequence[Mapping[int, Number]]
) -> dict[int, Number]:
    """The form as a weighted sum of variables: the multipliers on the rows, and the rest on the columns.

    Variable k is `forms[k]`. With each variable at the bound that its weight's sign picks, the sum bounds the
    form from above, whatever the multipliers are.
    """
    weights = form | multipliers
    for k, y in multipliers.items():
        for j, a in forms[k].items():
            weights[j] = weights[j] - y * a if j in weights else -y * a
    return {k: weight for k, weight in weights.items() if weight}


def transposed(rows: Iterable[Sparse], width: int, first: int = 0) -> list[Sparse]:
    """The columns, with the rows numbered from `first`."""
    columns: list[Sparse] = [{} for _ in range(width)]
    for position, row in enumerate(rows, first):
        for index, value in row.items():
            columns[index][position] = value
    return columns


def coprime_factor(values: Iterable[fmpq]) -> fmpq:
    """The positive factor that turns the values into coprime integers; 1 if all are zero."""
    divisor, multiple = fmpz(0), fmpz(1)
    for value in values:
        divisor, multiple = divisor.gcd(value.p), multiple.lcm(value.q)
    return fmpq(multiple, divisor) if divisor else ONE


def primitive(vector: Sparse) -> Sparse:
    """The positive multiple in coprime integers."""
    return scaled(vector, coprime_factor(vector.values()))


def binary_exponent(value: fmpq) -> int:
    """log2 |value|, to within 1."""
    return int(value.p.bit_length() - value.q.bit_length())


def power_of_two_below(value: fmpq) -> fmpq:
    return fmpq(2) ** (binary_exponent(value) - 1)
