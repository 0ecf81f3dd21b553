"""Sparse Gaussian elimination over the rationals.

Singleton columns and rows go first, since they cause no fill; then the sparsest column, on its shortest
row. Once what is left is dense, the caller hands it to FLINT.
"""

from __future__ import annotations

from collections.abc import Container
from heapq import heapify, heappop, heappush

from flint import fmpq

from exactfacet.arithmetic.vectors import Sparse
from exactfacet.deadline import check_deadline

_DENSE_COLUMN = 10
_DENSE_SHARE = 0.25


class Elimination:
    """Eliminates every column outside `spared` from `rows`, which it takes over and changes.

    `pivots` lists (row, column, the row's other entries, the pivot). A pivot row holds no earlier pivot
    column. `steps` lists (source row, [(target row, factor)]): each target lost factor times the source.
    `rows` ends as the nonzero rows that were no pivot; `unfinished` has the columns left for a dense method.
    """

    def __init__(self, rows: dict[int, Sparse], spared: Container[int] = (), stop_when_dense: bool = True):
        self.rows = {key: row for key, row in rows.items() if row}
        self.pivots: list[tuple[int, int, Sparse, fmpq]] = []
        self.steps: list[tuple[int, list[tuple[int, fmpq]]]] = []
        self._holders: dict[int, set[int]] = {}
        for key, row in self.rows.items():
            for column in row:
                if column in self._holders:
                    self._holders[column].add(key)
                elif column not in spared:
                    self._holders[column] = {key}
        self._lone_columns = [column for column, keys in self._holders.items() if len(keys) == 1]
        self._lone_rows = [key for key, row in self.rows.items() if len(row) == 1]
        self._queue: list[tuple[int, int]] | None = None
        self._run(stop_when_dense)
        self.unfinished = sorted(column for column, keys in self._holders.items() if keys)

    def _run(self, stop_when_dense: bool) -> None:
        rows, holders = self.rows, self._holders
        self._take_singletons()
        self._queue = queue = [(len(keys), column) for column, keys in holders.items() if keys]
        heapify(queue)
        while queue:
            count, column = heappop(queue)
            keys = holders.get(column)
            if not keys or len(keys) != count:
                continue
            if count > 3:
                check_deadline()
            if stop_when_dense and count >= _DENSE_COLUMN and count >= _DENSE_SHARE * len(rows):
                return
            self._pivot(min([(len(rows[key]), key) for key in keys])[1], column)
            self._take_singletons()

    def _take_singletons(self) -> None:
        rows, holders, lone_columns, lone_rows = self.rows, self._holders, self._lone_columns, self._lone_rows
        while lone_columns or lone_rows:
            if lone_columns:
                column = lone_columns.pop()
                if len(keys := holders.get(column, ())) == 1:
                    self._pivot(next(iter(keys)), column)
            elif len(row := rows.get(key := lone_rows.pop(), ())) == 1:
                column = next(iter(row))
                if column in holders:
                    self._pivot(key, column)

    def _pivot(self, key: int, column: int) -> None:
        rows, holders = self.rows, self._holders
        source = rows.pop(key)
        pivot = source.pop(column)
        self.pivots.append((key, column, source, pivot))
        targets = holders.pop(column)
        if len(targets) > 1:
            targets.remove(key)
            self.steps.append((key, [self._clear(target, column, source, pivot) for target in targets]))
        queue = self._queue
        for other in source:
            if other in holders:
                keys = holders[other]
                keys.remove(key)
                if len(keys) == 1:
                    self._lone_columns.append(other)
                elif queue is not None and keys:
                    heappush(queue, (len(keys), other))

    def _clear(self, target: int, column: int, source: Sparse, pivot: fmpq) -> tuple[int, fmpq]:
        row, holders = self.rows[target], self._holders
        factor = row.pop(column) / pivot
        for other, value in source.items():
            if other not in row:
                row[other] = -(factor * value)
                if other in holders:
                    holders[other].add(target)
            elif entry := row[other] - factor * value:
                row[other] = entry
            else:
                del row[other]
                if other in holders:
                    holders[other].remove(target)
        if len(row) == 1:
            self._lone_rows.append(target)
        elif not row:
            del self.rows[target]
        return target, factor
