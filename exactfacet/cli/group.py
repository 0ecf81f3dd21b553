"""The group of commands: it loads one only when that is run, and turns errors into messages."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any, NoReturn

import click

from exactfacet import __version__
from exactfacet.cli.output import BAD_INPUT, CLOSED_PIPE, FAULT, INTERRUPTED, UNDECIDED, printable, say
from exactfacet.errors import ExactFacetError, InputError, InputWarning, InternalError, LimitReachedError
from exactfacet.files import inputs_protected
from exactfacet.options import as_flags

_SUMMARIES = {
    "describe": "Emptiness, dimension, equations and a relative interior point.",
    "separate": "Prove a point inside, or cut it off by a certified facet.",
    "certify": "Classify cuts: invalid, slack, face, facet or improper.",
    "optimize": "The exact optimum, or a proof that there is none.",
    "compare": "How two sets lie to each other, or whether a formulation is ideal.",
    "lift": "Lift a cut from a face, one variable at a time.",
    "check": "Check certificates with arithmetic alone.",
    "explain": "The proof in a certificate, for a person to read.",
    "cutloop": "Run a cutting-plane loop with certified cuts.",
    "truth": "Write cases with exact answers, for testing other code.",
    "grade": "Grade a floating-point separator against such cases.",
    "shrink": "Find a small model on which a separator returns an invalid cut.",
    "plot": "Draw a set, a point and its cut.",
    "convert": "Write a set in another format.",
}
# What Python has as a function of its own, or a user may well guess.
_MEANT = {name: f"describe SET --{name}" for name in ("facets", "vertices", "classes", "conflict")}
_MEANT |= {name: f"certify SET --cut TEXT --{name}" for name in ("repair", "strengthen", "tighten")}
_MEANT |= {"generators": _MEANT["vertices"], "dimension": "describe SET", "audit": "certify SET --cuts FILE"}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_SUMMARIES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in _MEANT and not ctx.resilient_parsing:
            ctx.fail(f"No such command {cmd_name!r}. Use `exactfacet {_MEANT[cmd_name]}`.")
        return import_module(f"exactfacet.cli.{cmd_name}").command if cmd_name in _SUMMARIES else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_SUMMARIES.items()))

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _errors_as_messages():
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings(), _errors_as_messages(), inputs_protected(), as_flags():
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}", err=True)
            return super().invoke(ctx)


@contextmanager
def _errors_as_messages() -> Iterator[None]:
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except click.ClickException as error:
        if printable(message := error.format_message()) != message:
            raise click.UsageError(printable(message), getattr(error, "ctx", None)) from None
        raise
    except BrokenPipeError:
        raise click.exceptions.Exit(CLOSED_PIPE) from None
    except (KeyboardInterrupt, Exception) as error:
        if _follows_interrupt(error):
            _end("interrupted", INTERRUPTED)
        if isinstance(error, InternalError):
            _end(f"internal error, so no verdict; please report it: {error}", FAULT)
        if isinstance(error, LimitReachedError | MemoryError):
            _end(f"undecided: {str(error) or 'out of memory'}", UNDECIDED)
        if isinstance(error, ExactFacetError):
            _end(f"error: {error}", BAD_INPUT)
        if isinstance(error, OSError) and error.strerror:
            _end(f"error: {InputError(error.strerror, error.filename and str(error.filename))}", BAD_INPUT)
        raise


def _follows_interrupt(error: BaseException | None) -> bool:
    """Ctrl-C while a library is being imported can come out as another error."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None


def _end(message: str, status: int) -> NoReturn:
    say(message, err=True)
    raise click.exceptions.Exit(status)


@click.group("exactfacet", cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
def cli() -> None:
    """Separate points and certify cuts in exact rational arithmetic.

    Exit status: 0 answered; 1 a cut is invalid, a certificate rejected or a graded answer wrong;
    2 bad input; 3 undecided.
    """
