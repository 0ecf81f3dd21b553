"""A highspy `Highs`, `HighsModel` or `HighsLp`."""

from __future__ import annotations

from typing import Any

from exactfacet.arithmetic.numbers import Floats, to_rational
from exactfacet.errors import InputError
from exactfacet.formats.objects.parts import ModelParts
from exactfacet.formats.solvers.model import unsupported
from exactfacet.formats.text import warn
from exactfacet.sets.polyhedron import Polyhedron

# HiGHS's default for `infinite_bound`, which it applies when a HighsLp is passed to it.
_INFINITE_BOUND = 1e20
_KINDS = {
    "kContinuous": "continuous",
    "kInteger": "integer",
    "kImplicitInteger": "integer",
    "kSemiContinuous": "semi-continuous",
    "kSemiInteger": "semi-integer",
}
_LAYOUTS = ("kColwise", "kRowwise", "kRowwisePartitioned")


def is_model(value: object) -> bool:
    return any(hasattr(value, name) for name in ("getModel", "lp_", "a_matrix_"))


def read(model: Any, floats: Floats) -> Polyhedron:
    is_solver = hasattr(model, "getModel")
    whole = model.getModel() if is_solver else model
    if hasattr(whole, "hessian_") and any(whole.hessian_.value_):
        raise InputError(unsupported("quadratic terms"))
    lp = getattr(whole, "lp_", whole)
    if (layout := lp.a_matrix_.format_.name) not in _LAYOUTS:
        raise InputError(unsupported(f"matrices of the format {layout}"))
    kinds = [_KINDS.get(kind.name, kind.name) for kind in lp.integrality_] or ["continuous"] * lp.num_col_
    parts = ModelParts(floats, model.getOptions().infinite_bound if is_solver else _INFINITE_BOUND)
    names, labels = dict(enumerate(lp.col_names_)), dict(enumerate(lp.row_names_))
    try:
        for at, lower, upper, kind in zip(
            range(lp.num_col_), lp.col_lower_, lp.col_upper_, kinds, strict=True
        ):
            parts.add_column(names.get(at) or f"x{at + 1}", lower, upper, kind)
        for at, (terms, lower, upper) in enumerate(
            zip(matrix_rows(lp), lp.row_lower_, lp.row_upper_, strict=True)
        ):
            parts.add_row(labels.get(at), terms.items(), lower, upper)
        _set_objective(parts, model, lp)
    except InputError:
        raise
    except (IndexError, ValueError):
        raise InputError("the arrays of the HighsLp do not fit its numbers of rows and columns") from None
    return parts.polyhedron()


def _set_objective(parts: ModelParts, model: Any, lp: Any) -> None:
    """Objectives from `addLinearObjective` replace the LP's own. HiGHS minimizes each times its weight."""
    count = getattr(model, "getNumLinearObjectives", int)()
    if count > 1:
        warn("the model has several objectives, so the set carries none")
    elif count:
        objective = model.getLinearObjective(0)
        weight = to_rational(objective.weight, parts.floats)
        values = (*objective.coefficients, objective.offset)
        *costs, constant = (weight * to_rational(value, parts.floats) for value in values)
        parts.set_costs(False, costs, constant)
    else:
        parts.set_costs(lp.sense_.name == "kMaximize", lp.col_cost_, lp.offset_)


def matrix_rows(lp: Any) -> list[dict[int, float]]:
    matrix = lp.a_matrix_
    starts, indices, values = list(matrix.start_), list(matrix.index_), list(matrix.value_)
    by_column, width = matrix.format_.name == "kColwise", lp.num_col_
    rows: list[dict[int, float]] = [{} for _ in range(lp.num_row_)]
    # Without rows, HiGHS needs no starts.
    for outer in range(width if by_column and rows else len(rows)):
        for at in range(starts[outer], starts[outer + 1]):
            row, column = (indices[at], outer) if by_column else (outer, indices[at])
            if row < 0 or not 0 <= column < width or column in rows[row]:
                raise IndexError
            rows[row][column] = values[at]
    return rows
