"""Printing, and the exit statuses."""

from __future__ import annotations

import re
from typing import Any

import click

ANSWERED, NEGATIVE, BAD_INPUT, UNDECIDED = 0, 1, 2, 3
FAULT, INTERRUPTED, CLOSED_PIPE = 70, 130, 141

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Names come from users' files, and must not steer the terminal."""
    return _CONTROL.sub("?", text)


def say(text: str, err: bool = False) -> None:
    click.echo(printable(text), err=err)


def say_json(entry: dict[str, Any]) -> None:
    import json

    click.echo(json.dumps(entry))
