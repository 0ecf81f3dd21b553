"""`exactfacet separate`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NoReturn

import click

from exactfacet.applications.choices import NORMALIZATIONS
from exactfacet.arithmetic.numbers import Floats
from exactfacet.cli.arguments.options import (
    in_option,
    loaded_model,
    method_option,
    query_options,
    set_options,
    stacked,
    start_option,
)
from exactfacet.cli.arguments.output_names import CERTIFICATE, writes
from exactfacet.cli.output import UNDECIDED, status_of
from exactfacet.cli.printing.rendering import conclude, finish
from exactfacet.deadline import time_limited
from exactfacet.errors import LimitReachedError
from exactfacet.files import require_output
from exactfacet.queries.common import Method
from exactfacet.queries.describing import describe
from exactfacet.queries.results import Description, Proven
from exactfacet.queries.separating import relaxed_optimum, separate
from exactfacet.queries.starting import names_a_file, take_start
from exactfacet.sets.linear import Vector
from exactfacet.sets.parsing import as_point
from exactfacet.sets.polyhedron import Polyhedron

rule_options = stacked(
    click.option("--core", metavar="C", help="A relative interior point to aim from. It is verified."),
    click.option(
        "--origin", metavar="O", help="Solve the single LP (6) with the origin at O, inside or not."
    ),
    click.option(
        "--normalization",
        type=click.Choice(NORMALIZATIONS),
        help="How the cut-generating LP is bounded. The default is core, or origin with --origin.",
    ),
)


def chosen_normalization(normalization: str | None, origin: str | None) -> str:
    return normalization or ("core" if origin is None else "origin")


def given_points(
    polyhedron: Polyhedron, floats: Floats, no_float: bool, *texts: str | None
) -> Iterator[Vector | None]:
    """Those of --point, --core and --origin: inline, in a file, or `lp` for the relaxation's optimum."""
    for flag, text in zip(("--point", "--core", "--origin"), texts, strict=True):
        if text is None:
            yield None
        elif text == "lp":
            yield relaxed_optimum(loaded_model(), polyhedron, no_float)
        elif names_a_file(text):
            from exactfacet.formats.points import read_point

            yield read_point(text, polyhedron, floats=floats)
        else:
            yield in_option(flag, as_point, text, polyhedron.variables, floats)


@click.command("separate")
@writes(certificate=CERTIFICATE)
@set_options
@start_option
@click.option("--point", required=True, metavar="P", help="1/2,1 or x1=1/2,x2=1, a file, or lp.")
@rule_options
@click.option("--master", metavar="NAMES", help="Take the Benders projection on these variables and eta.")
@method_option
@query_options
def command(
    polyhedron: Polyhedron,
    floats: Floats,
    start: Vector | None,
    point: str,
    core: str | None,
    origin: str | None,
    normalization: str | None,
    master: str | None,
    method: Method,
    no_float: bool,
    time_limit: float | None,
    certificate: str | None,
    as_json: bool,
) -> None:
    """Prove a point inside SET, or find a violated facet or improper face.

    An improper face is an equation of SET. The facet is one that the segment from the core, a point of the
    relative interior, crosses; psi is how many times as far from the core the point is as the crossing.

    With --origin or --normalization the cut may be less than a facet, and the verdict says what it is.
    """
    if master is not None:
        from exactfacet.applications import benders_projection

        if "lp" in (point, core, origin):
            raise click.UsageError("with --master a point includes eta, so it cannot be 'lp'")
        polyhedron = in_option("--master", benders_projection, polyhedron, master)
    with time_limited(time_limit):
        name = chosen_normalization(normalization, origin) if normalization or origin is not None else None
        try:
            target, inner, centre = given_points(polyhedron, floats, no_float, point, core, origin)
        except LimitReachedError as error:
            known = describe(polyhedron, no_float=no_float)
            _finish_without_point(known, str(error), name, as_json, certificate)
        require_output("the certificate", certificate)
        take_start(polyhedron, start, no_float, None)
        if name is None:
            result = separate(polyhedron, target, core=inner, method=method, no_float=no_float)
            finish(result, as_json, certificate)
        from exactfacet.applications import separate_by
        from exactfacet.cli.printing.attempts import attempt_lines

        attempt = separate_by(
            polyhedron, target, name, origin=centre, core=inner, method=method, no_float=no_float
        )
    answer = attempt.to_json() if as_json else attempt_lines(attempt)
    conclude(answer, attempt.certified, certificate, status_of(attempt.verdict))


def _finish_without_point(
    known: Description, why: str, normalization: str | None, as_json: bool, certificate: str | None
) -> NoReturn:
    """The limit came before the point `lp` was found. What is proven is about the set alone."""
    if not as_json:
        lines = [("set", str(known.polyhedron)), ("verdict", "undecided"), ("why", why)]
        conclude(lines, known, certificate, UNDECIDED)
    line = dict.fromkeys(("verdict", "cut", "face_dimension", "point", "core", "psi", "boundary_point"))
    if normalization is not None:
        line |= dict.fromkeys(("origin", "lp_status", "lp_value", "case")) | {"normalization": normalization}
    proven = known.proven or Proven(dimension=(known.dimension or 0,) * 2)
    line |= {"verdict": "undecided", "dimension": known.dimension, "lp_solves": 0, "proven": proven.to_json()}
    conclude(line | {"command": "separate", "set": str(known.polyhedron)}, known, certificate, UNDECIDED)
