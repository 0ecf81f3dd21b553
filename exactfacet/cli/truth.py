"""`exactfacet truth`."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import Any

import click
from click.core import ParameterSource

from exactfacet.cli.arguments.options import no_float_option, set_options, time_limit_option, worker_options
from exactfacet.cli.arguments.output_names import CASES, FOLDER, writes
from exactfacet.cli.output import say
from exactfacet.cli.printing.progress import Progress
from exactfacet.files import require_distinct, require_writable
from exactfacet.parallel.executors import check_workers, in_order, run_tasks
from exactfacet.sets.polyhedron import Polyhedron, counted
from exactfacet.testing.families import catalog
from exactfacet.testing.families.catalog import FAMILIES, HARDNESS_LEVELS, MAX_HARDNESS
from exactfacet.testing.families.models import model_case, source_of
from exactfacet.testing.truth.case import Case
from exactfacet.testing.truth.exporting import export, make_folder
from exactfacet.testing.truth.truth_file import write_cases

MAX_COUNT = 10_000_000


@set_options
def _load(polyhedron: Polyhedron, floats: str) -> Polyhedron:
    return polyhedron


# The options that shape a set are those of the other commands, but here the set is optional.
_SHAPING = [option for option in click.command()(_load).params if isinstance(option, click.Option)]


@click.command("truth")
@writes(output=CASES, folder=FOLDER)
@click.option(
    "--family", "families", multiple=True, metavar="NAMES", help=f"all (the default), {', '.join(FAMILIES)}."
)
@click.option(
    "--count", type=click.IntRange(1, MAX_COUNT), default=100, metavar="N", help="How many cases [100]."
)
@click.option("--seed", type=int, default=0, metavar="S", help="The same seed gives the same cases [0].")
@click.option(
    "--hardness",
    type=click.IntRange(1, MAX_HARDNESS),
    metavar="K",
    help=f"The k of 2^-k in the hard families [{', '.join(map(str, HARDNESS_LEVELS))} in turn].",
)
@click.option("--output", default="-", metavar="FILE", help="Where to write the cases [-, standard output].")
@click.option("--export", "folder", metavar="FOLDER", help="Also write each case's model and points.")
@click.option(
    "--export-format", type=click.Choice(["mps", "lp"]), default="mps", help="Of those models [mps]."
)
@worker_options
@no_float_option
@click.option("--from", "model", metavar="MODEL", help="Make the cases on this set, which the rest shape.")
@time_limit_option
def command(
    families: tuple[str, ...],
    count: int,
    seed: int,
    hardness: int | None,
    output: str,
    folder: str | None,
    export_format: str,
    jobs: int,
    scheduler: str | None,
    no_float: bool,
    model: str | None,
    time_limit: float | None,
    **shaping: Any,
) -> None:
    """Write separation cases with exact, certified answers, as JSON lines."""
    if model is None:
        _refuse([*shaping, "time_limit"], "needs --from")
    else:
        _refuse(["families", "hardness"], "does not go with --from")
    if folder is None:
        _refuse(["export_format"], "needs --export")
    check_workers(jobs, scheduler)
    if output != "-":
        require_distinct({} if model is None else {model: "the model"}, [("the cases", output)])
    work: tuple[Any, Any, Iterable[Any]]
    if model is None:
        work = catalog.family_case, seed, catalog.case_keys(families or "all", count, hardness)
    else:
        source = source_of(_load(source=model, **shaping), seed, no_float, time_limit)
        work = model_case, source, range(1, count + 1)
    if folder is not None:
        make_folder(folder)
    if output != "-":
        require_writable(output)
    verdicts: Counter[str] = Counter()

    def finished(cases: Iterable[Case]) -> Iterator[Case]:
        for case in cases:
            verdicts[case.verdict] += 1
            if folder is not None:
                stem = os.path.join(folder, case.id)
                files = [("an exported case", f"{stem}.{extension}") for extension in (export_format, "json")]
                require_distinct({output: "the cases"} | ({model: "the model"} if model else {}), files)
                export(case, stem, export_format, portable=True)
            yield case

    with (
        closing(run_tasks(*work, jobs=jobs, scheduler=scheduler)) as results,
        Progress(count, "cases") as progress,
    ):
        write_cases(finished(in_order(progress.counting(results))), output)
    tally = ", ".join(f"{number:,} {verdict}" for verdict, number in sorted(verdicts.items()))
    say(f"{counted(count, 'case')}: {tally}", err=True)


command.params += _SHAPING


def _refuse(names: list[str], cause: str) -> None:
    context = click.get_current_context()
    for option in context.command.params:
        if option.name in names and context.get_parameter_source(option.name) != ParameterSource.DEFAULT:
            raise click.UsageError(f"{option.opts[0]} {cause}")
