"""`exactfacet separate`."""

from __future__ import annotations

import click

from exactfacet.arithmetic.numbers import Floats
from exactfacet.cli.options import method_option, point_from, query_options, set_options
from exactfacet.cli.rendering import finish
from exactfacet.deadline import time_limited
from exactfacet.queries.common import Method
from exactfacet.queries.separating import separate
from exactfacet.sets.polyhedron import Polyhedron


@click.command("separate")
@set_options
@click.option("--point", required=True, metavar="P", help="1/2,1 or x1=1/2,x2=1, a file, or lp.")
@click.option("--core", metavar="C", help="A relative interior point to aim from. It is verified.")
@method_option
@query_options
def command(
    polyhedron: Polyhedron,
    floats: Floats,
    point: str,
    core: str | None,
    method: Method,
    no_float: bool,
    time_limit: float | None,
    certificate: str | None,
    as_json: bool,
) -> None:
    """Prove a point inside SET, or find a violated facet or improper face."""
    with time_limited(time_limit):
        target = point_from("--point", point, polyhedron, floats, no_float)
        origin = None if core is None else point_from("--core", core, polyhedron, floats, no_float)
        result = separate(polyhedron, target, core=origin, method=method, no_float=no_float)
    finish(result, as_json, certificate)
