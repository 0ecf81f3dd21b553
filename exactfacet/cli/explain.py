"""`exactfacet explain`."""

from __future__ import annotations

import click

from exactfacet.cli.output import NEGATIVE, one_line, say
from exactfacet.errors import InputError
from exactfacet.explanations.telling import UnprovenError, explanation
from exactfacet.queries.checking import load_certificate


@click.command("explain")
@click.argument("path", metavar="CERT")
@click.option("--latex", is_flag=True, help="Print a LaTeX fragment, which needs no package.")
@click.option("--full", is_flag=True, help="Print every step and point of a long proof.")
def command(path: str, latex: bool, full: bool) -> None:
    """The proof in a certificate, for a person: rows and multipliers, cases, and tight points.

    The certificate is checked first. One that is rejected is not explained, and the exit status is 1.
    """
    if not isinstance(certificate := load_certificate(path), dict):
        raise InputError("not a certificate: it holds no JSON object", path)
    try:
        say(explanation(certificate, latex, full))
    except UnprovenError as error:
        say(one_line(f"{path}: rejected: {error.reason}"), err=True)
        click.get_current_context().exit(NEGATIVE)
