"""The cuts that SCIP adds, with everything off that may remove a feasible point.

Two things in SCIP's source cannot be turned off in a tree. Once a node's LP gives a solution,
`sepa_aggregation.c` makes cuts from the objective's cutoff. And when all other subtrees are done, the bounds
of the one that is left become global. So from the first solution on, each cut gets the cutoff and the global
bounds as conditions. A local cut always gets the bounds of its node.
"""

from __future__ import annotations

import re
from importlib import import_module
from math import inf, isfinite
from typing import Any

from exactfacet.audit.solvers.doubles import NOTHING_LEFT, Column, Doubles, Row, Run, SolverError, unused_name

SEPARATORS = {
    "gom": "gomory",
    "scg": "strongcg",
    "implbd": "impliedbounds",
    "mix": "mixing",
    "lci": "knapsackcover",
    **dict.fromkeys(("mcseq", "ewseq", "mcsup"), "knapsack"),
    **{name: name for name in ("cmir", "flowcover", "clique", "zerohalf", "mcf", "flower", "rlt")},
}
"""For each family, as the names of cuts show it, what SCIP's settings call it."""

_SETTINGS = {
    "misc/catchctrlc": False,
    "presolving/maxrestarts": 0,
    # Reductions that keep only some optimal point.
    "misc/allowstrongdualreds": False,
    "misc/allowweakdualreds": False,
    "misc/usesymmetry": 0,
    "propagating/dualfix/freq": -1,
    # Deductions from the objective. Heuristics are off too, so there is no incumbent to cut off with.
    "lp/disablecutoff": 1,
    "propagating/redcost/freq": -1,
    "propagating/rootredcost/freq": -1,
    "propagating/pseudoobj/freq": -1,
    "propagating/genvbounds/freq": -1,
    "propagating/obbt/freq": -1,
    "separating/intobj/freq": -1,
    **{
        f"constraints/{kind}/detect{bound}bound": False
        for kind in ("linear", "knapsack")
        for bound in ("cutoff", "lower")
    },
    "constraints/linear/detectpartialobjective": False,
    # Deductions from searching: conflicts, and strong branching, which a simpler rule pre-empts.
    "conflict/enable": False,
    "separating/rapidlearning/freq": -1,
    "branching/mostinf/priority": 10**8,
    # Presolve would turn some rows into constraints that no row of the LP states.
    "presolving/gateextraction/maxrounds": 0,
    **{f"constraints/linear/upgrade/{kind}": False for kind in ("xor", "indicator")},
}
_LINEAR_HANDLERS = {"linear", "knapsack", "setppc", "logicor", "varbound"}


def run(doubles: Doubles, presolve: bool, nodes: int) -> Run:
    """Every row beyond the model's own that enters an LP, in order."""
    pyscipopt = import_module("pyscipopt")
    solver, variables = _solver_for(pyscipopt, doubles, presolve)
    solver.setParams({"limits/nodes": nodes} | (_at_every_node(solver.getParams()) if nodes > 1 else {}))
    kinds, failures = pyscipopt.SCIP_EVENTTYPE, list[Exception]()

    def on_event(_: Any, event: Any) -> None:
        # pyscipopt would print an exception and go on, which would lose cuts in silence.
        try:
            if event.getType() == kinds.ROWADDEDLP:
                row = event.getRow()
                watcher.add(row, row.getOrigintype() == pyscipopt.SCIP_ROWORIGINTYPE.CONS)
            else:
                watcher.note_solved_lp()
        except Exception as error:
            failures.append(error)
            solver.interruptSolve()

    solver.attachEventHandlerCallback(on_event, [kinds.ROWADDEDLP, kinds.FIRSTLPSOLVED])
    solver.presolve()
    if solver.getStage() != pyscipopt.SCIP_STAGE.PRESOLVED:
        return Run([], None, (NOTHING_LEFT,) * presolve)
    if presolve:
        variables = solver.getVars(transformed=True)
        for constraint in solver.getConss():
            if (handler := constraint.getConshdlrName()) not in _LINEAR_HANDLERS:
                raise SolverError(
                    f"its presolve made a constraint of the kind '{handler}', which is not linear"
                )
            solver.setInitial(constraint, True)
    else:
        variables = list(map(solver.getTransformedVar, variables))
    watcher = _Watcher(solver, variables, doubles, presolve)
    solver.optimize()
    if failures:
        raise failures[0]
    remarks = ["heuristics, conflict analysis, and all reductions by the objective or by symmetry were off"]
    if watcher.has_cutoff:
        remarks.append("cuts after its first solution have the cutoff as a condition")
    if presolve and watcher.presolved is None:
        remarks = ["it needed no LP"]
    return Run(watcher.cuts, watcher.presolved, tuple(remarks))


def _at_every_node(settings: dict[str, Any]) -> dict[str, Any]:
    """Left to itself, SCIP separates at every tenth depth, and makes local cuts only at the best node."""
    changes: dict[str, Any] = {"separating/maxlocalbounddist": 1.0}
    for name, value in settings.items():
        if (separator := re.fullmatch(r"(separating/\w+)/freq", name)) and value > 0:
            changes |= {name: 1, f"{separator[1]}/maxbounddist": 1.0}
    return changes


class _Watcher:
    """Copies each new row as it enters the LP. After presolve, the first LP is taken as the model."""

    def __init__(self, solver: Any, variables: list[Any], doubles: Doubles, presolve: bool) -> None:
        self.cuts: list[Row] = []
        self.presolved: Doubles | None = None
        self.has_cutoff = False
        self._solver, self._variables, self._doubles = solver, variables, doubles
        self._awaits_model = presolve
        self._places = {variable.getIndex(): at for at, variable in enumerate(variables)}
        self._own_names = {constraint.name for constraint in solver.getConss()}
        self._seen: dict[Row, None] = {}

    def note_solved_lp(self) -> None:
        if self._awaits_model:
            self._doubles = self.presolved = self._first_lp()
            self._awaits_model = False

    def add(self, row: Any, is_from_a_constraint: bool) -> None:
        if is_from_a_constraint and row.name in self._own_names and not self._awaits_model:
            return
        places = (self._places[column.getVar().getIndex()] for column in row.getCols())
        terms = tuple(sorted(zip(places, row.getVals(), strict=True)))
        copy = Row(row.name, terms, row.getLhs(), row.getRhs(), row.getConstant())
        # A row enters again whenever the search returns to its subtree, but first at the node that made it.
        if copy not in self._seen:
            self._seen[copy] = None
            if not self._awaits_model:
                self.cuts.append(copy._replace(given=self._conditions(row.isLocal())))

    def _conditions(self, is_local: bool) -> tuple[Row, ...]:
        self.has_cutoff |= self._solver.getNSols() > 0
        if not self.has_cutoff and not (is_local and self._solver.getDepth() > 0):
            return ()
        given = []
        for at, (variable, column) in enumerate(zip(self._variables, self._doubles.columns, strict=True)):
            lower = variable.getLbLocal() if is_local else variable.getLbGlobal()
            upper = variable.getUbLocal() if is_local else variable.getUbGlobal()
            sides = lower if lower > column.lower else -inf, upper if upper < column.upper else inf
            given.append(Row("", ((at, 1.0),), *sides))
        if self.has_cutoff:
            # Both are in SCIP's own scale and sense, in which it minimizes.
            costs = tuple((at, x.getObj()) for at, x in enumerate(self._variables) if x.getObj())
            given.append(Row("", costs, -inf, self._solver.getCutoffbound()))
        return tuple(row for row in given if isfinite(row.lower) or isfinite(row.upper))

    def _first_lp(self) -> Doubles:
        """Separation takes an implied integer for an integer. The objective is SCIP's scaled one."""
        columns, taken = [], set[str]()
        for variable in self._variables:
            own = re.fullmatch(r"t_x([0-9]+)(.*)", variable.name)
            name = self._doubles.columns[int(own[1])].name + own[2] if own else variable.name
            is_integer = variable.vtype() != "CONTINUOUS" or variable.isImpliedIntegral()
            numbers = variable.getLbGlobal(), variable.getUbGlobal(), variable.getObj()
            columns.append(Column(unused_name(name, taken), "I" if is_integer else "C", *numbers))
        taken.clear()
        return Doubles(
            columns, [row._replace(name=unused_name(row.name, taken)) for row in self._seen], False
        )


def _solver_for(pyscipopt: Any, doubles: Doubles, presolve: bool) -> tuple[Any, list[Any]]:
    def side(value: float) -> float | None:
        return value if isfinite(value) else None

    solver = pyscipopt.Model()
    solver.hideOutput()
    if not presolve:
        solver.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
    solver.setHeuristics(pyscipopt.SCIP_PARAMSETTING.OFF)
    solver.setParams(_SETTINGS)
    variables = [
        solver.addVar(f"x{at}", column.kind, side(column.lower), side(column.upper), column.cost)
        for at, column in enumerate(doubles.columns)
    ]
    if doubles.maximizes:
        solver.setMaximize()
    for row in doubles.rows:
        terms = pyscipopt.quicksum(a * variables[at] for at, a in row.terms)
        # SCIP names some cuts after their row, in a buffer of limited size.
        label = row.name.encode("ascii", "replace").decode()[:200]
        solver.addCons(pyscipopt.ExprCons(terms, side(row.lower), side(row.upper)), label)
    return solver, variables
