"""`exactfacet describe`."""

from __future__ import annotations

from typing import Any

import click

from exactfacet.cli.options import method_option, query_options, set_options
from exactfacet.cli.output import UNDECIDED, say
from exactfacet.cli.rendering import finish
from exactfacet.deadline import time_limited
from exactfacet.errors import LimitReachedError
from exactfacet.queries.common import Method
from exactfacet.queries.describing import describe
from exactfacet.sets.polyhedron import Polyhedron


@click.command("describe")
@set_options
@click.option("--vertices", is_flag=True, help="List the vertices, rays and lines (needs pycddlib).")
@click.option("--facets", is_flag=True, help="List the facets (needs pycddlib).")
@method_option
@query_options
def command(
    polyhedron: Polyhedron,
    floats: str,
    vertices: bool,
    facets: bool,
    method: Method,
    no_float: bool,
    time_limit: float | None,
    certificate: str | None,
    as_json: bool,
) -> None:
    """Whether SET is empty, its dimension, its equations and a relative interior point."""
    entries: dict[str, Any] = {}
    lines: list[tuple[str, str]] = []
    status = None
    with time_limited(time_limit):
        result = describe(polyhedron, method=method, no_float=no_float)
        try:
            if vertices:
                _add_generators(polyhedron, no_float, entries, lines)
            if facets:
                _add_facets(polyhedron, no_float, entries, lines)
        except LimitReachedError:
            say("undecided: the time limit was reached before the enumeration ended", err=True)
            status = UNDECIDED
    finish(result, as_json, certificate, entries, lines, status)


def _add_generators(
    polyhedron: Polyhedron, no_float: bool, entries: dict[str, Any], lines: list[tuple[str, str]]
) -> None:
    from exactfacet.queries.listing import generators

    entries |= generators(polyhedron, no_float=no_float).to_json()
    lines.append(("order", ", ".join(polyhedron.variables)))
    for key, label in (("vertices", "vertex"), ("rays", "ray"), ("lines", "line")):
        lines += [(label, ", ".join(vector.values())) for vector in entries[key]]


def _add_facets(
    polyhedron: Polyhedron, no_float: bool, entries: dict[str, Any], lines: list[tuple[str, str]]
) -> None:
    from exactfacet.queries.listing import facets

    listed = facets(polyhedron, no_float=no_float)
    entries["facets"] = [facet.to_json() for facet in listed]
    lines += [("facet", str(facet)) for facet in listed]
