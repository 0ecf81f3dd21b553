"""`exactfacet convert`."""

from __future__ import annotations

import click

from exactfacet.arithmetic.numbers import Floats
from exactfacet.cli.arguments.options import set_options
from exactfacet.cli.arguments.output_names import writes
from exactfacet.formats.detection import MODEL_FORMATS
from exactfacet.formats.writing import write
from exactfacet.sets.polyhedron import Polyhedron


@click.command("convert")
@writes(output="output_format")
@set_options
@click.argument("output")
@click.option(
    "--to",
    "output_format",
    type=click.Choice(MODEL_FORMATS, case_sensitive=False),
    help="The format of OUTPUT, if its extension does not tell.",
)
@click.option(
    "--extended", is_flag=True, help="Write a split, or points and rays, as rows with extra variables."
)
def command(
    polyhedron: Polyhedron, floats: Floats, output: str, output_format: str | None, extended: bool
) -> None:
    """Write SET to OUTPUT in another format. `-` is standard output, and the ending .gz compresses."""
    write(polyhedron.extended_formulation() if extended else polyhedron, output, format=output_format)


# Beside `--to`, the shared `--format` reads better as `--from`.
next(option for option in command.params if option.name == "set_format").opts.append("--from")
