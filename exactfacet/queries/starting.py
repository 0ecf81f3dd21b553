"""A solution that the user already has, as the first point of an integer hull."""

from __future__ import annotations

import os
import re
from typing import Any

from exactfacet.arithmetic.numbers import Floats, report_rounding
from exactfacet.deadline import seconds_left, time_limited
from exactfacet.errors import InputError
from exactfacet.queries.common import hull_of, until_limit
from exactfacet.sets.linear import Vector, exact_values
from exactfacet.sets.polyhedron import Polyhedron, pieces_of, with_listed_rows

_WARNINGS = {
    "repaired": "the start is not exactly a point of the set, so it was repaired",
    "infeasible": "the start is ignored: it is no point of the set, and no repair was found",
    "late": "the start is ignored: the time limit came before it was repaired",
}


def names_a_file(text: str) -> bool:
    """Whether text that stands for a point is a path, even that of a missing file, and not the values."""
    return text == "-" or os.path.exists(text) or bool(re.fullmatch(r"[^=,]*\.[A-Za-z]{2,}", text))


def start_values(polyhedron: Polyhedron, start: Any, floats: Floats) -> Vector:
    """The values in a file or a point. Names may be those of hidden columns."""
    is_text = isinstance(start, str)
    if names_a_file(start) if is_text else isinstance(start, os.PathLike) or hasattr(start, "read"):
        from exactfacet.formats.points import read_start

        return read_start(start, polyhedron, floats)
    from exactfacet.sets.parsing import named_values
    from exactfacet.syntax.points import parse_point

    columns = {name for piece in pieces_of(with_listed_rows(polyhedron)) for name in piece.body.columns}
    try:
        given = parse_point(start) if is_text else start
        values = named_values(given, columns if hasattr(given, "items") else polyhedron.variables, floats)
    except InputError as error:
        raise InputError(error.cause, "the start") from None
    report_rounding(floats)
    return Vector(values)


def take_start(
    polyhedron: Polyhedron, start: Any, no_float: bool, time_limit: float | None, floats: Floats = "decimal"
) -> float | None:
    """Give the start, if there is one, to the set's hull. Returns what is left of the time limit."""
    if start is None:
        return time_limit
    from exactfacet.formats.text import warn

    piece, *others = pieces_of(with_listed_rows(polyhedron))
    if others or not piece.integers:
        warn("the start is ignored: only the integer hull of one model takes one")
        return time_limit
    values = exact_values(start_values(polyhedron, start, floats))
    columns = {at: value for at, name in enumerate(piece.body.columns) if (value := values.get(name))}
    hull, outcome = hull_of(polyhedron, no_float), "late"
    with time_limited(time_limit):
        with until_limit(hull, None):
            outcome = hull.start_from(columns)
        if outcome in _WARNINGS:
            warn(_WARNINGS[outcome])
        return seconds_left()
