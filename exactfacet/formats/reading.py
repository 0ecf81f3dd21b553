"""Reading a set from a file in any supported format."""

from __future__ import annotations

import os
import pkgutil
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from exactfacet.arithmetic.numbers import Floats, floats_from
from exactfacet.collector import rare_collections
from exactfacet.errors import InputError
from exactfacet.formats.detection import (
    SET_FORMATS,
    checked_format,
    extension_of,
    format_of_name,
    formats_of_content,
    unread_format,
)
from exactfacet.formats.document import Document
from exactfacet.formats.text import Source
from exactfacet.options import option
from exactfacet.sets.polyhedron import Polyhedron

_SAME_READER = {"ext": "ine", "poi": "ieq"}
_UNMISTAKABLE = ("ine", "mps", "normaliz", "ieq", "opb")


def read(
    source: Source,
    *,
    format: str | None = None,
    floats: Floats = "decimal",
    integer: str | Iterable[str] | None = None,
    names: str | Iterable[str] | None = None,
    nearest_fraction: int | None = None,
    row: Any = None,
) -> Polyhedron:
    """The set that a file declares.

    Args:
        source: A path, `-` for standard input, or an open stream. It may be compressed.
        format: `mps`, `lp`, `opb`, `ine`, `ext`, `ieq`, `poi`, `panda`, `normaliz`, `polymake`, `sage`,
            `relations` or `points`. Without it the extension tells, or else the content.
        floats: `decimal` reads a decimal as written, and `binary` as its nearest double.
        integer: Names or globs of variables that are integer, besides those that the file declares so.
        names: A new name for each column, in the file's order. `integer` refers to these.
        nearest_fraction: Read each decimal as the nearest fraction with a denominator up to this.
        row: A relation, or a list of them, to join the file's rows before the integer hull is taken.

    Returns:
        The set, with the file's objective if it has one. A convention that the reading relies on, and the
        largest change that `nearest_fraction` makes, are announced as an `InputWarning`.

    Raises:
        InputError: The file cannot be read, has two readings, is not linear or is past a limit; or `names`,
            `integer` or `row` do not fit its columns.

    >>> import io
    >>> read(io.StringIO("Maximize x + y\\nSubject To\\n x + 2 y <= 1\\nEnd")).variables
    ('x', 'y')
    >>> read(io.StringIO("0 0\\n1.5 0\\n0 2"), format="points", names="p,q", integer="p").integer_variables
    ('p',)
    """
    chosen = None if format is None else checked_format(format, list(SET_FORMATS))
    document = Document.open(source, floats_from(floats, nearest_fraction))
    _refuse_unread_formats(document, chosen or format_of_name(document.source))
    polyhedron = read_as(document, chosen) if chosen else _read_detected(document)
    if isinstance(row, str):
        row = [row]
    elif isinstance(row, list | tuple) and not row:
        row = None
    if names is not None or row is not None or integer is not None:
        from exactfacet.formats.declarations import declared

        polyhedron = declared(document, polyhedron, names, row, integer)
    document.report()
    return replace(polyhedron, name=os.path.basename(document.source))


@rare_collections()
def read_as(document: Document, format: str) -> Polyhedron:
    reader = pkgutil.resolve_name(f"exactfacet.formats.{SET_FORMATS[format].reader}")
    polyhedron: Polyhedron = reader(document)
    return polyhedron


def _refuse_unread_formats(document: Document, format: str | None) -> None:
    """Their files can pass for CPLEX LP or a plain list, in which the same words mean another set."""
    if format not in (None, "lp", "polymake"):
        return
    if (unread := unread_format(document.text)) and not formats_of_content(document.text, _UNMISTAKABLE):
        raise document.error_at(*unread)


def _read_detected(document: Document) -> Polyhedron:
    """By the extension, or else by every format whose signature is in the text."""
    named = format_of_name(document.source)
    errors = []
    if named:
        try:
            return read_as(document, named)
        except InputError as error:
            errors.append(error)
    formats = formats_of_content(document.text, SET_FORMATS)
    if named:
        # A faulty file must not pass for a format in which the same words mean another set.
        alike = "panda" if named == "polymake" and named in formats else None
        formats = [one for one in formats if one not in (_SAME_READER.get(named, named), alike, "relations")]
    readings = {}
    for format in formats:
        document.notes = {}
        try:
            readings[format] = read_as(document, format), document.notes
        except InputError as error:
            if format != "relations" or not errors:
                errors.append(error)
    if not readings:
        if errors:
            raise errors[0] if named else max(errors, key=lambda error: error.line or 0)
        raise _unknown_format(document)
    format, (polyhedron, document.notes) = next(iter(readings.items()))
    for other, (other_set, _) in readings.items():
        if other != format and other_set != polyhedron:
            raise document.error(
                f"this file fits the formats {format} and {other}, which give different sets; "
                f"give {option('format', format)} or {option('format', other)}"
            )
    if named:
        document.note(
            "format", f"read as {format}, in spite of the extension .{extension_of(document.source)}"
        )
    return polyhedron


def _unknown_format(document: Document) -> InputError:
    cause = (
        "expected a model in MPS, CPLEX LP, OPB, cdd or lrs (.ine, .ext), PORTA, PANDA, Normaliz, polymake "
        "or Sage format, or a list of inequalities"
    )
    if re.search(r"^[-+0-9.,;/eE \t()\[\]]*[0-9]", document.text, re.MULTILINE):
        cause += f"; for a matrix or a table with a point in each row, give {option('format', 'points')}"
    return document.error_at(cause, 0)
