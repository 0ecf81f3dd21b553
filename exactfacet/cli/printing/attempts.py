"""What `separate --origin` and `separate --normalization` print."""

from __future__ import annotations

from exactfacet.applications import Attempt
from exactfacet.cli.printing.rendering import (
    Lines,
    core_words,
    number_words,
    point_words,
    psi_words,
    result_lines,
)


def _place_of_origin(attempt: Attempt) -> str:
    if attempt.psi is None:
        return "the dual (8) is infeasible: the ray from the origin through the point misses the set"
    if attempt.case == 1:
        return "case 1 of Proposition 7: the point is in the set"
    if attempt.case == 2:
        return "case 2 of Proposition 7: the point less the origin is zero or a ray of the set"
    region = "penumbra" if attempt.psi > 1 else "reverse cone"
    return f"case 3 of Proposition 7: the origin is in the {region}"


def attempt_lines(attempt: Attempt) -> Lines:
    yield "set", str(attempt.certified.polyhedron)
    yield "verdict", attempt.verdict.value
    if attempt.cut is not None:
        yield "cut", str(attempt.cut)
    yield from (line for line in result_lines(attempt.certified) if line[0] in ("why", "best", "proven"))
    if attempt.cut is not None:
        yield "violation", number_words(attempt.cut.violation(attempt.point), exact=False)
    places = {"point": attempt.point, "origin": attempt.origin, "core": attempt.core}
    for label, place in (places | {"boundary": attempt.boundary_point}).items():
        if place is not None:
            yield label, core_words(place) if label == "core" else point_words(place)
    if attempt.lp_status is not None:
        outcome = "unbounded, and the cut is its ray"
        if attempt.lp_value is not None:
            outcome = f"optimum {number_words(attempt.lp_value, exact=False)}"
        yield "LP", f"normalization {attempt.normalization}: {outcome}"
        if attempt.psi is not None:
            centre = "core" if attempt.origin is None else "origin"
            plain = f"{number_words(attempt.psi, exact=False)} (the optimum of the dual (8))"
            yield "psi", plain if attempt.boundary_point is None else psi_words(attempt.psi, centre)
        if attempt.origin is not None:
            yield "case", _place_of_origin(attempt)
