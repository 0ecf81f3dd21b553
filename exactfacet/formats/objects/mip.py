"""A python-mip `Model`."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from exactfacet.arithmetic.numbers import Floats
from exactfacet.errors import InputError
from exactfacet.formats.objects.gurobipy import REFUSED_PARTS
from exactfacet.formats.objects.parts import KINDS_BY_LETTER, ModelParts
from exactfacet.formats.solvers.model import unsupported
from exactfacet.formats.text import warn
from exactfacet.sets.polyhedron import Polyhedron


def is_model(value: object) -> bool:
    return hasattr(value, "add_constr") and hasattr(value, "constrs")


def read(model: Any, floats: Floats) -> Polyhedron:
    solver = type(model.solver).__name__
    _refuse_hidden_parts(model, solver)
    parts = ModelParts(floats, 1e30 if solver == "SolverCbc" else 1e20)
    for variable in model.vars:
        parts.add_column(variable.name, variable.lb, variable.ub, _kind_of(variable, solver))
    for constraint in model.constrs:
        try:
            row = constraint.expr
        except (ValueError, AssertionError):
            raise InputError(
                f"python-mip does not show the sides of {constraint.name!r}, which is ranged or free; "
                "give its file to `read` instead"
            ) from None
        terms = [(variable.idx, value) for variable, value in row.expr.items()]
        parts.add_relation(constraint.name, terms, row.sense, -row.const)
    if model.lazy_constrs_generator is not None:
        warn("the rows of the model's lazy constraint generator are no part of the set")
    parts.set_costs(model.sense == "MAX", [variable.obj for variable in model.vars], model.objective_const)
    return parts.polyhedron()


def _kind_of(variable: Any, solver: str) -> str:
    """The solver may have read a kind from a file for which python-mip has no letter."""
    unlettered = "semi-continuous and semi-integer"
    if solver == "SolverHighs":
        from mip.highs import ffi

        # python-mip calls all variables continuous until it knows of an integer one.
        highs, integrality = variable.model.solver, ffi.new("int*")
        highs._flush()
        highs._lib.Highs_getColIntegrality(highs._model, variable.idx, integrality)
        return {0: "continuous", 1: "integer"}.get(integrality[0], unlettered)
    try:
        return KINDS_BY_LETTER.get(variable.var_type, repr(variable.var_type))
    except ValueError:
        return unlettered


def _refuse_hidden_parts(model: Any, solver: str) -> None:
    """python-mip keeps no record of an SOS, nor of what its solver has read from a file."""
    if solver == "SolverCbc":
        from mip.cbc import cbclib

        if cbclib.Cbc_numberSOS(model.solver._model):
            raise InputError(unsupported("SOS constraints"))
    elif solver == "SolverHighs":
        if model.solver._lib.Highs_getHessianNumNz(model.solver._model):
            raise InputError(unsupported("quadratic objectives"))
    elif solver == "SolverGurobi":
        from mip import ParameterNotAvailable

        for attribute, what in REFUSED_PARTS.items():
            # An older Gurobi lacks the newer attributes.
            with suppress(ParameterNotAvailable):
                if model.solver.get_int_attr(attribute):
                    raise InputError(unsupported(what))
