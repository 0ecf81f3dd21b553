"""`exactfacet check`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import click

from exactfacet.cli.output import ANSWERED, BAD_INPUT, NEGATIVE, say, say_json
from exactfacet.errors import InputError
from exactfacet.queries.checking import check, load_certificate

if TYPE_CHECKING:
    from exactfacet.sets.polyhedron import Polyhedron


@click.command("check")
@click.argument("paths", metavar="CERT...", nargs=-1, required=True)
@click.option("--model", metavar="FILE", help="Also confirm that the set is this model's.")
@click.option(
    "--floats", type=click.Choice(["decimal", "binary"]), default="decimal", help="How to read --model."
)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
def command(
    paths: tuple[str, ...], model: str | None, floats: Literal["decimal", "binary"], as_json: bool
) -> None:
    """Check certificates with arithmetic alone. A folder stands for the .json files in it."""
    polyhedron = None
    if model is not None:
        from exactfacet.formats.reading import read

        polyhedron = read(model, floats=floats)
    status = ANSWERED
    for path in [file for given in paths for file in _files(given)]:
        try:
            status = max(status, _check_file(path, polyhedron, as_json))
        except InputError as error:
            say(f"error: {error}", err=True)
            status = BAD_INPUT
    click.get_current_context().exit(status)


def _files(path: str) -> list[str]:
    if not Path(path).is_dir():
        return [path]
    if files := sorted(str(file) for file in Path(path).glob("*.json")):
        return files
    raise InputError("the folder holds no .json file", path)


def _check_file(path: str, model: Polyhedron | None, as_json: bool) -> int:
    certificate = load_certificate(path)
    result = check(certificate if isinstance(certificate, dict) else None, model=model)
    if as_json:
        say_json(result.to_json() | {"file": path})
    elif result:
        claim, subject = certificate["claim"], _set_words(certificate["set"])
        say(f"{path}: accepted: {claim['command']} says {claim['verdict']} on {subject}")
    else:
        say(f"{path}: rejected: {result.reason}")
    return ANSWERED if result else NEGATIVE


def _set_words(stated: dict[str, Any]) -> str:
    """Taken from the set that was checked, never from the claim's own label for it."""
    pieces, count = stated["pieces"], len(stated["variables"])
    if len(pieces) != 1:
        kind = f"the hull of a union of {len(pieces)} sets"
    elif "split" in pieces[0]:
        kind = "a split hull"
    else:
        kind = "an integer hull" if pieces[0].get("integers") else "a polyhedron without integrality"
    hidden = any(len(piece["columns"]) > count for piece in pieces)
    return f"{kind}{', projected on' if hidden else ' in'} {count:,} variable{'s' * (count != 1)}"
