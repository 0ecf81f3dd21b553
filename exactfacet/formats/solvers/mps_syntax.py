"""The keywords and fields of MPS, and what a row's type, right side and range mean."""

from __future__ import annotations

import re

from exactfacet.errors import InputError
from exactfacet.formats.solvers.model import Side, as_bound
from exactfacet.sets.pieces import Bound

REFUSED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS"), "SOS constraints"),
    **dict.fromkeys(("PWLOBJ", "PWLNAM", "PWLCON", "PWL"), "piecewise-linear terms"),
    "CSECTION": "conic constraints",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "NLCONS": "nonlinear constraints",
    "NLOBJ": "nonlinear objectives",
    "SCENARIOS": "scenarios",
}
CUT_SECTIONS = ("USERCUTS", "MODELCUTS")
ROW_SECTIONS = ("ROWS", "LAZYCONS", "DELAYEDROWS", *CUT_SECTIONS)
_ALONE = "|".join([*ROW_SECTIONS, *REFUSED, "NAME|OBJSENSE?|OBJNAME|COLUMNS|RHS|RANGES|BOUNDS|ENDATA"])
# A column may be called RHS, so a keyword with words after it must start its line.
HEADER = re.compile(
    rf"\n(?:[^\S\n]*+({_ALONE})[^\S\n]*+|(OBJSENSE?|OBJNAME|QSECTION|QCMATRIX|CSECTION)[^\S\n](.*)"
    # Gurobi gives lazy constraints a level, and scenarios a count.
    r"|(LAZYCONS|SCENARIOS)[^\S\n]++[0-9]++[^\S\n]*+)(?=\n)",
    re.IGNORECASE | re.ASCII,
)
_FIXED = re.compile(r" (.{2}) (.{8})  (.{8})  (.{12})   (.{8})  (.{12})(?: .*)?")
VALUED_BOUNDS = ("LO", "UP", "FX", "LI", "UI")
BARE_BOUNDS = ("FR", "MI", "PL", "BV")


def fixed_fields(line: str) -> list[str]:
    """The fields that are not blank, by their fixed columns."""
    match = _FIXED.fullmatch(line.ljust(61))
    # Columns 73 to 80 may number the card; anything else after the last field is a comment or an overflow.
    if match and "\t" not in line and line[61:72].strip()[:1] in ("", "$"):
        return [field for field in map(str.strip, match.groups()) if field]
    words = line.split()
    if len(words) > 1 and line[0] != "*" and words[0] != "NAME" and "'MARKER'" not in words:
        raise InputError(
            "names with spaces need fixed MPS, whose fields start in columns 2, 5, 15, 25, 40, 50"
        )
    return words


def is_comment(fields: list[str]) -> bool:
    return not fields or fields[0][0] in "$*"


def row_sides(kind: str, rhs: Side, span: Side | None) -> tuple[Bound, Bound]:
    if kind == "N":
        return None, None
    if span is None:
        return None if kind == "L" else as_bound(rhs, "-inf"), None if kind == "G" else as_bound(rhs, "+inf")
    if isinstance(rhs, str):
        raise InputError("a row with a range needs a finite right side")
    upward = kind == "G" or (kind == "E" and (span == "+inf" if isinstance(span, str) else span > 0))
    if isinstance(span, str):
        return (rhs, None) if upward else (None, rhs)
    return (rhs, rhs + abs(span)) if upward else (rhs - abs(span), rhs)
