"""A PuLP `LpProblem`. Its variables are in PuLP's order: by name, or from PuLP 4 on as they were added."""

from __future__ import annotations

from typing import Any

from exactfacet.arithmetic.numbers import Floats
from exactfacet.errors import InputError
from exactfacet.formats.objects.parts import ModelParts
from exactfacet.formats.solvers.model import unsupported
from exactfacet.sets.modelling import expression_from_library
from exactfacet.sets.polyhedron import Polyhedron
from exactfacet.sets.refusals import blaming

# Solving a problem without an objective adds this variable, fixed at 0.
_DUMMY = "__dummy"
# A variable that is made "Binary" has the category "Integer". PuLP takes any other word without a check.
_KINDS = {"Continuous": "continuous", "Integer": "integer"}
_MINIMIZE, _MAXIMIZE = 1, -1


def is_model(value: object) -> bool:
    return hasattr(value, "writeLP")


def read(problem: Any, floats: Floats) -> Polyhedron:
    if problem.has_sos() if hasattr(problem, "has_sos") else problem.sos1 or problem.sos2:
        raise InputError(unsupported("SOS constraints"))
    if problem.sense not in (_MINIMIZE, _MAXIMIZE):
        raise InputError(f"expected the sense LpMinimize or LpMaximize, found {problem.sense!r}")
    parts = ModelParts(floats)
    for variable in problem.variables():
        if variable.cat not in _KINDS:
            raise InputError(
                f"the variable {variable.name!r} has the category {variable.cat!r}; "
                "create it with cat='Continuous', 'Integer' or 'Binary'"
            )
        if variable.name != _DUMMY:
            parts.add_column(variable.name, variable.lowBound, variable.upBound, _KINDS[variable.cat])
    constraints = problem.constraints
    for constraint in constraints() if callable(constraints) else constraints.values():
        terms = {variable.name: value for variable, value in constraint.items() if variable.name != _DUMMY}
        parts.add_relation(constraint.name, parts.by_position(terms), constraint.sense, -constraint.constant)
    if problem.objective is not None:
        with blaming("the objective"):
            objective = expression_from_library("pulp", problem.objective, floats)
        objective[0].pop(_DUMMY, None)
        parts.set_objective(problem.sense == _MAXIMIZE, objective)
    return parts.polyhedron()
