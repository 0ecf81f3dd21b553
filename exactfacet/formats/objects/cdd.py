"""A pycddlib matrix or polyhedron, in floats or in fractions."""

from __future__ import annotations

from typing import Any, Literal

from exactfacet.arithmetic.numbers import Floats
from exactfacet.arithmetic.vectors import sparse
from exactfacet.errors import InputError
from exactfacet.extras import require
from exactfacet.formats.polytopes.cdd import constraints_of, generators_of
from exactfacet.sets.arrays import entries_of
from exactfacet.sets.linear import Objective
from exactfacet.sets.polyhedron import Polyhedron, polyhedron_of

_SENSES: dict[str, Literal["maximize", "minimize"]] = {"MAX": "maximize", "MIN": "minimize"}


def is_model(value: object) -> bool:
    return hasattr(value, "rep_type")


def read(model: Any, floats: Floats) -> Polyhedron:
    if not hasattr(model, "array"):
        model = require(
            "cdd.gmp" if "gmp" in type(model).__module__ else "cdd", "cdd", "from_model"
        ).copy_input(model)
    if model.rep_type.name not in ("INEQUALITY", "GENERATOR"):
        raise InputError("set the matrix's rep_type to INEQUALITY or GENERATOR")
    rows = [entries_of(row, floats) for row in model.array]
    length = len(rows[0]) if rows else len(model.obj_func)
    if not length:
        raise InputError("the matrix has no columns")
    build = generators_of if model.rep_type.name == "GENERATOR" else constraints_of
    body = build([(row[0], sparse(row[1:])) for row in rows], model.lin_set, length - 1)
    if model.obj_type.name == "NONE":
        return polyhedron_of(body)
    if model.obj_type.name not in _SENSES:
        raise InputError(f"expected the obj_type MAX, MIN or NONE, found {model.obj_type.name}")
    constant, *costs = entries_of(model.obj_func, floats)
    coefficients = dict(zip(body.columns, costs, strict=True))
    return polyhedron_of(body, Objective(_SENSES[model.obj_type.name], coefficients, constant))
