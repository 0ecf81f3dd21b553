"""LP (7) by column generation, for a hull that is known only through its optima.

The points and rays in hand span an inner hull. LP (7) finds the facet of that by which the segment from the
core to a point leaves it. If the facet is valid for the whole set, it is the answer. Otherwise some points or
rays against it join the inner hull.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from flint import fmpq

from exactfacet.arithmetic.vectors import Sparse
from exactfacet.certificates.evidence import Maximum, Witness, weighted_sum
from exactfacet.geometry.cells import GeneratorCell
from exactfacet.geometry.gauge import Gauge
from exactfacet.geometry.hull import Hull, Segment
from exactfacet.geometry.witnesses import plain_points
from exactfacet.sets.pieces import Generators, Piece
from exactfacet.syntax.names import default_names

Pricing = Callable[[Sparse, fmpq, Maximum], list[Witness]]
"""It returns points and rays against an inequality. Where there are none, the `Maximum` gets the proof."""


def shoot_by_columns(
    hull: Hull,
    core: list[Witness],
    point: Sparse,
    find_facet: bool,
    price: Pricing,
    known: Sequence[Witness] = (),
) -> Segment:
    """As `Hull.shoot`. The inner hull starts from the core's witnesses and the `known` ones."""
    inner = [plain for w in core for plain in plain_points([w], hull.cell_of(w))] + list(known)
    origin, solves = weighted_sum(core), 0
    while True:
        segment = _inner_segment(hull, inner, origin, point, find_facet)
        segment = replace(segment, lp_solves=(solves := solves + segment.lp_solves))
        # A point on the boundary of the inner hull is inside, but it may or may not be interior.
        if segment.psi < 1 or (segment.psi == 1 and find_facet):
            return segment
        if not (beyond := price(segment.form, segment.rhs, found := Maximum())):
            return replace(segment, trees=found.trees)
        inner += beyond


def _inner_segment(
    hull: Hull, inner: list[Witness], core: Sparse, point: Sparse, find_facet: bool
) -> Segment:
    """Where the segment leaves the inner hull. Its cut has no proof."""
    size, inner = hull.size, sorted(inner, key=lambda witness: witness.is_ray)
    points, rays = (tuple(w.position for w in inner if w.is_ray == kind) for kind in (False, True))
    piece = Piece(Generators(default_names(size), points, rays))
    listed = GeneratorCell(0, piece, [*range(size)], hull.use_floats)
    crossing = Gauge([listed], core, hull.free_positions, hull.use_floats).cross(point, find_facet)
    witnesses, face = (
        [
            replace(inner[column - size], weight=mixture.weight * share)
            for mixture in mixtures
            for column, share in sorted(mixture.values.items())
            if column >= size
        ]
        for mixtures in (crossing.witnesses, crossing.face)
    )
    return Segment(crossing.psi, witnesses, crossing.form, crossing.rhs, {}, face, crossing.lp_solves)
