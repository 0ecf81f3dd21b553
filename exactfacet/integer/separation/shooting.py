"""Where the segment from a core point leaves an integer hull.

LP (7) is solved over the points and rays in hand, and some are added against its cut, until none exists.
"""

from __future__ import annotations

from flint import fmpq

from exactfacet.activity import report
from exactfacet.arithmetic.vectors import Sparse, dot
from exactfacet.certificates.evidence import Maximum, Witness, weighted_sum
from exactfacet.geometry.column_generation import shoot_by_columns
from exactfacet.geometry.hull import Hull, Segment
from exactfacet.geometry.witnesses import plain_points
from exactfacet.integer import parameters
from exactfacet.integer.maximizing import Maximizer
from exactfacet.integer.model.rows import coprime
from exactfacet.integer.work import OutOfWorkError


def shoot(
    hull: Hull, maximizer: Maximizer, core: list[Witness], point: Sparse, find_facet: bool, budget: float
) -> Segment:
    """As `Hull.shoot`. Raises OutOfWorkError once the budget is spent."""
    report("following the segment from the core to the point", is_step=True)
    cell, pool, work, free = maximizer.cell, maximizer.pool, maximizer.model.work, hull.free_positions
    until, known = work.done + budget, []

    def price(form: Sparse, rhs: fmpq, found: Maximum) -> list[Witness]:
        # A round of LP (7) costs the more, the larger the dimension is.
        work.spend(len(free) ** 2 // 40)
        maximizer.decide(form, rhs, found, until - work.done)
        if work.done >= until:
            raise OutOfWorkError
        goal, factor = coprime(lifted := cell.lift(form))
        points = pool.beyond(goal, rhs * factor, parameters.POINTS_PER_ROUND)
        rays = [cell.witness(ray, is_ray=True) for ray in pool.rays if dot(lifted, ray) > 0]
        return rays + [cell.witness(maximizer.model.values(point)) for point in points]

    if maximizer.model.has_guesses and free:
        from exactfacet.integer.separation.columns import promising_columns

        known = promising_columns(plain_points(core, cell), weighted_sum(core), point, free, price)
    return shoot_by_columns(hull, core, point, find_facet, price, known)
