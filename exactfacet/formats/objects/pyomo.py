"""A concrete Pyomo model, or a block of one: what is active in it."""

from __future__ import annotations

from itertools import chain
from math import inf
from typing import Any

from pyomo.core import Constraint, Objective, Var, expr

from exactfacet.arithmetic.numbers import Floats
from exactfacet.errors import InputError
from exactfacet.formats.objects.parts import ModelParts
from exactfacet.formats.solvers.model import unsupported
from exactfacet.formats.text import warn
from exactfacet.sets.polyhedron import Polyhedron
from exactfacet.sets.pyomo_expressions import linear_of, range_of, side_of
from exactfacet.sets.refusals import blaming

# Any other kind of component, such as a disjunction, may restrict the set in a way that rows do not show.
_KINDS_READ = {"Block", "Var", "Constraint", "Objective"}
_KINDS_OF_DATA = {"Set", "SetOf", "RangeSet", "Param", "Expression", "Suffix", "BuildAction", "BuildCheck"}
_KINDS_WITHOUT_EFFECT = {"BooleanVar", "Port", "ExternalFunction"}


def is_model(value: object) -> bool:
    return hasattr(value, "component_data_objects") and hasattr(value, "is_constructed")


def read(model: Any, floats: Floats) -> Polyhedron:
    _refuse_other_parts(model)
    objectives, declared = (
        list(model.component_data_objects(kind, active=True)) for kind in (Objective, Var)
    )
    # `component_data_objects` fails on a MatrixConstraint. A Reference lists a row a second time.
    rows = (
        row for component in model.component_objects(Constraint, active=True) for row in component.values()
    )
    constraints = list({id(row): row for row in rows if row.active}.values())
    if len(objectives) > 1:
        warn("the model has several active objectives, so the set carries none")
        objectives = []
    ranges = []
    for constraint in constraints:
        with blaming(f"the constraint {constraint.name!r}"):
            ranges.append(range_of(constraint))
    # An active row may use the variables of a block that is not active.
    expressions = (*chain.from_iterable(ranges), *(objective.expr for objective in objectives))
    used = chain.from_iterable(map(expr.identify_variables, expressions))
    parts = ModelParts(floats)
    for variable in {id(variable): variable for variable in (*declared, *used)}.values():
        _add_variable(parts, variable)
    for constraint, (lower, body, upper) in zip(constraints, ranges, strict=True):
        with blaming(f"the constraint {constraint.name!r}"):
            coefficients, constant = linear_of(body, floats)
            lower, upper = side_of(lower, floats), side_of(upper, floats)
        if lower not in (None, -inf) or upper not in (None, inf):
            parts.add_row(constraint.name, parts.by_position(coefficients), lower, upper, constant)
    for objective in objectives:
        with blaming(f"the objective {objective.name!r}"):
            parts.set_objective(not objective.is_minimizing(), linear_of(objective.expr, floats))
    return parts.polyhedron()


def _refuse_other_parts(model: Any) -> None:
    if not model.is_constructed():
        raise InputError("this Pyomo model is abstract; pass the result of its create_instance()")
    if not model.active:
        raise InputError(f"the block {model.name!r} is deactivated; call its activate() first")
    for component in model.component_objects(active=True):
        if (kind := component.ctype.__name__) not in _KINDS_READ | _KINDS_OF_DATA | _KINDS_WITHOUT_EFFECT:
            raise InputError(unsupported(f"components of type {kind} ({component.name})"))
        # AMPL's solvers take special ordered sets from the suffix of this name.
        if kind == "Suffix" and component.local_name == "sosno" and len(component):
            raise InputError(unsupported(f"SOS constraints ({component.name})"))


def _add_variable(parts: ModelParts, variable: Any) -> None:
    if not variable.is_integer() and not variable.is_continuous():
        raise InputError(unsupported(f"domains such as {variable.domain} ({variable.name})"))
    is_integer = variable.is_integer()
    if variable.fixed:
        # Solvers see a fixed variable as a constant, whatever its bounds and domain.
        if variable.value is None:
            raise InputError(f"the variable {variable.name!r} is fixed, but has no value")
        lower = upper = variable.value
        is_integer = is_integer and variable.value % 1 == 0
    else:
        with blaming(f"a bound of the variable {variable.name!r}"):
            lower, upper = side_of(variable.lower, parts.floats), side_of(variable.upper, parts.floats)
    parts.add_column(variable.name, lower, upper, "integer" if is_integer else "continuous")
