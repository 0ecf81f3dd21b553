"""Remark 11 on Q = {x - y = 0, y <= 1, -y <= 0}, whose projection is [0, 1] and has no equation.

u = (1, 1, 0) has u B = 0. It gives x = 0 on the equation row alone, and x = 1 on all rows.
"""

from __future__ import annotations

from sympy import Matrix

import exactfacet as ef
from proofs.record import Record, require


def prove(record: Record) -> None:
    a, b, d, u = Matrix([1, 0, 0]), Matrix([-1, 1, -1]), Matrix([0, 1, 0]), Matrix([1, 1, 0])
    rows = [[int(left), int(right)] for left, right in zip(a, b, strict=True)]
    lifted = ef.Polyhedron.from_inequalities(rows[1:], list(d[1:]), equations=(rows[:1], list(d[:1])))
    record.keep("projection", ef.describe(lifted.project("x1")), "nonempty", dimension=1)
    require(u.dot(b) == 0 and u.dot(a) != 0 and u[0] * a[0] != 0, "the null space of B gives an equation")
    require(not b[:1, :].T.nullspace(), "the null space of the equation rows gives none")
    record.conclude(
        "Remark 11: the equations of P come from `{u: u B = 0}`",
        "**misprint**: B must be cut down to the equation rows, or false equations follow",
    )
