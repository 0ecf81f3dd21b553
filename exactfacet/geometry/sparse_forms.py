"""A readable form of an inequality on a set with equations.

Adding equations to a row changes nothing on the set, so a facet has many inequalities. The sparsest is hard
to find. The least sum of absolute coefficients is one LP, and usually sparse. From there, and from the row
as given, add one equation at a time for as long as that leaves fewer or smaller coefficients.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.spaces import Echelon
from exactfacet.arithmetic.vectors import (
    Sparse,
    add_multiple,
    combine,
    difference,
    primitive,
    transposed,
)
from exactfacet.deadline import check_deadline
from exactfacet.lp.solver import maximize
from exactfacet.lp.system import Optimal, System

# Past this many nonzeros in the equations, only they themselves are tried as steps.
_MOST_NONZEROS = 5_000


def clutter(row: Sparse, size: int) -> tuple[int, fmpq, int, fmpq]:
    """Less for a more readable row in coprime integers: its terms, their sizes, mixed signs, its constant."""
    values = [value for k, value in row.items() if k != size]
    positive = sum(value > 0 for value in values)
    minority = min(positive, len(values) - positive)
    return len(values), sum(map(abs, values), ZERO), minority, abs(row.get(size, ZERO))


def sparse_form(row: Sparse, equations: Sequence[Sparse], size: int) -> Sparse:
    """The least cluttered row found that is a positive multiple of `row` plus a combination of equations.

    Args:
        row: An inequality, with its constant at position `size`.
        equations: Rows of the same kind that vanish on the set.
        size: The number of variables.

    Returns:
        A row in coprime integers, never more cluttered than the given one. No floating point is used.

    Raises:
        LimitReachedError: The time limit has passed.

    With x + y + z = 1, the inequality 2 x + y + z <= 2 is x <= 1:

    >>> sparse_form({0: fmpq(2), 1: ONE, 2: ONE, 3: fmpq(-2)}, [{0: ONE, 1: ONE, 2: ONE, 3: -ONE}], 3)
    {0: 1, 3: -1}
    """
    starts = [primitive(row)]
    is_small = sum(map(len, equations)) <= _MOST_NONZEROS
    if equations and is_small:
        starts.append(_least_sum(starts[0], equations, size))
    ends = (_descend(start, equations, size, is_small) for start in starts)
    return dict(sorted(min(ends, key=lambda end: clutter(end, size)).items()))


def _least_sum(row: Sparse, equations: Sequence[Sparse], size: int) -> Sparse:
    """The columns are a multiplier for each equation, then the two signed parts of each coefficient."""
    count = len(equations)
    used = [(k, column) for k, column in enumerate(transposed(equations, size + 1)[:size]) if column]
    rows = [
        (column | {count + 2 * at: ONE, count + 2 * at + 1: -ONE}, -row.get(k, ZERO), -row.get(k, ZERO))
        for at, (k, column) in enumerate(used)
    ]
    system = System.of([(None, None)] * count + [(ZERO, None)] * (2 * len(used)), rows)
    outcome = maximize(system, dict.fromkeys(range(count, count + 2 * len(used)), -ONE), use_floats=False)
    assert isinstance(outcome, Optimal)
    multipliers = {k: value for k, value in outcome.values.items() if k < count}
    return primitive(combine(multipliers | {count: ONE}, [*equations, row]))


def _descend(row: Sparse, equations: Sequence[Sparse], size: int, is_small: bool) -> Sparse:
    while True:
        best = row
        for step in [*equations, *(_steps_that_keep_zeros(row, equations, size) if is_small else ())]:
            check_deadline()
            ratios = Counter(-best[k] / value for k, value in step.items() if k != size and k in best)
            brought_in = len(step) - (size in step) - ratios.total()
            for ratio in [ratio for ratio, cancelled in ratios.most_common(2) if cancelled >= brought_in]:
                add_multiple(moved := dict(best), ratio, step)
                if clutter(moved := primitive(moved), size) < clutter(best, size):
                    best = moved
                    break
        if best is row:
            return row
        row = best


def _steps_that_keep_zeros(row: Sparse, equations: Sequence[Sparse], size: int) -> list[Sparse]:
    """Equations within the row's own variables, and those with one pivot among the others."""
    echelon = Echelon(equations, spared={*row, size})
    units = ({column: ONE} for column in sorted(echelon.pivot_columns))
    return [*echelon.leftover, *(difference(unit, echelon.reduce(unit)) for unit in units)]
