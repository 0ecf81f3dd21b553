"""`exactfacet lift`."""

from __future__ import annotations

from typing import Any

import click

from exactfacet.arithmetic.numbers import Floats
from exactfacet.cli.arguments.options import (
    in_option,
    method_option,
    query_options,
    set_options,
    start_option,
)
from exactfacet.cli.arguments.output_names import CERTIFICATE, writes
from exactfacet.cli.output import NEGATIVE, say
from exactfacet.cli.printing.rendering import finish, number_words
from exactfacet.files import require_output
from exactfacet.queries.formulations.lifting import fixed_values, lift
from exactfacet.sets.parsing import as_inequality
from exactfacet.sets.polyhedron import Polyhedron
from exactfacet.syntax.names import quote_name


@click.command("lift")
@writes(certificate=CERTIFICATE)
@set_options
@start_option
@click.option("--cut", "text", required=True, metavar="TEXT", help="A cut that is valid on the face.")
@click.option(
    "--order",
    metavar="NAMES",
    multiple=True,
    help="The variables to lift, as x,y=1: from 0 or from the value. By default all that the cut lacks.",
)
@method_option
@query_options
def command(
    polyhedron: Polyhedron,
    floats: Floats,
    text: str,
    order: tuple[str, ...],
    certificate: str | None,
    as_json: bool,
    **keywords: Any,
) -> None:
    """Lift a cut from a face of SET, one variable at a time, and classify the result."""
    require_output("the certificate", certificate)
    cut = in_option("--cut", as_inequality, text, polyhedron.variables, floats)
    fixed = in_option("--order", fixed_values, ",".join(order), polyhedron, floats) if order else None
    result = in_option("--order", lift, polyhedron, cut, fixed, **keywords)
    for note in result.notes:
        say(f"warning: {note}", err=True)
    steps = ", ".join(f"{quote_name(name)} gets {number_words(a)}" for name, a in result.lifted.items())
    status = NEGATIVE if result.verdict == "invalid" else None
    finish(result, as_json, certificate, [("lifted", steps)] if steps else [], status)
