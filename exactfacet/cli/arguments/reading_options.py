"""The options that say how a set's file is read. Importing them loads no reader."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import click

if TYPE_CHECKING:
    from exactfacet.arithmetic.numbers import Floats
    from exactfacet.sets.polyhedron import Polyhedron


class Reading(NamedTuple):
    """Keywords of `read`. `floats` also carries `--nearest-fraction`, and applies to cuts and points too."""

    format: str | None
    floats: Floats
    names: str | None
    integer: str | None
    row: tuple[str, ...]

    def read(self, source: str) -> Polyhedron:
        from exactfacet.formats.reading import read

        return read(source, **self._asdict())


def reading_options(callback: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options. The callback receives them as one `reading`."""

    @click.option("--integer", metavar="NAMES", multiple=True, help="Make these integer: names or globs.")
    @click.option(
        "--row", "rows", metavar="TEXT", multiple=True, help='Add a row to the model, as "x + y = 1".'
    )
    @click.option("--names", metavar="NAMES", help="Name the file's columns, in order, as a,b,c.")
    @click.option(
        "--format",
        "set_format",
        metavar="NAME",
        help="The set's format, if it cannot be detected; 'points' for a point in each row.",
    )
    @click.option(
        "--floats",
        type=click.Choice(["decimal", "binary"]),
        default="decimal",
        help="Read a decimal as written (the default), or as its nearest double.",
    )
    @click.option(
        "--nearest-fraction",
        type=click.IntRange(min=1),
        metavar="N",
        help="Read a decimal as the nearest fraction with a denominator up to N.",
    )
    @functools.wraps(callback)
    def gather(
        *,
        integer: tuple[str, ...],
        rows: tuple[str, ...],
        names: str | None,
        set_format: str | None,
        floats: Floats,
        nearest_fraction: int | None,
        **others: Any,
    ) -> Any:
        if nearest_fraction is not None:
            from exactfacet.arithmetic.numbers import floats_from

            floats = floats_from(floats, nearest_fraction)
        return callback(reading=Reading(set_format, floats, names, ",".join(integer) or None, rows), **others)

    return gather
