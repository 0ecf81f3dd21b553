"""The exact verdict on a floating-point answer. docs/ground-truth.md has the definitions."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from flint import fmpq

from exactfacet.applications.models import decided
from exactfacet.arithmetic.numbers import ONE, ZERO, Number, to_fraction, to_rational
from exactfacet.arithmetic.vectors import Sparse, combine, dot
from exactfacet.deadline import time_limited
from exactfacet.errors import InputError, InternalError, LimitReachedError
from exactfacet.files import PathLike
from exactfacet.geometry.hull import Hull
from exactfacet.queries.certifying import certify
from exactfacet.queries.checking import check
from exactfacet.queries.common import hull_of
from exactfacet.sets.linear import Inequality
from exactfacet.sets.polyhedron import to_point
from exactfacet.testing.grader.answers import as_answer
from exactfacet.testing.grader.box_norm import BoxNorm
from exactfacet.testing.grader.grades import Grade, GradeVerdict
from exactfacet.testing.grader.matching import Matcher
from exactfacet.testing.grader.proofs import ProofFolder, proofs_of
from exactfacet.testing.grader.validity import nearest_valid
from exactfacet.testing.truth.case import Case, inequality_of, row_of
from exactfacet.testing.truth.solving import is_small

DEFAULT_TOLERANCE = "1e-9"


def checked_tolerance(tolerance: Number | fmpq) -> fmpq:
    if not 0 <= (value := to_rational(tolerance)) < 1:
        raise InputError(f"a tolerance is at least 0 and less than 1, not {str(tolerance)[:40]}")
    return value


def unanswered(case: Case, reason: str) -> Grade:
    return Grade(
        id=case.id, verdict=GradeVerdict.UNANSWERED, family=case.family, hardness=case.hardness, reason=reason
    )


def grade(
    case: Case,
    cut: Any,
    *,
    tolerance: Number = DEFAULT_TOLERANCE,
    segment: bool = False,
    time_limit: float | None = None,
    certificate: PathLike | None = None,
) -> Grade:
    """Judge a separator's answer exactly.

    Args:
        case: The set and the point.
        cut: A map as in an answers file, anything that `certify` takes, or None for "inside".
        tolerance: How far a correct cut may be from a right face.
        segment: Count a facet only if the segment from the core to the point leaves the set through it.
        time_limit: The seconds after which the verdict is `undecided`.
        certificate: A folder for the certificates of the case, the answer and the nearest right face.
    Returns:
        The verdict, with the size of the error and the nearest right face.
    Raises:
        InputError: The cut is malformed, or the tolerance is not in [0, 1).

    >>> from exactfacet import Polyhedron, testing
    >>> case = testing.make_case(Polyhedron.from_inequalities(["0 <= x <= 1", "0 <= y <= 1"]), [3, 2])
    >>> [str(grade(case, cut).verdict) for cut in ("y <= 1", "x + y <= 2", "x <= 0.9", "x >= 0", None)]
    ['correct', 'weak', 'invalid', 'not-violated', 'missed']
    """
    if not isinstance(case, Case):
        raise InputError(f"expected a Case, found {type(case).__name__}; `make_case` makes one from a set")
    allowed, answer = checked_tolerance(tolerance), as_answer(cut, case)
    # On a fresh copy of the set, the witnesses do not depend on what was graded before.
    case = replace(case, polyhedron=replace(case.polyhedron))
    blank = replace(unanswered(case, ""), reason=None)
    folder = None if certificate is None else ProofFolder(certificate, [case.id], {})
    try:
        with time_limited(time_limit):
            row = None if answer is None else row_of(case.polyhedron, answer)
            result = (
                _without_cut(case, blank) if row is None else _with_cut(case, blank, row, allowed, segment)
            )
    except LimitReachedError as error:
        result = replace(blank, verdict=GradeVerdict.UNDECIDED, reason=str(error))
    if folder is not None:
        folder.save(case.id, proofs_of(case, answer, result.face, time_limit))
    return result


def _share(norm: BoxNorm, row: Sparse, case: Case) -> fmpq:
    """The row's value at the point, over its size. Off the affine hull the equations in it count too."""
    size = norm.written_size(row) if case.verdict == "improper" else norm.size(row)
    return dot(row, norm.point) / (size or ONE)


def _without_cut(case: Case, blank: Grade) -> Grade:
    if case.cut is None:
        return replace(blank, verdict=GradeVerdict.CORRECT, error=to_fraction(ZERO))
    error = _share(BoxNorm(case, is_small(case.polyhedron)), row_of(case.polyhedron, case.cut), case)
    return replace(blank, verdict=GradeVerdict.MISSED, error=to_fraction(error), face=case.cut)


def _with_cut(case: Case, blank: Grade, row: Sparse, tolerance: fmpq, segment: bool) -> Grade:
    no_float = is_small(case.polyhedron)
    hull, norm = hull_of(case.polyhedron, no_float), BoxNorm(case, no_float)
    hull.find_dimension()
    matcher = Matcher(case, hull, norm, row, tolerance, segment)
    known = _exact_facts(case, blank, hull, norm, row)
    if matcher.best is not None and matcher.best.is_rounding:
        return _correct(case, known, matcher)
    mended, gap = (matcher.unit, ZERO) if known.valid else nearest_valid(hull, norm, matcher.unit)
    is_complete = matcher.search(mended if gap <= matcher.margin else None)
    best = matcher.best
    # A facet that the point satisfies is not mistaken for a nearly parallel one that it violates.
    is_other_facet = known.valid and not known.violated and hull.is_facet(row)
    if best is not None and best.is_close and (best.is_rounding or not is_other_facet):
        return _correct(case, known, matcher)
    known = replace(known, face=best and inequality_of(case.polyhedron, best.face))
    if case.cut is None and known.violated:
        reason = "it cuts off the point, which is inside"
        return replace(known, verdict=GradeVerdict.INVALID, error=to_fraction(gap), reason=reason)
    if gap > matcher.margin and (known.violated or not matcher.is_near_equation):
        return replace(known, verdict=GradeVerdict.INVALID, error=to_fraction(gap))
    if not is_complete and not is_other_facet:
        return replace(known, verdict=GradeVerdict.UNDECIDED, reason="too many facets meet near the cut")
    if best is None or not known.violated:
        return replace(known, verdict=GradeVerdict.NOT_VIOLATED, error=to_fraction(-_share(norm, row, case)))
    return replace(known, verdict=GradeVerdict.WEAK, error=to_fraction(best.distance))


def _exact_facts(case: Case, blank: Grade, hull: Hull, norm: BoxNorm, row: Sparse) -> Grade:
    witness = hull.violator(row)
    known = replace(blank, valid=witness is None, violated=bool(dot(row, norm.point) > 0))
    if witness is None:
        return known
    point = witness.homogeneous(hull.size)
    if witness.is_ray:
        steps = max(ZERO, -dot(row, norm.core) / dot(row, point)).floor() + 1
        point = combine({0: ONE, 1: fmpq(steps)}, [norm.core, point])
    return replace(
        known, witness=to_point(case.polyhedron.variables, point), violation=to_fraction(dot(row, point))
    )


def _correct(case: Case, known: Grade, matcher: Matcher) -> Grade:
    assert matcher.best is not None
    face = inequality_of(case.polyhedron, matcher.best.face)
    if face != case.cut:
        _confirm(case, face)
    return replace(known, verdict=GradeVerdict.CORRECT, error=to_fraction(matcher.best.distance), face=face)


def _confirm(case: Case, face: Inequality) -> None:
    """A face other than the case's own needs a certificate too."""
    result = decided(certify(case.polyhedron, face, method="lp", no_float=is_small(case.polyhedron)))
    if result.verdict in ("facet", "improper") and check(result.certificate):
        return
    if face in case.alternatives:
        raise InputError(f"the case {case.id!r} lists an alternative that is {result.verdict}: {face}")
    raise InternalError(f"the face matched on the case {case.id!r} is not certified: {face}")
