"""Section 4.1: a point inside a knapsack's integer hull, given that 0 and the unit vectors are feasible."""

from __future__ import annotations

from sympy import Symbol, simplify

import exactfacet as ef
from proofs.record import Record, require


def prove(record: Record) -> None:
    rows = ["x1 + x2 + x3 <= 1", "x1 >= 0", "x2 >= 0", "x3 >= 0"]
    hull = ef.Polyhedron.from_inequalities(rows, integers="x*")
    record.keep(
        "halves",
        ef.separate(hull, ["1/2"] * 3),
        "facet",
        point=ef.Vector(dict.fromkeys(hull.variables, "1/2")),
    )
    quarters = ef.Vector(dict.fromkeys(hull.variables, "1/4"))
    record.keep("quarters", ef.separate(hull, quarters, core=quarters), "inside", core=quarters)
    # In general each unit vector weighs 1 / (n + 1), and the rest of the weight falls on 0.
    n = Symbol("n", positive=True, integer=True)
    require(simplify(1 - n / (n + 1)).is_positive, "every vertex of the simplex has positive weight")
    record.conclude(
        "Section 4.1: (1/2, ..., 1/2) is interior to a knapsack's integer hull",
        "**false** for `x1 + x2 + x3 <= 1`. The point with all entries 1/(n + 1) is interior",
    )
