"""Names in LP files that are really arithmetic.

The format allows nearly any character in a name, so `2(x+y)` would be twice the variable `(x` plus the
variable `y)`. Such invented variables are refused.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection

from exactfacet.formats.solvers.model import unsupported
from exactfacet.patterns import lazy_pattern

_POWER = lazy_pattern("[⁰¹²³⁴-⁹]")
_OPERATOR = lazy_pattern("[÷⁄∕±∓≠≈≡≮≯≰≱√∑∏—―¼-¾⅐-⅞]")
_FUNCTION = lazy_pattern(
    r"(?:abs|sqrt|exp|log|ln|sin|cos)?\((.+)\)|\{(.+)\}|\|(.+)\||[\"'](.+)[\"']", re.IGNORECASE
)
_PRODUCT = lazy_pattern("[·×⋅∗∙•]")


def fault_in_name(name: str, text: str, at: int, is_verbatim: bool) -> tuple[str, int] | None:
    """Why the word at this offset is no name, and where in it. Gurobi writes any name verbatim."""
    if name.lower() in ("nan", "inf", "infinity", "∞"):
        return f"expected a finite number or a variable, found {name!r}", 0
    if is_verbatim or (name.isascii() and name.isidentifier()):
        return None
    if name[0] in ",/":
        hint = "; write decimals with a point, and no thousands separator" if name[0] == "," else ""
        return f"expected a variable, found {name[:40]!r}{hint}", 0
    if name[-1] in ",;":
        return f"expected a space after a name, found {name[-1]!r}", len(name) - 1
    if name[-1] in "!~" and text.startswith("=", at + len(name)):
        return f"expected '<=', '>=' or '=', found '{name[-1]}='", len(name) - 1
    is_unbalanced = name.count("(") != name.count(")") or name.count("{") != name.count("}")
    is_factor = re.match(r"\([0-9./]+\).", name) or (name[0] in "({" and text[at - 1 : at].isdigit())
    if is_unbalanced or is_factor:
        return (
            f"the LP format has no brackets around terms, so {name[:40]!r} would be a name; multiply out",
            0,
        )
    if name.count('"') % 2:
        return "the LP format has no quotes, so a name can hold no space", name.index('"')
    if power := _POWER.search(name):
        return unsupported("powers"), power.start()
    if operator := _OPERATOR.search(name):
        return f"expected a variable, found the sign {operator[0]!r}", operator.start()
    if not name[0].isascii() and unicodedata.category(name[0]) in ("No", "Nd", "Sm", "Po"):
        return f"expected a number in plain digits or a variable, found {name[0]!r}", 0
    return None


def is_function_of_variables(name: str, variables: Collection[str]) -> bool:
    """Whether the name reads as `(x)`, `"x"`, `|x|`, `sqrt(x)` or `x·y` of other variables."""
    if call := _FUNCTION.fullmatch(name):
        return call[call.lastindex or 0] in variables
    factors = _PRODUCT.split(name)
    return len(factors) > 1 and any(factor in variables or factor.isdigit() for factor in factors)


def is_quotient(name: str, variables: Collection[str]) -> bool:
    top, slash, bottom = name.rpartition("/")
    return bool(slash) and (
        bool(re.fullmatch("[0-9.]+", bottom)) or (top in variables and bottom in variables)
    )
