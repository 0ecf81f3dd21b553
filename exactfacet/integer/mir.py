"""Mixed-integer rounding cuts, found in floating point and proven exactly, to shorten a hard search.

The cuts that users audit mostly come from a split on a general form, and branching on single variables
proves those only at exponential cost. Floats propose the split, the cut's integer coefficients and the
multipliers of each side. The right side is then whatever those multipliers prove, so it is always valid.

With s the distances of the variables from their nearest bounds, any combination of rows reads a . s = b. Let
f be the fractional part of b, r = ceil(a - f) on the integer variables and 0 elsewhere, and e = a - r. The
split on r . s then gives max(e / f, -e / (1 - f)) . s >= 1. The combinations tried are the rows of the
simplex tableau, which give Gomory's cuts, and single rows divided by one of their coefficients.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from flint import fmpq

from exactfacet.integer.relaxation import Duals, Integers, Level, Relaxation
from exactfacet.lp.highs import Floats

SPLIT = -1
"""In a cut's multipliers, the number of its split's form."""

_LEAST_FRACTION = 0.01
_LEAST_VIOLATION = 0.02
_PARALLEL = 0.95
_COEFFICIENT_BITS = 18
_DENOMINATOR = 2**22
_SMALL = 2**10
_DIVISORS_PER_ROW = 6


class SplitCut(NamedTuple):
    """`form . x <= rhs`, with its proof on each side of `split . x <= at`."""

    form: Integers
    rhs: int
    split: Integers
    at: int
    sides: list[Duals]


class _Proposal(NamedTuple):
    """r, e, the cut's weights on s, and f; then the cut's normal in the columns, and its depth."""

    rounding: Floats
    errors: Floats
    weights: Floats
    fraction: float
    normal: Floats
    depth: float


class Separator:
    """Cuts off the last floating-point optimum of a relaxation whose rows can be held densely."""

    def __init__(
        self, lp: Relaxation, lower: list[Level | None], upper: list[Level | None], integers: frozenset[int]
    ) -> None:
        assert lp.model is not None
        self._lp, self._model, self._lower, self._upper, self._integers = lp, lp.model, lower, upper, integers
        width, size, scales = lp.width, lp.matrix.size, lp.model.row_scales
        self._rows = np.zeros((size - width, width))
        self._whole = np.zeros(size, bool)
        self._whole[list(integers)] = True
        # Rows that HiGHS holds rescaled are left out of every combination.
        for k, row in lp.rows.items():
            if k not in scales:
                self._rows[k - width, list(row)] = list(row.values())
                self._whole[k] = row.keys() <= integers and max(map(abs, row.values()), default=0) <= _SMALL
        self._usable = np.array([k not in scales for k in range(width, size)])
        self._values, low, high = lp.model.values(), lp.model.lower, lp.model.upper
        self._signs = np.where(high - self._values < self._values - low, -1.0, 1.0)
        distances = np.minimum(high - self._values, self._values - low)
        self._is_free = np.isinf(distances)
        self._distances = np.where(self._is_free, self._values, distances)
        self._moves = low != high

    def cuts(self, count: int) -> list[SplitCut]:
        """The deepest few that are not nearly parallel."""
        with np.errstate(all="ignore"):
            proposals = [p for combinations in self._combinations() if (p := self._best(combinations))]
        directions, cuts = np.zeros((0, self._lp.width)), []
        for proposal in sorted(proposals, key=lambda proposal: -proposal.depth):
            direction = proposal.normal / np.linalg.norm(proposal.normal)
            if (directions @ direction < _PARALLEL).all() and (cut := self._proven(proposal)):
                directions = np.vstack([directions, direction])
                cuts.append(cut)
                if len(cuts) == count:
                    break
        return cuts

    def _in_columns(self, weights: Floats) -> Floats:
        result: Floats = weights[..., : self._lp.width] + weights[..., self._lp.width :] @ self._rows
        return result

    def _combinations(self) -> Iterator[Floats]:
        """Groups of identities t . v = 0 over the variables, one identity a row."""
        width, highs = self._lp.width, self._model.highs
        for position, column in enumerate(highs.getBasicVariables()[1].tolist()):
            if column in self._integers and _LEAST_FRACTION < self._values[column] % 1 < 1 - _LEAST_FRACTION:
                inverse = highs.getBasisInverseRow(position)[1] * self._usable
                yield np.concatenate([inverse @ self._rows, -inverse])[None]
        fractional = self._whole[:width] & (
            np.abs(self._values[:width] - np.rint(self._values[:width])) > 1e-6
        )
        for index, row in enumerate(np.abs(self._rows)):
            if len(sizes := np.unique(row[fractional & (row > 0)])) and row.max() > 1:
                identity = np.zeros(len(self._values))
                identity[:width], identity[width + index] = self._rows[index], -1
                yield identity / np.append(sizes[-_DIVISORS_PER_ROW:], row.max())[:, None]

    def _best(self, identities: Floats) -> _Proposal | None:
        entries = np.where(np.abs(identities) < 1e-11, 0, identities * self._signs)
        fractions = (entries @ self._distances % 1)[:, None]
        rounding = np.where(self._whole & self._moves, np.ceil(entries - fractions), 0)
        errors = entries - rounding
        weights = np.maximum(errors / fractions, -errors / (1 - fractions)) * self._moves
        violations = 1 - weights @ self._distances
        normals = -self._in_columns(weights * self._signs)
        depths = violations / np.linalg.norm(normals, axis=1)
        usable = (np.abs(fractions[:, 0] - 0.5) < 0.5 - _LEAST_FRACTION) & (violations > _LEAST_VIOLATION)
        usable &= (depths > 1e-9) & (depths < 1e9) & (np.abs(errors[:, self._is_free]).sum(axis=1) < 1e-9)
        if not usable.any():
            return None
        k = int(np.where(usable, depths, 0).argmax())
        return _Proposal(rounding[k], errors[k], weights[k], float(fractions[k, 0]), normals[k], depths[k])

    def _proven(self, proposal: _Proposal) -> SplitCut | None:
        width, point = self._lp.width, self._values[: self._lp.width]
        scale = _scale_to_integers(proposal.normal)
        form, split_form = np.rint(proposal.normal * scale), self._in_columns(proposal.rounding * self._signs)
        if np.abs(split_form).max() > 2**30:
            return None
        cut, split = _sparse(form), _sparse(split_form)
        at = round(float(split_form @ point + proposal.errors @ self._distances) - proposal.fraction)
        sides, bounds, unit = [], [], scale * _DENOMINATOR
        for slope, level in ((1 / proposal.fraction, at), (-1 / (1 - proposal.fraction), at + 1)):
            on_rows = np.rint((proposal.errors * slope - proposal.weights) * self._signs * unit)[width:]
            on_split = round(slope * unit)
            rest = {j: cut.get(j, 0) * _DENOMINATOR - on_split * split.get(j, 0) for j in cut | split}
            used, weights = self._lp.residual(rest, _sparse(on_rows, width), self._lower, self._upper)
            total: Level = on_split * level
            for k, weight in weights.items():
                side = self._upper[k] if weight > 0 else self._lower[k] if weight else 0
                if side is None:
                    return None
                total += weight * side
            bounds.append(fmpq(total) / _DENOMINATOR)
            sides.append(Duals(used | {SPLIT: on_split}, _DENOMINATOR))
        rhs = int(max(bounds).floor() if cut.keys() <= self._integers else max(bounds).ceil())
        is_sound = bool(cut) and split.keys() <= self._integers
        return (
            SplitCut(cut, rhs, split, at, sides) if is_sound and form @ point - rhs > 1e-6 * scale else None
        )


def _scale_to_integers(normal: Floats) -> float:
    """A factor that gives small integers if there is one, since the right side then rounds further."""
    sizes = np.abs(normal)
    largest = float(sizes.max())
    smallest = float(sizes[sizes > largest / _SMALL].min())
    for multiple in range(1, int(_SMALL * smallest / largest) + 1)[:32]:
        scaled = sizes * (multiple / smallest)
        if np.abs(scaled - np.rint(scaled)).max() < 1e-7:
            return multiple / smallest
    return (1 << _COEFFICIENT_BITS) / largest


def _sparse(values: Floats, first: int = 0) -> Integers:
    return {k + first: int(values[k]) for k in np.flatnonzero(values).tolist()}
