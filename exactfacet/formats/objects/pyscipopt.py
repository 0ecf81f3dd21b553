"""A PySCIPOpt `Model`: its original problem, even after solving."""

from __future__ import annotations

from functools import cache
from typing import Any

from exactfacet.arithmetic.numbers import Floats
from exactfacet.errors import InputError
from exactfacet.formats.objects.parts import ModelParts
from exactfacet.formats.solvers.model import unsupported
from exactfacet.formats.text import warn
from exactfacet.sets.polyhedron import Polyhedron

_KINDS = {"CONTINUOUS": "continuous", "INTEGER": "integer", "IMPLINT": "integer", "BINARY": "binary"}
_LINEAR = ("linear", "knapsack", "logicor", "setppc", "varbound")
_REFUSED = {
    "nonlinear": "quadratic and other nonlinear",
    "bounddisjunction": "semi-continuous and disjunctive",
}


def is_model(value: object) -> bool:
    return hasattr(value, "getConss")


def read(model: Any, floats: Floats) -> Polyhedron:
    if getattr(model, "isExact", bool)():
        raise InputError("PySCIPOpt shows only doubles of an exact model; give its file to `read` instead")
    parts = ModelParts(floats, model.infinity())
    # SCIP lists variables by type; their indices give the order in which they were added.
    variables = sorted(model.getVars(transformed=False), key=lambda variable: variable.getIndex())
    positions = {variable.getIndex(): at for at, variable in enumerate(variables)}
    for variable in variables:
        # From SCIP 10 on, an implied integer has the type of a continuous variable.
        vtype = "IMPLINT" if getattr(variable, "isImpliedIntegral", bool)() else variable.vtype()
        kind = _KINDS.get(vtype, repr(vtype))
        parts.add_column(variable.name, variable.getLbOriginal(), variable.getUbOriginal(), kind)
    for constraint in model.getConss(transformed=False):
        handler, name = constraint.getConshdlrName(), constraint.name
        if handler not in _LINEAR:
            raise InputError(unsupported(f"{_REFUSED.get(handler, handler)} constraints ({name})"))
        if not constraint.isChecked():
            warn(f"SCIP does not check the constraint {name!r}, so it is no part of the set")
            continue
        terms = []
        for variable, value in zip(model.getConsVars(constraint), model.getConsVals(constraint), strict=True):
            if variable.getIndex() not in positions:
                raise InputError(f"{variable.name!r} in {name!r} is no variable of the original model")
            terms.append((positions[variable.getIndex()], value))
        parts.add_row(name, terms, model.getLhs(constraint), model.getRhs(constraint))
    for plugin in _own_plugins(model):
        warn(f"the rows or columns that the plugin {plugin!r} adds are no part of the set")
    costs = [variable.getObj() for variable in variables]
    parts.set_costs(model.getObjectiveSense() == "maximize", costs, model.getObjoffset())
    return parts.polyhedron()


def _own_plugins(model: Any) -> list[str]:
    """The user's constraint handlers, pricers and decompositions. Only their parameters show them."""
    parameters = model.getParams()
    paths = (name.split("/") for name in parameters.keys() - _default_parameters())
    plugins = {path[1] for path in paths if path[0] in ("constraints", "pricers", "benders")}
    return sorted(plugins) or (["benders"] if parameters.get("constraints/benders/active") else [])


@cache
def _default_parameters() -> frozenset[str]:
    from pyscipopt import Model

    return frozenset(Model().getParams())
