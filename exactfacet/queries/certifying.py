"""What an inequality is for a set: invalid, slack, a face, a facet or an improper face."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO, Floats, to_fraction, to_rational
from exactfacet.arithmetic.vectors import Sparse, coprime_factor, dot, scaled
from exactfacet.certificates.evidence import Maximum, Proof, Span, Witness, mix
from exactfacet.geometry.hull import Hull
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
from exactfacet.queries.results import Certification, Proven
from exactfacet.queries.verdicts import Verdict
from exactfacet.sets.parsing import as_inequality
from exactfacet.sets.polyhedron import Polyhedron, to_point, to_sparse


def certify(
    polyhedron: Polyhedron,
    cut: Any,
    *,
    method: Method = "auto",
    no_float: bool = False,
    time_limit: float | None = None,
    floats: Floats = "decimal",
) -> Certification:
    """Classify a cut, given as text, an `Inequality` or a SymPy relation.

    >>> square = Polyhedron.from_inequalities(["0 <= x <= 1", "0 <= y <= 1"])
    >>> result = certify(square, "x + y <= 2")
    >>> print(result.verdict, result.face_dimension)
    face 0
    """
    hull = hull_of(polyhedron, no_float)
    check_method(hull, method)
    written = as_inequality(cut, polyhedron.variables, floats)
    sign = 1 if written.sense == "<=" else -1
    form, rhs = (
        scaled(to_sparse(polyhedron, written.coefficients), sign * ONE),
        sign * to_rational(written.rhs),
    )
    found, face = Maximum(), Span(most=hull.size)
    with until_limit(hull, time_limit):
        # Validity is the first thing worth knowing, so it comes before any dimension.
        hull.maximize(form, found, enough=rhs)
        hull.find_dimension()
        if found.value == rhs and not hull.is_empty and not hull.is_equation(form, rhs):
            _find_face(hull, method, form, rhs, face)
    whole = snapshot(hull.whole)
    if hull.is_empty:
        found = Maximum()
    points = _furthest(found, form, rhs)
    violation = level - rhs if points and (level := dot(form, mix(points))) > rhs else None
    valid = found.bound is not None and found.bound <= rhs
    improper = hull.is_equation(form, rhs)
    if improper:
        found.bound, valid, face = rhs, True, whole
    elif hull.is_empty or (valid and found.bound != rhs):
        face = Span(most=-1)
    elif valid:
        face.most = min(face.most, whole.most - 1)
    best_rhs, ends = extreme_value(found, sign, ZERO, not hull.is_empty)
    verdict = _verdict(hull.is_empty, violation is not None, valid, bool(points), whole, face)
    largest = max(map(abs, form.values()), default=ZERO)
    known = Proven(
        valid=valid if valid or violation else None,
        dimension=open_range(whole),
        face_dimension=open_range(face) if valid else None,
        best_rhs=ends,
    )
    return Certification(
        verdict=verdict,
        name=written.name,
        cut=written.normalized(),
        written=written,
        dimension=whole.dimension,
        face_dimension=face.dimension if valid or hull.is_empty else None,
        best_rhs=best_rhs,
        witness=to_point(polyhedron.variables, mix(points)) if violation else None,
        violation=to_fraction(violation) if violation else None,
        relative_violation=to_fraction(violation / largest) if violation and largest else None,
        proven=unless_complete(known),
        polyhedron=polyhedron,
        _proof=Proof(
            dict(hull.empty),
            whole,
            None if improper else face,
            found.trees,
            found.bound,
            points,
            [found.ray] if found.ray else [],
        ),
    )


def _find_face(hull: Hull, method: Method, form: Sparse, rhs: fmpq, face: Span) -> None:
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
    unit = coprime_factor(found.ray.values.values())
    count = ((rhs - found.reached) / (unit * dot(form, found.ray.position))).floor() + 1
    return [found.point, replace(found.ray, weight=unit * count)]


def _verdict(empty: bool, violated: bool, valid: bool, has_point: bool, whole: Span, face: Span) -> Verdict:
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
