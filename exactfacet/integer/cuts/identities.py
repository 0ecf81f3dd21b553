"""Combinations of rows that are worth rounding, at one vertex of the floating-point LP.

Each is an identity t . v = 0 over the variables v = (x, A x). Rows of the simplex tableau give Gomory's
mixed-integer cuts. Short sums of tight rows give covers, flow covers and cuts on paths, as in Marchand and
Wolsey, "Aggregation and mixed integer rounding to solve MIPs", Operations Research 49 (2001).
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactfacet.integer import parameters
from exactfacet.integer.nodes.relaxation import Guess
from exactfacet.integer.nodes.subproblem import Subproblem
from exactfacet.lp.highs import Floats

Terms = dict[int, float]


class Identity(NamedTuple):
    """It is rounded after division by each of its `divisors`. One from the tableau has none."""

    variables: NDArray[np.intp]
    entries: Floats
    divisors: list[float]


class Vertex:
    """A variable is `whole` if it takes only integer values. Its `sign` is -1 nearer its upper bound."""

    def __init__(self, problem: Subproblem, guess: Guess) -> None:
        assert problem.floats is not None
        self.lp, self._work = problem.floats, problem.work
        lp = problem.floats
        self.whole = np.zeros(len(lp.shifts), bool)
        self.whole[lp.integers] = True
        spoiled = ~self.whole[lp.entry_columns] | (np.abs(lp.entries) > parameters.SMALL_ENTRY)
        counts = np.bincount(lp.entry_rows, spoiled, len(lp.shifts) - lp.width)
        self.whole[lp.width :] = (counts == 0) & (np.array(lp.shifts[lp.width :]) == 0)
        self.values = np.concatenate([guess.values, guess.activities])
        self.low, self.high = np.array(lp.lower), np.array(lp.upper)
        self.signs = np.where(self.high - self.values < self.values - self.low, -1.0, 1.0)
        self.distances = np.minimum(self.high - self.values, self.values - self.low)
        self.moves = self.low != self.high
        self.lengths = np.bincount(lp.entry_rows, minlength=len(lp.shifts) - lp.width)
        self._rows: dict[int, Terms] = {}

    def tableau_rows(self, columns: list[int], count: int) -> Iterator[Identity]:
        """Those of that many of these basic columns, the most fractional first."""
        lp = self.lp
        places = {column: place for place, column in enumerate(lp.highs.getBasicVariables()[1].tolist())}
        for column in sorted(places.keys() & columns, key=lambda j: abs(self.values[j] % 1 - 0.5))[
            : max(count, 0)
        ]:
            self._work.check()
            self._work.spend(0.3)
            on_rows = lp.highs.getBasisInverseRow(places[column])[1]
            entries = np.concatenate([np.zeros(lp.width), -on_rows])
            entries[: lp.width] = -lp.in_columns(entries)
            variables = np.flatnonzero(np.abs(entries) > 1e-11)
            yield Identity(variables, entries[variables], [])

    def rows_by_every_divisor(self, goal: Floats) -> Iterator[Identity]:
        """The rows that hold most of the goal's columns."""
        lp = self.lp
        shared = np.bincount(lp.entry_rows, goal[lp.entry_columns] != 0, len(self.lengths))
        for k in (np.flatnonzero(shared >= 0.9 * np.count_nonzero(goal)) + lp.width).tolist():
            columns, row = lp.row(k)
            if len(sizes := np.unique(np.abs(row[self.whole[columns]]))) > 1:
                divisors = np.concatenate([sizes / 2**halvings for halvings in range(4)])
                yield Identity(np.append(columns, k), np.append(row, -1), divisors.tolist())

    def row(self, variable: int) -> Terms:
        """The identity that defines a row's variable."""
        if variable not in self._rows:
            columns, entries = self.lp.row(variable)
            self._rows[variable] = dict(zip(columns.tolist(), entries.tolist(), strict=True)) | {variable: -1}
        return self._rows[variable]


class Aggregation:
    """Sums of rows from which the continuous columns that are off their bounds have been eliminated.

    A row with one continuous and one integer column is a variable bound. A continuous column that is as near
    to such a bound as to its own is replaced by it.
    """

    def __init__(
        self, vertex: Vertex, columns: list[int], problem: Subproblem, rounds_cuts: bool = False
    ) -> None:
        self._vertex, self._work, lp = vertex, problem.work, vertex.lp
        rows, entry_columns, width = lp.entry_rows, lp.entry_columns, lp.width
        is_continuous = ~vertex.whole[entry_columns] & vertex.moves[entry_columns]
        is_integer = vertex.whole[entry_columns] & vertex.moves[entry_columns]
        height, slacks = len(vertex.lengths), vertex.distances[width:]
        is_bound = (np.bincount(rows, is_continuous, height) == 1) & (
            np.bincount(rows, is_integer, height) == 1
        )
        gaps, self._bounds = vertex.distances[:width].copy(), dict[int, int]()
        reach = slacks[rows] / np.maximum(np.abs(lp.entries), 1e-30)
        near = is_continuous & is_bound[rows] & (reach <= gaps[entry_columns] + parameters.VISIBLE)
        for at in np.flatnonzero(near & np.isfinite(reach)).tolist():
            if reach[at] <= gaps[j := int(entry_columns[at])] + parameters.VISIBLE:
                gaps[j], self._bounds[j] = reach[at], int(rows[at]) + width
        sizes = np.zeros(height)
        np.maximum.at(sizes, rows, np.abs(lp.entries))
        looseness = slacks / np.maximum(sizes, 1e-30)
        # Sums with long cuts give yet longer ones, so those are rounded alone, and only if it `rounds_cuts`.
        is_cut = np.arange(height) >= problem.model.size - width
        is_long = is_cut & (vertex.lengths > parameters.LONGEST_SPARSE_CUT)
        looseness[is_long & (vertex.lengths > parameters.LONGEST_CUT_TO_ROUND * rounds_cuts)] = np.inf
        is_usable = (
            ~is_bound
            & ~is_long
            & (vertex.lengths <= parameters.LONGEST_ROW_TO_ADD)
            & (looseness < parameters.TIGHT)
        )
        self._gaps: list[float] = np.where(vertex.whole[:width], 0, gaps).tolist()
        self._rows_with: dict[int, list[int]] = {}
        usable = np.flatnonzero(is_usable[rows] & is_continuous & (gaps[entry_columns] > parameters.VISIBLE))
        for at in usable[np.argsort(vertex.lengths[rows[usable]], kind="stable")].tolist():
            self._rows_with.setdefault(int(entry_columns[at]), []).append(int(rows[at]) + width)
        self._fractional = set(columns)
        is_wanted = np.zeros(width, bool)
        is_wanted[columns] = True
        self._raised = set(
            np.flatnonzero((vertex.whole & (vertex.values > vertex.low + 0.5))[:width]).tolist()
        )
        # Rounding leaves a row of integers with unit coefficients as it is.
        is_plain = (
            np.bincount(rows, is_continuous | (is_integer & (np.abs(lp.entries) != sizes[rows])), height) == 0
        )
        has_wanted = np.bincount(rows, is_wanted[entry_columns], height) > 0
        is_wanted[[j for j, k in self._bounds.items() if has_wanted[k - width]]] = True
        touches = np.bincount(rows, is_wanted[entry_columns], height) > 0
        starts = np.flatnonzero(touches & ~is_plain & (looseness < 1))
        self._starts: list[int] = (
            starts[np.argsort(looseness[starts] > parameters.TIGHT, kind="stable")] + width
        ).tolist()

    def identities(self, count: int, first: int = 0) -> Iterator[Identity]:
        """From that many rows. If there are more, `first` batches of them have had their turn."""
        seen, starts = set[frozenset[int]](), self._starts
        at = first * count % len(starts) if len(starts) > count else 0
        for start in (starts[at:] + starts[:at])[:count]:
            self._work.check()
            terms, used = dict(self._vertex.row(start)), [start]
            while (key := frozenset(used)) not in seen:
                seen.add(key)
                self._work.spend(self._work.worth_of(parameters.SECONDS_AN_OPERATION * (len(terms) + 20)))
                if identity := self._with_variable_bounds(terms):
                    yield identity
                if len(used) < parameters.MOST_ROWS_IN_A_SUM and (step := self._next_step(terms, used)):
                    self._eliminate(terms, *step)
                    used.append(step[1])

    def _next_step(self, terms: Terms, used: list[int]) -> tuple[int, int] | None:
        """The column that is furthest from its bounds, and the shortest row that can eliminate it."""
        for j in sorted(terms.keys() & self._rows_with.keys(), key=self._gaps.__getitem__, reverse=True):
            if row := next((k for k in self._rows_with[j] if k not in used), None):
                return j, row
        return None

    def _eliminate(self, terms: Terms, column: int, variable: int) -> None:
        row = self._vertex.row(variable)
        factor = terms[column] / row[column]
        for k, a in row.items():
            if abs(entry := terms.get(k, 0) - factor * a) > 1e-11 * abs(factor * a):
                terms[k] = entry
            else:
                terms.pop(k, None)

    def _with_variable_bounds(self, terms: Terms) -> Identity | None:
        terms = dict(terms)
        for j in sorted(terms.keys() & self._bounds.keys()):
            if self._bounds[j] not in terms:
                self._eliminate(terms, j, self._bounds[j])
        sizes = sorted({abs(terms[j]) for j in terms.keys() & self._fractional})
        if not sizes:
            return None
        largest = max([sizes[-1], *(abs(terms[j]) for j in terms.keys() & self._raised)])
        divisors = {*sizes[-parameters.DIVISORS_PER_ROW :], largest, sizes[-1] / 2}
        count = len(terms)
        return Identity(
            np.fromiter(terms, np.intp, count), np.fromiter(terms.values(), float, count), sorted(divisors)
        )
