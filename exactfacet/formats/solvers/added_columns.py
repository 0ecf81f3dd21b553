"""Columns that writers of LP files add to a model: for the objective's constant, and for a ranged row."""

from __future__ import annotations

import re
from collections import Counter

from exactfacet.arithmetic.numbers import ZERO
from exactfacet.formats.document import Document
from exactfacet.formats.solvers.lp_syntax import CONSTANT_COMMENT
from exactfacet.formats.solvers.model import SolverModel
from exactfacet.formats.solvers.origins import writer_of
from exactfacet.options import option
from exactfacet.patterns import lazy_pattern
from exactfacet.sets.pieces import Row

_GLPK_CONSTANT = lazy_pattern(r"^\\\* constant term = (\S+) \*\\", re.MULTILINE)
_OWN_CONSTANT = lazy_pattern("^" + re.escape(CONSTANT_COMMENT).replace(r"\{\}", r"(\S+)"), re.MULTILINE)


def take_constant(document: Document, model: SolverModel, text: str) -> None:
    """Not all readers take a constant in the objective, so writers disguise it. `text` has no comments."""
    if model.costs is None:
        return
    if comment := _GLPK_CONSTANT.search(document.text):
        line = document.line_of(comment.start())
        model.constant += document.value(comment[1], line)
        document.note("constant", "the objective's constant is taken from GLPK's comment", line)
    announced = _OWN_CONSTANT.search(document.text, 0, 2000)
    name = announced[1] if announced else "Constant"
    index = model.columns.get(name)
    if index not in model.costs or index is None or index in model.integers:
        return
    writer = writer_of(document)
    is_fixed = writer == "ORTools" or re.search(rf"^[^\S\n]*+{re.escape(name)}\s*+=", text, re.MULTILINE)
    is_in_a_row = any(index in row.coefficients for row in (*model.rows, *model.user_cuts))
    if is_fixed and model.lower.get(index) == model.upper.get(index) == 1 and not is_in_a_row:
        model.constant += model.costs[index]
        model.remove_columns({index})
        if not announced and writer not in ("Gurobi", "ORTools"):
            document.note("constant", "'Constant' is read as the objective's constant, as Gurobi writes it")


def take_slacks(document: Document, model: SolverModel) -> None:
    """`c: x - Rgc = 2` with `0 <= Rgc <= 3` is how CPLEX writes `2 <= x <= 5`. GLPK's slack is `~r_1`."""
    slacks = _slacks(model, -1)
    for at, (index, name) in slacks.items():
        row = model.rows[at]
        lower, upper = (
            None if side is None or bound is None else side + bound
            for side, bound in (
                (row.lower, model.lower.get(index, ZERO)),
                (row.upper, model.upper.get(index)),
            )
        )
        model.rows[at] = Row(row.name, row.coefficients, lower, upper)
        if writer_of(document) not in ("CPLEX", "GLPK"):
            document.note(
                "slack", f"{name!r} is read as the range of the row {row.name!r}, and is no variable"
            )
    model.remove_columns({index for index, _ in slacks.values()})


def announce_slacks(document: Document, model: SolverModel) -> None:
    """Gurobi's `addRange` makes the slack a variable of the model itself, on which a cut may depend."""
    for at, (_, name) in _slacks(model, 1).items():
        document.note(
            "gurobi",
            f"{name!r} is Gurobi's slack for the ranged row {model.rows[at].name!r}; "
            f"give it a value in each point, or project it away with {option('drop', python='project')}",
        )


def _slacks(model: SolverModel, coefficient: int) -> dict[int, tuple[int, str]]:
    """By an equation's position, the continuous column that is named for it and occurs nowhere else."""
    named = {
        index: name
        for name, index in model.columns.items()
        if name.startswith(("Rg", "~r_")) and index not in model.integers and index not in (model.costs or ())
    }
    if not named:
        return {}
    uses = Counter(index for row in (*model.rows, *model.user_cuts) for index in row.coefficients)
    return {
        at: (index, named[index])
        for at, row in enumerate(model.rows)
        if row.lower is not None and row.lower == row.upper
        for index, value in row.coefficients.items()
        if index in named and uses[index] == 1 and value == coefficient
        if named[index] == "Rg" + row.name or (value < 0 and re.fullmatch("~r_[0-9]+", named[index]))
    }
