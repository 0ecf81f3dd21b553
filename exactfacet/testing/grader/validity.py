"""The distance from a row h to the valid ones: min size(d) with (h + d) . v <= 0 for each point or ray v.

The size is the 1-norm in the box's coordinates, so this is an LP, solved by adding violated v as they occur.
"""

from __future__ import annotations

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.vectors import Sparse, difference, dot, sparse, total
from exactfacet.errors import InternalError
from exactfacet.geometry.hull import Hull
from exactfacet.lp.solver import maximize
from exactfacet.lp.system import Bound, Optimal, System
from exactfacet.testing.grader.box_norm import BoxNorm


def nearest_valid(hull: Hull, norm: BoxNorm, row: Sparse) -> tuple[Sparse, fmpq]:
    """A valid row as near as any to a reduced one, and the size of their difference.

    On an unbounded set no right side may mend a rounded facet, though a tiny tilt does.
    """
    count, nearest, distance = hull.size + 1, row, ZERO
    demands: list[tuple[Sparse, Bound, Bound]] = []
    while (witness := hull.violator(nearest)) is not None:
        vector = witness.homogeneous(hull.size)
        if not demands and not witness.is_ray and norm.radius(vector) == 1:
            # The furthest point is in the box, where no change does more than moving the right side.
            return difference(row, {hull.size: dot(row, vector)}), dot(row, vector)
        placed = norm.placed(vector)
        demands.append((placed | {count + k: -value for k, value in placed.items()}, None, -dot(row, vector)))
        # The change is the first half of the variables less the second.
        system = System.of([(ZERO, None)] * (2 * count), demands)
        outcome = maximize(system, dict.fromkeys(range(2 * count), -ONE), use_floats=False)
        if not isinstance(outcome, Optimal):
            raise InternalError("no valid inequality is nearest, although 0 <= 0 is valid")
        parts, distance = outcome.values, -outcome.objective
        change = sparse(parts.get(k, ZERO) - parts.get(count + k, ZERO) for k in range(count))
        nearest = total([row, norm.row_at(change)])
    return nearest, distance
