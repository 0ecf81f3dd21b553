"""`exactfacet compare`."""

from __future__ import annotations

from typing import Any

import click

from exactfacet.certificates.comparison_checker import DIRECTIONS, REASONS
from exactfacet.cli.arguments.options import in_option, kept_names, query_options, worker_options
from exactfacet.cli.arguments.output_names import CERTIFICATE, writes
from exactfacet.cli.arguments.reading_options import Reading, reading_options
from exactfacet.cli.output import ANSWERED, UNDECIDED, say
from exactfacet.cli.printing.rendering import Lines, conclude, number_words, point_words
from exactfacet.errors import InputError
from exactfacet.files import require_output
from exactfacet.queries.formulations.comparing import Comparison, compare, way_of
from exactfacet.sets.operations import split as split_of


@click.command("compare")
@writes(certificate=CERTIFICATE)
@click.argument("first", metavar="A")
@click.argument("second", metavar="[B]", required=False)
@click.option("--relax", is_flag=True, help="Drop integrality from both sets.")
@click.option("--relax-first", is_flag=True, help="Drop it from A alone.")
@click.option("--relax-second", is_flag=True, help="Drop it from B alone.")
@click.option("--split", metavar="TEXT", help='For A, take the hull of a split, as "x1 <= 0".')
@click.option("--keep", metavar="NAMES", multiple=True, help="Project both sets on these: names or globs.")
@click.option(
    "--drop", metavar="NAMES", multiple=True, help="Project these away from the sets that have them."
)
@reading_options
@click.option("--second-format", metavar="NAME", help="The format of B, where it is not that of --format.")
@click.option("--gaps", is_flag=True, help="Say by how much each set violates each row of the other.")
@worker_options
@query_options
def command(
    first: str,
    second: str | None,
    relax: bool,
    relax_first: bool,
    relax_second: bool,
    split: str | None,
    keep: tuple[str, ...],
    drop: tuple[str, ...],
    reading: Reading,
    second_format: str | None,
    certificate: str | None,
    as_json: bool,
    **keywords: Any,
) -> None:
    """How A lies to B: equal, subset, superset or incomparable. Variables are matched by name.

    Without B, the integer hull of A is compared with its relaxation: equal means that A is ideal.
    """
    if first == second == "-":
        raise InputError("only one of the two sets can come from standard input")
    sets = [reading.read(first)]
    if second is not None:
        integer = None if relax_second else reading.integer
        sets.append(reading._replace(format=second_format or reading.format, integer=integer).read(second))
    require_output("the certificate", certificate)
    sets = [
        one.relax() if relax or own else one
        for one, own in zip(sets, (relax_first, relax_second), strict=False)
    ]
    if split is not None:
        sets = [in_option("--split", split_of, sets[0], split), sets[1] if sets[1:] else sets[0].relax()]
    if keep or drop:
        names = list(dict.fromkeys(name for one in sets for name in one.variables))
        kept = kept_names(names, keep, drop)
        sets = [one.project(kept.intersection(one.variables)) for one in sets]
    result = compare(*sets, **keywords)
    if result.unfinished:
        say(f"undecided: {result.unfinished}", err=True)
    status = UNDECIDED if result.unfinished else ANSWERED
    conclude(result.to_json() if as_json else _lines(result), result, certificate, status)


def _lines(result: Comparison) -> Lines:
    yield "first", str(result.polyhedron)
    yield "second", str(result.second)
    yield "verdict", result.verdict.value
    for inner, outer in DIRECTIONS:
        if (way := way_of(result, f"{inner}_in_{outer}")) is None:
            yield "open", f"whether the {inner} set lies in the {outer}"
            continue
        yield "why", REASONS[way].format(inner=inner, outer=outer)
        if way == "point":
            yield "point", point_words(getattr(result, f"only_in_{inner}"))
            cut = getattr(result, f"cut_of_{outer}")
            count = len(cut.coefficients)
            yield "cut", str(cut) if count <= 40 else f"one with {count:,} terms (see --json)"
    if result.gaps == ():
        yield "gaps", "none: each set satisfies the other's rows and bounds in the kept variables"
    for gap in result.gaps or ():
        amount = "without bound" if gap.violation is None else f"by up to {number_words(gap.violation)}"
        yield "gap", f"{gap.name} of the {gap.set} set is violated {amount}: {gap.cut}"
