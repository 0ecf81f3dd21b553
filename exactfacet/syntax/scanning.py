"""The words of a relation in text: labels, numbers and names.

Models have names like `0001`, `2a` and `x-y`, so a word is looked up among the variables before it is cut
into numbers and operators. Where both readings make sense the text is refused, never guessed.
"""

from __future__ import annotations

import re
from collections.abc import Collection

from flint import fmpq

from exactfacet.arithmetic.numbers import VULGAR_FRACTIONS, Floats, parse_number
from exactfacet.errors import InputError
from exactfacet.patterns import lazy_pattern
from exactfacet.syntax.names import QUOTED, quote_name, unknown_variable, unquoted

SENSES = {
    **dict.fromkeys(("<=", "=<", "≤", "⩽", "≦"), "<="),
    **dict.fromkeys((">=", "=>", "≥", "⩾", "≧"), ">="),
    **dict.fromkeys(("=", "=="), "="),
}
MIRRORED = {"<=": ">=", ">=": "<=", "=": "="}
RELATION = lazy_pattern(r"!=|[<>=]+|[≤⩽≦≥⩾≧≠]")
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?P<exponent>[eE][+-]?[0-9]+)?"
NUMBER = lazy_pattern(DECIMAL)

# One character for one, so that columns stay in place.
_TYPOGRAPHY = str.maketrans("−–‐‑×·⋅“”", '----***""')
_QUOTED = lazy_pattern(QUOTED)
_SPACE = lazy_pattern(r"\s*")
_LETTER = r'[^\s+\-*/^<>=≤⩽≦≥⩾≧≠()\[\]":;,]'
WORD = lazy_pattern(rf"{_LETTER}(?:{_LETTER}|\[[^\[\]]{{0,200}}\]|\([\w,.']*\))*+")
_UP_TO_A_SPACE = lazy_pattern(r"[^\s<>=≤⩽≦≥⩾≧≠]{1,300}+(?![^\s<>=≤⩽≦≥⩾≧≠])")
_LABEL = lazy_pattern(rf'\s*+({QUOTED}|(?:[^:"<>=\[\s]|\[[^\]]*+\]|\s(?![+-]\s))*+)\s*:')
_FACTOR_AHEAD = lazy_pattern(r"\s*\*|\s+[^\s+\-/<>=≤⩽≦≥⩾≧≠);]")
# A relation, LaTeX's space `\:`, or the colon of `\label{eq:cover}`.
_NO_LABEL = lazy_pattern(r"[≤⩽≦≥⩾≧]|\\(?:[lg]eq?(?![a-z])|\Z)|\{[^{}]*\Z")
_TYPESET_LETTER = lazy_pattern(rf"[{SUPERSCRIPTS}{VULGAR_FRACTIONS}]")
# Copying from a page lowers a raised exponent: 10⁻³ becomes 10−3, and 2×10³ becomes 2×103.
_LOWERED_POWER = lazy_pattern(r"10[−–][0-9]|(?<=[·⋅])10-[0-9]")
_LOWERED_AFTER_TIMES = lazy_pattern(r"10\s*[−–-]\s*[0-9]|10[1-9][0-9]?(?![0-9.])")


def label_of(text: str, variables: Collection[str]) -> tuple[str | None, int] | None:
    """The name before a colon, and the place after that colon. None if the text has no label."""
    match = _LABEL.match(text)
    if match is None or (not match[1].startswith('"') and _NO_LABEL.search(match[1])):
        return None
    start = match.end() - len(text[: match.end()].split()[-1].lstrip("+-"))
    if (chunk := _UP_TO_A_SPACE.match(text, start)) and chunk[0] in variables:
        return None
    if not match[1].startswith('"') and _is_inside_a_name(text, match.end() - 1, variables):
        return None
    return unquoted(match[1].strip()) or None, match.end()


def _is_inside_a_name(text: str, colon: int, variables: Collection[str]) -> bool:
    """Whether the colon is that of a variable such as `t:1`, as in `2*t:1/2`."""
    before, after = (
        text[max(colon - 40, 0) : colon].rpartition(" ")[2],
        text[colon + 1 : colon + 40].partition(" ")[0],
    )
    return any(
        f"{before[start:]}:{after[:end]}" in variables
        for end in range(1, len(after) + 1)
        for start in range(len(before))
    )


class Scanner:
    def __init__(self, text: str, variables: Collection[str] | None, floats: Floats) -> None:
        self.original = text
        self.text = text if text.isascii() else text.translate(_TYPOGRAPHY)
        self.variables = variables
        self.known: Collection[str] = () if variables is None else variables
        self.floats = floats
        self.at = 0
        # Constants that are also the name of a variable.
        self.numeric_names: list[re.Match[str]] = []

    def error(self, cause: str, at: int | None = None) -> InputError:
        return InputError(cause, column=(self.at if at is None else at) + 1, excerpt=self.original)

    def expected(self, what: str) -> InputError:
        rest = self.original[self.at : self.at + 20].split()
        comma = re.fullmatch(r"[0-9],[0-9]", self.text[max(self.at - 1, 0) : self.at + 2])
        hint = "; write decimals with a point, and no thousands separator" if comma else ""
        return self.error(f"expected {what}, found {repr(rest[0]) if rest else 'the end'}{hint}")

    def peek(self) -> str:
        """The next character that is not a space; empty at the end."""
        char = self.text[self.at : self.at + 1]
        if char.isspace() and (space := _SPACE.match(self.text, self.at)):
            self.at = space.end()
            return self.text[self.at : self.at + 1]
        return char

    def label(self) -> str | None:
        name, self.at = label_of(self.text, self.known) or (None, self.at)
        return name

    def ambiguous(self, name: str, otherwise: str, at: int) -> InputError:
        return self.error(
            f"{name!r} is a variable, but also reads as arithmetic; write {quote_name(name)} or {otherwise}",
            at,
        )

    def implicit_factor(self, glued: bool) -> bool:
        """Whether a variable or a parenthesis follows a coefficient without `*`."""
        char = self.peek()
        if not char or char in "+-)":
            return False
        if char in "0123456789.":
            return not glued and self.known_name() is not None
        return char in '("' or bool(WORD.match(self.text, self.at) or self.known_name())

    def known_name(self) -> str | None:
        """The variable whose unquoted name stands here."""
        word = WORD.match(self.text, self.at)
        short = word[0] if word and word[0] in self.known else None
        chunk = _UP_TO_A_SPACE.match(self.text, self.at)
        long = self.original[self.at : chunk.end()] if chunk else None
        if long is None or long not in self.known:
            return short
        if short not in (None, long):
            raise self.ambiguous(long, "add spaces", self.at)
        return long

    def is_number(self, number: re.Match[str], name: str) -> bool:
        """Whether a term that starts with digits, which spell a variable's name, starts with a number."""
        if name == number[0]:
            padded = re.match(r"0[0-9]", name)
            return not padded or bool(_FACTOR_AHEAD.match(self.text, number.end()))
        if name[len(number[0]) :] in self.known:
            raise self.ambiguous(name, f"{number[0]}*{name[len(number[0]) :]}", self.at)
        return len(name) < len(number[0]) or bool(re.fullmatch(r"[0-9]+/[0-9]+", name))

    def number(self, match: re.Match[str]) -> fmpq:
        if match[0].startswith("10"):
            self.refuse_lowered_power(match.start())
        if match["exponent"]:
            # `2e+3f` may well mean 2 e + 3 f, and `2e1` twice the variable e1.
            word = WORD.match(self.text, match.start("exponent"))
            glued = WORD.match(self.text, match.end())
            may_be_a_name = bool(glued) if self.variables is None else bool(word and word[0] in self.known)
            padded = re.match(r".[+-]0", match["exponent"])
            if word and may_be_a_name and not padded and not _FACTOR_AHEAD.match(self.text, match.end()):
                raise self.error(
                    f"{match[0]!r} is a number, or a multiple of {word[0]!r}; put a space or '*' before the "
                    "variable, or write the number without an exponent"
                )
        try:
            value = parse_number(match[0], self.floats)
        except InputError as error:
            raise self.error(error.cause) from None
        self.at = match.end()
        return value

    def refuse_lowered_power(self, at: int) -> None:
        after_times = self.original[max(at - 4, 0) : at].rstrip().endswith("×")
        if _LOWERED_POWER.match(self.original, at) or (
            after_times and _LOWERED_AFTER_TIMES.match(self.original, at)
        ):
            raise self.error(
                "this may be a power of ten that copying has lowered; write 1e-3 or 10^-3 for a power, "
                "or '*' and '-' for arithmetic",
                at,
            )

    def quoted_variable(self) -> str:
        match = _QUOTED.match(self.original, self.at) or _QUOTED.match(self.text, self.at)
        if match is None:
            raise self.error("this quote is never closed")
        self.at = match.end()
        return self.variable(unquoted(match[0]), match.start())

    def variable(self, name: str, at: int) -> str:
        if self.variables is not None and name not in self.variables:
            raise self.error(unknown_variable(name, self.variables), at)
        return name

    def plain_variable(self) -> str:
        start = self.at
        word = WORD.match(self.text, start)
        if word is None:
            raise self.expected("a number or a variable")
        if word[0].lower() in ("nan", "inf", "infinity", "∞"):
            raise self.expected("a finite number")
        self.at = word.end()
        name = word[0].replace(" ", "")
        if self.variables is None and (quote_name(name) != name or _TYPESET_LETTER.search(name)):
            raise self.error(f'an unusual name needs quotes: "{name}"', start)
        return self.variable(name, start)
