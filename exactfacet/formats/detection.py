"""The formats of sets, and how to tell them from a file's name or its content."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from exactfacet.errors import InputError
from exactfacet.formats.text import COMPRESSIONS


class Format(NamedTuple):
    """`reader` is `module:function` in this package. `signature` matches in the text of such a file."""

    reader: str
    signature: str | None = None


_LINE = r"^[^\S\n]*+"
_END = r"[^\S\n]*+$"

# A format's name is also its extension. Signatures are tried in this order.
SET_FORMATS = {
    "ine": Format(
        "polytopes.cdd:read",
        r"(?<!\S)begin\s++(?:[*#].*+\s++){0,1000}?[0-9*]++\s++[0-9]++\s++(?:integer|rational|real)\b",
    ),
    "ext": Format("polytopes.cdd:read_ext"),
    "mps": Format("solvers.mps:read", rf"{_LINE}ROWS{_END}"),
    "normaliz": Format(
        "polytopes.normaliz:read",
        r"(?<![^\s/])amb_space\s|\A\s*+[0-9]++\s[-0-9/\s]++(?:polytope|polyhedron|integral_closure|normalization"
        r"|cone\w*+|vertices|subspace|grading|dehomogenization|hyperplanes|excluded_faces|rees_algebra"
        r"|lattice\w*+|(?:inhom_|strict_)?(?:inequalities|equations|congruences|signs))(?!\S)",
    ),
    "ieq": Format("polytopes.porta:read", rf"{_LINE}(?:INEQUALITIES|CONV|CONE)[_ ]SECTION{_END}"),
    "poi": Format("polytopes.porta:read"),
    "opb": Format(
        "solvers.opb:read",
        rf"{_LINE}(?:\*[^\S\n]*+#variable=|soft:[^\S\n]*+[0-9]*+[^\S\n]*+;)"
        rf"|\A\s*+(?:\*.*+\s*+)++min:|\A\s*+(?:\*.*+\s*+)*+(?:[+-][0-9]++\s++~?x[0-9]++\s*+)++>?=[-+0-9\s]++;",
    ),
    "sage": Format(
        "polytopes.sage:read",
        rf"{_LINE}[(\[]?(?:An (?:inequality|equation)|A (?:vertex at|(?:ray|line) in the direction)) [-(0-9]",
    ),
    "lp": Format(
        "solvers.lp:read",
        rf"{_LINE}(?:(?:max|min)(?:imi[sz]e|imum)?(?!\S)(?![^\S\n]*[:<>=])(?!.*[<>=≤≥])"
        rf"|(?:st\.?|s\.t\.?){_END}|(?:subject\s+to|such\s+that|user\s+cuts|lazy\s+constraints)\b)",
    ),
    "polymake": Format(
        "polytopes.polymake:read",
        rf'"_type"\s*+:\s*+"\w++::|{_LINE}(?:_application\s|(?:(?-i:VERTICES|INEQUALITIES|EQUATIONS|POINTS)'
        rf"|FACETS|AFFINE_HULL)[^\S\n]*+(?:#|$))",
    ),
    "panda": Format(
        "polytopes.panda:read",
        r"\A\s*+(?:CONV|CONE|INEQUALITIES)_SECTION|"
        rf"{_LINE}(?:(?:Reduced )?(?:Vertices|Rays|Inequalities)|Equations|Names|Maps|INDEX|INDICES|"
        rf"(?:REDUCED_\w++|CONVEX_HULL|CONICAL_HULL|INEQUALITY|EQUATIONS?|NAMES?|MAPS?)(?:_SECTION)?):?{_END}",
    ),
    # Any text with a relation, unless it is JSON.
    "relations": Format(
        "polytopes.relations:read", r'\A(?!\s*+[\[{][\[{\s]*+")[^\0]*?(?:[<>=≤≥⩽⩾≦≧]|\\[lg]e)'
    ),
    "points": Format("polytopes.points:read"),
}
MODEL_FORMATS = ("mps", "lp", "ine", "ext", "ieq", "poi")
"""The formats that can also be written."""

# Formats that are not read: their signatures, and how to get a file that is.
_UNREAD_FORMATS = {
    "polymake's XML format": (
        r"\A\s*+<(?:\?xml|object)[^\0]{0,1000}?polymake",
        'polymake 4 saves it as JSON: polymake \'save(load("old.poly"), "new.poly")\'',
    ),
    "MathOptFormat (MOF JSON)": (
        r'\A\s*+\{[^\0]*?(?:"version"\s*+:\s*+\{\s*+"m(?:aj|in)or"|"ScalarAffineFunction")',
        'convert it in JuMP: write_to_file(read_from_file("model.mof.json"), "model.mps")',
    ),
    "ZIMPL": (rf"{_LINE}subto\s++\w++\s*+:", "convert it: zimpl -t lp model.zpl"),
    "GMPL (MathProg) or AMPL": (
        rf"{_LINE}(?:var|param|set)[^\S\n]++[a-z_][^;\n]*+;",
        "convert it: glpsol --check --math model.mod --wlp model.lp",
    ),
    "lp_solve's LP format": (
        r"\A(?:\s++|//.*+|/\*(?:[^*]|\*(?!/))*+\*/)*+(?:max|min)(?:imi[sz]e)?\s*+:[^;]*+;"
        rf"|{_LINE}(?:int|bin|free|sec|sin)[^\S\n]++[a-z_][^;:<>=\n]*+;|\A\s*+/\*[^\0]*?[<>=][-+.\w ]++;",
        "convert it: lp_solve -S1 model.lp -wfmps model.mps (OPB without its header needs the format opb)",
    ),
}
_CHARACTERS_SEARCHED = 100_000


def checked_format(format: str, choices: Sequence[str]) -> str:
    name = str(format).lower().lstrip(".")
    if name not in choices:
        raise InputError(f"expected one of the formats {', '.join(choices)}, found {format!r}")
    return name


def extension_of(name: str) -> str:
    """`mps` for `a.MPS.gz`."""
    stem, extension = os.path.splitext(name.lower())
    return (os.path.splitext(stem)[1] if extension in COMPRESSIONS else extension).lstrip(".")


def format_of_name(name: str) -> str | None:
    """The format that a file's extension tells."""
    extension = extension_of(name)
    return extension if extension in SET_FORMATS else {"poly": "polymake", "wbo": "opb"}.get(extension)


def unread_format(text: str) -> tuple[str, int] | None:
    """The refusal of a text in a format that is known but not read, and the offset that shows it."""
    start = text[:_CHARACTERS_SEARCHED]
    for name, (signature, advice) in _UNREAD_FORMATS.items():
        if match := re.search(signature, start, re.IGNORECASE | re.MULTILINE):
            return f"this looks like {name}, which is not read; {advice}", match.end() - 1
    return None


def formats_of_content(text: str, among: Collection[str]) -> list[str]:
    """The formats whose signature is in the text. `ine` stands for `ext` too, and `ieq` for `poi`."""
    return [
        name
        for name, (_, signature) in SET_FORMATS.items()
        if signature and name in among and re.search(signature, text, re.IGNORECASE | re.MULTILINE)
    ]
