"""`exactfacet certify`."""

from __future__ import annotations

import os

import click

from exactfacet.arithmetic.numbers import Floats
from exactfacet.cli.options import in_option, method_option, query_options, set_options
from exactfacet.cli.output import ANSWERED, NEGATIVE, UNDECIDED, say_json
from exactfacet.cli.rendering import result_lines, say_lines
from exactfacet.formats.cuts import read_cuts
from exactfacet.queries.certifying import certify
from exactfacet.queries.common import Method
from exactfacet.sets.parsing import as_inequality
from exactfacet.sets.polyhedron import Polyhedron


@click.command("certify")
@set_options
@click.option("--cut", "texts", multiple=True, metavar="TEXT", help='A cut such as "name: 3 x1 - x2 >= 1/2".')
@click.option("--cuts", "cuts_file", metavar="FILE", help="A file of cuts.")
@method_option
@query_options
def command(
    polyhedron: Polyhedron,
    floats: Floats,
    texts: tuple[str, ...],
    cuts_file: str | None,
    method: Method,
    no_float: bool,
    time_limit: float | None,
    certificate: str | None,
    as_json: bool,
) -> None:
    """Classify each cut on SET: invalid, slack, face, facet or improper."""
    if not texts and cuts_file is None:
        raise click.UsageError("give --cut or --cuts")
    cuts = [in_option("--cut", as_inequality, text, polyhedron.variables, floats) for text in texts]
    cuts += [] if cuts_file is None else read_cuts(cuts_file, polyhedron, floats=floats)
    if not as_json:
        say_lines([("set", str(polyhedron))])
    verdicts = set()
    for number, cut in enumerate(cuts, 1):
        result = certify(polyhedron, cut, method=method, no_float=no_float, time_limit=time_limit)
        verdicts.add(result.verdict.value)
        if as_json:
            say_json(result.to_json())
        else:
            say_lines(result_lines(result))
        if certificate is not None and len(cuts) > 1:
            os.makedirs(certificate, exist_ok=True)
            result.save_certificate(os.path.join(certificate, f"{number}.json"))
        elif certificate is not None:
            result.save_certificate(certificate)
    status = NEGATIVE if "invalid" in verdicts else UNDECIDED if "undecided" in verdicts else ANSWERED
    click.get_current_context().exit(status)
