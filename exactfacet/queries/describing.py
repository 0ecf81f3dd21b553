"""Emptiness, dimension, equations and a relative interior point: LP (10) and Remark 11."""

from __future__ import annotations

from exactfacet.arithmetic.numbers import ZERO
from exactfacet.certificates.evidence import Proof, mix
from exactfacet.certificates.writer import equation_of
from exactfacet.queries.common import (
    Method,
    check_method,
    enumerated_face,
    hull_of,
    open_range,
    require_agreement,
    snapshot,
    unless_complete,
    until_limit,
)
from exactfacet.queries.results import Description, Proven
from exactfacet.queries.verdicts import Verdict
from exactfacet.sets.polyhedron import Polyhedron, to_point


def describe(
    polyhedron: Polyhedron,
    *,
    method: Method = "auto",
    no_float: bool = False,
    time_limit: float | None = None,
) -> Description:
    """Whether the set is empty, its dimension, its equations and a point of its relative interior.

    With `method="vertices"` the rank of the enumerated vertices and rays must confirm the dimension.
    """
    hull = hull_of(polyhedron, no_float)
    check_method(hull, method)
    with until_limit(hull, time_limit):
        hull.find_dimension()
        if method == "vertices" and (enumerated := enumerated_face(hull, method, {}, ZERO)):
            require_agreement(enumerated[1], hull.whole.dimension)
    whole, variables = snapshot(hull.whole), polyhedron.variables
    verdict = (
        Verdict.EMPTY if hull.is_empty else Verdict.UNDECIDED if whole.dimension is None else Verdict.NONEMPTY
    )
    return Description(
        verdict=verdict,
        variables=variables,
        dimension=whole.dimension,
        equations=tuple(equation_of(variables, row) for row in whole.equations),
        core=to_point(variables, mix(whole.witnesses)) if verdict == Verdict.NONEMPTY else None,
        proven=unless_complete(Proven(dimension=open_range(whole))),
        polyhedron=polyhedron,
        _proof=Proof(dict(hull.empty), whole),
    )
