"""Proposition 12 holds for a random point, and a symmetric model's points are not random.

The model covers the 117 lines of the affine space over GF(3) in three dimensions, a Steiner triple system on
27 points. Its relaxation's optimum is (1/3, ..., 1/3), and (3/4, ..., 3/4) is interior to the split on x1.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import combinations, product

import exactfacet as ef
from exactfacet.applications import dual_lp
from proofs.record import Record, require


def steiner_hull() -> ef.Polyhedron:
    places = {f"x{number}": place for number, place in enumerate(product(range(3), repeat=3), 1)}
    lines = (
        line
        for line in combinations(places, 3)
        if not any(sum(entries) % 3 for entries in zip(*map(places.get, line), strict=True))
    )
    rows = [" + ".join(line) + " >= 1" for line in lines] + [f"0 <= {name} <= 1" for name in places]
    return ef.split(ef.Polyhedron.from_inequalities(rows), "x1 <= 0")


def prove(record: Record) -> None:
    hull = steiner_hull()
    point, core = (ef.Vector(dict.fromkeys(hull.variables, value)) for value in ("1/3", "3/4"))
    facet = ef.separate(hull, point, core=core)
    record.keep("facet", facet, "facet", point=point, core=core)
    record.keep("value", ef.optimize(dual_lp(hull, point, core)), "optimal", objective=facet.psi - 1)
    # The symmetries that fix x1 permute the optimal cuts. Their mean has one coefficient for all the others.
    others = hull.variables[1:]
    mean = sum(facet.cut.coefficients.get(name, Fraction(0)) for name in others) / len(others)
    symmetric = ef.Inequality(
        {"x1": facet.cut.coefficients["x1"]} | dict.fromkeys(others, mean), facet.cut.rhs
    )
    require(symmetric.violation(point) / -symmetric.violation(core) == facet.psi - 1, "the mean is optimal")
    weak = ef.certify(hull, symmetric.normalized())
    record.keep("optimal-but-weak", weak, "face", dimension=27, face_dimension=weak.face_dimension)
    record.conclude(
        "Proposition 12: an optimum of (7) is almost surely a facet",
        f"no promise for real models: on a split of a Steiner covering problem, an optimal cut has a face of"
        f" dimension {weak.face_dimension}, and a facet 26",
    )
