"""Row spaces: rank, null space, intersection, and the rows that a projection leaves."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence

from flint import fmpq_mat, fmpz_mat, nmod_mat

from exactfacet.arithmetic.elimination import Elimination
from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.vectors import Sparse, add_multiple, dot

_PRIME = 2**61 - 1


def _copies(rows: Iterable[Sparse]) -> dict[int, Sparse]:
    return {key: dict(row) for key, row in enumerate(rows)}


def _dense_echelon(done: Elimination, skip_unfinished: bool) -> list[tuple[int, Sparse]]:
    """FLINT's reduced form of the rows left, unfinished columns first: (pivot column, row) pairs."""
    rows = list(done.rows.values())
    columns = done.unfinished + sorted(set().union(*rows).difference(done.unfinished))
    matrix, rank = fmpq_mat([[row.get(column, ZERO) for column in columns] for row in rows]).rref()
    result = []
    for position, lead in enumerate(leading_columns(matrix, rank)):
        if not (skip_unfinished and lead < len(done.unfinished)):
            entries = ((columns[index], matrix[position, index]) for index in range(lead, len(columns)))
            result.append((columns[lead], {column: value for column, value in entries if value}))
    return result


def project_rows(rows: Iterable[Sparse], kept: Container[int]) -> list[Sparse]:
    """Rows that span the part of the row space lying in the kept columns (Remark 11)."""
    done = Elimination(_copies(rows), spared=kept)
    if done.unfinished:
        return [row for _, row in _dense_echelon(done, skip_unfinished=True)]
    return list(done.rows.values())


def projected_rank_is_at_most(rows: Iterable[Sparse], kept: Container[int], limit: int) -> bool:
    """Whether `project_rows` has no greater rank. A rank modulo a prime often shows it without the rows."""
    done = Elimination(_copies(rows), spared=kept)
    left = list(done.rows.values())
    if done.unfinished:
        block = fmpq_mat([[row.get(column, ZERO) for column in done.unfinished] for row in left])
        if len(left) - modular_rank(block) <= limit:
            return True
        left = [row for _, row in _dense_echelon(done, skip_unfinished=True)]
    return len(left) <= limit or len(Echelon(left).basis) <= limit


def modular_rank(matrix: fmpq_mat) -> int:
    """A lower bound on the rank, which is nearly always exact."""
    return int(nmod_mat(matrix.numer_denom()[0], _PRIME).rank())


class Echelon:
    """A triangular basis of a row space, with pivots chosen for sparsity and never in `spared`.

    `basis` spans the same space, and holds the given rows themselves wherever it can. `leftover` has the
    rows that lie in the spared columns alone.
    """

    def __init__(self, rows: Sequence[Sparse], spared: Container[int] = ()) -> None:
        done = Elimination(_copies(rows), spared)
        self._pivots = [(column, others, pivot) for _, column, others, pivot in done.pivots]
        self.basis = [rows[key] for key in sorted(key for key, *_ in done.pivots)]
        self.leftover = [] if done.unfinished else list(done.rows.values())
        for column, row in _dense_echelon(done, skip_unfinished=False) if done.unfinished else ():
            if column in spared:
                self.leftover.append(row)
            else:
                self.basis.append(dict(row))
                self._pivots.append((column, row, row.pop(column)))
        self.pivot_columns = {column for column, *_ in self._pivots}

    def append(self, column: int, row: Sparse) -> None:
        """Add a row that `reduce` leaves as it is, with its pivot in that column."""
        self._pivots.append((column, {k: value for k, value in row.items() if k != column}, row[column]))
        self.basis.append(row)
        self.pivot_columns.add(column)

    def complete(self, vector: Sparse) -> Sparse:
        """The null vector that agrees with `vector` outside the pivot columns."""
        result = dict(vector)
        for column, others, pivot in reversed(self._pivots):
            if total := dot(others, result):
                result[column] = -total / pivot
            else:
                result.pop(column, None)
        return result

    def null_vectors(self, columns: Iterable[int]) -> list[Sparse]:
        """What `complete` makes of the unit vector of each of these columns that is no pivot, all at once."""
        vectors: dict[int, Sparse] = {k: {k: ONE} for k in columns if k not in self.pivot_columns}
        entries = {k: {k: ONE} for k in vectors}
        for column, others, pivot in reversed(self._pivots):
            entries[column] = {}
            for k, value in others.items():
                add_multiple(entries[column], -value / pivot, entries.get(k, {}))
            for free, value in entries[column].items():
                vectors[free][column] = value
        return list(vectors.values())

    def reduce(self, row: Sparse) -> Sparse:
        """The row less the combination of the basis that clears its pivot columns."""
        result = dict(row)
        for column, others, pivot in self._pivots:
            if column in result:
                add_multiple(result, -result.pop(column) / pivot, others)
        return result


def without_last_columns(row: Sparse, equations: Iterable[Sparse], width: int) -> Sparse:
    """The row plus the combination of the equations that clears the latest columns below `width`.

    Unlike that of `Echelon.reduce`, the result depends only on the space that the equations span.
    """
    pivots: dict[int, Sparse] = {}

    def reduced(given: Sparse) -> Sparse:
        rest = dict(given)
        while (column := max(rest.keys() & pivots.keys(), default=None)) is not None:
            add_multiple(rest, -rest[column] / pivots[column][column], pivots[column])
        return rest

    for equation in sorted(equations, key=len):
        rest = reduced(equation)
        if columns := [k for k in rest if k < width]:
            pivots[max(columns)] = rest
    return reduced(row)


def null_space(rows: Sequence[Sparse], width: int) -> list[Sparse]:
    """A basis of the vectors orthogonal to every row."""
    return Echelon(rows).null_vectors(range(width))


def common_rows(first: Sequence[Sparse], second: Sequence[Sparse], width: int) -> list[Sparse]:
    """Rows that span the intersection of two row spaces, by Zassenhaus's method."""
    if not first or not second:
        return []
    shifted = [{width + column: value for column, value in row.items()} for row in (*first, *second)]
    for copy, row in zip(shifted, first, strict=False):
        copy.update(row)
    return project_rows(shifted, range(width))


def independent_positions(vectors: Sequence[Sparse]) -> list[int]:
    """The positions of the earliest vectors that form a basis of the span of all."""
    columns = sorted(set().union(*vectors))
    if not columns:
        return []
    matrix, rank = fmpq_mat([[vector.get(column, ZERO) for vector in vectors] for column in columns]).rref()
    return leading_columns(matrix, rank)


def leading_columns(echelon: fmpq_mat | fmpz_mat, rank: int) -> list[int]:
    """The column of each row's first nonzero, in a matrix in echelon form."""
    columns, lead = [], 0
    for row in range(rank):
        while not echelon[row, lead]:
            lead += 1
        columns.append(lead)
    return columns
