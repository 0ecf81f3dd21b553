"""Rounding a nearly central point to short rationals, exactly inside the affine hull.

The free coordinates go to a binary grid as coarse as the slack near them allows, and the equations then
give the others. Short core points keep every later LP and certificate small.
"""

from __future__ import annotations

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.spaces import Echelon
from exactfacet.arithmetic.vectors import Sparse, binary_exponent
from exactfacet.deadline import check_deadline
from exactfacet.lp.system import System

_EXTRA_BITS = (0, 3, 8, 16, 28, 52)
_HALF = fmpq(1, 2)


def short_interior_point(system: System, near: Sparse) -> Sparse | None:
    """Values close to `near` that are slack on every variable that is not fixed, or None."""
    matrix, width = system.matrix, system.matrix.width
    fixed = system.fixed_values()
    equations = Echelon(matrix.equations(fixed), spared=(width,))
    room = _room(system, near, fixed)
    if equations.leftover or room is None:
        return None
    free = [k for k in range(width) if k not in fixed and k not in equations.pivot_columns]
    grids = {
        column: min(
            [0, room.get(column, 0)]
            + [room[row] - binary_exponent(a) for row, a in matrix.columns[column].items() if row in room]
        )
        for column in free
    }
    for extra_bits in _EXTRA_BITS:
        check_deadline()
        point = {width: ONE}
        for column, exponent in grids.items():
            unit = fmpq(2) ** (exponent - extra_bits)
            if count := (near.get(column, ZERO) / unit + _HALF).floor():
                point[column] = count * unit
        point = equations.complete(point) | {k: value for k, value in fixed.items() if k < width and value}
        del point[width]
        values = matrix.with_activities(point)
        if _is_slack(system, values, fixed):
            return values
    return None


def _room(system: System, near: Sparse, fixed: dict[int, fmpq]) -> dict[int, int] | None:
    """For each bounded variable, log2 of how far one of its terms may move. None if a bound is broken."""
    room = {}
    for variable, (low, high) in enumerate(zip(system.lower, system.upper, strict=True)):
        if variable not in fixed and (low is not None or high is not None):
            value = near.get(variable, ZERO)
            slack = min(
                gap
                for gap in (None if low is None else value - low, None if high is None else high - value)
                if gap is not None
            )
            if slack.p <= 0:
                return None
            # Rounding errors mostly cancel, so a long row counts by the square root of its length.
            terms = 1 if variable < system.matrix.width else len(system.matrix.form(variable))
            room[variable] = binary_exponent(slack) - 1 - terms.bit_length() // 2
    return room


def _is_slack(system: System, values: Sparse, fixed: dict[int, fmpq]) -> bool:
    for variable, (low, high) in enumerate(zip(system.lower, system.upper, strict=True)):
        if variable not in fixed:
            value = values.get(variable, ZERO)
            if (low is not None and value <= low) or (high is not None and value >= high):
                return False
    return True
