"""Writing a set to a file. What a format cannot hold is refused, or named in a warning."""

from __future__ import annotations

import importlib
import io
import os
import sys
from dataclasses import replace

from exactfacet.errors import InputError
from exactfacet.files import PathLike, atomic_output
from exactfacet.formats.detection import MODEL_FORMATS, checked_format, extension_of
from exactfacet.formats.text import COMPRESSIONS, warn
from exactfacet.limits import MAX_BYTES
from exactfacet.options import option
from exactfacet.sets.pieces import Constraints, Generators
from exactfacet.sets.polyhedron import Polyhedron, pieces_of


def write(polyhedron: Polyhedron, path: PathLike, *, format: str | None = None) -> None:
    """Write a set as it is given, by rows or by points. Nothing is enumerated.

    Args:
        polyhedron: The set. Its objective is written too, where the format holds one.
        path: The file, which is replaced only once it is complete. `-` is standard output, and the ending
            `.gz`, `.bz2` or `.xz` compresses.
        format: `mps`, `lp`, `ine`, `ext`, `ieq` or `poi`. Without it the extension tells.

    Raises:
        InputError: The format cannot hold the set, or the file cannot be written. What is lost without
            changing the set, such as a name, is an `InputWarning`.

    >>> write(Polyhedron.from_generators([[0, 0], ["1/2", 1]]), "-", format="ext")
    V-representation
    begin
    2 3 rational
    1 0 0
    1 1/2 1
    end
    """
    if isinstance(path, Polyhedron):
        raise InputError("`write` takes the set first, and then the path")
    name = os.fspath(path)
    if format is None and extension_of(name) not in MODEL_FORMATS:
        raise InputError(f"the name does not tell the format; give one of {', '.join(MODEL_FORMATS)}", name)
    text = to_text(polyhedron, extension_of(name) if format is None else format)
    if path == "-":
        sys.stdout.write(text)
        return
    content = text.encode(errors="backslashreplace")
    if compression := COMPRESSIONS.get(os.path.splitext(name)[1].lower()):
        options = {"mtime": 0} if compression == "gzip" else {}
        content = importlib.import_module(compression).compress(content, **options)
    with atomic_output(path) as stream:
        stream.write(content)


def model_format(path: PathLike) -> str:
    """That of a file which is to hold integer variables and an objective."""
    if (format := extension_of(os.fspath(path))) not in ("lp", "mps"):
        raise InputError("a model's name ends in .lp or .mps", os.fspath(path))
    return format


def as_written(polyhedron: Polyhedron, path: PathLike) -> Polyhedron:
    """The set that a file of this name, in LP or MPS, would give back: with its names, and its rows.

    Certificates that are to match a saved model are made on this one.
    """
    from exactfacet.formats.reading import read

    format = model_format(path)
    return replace(read(io.StringIO(to_text(polyhedron, format)), format=format), name=polyhedron.name)


def to_text(polyhedron: Polyhedron, format: str) -> str:
    """The content of a file in `format`: `mps`, `lp`, `ine`, `ext`, `ieq` or `poi`."""
    from exactfacet.formats.polytopes import writers as polytope_writers
    from exactfacet.formats.solvers import writers as solver_writers

    format = checked_format(format, MODEL_FORMATS)
    wanted, listed = (
        ("vertices", "points and rays") if format in ("ext", "poi") else ("facets", "inequalities")
    )
    other_way = f"`describe` with {option(wanted)} and {option('output')} computes its {listed}"
    try:
        body = single_body(polyhedron, f"the {format} format")
    except InputError as error:
        raise InputError(f"{error.cause}. {other_way}") from None
    if obstacle := _obstacle(polyhedron, body, format):
        raise InputError(f"the {format} format cannot hold {obstacle}. {other_way}")
    if format in ("ine", "ext", "poi"):
        count = len(body.rows if isinstance(body, Constraints) else body.vertices)
        if 2 * count * len(polyhedron.variables) > MAX_BYTES:
            raise InputError(
                f"the {format} format lists every zero, so the file would pass {MAX_BYTES:,} bytes"
            )
    if isinstance(body, Generators):
        writer = polytope_writers.cdd_lines if format == "ext" else polytope_writers.poi_lines
        return "\n".join([*writer(polyhedron, body), ""])
    if polyhedron.variables != body.columns and format != "ine":
        kept = ",".join(polyhedron.variables[:5]) + (",..." if len(polyhedron.variables) > 5 else "")
        warn(
            f"the {format} format holds no projection, so all variables are written; on reading, keep {kept}"
        )
    writers = {
        "mps": solver_writers.mps_lines,
        "lp": solver_writers.lp_lines,
        "ine": polytope_writers.cdd_lines,
        "ieq": polytope_writers.ieq_lines,
    }
    return "\n".join([*writers[format](polyhedron, body), ""])


def _obstacle(polyhedron: Polyhedron, body: Constraints | Generators, format: str) -> str | None:
    """What the format cannot hold, and the formats that can."""
    if isinstance(body, Generators):
        is_held = format in ("ext", "poi")
        return None if is_held else "points and rays; write ext or poi, or use the extended formulation"
    if format in ("ext", "poi"):
        return "inequalities; write mps, lp, ine or ieq"
    if body.integers and format in ("ine", "ieq"):
        return "integer variables; relax the set, or write mps or lp"
    return "a projection; write ine" if polyhedron.variables != body.columns and format == "ieq" else None


def single_body(polyhedron: Polyhedron, target: str) -> Constraints | Generators:
    pieces = pieces_of(polyhedron)
    if len(pieces) != 1 or pieces[0].split is not None:
        what = "a union" if len(pieces) != 1 else "a split"
        raise InputError(f"{target} cannot hold the hull of {what}; use its extended formulation")
    body = pieces[0].body
    kept = set(polyhedron.variables)
    if tuple(name for name in body.columns if name in kept) != polyhedron.variables:
        raise InputError(f"{target} cannot hold a projection that reorders the variables")
    return body
