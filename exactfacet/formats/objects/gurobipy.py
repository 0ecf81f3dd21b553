"""A gurobipy `Model`."""

from __future__ import annotations

from typing import Any

from exactfacet.arithmetic.numbers import Floats
from exactfacet.errors import InputError
from exactfacet.formats.objects.parts import KINDS_BY_LETTER, ModelParts
from exactfacet.formats.solvers.model import unsupported
from exactfacet.formats.text import warn
from exactfacet.sets.polyhedron import Polyhedron

_INFINITY = 1e20
_USER_CUT = -1
# Gurobi announces each kind of part by an attribute `Num...` or `Is...`. Any but these must be zero.
_UNDERSTOOD = {"NumVars", "NumIntVars", "NumBinVars", "NumConstrs", "NumNZs", "NumObj", "IsMIP", "IsMultiObj"}
_WITHOUT_EFFECT = {"NumStart", "NumObjPasses", "IsConvex"}
# What to call the others. The first that a model has is named.
REFUSED_PARTS = {
    "NumQConstrs": "quadratic constraints",
    "NumGenConstrs": "indicator, nonlinear and other general constraints",
    "NumNLConstrs": "nonlinear constraints",
    "NumSOS": "SOS constraints",
    "NumQNZs": "quadratic objectives",
    "NumPWLObjVars": "piecewise-linear objectives",
    "IsNLP": "nonlinear objectives",
    "NumScenarios": "multiple scenarios",
}
_NAMES = {
    "NumQConstrs": ("getQConstrs", "QCName"),
    "NumGenConstrs": ("getGenConstrs", "GenConstrName"),
    "NumNLConstrs": ("getNLConstrs", "NLCName"),
}


def is_model(value: object) -> bool:
    return hasattr(value, "getConstrs")


def read(model: Any, floats: Floats) -> Polyhedron:
    # Gurobi shows no change to a model before this call.
    model.update()
    _refuse_other_parts(model)
    parts = ModelParts(floats, _INFINITY)
    variables = model.getVars()
    for variable in variables:
        kind = KINDS_BY_LETTER.get(variable.VType, repr(variable.VType))
        parts.add_column(variable.VarName, variable.LB, variable.UB, kind)
    for constraint in model.getConstrs():
        if constraint.Lazy == _USER_CUT:
            warn(f"the constraint {constraint.ConstrName!r} is a user cut, so it is no part of the set")
            continue
        row = model.getRow(constraint)
        terms = [(row.getVar(at).index, row.getCoeff(at)) for at in range(row.size())]
        parts.add_relation(constraint.ConstrName, terms, constraint.Sense, constraint.RHS)
    if model.Params.LazyConstraints:
        warn("LazyConstraints is set, but the rows that a callback adds are no part of the set")
    if model.NumObj > 1:
        warn("the model has several objectives, so the set carries none")
    elif weight := _weight_of_objective(model):
        # Gurobi reports the objective without its weight, so only the weight's sign counts.
        parts.set_costs(model.ModelSense * weight < 0, [variable.Obj for variable in variables], model.ObjCon)
    else:
        warn("the model's objective has the weight 0, so the set carries none")
    return parts.polyhedron()


def _refuse_other_parts(model: Any) -> None:
    from gurobipy import GRB

    announced = {name for name in dir(GRB.Attr) if name.startswith(("Num", "Is"))}
    for attribute in (*REFUSED_PARTS, *sorted(announced - _UNDERSTOOD - _WITHOUT_EFFECT)):
        if getattr(model, attribute, 0):
            what = REFUSED_PARTS.get(attribute, f"the parts that Gurobi's {attribute} stands for")
            if attribute in _NAMES:
                listing, name = _NAMES[attribute]
                what += f" ({getattr(getattr(model, listing)()[0], name) or 'unnamed'})"
            raise InputError(unsupported(what))


def _weight_of_objective(model: Any) -> float:
    if not model.IsMultiObj:
        return 1
    # ObjNWeight is that of the objective which this parameter selects.
    selected, model.Params.ObjNumber = model.Params.ObjNumber, 0
    weight: float = model.ObjNWeight
    model.Params.ObjNumber = selected
    return weight
