"""The variable that a typeset name such as `x_{12}`, `x₁` or `\\lambda_1` stands for."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection

from exactfacet.errors import InputError
from exactfacet.syntax.names import quote_name, unknown_variable

GREEK = {
    # Unicode spells lambda without its b.
    spelt(name): unicodedata.lookup(f"GREEK {case} LETTER {name.replace('lambda', 'lamda')}")
    for name in re.findall(
        r"\w+",
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon "
        "phi chi psi omega",
    )
    for case, spelt in (("SMALL", str.lower), ("CAPITAL", str.capitalize))
}
_OTHER_SPELLING = GREEK | {char: name for name, char in GREEK.items()} | {"ell": "l"}


def typeset_variable(base: str, index: str | None, variables: Collection[str] | None) -> str:
    """The one variable that the base and its subscript may spell.

    Without `variables` the name is that which plain text would give, so that both agree in one set.

    >>> typeset_variable("x", "1,2", ["x[1,2]", "y"]), typeset_variable("x", "12", None)
    ('x[1,2]', 'x_12')
    """
    literal = base if index is None else f"{base}[{index}]" if "," in index else f"{base}_{index}"
    if variables is None:
        if index is not None and quote_name(f"x_{index.replace(',', '_')}")[0] == '"':
            raise InputError(f"the subscript {index[:40]!r} names no variable; write it out")
        return literal
    bases = {base, _OTHER_SPELLING.get(base, base)}
    found = sorted(name for one in bases for ending in _endings(index) if (name := one + ending) in variables)
    if len(found) > 1:
        first, second = map(quote_name, found[:2])
        raise InputError(f"this name may mean {first} or {second}; write the one that is meant")
    if not found:
        raise InputError(unknown_variable(literal, variables))
    return found[0]


def _endings(index: str | None) -> set[str]:
    """The ways in which models spell a subscript."""
    if index is None:
        return {""}
    parts = index.split(",")
    # Papers write the edge (1, 2) as 12.
    readings = [parts, list(index)] if len(parts) == 1 and len(index) <= 3 else [parts]
    endings = {index}
    for reading in readings:
        commas, bars = ",".join(reading), "_".join(reading)
        endings |= {
            f"[{commas}]",
            f"({commas})",
            f"({bars})",
            f"_{commas}",
            f"_{{{commas}}}",
            f"_{bars}",
            bars,
        }
        # PuLP's names for a key that is a tuple, and for one in brackets.
        endings |= {f"_({',_'.join(reading)})", f"_{commas}_", "".join(f"[{part}]" for part in reading)}
    return endings
