"""`exactfacet cutloop`."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from exactfacet.applications.choices import DEFAULT_MAX_BITS, NORMALIZATIONS_FOR
from exactfacet.applications.loop.planning import cutloop
from exactfacet.applications.problems.flows import Network
from exactfacet.applications.problems.network_file import read_network
from exactfacet.arithmetic.numbers import Floats
from exactfacet.cli.arguments.options import (
    in_option,
    json_option,
    no_float_option,
    stacked,
    time_limit_option,
)
from exactfacet.cli.arguments.output_names import CERTIFICATES, writes
from exactfacet.cli.arguments.reading_options import Reading, reading_options
from exactfacet.cli.output import say_json, status_of
from exactfacet.cli.printing.loop_table import LoopTable, summary_lines
from exactfacet.cli.printing.rendering import say_lines
from exactfacet.cli.separate import chosen_normalization, rule_options
from exactfacet.formats.detection import extension_of
from exactfacet.formats.reading import read
from exactfacet.sets.polyhedron import Polyhedron

loop_options = stacked(
    click.option("--extended", metavar="FILE", help="An extended formulation over variables of the model."),
    click.option("--master", metavar="NAMES", help="Benders' master variables (default: the integer ones)."),
    click.option("--lift-and-project", is_flag=True, help="Split on single variables only."),
    click.option("--rounds", type=click.IntRange(min=0), metavar="N", help="Stop after N rounds of cuts."),
    click.option(
        "--cuts-per-round", type=click.IntRange(min=1), metavar="N", help="Add at most N split cuts."
    ),
    click.option(
        "--max-bits",
        type=click.IntRange(min=1),
        default=DEFAULT_MAX_BITS,
        metavar="N",
        help=f"Round a split cut with longer numbers (default: {DEFAULT_MAX_BITS}).",
    ),
)


def read_model(source: str, reading: Reading) -> Polyhedron | Network:
    if (reading.format or extension_of(source)).lower() != "net":
        return reading.read(source)
    if reading.names or reading.integer:
        raise click.UsageError("--names and --integer do not go with a network, whose variables are its arcs")
    if reading.row:
        raise click.UsageError("--row does not go with a network, which has no rows")
    return read_network(source, floats=reading.floats)


def prepared_loop(
    model: Polyhedron | Network,
    cuts_from: str,
    floats: Floats,
    *,
    keep: tuple[str, ...],
    drop: tuple[str, ...],
    splits: tuple[str, ...],
    lift_and_project: bool,
    extended: str | None,
    rounds: int | None,
    **passed_on: Any,
) -> Callable[..., Any]:
    """`cutloop`, with the options that `plot` shares already applied."""
    if splits and lift_and_project:
        raise click.UsageError("give --split or --lift-and-project, not both")
    if keep or drop:
        if cuts_from != "extended" or isinstance(model, Network):
            raise click.UsageError("--keep and --drop project a model file for --cuts-from extended")
        kept, dropped = (",".join(texts) or None for texts in (keep, drop))
        model = in_option("--keep" if keep else "--drop", model.project, kept, drop=dropped)
    return functools.partial(
        cutloop,
        model,
        cuts_from,
        extended=None if extended is None else read(extended, floats=floats),
        splits=splits or ("variables" if lift_and_project else "general"),
        max_rounds=rounds,
        floats=floats,
        **passed_on,
    )


def _point(text: str | None) -> str | Path | None:
    return Path(text) if text is not None and os.path.isfile(text) else text


@click.command("cutloop")
@writes(certificates=CERTIFICATES)
@click.argument("source", metavar="MODEL")
@click.option(
    "--cuts-from", required=True, type=click.Choice(list(NORMALIZATIONS_FOR)), help="The source of cuts."
)
@click.option("--keep", metavar="NAMES", multiple=True, help="MODEL is extended: cut in these variables.")
@click.option("--drop", metavar="NAMES", multiple=True, help="MODEL is extended: hide these variables.")
@click.option("--split", "splits", metavar="TEXT", multiple=True, help="Use only the splits given so.")
@loop_options
@rule_options
@click.option("--relax", is_flag=True, help="Drop integrality.")
@click.option(
    "--dual", is_flag=True, help="Solve the relaxation by Benders cuts, and give its dual solution."
)
@reading_options
@no_float_option
@time_limit_option
@click.option("--certificate", "certificates", metavar="FOLDER", help="Save every proof in this folder.")
@json_option
def command(
    source: str,
    cuts_from: str,
    reading: Reading,
    normalization: str | None,
    origin: str | None,
    core: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Optimize MODEL, or a network (.net, or --format net), by cuts that are each certified."""
    run = prepared_loop(read_model(source, reading), cuts_from, reading.floats, **options)
    table = LoopTable(as_json)
    loop = run(
        normalization=chosen_normalization(normalization, origin),
        origin=_point(origin),
        core=_point(core),
        on_round=table.add,
    )
    if as_json:
        say_json(loop.to_json())
    else:
        say_lines(summary_lines(loop))
    click.get_current_context().exit(status_of(loop.verdict))
