"""A guess at the relative interior of a system, by HiGHS's interior point method without crossover.

With no objective the iterates tend to a strictly complementary pair: a bound that is always tight keeps a
dual while its slack vanishes, and every other bound keeps its slack.
"""

from __future__ import annotations

import numpy as np
from flint import fmpq

from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.lp.highs import FloatModel, Status
from exactfacet.lp.system import System

_SMALL_SLACK = 1e-6


def guess_centre(system: System) -> tuple[Sparse, Sparse] | None:
    """A point, and the variables that seem always tight: 1 for an upper bound and -1 for a lower."""
    model = FloatModel.of(system)
    model.options(solver="ipm", presolve="off", run_crossover="off", ipm_iteration_limit=200)
    if model.run() == Status.kInfeasible:
        return None
    values, solution = model.values(), model.highs.getSolution()
    duals = np.abs(np.array(solution.col_dual + solution.row_dual))
    if not solution.value_valid or len(duals) != system.matrix.size or not np.isfinite(values).all():
        return None
    below, above = values - np.array(model.lower), np.array(model.upper) - values
    slack = np.minimum(below, above)
    tight = (slack < _SMALL_SLACK * (1 + np.abs(values))) & ((slack < duals) | (slack < _SMALL_SLACK**2))
    suspects = {
        variable: ONE if above[variable] < below[variable] else -ONE
        for variable in np.flatnonzero(tight).tolist()
        if not system.is_fixed(variable)
    }
    columns = enumerate(values[: system.matrix.width].tolist())
    return {column: fmpq(*value.as_integer_ratio()) for column, value in columns if value}, suspects
