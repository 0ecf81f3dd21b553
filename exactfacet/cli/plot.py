"""`exactfacet plot`."""

from __future__ import annotations

import functools
from typing import Any

import click

from exactfacet.applications.cglp.separating import separate_by
from exactfacet.applications.choices import DEFAULT_MAX_BITS, NORMALIZATIONS_FOR
from exactfacet.applications.models import decided
from exactfacet.arithmetic.numbers import Floats
from exactfacet.cli.arguments.options import (
    Callback,
    in_option,
    loaded_model,
    no_float_option,
    set_options,
    time_limit_option,
)
from exactfacet.cli.arguments.reading_options import Reading, reading_options
from exactfacet.cli.cutloop import loop_options, prepared_loop, read_model
from exactfacet.cli.output import one_line, say
from exactfacet.cli.separate import chosen_normalization, given_points, rule_options
from exactfacet.deadline import time_limited
from exactfacet.extras import require
from exactfacet.files import note_input, require_output
from exactfacet.plots import draw_bounds, draw_regions, draw_set, save_figure
from exactfacet.plots.canvas import picture_format
from exactfacet.plots.scenes import check_drawable
from exactfacet.sets.parsing import as_inequality
from exactfacet.sets.polyhedron import Polyhedron
from exactfacet.syntax.names import select_names, split_names

_DEFAULT_ROUNDS = 100
_LOOP_ONLY = ("extended", "master", "lift_and_project", "rounds", "cuts_per_round", "max_bits")
_SET_ONLY = ("point", "core", "origin", "cut", "regions")


def _refuse(names: tuple[str, ...], options: dict[str, Any], reason: str) -> None:
    for name in names:
        value, unset = options.pop(name), (None, (), DEFAULT_MAX_BITS if name == "max_bits" else None)
        if value is not False and value not in unset:
            raise click.UsageError(f"--{name.replace('_', '-')} {reason}")


def _or_loops(draw: Callback) -> Callback:
    """With --cuts-from, SET is a loop's model, and may be a network; so it is not read as a set."""

    @functools.wraps(draw)
    def dispatch(output: str, cuts_from: str | None, **options: Any) -> None:
        picture_format(output)
        note_input(options["source"])
        require_output("the picture", output)
        require("matplotlib", "plot", "Drawing")
        if cuts_from is None:
            _refuse(_LOOP_ONLY, options, "needs --cuts-from")
            figure = draw(**options)
        else:
            _refuse(_SET_ONLY, options, "does not go with --cuts-from")
            figure = _draw_loops(cuts_from=cuts_from, **options)
        save_figure(figure, output)
        say(f"wrote {one_line(output)}")

    return dispatch


@reading_options
def _draw_loops(
    cuts_from: str,
    source: str,
    reading: Reading,
    split: str | None,
    normalization: str | None,
    rounds: int | None,
    **options: Any,
) -> Any:
    model, limit = read_model(source, reading), _DEFAULT_ROUNDS if rounds is None else rounds
    run = prepared_loop(
        model, cuts_from, reading.floats, splits=(split,) if split else (), rounds=limit, **options
    )
    names = dict.fromkeys(["core", normalization]) if normalization else NORMALIZATIONS_FOR[cuts_from]
    return draw_bounds({name: run(normalization=name) for name in names})


def _axes(polyhedron: Polyhedron) -> list[str]:
    """The variables in the order that --keep names them. Those of one glob keep the set's order."""
    known, kept = loaded_model().variables, click.get_current_context().params["keep"]
    patterns = [part for text in kept for part in ([text] if text in known else split_names(text))]
    chosen = [select_names([pattern.strip()], known) for pattern in patterns]
    return sorted(
        polyhedron.variables, key=lambda name: next((k for k, s in enumerate(chosen) if name in s), 0)
    )


@click.command("plot")
@_or_loops
@set_options
@click.option("--output", "-o", required=True, metavar="FILE", help="The picture: .svg, .png or .pdf.")
@click.option("--point", metavar="P", help="Separate this point, and draw its cut.")
@rule_options
@click.option("--cut", metavar="TEXT", multiple=True, help="Draw this cut too, with its verdict.")
@click.option("--regions", is_flag=True, help="Draw the point's penumbra and reverse cone (Figure 1).")
@click.option(
    "--cuts-from",
    type=click.Choice(list(NORMALIZATIONS_FOR)),
    help="Draw the bound of this loop under each normalization.",
)
@loop_options
@no_float_option
@time_limit_option
def command(
    polyhedron: Polyhedron,
    floats: Floats,
    point: str | None,
    core: str | None,
    origin: str | None,
    normalization: str | None,
    cut: tuple[str, ...],
    regions: bool,
    no_float: bool,
    time_limit: float | None,
) -> Any:
    """Draw SET in two or three variables, or the progress of cutting-plane loops on it."""
    check_drawable(polyhedron)
    if point is None and (regions or core or origin or normalization):
        raise click.UsageError("--regions, --core, --origin and --normalization need --point")
    if regions and (core or normalization or cut):
        raise click.UsageError("--regions takes --point and --origin alone")
    with time_limited(time_limit):
        target, inner, centre = given_points(polyhedron, floats, no_float, point, core, origin)
        if regions:
            return draw_regions(polyhedron, target, centre, axes=_axes(polyhedron))
        result, name = None, chosen_normalization(normalization, origin)
        if target is not None:
            attempt = separate_by(polyhedron, target, name, origin=centre, core=inner, no_float=no_float)
            result = decided(attempt)
        cuts = [in_option("--cut", as_inequality, text, polyhedron.variables, floats) for text in cut]
        return draw_set(polyhedron, result, cuts, axes=_axes(polyhedron))
