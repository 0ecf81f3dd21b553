"""The cuts that Cbc's generators make at the optimum of a model's relaxation, through python-mip."""

from __future__ import annotations

from math import inf, isfinite
from typing import Any

from exactfacet.audit.solvers.doubles import Doubles, Row, Run, SolverError

# All of python-mip's `CutType` but probing, which may reason from the objective and remove feasible points,
# and `latwo_mir`: Cbc never gives it the second solver that it needs, so it repeats the cuts of `two_mir`.
GENERATORS = (
    *("gomory", "gmi", "red_split", "red_split_g", "flow_cover", "mir", "two_mir"),
    *("lift_and_project", "residual_capacity", "zero_half", "clique", "odd_wheel", "knapsack_cover"),
)


def run(doubles: Doubles, generator: str) -> Run:
    """One round of one generator, with cuts named as `two_mir_0`."""
    import mip

    solver = _solver_for(mip, doubles)
    if solver.optimize(relax=True) != mip.OptimizationStatus.OPTIMAL:
        raise SolverError("it finds no optimum of the relaxation")
    rows = []
    for number, cut in enumerate(solver.generate_cuts([mip.CutType[generator.upper()]]).cuts):
        terms = tuple(sorted((variable.idx, a) for variable, a in cut.expr.items()))
        sides = -inf if cut.sense == "<" else -cut.const, inf if cut.sense == ">" else -cut.const
        rows.append(Row(f"{generator}_{number}", terms, *sides))
    return Run(rows)


def _solver_for(mip: Any, doubles: Doubles) -> Any:
    # Left to itself, python-mip prefers Gurobi.
    solver = mip.Model(sense=mip.MAXIMIZE if doubles.maximizes else mip.MINIMIZE, solver_name="CBC")
    solver.verbose = 0
    variables = [
        solver.add_var(f"x{at}", column.lower, column.upper, column.cost, column.kind)
        for at, column in enumerate(doubles.columns)
    ]
    for _, terms, lower, upper, *_ in doubles.rows:
        for sense, side in [("=", lower)] if lower == upper else [(">", lower), ("<", upper)]:
            if isfinite(side):
                solver.add_constr(
                    mip.LinExpr(expr={variables[at]: a for at, a in terms}, const=-side, sense=sense)
                )
    return solver
