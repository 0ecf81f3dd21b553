"""Sparse elimination against FLINT's dense routines, on both sides of the switch to a dense nucleus."""

from random import Random

import pytest
from flint import fmpq, fmpq_mat

from exactfacet.arithmetic.lu import LU, SingularError
from exactfacet.arithmetic.spaces import Echelon, common_rows, independent_positions, null_space, project_rows
from exactfacet.arithmetic.vectors import combine, dot, sparse
from exactfacet.certificates import checker

shapes = pytest.mark.parametrize(("size", "density"), [(1, 0.7), (5, 0.4), (14, 0.2), (14, 0.9), (30, 0.25)])


def random_rows(rng, height, width, density):
    rows = [
        sparse(fmpq(rng.randint(-3, 3), rng.randint(1, 2)) * (rng.random() < density) for _ in range(width))
        for _ in range(height)
    ]
    if height > 2 and rng.random() < 0.4:
        rows[0] = combine({1: fmpq(2), 2: fmpq(-1, 3)}, rows)
    return rows


def rank(rows, columns):
    return fmpq_mat(len(rows), len(columns), [row.get(k, 0) for row in rows for k in columns]).rank()


@shapes
def test_lu_solves_or_reports_a_singular_matrix(size, density):
    rng = Random(size)
    for _ in range(25):
        rows = random_rows(rng, size, size, density)
        copies = {key: dict(row) for key, row in enumerate(rows)}
        if rank(rows, range(size)) < size:
            with pytest.raises(SingularError):
                LU(copies)
            continue
        factors = LU(copies)
        for rhs in random_rows(rng, 6, size, 0.5):
            solution = factors.solve(dict(rhs))
            assert sparse(dot(row, solution) for row in rows) == rhs
            assert combine(factors.solve_transposed(dict(rhs)), rows) == rhs


@shapes
def test_row_spaces(size, density):
    rng, columns = Random(size), range(size + 3)
    for _ in range(15):
        rows, others = (random_rows(rng, size, size + 3, density) for _ in range(2))
        expected = rank(rows, columns)
        basis = Echelon(rows).basis
        assert len(basis) == rank(basis, columns) == rank(basis + rows, columns) == expected
        assert rank([rows[k] for k in independent_positions(rows)], columns) == expected
        kernel = null_space(rows, size + 3)
        assert rank(kernel, columns) == len(kernel) == size + 3 - expected
        assert not any(dot(row, vector) for row in rows for vector in kernel)
        kept, hidden = columns[: size // 2 + 2], columns[size // 2 + 2 :]
        projected = project_rows(rows, kept)
        assert rank(projected, kept) == rank(projected, columns) == expected - rank(rows, hidden)
        assert rank(rows + projected, columns) == expected
        common = rank(common_rows(rows, others, size + 3), columns)
        assert common == expected + rank(others, columns) - rank(rows + others, columns)
        whole = [{k: int((value * 6).p) for k, value in row.items()} for row in rows]
        assert checker.rank(whole) == checker.rank(whole, checker.PRIME) == expected


def test_rank_modulo_a_prime_is_only_a_lower_bound():
    rows = [{0: 1, 1: 1}, {0: 1, 1: 1 + checker.PRIME}]
    assert (checker.rank(rows, checker.PRIME), checker.rank(rows)) == (1, 2)
