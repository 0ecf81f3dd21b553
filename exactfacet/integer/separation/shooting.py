"""Where the segment from a core point leaves an integer hull.

LP (7) is solved over the points and rays in hand, and some are added against its cut, until none exists.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq

from exactfacet.activity import report
from exactfacet.arithmetic.vectors import Sparse, dot
from exactfacet.certificates.evidence import Maximum, Witness, weighted_sum
from exactfacet.geometry.hull import Segment
from exactfacet.integer import parameters
from exactfacet.integer.dimension.witnesses import plain_points
from exactfacet.integer.maximizing import Maximizer
from exactfacet.integer.model.rows import coprime
from exactfacet.integer.separation.inner_hull import inner_segment
from exactfacet.integer.work import OutOfWorkError


def shoot(
    maximizer: Maximizer,
    free: Sequence[int],
    core: list[Witness],
    point: Sparse,
    find_facet: bool,
    budget: float,
) -> Segment:
    """As `Hull.shoot`. The kept variables in `free` are coordinates on the affine hull."""
    report("following the segment from the core to the point", is_step=True)
    cell, solves = maximizer.cell, 0
    region = maximizer.finder.region
    until = region.work.done + budget

    def violators(form: Sparse, rhs: fmpq) -> tuple[list[Witness], Maximum]:
        # A round of LP (7) costs the more, the larger the dimension is.
        region.work.spend(len(free) ** 2 // 40)
        found = _violators(maximizer, form, rhs, until - region.work.done)
        if region.work.done >= until:
            raise OutOfWorkError
        return found

    origin, inner, size = weighted_sum(core), plain_points(core, cell), len(cell.kept)
    if maximizer.model.has_guesses and free:
        from exactfacet.integer.separation.columns import promising_columns

        inner += promising_columns(inner, origin, point, free, lambda *cut: violators(*cut)[0])
    while True:
        segment = inner_segment(inner, size, free, (origin, point), find_facet, cell.use_floats)
        segment = replace(segment, lp_solves=(solves := solves + segment.lp_solves))
        # A point on the boundary of the inner hull is inside, but it may or may not be interior.
        if segment.psi < 1 or (segment.psi == 1 and find_facet):
            return segment
        beyond, found = violators(segment.form, segment.rhs)
        if not beyond:
            return replace(segment, trees=found.trees)
        inner += beyond


def _violators(maximizer: Maximizer, form: Sparse, rhs: fmpq, budget: float) -> tuple[list[Witness], Maximum]:
    """Some rays and points against an inequality or, where there are none, its proof."""
    cell, pool, lifted = maximizer.cell, maximizer.pool, maximizer.cell.lift(form)
    maximizer.decide(form, rhs, found := Maximum(), budget)
    goal, factor = coprime(lifted)
    points = pool.beyond(goal, rhs * factor, parameters.POINTS_PER_ROUND)
    rays = [cell.witness(ray, is_ray=True) for ray in pool.rays if dot(lifted, ray) > 0]
    return rays + [cell.witness(maximizer.model.values(point)) for point in points], found
