"""Every facet within a margin of an answer, on a set with too many facets to list.

A facet within the margin is violated wherever the answer is violated by more than the margin. So it is
enough to list the facets beyond one such point. Just over the middle of the answer's face they are few, and
separating that point mostly finds the right one. To show that there is none, listing is the last resort.
"""

from __future__ import annotations

from collections.abc import Callable

from flint import fmpq

from exactfacet.arithmetic.vectors import Sparse, binary_exponent, difference, dot, moved, scaled, total
from exactfacet.enumeration.nearby_facets import Listed, facets_beyond
from exactfacet.geometry.continuous import ContinuousHull
from exactfacet.geometry.hull import Hull
from exactfacet.queries.describing import describe
from exactfacet.sets.linear import Inequality
from exactfacet.sets.polyhedron import Polyhedron, named
from exactfacet.testing.grader.box_norm import BoxNorm
from exactfacet.testing.grader.enclosing_face import facet_towards, only_candidates

# With no tolerance the point must still lie beyond the answer.
_LEAST_MARGIN = fmpq(1, 2**64)


class Neighbourhood:
    def __init__(self, hull: Hull, norm: BoxNorm, answer: Sparse, valid: Sparse, margin: fmpq) -> None:
        """`answer` is reduced and of size 1, and `valid` is a valid row within the margin of it."""
        self._hull, self._norm, self._answer, self._valid = hull, norm, answer, valid
        self._depth = -dot(answer, norm.core)
        self._margin = max(margin, self._depth * _LEAST_MARGIN)

    def facets(self, polyhedron: Polyhedron, is_enough: Callable[[Sparse], bool]) -> Listed:
        """Pass each facet met to `is_enough`. If none is, list others that include all within the margin."""
        hull, norm = self._hull, self._norm
        tight = [self._best(self._valid)]
        if norm.is_bounded and dot(self._valid, tight[0]) < -2 * self._margin:
            return Listed([], True)
        # Small enough to stay on the answer's face, and large enough to outweigh the answer's own error.
        nudge = fmpq(2) ** (binary_exponent(self._margin) // 2)
        while (probe := self._probe(tight)) is not None:
            facet = facet_towards(hull, probe)
            if facet is None or is_enough(facet):
                return Listed([], True)
            further = self._best(moved(self._valid, -nudge, norm.unit(facet)))
            if further in tight or not dot(facet, further) or len(tight) > 2 * hull.size:
                break
            tight.append(further)
        if isinstance(hull, ContinuousHull):
            if (rows := only_candidates(hull, norm, self._answer, self._margin)) is not None:
                return Listed(rows, True)
        elif self._is_too_flat(polyhedron):
            return Listed([], True)
        return Listed([], False) if probe is None else facets_beyond(hull, probe)

    def _best(self, row: Sparse) -> Sparse:
        """A homogeneous point at which the row is largest, or one a box's length along an improving ray."""
        found = self._hull.maximum_of(row)
        assert found.point is not None
        point = found.point.homogeneous(self._hull.size)
        if found.ray is None:
            return point
        return moved(point, 1 / self._norm.radius(found.ray.position), found.ray.position)

    def _probe(self, tight: list[Sparse]) -> Sparse | None:
        """From the core through the mean of the points, until the answer is violated by twice the margin."""
        norm = self._norm
        mean = scaled(total(tight), fmpq(1, len(tight)))
        direction = difference(mean, norm.core)
        rate = dot(self._answer, direction) - 2 * self._margin * norm.radius(direction)
        if rate <= 0:
            return None
        unit = fmpq(2) ** binary_exponent(self._margin)
        step = ((self._depth + 2 * self._margin) / rate / unit).ceil() * unit
        probe = moved(norm.core, step, direction)
        del probe[norm.count]
        return probe

    def _is_too_flat(self, polyhedron: Polyhedron) -> bool:
        """Whether the integer points that are nearly tight are too few to span any facet."""
        if not self._norm.is_bounded:
            return False
        form, rhs = self._hull.relation(self._answer)
        capped = polyhedron.with_rows(Inequality(named(polyhedron.variables, form), rhs - self._margin, ">="))
        dimension = describe(capped, no_float=not self._hull.use_floats).dimension
        return dimension is not None and dimension < self._hull.whole.most - 1
