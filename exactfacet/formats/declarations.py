"""What the user declares of a file's set: new names, more rows, and which variables are integer."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from exactfacet.errors import InputError
from exactfacet.formats.document import Document
from exactfacet.options import option
from exactfacet.sets.building import column_names
from exactfacet.sets.linear import Objective, exact_values
from exactfacet.sets.pieces import Generators, Piece
from exactfacet.sets.polyhedron import Polyhedron, counted, pieces_of
from exactfacet.sets.refusals import blaming
from exactfacet.syntax.names import select_names

# The comma of x[1,2] separates nothing.
_LISTED_NAME = re.compile(r"((?:\[[^\[\]]*+\]|\([^()]*+\)|\{[^{}]*+\}|[^,])*+),")
_LONG_LIST = 1000


def declared(document: Document, polyhedron: Polyhedron, names: Any, rows: Any, integer: Any) -> Polyhedron:
    """The set of a file with these arguments of `read`, where None changes nothing."""
    if names is not None:
        with document.locating_errors(), blaming(option("names")):
            polyhedron = _renamed(document, polyhedron, names)
    # Rows come before integrality, which is dropped from a list of points that is its own integer hull.
    if rows is not None:
        polyhedron = _with_rows(document, polyhedron, rows)
    if integer is not None:
        with document.locating_errors(), blaming(option("integer")):
            polyhedron = _with_integers(polyhedron, integer)
    return polyhedron


def _renamed(document: Document, polyhedron: Polyhedron, names: str | Iterable[str]) -> Polyhedron:
    """`names` has one for each column, or one for each variable that a projection keeps."""
    body = pieces_of(polyhedron)[0].body
    new = column_names(map(str.strip, _LISTED_NAME.findall(names + ",")) if isinstance(names, str) else names)
    old = body.columns if len(new) == len(body.columns) else polyhedron.variables
    if len(new) != len(old):
        raise InputError(f"expected {counted(len(old), 'name')}, one for each variable, found {len(new):,}")
    if not all(name and name.isprintable() for name in new):
        raise InputError("a name is empty, or holds a control character")
    renamed = dict(zip(old, new, strict=True))
    if moved := next((name for name in new if renamed.get(name, name) != name), None):
        document.note("names", f"names go by position, so the file's {moved!r} becomes {renamed[moved]!r}")
    objective = polyhedron.objective
    if objective is not None:
        costs = {renamed.get(name, name): cost for name, cost in exact_values(objective.coefficients).items()}
        objective = Objective(objective.sense, costs, objective.constant)
    columns = column_names([renamed.get(name, name) for name in body.columns])
    variables = tuple(renamed[name] for name in polyhedron.variables)
    return Polyhedron(variables, (Piece(replace(body, columns=columns)),), objective)


def _with_rows(document: Document, polyhedron: Polyhedron, rows: Any) -> Polyhedron:
    # Otherwise the rounding of the file's decimals would be reported as that of the rows.
    document.report()
    try:
        return polyhedron.with_rows(rows, floats=document.floats)
    except InputError as error:
        error.source, error.line = option("row"), None
        raise


def _with_integers(polyhedron: Polyhedron, patterns: str | Iterable[str]) -> Polyhedron:
    """Globs select among the kept variables, since hidden ones may be weights that the file never names."""
    piece = pieces_of(polyhedron)[0]
    if not isinstance(patterns, Iterable):
        raise InputError(f"expected names or globs, such as '*' for all variables, found {patterns!r}")
    chosen = select_names(patterns, polyhedron.variables)
    integers = {at for at, name in enumerate(piece.body.columns) if name in chosen}
    if not integers or (isinstance(piece.body, Generators) and _is_long_and_integer(piece.body, integers)):
        return polyhedron
    body = replace(piece.constraints, integers=piece.integers | integers)
    return Polyhedron(polyhedron.variables, (Piece(body),), polyhedron.objective)


def _is_long_and_integer(body: Generators, integers: set[int]) -> bool:
    """Such a list is its own integer hull, and a search over its weights would only be slow."""
    return len(body.vertices) > _LONG_LIST and all(
        value.q == 1 for vertex in body.vertices for at, value in vertex.items() if at in integers
    )
