"""`exactfacet shrink`."""

from __future__ import annotations

import os

import click

from exactfacet.arithmetic.numbers import number_text
from exactfacet.cli.arguments.options import function_in, json_option, status_line
from exactfacet.cli.arguments.output_names import CERTIFICATE, writes
from exactfacet.cli.arguments.reading_options import Reading, reading_options
from exactfacet.cli.arguments.solver_options import solver_options
from exactfacet.cli.arguments.verbose import verbose_option
from exactfacet.cli.output import ANSWERED, INTERRUPTED, UNDECIDED, say, say_json
from exactfacet.cli.printing.rendering import say_lines
from exactfacet.cli.solver_runs import chosen_cuts, file_stem, run_solver
from exactfacet.files import note_input, require_distinct, require_writable
from exactfacet.formats.detection import extension_of
from exactfacet.formats.writing import as_written, model_format
from exactfacet.sets.linear import Inequality, conditions_json, written_json
from exactfacet.sets.polyhedron import Polyhedron, counted
from exactfacet.testing.programs import words_of
from exactfacet.testing.shrinking.separators import Function, Program
from exactfacet.testing.shrinking.shrinking import Shrunk, shrunk
from exactfacet.testing.validity import fault_lines

_STATUSES = {None: ANSWERED, "time limit": UNDECIDED, "interrupt": INTERRUPTED}


@click.command("shrink")
@writes(certificate=CERTIFICATE)
@click.argument("source", metavar="MODEL")
@click.option(
    "--command",
    "program",
    metavar="TEXT",
    help="A program that prints cuts. It gets a model's file in place of {}, or else as its last argument.",
)
@click.option(
    "--separator", metavar="FILE.py:NAME", help="A Python function that takes a model and returns cuts."
)
@solver_options
@click.option("--output", "-o", metavar="FILE", help="The small model, as .lp or .mps [NAME.small.lp].")
@click.option(
    "--certificate", metavar="FILE", help="The proof that the cut is invalid [beside the small model]."
)
@click.option(
    "--tolerance",
    default="0",
    metavar="T",
    help="Count a cut only if it fails by over T times its largest coefficient.",
)
@click.option(
    "--time-limit", type=click.FloatRange(min=0), metavar="S", help="Keep the best model after S seconds."
)
@click.option("--timeout", type=float, metavar="S", help="Stop one call of the separator after S seconds.")
@reading_options
@json_option
@verbose_option
def command(
    source: str,
    program: str | None,
    separator: str | None,
    solvers: list[str],
    family: tuple[str, ...],
    nodes: int,
    output: str | None,
    certificate: str | None,
    tolerance: str,
    time_limit: float | None,
    timeout: float | None,
    reading: Reading,
    as_json: bool,
) -> None:
    """Make MODEL small, for as long as a separator returns a cut that is proven invalid on it.

    At the time limit or Ctrl-C, the smallest model so far is saved.
    """
    if (program is not None) + (separator is not None) + len(solvers) != 1:
        raise click.UsageError("give one of --command, --separator, --from-scip, --from-highs and --from-cbc")
    if family and not solvers:
        raise click.UsageError("--family chooses among a solver's cuts")
    model = reading.read(source)
    output = f"{file_stem(model)}.small.lp" if output is None else output
    model_format(output)
    certificate = certificate or f"{os.path.splitext(output)[0]}.json"
    words = [] if program is None else words_of(program)
    for path in filter(os.path.isfile, [*words, (separator or "").rpartition(":")[0]]):
        note_input(path)
    require_distinct({}, [("the small model", output), ("the certificate", certificate)])
    for path in (output, certificate):
        require_writable(path)

    def solver_cuts(smaller: Polyhedron) -> tuple[Inequality, ...]:
        return run_solver(smaller, solvers[0], family, nodes, reading.floats).cuts

    called: Function | Program
    if words:
        # The program gets the format that its author gave, and speaks in the names of that format.
        called = Program(words, "mps" if extension_of(source) == "mps" else "lp")
        model = as_written(model, f"model.{called.format}")
    elif separator is not None:
        called = Function(function_in(separator))
    else:
        chosen_cuts([], solvers, family)
        called = Function(solver_cuts)
    with status_line():
        small = shrunk(model, called, time_limit, tolerance, timeout, reading.floats).save(
            output, certificate
        )
    _show(model, small, output, certificate, as_json)
    click.get_current_context().exit(_STATUSES[small.stopped])


def _show(model: Polyhedron, small: Shrunk, output: str, certificate: str, as_json: bool) -> None:
    if small.stopped:
        say(f"the {small.stopped} ended the search, so a smaller model may exist", err=True)
    if small.failures:
        say(
            f"the separator gave no answer on {small.failures:,} of {counted(small.calls, 'model')}", err=True
        )
    if as_json:
        sizes = {"variables": len(small.model.variables), "rows": len(small.model.rows)}
        found = {"cut": _cut_json(small.cut), "witness": small.witness.to_json()}
        search = {"violation": number_text(small.violation), "stopped": small.stopped, "calls": small.calls}
        say_json(
            {"verdict": "invalid", "model": output, **sizes, **found, **search, "certificate": certificate}
        )
        return
    before, after = (
        f"{counted(len(one.variables), 'variable')} and {counted(len(one.rows), 'row')}"
        for one in (model, small.model)
    )
    say_lines(
        [
            ("model", f"{output}, with {after}, down from {before}"),
            *fault_lines(small.certification),
            ("proof", certificate),
        ]
    )


def _cut_json(cut: Inequality) -> dict[str, object]:
    """As the separator wrote it, since the violation is in that scale."""
    return written_json(cut) | conditions_json(cut.given)
