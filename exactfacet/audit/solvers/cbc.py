"""The cuts that Cbc's generators make at the optimum of a model's relaxation, through python-mip.

Cbc prints from C, and a failed assertion in it ends the process. So it runs in worker processes, and each
generator gets a model of its own: one that crashes costs only its own cuts.
"""

from __future__ import annotations

import os
from contextlib import closing
from importlib.util import find_spec
from math import inf, isfinite
from typing import Any

from exactfacet.arithmetic.numbers import Floats
from exactfacet.audit.solvers.doubles import Doubles, Row, exact_cuts, in_doubles
from exactfacet.errors import InputError
from exactfacet.extras import require
from exactfacet.parallel.executors import in_order, run_tasks
from exactfacet.sets.linear import Inequality
from exactfacet.sets.polyhedron import Polyhedron

# All of python-mip's `CutType` but probing, which may reason from the objective and remove feasible points,
# and `latwo_mir`: Cbc never gives it the second solver that it needs, so it repeats the cuts of `two_mir`.
GENERATORS = (
    *("gomory", "gmi", "red_split", "red_split_g", "flow_cover", "mir", "two_mir"),
    *("lift_and_project", "residual_capacity", "zero_half", "clique", "odd_wheel", "knapsack_cover"),
)
_NO_OPTIMUM = "it finds no optimum of the relaxation"


def root_cuts(model: Polyhedron, floats: Floats = "decimal") -> list[Inequality]:
    """One round of each generator, named as `two_mir_0`. One that fails is left out with a warning."""
    from exactfacet.formats.text import warn

    if find_spec("mip") is None:
        require("mip", "cbc", "--from-cbc")
    doubles, rows, failures = in_doubles(model, "Cbc"), [], {}
    replies = run_tasks(_generate, doubles, GENERATORS, jobs=2, on_crash=lambda _, reason: reason)
    with closing(replies):
        for generator, reply in zip(GENERATORS, in_order(replies), strict=True):
            if isinstance(reply, str):
                failures[generator] = reply
            else:
                rows += reply
    if len(failures) == len(GENERATORS):
        raise InputError(f"Cbc made no cuts: {failures[GENERATORS[0]]}", model.name or None)
    for generator, reason in failures.items():
        warn(f"Cbc's generator {generator} is left out: {reason}")
    return list(exact_cuts(rows, doubles.columns, floats))


def _generate(doubles: Doubles, generator: str) -> list[Row] | str:
    """The cuts, or the reason why there are none. It silences the process, so only a worker may call it."""
    with open(os.devnull, "wb") as nowhere:
        for descriptor in (1, 2):
            os.dup2(nowhere.fileno(), descriptor)
    mip = require("mip", "cbc", "--from-cbc")
    try:
        solver = _solver_for(mip, doubles)
        if solver.optimize(relax=True) != mip.OptimizationStatus.OPTIMAL:
            return _NO_OPTIMUM
        cuts = solver.generate_cuts([mip.CutType[generator.upper()]]).cuts
    except Exception as error:
        return f"python-mip raised {type(error).__name__}: {error}"
    rows = []
    for number, cut in enumerate(cuts):
        terms = tuple(sorted((variable.idx, a) for variable, a in cut.expr.items()))
        if not all(isfinite(a) for a in (cut.const, *cut.expr.values())):
            return "one of its cuts has a number that is not finite"
        sides = -inf if cut.sense == "<" else -cut.const, inf if cut.sense == ">" else -cut.const
        rows.append(Row(f"{generator}_{number}", terms, *sides))
    return rows


def _solver_for(mip: Any, doubles: Doubles) -> Any:
    # Left to itself, python-mip prefers Gurobi.
    solver = mip.Model(sense=mip.MAXIMIZE if doubles.maximizes else mip.MINIMIZE, solver_name="CBC")
    solver.verbose = 0
    variables = [
        solver.add_var(f"x{at}", column.lower, column.upper, column.cost, column.kind)
        for at, column in enumerate(doubles.columns)
    ]
    for _, terms, lower, upper, _ in doubles.rows:
        for sense, side in [("=", lower)] if lower == upper else [(">", lower), ("<", upper)]:
            if isfinite(side):
                solver.add_constr(
                    mip.LinExpr(expr={variables[at]: a for at, a in terms}, const=-side, sense=sense)
                )
    return solver
