"""The body of a set from Python values."""

from __future__ import annotations

import re
import warnings
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from math import inf
from typing import Any

from exactfacet.arithmetic.numbers import ONE, ZERO, Floats, to_rational
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.errors import InputError, InputWarning
from exactfacet.sets.arrays import entries_of, is_from, items_of, modelling_library_of, rows_of
from exactfacet.sets.linear import name_of
from exactfacet.sets.parsing import as_relations, named_values
from exactfacet.sets.pieces import Bound, Constraints, Generators, Row, intersected
from exactfacet.sets.refusals import and_more, expected
from exactfacet.syntax.expressions import Relation
from exactfacet.syntax.names import Scope, default_names, select_names
from exactfacet.syntax.points import assignments


def constraints_from(
    inequalities: Any,
    rhs: Any,
    equations: Any,
    variables: Sequence[str] | None,
    floats: Floats,
) -> Constraints:
    """Rows from relations, or from `A x <= rhs`, and from the pair `equations`. Columns are free."""
    columns = None if variables is None else column_names(variables)
    blocks: list[tuple[Any, ...]] = []
    relations: list[Relation] = []
    if rhs is None:
        relations = relations_from(inequalities, None if columns is None else Scope(columns), floats)
    else:
        blocks.append(("<=", inequalities, rhs))
    if equations is not None:
        if not isinstance(equations, tuple | list) or len(equations) != 2:
            raise InputError("`equations` is a pair (A, b); equations in text go among the relations")
        blocks.append(("=", *equations))
    if columns is None and relations:
        if blocks:
            raise InputError("relations together with a matrix need `variables`, the order of its columns")
        columns = natural_order(name for relation in relations for name in relation.coefficients)
    rows = rows_from(relations, columns or ())
    for sense, matrix, sides in blocks:
        vectors, width = rows_of(matrix, floats)
        columns = _columns_of_width(columns, width)
        values = entries_of(sides, floats)
        if len(values) != len(vectors):
            raise InputError(f"the matrix has {len(vectors):,} rows, but {len(values):,} right sides")
        for vector, value in zip(vectors, values, strict=True):
            rows.append(Row(f"r{len(rows) + 1}", vector, value if sense == "=" else None, value))
    return Constraints.with_free_columns(columns or (), rows)


def with_domains(body: Constraints, integers: Any, binaries: Any, bounds: Any, floats: Floats) -> Constraints:
    """The body with these integer and binary columns, and with bounds, within which the binary ones stay."""
    lower, upper = list(body.lower), list(body.upper)
    if not hasattr(bounds, "items"):
        bounds = {} if bounds is None else {True: bounds}
    for names, ends in bounds.items():
        if not isinstance(ends, tuple | list) or len(ends) != 2:
            raise InputError("`bounds` is a pair (lower, upper), or a map from names to such pairs")
        for column in _columns_named(names if names is True else name_of(names), body.columns):
            lower[column], upper[column] = _bound(ends[0], -inf, floats), _bound(ends[1], inf, floats)
    binary = _columns_named(binaries, body.columns)
    for column in binary:
        lower[column], upper[column] = intersected(lower[column], upper[column], ZERO, ONE)
    integer = _columns_named(integers, body.columns) | binary
    return replace(body, lower=tuple(lower), upper=tuple(upper), integers=integer)


def _bound(end: Any, infinite: float, floats: Floats) -> Bound:
    return None if end is None or (isinstance(end, float) and end == infinite) else to_rational(end, floats)


def _columns_named(names: Any, columns: tuple[str, ...]) -> frozenset[int]:
    # True and False are Python's or NumPy's.
    is_switch = getattr(names, "ndim", 0) == 0 and str(names) in ("True", "False", "None")
    if is_switch and not isinstance(names, str):
        names = columns if names else ()
    chosen = select_names(names, columns)
    return frozenset(index for index, name in enumerate(columns) if name in chosen)


def rows_from(relations: Iterable[Relation], columns: Sequence[str], first: int = 1) -> list[Row]:
    positions = {name: index for index, name in enumerate(columns)}
    return [
        Row(
            name or f"r{number}",
            {positions[variable]: value for variable, value in coefficients.items() if value},
            None if sense == "<=" else rhs,
            None if sense == ">=" else rhs,
        )
        for number, (coefficients, sense, rhs, name, _) in enumerate(relations, first)
    ]


def with_more_rows(body: Constraints, known: Collection[str], values: Any, floats: Floats) -> Constraints:
    """The body with relations over the `known` columns after its own rows."""
    relations = relations_from(values, Scope(known), floats)
    taken = {row.name for row in body.rows} | {relation.name for relation in relations}
    first = len(body.rows) + 1
    while any(f"r{first + offset}" in taken for offset in range(len(relations))):
        first += len(relations)
    return replace(body, rows=body.rows + tuple(rows_from(relations, body.columns, first)))


def with_fixed_columns(body: Constraints, known: Collection[str], values: Any, floats: Floats) -> Constraints:
    """The body with both bounds of some `known` columns moved to a value. No bound is ever loosened."""
    if isinstance(values, str):
        values = assignments(values.strip())
    elif not hasattr(values, "items"):
        raise expected("a map from names to values", values)
    fixed = named_values(values, Scope(known), floats)
    lower, upper = list(body.lower), list(body.upper)
    for column, name in enumerate(body.columns):
        if name in fixed:
            lower[column], upper[column] = intersected(lower[column], upper[column], fixed[name], fixed[name])
    return replace(body, lower=tuple(lower), upper=tuple(upper))


def relations_from(values: Any, known: Scope | None, floats: Floats) -> list[Relation]:
    if isinstance(values, str):
        from exactfacet.syntax.lines import relation_lines

        values = [line for _, line in relation_lines(enumerate(values.splitlines(), 1), known or (), _warn)]
    elif isinstance(values, Mapping) or not isinstance(values, Iterable) or modelling_library_of(values):
        values = [values]
    relations: list[Relation] = []
    typed: list[Relation] = []
    for value in items_of(values, "relations") if hasattr(values, "shape") else values:
        if isinstance(value, list | tuple) or (hasattr(value, "shape") and not modelling_library_of(value)):
            raise InputError("a matrix A needs `rhs`, the right side of A x <= rhs")
        stated = as_relations(value, known, floats)
        relations += stated
        typed += stated if isinstance(value, str) else ()
    if known is None:
        _warn_of_stray_bounds(typed, relations)
    return relations


def _warn_of_stray_bounds(typed: list[Relation], relations: list[Relation]) -> None:
    """`0 <= x <= 1` beside rows in x1 to x3 is meant for those, but adds a variable."""
    names = {name for relation in relations for name in relation.coefficients}
    in_rows = {name for row in relations if len(row.coefficients) > 1 for name in row.coefficients}
    stems = {match[1] for name in names if (match := re.match(r"([^0-9_\[(]+)[0-9_\[(]", name))}
    # A box has no rows, so there only a name that others extend by an index is suspect.
    suspects = names - in_rows if in_rows else stems
    if stray := natural_order(name for bound in typed for name in bound.coefficients if name in suspects):
        warnings.warn(
            f"the variable {stray[0]!r} has a bound, but occurs in no row{and_more(len(stray))}; "
            "if it is meant as a variable of its own, list it in `variables`",
            InputWarning,
            stacklevel=5,
        )


def _warn(kind: str, message: str, line: int) -> None:
    warnings.warn(f"line {line}: {message}", InputWarning, stacklevel=2)


def generators_from(
    vertices: Any, rays: Any, lines: Any, variables: Sequence[str] | None, floats: Floats
) -> Generators:
    """Generators from three matrices, or from three lists of maps from names."""
    columns = None if variables is None else column_names(variables)
    groups = [
        group if hasattr(group, "shape") else items_of(() if group is None else group, "a list of generators")
        for group in (vertices, rays, lines)
    ]
    maps = [item for group in groups if isinstance(group, list) for item in group if hasattr(item, "items")]
    vectors: list[list[Sparse]] = []
    if maps:
        known = None if columns is None else dict.fromkeys(columns)
        named = [
            [named_values(item, known, floats) for item in items_of(group, "a list")] for group in groups
        ]
        if columns is None:
            columns = natural_order(name for group in named for item in group for name in item)
        positions = {name: index for index, name in enumerate(columns)}
        for group in named:
            vectors.append([{positions[name]: item[name] for name in item if item[name]} for item in group])
    else:
        for group in groups:
            rows, width = rows_of(group, floats)
            columns = _columns_of_width(columns, width)
            vectors.append(rows)
    if not vectors[0] and (vectors[1] or vectors[2]):
        raise InputError("rays and lines need a vertex to start from; for a cone, give the origin")
    return Generators(columns or (), *map(tuple, vectors))


def column_names(variables: Iterable[object]) -> tuple[str, ...]:
    """The names as text; refuses one that repeats."""
    if isinstance(variables, str | set | frozenset) or not isinstance(variables, Iterable):
        raise InputError("`variables` is a list of names, in order")
    names = tuple(map(name_of, items_of(variables, "names") if is_from(variables, "numpy") else variables))
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"{count} variables have the name {name!r}")
    return names


def natural_order(names: Iterable[str]) -> tuple[str, ...]:
    """The distinct names, with x2 before x10."""

    def key(name: str) -> tuple[list[tuple[int, str]], str]:
        parts = re.split(r"([0-9]+)", name)
        digits = [part.lstrip("0") for part in parts]
        return [(len(digits[at]), digits[at]) if at % 2 else (0, parts[at]) for at in range(len(parts))], name

    return tuple(sorted(set(names), key=key))


def _columns_of_width(columns: tuple[str, ...] | None, width: int | None) -> tuple[str, ...] | None:
    if width is None:
        return columns
    if columns is not None and len(columns) != width:
        raise InputError(f"expected one entry a variable, {len(columns):,} in all, found {width:,}")
    return default_names(width) if columns is None else columns
