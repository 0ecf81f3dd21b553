"""A solver's cuts on a model, in exact numbers.

Solvers print from C, and a failed assertion in one ends the process. So each runs in a worker process, and
each of Cbc's generators gets a model of its own: one that crashes costs only its own cuts.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from importlib import import_module
from importlib.util import find_spec
from math import isfinite, isnan
from typing import Any

from exactfacet.arithmetic.numbers import Floats, floats_from, report_rounding
from exactfacet.audit.solvers import cbc
from exactfacet.audit.solvers.doubles import Doubles, Run, SolverError, exact_cuts, exact_model, in_doubles
from exactfacet.audit.solvers.families import check_families, families_of, family_of, globs_of, is_chosen
from exactfacet.errors import InputError
from exactfacet.extras import require
from exactfacet.formats.text import warn
from exactfacet.options import option
from exactfacet.parallel.executors import in_order, run_tasks
from exactfacet.sets.linear import Inequality
from exactfacet.sets.polyhedron import Polyhedron, checked_set, counted

NAMES = {"scip": "SCIP", "highs": "HiGHS", "cbc": "Cbc"}
_MODULES = {"scip": "pyscipopt", "cbc": "mip"}


@dataclass(frozen=True)
class SolverCuts:
    """The cuts of one run of a solver. Iterating over it gives them.

    Attributes:
        model: The set to judge them on: the given one or, with `presolve`, the solver's presolved model.
        cuts: The cuts, in the order in which they were made. A local one has its conditions in `given`.
        account: A sentence on the run, and on what was done about reductions that lose feasible points.
    """

    model: Polyhedron
    cuts: tuple[Inequality, ...]
    account: str

    def __iter__(self) -> Iterator[Inequality]:
        return iter(self.cuts)

    def __len__(self) -> int:
        return len(self.cuts)


def solver_cuts(
    model: Polyhedron,
    solver: str,
    *,
    presolve: bool = False,
    nodes: int = 1,
    family: str | Iterable[str] = (),
    floats: Floats = "decimal",
    nearest_fraction: int | None = None,
) -> SolverCuts:
    """Run a floating-point solver on an integer model, with the model's objective, and take its cuts.

    Args:
        model: One model with integer variables. The solver gets the nearest doubles of its numbers.
        solver: `"scip"`, `"highs"` or `"cbc"`.
        presolve: Let SCIP or HiGHS presolve the model. The cuts are then about the result's `model`.
        nodes: How many nodes SCIP is to solve. Beyond the root it makes local cuts too.
        family: Names or globs of the families to keep, such as `"gom*"`; by default all.
        floats: Read a double as its shortest decimal (`"decimal"`) or exactly (`"binary"`).
        nearest_fraction: Read each double as the nearest fraction with at most this denominator.

    Returns:
        The cuts, and the set that they are claimed for.

    Raises:
        InputError: The solver fails or crashes, lacks the option, or has no such family.
        MissingDependencyError: The solver is not installed.

    >>> import exactfacet as ef
    >>> run = solver_cuts(ef.Polyhedron.from_inequalities(["0 <= x <= 1"], integers=True), "highs")
    >>> run.cuts
    ()
    """
    _check_options(solver, presolve, nodes)
    floats, name, patterns = floats_from(floats, nearest_fraction), NAMES[solver], globs_of(family)
    if solver in _MODULES and find_spec(_MODULES[solver]) is None:
        require(_MODULES[solver], solver, f"{name} as a source of cuts")
    check_families(patterns, families_of(solver))
    doubles = in_doubles(checked_set(model), name)
    settings: list[tuple[Any, ...]] = [(presolve, nodes) if solver == "scip" else (presolve,)]
    if solver == "cbc":
        settings = [(generator,) for generator in cbc.GENERATORS if is_chosen(generator, patterns)]
    runs = _runs(solver, doubles, settings, model.name or None)
    if (presolved := runs[0].presolved) is not None:
        doubles, model = (
            presolved,
            replace(exact_model(presolved, floats), name=model.name and f"{model.name}, presolved"),
        )
    made = list(exact_cuts((row for run in runs for row in run.cuts), doubles.columns, floats))
    report_rounding(floats)
    cuts = tuple(cut for cut in made if is_chosen(family_of(cut.name or ""), patterns))
    where = "at the root" if nodes == 1 else f"in up to {nodes:,} nodes"
    count = counted(len(made), "cut") if made else "no cut"
    words = [f"{name} added {count} {where}{' after presolve' * presolve}"]
    words += [f"{len(cuts):,} of them in the chosen families"] * (len(cuts) < len(made))
    return SolverCuts(model, cuts, "; ".join([", ".join(words), *runs[0].remarks]))


def _check_options(solver: str, presolve: bool, nodes: int) -> None:
    if not isinstance(solver, str) or solver not in NAMES:
        raise InputError(f"the solver is 'scip', 'highs' or 'cbc', not {solver!r}")
    if not isinstance(nodes, int) or not 0 < nodes < 2**63:
        raise InputError(f"the number of nodes is a whole number, 1 or more, not {nodes!r}")
    if nodes > 1 and solver != "scip":
        raise InputError(f"{NAMES[solver]} shows only the cuts of its root, so {option('nodes')} is for SCIP")
    if presolve and solver == "cbc":
        raise InputError(f"python-mip does not show Cbc's presolved model, which {option('presolve')} needs")


def _runs(solver: str, doubles: Doubles, settings: list[tuple[Any, ...]], source: str | None) -> list[Run]:
    """Those that succeed. It is an error if none does, and a warning if some do."""
    replies = run_tasks(
        _run_in_silence,
        (solver, doubles),
        settings,
        jobs=2,
        on_crash=lambda _, reason: f"it crashed: {reason}",
    )
    with closing(replies):
        outcomes = list(in_order(replies))
    if not (runs := [outcome for outcome in outcomes if isinstance(outcome, Run)]):
        raise InputError(f"{NAMES[solver]} made no cuts: {outcomes[0]}", source)
    for (generator, *_), outcome in zip(settings, outcomes, strict=True):
        if isinstance(outcome, str):
            warn(f"{NAMES[solver]}'s generator {generator} is left out: {outcome}")
    return runs


def _run_in_silence(task: tuple[str, Doubles], settings: tuple[Any, ...]) -> Run | str:
    """The run, or the reason why there is none. It silences the process, so only a worker may call it."""
    with open(os.devnull, "wb") as nowhere:
        for descriptor in (1, 2):
            os.dup2(nowhere.fileno(), descriptor)
    try:
        run: Run = import_module(f"exactfacet.audit.solvers.{task[0]}").run(task[1], *settings)
    except Exception as error:
        return str(error) if isinstance(error, SolverError) else f"it raised {type(error).__name__}: {error}"
    for row in run.cuts:
        if isnan(row.lower) or isnan(row.upper) or not all(isfinite(a) for _, a in row.terms):
            return "one of its cuts has a number that is not finite"
    return run
