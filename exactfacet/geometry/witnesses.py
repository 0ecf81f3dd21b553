"""Witnesses that stand for many points, and the plain points behind them.

A witness with moves stands for its base point and the point that each move leads to. A spread witness stands
for every direction from it that keeps its tight rows tight and its integer columns fixed.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.spaces import null_space
from exactfacet.arithmetic.vectors import Sparse, add_multiple, coprime_factor, dot, negated, primitive
from exactfacet.certificates.evidence import Witness
from exactfacet.geometry.cells import Cell
from exactfacet.geometry.interior import safe_step


def steps_to_pass(form: Sparse, gap: fmpq, ray: Witness) -> int:
    """How many steps along the ray, in coprime integers, raise the form by more than the gap."""
    return int((gap / (coprime_factor(ray.values.values()) * dot(form, ray.position))).floor()) + 1


def with_moves(cell: Cell, base: Sparse, moves: list[Sparse], weight: fmpq) -> Witness:
    mean = dict(base)
    for move in moves:
        add_multiple(mean, fmpq(1, len(moves) + 1), move)
    return replace(cell.witness(mean, weight=weight), values=base, moves=tuple(moves))


def _without_moves(witness: Witness, cell: Cell) -> list[Witness]:
    points = []
    for move in ({}, *witness.moves):
        add_multiple(values := dict(witness.values), ONE, move)
        points.append(cell.witness(values, witness.is_ray, witness.weight / (1 + len(witness.moves))))
    return points


def plain_points(witnesses: Iterable[Witness], cell: Cell, reach: fmpq = ONE) -> list[Witness]:
    """Points and rays, without moves or spread, that span the same and sum to the same.

    A `reach` below 1 keeps them that much closer to a spread witness.
    """
    found = []
    for witness in witnesses:
        moves = _moves_in_fibre(witness.values, cell, reach) if witness.spread else witness.moves
        found += _without_moves(replace(witness, moves=tuple(moves)), cell)
    return found


def _moves_in_fibre(point: Sparse, cell: Cell, reach: fmpq) -> list[Sparse]:
    """Both ways along each direction of a basis, so that the point is their mean."""
    system, matrix = cell.system, cell.system.matrix
    values = matrix.with_activities(point)
    held = dict.fromkeys([*system.tight_at(values), *cell.piece.integers], fmpq(0))
    rows = matrix.equations(held) + [{j: ONE} for j in held if j < matrix.width]
    moves = []
    for direction in map(primitive, null_space(rows, matrix.width)):
        rates = matrix.with_activities(direction)
        step = reach * min(safe_step(system, values, rates), safe_step(system, values, negated(rates)))
        moves += [{j: a * length for j, a in direction.items()} for length in (step, -step)]
    return moves
