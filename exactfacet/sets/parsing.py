"""Cuts, objectives and points from whatever form a caller has them in."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Any, Literal

from flint import fmpq

from exactfacet.arithmetic.numbers import ZERO, Floats, check_floats, report_rounding, to_rational
from exactfacet.errors import InputError
from exactfacet.sets.arrays import entries_of, is_from, modelling_library_of
from exactfacet.sets.linear import Equation, Inequality, Objective, Vector, exact_values, name_of
from exactfacet.sets.refusals import expected
from exactfacet.syntax.conditions import with_conditions
from exactfacet.syntax.expressions import Relation, parse_expression, parse_relations
from exactfacet.syntax.names import Scope, check_names
from exactfacet.syntax.points import parse_point
from exactfacet.syntax.scanning import SENSES

# The maps from variables to numbers of Pyomo and gurobipy.
_LIBRARY_MAPS = ("ComponentMap", "tupledict")
LOCAL_REFUSAL = "a local cut can only be certified; for anything else, add its conditions to the set as rows"


def as_inequality(
    value: object, variables: Sequence[str], floats: Floats = "decimal", *, may_be_local: bool = False
) -> Inequality:
    """One inequality over `variables`, in the scale and sense in which it was written.

    >>> as_inequality("name: 3 x1 - x2/2 >= 0.25", ["x1", "x2"])
    <Inequality 3 x1 - 1/2 x2 >= 1/4>
    """
    first, *others = relations_of_cut(value, variables, floats, may_be_local=may_be_local)
    report_rounding(floats)
    excerpt = value if isinstance(value, str) else None
    if others:
        raise InputError("expected one inequality, found a chain; give each side alone", excerpt=excerpt)
    if first.sense == "=":
        raise InputError(
            "expected an inequality, found an equation; give '<=' and '>=' one at a time", excerpt=excerpt
        )
    return value if isinstance(value, Inequality) else inequality_of(first)


def inequality_of(relation: Relation) -> Inequality:
    sense: Literal["<=", ">="] = "<=" if relation.sense == "<=" else ">="
    return Inequality(
        relation.coefficients, relation.rhs, sense, relation.name, given=conditions_of(relation)
    )


def conditions_of(relation: Relation) -> tuple[Inequality | Equation, ...]:
    return tuple(
        Equation(entry.coefficients, entry.rhs) if entry.sense == "=" else inequality_of(entry)
        for entry in relation.given
    )


def as_relations(
    value: object, variables: Collection[str] | None, floats: Floats, *, may_be_local: bool = False
) -> list[Relation]:
    """The relations that one value states. Names are checked against `variables`, if given.

    Only a caller that heeds conditions may allow them, since a local cut is false without them.
    """
    check_floats(floats)
    if isinstance(value, str):
        read = partial(parse_relations, variables=variables, floats=floats)
        relations = with_conditions(value, read, variables or ())
    else:
        relations = _relations_of_object(value, variables, floats)
    for relation in relations:
        check_names(relation.coefficients, variables)
        if relation.given and not may_be_local:
            raise InputError(LOCAL_REFUSAL, excerpt=value if isinstance(value, str) else None)
        # Like any row, a condition may use the variables that a projection hides.
        check_names((name for entry in relation.given for name in entry.coefficients), variables, True)
    return relations


def relations_of_cut(
    value: object, variables: Sequence[str], floats: Floats, *, may_be_local: bool = False
) -> list[Relation]:
    """As `as_relations`, for a value that is to be one cut and so must state something."""
    if not (relations := as_relations(value, Scope(variables), floats, may_be_local=may_be_local)):
        raise InputError("expected an inequality, found a constraint without a finite side")
    return relations


def _relation_of(value: Inequality | Equation) -> Relation:
    sense = value.sense if isinstance(value, Inequality) else "="
    terms, given = dict(exact_values(value.coefficients)), tuple(map(_relation_of, value.given))
    return Relation(terms, sense, to_rational(value.rhs), value.name, given)


def _relations_of_object(value: object, variables: Collection[str] | None, floats: Floats) -> list[Relation]:
    if library := modelling_library_of(value):
        from exactfacet.sets.modelling import relations_from_library

        return relations_from_library(library, value, floats)
    if isinstance(value, Inequality | Equation):
        relation = _relation_of(value)
    elif isinstance(value, Mapping):
        relation = _relation_from_json(value, variables, floats)
    elif isinstance(value, tuple) and len(value) == 2 and hasattr(value[0], "__len__"):
        relation = _relation_from_json({"coefficients": value[0], "rhs": value[1]}, variables, floats)
    elif is_from(value, "sympy"):
        from exactfacet.sets.symbolic import relation_from_sympy

        relation = relation_from_sympy(value, floats)
    else:
        raise expected("a relation such as 'x + y <= 1'", value)
    return [relation]


def _relation_from_json(
    value: Mapping[Any, Any], variables: Collection[str] | None, floats: Floats
) -> Relation:
    if "coefficients" not in value or "rhs" not in value:
        raise InputError("expected an inequality with the keys 'coefficients' and 'rhs'")
    for key in value:
        # A misspelt `sense` would turn the cut round.
        if key not in ("coefficients", "rhs", "sense", "name", "given"):
            keys = "'coefficients', 'rhs', 'sense', 'name' and 'given'"
            raise InputError(f"expected the keys {keys}, found {key!r}")
    sense, name = value.get("sense", "<="), value.get("name")
    if sense in ("<", ">"):
        raise InputError(f"a strict inequality describes no closed set; write '{sense}='")
    if not isinstance(sense, str) or sense not in SENSES:
        raise InputError(f"expected the sense '<=', '>=' or '=', found {sense!r}")
    coefficients = named_values(value["coefficients"], variables, floats)
    name = None if name is None else str(name)
    given = listed_conditions(value.get("given"), variables, floats)
    return Relation(coefficients, SENSES[sense], to_rational(value["rhs"], floats), name, given)


def listed_conditions(
    entries: Any, variables: Collection[str] | None, floats: Floats
) -> tuple[Relation, ...]:
    """The relations under the JSON key `given`."""
    if entries is None:
        return ()
    if not isinstance(entries, list | tuple):
        raise expected("a list of relations under 'given'", entries)
    with_hidden = variables and dict.fromkeys(variables)
    return tuple(relation for entry in entries for relation in as_relations(entry, with_hidden, floats))


def as_objective(
    value: object,
    sense: Literal["maximize", "minimize"],
    variables: Sequence[str],
    floats: Floats = "decimal",
) -> Objective:
    """An objective from text, a mapping, a sequence in variable order or a library's expression."""
    check_floats(floats)
    known = Scope(variables)
    if isinstance(value, str):
        coefficients, constant = parse_expression(value, known, floats)
    elif isinstance(value, Objective):
        coefficients, constant = dict(exact_values(value.coefficients)), to_rational(value.constant)
    elif (library := modelling_library_of(value)) and type(value).__name__ not in _LIBRARY_MAPS:
        from exactfacet.sets.modelling import expression_from_library

        coefficients, constant = expression_from_library(library, value, floats)
    elif is_from(value, "sympy") and not hasattr(value, "tolist"):
        from exactfacet.sets.symbolic import expression_from_sympy

        coefficients, constant = expression_from_sympy(value, floats)
    else:
        coefficients, constant = named_values(value, known, floats), ZERO
    check_names(coefficients, known)
    report_rounding(floats)
    return Objective(sense, coefficients, constant)


def as_point(value: object, variables: Sequence[str], floats: Floats = "decimal") -> Vector:
    """A point with a value for every variable; those that a named point omits are zero.

    >>> as_point("x2=1/2", ["x1", "x2"]), as_point("0.1, 2", ["x1", "x2"])
    (Vector({'x1': '0', 'x2': '1/2'}), Vector({'x1': '1/10', 'x2': '2'}))
    """
    check_floats(floats)
    try:
        values = named_values(
            parse_point(value) if isinstance(value, str) else value, Scope(variables), floats
        )
    except InputError as error:
        raise InputError(error.cause, excerpt=value if isinstance(value, str) else None) from None
    report_rounding(floats)
    return Vector(dict.fromkeys(variables, ZERO) | values)


def named_values(value: object, variables: Collection[str] | None, floats: Floats) -> dict[str, fmpq]:
    """The entries of a mapping from names, or of a sequence in the order of `variables`."""
    if isinstance(value, Vector):
        values = dict(exact_values(value))
    elif hasattr(value, "items"):
        pairs = list(value.items())
        values = {name_of(name): to_rational(number, floats) for name, number in pairs}
        if len(values) < len(pairs):
            raise InputError("a variable has two values")
    elif variables is None:
        raise InputError("values without names need `variables`")
    else:
        entries = entries_of(value, floats)
        kept = variables.kept if isinstance(variables, Scope) else variables
        if len(entries) != len(kept):
            raise InputError(f"expected one value a variable, {len(kept):,} in all, found {len(entries):,}")
        return dict(zip(kept, entries, strict=True))
    check_names(values, variables)
    return values
