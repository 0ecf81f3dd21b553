"""Integer forms along which a thin region is narrow, to branch on where columns have wide ranges.

Take the ellipsoid that allows each variable, row or column, about its range. An LLL-reduced basis of the
integer lattice in that norm starts with the long directions of the region and ends with the short ones, and
the coordinates in that basis are integer forms. Branching on the last coordinate first settles an equation
over ranges of millions in a few nodes, where branching on columns would walk them a unit at a time.

This is the rangespace reformulation of Krishnamoorthy and Pataki, "Column basis reduction and decomposable
knapsack problems", Discrete Optimization 6 (2009), with each row and column scaled by its range.
"""

from __future__ import annotations

from flint import fmpz_mat

from exactfacet.integer import parameters
from exactfacet.integer.model.rows import Integers, floor_of
from exactfacet.integer.nodes.subproblem import Subproblem


def narrow_forms(problem: Subproblem, slab: tuple[Integers, int] | None = None) -> list[Integers]:
    """The forms, narrowest first. There are none unless some row is thin beside its columns' ranges.

    `slab` is one more row, with the width of its range.
    """
    domain, integers = problem.domain, problem.model.integers

    def span(k: int) -> int:
        low, high = domain.lower[k], domain.upper[k]
        return parameters.UNBOUNDED_RANGE if low is None or high is None else -floor_of(low - high)

    wide = {j for j in integers if span(j) >= parameters.WIDE_RANGE}
    variables = range(problem.model.width, len(problem.rows)) if wide else ()
    ranged = [(problem.rows[k], span(k)) for k in variables if None not in (domain.lower[k], domain.upper[k])]
    thin: list[tuple[Integers, int]] = []
    for row, width in [*ranged, slab] if slab else ranged:
        if len(inside := sorted(abs(a) * span(j) for j, a in row.items() if j in wide)) > 1:
            # The other columns blur the row by all that they can vary.
            blur = width + sum(abs(a) * span(j) for j, a in row.items() if j not in wide)
            if blur * parameters.WIDE_RANGE < inside[-2]:
                thin.append((row, blur))
    columns = sorted({j for row, _ in thin for j in row if j in wide})
    if not columns or len(columns) > parameters.MOST_COLUMNS_TO_REDUCE:
        return []
    unit = parameters.LATTICE_PRECISION * max(map(span, columns))
    images = [
        [unit // span(j) * (i == j) for i in columns]
        + [4 * unit * row.get(j, 0) // (4 * blur + 1) for row, blur in thin]
        for j in columns
    ]
    basis = fmpz_mat(images).lll(True)[1]
    coordinates = basis.transpose().inv().tolist()
    forms = [{j: int(a) for j, a in zip(columns, row, strict=True) if a} for row in reversed(coordinates)]
    return [form for form in forms if len(form) > 1]
