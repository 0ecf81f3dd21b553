"""`exactfacet check`."""

from __future__ import annotations

import os

import click

from exactfacet.cli.arguments.options import function_in, json_option
from exactfacet.cli.arguments.reading_options import Reading, reading_options
from exactfacet.cli.output import BAD_INPUT, batch_status, one_line, say, say_json
from exactfacet.errors import InputError
from exactfacet.queries.checking import Check, check_path, checking_many, summary_of


def _refuse_cuts(context: click.Context, _: click.Parameter, value: str | None) -> None:
    if value is not None:
        context.fail("check confirms a certificate. To judge a cut, use `exactfacet certify SET --cut TEXT`.")


@click.command("check")
@click.argument("paths", metavar="CERT...", nargs=-1, required=True)
@click.option("--model", metavar="FILE", help="Also confirm that the set comes from this model, and say how.")
@click.option("--strict", is_flag=True, help="Reject all but the model's own set and objective.")
@click.option(
    "--separator",
    metavar="FILE.py:NAME",
    help="Run this Python file, and have its function NAME test the points of a set with rows on demand.",
)
@click.option("--verified", is_flag=True, help="Also ask the checker that is proven correct in Coq.")
@click.option("--cut", "--cuts", hidden=True, expose_value=False, callback=_refuse_cuts)
@reading_options
@json_option
def command(
    paths: tuple[str, ...],
    model: str | None,
    strict: bool,
    separator: str | None,
    verified: bool,
    reading: Reading,
    as_json: bool,
) -> None:
    """Check certificates with arithmetic alone. A folder stands for the .json and .json.gz files in it.

    The files in a cutloop's folder must also form one proof. The options on reading apply to --model.
    """
    if strict and model is None:
        raise click.UsageError("--strict needs --model")
    polyhedron = None if model is None else reading.read(model)
    function = None if separator is None else function_in(separator)
    verdicts, has_bad_input = set(), False
    with checking_many(verified) as earlier:
        for given in paths:
            for path, outcome in check_path(given, polyhedron, strict, earlier, function):
                if isinstance(outcome, InputError):
                    say(f"error: {outcome}", err=True)
                    has_bad_input = True
                else:
                    _report(path, outcome, as_json, model is not None)
                    verdicts.add(outcome.verdict)
    status = batch_status("rejected" in verdicts, "undecided" in verdicts)
    click.get_current_context().exit(BAD_INPUT if has_bad_input else status)


def _report(path: str, result: Check, as_json: bool, has_model: bool) -> None:
    is_loop = os.path.isdir(path)
    if as_json:
        # Without a model, a sound folder gives one line a file and no more.
        if not is_loop or has_model or not result:
            say_json(result.to_json() | {"file": path})
    elif result:
        say(one_line(f"{path}: {'' if is_loop else 'accepted: '}{summary_of(result)}"))
    else:
        say(one_line(f"{path}: {result.verdict}: {result.reason}"))
