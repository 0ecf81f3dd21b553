"""Expressions and relations of Pyomo, PuLP, python-mip, gurobipy and PySCIPOpt, by their variables' names.

A library is imported only once one of its objects is at hand. Its doubles are combined exactly.
"""

from __future__ import annotations

import numbers
from collections.abc import Iterable
from typing import Any

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO, Floats, to_rational
from exactfacet.errors import InputError
from exactfacet.sets.refusals import expected, no_relation, not_linear
from exactfacet.syntax.expressions import Linear, Relation, relation_between

# Solvers write a sense as a letter, and PuLP as a number.
LIBRARY_SENSES = {"<": "<=", ">": ">=", "=": "=", -1: "<=", 1: ">=", 0: "="}


def expression_from_library(library: str, expression: Any, floats: Floats) -> Linear:
    """The coefficients and the constant of a linear expression, which may be a lone variable or a number."""
    if isinstance(expression, numbers.Number):
        return {}, to_rational(expression, floats)
    if library == "pyomo":
        from exactfacet.sets.pyomo_expressions import linear_of

        return linear_of(expression, floats)
    return _EXPRESSIONS[library](expression, floats)


def relations_from_library(library: str, relation: Any, floats: Floats) -> list[Relation]:
    """What a constraint says: one relation, or the two of a range."""
    if library == "pyomo":
        from exactfacet.sets.pyomo_expressions import relations_of

        return relations_of(relation, floats)
    return _RELATIONS[library](relation, floats)


def _linear(terms: Iterable[tuple[str, Any]], constant: Any, floats: Floats) -> Linear:
    coefficients: dict[str, fmpq] = {}
    for name, value in terms:
        coefficients[name] = coefficients.get(name, ZERO) + to_rational(value, floats)
    return coefficients, to_rational(constant, floats)


def _by_name(terms: Any, constant: Any, floats: Floats) -> Linear:
    """PuLP and python-mip hold the terms as a map from variables to coefficients."""
    return _linear(((variable.name, value) for variable, value in terms.items()), constant, floats)


def _between(lower: Any, body: Linear, upper: Any, floats: Floats) -> list[Relation]:
    """`lower <= body <= upper`, where a side may be None."""
    sides = [("=", lower)] if lower == upper else [(">=", lower), ("<=", upper)]
    return [
        relation_between(body, sense, ({}, to_rational(side, floats)))
        for sense, side in sides
        if side is not None
    ]


def _pulp_expression(expression: Any, floats: Floats) -> Linear:
    if hasattr(expression, "lowBound"):
        return {expression.name: ONE}, ZERO
    # An expression of PuLP 4 has the sense None, and so has the objective of a column-wise model.
    expression = getattr(expression, "constraint", expression)
    if getattr(expression, "sense", None) is not None or not hasattr(expression, "constant"):
        raise expected("a linear expression", expression)
    return _by_name(expression, expression.constant, floats)


def _pulp_relations(relation: Any, floats: Floats) -> list[Relation]:
    # A row of a column-wise model wraps its constraint.
    relation = getattr(relation, "constraint", relation)
    if getattr(relation, "sense", None) not in LIBRARY_SENSES or not hasattr(relation, "constant"):
        raise no_relation(relation)
    body, sense = _by_name(relation, relation.constant, floats), LIBRARY_SENSES[relation.sense]
    return [relation_between(body, sense, ({}, ZERO), relation.name or None)]


def _mip_expression(expression: Any, floats: Floats) -> Linear:
    if hasattr(expression, "var_type"):
        return {expression.name: ONE}, ZERO
    if not hasattr(expression, "const") or expression.sense in LIBRARY_SENSES:
        raise expected("a linear expression", expression)
    return _by_name(expression.expr, expression.const, floats)


def _mip_relations(relation: Any, floats: Floats) -> list[Relation]:
    name = None
    if type(relation).__name__ == "Constr":
        name, relation = relation.name, relation.expr
    if not hasattr(relation, "const") or relation.sense not in LIBRARY_SENSES:
        raise no_relation(relation)
    body, sense = _by_name(relation.expr, relation.const, floats), LIBRARY_SENSES[relation.sense]
    return [relation_between(body, sense, ({}, ZERO), name)]


def _gurobi_expression(expression: Any, floats: Floats) -> Linear:
    import gurobipy

    if getattr(expression, "ndim", None) is not None and expression.size == 1:
        # The matrix interface wraps even one expression in an array.
        return expression_from_library("gurobipy", expression.item(), floats)
    try:
        if isinstance(expression, gurobipy.QuadExpr):
            if expression.size():
                raise not_linear(f"{expression.getVar1(0).VarName}*{expression.getVar2(0).VarName}")
            expression = expression.getLinExpr()
        if isinstance(expression, gurobipy.Var):
            return {expression.VarName: ONE}, ZERO
        if not isinstance(expression, gurobipy.LinExpr):
            raise expected("one linear expression", expression)
        terms = [(expression.getVar(at).VarName, expression.getCoeff(at)) for at in range(expression.size())]
    except (AttributeError, gurobipy.GurobiError):
        raise InputError("a variable is not in its Gurobi model; call the model's update() first") from None
    return _linear(terms, expression.getConstant(), floats)


def _gurobi_relations(relation: Any, floats: Floats) -> list[Relation]:
    if type(relation).__name__ != "TempConstr":
        raise no_relation(relation)
    # A TempConstr has no public way to its sides.
    left, sense, right = relation._lhs, relation._sense, relation._rhs
    if sense not in LIBRARY_SENSES:
        raise InputError("indicator constraints are not supported")
    body = expression_from_library("gurobipy", left, floats)
    if isinstance(right, list | tuple) and len(right) == 2:
        return _between(right[0], body, right[1], floats)
    return [relation_between(body, LIBRARY_SENSES[sense], expression_from_library("gurobipy", right, floats))]


def _scip_expression(expression: Any, floats: Floats) -> Linear:
    if hasattr(expression, "children"):
        raise not_linear(expression)
    if not hasattr(expression, "terms"):
        raise expected("a linear expression", expression)
    terms = [
        ([variable.name for variable in term.vartuple], value) for term, value in expression.terms.items()
    ]
    for names, value in terms:
        if len(names) > 1 and value:
            raise not_linear("*".join(names))
    constant = sum(value for names, value in terms if not names)
    return _linear(((names[0], value) for names, value in terms if len(names) == 1), constant, floats)


def _scip_relations(relation: Any, floats: Floats) -> list[Relation]:
    if type(relation).__name__ != "ExprCons":
        raise no_relation(relation)
    return _between(relation._lhs, _scip_expression(relation.expr, floats), relation._rhs, floats)


_EXPRESSIONS = {
    "pulp": _pulp_expression,
    "mip": _mip_expression,
    "gurobipy": _gurobi_expression,
    "pyscipopt": _scip_expression,
}
_RELATIONS = {
    "pulp": _pulp_relations,
    "mip": _mip_relations,
    "gurobipy": _gurobi_relations,
    "pyscipopt": _scip_relations,
}
