"""Telling a file's format from its name or its content."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence

from exactfacet.errors import InputError
from exactfacet.formats.text import COMPRESSIONS

MODEL_FORMATS = ("mps", "lp", "ine", "ext", "ieq", "poi")

_SIGNATURES = {
    "ine": r"^[^\S\n]*begin\s+(?:[*#].*\s+)*?[0-9*]+\s+[0-9]+\s+(?:integer|rational|real)\b",
    "ieq": r"^[^\S\n]*(?:INEQUALITIES|CONV|CONE)[_ ]SECTION[^\S\n]*$",
    "mps": r"^[^\S\n]*ROWS[^\S\n]*$",
    "lp": r"^[^\S\n]*(?:(?:max|min)(?:imi[sz]e|imum)?(?!\S)(?![^\S\n]*[:<>=])(?!.*[<>=≤≥])"
    r"|(?:st\.?|s\.t\.?)[^\S\n]*$|(?:subject\s+to|such\s+that|user\s+cuts|lazy\s+constraints)\b)",
}


def checked_format(format: str, choices: Sequence[str]) -> str:
    name = str(format).lower().lstrip(".")
    if name not in choices:
        raise InputError(f"expected one of the formats {', '.join(choices)}, found {format!r}")
    return name


def extension_of(name: str) -> str:
    """`mps` for `a.MPS.gz`."""
    stem, extension = os.path.splitext(name.lower())
    return (os.path.splitext(stem)[1] if extension in COMPRESSIONS else extension).lstrip(".")


def format_of_content(text: str) -> str | None:
    """A model format whose reader can take the text. `ine` stands for `ext` too, and `ieq` for `poi`."""
    flags = re.IGNORECASE | re.MULTILINE
    return next((name for name, pattern in _SIGNATURES.items() if re.search(pattern, text, flags)), None)
