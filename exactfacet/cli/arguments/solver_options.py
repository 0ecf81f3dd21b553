"""The options that take cuts from a floating-point solver."""

from __future__ import annotations

import functools
from typing import Any

import click

from exactfacet.cli.arguments.options import Callback


def solver_options(callback: Callback) -> Callback:
    """Add the options. The callback receives `solvers`, as `solver_cuts` names them, and `family`."""

    @click.option("--from-scip", is_flag=True, help="Take the cuts that SCIP adds.")
    @click.option("--from-highs", is_flag=True, help="Take the cuts in HiGHS's root LP.")
    @click.option("--from-cbc", is_flag=True, help="Take the cuts that Cbc's generators make at the root.")
    @click.option(
        "--family", metavar="GLOB", multiple=True, help='Take only these families of cuts, as "gom*".'
    )
    @click.option(
        "--nodes",
        type=click.IntRange(min=1),
        default=1,
        metavar="N",
        help="Let SCIP solve N nodes, and take its local cuts too.",
    )
    @functools.wraps(callback)
    def gather(*, from_scip: bool, from_highs: bool, from_cbc: bool, **others: Any) -> Any:
        if others["nodes"] > 1 and not from_scip:
            raise click.UsageError("--nodes needs --from-scip: the other solvers show only their root's cuts")
        return callback(solvers=["scip"] * from_scip + ["highs"] * from_highs + ["cbc"] * from_cbc, **others)

    return gather
