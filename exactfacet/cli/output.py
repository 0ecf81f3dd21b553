"""Printing, and the exit statuses."""

from __future__ import annotations

from typing import Any

import click

from exactfacet.reports.printable import printable as printable

ANSWERED, NEGATIVE, BAD_INPUT, UNDECIDED = 0, 1, 2, 3
FAULT, INTERRUPTED, CLOSED_PIPE = 70, 130, 141


def status_of(verdict: str) -> int:
    return UNDECIDED if verdict == "undecided" else ANSWERED


def batch_status(has_negative: bool, has_undecided: bool) -> int:
    """One negative answer settles a batch, even if others are undecided."""
    if has_negative:
        return NEGATIVE
    return UNDECIDED if has_undecided else ANSWERED


def one_line(text: str) -> str:
    """For text that holds a name or a path, whose line break could forge a line of output.

    >>> one_line("x\\nproof.json: accepted")
    'x?proof.json: accepted'
    """
    return printable(text).replace("\n", "?")


def say(text: str, err: bool = False) -> None:
    """Print lines, on standard error with `err`. All text for a person goes through here."""
    click.echo(printable(text), err=err)


def say_json(entry: dict[str, Any]) -> None:
    """Print one object on one line, in ASCII."""
    import json

    click.echo(json.dumps(entry))
