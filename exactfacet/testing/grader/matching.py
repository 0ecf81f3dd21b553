"""The right face that is nearest to an answer A, in the distance of `BoxNorm`.

A face is right if the point violates it. It is close if its distance from A is at most the margin, which is
the tolerance, or 1/16 of A's slack at the core if that is less; or if A is that face rounded to doubles.
"""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.vectors import Sparse, difference, dot, moved, scaled
from exactfacet.enumeration.nearby_facets import Listed, all_facets, facets_beyond
from exactfacet.geometry.hull import Hull
from exactfacet.geometry.own_rows import own_rows
from exactfacet.sets.polyhedron import to_sparse
from exactfacet.testing.grader.box_norm import BoxNorm
from exactfacet.testing.grader.nearby import Neighbourhood
from exactfacet.testing.truth.case import Case, row_of

# On a thin set a fixed tolerance would accept a cut that removes everything.
_SHARE = fmpq(1, 16)
# Rounding each number of a face twice moves their ratios apart by no more than this.
_ROUNDING = fmpq(1, 2**51) + fmpq(1, 2**100)
# Up to this dimension, all the violated facets are listed, so that the nearest one is known.
_LISTED_DIMENSION = 10


class Match(NamedTuple):
    face: Sparse
    distance: fmpq
    is_rounding: bool
    is_close: bool


class Matcher:
    def __init__(
        self, case: Case, hull: Hull, norm: BoxNorm, answer: Sparse, tolerance: fmpq, segment: bool
    ) -> None:
        self._case, self._hull, self._norm, self._answer = case, hull, norm, answer
        self._tolerance, self._segment = tolerance, segment
        self._size, self.unit = norm.size(answer), norm.unit(answer)
        self._equation = difference(answer, norm.reduced(answer))
        self.margin = max(fmpq(0), min(tolerance, -dot(self.unit, norm.core) * _SHARE))
        self.best: Match | None = None
        for face in (case.cut, *case.alternatives) if case.cut is not None else ():
            self._offer(row_of(case.polyhedron, face))
        self._offer(self._equation)

    @property
    def is_near_equation(self) -> bool:
        """Off the affine hull an equation is an answer, and its rounding errors are no cut of their own."""
        written = self._norm.written_size(self._answer)
        return self._case.verdict == "improper" and self._size <= self._tolerance * written

    def search(self, valid: Sparse | None) -> bool:
        """Look at the other facets, and say whether every one that could be close has been seen.

        `valid` is a valid row within the margin of the answer, if there is one.
        """
        case, best = self._case, self.best
        if best is None or not self.unit or (best.is_close and (best.is_rounding or not best.distance)):
            return True
        if self._segment and (case.alternatives_complete or case.verdict == "improper"):
            return True
        if (rows := own_rows(self._hull)) is not None:
            for match in sorted(filter(None, map(self._match, rows)), key=_rank):
                if _rank(match) >= _rank(best) or (self._hull.is_facet(match.face) and self._keep(match)):
                    break
            return True
        if case.dimension <= _LISTED_DIMENSION and not case.polyhedron.integer_variables:
            point = to_sparse(case.polyhedron, case.point)
            listed = facets_beyond(self._hull, point) if case.verdict == "facet" else all_facets(self._hull)
            if self._take(listed):
                return True
        if valid is None or self._is_settled() or self._is_far_from_violated():
            return True
        nearby = Neighbourhood(self._hull, self._norm, self.unit, valid, self.margin)
        return self._take(nearby.facets(case.polyhedron, lambda row: self._offer(row) and self._is_settled()))

    def _is_settled(self) -> bool:
        return self.best is not None and self.best.is_close

    def _is_far_from_violated(self) -> bool:
        point = self._norm.point
        return dot(self._answer, point) <= -self.margin * self._size * self._norm.radius(point)

    def _take(self, listed: Listed) -> bool:
        """Offer each facet of a list, and say whether the list is complete."""
        for row in listed.rows:
            self._offer(row)
        return listed.complete

    def _offer(self, face: Sparse) -> bool:
        """Keep the face if it is right and the best so far, and say whether it was kept."""
        return (match := self._match(face)) is not None and self._keep(match)

    def _keep(self, match: Match) -> bool:
        if is_better := self.best is None or _rank(match) < _rank(self.best):
            self.best = match
        return is_better

    def _match(self, face: Sparse) -> Match | None:
        """None unless the face is a right answer."""
        norm = self._norm
        is_rounding = _spread(self._answer, face) <= min(self._tolerance, _ROUNDING)
        if not (unit := norm.unit(face)):
            return self._match_equation(face, is_rounding)
        if self._segment and not self._is_on_segment(face):
            return None
        # Off the affine hull, a facet is violated or not by the multiples of the equations that it carries.
        alike = moved(self._equation, self._size or ONE, unit)
        if dot(alike, norm.point) <= 0 and not (is_rounding and dot(face, norm.point) > 0):
            return None
        distance = norm.written_size(difference(self.unit, unit))
        shown = face if dot(face, norm.point) > 0 else alike
        return Match(shown, distance, is_rounding, is_rounding or distance <= self.margin)

    def _match_equation(self, face: Sparse, is_rounding: bool) -> Match | None:
        norm = self._norm
        if (violation := dot(face, norm.point)) <= 0:
            return None
        written, size = norm.written_size(self._answer), norm.written_size(face)
        if face == self._equation:
            distance = self._size / written
        else:
            distance = norm.written_size(moved(scaled(self._answer, 1 / (written or ONE)), -1 / size, face))
        # Otherwise any cut would pass, once a huge multiple of an equation that the point satisfies is added.
        margin = min(self._tolerance, violation / size / norm.offset * _SHARE)
        return Match(face, distance, is_rounding, is_rounding or distance <= margin)

    def _is_on_segment(self, face: Sparse) -> bool:
        boundary, last = self._case.boundary_point, {self._norm.count: ONE}
        return boundary is not None and not dot(face, to_sparse(self._case.polyhedron, boundary) | last)


def _rank(match: Match) -> tuple[bool, bool, fmpq]:
    return not match.is_rounding, not match.is_close, match.distance


def _spread(answer: Sparse, face: Sparse) -> fmpq:
    """By what share the ratios of the two rows' numbers differ; 2 if one is no positive multiple at all."""
    ratios = [answer[k] / face[k] for k in face] if answer.keys() == face.keys() else []
    least = min(ratios, default=fmpq(0))
    return max(ratios) / least - 1 if least > 0 else fmpq(2)
