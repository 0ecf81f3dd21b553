"""How near an empty relaxation comes to having a point.

Write each row and bound as `a x <= b`, and let its scale s be the largest of |b| and its coefficients. The
infeasibility is the least t >= 0 for which `a x <= b + t s` has a solution for all of them at once.
"""

from __future__ import annotations

from fractions import Fraction

from exactfacet.arithmetic.numbers import ONE, ZERO, approximate_text
from exactfacet.errors import InputError, LimitReachedError
from exactfacet.queries.optimizing import optimize
from exactfacet.sets.linear import Objective
from exactfacet.sets.pieces import Constraints, Row, unused_prefix
from exactfacet.sets.polyhedron import Polyhedron, given_rows, lazy_rows_of, polyhedron_of

_NEAR = Fraction(1, 10**5)
# The warning is a courtesy, so its cost is capped.
_SECONDS, _SECONDS_ON_SUSPICION = 10.0, 1.0
_LONG_DENOMINATOR = 10**5


def infeasibility(
    polyhedron: Polyhedron, *, no_float: bool = False, time_limit: float | None = None
) -> Fraction:
    """By how much a model's rows and bounds must be loosened for its relaxation to have a point.

    Args:
        polyhedron: A set that is given by rows. Its integrality plays no part.
        no_float: Use no floating-point solver, even to guess.
        time_limit: Seconds.

    Returns:
        The least share of its scale by which each must give way, which is 0 if there is a point. The scale
        of a row is the largest of its coefficients and its right side.

    Raises:
        InputError: The set is not given by rows.
        LimitReachedError: The time limit has passed.

    >>> infeasibility(Polyhedron.from_inequalities(["x >= 0.34", "x <= 0.33"]))
    Fraction(1, 200)
    """
    if (body := _all_rows(polyhedron)) is None:
        raise InputError(f"{polyhedron} is not given by rows alone")
    share, rows = len(body.columns), []
    for row in body.rows_and_bounds():
        largest = max(map(abs, row.coefficients.values()), default=ONE)
        if row.lower is not None:
            rows.append(
                Row(row.name, row.coefficients | {share: max(largest, abs(row.lower))}, row.lower, None)
            )
        if row.upper is not None:
            rows.append(
                Row(row.name, row.coefficients | {share: -max(largest, abs(row.upper))}, None, row.upper)
            )
    name, free = unused_prefix("share", body.columns), (None,) * share
    loosened = Constraints((*body.columns, name), tuple(rows), (*free, ZERO), (*free, None))
    goal = Objective("minimize", {name: 1})
    least = optimize(polyhedron_of(loosened, goal), no_float=no_float, time_limit=time_limit).objective
    if least is None:
        raise LimitReachedError("the time limit was reached")
    return least


def warn_if_barely_empty(polyhedron: Polyhedron, no_float: bool, is_known_empty: bool = True) -> None:
    """It takes an LP, so a set that may have a point is tried only if it has long decimals, and briefly."""
    from exactfacet.formats.text import warn

    if (body := _all_rows(polyhedron)) is None or not (is_known_empty or _has_long_decimals(body)):
        return
    try:
        seconds = _SECONDS if is_known_empty else _SECONDS_ON_SUSPICION
        least = infeasibility(polyhedron, no_float=no_float, time_limit=seconds)
    except LimitReachedError:
        return
    if 0 < least < _NEAR:
        warn(
            f"the relaxation is empty, but only by {approximate_text(least, 2)} of its scale, so a "
            "floating-point solver may find points in it; if its decimals are rounded, give more digits or "
            "the nearest fractions",
            polyhedron.name or None,
        )


def _has_long_decimals(body: Constraints) -> bool:
    rows = body.rows_and_bounds()
    numbers = (value for row in rows for value in (row.lower, row.upper, *row.coefficients.values()) if value)
    return any(value.q >= _LONG_DENOMINATOR for value in numbers)


def _all_rows(polyhedron: Polyhedron) -> Constraints | None:
    return given_rows(polyhedron) if lazy_rows_of(polyhedron) is None else None
