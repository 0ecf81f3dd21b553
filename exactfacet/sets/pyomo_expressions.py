"""Pyomo's trees of expressions, in rationals. This module is imported only once one of them is at hand.

Pyomo's own `value` and `generate_standard_repn` round each step to a double, so they see only the leaves.
"""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

from flint import fmpq
from pyomo.core import Constraint, expr
from pyomo.core.expr.numeric_expr import MaxExpression, MinExpression

from exactfacet.arithmetic.numbers import ONE, ZERO, Floats, to_rational
from exactfacet.errors import InputError
from exactfacet.limits import MAX_DIGITS
from exactfacet.sets.refusals import expected, no_relation, not_linear
from exactfacet.syntax.expressions import Linear, Relation, relation_between

_FUNCTIONS: dict[str, Callable[[fmpq], Any]] = {"abs": abs, "floor": fmpq.floor, "ceil": fmpq.ceil}


def linear_of(expression: Any, floats: Floats) -> Linear:
    """The coefficients and the constant. A fixed variable stays a variable wherever that is linear."""
    coefficients: dict[str, fmpq] = {}
    with _evaluating(expression):
        return coefficients, _add_terms(coefficients, ONE, expression, floats)


def relations_of(relation: Any, floats: Floats) -> list[Relation]:
    """What a constraint, all those of an indexed one, or a relation says."""
    name = None
    if getattr(relation, "ctype", None) is Constraint:
        if relation.is_indexed():
            return [one for member in relation.values() for one in relations_of(member, floats)]
        name = relation.name
        relation = relation.expr if _is_stated(relation) else _relation_of_matrix_row(relation)
    _check_relation(relation)
    sense = "=" if isinstance(relation, expr.EqualityExpression) else "<="
    parts = list(relation.args)
    for end, infinity in ((-1, math.inf), (0, -math.inf)):
        if parts[end] is None or (sense == "<=" and _is_infinite(parts[end], infinity)):
            del parts[end]
    sides = [linear_of(part, floats) for part in parts]
    return [relation_between(left, sense, right, name) for left, right in pairwise(sides)]


def range_of(constraint: Any) -> tuple[Any, Any, Any]:
    """A constraint as `lower <= body <= upper`, where a side may be None."""
    if not _is_stated(constraint):
        return constraint.lower, constraint.body, constraint.upper
    relation = constraint.expr
    _check_relation(relation)
    if isinstance(relation, expr.RangedExpression):
        return relation.arg(0), relation.arg(1), relation.arg(2)
    left, right = relation.args
    is_equation = isinstance(relation, expr.EqualityExpression)
    if _has_variables(right):
        if not _has_variables(left):
            return left, right, left if is_equation else None
        left, right = left - right, 0
    return right if is_equation else None, left, right


def side_of(node: Any, floats: Floats) -> Any:
    """A side or a bound. A lone number keeps its type, since only a double can stand for infinity."""
    if node is None:
        return None
    with _evaluating(node):
        if not expr.is_fixed(node):
            raise InputError(f"the side {str(node)[:100]} of a range is not constant")
        if isinstance(node, expr.NegationExpression):
            return -side_of(node.args[0], floats)
        if not _is_leaf(node) and node.is_named_expression_type():
            return side_of(node.expr, floats)
        if _is_leaf(node) or _is_infinite(node, math.inf) or _is_infinite(node, -math.inf):
            return _pyomos_value(node)
        return _value(node, floats)


@contextmanager
def _evaluating(node: Any) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except RecursionError:
        raise InputError("the expression is nested too deeply") from None
    except (ValueError, ArithmeticError):
        raise InputError(f"{str(node)[:100]} has no finite value") from None


def _is_stated(constraint: Any) -> bool:
    """A row of a MatrixConstraint has a body and sides, but no relation."""
    return getattr(constraint, "expr", None) is not None


def _relation_of_matrix_row(row: Any) -> Any:
    if row.equality:
        return expr.EqualityExpression((row.body, row.upper))
    return expr.RangedExpression((row.lower, row.body, row.upper), False)


def _check_relation(relation: Any) -> None:
    if not isinstance(relation, expr.InequalityExpression | expr.EqualityExpression | expr.RangedExpression):
        raise no_relation(relation)
    if getattr(relation, "strict", False) not in (False, (False, False)):
        raise InputError(f"a strict inequality describes no closed set; write '<=' in {relation}")


def _add_terms(coefficients: dict[str, fmpq], factor: fmpq, node: Any, floats: Floats) -> fmpq:
    """Add the terms of `factor * node`, and return its constant."""
    if not isinstance(node, numbers.Number) and (
        not getattr(node, "is_numeric_type", bool)() or node.is_indexed()
    ):
        raise expected("a linear expression", node)
    if _is_constant(node):
        return factor * _value(node, floats)
    if node.is_variable_type():
        coefficients[node.name] = coefficients.get(node.name, ZERO) + factor
        return ZERO
    if node.is_named_expression_type() or isinstance(node, expr.SumExpression):
        return sum((_add_terms(coefficients, factor, part, floats) for part in node.args), ZERO)
    if isinstance(node, expr.NegationExpression):
        return _add_terms(coefficients, -factor, node.args[0], floats)
    if isinstance(node, expr.ProductExpression):
        # A product of variables is linear while one of them is fixed.
        for is_factor in (_is_constant, expr.is_fixed):
            for scale, other in (node.args, node.args[::-1]):
                if is_factor(scale):
                    return _add_terms(coefficients, factor * _value(scale, floats), other, floats)
    if isinstance(node, expr.DivisionExpression) and expr.is_fixed(node.args[1]):
        return _add_terms(coefficients, factor / _value(node.args[1], floats), node.args[0], floats)
    if node.is_fixed():
        return factor * _value(node, floats)
    raise not_linear(node)


def _value(node: Any, floats: Floats) -> fmpq:
    """The value of an expression in numbers, parameters and fixed variables."""
    if _is_leaf(node):
        if not expr.is_fixed(node):
            raise not_linear(f"that holds {node}")
        return to_rational(_pyomos_value(node), floats)
    values = (_value(part, floats) for part in node.args)
    if node.is_named_expression_type() or isinstance(node, expr.SumExpression):
        return sum(values, ZERO)
    if isinstance(node, expr.NegationExpression):
        return -next(values)
    if isinstance(node, expr.ProductExpression):
        # Zero times any variable is fixed too.
        first, second = node.args if expr.is_fixed(node.args[0]) else node.args[::-1]
        scale = _value(first, floats)
        return scale * _value(second, floats) if scale else ZERO
    if isinstance(node, expr.DivisionExpression):
        return next(values) / next(values)
    if isinstance(node, MaxExpression | MinExpression):
        # This is how a variable's bound, which may be infinite, meets that of its domain.
        choose, neutral = (max, -math.inf) if isinstance(node, MaxExpression) else (min, math.inf)
        return choose(_value(part, floats) for part in node.args if not _is_infinite(part, neutral))
    if isinstance(node, expr.Expr_ifExpression):
        return _value(node.args[1 if _holds(node.args[0], floats) else 2], floats)
    function = node.getname() if isinstance(node, expr.UnaryFunctionExpression) else ""
    if function in _FUNCTIONS:
        return fmpq(_FUNCTIONS[function](next(values)))
    if function == "sqrt" or isinstance(node, expr.PowExpression):
        power = _rational_power(next(values), next(values, fmpq(1, 2)))
        if power is not None:
            return power
    raise InputError(
        f"{str(node)[:100]} cannot be worked out in rationals; to use its double, put value(...) around it"
    )


def _holds(condition: Any, floats: Floats) -> bool:
    tests: list[Callable[[fmpq, fmpq], bool]]
    if isinstance(condition, expr.EqualityExpression):
        tests = [operator.eq]
    elif isinstance(condition, expr.InequalityExpression | expr.RangedExpression):
        strict = condition.strict if isinstance(condition.strict, tuple) else [condition.strict]
        tests = [operator.lt if is_strict else operator.le for is_strict in strict]
    else:
        return bool(_value(condition, floats))
    pairs = pairwise(_value(part, floats) for part in condition.args)
    return all(test(*pair) for test, pair in zip(tests, pairs, strict=True))


def _rational_power(base: fmpq, exponent: fmpq) -> fmpq | None:
    """None if the power is irrational, or has too many digits."""
    if base.height_bits() * max(abs(exponent.p), exponent.q) > MAX_DIGITS or (base < 0 and exponent.q > 1):
        return None
    degree = int(exponent.q)
    root = base if degree == 1 else fmpq(base.p.root(degree), base.q.root(degree))
    return root ** int(exponent.p) if root**degree == base else None


def _pyomos_value(node: Any) -> Any:
    value = expr.value(node, exception=False)
    if value is None:
        raise InputError(f"{str(node)[:100]} has no value")
    return value


def _is_leaf(node: Any) -> bool:
    return not getattr(node, "is_expression_type", bool)()


def _has_variables(node: Any) -> bool:
    return any(True for _ in expr.identify_variables(node))


def _is_constant(node: Any) -> bool:
    return isinstance(node, numbers.Number) or not node.is_potentially_variable()


def _is_infinite(node: Any, infinity: float) -> bool:
    return bool(expr.is_fixed(node) and expr.value(node, exception=False) == infinity)
