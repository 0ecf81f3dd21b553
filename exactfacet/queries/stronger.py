"""A stronger cut from an equation that holds on a cut's face, but not on the whole set.

With the cut a x <= b and the equation c x = d, the cut a x - b + t (d - c x) <= 0 is tight on the same face
for every t. The largest t that leaves it valid makes it tight at a further point. Where c x <= d is a bound,
this raises one coefficient.
"""

from __future__ import annotations

from exactfacet.arithmetic.vectors import Sparse, coprime_factor, negated, scaled
from exactfacet.certificates.evidence import Maximum, Proof
from exactfacet.geometry.hull import Hull
from exactfacet.geometry.turning import turn


def lowered_cut(hull: Hull, form: Sparse, found: Maximum) -> tuple[Sparse, Proof]:
    """The proven bound on a slack cut's left side, in coprime integers, as a claim states it."""
    assert found.bound is not None
    factor = coprime_factor((row := hull.homogeneous(form, found.bound)).values())
    trees = {piece: tree.for_multiple(factor) for piece, tree in found.trees.items()}
    return scaled(row, factor), Proof({}, valid=trees)


def turned_cut(hull: Hull, cut: Sparse, equation: Sparse) -> tuple[Sparse, Proof] | None:
    """That cut with its proof. Rows are homogeneous. None if the equation holds on the whole set."""

    def decide(row: Sparse) -> Maximum:
        hull.decide_validity(*hull.relation(row), found := Maximum())
        asked.append(found)
        return found

    asked: list[Maximum] = []
    for toward in (equation, negated(equation)):
        if (start := decide(toward).violator(hull.relation(toward)[1])) is not None:
            turned, last = turn(hull, toward, cut, start, decide), asked[-2]
            if hull.relation(turned.row)[0] and last.unproven_ray is None:
                # A ray counts only beside a point.
                tight = [witness for witness in (last.point, last.ray) if witness is not None]
                return turned.row, Proof({}, valid=turned.found.trees, point=tight)
    return None
