"""The words of the CPLEX LP format, for its reader and its writer."""

from __future__ import annotations

import re
from typing import NamedTuple

from exactfacet.patterns import lazy_pattern

_SECTIONS = {
    "maximize": r"max(?:imi[sz]e|imum)?",
    "minimize": r"min(?:imi[sz]e|imum)?",
    "rows": r"subject +to|such +that|s\.t\.?|st\.?",
    "lazy": r"lazy +constraints(?: ++[0-9](?= *+$))?|delayed +rows",
    "cuts": r"(?:user|model) +cuts",
    "bounds": r"bounds?",
    "functions": r"general +constraints?|gencons|g\.c\.",
    "nonlinear": r"nonlinear +constraints?",
    "nonlinear_objective": r"nonlinear +objective",
    "general": r"gen(?:erals?)?|int(?:egers?)?",
    "binary": r"bin(?:ary|aries)?",
    "semi": r"semi *+-? *continuous|semi *- *integers?|semis?",
    "partial": r"partial +integers?",
    "sos": r"sos[12]?",
    "pieces": r"pwl(?:obj)?",
    "scenario": r"scenario",
    "end": r"end",
}
REFUSED = {
    "functions": "general constraints",
    "nonlinear": "nonlinear constraints",
    "nonlinear_objective": "nonlinear objectives",
    "semi": "semi-continuous variables",
    "partial": "partially integer variables",
    "sos": "SOS constraints",
    "pieces": "piecewise-linear terms",
    "scenario": "scenarios",
}
_KEYWORDS = "|".join(f"(?P<{kind}>{words})" for kind, words in _SECTIONS.items()).replace(" ", r"[^\S\n]")
KEYWORD = lazy_pattern(_KEYWORDS, re.IGNORECASE)
# Before a colon, a relation or `free`, the word names a row or a variable; `Subject To:` is no row.
HEADER = lazy_pattern(
    rf"^[^\S\n]*+(?:{_KEYWORDS})(?:(?<=\sto|hat):|(?!\S)(?![^\S\n]*+(?:[:<>=≤≥]|free(?!\S))))",
    re.IGNORECASE | re.MULTILINE,
)

_STOP = r"\s+\-*^<>=≤≥:\[\]\\"
NAME = rf"[^{_STOP}0-9.;](?:[^{_STOP}]++|\[[^\s\[\]*^]*+\])*+"
DECIMAL = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?+"
_NUMBER = rf"{DECIMAL}(?:/{DECIMAL})?+"
_SIGNS = r"\s*+((?:[+-]\s*+)*+)"
_INFINITY = "(?i:inf(?:inity)?|∞)"
_RELATION = "<=|=<|>=|=>|==|<(?!->)|[>=≤≥]"
# A name before a colon is the next row's label.
_NO_LABEL = r"(?![^\S\n]*+:)"
_WORD = rf"(?!(?:[+\-*^\[\]/]|<?->|{_RELATION}|[+-]?(?:{_NUMBER}|{_INFINITY}))(?!\S))[^\s:]++"


class Grammar(NamedTuple):
    """The patterns that depend on where a name ends. `term` gives signs, a number and a name."""

    term: str
    side: str
    name: str
    label: str


CPLEX = Grammar(
    term=rf"{_SIGNS}({_NUMBER})?+(?:(?(2)\s*+(?:\*\s*+)?+)({NAME}){_NO_LABEL})?",
    side=rf"{_SIGNS}({_NUMBER}|{_INFINITY}(?![^{_STOP};]))",
    name=rf"\s*+({NAME})",
    label=r"\s*+((?:[^\s:<>=≤≥\[]|\[[^\s\]]*+\])++)[^\S\n]*+:",
)
"""A name ends at a sign or a relation."""
GUROBI = Grammar(
    term=rf"\s*+((?:[+-](?:\s++|(?={_NUMBER}(?!\S))))*+)({_NUMBER}(?!\S))?+(?:\s*+({_WORD}){_NO_LABEL})?",
    side=rf"{_SIGNS}({_NUMBER}|{_INFINITY})(?!\S)",
    name=rf"\s*+({_WORD})",
    label=r"\s*+([^\s:]++)[^\S\n]*+:",
)
"""A name ends at a space alone, so `flow_1-2` is one."""
RELATION = lazy_pattern(rf"\s*+({_RELATION})")

CONSTANT_COMMENT = "\\ The variable {} is fixed at 1, and carries the objective's constant."
"""The comment with which our writer announces that variable."""

_COMMENT = lazy_pattern(r"\\.*")
# Blanking the `/ 2` of a division that wraps would change the model. Left alone, it is refused.
_NO_DIVISOR = rf"(?![^\S\n]*+{DECIMAL}(?:[^\S\n]*+$|.{{0,200}}?(?:[<>=≤≥]|[+-][^\S\n])))"
_COMMENT_OR_SLASH = lazy_pattern(
    rf"\\.*|(?<!\S)/\*(?s:.*?)(?:\*/|(?P<unclosed>\Z))|(?:(?<!\S)//|^[^\S\n]*+/(?![*/])){_NO_DIVISOR}.*",
    re.MULTILINE,
)
_TYPOGRAPHY = str.maketrans("−–‐‑⩽⩾≦≧＋－＜＞＝", "----≤≥≤≥+-<>=")
_PRODUCT_SIGN = lazy_pattern(r"(?<![\w.])([0-9.]++[^\S\n]*+)[·×⋅∗∙•]")


def cleaned(text: str) -> str:
    """The text with comments blanked and plain signs; every character keeps its offset."""
    text = (_COMMENT_OR_SLASH if "/" in text else _COMMENT).sub(_blanked, text)
    return text if text.isascii() else _PRODUCT_SIGN.sub(r"\1*", text.translate(_TYPOGRAPHY))


def _blanked(comment: re.Match[str]) -> str:
    if comment.lastgroup == "unclosed":
        return comment[0]
    return "\n".join(" " * len(line) for line in comment[0].split("\n"))
