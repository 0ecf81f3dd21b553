"""`exactfacet optimize`."""

from __future__ import annotations

from typing import Any

import click

from exactfacet.cli.arguments.options import in_option, query_options, set_options, start_option
from exactfacet.cli.arguments.output_names import CERTIFICATE, writes
from exactfacet.cli.printing.rendering import finish
from exactfacet.files import require_output
from exactfacet.queries.optimizing import optimize
from exactfacet.sets.pieces import Constraints
from exactfacet.sets.polyhedron import Polyhedron, pieces_of

# Up to this many nonzeros, the exact simplex ends one LP sooner than NumPy and HiGHS are imported.
_MOST_NONZEROS_WITHOUT_HIGHS = 400


@click.command("optimize")
@writes(certificate=CERTIFICATE)
@set_options
@start_option
@click.option("--maximize", metavar="TEXT", help='An objective such as "x1 + 2 x2", in place of the file\'s.')
@click.option("--minimize", metavar="TEXT", help="The same, to minimize.")
@query_options
def command(
    polyhedron: Polyhedron, no_float: bool, certificate: str | None, as_json: bool, **keywords: Any
) -> None:
    """The exact optimum over SET, or a proof that it is infeasible or unbounded."""
    require_output("the certificate", certificate)
    flags = (f"--{sense}" for sense in ("maximize", "minimize") if keywords[sense] is not None)
    no_float = no_float or _is_one_small_lp(polyhedron)
    result = in_option(next(flags, polyhedron.name), optimize, polyhedron, no_float=no_float, **keywords)
    finish(result, as_json, certificate)


def _is_one_small_lp(polyhedron: Polyhedron) -> bool:
    piece, *others = pieces_of(polyhedron)
    if others or piece.split or piece.integers or not isinstance(piece.body, Constraints):
        return False
    return sum(len(row.coefficients) for row in piece.body.rows) <= _MOST_NONZEROS_WITHOUT_HIGHS
