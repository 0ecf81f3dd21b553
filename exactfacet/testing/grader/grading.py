"""The exact verdict on a floating-point answer. docs/ground-truth.md has the definitions."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import Any

from flint import fmpq

from exactfacet.applications.models import decided
from exactfacet.arithmetic.numbers import ONE, ZERO, Number, to_fraction, to_rational
from exactfacet.arithmetic.vectors import Sparse, dot, moved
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
from exactfacet.testing.grader.matching import Match, Matcher
from exactfacet.testing.grader.proofs import ProofFolder, proofs_of
from exactfacet.testing.grader.validity import nearest_valid
from exactfacet.testing.truth.case import Case, inequality_of, row_of
from exactfacet.testing.truth.solving import is_small

DEFAULT_TOLERANCE = "1e-9"


def checked_tolerance(tolerance: Number | fmpq) -> fmpq:
    if not 0 <= (value := to_rational(tolerance)) < 1:
        raise InputError(f"a tolerance is at least 0 and less than 1, not {str(tolerance)[:40]}")
    return value


def bare_grade(case: Case, verdict: GradeVerdict, reason: str | None = None) -> Grade:
    """A grade that says nothing yet about a cut."""
    return Grade(id=case.id, verdict=verdict, family=case.family, hardness=case.hardness, reason=reason)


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
    folder = None if certificate is None else ProofFolder(certificate, [case.id], {})
    try:
        with time_limited(time_limit):
            result = _without_cut(case) if answer is None else _with_cut(case, answer, allowed, segment)
    except LimitReachedError as error:
        result = bare_grade(case, GradeVerdict.UNDECIDED, str(error))
    if folder is not None:
        folder.save(case.id, proofs_of(case, answer, result.face, time_limit))
    return replace(result, returned=answer)


def _relative_violation(case: Case, norm: BoxNorm, row: Sparse) -> Fraction:
    """The row's value at the point, over its size. Off the affine hull the equations in it count too."""
    size = norm.written_size(row) if case.verdict == "improper" else norm.size(row)
    return to_fraction(dot(row, norm.point) / (size or ONE))


def _without_cut(case: Case) -> Grade:
    if case.cut is None:
        return replace(bare_grade(case, GradeVerdict.CORRECT), error=Fraction(0))
    norm = BoxNorm(case, is_small(case.polyhedron))
    error = _relative_violation(case, norm, row_of(case.polyhedron, case.cut))
    return replace(bare_grade(case, GradeVerdict.MISSED), error=error, face=case.cut)


def _with_cut(case: Case, cut: Inequality, tolerance: fmpq, segment: bool) -> Grade:
    row, no_float = row_of(case.polyhedron, cut), is_small(case.polyhedron)
    hull, norm = hull_of(case.polyhedron, no_float), BoxNorm(case, no_float)
    hull.find_dimension()
    matcher = Matcher(case, hull, norm, row, tolerance, segment)
    known = _exact_facts(case, hull, norm, row)
    if matcher.best is not None and matcher.best.is_rounding:
        return _correct(case, known, matcher.best)
    valid_row, gap = (matcher.unit, ZERO) if known.valid else nearest_valid(hull, norm, matcher.unit)
    is_complete = matcher.search(valid_row if gap <= matcher.margin else None)
    best = matcher.best
    # A facet that the point satisfies is not mistaken for a nearly parallel one that it violates.
    is_other_facet = known.valid and not known.violated and hull.is_facet(row)
    if best is not None and best.is_close and (best.is_rounding or not is_other_facet):
        return _correct(case, known, best)
    known = replace(known, face=best and inequality_of(case.polyhedron, best.face))
    if case.cut is None and known.violated:
        reason = "it cuts off the point, which is inside"
        return replace(known, verdict=GradeVerdict.INVALID, error=to_fraction(gap), reason=reason)
    if gap > matcher.margin and (known.violated or not matcher.is_near_equation):
        return replace(known, verdict=GradeVerdict.INVALID, error=to_fraction(gap))
    if not is_complete and not is_other_facet:
        return replace(known, verdict=GradeVerdict.UNDECIDED, reason="too many facets meet near the cut")
    if best is None or not known.violated:
        return replace(known, verdict=GradeVerdict.NOT_VIOLATED, error=-_relative_violation(case, norm, row))
    return replace(known, verdict=GradeVerdict.WEAK, error=to_fraction(best.distance))


def _exact_facts(case: Case, hull: Hull, norm: BoxNorm, row: Sparse) -> Grade:
    """The part of a grade that needs no tolerance. Its verdict is still open."""
    witness, violated = hull.violator(row), bool(dot(row, norm.point) > 0)
    known = replace(bare_grade(case, GradeVerdict.UNDECIDED), valid=witness is None, violated=violated)
    if witness is None:
        return known
    point = witness.homogeneous(hull.size)
    if witness.is_ray:
        steps = max(ZERO, -dot(row, norm.core) / dot(row, point)).floor() + 1
        point = moved(norm.core, fmpq(steps), point)
    return replace(
        known, witness=to_point(case.polyhedron.variables, point), violation=to_fraction(dot(row, point))
    )


def _correct(case: Case, known: Grade, match: Match) -> Grade:
    face = inequality_of(case.polyhedron, match.face)
    if face != case.cut:
        _confirm(case, face)
    return replace(known, verdict=GradeVerdict.CORRECT, error=to_fraction(match.distance), face=face)


def _confirm(case: Case, face: Inequality) -> None:
    """A face other than the case's own needs a certificate too."""
    result = decided(certify(case.polyhedron, face, method="lp", no_float=is_small(case.polyhedron)))
    if result.verdict in ("facet", "improper") and check(result.certificate):
        return
    if face in case.alternatives:
        raise InputError(f"the case {case.id!r} lists an alternative that is {result.verdict}: {face}")
    raise InternalError(f"the face matched on the case {case.id!r} is not certified: {face}")
