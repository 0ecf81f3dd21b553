"""Sums of sparse vectors, as the families and the grader need them."""

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.vectors import Sparse, combine


def moved(start: Sparse, step: fmpq, direction: Sparse) -> Sparse:
    return combine({0: ONE, 1: step}, [start, direction])


def difference(left: Sparse, right: Sparse) -> Sparse:
    return moved(left, -ONE, right)


def total(vectors: list[Sparse]) -> Sparse:
    return combine(dict.fromkeys(range(len(vectors)), ONE), vectors)
