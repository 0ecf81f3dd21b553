"""The arguments and options that several commands share. Importing them loads no reader and no solver."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING, Any

import click

from exactfacet.cli.arguments.reading_options import Reading, reading_options
from exactfacet.cli.arguments.verbose import verbose_option
from exactfacet.errors import InputError

if TYPE_CHECKING:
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
start_option = click.option(
    "--start", metavar="FILE", help="A known solution of an integer model, to search from."
)
method_option = click.option(
    "--method",
    type=click.Choice(["auto", "vertices", "lp"]),
    default="auto",
    help="Witnesses of the rank test: enumerated vertices, or points found by LP.",
)


def stacked(*decorators: Callable[[Callback], Callback]) -> Callable[[Callback], Callback]:
    return lambda callback: functools.reduce(lambda inner, add: add(inner), reversed(decorators), callback)


query_options = stacked(no_float_option, time_limit_option, certificate_option, json_option, verbose_option)
worker_options = stacked(
    click.option("--jobs", type=click.IntRange(min=1), default=1, metavar="N", help="Work in N processes."),
    click.option("--scheduler", metavar="ADDRESS", help="Work on the Dask cluster with this scheduler."),
)


def set_options(callback: Callback) -> Callback:
    """Add SET and the options that shape it. The callback receives `polyhedron` and `floats`.

    If it has `start_option`, it gets `start` already read, so that no output replaces that file.
    """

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
        shaped = model.relax() if relax else model
        if split is not None:
            from exactfacet.sets.operations import split as split_of

            shaped = in_option("--split", split_of, shaped, split)
        if keep or drop:
            shaped = shaped.project(kept_names(shaped.variables, keep, drop))
        # Only a command that solves has `no_float`, and a dimension to be misled by.
        if reading.floats == "decimal" and "no_float" in others and split is None:
            from exactfacet.cli.arguments.rounding_hint import warn_of_rounding

            warn_of_rounding(shaped, others["no_float"], others.get("time_limit"))
        with status_line():
            if others.get("start") is not None:
                from exactfacet.queries.starting import start_values

                others["start"] = start_values(shaped, others["start"], reading.floats)
            return callback(polyhedron=shaped, floats=reading.floats, **others)

    return load


def status_line() -> AbstractContextManager[object]:
    """On a terminal, unless the command may wait for what is typed there."""
    given = click.get_current_context().params.values()
    may_read_keys = any(value in ("-", ("-",)) for value in given) and sys.stdin.isatty()
    if not sys.stderr.isatty() or may_read_keys:
        return nullcontext()
    from exactfacet.cli.printing.progress import Progress

    return Progress()


def kept_names(variables: Sequence[str], keep: tuple[str, ...], drop: tuple[str, ...]) -> set[str]:
    """The variables that `--keep` and `--drop` leave."""
    from exactfacet.syntax.names import select_names

    kept, dropped = (
        {name for text in texts for name in in_option(flag, select_names, text, variables)}
        for flag, texts in (("--keep", keep), ("--drop", drop))
    )
    return (kept if keep else set(variables)) - dropped


def loaded_model() -> Polyhedron:
    """SET as its file declares it."""
    model: Polyhedron = click.get_current_context().meta[_MODEL]
    return model


def function_in(place: str) -> Callback:
    """The function that `--separator` names. Its file is run."""
    from runpy import run_path

    path, _, name = place.rpartition(":")
    if not path or not name.isidentifier():
        raise click.UsageError(
            "--separator takes a Python file and a function in it, as in tours.py:subtours"
        )
    try:
        function: Callback | None = run_path(path).get(name)
    except (Exception, SystemExit) as error:
        raise InputError(f"running it raised {type(error).__name__}: {error}", path) from None
    if not callable(function):
        raise InputError(f"it defines no function {name!r}", path)
    return function


def in_option(flag: str, function: Callback, *arguments: Any, **keywords: Any) -> Any:
    """Call the function, and blame the option for an error in input that has no file."""
    try:
        return function(*arguments, **keywords)
    except InputError as error:
        if error.source is None:
            error.source, error.line = flag, None
        raise
