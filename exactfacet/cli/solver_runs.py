"""Solvers as a command's sources of cuts: the families to take, and the presolved model's file."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import replace

from exactfacet.activity import report
from exactfacet.arithmetic.numbers import Floats
from exactfacet.audit.solvers.families import check_families, families_of, family_of, globs_of, is_chosen
from exactfacet.audit.solvers.sources import NAMES, SolverCuts, solver_cuts
from exactfacet.formats.writing import as_written, write
from exactfacet.sets.linear import Inequality, renamed
from exactfacet.sets.polyhedron import Polyhedron


def chosen_cuts(cuts: list[Inequality], solvers: Sequence[str], family: Sequence[str]) -> list[Inequality]:
    """The user's own cuts of these families. Each glob must match one of theirs, or one of a solver's."""
    families, patterns = [family_of(cut.name or "cut") for cut in cuts], globs_of(family)
    check_families(patterns, [*families, *(name for solver in solvers for name in families_of(solver))])
    return [cut for cut, own in zip(cuts, families, strict=True) if is_chosen(own, patterns)]


def run_solver(
    model: Polyhedron, solver: str, family: Sequence[str], nodes: int, floats: Floats, presolve: bool = False
) -> SolverCuts:
    """Of several solvers, each gets the globs and the nodes that apply to it."""
    own = [p for p in globs_of(family) if any(is_chosen(name, [p]) for name in families_of(solver))]
    if family and not own:
        return SolverCuts(model, (), f"{NAMES[solver]} has none of the chosen families")
    report(f"waiting for {NAMES[solver]}'s cuts", is_step=True)
    nodes = nodes if solver == "scip" else 1
    return solver_cuts(model, solver, presolve=presolve, nodes=nodes, family=own, floats=floats)


def file_stem(model: Polyhedron) -> str:
    """For the name of a file that is made from the model."""
    return re.sub(r"[^\w-]+", "_", model.name.partition(".")[0]).lstrip("_-") or "model"


def saved(run: SolverCuts, path: str) -> SolverCuts:
    """The run with its model in a file, and in the names that this file can hold."""
    model = replace(as_written(run.model, path), name=os.path.basename(path))
    write(model, path)
    names = dict(zip(run.model.variables, model.variables, strict=True))
    return replace(run, model=model, cuts=tuple(renamed(cut, names) for cut in run))
