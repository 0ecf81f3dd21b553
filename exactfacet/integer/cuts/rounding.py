"""Mixed-integer rounding cuts, found in floating point and proven exactly, to shorten a hard search.

The cuts that users audit mostly come from a split on a general form, and branching on single variables
proves those only at exponential cost. Floats propose the split, the cut's integer coefficients and the
multipliers of each side. The right side is then whatever those multipliers prove, so it is always valid.

With s the distances of the variables from their nearest bounds, any combination of rows reads a . s = b. Let
f be the fractional part of b, r = ceil(a - f) on the integer variables and 0 elsewhere, and e = a - r. The
split on r . s then gives max(e / f, -e / (1 - f)) . s >= 1. The combinations tried are the rows of the
simplex tableau, which give Gomory's mixed-integer cuts, and single rows divided by one of their coefficients.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from flint import fmpq

from exactfacet.certificates.evidence import Branch, Lemma
from exactfacet.deadline import check_deadline
from exactfacet.integer import parameters
from exactfacet.integer.model.rows import Integers
from exactfacet.integer.nodes.region import Region
from exactfacet.integer.nodes.relaxation import Guess
from exactfacet.integer.proof.facts import Derivation, Form, ProvenCut
from exactfacet.lp.highs import Floats


class _Proposal(NamedTuple):
    """r, e, the cut's weights on s, and f; then the cut's normal in the columns, and its merit."""

    rounding: Floats
    errors: Floats
    weights: Floats
    fraction: float
    normal: Floats
    merit: float


class Separator:
    """Cuts off a region's latest guess, by rounding the `columns` that are given."""

    def __init__(self, region: Region, guess: Guess, columns: list[int], from_below: bool = False) -> None:
        """`from_below` measures each integer column from its lower bound, though the upper be nearer."""
        assert region.floats is not None
        self._region, self._lp, self._columns = region, region.floats, columns
        lp, integers = region.floats, region.model.integers
        self._whole = np.zeros(len(lp.shifts), bool)
        self._whole[lp.integers] = True
        spoiled = ~self._whole[lp.entry_columns] | (np.abs(lp.entries) > parameters.SMALL_ENTRY)
        counts = np.bincount(lp.entry_rows, spoiled, len(lp.shifts) - lp.width)
        self._whole[lp.width :] = (counts == 0) & (np.array(lp.shifts[lp.width :]) == 0)
        self._integers = integers
        self._values = np.concatenate([guess.values, guess.activities])
        low, high = np.array(lp.lower), np.array(lp.upper)
        self._signs = np.where(high - self._values < self._values - low, -1.0, 1.0)
        if from_below:
            self._signs[lp.integers] = 1
        distances = np.where(self._signs < 0, high - self._values, self._values - low)
        self._is_free = np.isinf(distances)
        self._distances = np.where(self._is_free, self._values, distances)
        self._moves = low != high

    def cuts(self, count: int) -> list[ProvenCut]:
        """The deepest few that are not nearly parallel."""
        with np.errstate(all="ignore"):
            proposals = self._proposals(list(self._combinations()), 2 * count, None)
        directions, cuts = np.zeros((0, self._lp.width)), []
        for proposal in proposals:
            check_deadline()
            direction = proposal.normal / np.linalg.norm(proposal.normal)
            if (directions @ direction < parameters.PARALLEL).all() and (cut := self._proven(proposal)):
                directions = np.vstack([directions, direction])
                cuts.append(cut)
                if len(cuts) == count:
                    break
        return cuts

    def split_behind(self, goal: Floats) -> Integers | None:
        """The split of a cut that is parallel to the goal, if one of the combinations gives such a cut."""
        with np.errstate(all="ignore"):
            groups = [*self._combinations(), *self._rows_by_every_divisor(goal)]
            best = self._proposals(groups, 1, goal / np.linalg.norm(goal))
        if not best or best[0].merit < parameters.SAME_DIRECTION:
            return None
        form = self._lp.in_columns(best[0].rounding * self._signs)
        split = _sparse(form) if np.abs(form).max() < 2**30 else {}
        return split if split and split.keys() <= self._integers else None

    def _rows_by_every_divisor(self, goal: Floats) -> Iterator[Floats]:
        """For the rows that hold most of the goal's columns."""
        lp, room = self._lp, parameters.MOST_ENTRIES_TO_ROUND
        shared = np.bincount(lp.entry_rows, goal[lp.entry_columns] != 0, len(lp.shifts) - lp.width)
        for k in (np.flatnonzero(shared >= 0.9 * np.count_nonzero(goal)) + lp.width).tolist():
            columns, row = lp.row(k)
            sizes = np.unique(np.abs(row[self._whole[columns]]))
            divisors = np.concatenate([sizes / 2**halvings for halvings in range(4)])
            if len(sizes) > 1 and (room := room - len(divisors) * len(self._values)) >= 0:
                yield self._row_identity(k) / divisors[:, None]

    def _row_identity(self, variable: int) -> Floats:
        columns, row = self._lp.row(variable)
        identity = np.zeros(len(self._values))
        identity[columns], identity[variable] = row, -1
        return identity

    def _identity(self, on_rows: Floats) -> Floats:
        """t with t . v = 0 for all v = (x, A x), from its negated entries on the rows."""
        weights = np.concatenate([np.zeros(self._lp.width), on_rows])
        return np.concatenate([self._lp.in_columns(weights), -on_rows])

    def _combinations(self) -> Iterator[Floats]:
        """Groups of identities t . v = 0 over the variables, one identity a row."""
        lp, width = self._lp, self._lp.width
        columns = sorted(self._columns, key=lambda j: abs(self._values[j] % 1 - 0.5))[
            : parameters.MOST_ROWS_TO_ROUND
        ]
        places = {column: place for place, column in enumerate(lp.highs.getBasicVariables()[1].tolist())}
        for column in columns:
            check_deadline()
            if column in places:
                yield self._identity(lp.highs.getBasisInverseRow(places[column])[1])[None]
        chosen = np.zeros(width, bool)
        chosen[columns] = True
        touched = np.unique(lp.entry_rows[chosen[lp.entry_columns] & (np.abs(lp.entries) != 1)]) + width
        for k in touched[np.argsort(self._distances[touched], kind="stable")][
            : parameters.MOST_ROWS_TO_ROUND
        ].tolist():
            check_deadline()
            places_in_row, row = lp.row(k)
            sizes = sorted(set(np.abs(row[chosen[places_in_row]]).tolist()))[-parameters.DIVISORS_PER_ROW :]
            yield self._row_identity(k) / np.array([*sizes, np.abs(row).max()])[:, None]

    def _proposals(self, groups: list[Floats], count: int, direction: Floats | None) -> list[_Proposal]:
        """The best cut of each group, for that many groups: the deepest, or the nearest to a direction."""
        if not groups:
            return []
        identities = np.concatenate(groups)
        entries = np.where(np.abs(identities) < 1e-11, 0, identities * self._signs)
        fractions = (entries @ self._distances % 1)[:, None]
        rounding = np.where(self._whole & self._moves, np.ceil(entries - fractions), 0)
        errors = entries - rounding
        weights = np.maximum(errors / fractions, -errors / (1 - fractions)) * self._moves
        violations = 1 - weights @ self._distances
        usable = (np.abs(fractions[:, 0] - 0.5) < 0.5 - parameters.LEAST_FRACTION) & (
            violations > parameters.LEAST_VIOLATION
        )
        usable &= np.abs(errors[:, self._is_free]).sum(axis=1) < 1e-9
        owners = np.repeat(np.arange(len(groups)), [len(group) for group in groups]).tolist()
        best: dict[int, _Proposal] = {}
        for k in np.flatnonzero(usable).tolist():
            check_deadline()
            normal = -self._lp.in_columns(weights[k] * self._signs)
            merit = float(
                (violations[k] if direction is None else normal @ direction) / np.sqrt(normal @ normal)
            )
            if 1e-9 < merit < 1e9 and (owners[k] not in best or merit > best[owners[k]].merit):
                best[owners[k]] = _Proposal(
                    rounding[k], errors[k], weights[k], float(fractions[k, 0]), normal, merit
                )
        return sorted(best.values(), key=lambda proposal: -proposal.merit)[:count]

    def _proven(self, proposal: _Proposal) -> ProvenCut | None:
        region, lp = self._region, self._lp
        point, scale = self._values[: lp.width], _scale_to_integers(proposal.normal)
        form, split_form = np.rint(proposal.normal * scale), lp.in_columns(proposal.rounding * self._signs)
        if np.abs(split_form).max() > 2**30:
            return None
        cut, split = _sparse(form), _sparse(split_form)
        if not cut or not split or not split.keys() <= self._integers:
            return None
        at = round(float(split_form @ point + proposal.errors @ self._distances) - proposal.fraction)
        split_row, leaves, bounds = len(region.rows), [], []
        stamps: set[int] = set()
        for slope, level in ((1 / proposal.fraction, at), (-1 / (1 - proposal.fraction), at + 1)):
            on_rows = (
                (proposal.errors * slope - proposal.weights)
                * self._signs
                * (scale * parameters.CUT_DENOMINATOR)
            )
            side = self._side(
                cut, split, round(slope * scale * parameters.CUT_DENOMINATOR), on_rows, level, stamps
            )
            if side is None:
                return None
            multipliers, on_split, unit, bound = side
            leaves.append(region.derive("bound", multipliers, unit, {split_row: on_split}))
            bounds.append(bound)
        rhs = int(max(bounds).floor() if cut.keys() <= self._integers else max(bounds).ceil())
        if form @ point - rhs <= 1e-6 * scale:
            return None
        proof = region.derivation([Lemma(split_row + 1, "<=", rhs), Branch(split_row, at), *leaves], stamps)
        forms = (*proof.forms, Form(split), Form(cut))
        return ProvenCut(forms[-1], rhs, Derivation(proof.steps, forms, proof.needs, proof.decisions))

    def _side(
        self, cut: Integers, split: Integers, on_split: int, on_rows: Floats, level: int, stamps: set[int]
    ) -> tuple[Integers, int, int, fmpq] | None:
        """Multipliers on the rows and on the split, their denominator, and the bound that they prove."""
        domain, shifts = self._region.domain, self._lp.shifts
        rounded = _sparse(np.rint(on_rows[self._lp.width :]), self._lp.width)
        common = max([0, *map(shifts.__getitem__, rounded)])
        multipliers = {
            k: y << (common - shifts[k])
            for k, y in rounded.items()
            if (domain.upper if y > 0 else domain.lower)[k] is not None
        }
        on_split, unit = on_split << common, parameters.CUT_DENOMINATOR << common
        rest = {j: cut.get(j, 0) * unit - on_split * split.get(j, 0) for j in cut | split}
        uses: list[tuple[int, int]] = []
        if (bound := self._region.bound_on(rest, multipliers, uses)) is None:
            return None
        stamps |= self._region.stamps_of(uses)
        return multipliers, on_split, unit, fmpq(on_split * level + bound) / unit


def _scale_to_integers(normal: Floats) -> float:
    """A factor that gives small integers if there is one, since the right side then rounds further."""
    sizes = np.abs(normal)
    largest = float(sizes.max())
    sizes = sizes[sizes > largest * 1e-11]
    smallest = float(sizes[sizes > largest / parameters.SMALL_ENTRY].min())
    for multiple in range(1, int(parameters.SMALL_ENTRY * smallest / largest) + 1)[:32]:
        scaled = sizes * (multiple / smallest)
        if np.abs(scaled - np.rint(scaled)).max() < 1e-7:
            return multiple / smallest
    return (1 << parameters.CUT_BITS) / largest


def _sparse(values: Floats, first: int = 0) -> Integers:
    places = np.flatnonzero(values)
    return dict(zip((places + first).tolist(), map(int, values[places].tolist()), strict=True))
