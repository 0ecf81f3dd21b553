"""A guess at an integer point, from HiGHS's floating-point MIP solver."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from flint import fmpq

from exactfacet.arithmetic.vectors import Sparse
from exactfacet.lp.highs import FloatModel
from exactfacet.lp.system import Matrix, System

_MAX_NODES = 50


def guess_integer_point(
    system: System, integers: Sequence[int], goal: Sparse, least: fmpq
) -> list[float] | None:
    """Column values that seem integer and feasible, with the goal at `least` or more."""
    matrix = Matrix([*system.matrix.rows, goal], system.matrix.width)
    model = FloatModel(matrix)
    model.set_bounds(System(matrix, [*system.lower, least], [*system.upper, None]))
    model.set_objective(goal)
    model.highs.changeColsIntegrality(
        len(integers), np.array(integers, np.int32), np.ones(len(integers), np.uint8)
    )
    model.options(mip_max_nodes=_MAX_NODES, mip_max_improving_sols=1)
    model.run()
    solution = model.highs.getSolution()
    values: list[float] = solution.col_value
    return values if solution.value_valid and np.isfinite(values).all() else None
