"""The cuts in HiGHS's root LP when separation ends, from its callback for the cut pool.

Three things in HiGHS's source decide on which set they are claimed.

- Even with presolve off, `HPresolve::scaleMIP` scales continuous columns by powers of two, and the callback
  speaks of the scaled ones. Presolve with that setting does the scaling alone, and its postsolve shows the
  factors.
- No option turns off the rounding heuristics of `evaluateRootNode`. Once there is an incumbent, bounds are
  tightened by reduced costs, so cuts hold only for better points. They get the cutoff as a condition.
- Presolve's dual reductions also feed the tables of cliques and implications that separation reads. So the
  presolved model goes to a fresh solver, whose tables come from that model's rows alone.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import inf, isfinite
from typing import Any

import highspy

from exactfacet.audit.solvers.doubles import NOTHING_LEFT, Column, Doubles, Row, Run, SolverError

_OPTIONS = {"threads": 1, "mip_allow_restart": False, "mip_detect_symmetry": False}
# HiGHS seeks points that are better by its feasibility tolerance. The share covers rounding in large values.
_LEAST_GAIN, _LEAST_SHARE = 1e-6, 1e-9


def run(doubles: Doubles, presolve: bool) -> Run:
    presolved = _presolved(doubles) if presolve else None
    if presolve and presolved is None:
        return Run([], None, (NOTHING_LEFT,))
    doubles = presolved or doubles
    factors, solver = _column_factors(doubles), _solver_for(doubles, "off")
    cuts: list[Row] = []
    incumbents: list[float] = []

    def collect(event: Any) -> None:
        pool = event.data_out
        incumbents.append(pool.mip_primal_bound)
        given = (_cutoff(doubles, incumbents[-1]),) if isfinite(incumbents[-1]) else ()
        entries = [
            (int(at), a / factors[at]) for at, a in zip(pool.cutpool_index, pool.cutpool_value, strict=True)
        ]
        for number, (start, end) in enumerate(pairwise(pool.cutpool_start)):
            sides = pool.cutpool_lower[number], pool.cutpool_upper[number]
            cuts.append(Row(f"highs_{number}", tuple(entries[start:end]), *sides, given=given))

    def stop_when_done(event: Any) -> None:
        event.data_in.user_interrupt = bool(incumbents)

    solver.cbMipGetCutPool.subscribe(collect)
    solver.cbMipInterrupt.subscribe(stop_when_done)
    if solver.run() == highspy.HighsStatus.kError:
        raise SolverError(f"it ended with the status '{_status(solver)}'")
    if not incumbents:
        remark = f"it shows its cuts when the root's rounds are over, but ended sooner as '{_status(solver)}'"
    elif isfinite(incumbents[0]):
        remark = (
            f"it found a solution of value {incumbents[0]:.10g}, so each cut has the cutoff as a condition"
        )
    else:
        remark = "it found no solution before these cuts, so no cutoff was needed; symmetry handling was off"
    return Run(cuts, presolved, (remark,))


def _status(solver: Any) -> str:
    return str(solver.modelStatusToString(solver.getModelStatus())).lower()


def _cutoff(doubles: Doubles, incumbent: float) -> Row:
    terms = tuple((at, column.cost) for at, column in enumerate(doubles.columns) if column.cost)
    level = incumbent - doubles.offset
    gain = max(_LEAST_GAIN, _LEAST_SHARE * max(abs(level), abs(incumbent)))
    return Row("", terms, *((level + gain, inf) if doubles.maximizes else (-inf, level - gain)))


def _column_factors(doubles: Doubles) -> Sequence[float]:
    """What each column of the solver must be multiplied by to give the model's."""
    solver, ones = _solver_for(doubles, "off"), highspy.HighsSolution()
    solver.presolve()
    ones.col_value, ones.value_valid = [1.0] * len(doubles.columns), True
    if solver.getModelPresolveStatus() != highspy.HighsPresolveStatus.kReduced:
        return ones.col_value
    if (
        solver.getPresolvedLp().num_col_ != len(doubles.columns)
        or solver.postsolve(ones) == highspy.HighsStatus.kError
    ):
        raise SolverError("this release changes the model in an unknown way, even with presolve off")
    factors: list[float] = solver.getSolution().col_value
    return factors


def _presolved(doubles: Doubles) -> Doubles | None:
    from exactfacet.formats.objects.highspy import matrix_rows

    solver = _solver_for(doubles, "on")
    solver.presolve()
    outcome, kinds = solver.getModelPresolveStatus(), highspy.HighsPresolveStatus
    if outcome not in (kinds.kReduced, kinds.kNotReduced):
        return None
    lp = solver.getPresolvedLp()
    # Separation takes an implied integer for an integer.
    columns = [
        Column(
            doubles.columns[int(name[1:])].name,
            "C" if kind.name == "kContinuous" else "I",
            *map(float, numbers),
        )
        for name, kind, *numbers in zip(
            lp.col_names_, lp.integrality_, lp.col_lower_, lp.col_upper_, lp.col_cost_, strict=True
        )
    ]
    rows = [
        Row(f"r{number}", tuple(terms.items()), *sides)
        for number, (terms, *sides) in enumerate(
            zip(matrix_rows(lp), lp.row_lower_, lp.row_upper_, strict=True), 1
        )
    ]
    return Doubles(columns, rows, lp.sense_ == highspy.ObjSense.kMaximize, lp.offset_)


def _solver_for(doubles: Doubles, presolve: str) -> Any:
    lp: Any = highspy.HighsLp()
    columns, rows, kinds = doubles.columns, doubles.rows, highspy.HighsVarType
    lp.num_col_, lp.num_row_, lp.offset_ = len(columns), len(rows), doubles.offset
    lp.sense_ = highspy.ObjSense.kMaximize if doubles.maximizes else highspy.ObjSense.kMinimize
    lp.col_names_ = [f"x{at}" for at in range(len(columns))]
    lp.integrality_ = [kinds.kContinuous if column.kind == "C" else kinds.kInteger for column in columns]
    _, _, lp.col_lower_, lp.col_upper_, lp.col_cost_ = zip(*columns, strict=True)
    lp.row_lower_, lp.row_upper_ = [row.lower for row in rows], [row.upper for row in rows]
    matrix = lp.a_matrix_
    matrix.format_, matrix.start_ = (
        highspy.MatrixFormat.kRowwise,
        [0, *accumulate(len(row.terms) for row in rows)],
    )
    matrix.index_ = [at for row in rows for at, _ in row.terms]
    matrix.value_ = [a for row in rows for _, a in row.terms]
    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.silent()
    for name, value in (_OPTIONS | {"presolve": presolve}).items():
        solver.setOptionValue(name, value)
    if solver.passModel(lp) == highspy.HighsStatus.kError:
        raise SolverError("it refuses the model, as it does one with a coefficient of 1e15 or more")
    return solver
