"""Theorem 9 of the paper: a point is inside, off the affine hull, or cut off by a facet.

The core w is a relative interior point. The segment from w to the point x leaves the set at w + (x - w) /
psi, so x is inside just if psi <= 1. Otherwise `Hull.shoot` gives a facet through that place.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, Floats, floats_from, to_fraction
from exactfacet.arithmetic.vectors import Sparse, dot, scaled
from exactfacet.certificates.evidence import DimensionProof, Proof, Witness, reweighted, weighted_sum
from exactfacet.errors import InputError, LimitReachedError
from exactfacet.geometry.hull import Hull, Segment
from exactfacet.geometry.own_rows import as_own_row
from exactfacet.queries.common import (
    Method,
    check_method,
    enumerated_face,
    hull_of,
    require_agreement,
    snapshot,
    until_limit,
)
from exactfacet.queries.results import Proven, Separation, proof_of
from exactfacet.queries.starting import take_start
from exactfacet.queries.verdicts import Verdict
from exactfacet.sets.linear import Inequality, Vector
from exactfacet.sets.parsing import as_point
from exactfacet.sets.polyhedron import Polyhedron, named, to_point, to_sparse


def separate(
    polyhedron: Polyhedron,
    point: Any,
    *,
    core: Any = None,
    method: Method = "auto",
    no_float: bool = False,
    time_limit: float | None = None,
    floats: Floats = "decimal",
    nearest_fraction: int | None = None,
    start: Any = None,
) -> Separation:
    """Prove the point inside, or find a violated facet or improper face.

    The facet is one that the segment from the core point to the point crosses.

    Args:
        polyhedron: Any set.
        point: A map, a sequence in the variables' order, text such as `"x=1/2, y=1"`, or `"lp"` for the
            optimum of the relaxation under the set's objective.
        core: A point of the relative interior. The default is that of `describe`; on an integer hull that
            is large or hard, a sparse cut is tilted to a facet instead, and the core is chosen to suit.
        method: The witnesses of the rank test: `"vertices"`, `"lp"` or `"auto"`.
        no_float: Use no floating-point solver, even to guess.
        time_limit: Seconds after which the verdict is `undecided`, with what is `proven` by then.
        floats: Read a decimal as written (`"decimal"`) or as its nearest double (`"binary"`).
        nearest_fraction: Read each decimal as the nearest fraction with at most this denominator.
        start: A known solution of an integer model, as a file or a point, for the search to begin at.

    Returns:
        The verdict, with the cut, the core point that was used, and where the segment leaves the set.

    Raises:
        InputError: A point does not fit the set, or `core` is not in the relative interior.

    >>> triangle = Polyhedron.from_inequalities(["x >= 0", "y >= 0", "x + y <= 1"])
    >>> result = separate(triangle, [1, 1], core=["1/4", "1/4"])
    >>> print(result.verdict, result.cut, result.psi)
    facet x + y <= 1 3
    """
    floats = floats_from(floats, nearest_fraction)
    time_limit = take_start(polyhedron, start, no_float, time_limit, floats)
    hull = hull_of(polyhedron, no_float)
    check_method(hull, method)
    is_lp = isinstance(point, str) and point == "lp"
    target = (
        relaxed_optimum(polyhedron, polyhedron, no_float)
        if is_lp
        else as_point(point, polyhedron.variables, floats)
    )
    given_core = None if core is None else to_sparse(polyhedron, as_point(core, polyhedron.variables, floats))
    with until_limit(hull, time_limit):
        hull.find_dimension()
        whole = snapshot(hull.whole)
        if hull.is_empty:
            if given_core is not None:
                raise InputError("the core point is not in the relative interior: the set is empty")
            return _bare(polyhedron, hull, target, Verdict.EMPTY, whole)
        if given_core is not None:
            whole.witnesses = _core_witnesses(polyhedron, hull, given_core)
        return _separate(
            _bare(polyhedron, hull, target, Verdict.INSIDE, whole), hull, whole, method, given_core is None
        )
    whole = snapshot(hull.whole)
    proven = Proven(dimension=(whole.least, whole.most))
    return replace(_bare(polyhedron, hull, target, Verdict.UNDECIDED, whole), proven=proven)


def relaxed_optimum(model: Polyhedron, polyhedron: Polyhedron, no_float: bool) -> Vector:
    """The optimum of the model's relaxation, as a point of a set that is made from that model."""
    from exactfacet.queries.optimizing import optimize

    if model.objective is None:
        raise InputError("the point 'lp' needs an objective, and the model has none", model.name or None)
    optimum = optimize(model.relax(), no_float=no_float)
    if optimum.verdict == "undecided":
        raise LimitReachedError("the time limit was reached before the relaxation was solved")
    if optimum.verdict != "optimal" or optimum.point is None:
        raise InputError(f"there is no point 'lp': the relaxation is {optimum.verdict}", model.name or None)
    return Vector({name: optimum.point[name] for name in polyhedron.variables})


def _bare(
    polyhedron: Polyhedron, hull: Hull, point: Vector, verdict: Verdict, whole: DimensionProof
) -> Separation:
    has_core = verdict == Verdict.INSIDE
    return Separation(
        verdict=verdict,
        dimension=whole.dimension,
        point=point,
        core=to_point(polyhedron.variables, weighted_sum(whole.witnesses)) if has_core else None,
        polyhedron=polyhedron,
        _proof=Proof(dict(hull.empty), whole),
    )


def _separate(
    bare: Separation, hull: Hull, whole: DimensionProof, method: Method, may_move: bool
) -> Separation:
    polyhedron, proof = bare.polyhedron, proof_of(bare)
    target = to_sparse(polyhedron, bare.point)
    if broken := _broken_equation(polyhedron, hull, target):
        return replace(bare, verdict=Verdict.IMPROPER, cut=broken, face_dimension=whole.dimension)
    if may_move:
        core, segment = hull.shoot_from_any_core(target)
        if core != whole.witnesses:
            whole.witnesses = core
            bare = replace(bare, core=to_point(polyhedron.variables, weighted_sum(core)))
    else:
        segment = hull.shoot(whole.witnesses, target, find_facet=True)
    if segment.psi <= 1:
        proof = replace(proof, point=_inside_witnesses(segment, whole.witnesses))
        return replace(bare, psi=to_fraction(ONE), lp_solves=segment.lp_solves, _proof=proof)
    segment = as_own_row(hull, segment)
    dimension = whole.most - 1
    face = DimensionProof(dimension, dimension, segment.face)
    if enumerated := enumerated_face(hull, method, segment.form, segment.rhs):
        require_agreement(enumerated[1], dimension)
        face.witnesses = enumerated[0]
    boundary = reweighted(segment.witnesses, ONE / segment.psi)
    return replace(
        bare,
        verdict=Verdict.FACET,
        cut=Inequality(named(polyhedron.variables, segment.form), segment.rhs),
        face_dimension=dimension,
        psi=to_fraction(segment.psi),
        boundary_point=to_point(polyhedron.variables, weighted_sum(boundary)),
        lp_solves=segment.lp_solves,
        _proof=replace(
            proof, face=face, valid=segment.trees, point=[] if boundary == face.witnesses else boundary
        ),
    )


def _broken_equation(polyhedron: Polyhedron, hull: Hull, point: Sparse) -> Inequality | None:
    """The violated side of the shortest equation that the point breaks."""
    lifted = point | {hull.size: ONE}
    for row in sorted(hull.whole.equations, key=len):
        if level := dot(row, lifted):
            form, rhs = hull.relation(scaled(row, fmpq(1 if level > 0 else -1)))
            return Inequality(named(polyhedron.variables, form), rhs).normalized()
    return None


def _inside_witnesses(segment: Segment, core: list[Witness]) -> list[Witness]:
    plain = [replace(witness, spread=False) for witness in segment.witnesses]
    return plain + reweighted(core, ONE - segment.psi)


def _core_witnesses(polyhedron: Polyhedron, hull: Hull, core: Sparse) -> list[Witness]:
    """A point is in the relative interior when it gives positive weight to one that is."""
    if hull.verified_core is not None and hull.verified_core[0] == core:
        return hull.verified_core[1]
    refusal = "the core point is not in the relative interior"
    if broken := _broken_equation(polyhedron, hull, core):
        raise InputError(f"{refusal}: it is off the affine hull, where {broken} holds with equality")
    segment = hull.shoot(hull.whole.witnesses, core, find_facet=False)
    if segment.psi >= 1:
        cut = Inequality(named(polyhedron.variables, segment.form), segment.rhs)
        place = (
            "on the boundary, where the valid inequality {} is tight"
            if segment.psi == 1
            else "outside, and violates {}"
        )
        raise InputError(f"{refusal}: it is {place.format(cut)}")
    hull.verified_core = core, _inside_witnesses(segment, hull.whole.witnesses)
    return hull.verified_core[1]
