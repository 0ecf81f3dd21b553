"""The arguments and options that several commands share."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import click

from exactfacet.arithmetic.numbers import Floats
from exactfacet.cli.arguments.reading_options import Reading, reading_options
from exactfacet.cli.arguments.reading_options import floats_option as floats_option
from exactfacet.cli.arguments.verbose import verbose_option
from exactfacet.errors import InputError
from exactfacet.formats.text import warn
from exactfacet.sets.linear import Vector
from exactfacet.sets.polyhedron import Polyhedron

Callback = Callable[..., Any]
_MODEL = "exactfacet.model"

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
no_float_option = click.option(
    "--no-float", is_flag=True, help="Use no floating-point solver, even to guess."
)
time_limit_option = click.option(
    "--time-limit", type=click.FloatRange(min=0), metavar="S", help="Answer 'undecided' after S seconds."
)
certificate_option = click.option("--certificate", metavar="PATH", help="Save the proof.")
method_option = click.option(
    "--method",
    type=click.Choice(["auto", "vertices", "lp"]),
    default="auto",
    help="Witnesses of the rank test: enumerated vertices, or points found by LP.",
)


def stacked(*decorators: Callable[[Callback], Callback]) -> Callable[[Callback], Callback]:
    return lambda callback: functools.reduce(lambda inner, add: add(inner), reversed(decorators), callback)


query_options = stacked(no_float_option, time_limit_option, certificate_option, json_option, verbose_option)


def set_options(callback: Callback) -> Callback:
    """Add SET and the options that shape it. The callback receives `polyhedron` and `floats`."""

    @click.argument("source", metavar="SET")
    @click.option("--relax", is_flag=True, help="Drop integrality.")
    @click.option("--split", metavar="TEXT", help='Take the hull of a split of the relaxation, as "x1 <= 0".')
    @click.option(
        "--keep", metavar="NAMES", multiple=True, help="Project on these variables: names or globs."
    )
    @click.option("--drop", metavar="NAMES", multiple=True, help="Project these variables away.")
    @reading_options
    @functools.wraps(callback)
    def load(
        source: str,
        relax: bool,
        split: str | None,
        keep: tuple[str, ...],
        drop: tuple[str, ...],
        reading: Reading,
        **others: Any,
    ) -> Any:
        model = reading.read(source)
        click.get_current_context().meta[_MODEL] = model
        shaped = _shaped(model, relax, split, keep, drop)
        # Only a command that solves has `no_float`, and a dimension to be misled by.
        if reading.floats == "decimal" and "no_float" in others and split is None:
            from exactfacet.cli.arguments.rounding_hint import rounding_hint

            if hint := rounding_hint(shaped, others["no_float"], others.get("time_limit")):
                warn(hint, model.name)
        with _status_line():
            return callback(polyhedron=shaped, floats=reading.floats, **others)

    return load


def start_option(callback: Callback) -> Callback:
    """Below `set_options`. The callback gets `start` already read, so that no output replaces its file."""

    @click.option("--start", metavar="FILE", help="A known solution of an integer model, to search from.")
    @functools.wraps(callback)
    def load(polyhedron: Polyhedron, floats: Floats, start: str | None, **others: Any) -> Any:
        from exactfacet.queries.starting import start_values

        values = None if start is None else start_values(polyhedron, start, floats)
        return callback(polyhedron=polyhedron, floats=floats, start=values, **others)

    return load


def _status_line() -> AbstractContextManager[object]:
    """On a terminal, unless the command may wait for what is typed there."""
    given = click.get_current_context().params.values()
    may_read_keys = any(value in ("-", ("-",)) for value in given) and sys.stdin.isatty()
    if not sys.stderr.isatty() or may_read_keys:
        return nullcontext()
    from exactfacet.cli.printing.progress import Progress

    return Progress()


def _shaped(
    model: Polyhedron, relax: bool, disjunction: str | None, keep: tuple[str, ...], drop: tuple[str, ...]
) -> Polyhedron:
    from exactfacet.syntax.names import select_names

    shaped = model.relax() if relax else model
    if disjunction is not None:
        from exactfacet.sets.operations import split

        shaped = in_option("--split", split, shaped, disjunction)
    if keep or drop:
        kept, dropped = (
            {name for text in texts for name in in_option(flag, select_names, text, shaped.variables)}
            for flag, texts in (("--keep", keep), ("--drop", drop))
        )
        shaped = shaped.project(kept if keep else None, drop=dropped)
    return shaped


def loaded_model() -> Polyhedron:
    """SET as its file declares it."""
    model: Polyhedron = click.get_current_context().meta[_MODEL]
    return model


def in_option(flag: str, function: Callback, *arguments: Any, **keywords: Any) -> Any:
    """Call the function, and blame the option for an error in input that has no file."""
    try:
        return function(*arguments, **keywords)
    except InputError as error:
        if error.source is None:
            error.source, error.line = flag, None
        raise


def point_from(
    flag: str, text: str, polyhedron: Polyhedron, floats: Floats, no_float: bool = False
) -> Vector:
    """The point that an option gives: inline, in a file, or `lp` for the relaxation's optimum."""
    if text == "lp":
        from exactfacet.queries.separating import relaxed_optimum

        return relaxed_optimum(loaded_model(), polyhedron, no_float)
    from exactfacet.queries.starting import names_a_file

    if names_a_file(text):
        from exactfacet.formats.points import read_point

        return read_point(text, polyhedron, floats=floats)
    from exactfacet.sets.parsing import as_point

    point: Vector = in_option(flag, as_point, text, polyhedron.variables, floats)
    return point
