"""Splits pi . x <= pi_0 or pi . x >= pi_0 + 1 whose gap holds the master's optimum x*.

Lift-and-project takes a fractional variable as pi. On dense rows such cuts soon tail off. A split gains more
the less pi . x changes along the edges r_i that leave x*, each taken as far as a set loss in the objective
allows. So general splits are the short vectors (pi . r_1, pi . r_2, ...) of a lattice, found by reduction.
Any integer pi gives a valid split, so the reduction is only a guess.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import permutations
from math import floor
from operator import mul
from typing import Any

from flint import fmpq, fmpz_mat

from exactfacet.applications.models import body_of, gains_of
from exactfacet.arithmetic.numbers import ONE, ZERO, Floats
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.deadline import check_deadline
from exactfacet.errors import InputError
from exactfacet.lp.solver import Solver
from exactfacet.lp.system import Bound, System, Unbounded
from exactfacet.sets.extended import piece_system
from exactfacet.sets.linear import Inequality, Vector
from exactfacet.sets.parsing import as_inequality
from exactfacet.sets.pieces import Piece
from exactfacet.sets.polyhedron import Polyhedron, to_sparse

_LATTICE_VARIABLES = 48
# The loss along an edge, as a share of the largest objective coefficient.
_LOSS = fmpq(1, 8)
_PRECISION = 2**20
# pi is part of each lattice vector, which keeps it short, and the hull's facets with it.
_WEIGHT_OF_PI = 2**12


def given_split(model: Polyhedron, text: Any, floats: Floats) -> Inequality:
    """The lower side of a split that the user gave by either side."""
    side = as_inequality(text, model.variables, floats)
    if not side.coefficients or any(v.denominator != 1 for v in (*side.coefficients.values(), side.rhs)):
        raise InputError(f"a split needs a variable and whole numbers, unlike {side}")
    if continuous := set(side.coefficients) - set(model.integer_variables):
        raise InputError(f"the split {side} would cut off feasible points: {min(continuous)!r} is continuous")
    return Inequality(side.coefficients, side.rhs if side.sense == "<=" else side.rhs - 1)


def fractional(model: Polyhedron, point: Vector) -> list[str]:
    """The integer variables that are not whole at the point, the furthest from whole first."""
    names = [name for name in model.integer_variables if point[name].denominator != 1]
    return sorted(names, key=lambda name: abs(point[name] % 1 - Fraction(1, 2)))


def variable_splits(model: Polyhedron, point: Vector) -> list[Inequality]:
    return [Inequality({name: 1}, floor(point[name])) for name in fractional(model, point)]


def lattice_splits(
    model: Polyhedron, cuts: Sequence[Inequality], point: Vector, no_float: bool
) -> list[Inequality]:
    """Splits from a reduced basis, for the optimum of the model's relaxation with the cuts."""
    names = list(dict.fromkeys([*fractional(model, point), *model.integer_variables]))[:_LATTICE_VARIABLES]
    units = [to_sparse(model, Vector({name: 1})) for name in names]
    gain = gains_of(model)
    *rates, losses = _tableau(model.with_rows(cuts), point, [*units, gain], no_float)
    allowed = max(map(abs, gain.values()), default=ONE) * _LOSS
    lengths = {}
    for edge in sorted(set().union(*rates)):
        speed = max(abs(row.get(edge, ZERO)) for row in rates) + abs(losses.get(edge, ZERO)) / allowed
        lengths[edge] = (_PRECISION if edge >= 0 else _PRECISION**2) / speed
    basis = [
        [int((row.get(edge, ZERO) * length).floor()) for edge, length in lengths.items()]
        + [_WEIGHT_OF_PI * (other == name) for other in names]
        for name, row in zip(names, rates, strict=True)
    ]
    sides = []
    for vector in _reduced(basis, no_float):
        entries = [int(entry) // _WEIGHT_OF_PI for entry in vector[len(lengths) :]]
        pi = {name: entry for name, entry in zip(names, entries, strict=True) if entry}
        sign = 1 if pi[min(pi, key=model.variables.index)] > 0 else -1
        side = Inequality({name: sign * pi[name] for name in model.variables if name in pi}, 0)
        if (level := side.activity(point)).denominator != 1:
            sides.append(Inequality(side.coefficients, floor(level)))
    return sides


def _tableau(master: Polyhedron, point: Vector, forms: list[Sparse], no_float: bool) -> list[Sparse]:
    """How each form changes along the edges of an optimal basis. The last form is the objective.

    A line through x* is an edge too. Its negative key marks that it has no end.
    """
    system = piece_system(Piece(body_of(master)))
    matrix = system.matrix
    tight = system.tight_at(matrix.with_activities(to_sparse(master, point)))
    solver = Solver(matrix, not no_float)
    solver.maximize(system.tangent(tight), forms[-1])
    # With the tight constraints held, that basis is optimal for every form, so no further guess is wanted.
    solver.use_floats = False
    levels: list[Bound] = [ZERO if variable in tight else None for variable in range(matrix.size)]
    rows: list[Sparse] = []
    while len(rows) < len(forms):
        outcome = solver.maximize(System(matrix, levels, levels), forms[len(rows)])
        if isinstance(outcome, Unbounded):
            levels[min(outcome.ray)], rows = ZERO, []
        else:
            rows.append({k if k in tight else ~k: rate for k, rate in outcome.multipliers.items()})
    return rows


def _reduced(basis: list[list[int]], no_float: bool) -> list[list[Any]]:
    if not no_float:
        return list(fmpz_mat(basis).lll().tolist())
    # FLINT's LLL steers by floats. Shortening one vector by another, while that helps, needs none.
    improved = True
    while improved:
        check_deadline()
        improved = False
        for vector, other in permutations(basis, 2):
            overlap, size = sum(map(mul, vector, other)), sum(map(mul, other, other))
            if 2 * abs(overlap) > size:
                times, improved = (2 * overlap + size) // (2 * size), True
                vector[:] = [a - times * b for a, b in zip(vector, other, strict=True)]
    return list(basis)
