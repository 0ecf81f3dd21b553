"""Remark 3: the cone of valid inequalities lies in n + 1 dimensions. Here n = 2."""

from __future__ import annotations

import exactfacet as ef
from exactfacet.applications import valid_cone
from proofs.record import Record


def prove(record: Record) -> None:
    square = ef.Polyhedron.from_inequalities(["0 <= x1 <= 1", "0 <= x2 <= 1"])
    strip = ef.Polyhedron.from_inequalities(["0 <= x1 <= 1"], variables=["x1", "x2"])
    record.keep("pointed", ef.describe(valid_cone(square)), "nonempty", dimension=3)
    record.keep("with-a-line", ef.describe(valid_cone(strip)), "nonempty", dimension=2)
    record.conclude(
        "Remark 3: the cone has dimension n just when P is pointed",
        "**misprint** for n + 1: a square's cone has dimension 3, and a strip's 2",
    )
