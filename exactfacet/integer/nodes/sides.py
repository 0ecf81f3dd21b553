"""A subproblem's rows as the arrays of 64-bit integers on which `nogoods.NogoodSearch` works.

The arrays describe a relaxation of the subproblem. A row too large for 64 bits is scaled and rounded to its
weak side, and a side that needs a missing bound is left out. So what a side implies there, its row implies
too.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactfacet.integer.model.rows import Integers, Level, Model, floor_of
from exactfacet.integer.nodes.domain import Bounds

Whole = NDArray[np.int64]

# With these, no sum in the search leaves 64 bits.
_LARGEST_BOUND, _ACTIVITY_BITS = 2**24, 56
_LARGEST_ENTRY = 2 ** (_ACTIVITY_BITS + 1)


class Entries(NamedTuple):
    """The nonzeros of some rows, row by row. A value past `_LARGEST_ENTRY` is cut off there."""

    rows: Whole
    columns: Whole
    values: Whole


def entries_of(forms: Sequence[Integers], first: int) -> Entries:
    rows = np.repeat(np.arange(first, first + len(forms)), [len(form) for form in forms])
    values = list(chain.from_iterable(form.values() for form in forms))
    if max(map(abs, values), default=0) > _LARGEST_ENTRY:
        values = [max(-_LARGEST_ENTRY, min(a, _LARGEST_ENTRY)) for a in values]
    return Entries(
        rows, np.fromiter(chain.from_iterable(forms), np.int64, len(rows)), np.array(values, np.int64)
    )


class Sides:
    """`variables` has the row of each side. Literal l lies between `least[l]` and `-least[l ^ 1]`.

    In `arrays` each column is measured from its lower bound. With `all_integer` the continuous columns count
    as integer too. That is no relaxation, and serves only to find points.
    """

    def __init__(self, model: Model, rows: Sequence[Integers], bounds: Bounds, all_integer: bool) -> None:
        width, self._rows = model.width, rows
        if model.entries is None:
            model.entries = entries_of(model.forms[width:], width)
        further = entries_of(rows[model.size : len(bounds.lower)], model.size)
        self._entries = Entries(*map(np.concatenate, zip(model.entries, further, strict=True)))
        self.least, self._is_made_up = _literal_bounds(bounds, width)
        self._spans = -self.least[0::2] - self.least[1::2]
        is_continuous = np.full(width, not all_integer)
        is_continuous[list(model.integers)] = False
        self.is_binary = ~is_continuous & (self._spans == 1) & ~self._is_made_up.reshape(-1, 2).any(axis=1)
        parts = [self._of_sign(1, bounds.upper), self._of_sign(-1, bounds.lower)]
        keys, literals, weights, slacks = map(np.concatenate, zip(*parts, strict=True))
        # A key is twice a row's number, plus 1 for its lower side.
        slacks = np.stack(np.split(slacks, 2), axis=1).ravel()
        reaches = weights * self._spans[literals >> 1]
        can_bind = np.bincount(keys, reaches, len(slacks)) * (1 + 1e-9) > slacks
        order = np.flatnonzero(can_bind[keys] & (reaches > 0))
        order = order[np.lexsort((-reaches[order], keys[order]))]
        sides = (np.cumsum(can_bind) - 1)[keys[order]]
        literals, weights, reaches = literals[order], weights[order], reaches[order]
        self.variables: list[int] = (np.flatnonzero(can_bind) >> 1).tolist()
        by_literal = np.argsort(literals, kind="stable")
        is_mixed = np.bincount(sides, ~self.is_binary[literals >> 1], len(self.variables)) > 0
        linking = np.unique(literals[is_mixed[sides]] >> 1)
        low = np.zeros(2 * width, np.int64)
        low[1::2] = -self._spans
        padded = {"is_binary": self.is_binary, "is_continuous": is_continuous, "low": low}
        padded |= {"slack": slacks[can_bind], "literals": literals, "weights": weights, "reaches": reaches}
        padded |= {"use_sides": sides[by_literal], "use_weights": weights[by_literal]}
        padded |= {"linking": linking[self.is_binary[linking]]}
        # One spare entry keeps an array from being empty, which compiled code does not take.
        self.arrays = {name: _array(np.append(values, 0)) for name, values in padded.items()}
        self.arrays["starts"] = _array(np.searchsorted(sides, np.arange(len(self.variables) + 1)))
        self.arrays["use_starts"] = _array(np.searchsorted(literals[by_literal], np.arange(2 * width + 1)))

    def _of_sign(self, sign: int, ends: Sequence[Level | None]) -> tuple[Whole, Whole, Whole, Whole]:
        """The keys, literals and weights of the upper or the lower sides; and each variable's slack."""
        rows, columns, values = self._entries
        literals, weights, count = 2 * columns + (sign * values < 0), np.abs(values), len(ends)
        limits = [0 if end is None else -floor_of(-sign * end) for end in ends]
        is_used = np.array([end is not None for end in ends])
        is_used[: len(self._spans)] = False
        is_used &= np.bincount(rows, self._is_made_up[literals], count) == 0
        extents = weights * (np.abs(self.least[literals]) + self._spans[columns] + 1.0)
        is_large = np.bincount(rows, extents, count) > 2.0**_ACTIVITY_BITS
        if max(map(abs, limits), default=0) > _LARGEST_ENTRY:
            is_large |= np.array([abs(limit) > _LARGEST_ENTRY for limit in limits])
        large = {k: limits[k] for k in np.flatnonzero(is_large).tolist()}
        for k in large:
            limits[k] = 0
        slacks = np.array(limits, np.int64)
        np.subtract.at(slacks, rows, np.where(is_large[rows], 0, weights) * self.least[literals])
        for k, limit in large.items():
            if is_used[k]:
                part = slice(*np.searchsorted(rows, [k, k + 1]))
                weights[part], slacks[k] = self._scaled(self._rows[k], literals[part], limit)
        slacks[~is_used] = _LARGEST_ENTRY
        used = is_used[rows]
        return 2 * rows[used] + (sign < 0), literals[used], weights[used], slacks

    def _scaled(self, form: Integers, literals: Whole, limit: int) -> tuple[list[int], int]:
        """Each term is at least its weight rounded down times its literal's distance from its bound."""
        weights, least = [abs(a) for a in form.values()], self.least[literals].tolist()
        slack = limit - sum(weight * end for weight, end in zip(weights, least, strict=True))
        spans = self._spans[literals >> 1].tolist()
        reach = sum(weight * (span + 1) for weight, span in zip(weights, spans, strict=True))
        shift = max(0, reach.bit_length() - _ACTIVITY_BITS)
        return [weight >> shift for weight in weights], max(-1, min(-(-slack >> shift), _LARGEST_ENTRY))


def _literal_bounds(bounds: Bounds, width: int) -> tuple[Whole, NDArray[np.bool_]]:
    """A whole lower bound on each literal, and whether it only stands in for one that is missing or huge."""
    far = -2 * _LARGEST_BOUND
    ends = [far if end is None else floor_of(end) for end in bounds.lower[:width]]
    ends += [far if end is None else floor_of(-end) for end in bounds.upper[:width]]
    if max(map(abs, ends), default=0) > -far:
        ends = [end if abs(end) <= _LARGEST_BOUND else far for end in ends]
    least = np.array(ends, np.int64).reshape(2, width).T.ravel()
    is_made_up = np.abs(least) > _LARGEST_BOUND
    return np.where(is_made_up, far, least), is_made_up


def _array(values: NDArray[np.generic]) -> array[int]:
    return array("q", values.astype(np.int64).tobytes())
