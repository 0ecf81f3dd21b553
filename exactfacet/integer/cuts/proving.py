"""A proposed rounding as a proven cut: one branch on its split, and a bound on each side.

The cuts that users audit mostly come from a split on a general form, and branching on single variables
proves those only at exponential cost. Floats propose the split, the cut's integer coefficients and the
multipliers of each side. The right side is then whatever those multipliers prove, so it is always valid.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from flint import fmpq

from exactfacet.arithmetic.vectors import as_sum_of_variables
from exactfacet.certificates.evidence import Branch, Lemma
from exactfacet.integer import parameters
from exactfacet.integer.cuts.identities import Vertex
from exactfacet.integer.cuts.rounding import Proposal
from exactfacet.integer.model.rows import Integers
from exactfacet.integer.nodes.subproblem import Subproblem
from exactfacet.integer.proof.facts import Derivation, Form, ProvenCut
from exactfacet.lp.highs import Floats


class _Side(NamedTuple):
    """Multipliers on the rows and on the split, over `unit`, where the split is at `level`."""

    multipliers: Integers
    on_split: int
    unit: int
    level: int


def in_columns(vertex: Vertex, proposal: Proposal, weights: Floats) -> Floats:
    """A weighted sum of the proposal's variables."""
    spread = np.zeros(len(vertex.values))
    spread[proposal.variables] = weights
    return vertex.lp.in_columns(spread)


def split_of(problem: Subproblem, vertex: Vertex, proposal: Proposal) -> Integers | None:
    form = in_columns(vertex, proposal, proposal.rounding)
    split = _sparse(form) if np.abs(form).max() < 2**30 and abs(proposal.level) < 2**50 else {}
    return split if split and split.keys() <= problem.model.integers else None


def proven_cut(problem: Subproblem, vertex: Vertex, proposal: Proposal, normal: Floats) -> ProvenCut | None:
    """None if the cut that can be proven leaves the vertex. `normal` is that of the proposed cut."""
    if (split := split_of(problem, vertex, proposal)) is None:
        return None
    at, scale = int(proposal.level), _scale_to_integers(normal, vertex)
    cut = _sparse(np.rint(normal * scale))
    sides = [
        _side(problem, vertex, proposal, slope * scale, scale, level)
        for slope, level in ((1 / proposal.fraction, at), (-1 / (1 - proposal.fraction), at + 1))
    ]
    rests = [
        as_sum_of_variables({j: -side.on_split * a for j, a in split.items()}, side.multipliers, problem.rows)
        for side in sides
    ]
    _spare_missing_bounds(problem, cut, sides, rests)
    problem.work.spend(1 + problem.work.worth_of(parameters.SECONDS_AN_OPERATION * sum(map(len, rests))))
    uses, bounds = list[tuple[int, int]](), []
    for side, rest in zip(sides, rests, strict=True):
        rest |= {j: rest.get(j, 0) + a * side.unit for j, a in cut.items()}
        if (bound := problem.bound_on(rest, {}, uses)) is None:
            return None
        bounds.append(fmpq(side.on_split * side.level + bound) / side.unit)
    largest = max(map(abs, cut.values()), default=0)
    if cut.keys() <= problem.model.integers and largest <= parameters.SMALL_ENTRY:
        rhs = int(max(bounds).floor())
    else:
        # Integer points lie within rounding errors of the cut, where floats could not tell the sides apart.
        rhs = int(max(bounds).ceil()) + int(largest * parameters.CLEARANCE_OF_A_CUT)
    if not cut or vertex.values[list(cut)] @ np.array(list(cut.values()), float) - rhs <= 1e-3 * scale:
        return None
    row = len(problem.rows)
    leaves = [problem.derive("bound", side.multipliers, side.unit, {row: side.on_split}) for side in sides]
    proof = problem.derivation(
        [Lemma(row + 1, "<=", rhs), Branch(row, at), *leaves], problem.positions_of(uses)
    )
    forms = (*proof.forms, Form(split), Form(cut))
    return ProvenCut(forms[-1], rhs, Derivation(proof.steps, forms, proof.needs, proof.decisions))


def _side(
    problem: Subproblem, vertex: Vertex, proposal: Proposal, slope: float, scale: float, level: int
) -> _Side:
    domain, shifts, is_row = problem.domain, vertex.lp.shifts, proposal.variables >= vertex.lp.width
    weights = (proposal.errors * slope - proposal.weights * scale)[is_row] * parameters.CUT_DENOMINATOR
    rows = proposal.variables[is_row].tolist()
    common = max([0, *map(shifts.__getitem__, rows)])
    multipliers = {
        k: int(y) << (common - shifts[k])
        for k, y in zip(rows, np.rint(weights).tolist(), strict=True)
        if y and (domain.upper if y > 0 else domain.lower)[k] is not None
    }
    on_split = round(slope * parameters.CUT_DENOMINATOR) << common
    return _Side(multipliers, on_split, parameters.CUT_DENOMINATOR << common, level)


def _spare_missing_bounds(
    problem: Subproblem, cut: Integers, sides: list[_Side], rests: list[Integers]
) -> None:
    """Round a coefficient the other way where its rounding error would need a bound that the column lacks."""
    lower, upper, width = problem.domain.lower, problem.domain.upper, problem.model.width
    for side, rest in zip(sides, rests, strict=True):
        for j in rest.keys() | cut.keys():
            if j < width and (upper[j] is None) != (lower[j] is None):
                if upper[j] is None:
                    cut[j] = min(cut.get(j, 0), -rest.get(j, 0) // side.unit)
                else:
                    cut[j] = max(cut.get(j, 0), -(rest.get(j, 0) // side.unit))
                if not cut[j]:
                    del cut[j]


def _scale_to_integers(normal: Floats, vertex: Vertex) -> float:
    """Small integers if that is possible and the columns are integer, since the right side then rounds down.

    Otherwise large ones, so that rounding them loses little.
    """
    sizes, width = np.abs(normal), len(normal)
    largest = float(sizes.max())
    is_used = sizes > largest * 1e-11
    sizes, smallest = sizes[is_used], float(sizes[sizes > largest / parameters.SMALL_ENTRY].min())
    if vertex.whole[:width][is_used].all() and np.isfinite((vertex.high - vertex.low)[:width][is_used]).all():
        for multiple in range(1, int(parameters.SMALL_ENTRY * smallest / largest) + 1)[:32]:
            scaled = sizes * (multiple / smallest)
            if np.abs(scaled - np.rint(scaled)).max() < 1e-7:
                return multiple / smallest
    return float(2 ** (parameters.CUT_BITS - int(np.log2(largest / smallest))) / smallest)


def _sparse(values: Floats) -> Integers:
    places = np.flatnonzero(values)
    return dict(zip(places.tolist(), map(int, values[places].tolist()), strict=True))
