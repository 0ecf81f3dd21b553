"""Making and saving figures, without pyplot's global state or a display."""

from __future__ import annotations

import os
from fractions import Fraction
from typing import Any

from exactfacet.errors import InputError
from exactfacet.extras import require
from exactfacet.files import PathLike, atomic_output

# Okabe and Ito's colours stay apart for colour-blind readers.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
GREY, BLACK = "#8C8C8C", "#000000"

_LONGEST_LABEL = 60
_LARGEST = 10**150


def new_figure(width: float, height: float) -> Any:
    return require("matplotlib.figure", "plot", "Drawing").Figure((width, height), layout="constrained")


def plain(text: object) -> str:
    """A label that matplotlib shows as it is: no mathematics, no control characters, not too long."""
    shown = "".join(char if char.isprintable() else "?" for char in str(text))
    shown = shown if len(shown) <= _LONGEST_LABEL else shown[: _LONGEST_LABEL - 4] + " ..."
    # A legend would leave out a label that starts with an underscore.
    return (f" {shown}" if shown.startswith("_") else shown).replace("$", r"\$")


def to_screen(value: Fraction) -> float:
    if abs(value) > _LARGEST:
        raise InputError("a number beyond 1e150 cannot be drawn")
    return float(value)


def picture_format(path: PathLike) -> str:
    extension = os.path.splitext(path)[1].lower()
    if extension not in (".svg", ".png", ".pdf"):
        raise InputError("a picture's name ends in .svg, .png or .pdf", os.fspath(path))
    return extension[1:]


def save_figure(figure: Any, path: PathLike) -> None:
    """Write a figure. The same figure gives the same bytes.

    Args:
        figure, path: A matplotlib figure, and its file, whose name ends in `.svg`, `.png` or `.pdf`.
    Raises:
        InputError: The name has another ending, or the file cannot be written.

    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     save_figure(new_figure(1, 1), f"{folder}/blank.svg")
    """
    format = picture_format(path)
    metadata = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(format)
    # Journals refuse the Type 3 fonts that a PDF would otherwise get.
    settings = require("matplotlib", "plot", "Drawing").rc_context(
        {"svg.hashsalt": "exactfacet", "pdf.fonttype": 42}
    )
    with settings, atomic_output(path) as stream:
        figure.savefig(stream, format=format, dpi=150, metadata=metadata, bbox_inches="tight")
