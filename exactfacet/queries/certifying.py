"""What an inequality is for a set: invalid, slack, a face, a facet or an improper face.

Let m be the maximum of a . x on the set. The cut a . x <= b is invalid if m > b, and slack if m < b. If m =
b, its face has the set's dimension if it is improper, one less if it is a facet, and is a mere face
otherwise. Each verdict is read off the evidence that is there when the search ends or the limit comes.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO, Floats, floats_from, to_fraction, to_rational
from exactfacet.arithmetic.spaces import Echelon
from exactfacet.arithmetic.vectors import Sparse, coprime_factor, dot, scaled
from exactfacet.certificates.evidence import DimensionProof, Maximum, Proof, Witness, weighted_sum
from exactfacet.certificates.writer import equation_of
from exactfacet.deadline import time_limited
from exactfacet.errors import InputError
from exactfacet.geometry.hull import Hull
from exactfacet.geometry.witnesses import steps_to_pass
from exactfacet.queries.assuming import Assumption
from exactfacet.queries.common import (
    Method,
    check_method,
    enumerated_face,
    extreme_value,
    hull_of,
    open_range,
    require_agreement,
    snapshot,
    unless_complete,
    until_limit,
)
from exactfacet.queries.equations import claimed_sides, deciding_sides
from exactfacet.queries.results import Certification, Proven, proof_of
from exactfacet.queries.starting import take_start
from exactfacet.queries.verdicts import Verdict
from exactfacet.sets.linear import Inequality
from exactfacet.sets.local import within, without_conditions
from exactfacet.sets.polyhedron import Polyhedron, checked_set, named, to_point, to_sparse

# Where the user has not insisted, this much search goes to each thing that the verdict does not need.
_SECONDS_FOR_EXTRAS = 0.3


def certify(
    polyhedron: Polyhedron,
    cut: Any,
    *,
    method: Method = "auto",
    no_float: bool = False,
    time_limit: float | None = None,
    floats: Floats = "decimal",
    nearest_fraction: int | None = None,
    validity_only: bool = False,
    tighten: bool = False,
    facet_only: bool = False,
    tolerance: Any = None,
    extras: bool = True,
    start: Any = None,
) -> Certification:
    """Classify a cut as invalid, slack, a face, a facet or an improper face of a set.

    Args:
        polyhedron: The set. If it has integer variables, the cut is judged on its integer hull.
        cut: Text, an `Inequality`, a pair `(coefficients, rhs)` for `<=`, or a relation of SymPy or a
            modelling library. An equation is `improper` if it holds on the set, and else `invalid` for
            the side in `written`. A local cut, as `"x <= 1 if y >= 1"`, is judged on the set with its
            conditions as rows.
        method: The witnesses of the rank test: `"vertices"`, `"lp"` or `"auto"`.
        no_float: Use no floating-point solver, even to guess.
        time_limit: Seconds after which the verdict is `undecided`, with what is `proven` by then.
        floats: Read a decimal as written (`"decimal"`) or as its nearest double (`"binary"`).
        nearest_fraction: Read each decimal as the nearest fraction with at most this denominator.
        validity_only: Decide only between `valid` and `invalid`, which is much quicker.
        tighten: Also classify a slack or invalid cut with its right side moved to `best_rhs`.
        facet_only: Decide only between `facet`, `improper`, `weak`, `invalid` and `empty`. A weak cut is
            valid and neither of the first two, which can mostly be shown without any dimension.
        tolerance: Call the cut `invalid` only if a point violates it by more than this times its largest
            coefficient. It implies `validity_only`.
        extras: If False, a slack or invalid cut gets only a short search for `best_rhs` and the dimension.
        start: A known solution of an integer model, as a file or a point, for the search to begin at.

    Returns:
        The verdict, with the dimensions, the best right side and, for an invalid cut, a violating point.

    Raises:
        InputError: The cut cannot be read, names an unknown variable, or the options conflict.

    >>> square = Polyhedron.from_inequalities(["0 <= x <= 1", "0 <= y <= 1"])
    >>> result = certify(square, "x + y <= 2")
    >>> print(result.verdict, result.face_dimension)
    face 0
    >>> print(certify(square, "x <= 0.999", tighten=True).tightened.verdict)
    facet
    """
    floats = floats_from(floats, nearest_fraction)
    sides = claimed_sides(checked_set(polyhedron), cut, floats)
    given, sides = sides[0].given, list(map(without_conditions, sides))
    polyhedron = within(polyhedron, given)
    time_limit = take_start(polyhedron, start, no_float, time_limit, floats)
    hull = hull_of(polyhedron, no_float)
    check_method(hull, method)
    allowed = None if tolerance is None else checked_tolerance(tolerance)
    validity_only = validity_only or allowed is not None
    if (validity_only or facet_only) and tighten:
        test = "validity" if validity_only else "a facet"
        raise InputError(f"a tightened cut needs the best right side, which a test of {test} does not seek")
    if validity_only and facet_only:
        raise InputError(
            "a test of validity, with or without a tolerance, does not tell a facet; ask for one"
        )
    if allowed is not None and len(sides) > 1:
        raise InputError("a tolerance is for an inequality; give '<=' and '>=' one at a time")
    with time_limited(time_limit):
        written = deciding_sides(polyhedron, sides, no_float)[0]
        # One certificate proves both sides of an equation only as an improper face.
        if validity_only and len(sides) == 1:
            return replace(_validity(polyhedron, hull, written, allowed), given=given)
        if facet_only:
            return replace(_facet_or_not(polyhedron, hull, written), given=given)
        result = _classified(polyhedron, hull, written, method, found := Maximum(), extras or tighten)
        tightened = None
        if tighten and result.verdict in ("slack", "invalid") and result.best_rhs is not None:
            moved = Inequality(written.coefficients, result.best_rhs, written.sense, written.name)
            tightened = replace(
                _classified(polyhedron, hull, moved, method, replace(found), True), given=given
            )
        return replace(result, given=given, tightened=tightened, _tightens=tighten)


def checked_tolerance(tolerance: Any) -> fmpq:
    try:
        value = to_rational(tolerance)
    except InputError as error:
        raise InputError(f"the tolerance must be a number: {error.cause}") from None
    if value < 0:
        raise InputError(f"the tolerance must be zero or more, not {value}")
    return value


def _upper_form(polyhedron: Polyhedron, written: Inequality) -> tuple[int, Sparse, fmpq]:
    """The sign that turns the cut into `form . x <= rhs`, then that form and right side."""
    sign = 1 if written.sense == "<=" else -1
    return (
        sign,
        scaled(to_sparse(polyhedron, written.coefficients), sign * ONE),
        sign * to_rational(written.rhs),
    )


def _undecided(
    polyhedron: Polyhedron, hull: Hull, written: Inequality, found: Maximum, reach: fmpq
) -> Certification:
    """What the maximum shows of the cut, short of a verdict. A ray is followed until it passes `reach`."""
    _, form, rhs = _upper_form(polyhedron, written)
    points = _furthest(found, form, reach)
    violation = level - rhs if points and (level := dot(form, weighted_sum(points))) > rhs else None
    largest = max(map(abs, form.values()), default=ZERO)
    rays = [found.ray] if found.ray and points else []
    return Certification(
        verdict=Verdict.UNDECIDED,
        name=written.name,
        cut=written.normalized(),
        written=written,
        dimension=None,
        face_dimension=None,
        best_rhs=None,
        witness=to_point(polyhedron.variables, weighted_sum(points)) if violation else None,
        violation=to_fraction(violation) if violation else None,
        relative_violation=to_fraction(violation / largest) if violation and largest else None,
        polyhedron=polyhedron,
        _proof=Proof(dict(hull.empty), None, None, found.trees, found.bound, points, rays),
    )


def _validity(
    polyhedron: Polyhedron, hull: Hull, written: Inequality, tolerance: fmpq | None
) -> Certification:
    sign, form, rhs = _upper_form(polyhedron, written)
    rhs += (tolerance or ZERO) * max(map(abs, form.values()), default=ZERO)
    found = Maximum()
    with until_limit(hull, None):
        hull.decide_validity(form, rhs, found)
    if is_valid := hull.is_empty or found.proves(rhs):
        found = Maximum() if hull.is_empty else Maximum(bound=found.bound, trees=found.trees)
    result = replace(
        _undecided(polyhedron, hull, written, found, rhs),
        validity_only=True,
        tolerance=None if tolerance is None else to_fraction(tolerance),
    )
    if is_valid or found.violator(rhs):
        return replace(result, verdict=Verdict.VALID if is_valid else Verdict.INVALID)
    return replace(
        result, proven=Proven(best_rhs=extreme_value(replace(found, ray=None), sign, ZERO, True)[1])
    )


def _facet_or_not(polyhedron: Polyhedron, hull: Hull, written: Inequality) -> Certification:
    from exactfacet.queries.stronger import lowered_cut, turned_cut

    _, form, rhs = _upper_form(polyhedron, written)
    found, face, stronger = Maximum(), DimensionProof(most=hull.size), None
    with until_limit(hull, None):
        hull.decide_validity(form, rhs, found)
        if not hull.is_empty and not found.violator(rhs):
            hull.judge_face(form, rhs, found, face)
    result = replace(_classification(polyhedron, hull, written, found, face), facet_only=True)
    proof = proof_of(result)
    if result.verdict == Verdict.UNDECIDED and not face.pair:
        # The face's trees may be numbered for a proof without the set's equations.
        proven = replace(result.proven or Proven(), face_dimension=None)
        return replace(result, face_dimension=None, proven=proven, _proof=replace(proof, face=None))
    if result.dimension is None and result.verdict != Verdict.IMPROPER:
        # The points of an open dimension prove nothing here, and may be many.
        proof, result = replace(proof, whole=None), replace(result, face_dimension=None)
    if result.verdict not in (Verdict.SLACK, Verdict.FACE, Verdict.UNDECIDED):
        return replace(result, proven=None, _proof=proof)
    cut, equation = hull.homogeneous(form, rhs), None
    if found.bound is not None and found.bound < rhs:
        stronger = lowered_cut(hull, form, found) if form else None
    elif (equation := _equation_of_face(hull, face, cut)) is not None:
        with until_limit(hull, None), hull.limited_to(_SECONDS_FOR_EXTRAS):
            stronger = turned_cut(hull, cut, equation)
    if stronger is not None:
        terms, side = hull.relation(stronger[0])
        result = replace(result, stronger=Inequality(named(polyhedron.variables, terms), side))
        proof = replace(proof, stronger=stronger[1])
    shown = equation and equation_of(polyhedron.variables, equation)
    return replace(result, verdict=Verdict.WEAK, face_equation=shown or None, proven=None, _proof=proof)


def _equation_of_face(hull: Hull, face: DimensionProof, cut: Sparse) -> Sparse | None:
    """A short one that the cut and the set's equations do not imply. None if the face is empty."""
    if face.pair:
        return face.equations[-1] if hull.relation(face.equations[-1])[0] else None
    known = Echelon([*hull.whole.equations, cut])
    return next((row for row in sorted(face.equations, key=len) if known.reduce(row)), None)


def _classified(
    polyhedron: Polyhedron, hull: Hull, written: Inequality, method: Method, found: Maximum, extras: bool
) -> Certification:
    _, form, rhs = _upper_form(polyhedron, written)
    face, assumption = DimensionProof(most=hull.size), Assumption(polyhedron, hull)
    with until_limit(hull, None):
        # What the verdict needs comes first, and of that validity.
        if found.value is None:
            hull.locate(form, rhs, found)
        if found.value == rhs and not hull.is_empty:
            assumption.find_dimension(lambda smaller: certify(smaller, written, no_float=not hull.use_floats))
            if not hull.is_equation(form, rhs):
                _find_face(hull, method, form, rhs, face)
        else:
            _find_extras(hull, form, found, extras)
    return assumption.added_to(_classification(polyhedron, hull, written, found, face))


def _find_extras(hull: Hull, form: Sparse, found: Maximum, insists: bool) -> None:
    """The best right side and the dimension. Each has a turn before the other may take for ever."""
    for seconds in (_SECONDS_FOR_EXTRAS, 10 * _SECONDS_FOR_EXTRAS)[: 1 + insists]:
        if found.value is None and found.ray is None and seconds == _SECONDS_FOR_EXTRAS:
            with hull.limited_to(seconds):
                hull.maximize(form, found)
        with hull.limited_to(seconds):
            hull.find_dimension()
    if insists:
        if found.value is None and found.ray is None:
            hull.maximize(form, found)
        hull.find_dimension()


def _classification(
    polyhedron: Polyhedron, hull: Hull, written: Inequality, found: Maximum, face: DimensionProof
) -> Certification:
    """The result that the evidence bears out."""
    sign, form, rhs = _upper_form(polyhedron, written)
    whole = snapshot(hull.whole)
    if hull.is_empty:
        found = Maximum()
    valid = found.proves(rhs)
    improper = hull.is_equation(form, rhs)
    if improper:
        found.bound, valid, face = rhs, True, whole
    elif hull.is_empty or (valid and found.bound != rhs):
        face = DimensionProof(most=-1)
    elif valid:
        face.most = min(face.most, whole.most - 1)
    result = _undecided(polyhedron, hull, written, found, rhs)
    best_rhs, ends = extreme_value(found, sign, ZERO, not hull.is_empty)
    known = Proven(
        valid=valid if valid or result.violation else None,
        dimension=open_range(whole),
        face_dimension=open_range(face) if valid else None,
        best_rhs=ends,
    )
    return replace(
        result,
        verdict=_verdict(hull.is_empty, bool(result.violation), valid, found.point is not None, whole, face),
        dimension=whole.dimension,
        face_dimension=face.dimension if valid or hull.is_empty else None,
        best_rhs=best_rhs,
        proven=unless_complete(known),
        _proof=replace(proof_of(result), whole=whole, face=None if improper else face),
    )


def _find_face(hull: Hull, method: Method, form: Sparse, rhs: fmpq, face: DimensionProof) -> None:
    face.most = hull.whole.most - 1
    enumerated = enumerated_face(hull, method, form, rhs)
    if enumerated is None or enumerated[1] < face.most:
        hull.find_face(form, rhs, face)
    else:
        face.least = face.most
    if enumerated is not None:
        require_agreement(enumerated[1], face.dimension)
        face.witnesses = enumerated[0]


def _furthest(found: Maximum, form: Sparse, rhs: fmpq) -> list[Witness]:
    """The best point found and, where the form is unbounded, enough of the ray to pass the right side."""
    if found.point is None or found.reached is None:
        return []
    if found.ray is None or found.reached > rhs:
        return [found.point]
    # A ray in integers, taken a whole number of times, keeps an integer point integer.
    weight = coprime_factor(found.ray.values.values()) * steps_to_pass(form, rhs - found.reached, found.ray)
    return [found.point, replace(found.ray, weight=weight)]


def _verdict(
    empty: bool, violated: bool, valid: bool, has_point: bool, whole: DimensionProof, face: DimensionProof
) -> Verdict:
    if empty:
        return Verdict.EMPTY
    if violated:
        return Verdict.INVALID
    if valid and face is whole and whole.least >= 0:
        return Verdict.IMPROPER
    if valid and face.most < 0 and (has_point or whole.least >= 0):
        return Verdict.SLACK
    if not valid or whole.dimension is None or face.dimension is None or face.most < 0:
        return Verdict.UNDECIDED
    return Verdict.FACET if face.dimension == whole.dimension - 1 else Verdict.FACE
