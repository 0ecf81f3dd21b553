"""The entry point: it loads a subcommand only when that is run, and turns errors into messages."""

from __future__ import annotations

import gc
import io
import os
import sys
import warnings
from importlib import import_module
from typing import Any

import click

from exactfacet import __version__
from exactfacet.cli.output import BAD_INPUT, CLOSED_PIPE, FAULT, INTERRUPTED, UNDECIDED, say
from exactfacet.errors import ExactFacetError, InputWarning, InternalError, LimitReachedError

_SUMMARIES = {
    "describe": "Emptiness, dimension, equations and a relative interior point.",
    "separate": "Prove a point inside, or cut it off by a certified facet.",
    "certify": "Classify cuts: invalid, slack, face, facet or improper.",
    "optimize": "The exact optimum, or a proof that there is none.",
    "check": "Check certificates with arithmetic alone.",
    "cutloop": "Run a cutting-plane loop with certified cuts.",
    "truth": "Write cases with exact answers, for testing other code.",
    "grade": "Grade a floating-point separator against such cases.",
    "plot": "Draw a set, a point and its cut.",
    "convert": "Write a set in another format.",
}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_SUMMARIES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"exactfacet.cli.{cmd_name}").command if cmd_name in _SUMMARIES else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_SUMMARIES.items()))

    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}", err=True)
            try:
                return super().invoke(ctx)
            except InternalError as error:
                say(f"internal error, so no verdict; please report it: {error}", err=True)
                ctx.exit(FAULT)
            except (LimitReachedError, MemoryError) as error:
                say(f"undecided: {str(error) or 'out of memory'}", err=True)
                ctx.exit(UNDECIDED)
            except ExactFacetError as error:
                say(f"error: {error}", err=True)
                ctx.exit(BAD_INPUT)
            except BrokenPipeError:
                # Python flushes once more on exit, which would complain of the same pipe.
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
                ctx.exit(CLOSED_PIPE)
            except KeyboardInterrupt:
                say("interrupted", err=True)
                ctx.exit(INTERRUPTED)


@click.group("exactfacet", cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
def cli() -> None:
    """Separate points and certify cuts in exact rational arithmetic.

    Exit status: 0 answered; 1 a cut is invalid, a certificate rejected or a graded answer wrong;
    2 bad input; 3 undecided.
    """


def main() -> None:
    # A model is millions of small objects without cycles, which the collector would visit again and again.
    gc.set_threshold(100_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    cli(prog_name="exactfacet")
