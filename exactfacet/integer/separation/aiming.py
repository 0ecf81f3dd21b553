"""A core point from which the segment to a given point crosses a given facet.

Let w be a relative interior point of the set, z one of the facet, and y the place where the segment from w to
the point crosses the facet's hyperplane. From the core d w + (1 - d) z the crossing lies between z and y, and
tends to z with d. So d is halved until the crossing is a convex combination of the facet's witnesses.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.spaces import Echelon
from exactfacet.arithmetic.vectors import Sparse, combine, dot, transposed
from exactfacet.certificates.evidence import Witness, reweighted, weighted_sum
from exactfacet.geometry.cells import Cell
from exactfacet.geometry.hull import Hull, Segment
from exactfacet.geometry.witnesses import plain_points
from exactfacet.integer.separation.tilting import Facet


def aimed(hull: Hull, cell: Cell, facet: Facet, point: Sparse) -> tuple[list[Witness], Segment]:
    """The witnesses of such a core, and its segment."""
    form, rhs = hull.relation(facet.row)
    middle, on_facet = weighted_sum(hull.whole.witnesses), weighted_sum(facet.witnesses)
    slack, violation = rhs - dot(form, middle), dot(form, point) - rhs
    total = slack + violation
    way = combine({0: violation / total, 1: slack / total, 2: -ONE}, [middle, point, on_facet])
    plain = sorted(plain_points(facet.witnesses, cell), key=lambda witness: witness.is_ray)
    changes = _weight_changes(plain, way, hull.size)
    longest = min(
        (-w.weight / change for w, change in zip(plain, changes, strict=True) if change < 0), default=ONE
    )
    share = ONE
    while (step := share * total / (share * slack + violation)) > longest:
        share /= 2
    psi = 1 + violation / (share * slack)
    moved = (
        replace(w, weight=(w.weight + step * change) * psi) for w, change in zip(plain, changes, strict=True)
    )
    core = reweighted(hull.whole.witnesses, share) + reweighted(facet.witnesses, 1 - share)
    return core, Segment(psi, [w for w in moved if w.weight], form, rhs, facet.trees, facet.witnesses, 0)


def _weight_changes(witnesses: list[Witness], way: Sparse, size: int) -> list[fmpq]:
    """Changes of the weights that move their sum by `way`. Points come before rays."""
    points = [witness.position for witness in witnesses if not witness.is_ray]
    # Neighbours in the list differ in few columns, so their differences make a sparse system.
    steps = [combine({0: -ONE, 1: ONE}, pair) for pair in pairwise(points)]
    vectors = [*steps, *(witness.position for witness in witnesses if witness.is_ray), way]
    last = len(vectors) - 1
    amounts = Echelon(transposed(vectors, size), spared=(last,)).complete({last: -ONE})
    along = [ZERO, *(amounts.get(k, ZERO) for k in range(len(steps))), ZERO]
    return [into - out for into, out in pairwise(along)] + [
        amounts.get(k, ZERO) for k in range(len(steps), last)
    ]
