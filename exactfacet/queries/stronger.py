"""A stronger cut from an equation that holds on a cut's face, but not on the whole set.

With the cut a x <= b and the equation c x = d, the cut a x - b + t (d - c x) <= 0 is tight on the same face
for every t. The largest t that leaves it valid makes it tight at a further point. Where c x <= d is a bound,
this raises one coefficient. Dinkelbach's iteration finds t: each point against the cut gives a smaller one.
"""

from __future__ import annotations

from exactfacet.arithmetic.vectors import Sparse, combine, coprime_factor, dot, negated, primitive, scaled
from exactfacet.certificates.evidence import Maximum, Proof, Witness
from exactfacet.geometry.hull import Hull


def lowered_cut(hull: Hull, form: Sparse, found: Maximum) -> tuple[Sparse, Proof]:
    """The proven bound on a slack cut's left side, in coprime integers, as a claim states it."""
    assert found.bound is not None
    factor = coprime_factor((row := hull.homogeneous(form, found.bound)).values())
    trees = {piece: tree.for_multiple(factor) for piece, tree in found.trees.items()}
    return scaled(row, factor), Proof({}, valid=trees)


def turned_cut(hull: Hull, cut: Sparse, equation: Sparse) -> tuple[Sparse, Proof] | None:
    """That cut with its proof. Rows are homogeneous. None if the equation holds on the whole set."""
    for toward in (equation, negated(equation)):
        turned, tight = toward, list[Witness]()
        while True:
            form, rhs = hull.relation(turned)
            hull.decide_validity(form, rhs, found := Maximum())
            if found.bound is not None and found.bound <= rhs:
                break
            # A ray counts only beside a point.
            tight = [witness for witness in (found.point, found.ray) if witness is not None]
            beyond = tight[-1].homogeneous(hull.size)
            turned = primitive(combine({0: dot(toward, beyond), 1: -dot(cut, beyond)}, [cut, toward]))
        if tight and form:
            return turned, Proof({}, valid=found.trees, point=tight)
    return None
