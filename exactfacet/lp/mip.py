"""A guess at an integer point, from HiGHS's floating-point MIP solver."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpq
from highspy import ObjSense
from highspy._core import cb

from exactfacet.arithmetic.vectors import Sparse, negated
from exactfacet.lp.highs import FloatModel, Floats, nearest_float
from exactfacet.lp.system import Matrix, System


def guess_integer_point(
    system: System,
    integers: Sequence[int],
    goal: Sparse,
    least: fmpq | None,
    budget: float,
    costs: tuple[float, float],
    first: bool,
    is_part: bool,
) -> tuple[Floats | None, float]:
    """Columns that seem integer and feasible, with the goal at `least` or more: the best, or the `first`.

    Also the work done. Each time that HiGHS looks at its limits counts as the first of the `costs` at the
    root, where that is a round of cuts, and as the second later. That measure is the same on any machine.
    """
    if first and least is not None:
        matrix = Matrix([*system.matrix.rows, goal], system.matrix.width)
        system, goal = System(matrix, [*system.lower, least], [*system.upper, None]), {}
    model = FloatModel.of(system)
    # HiGHS reads its bound on the objective as one for a minimum.
    model.highs.changeObjectiveSense(ObjSense.kMinimize)
    model.set_objective(negated(goal))
    if goal and least is not None:
        cutoff = -nearest_float(least, model.objective_shift)
        model.options(objective_bound=cutoff + 1e-9 * (1 + abs(cutoff)))
    model.highs.changeColsIntegrality(
        len(integers), np.array(integers, np.int32), np.ones(len(integers), np.uint8)
    )
    model.options(mip_rel_gap=0.0, mip_detect_symmetry=False, mip_allow_restart=False)
    if first:
        model.options(mip_max_improving_sols=1)
    if first and least is not None:
        # Cuts and strong branching serve a bound, which nobody wants here.
        model.options(mip_pool_soft_limit=1, mip_pscost_minreliable=0)
    if is_part:
        # The system is a small part of a model already, and the work in parts of that would go uncounted.
        kinds = "rins", "rens", "root_reduced_cost", "feasibility_jump"
        model.options(**{f"mip_heuristic_run_{kind}": False for kind in kinds}, mip_pscost_minreliable=0)
    spent = 0.0

    def count_step(kind: int, message: str, told: Any, answer: Any, own: object) -> None:
        nonlocal spent
        spent += costs[told.mip_node_count > 0]
        answer.user_interrupt = spent > budget

    model.highs.setCallback(count_step, None)
    model.highs.startCallback(cb.HighsCallbackType.kCallbackMipInterrupt)
    model.run()
    solution = model.highs.getSolution()
    values = np.array(solution.col_value)
    return values if solution.value_valid and np.isfinite(values).all() else None, spent
