"""Linear expressions and relations in text, such as `name: 3 x1 - 1/2 x2 >= 0.25`.

Models have names like `0001`, `2a` and `x-y`, so a word is looked up among the variables before it is cut
into numbers and operators. Where both readings make sense the text is refused, never guessed.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO, Floats, parse_number
from exactfacet.errors import InputError
from exactfacet.limits import MAX_PARENTHESES
from exactfacet.sets.linear import quote_name
from exactfacet.sets.names import unknown_variable

SENSES = {
    **dict.fromkeys(("<=", "=<", "≤", "⩽", "≦"), "<="),
    **dict.fromkeys((">=", "=>", "≥", "⩾", "≧"), ">="),
    **dict.fromkeys(("=", "=="), "="),
}
MIRRORED = {"<=": ">=", ">=": "<=", "=": "="}
QUOTED = r'"(?:[^"]|"")*+"'
RELATION = re.compile(r"!=|[<>=]+|[≤⩽≦≥⩾≧≠]")

# One letter for one, so that columns stay in place.
_TYPOGRAPHY = str.maketrans("−–‐‑×·⋅“”", '----***""')
_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?P<exponent>[eE][+-]?[0-9]+)?"
_NUMBER = re.compile(_DECIMAL)
_QUOTED = re.compile(QUOTED)
_SPACE = re.compile(r"\s*")
_LETTER = r'[^\s+\-*/^<>=≤⩽≦≥⩾≧≠()\[\]":;,]'
_WORD = re.compile(rf"{_LETTER}(?:{_LETTER}|\[[^\[\]]{{0,200}}\]|\([\w,.']*\))*+")
_CHUNK = re.compile(r"[^\s<>=≤⩽≦≥⩾≧≠]{1,300}+(?![^\s<>=≤⩽≦≥⩾≧≠])")
_LABEL = re.compile(rf'\s*+({QUOTED}|(?:[^:"<>=\[\s]|\[[^\]]*+\]|\s(?![+-]\s))*+)\s*:')
_FACTOR_AHEAD = re.compile(r"\s*\*|\s+[^\s+\-/<>=≤⩽≦≥⩾≧≠);]")


class Relation(NamedTuple):
    """`coefficients . x  sense  rhs` as written. A coefficient may be zero."""

    coefficients: dict[str, fmpq]
    sense: str
    rhs: fmpq
    name: str | None = None


@dataclass(slots=True)
class _Sum:
    terms: dict[str, fmpq]
    constant: fmpq = ZERO

    def add(self, factor: fmpq, other: _Sum) -> _Sum:
        for name, value in other.terms.items():
            self.terms[name] = self.terms.get(name, ZERO) + factor * value
        self.constant += factor * other.constant
        return self


def unquoted(name: str) -> str:
    return name[1:-1].replace('""', '"') if _QUOTED.fullmatch(name) else name


def parse_relations(text: str, variables: Collection[str] | None, floats: Floats) -> list[Relation]:
    """One relation, or several for a chain. Without `variables`, every plain word is a variable.

    >>> parse_relations("c: 3x - 1 >= y/2", None, "decimal")
    [Relation(coefficients={'x': 3, 'y': -1/2}, sense='>=', rhs=1, name='c')]
    """
    return _Parser(text, variables, floats).relations()


def parse_expression(
    text: str, variables: Collection[str] | None, floats: Floats
) -> tuple[dict[str, fmpq], fmpq]:
    """The coefficients and the constant of a linear expression."""
    parser = _Parser(text, variables, floats)
    total = parser.sum(0)
    parser.finish("'+' or '-'")
    parser.refuse_numeric_names(parser.numeric_names)
    return total.terms, total.constant


class _Parser:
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
        """The next letter that is no space; empty at the end."""
        letter = self.text[self.at : self.at + 1]
        if letter.isspace() and (space := _SPACE.match(self.text, self.at)):
            self.at = space.end()
            return self.text[self.at : self.at + 1]
        return letter

    def finish(self, what: str) -> None:
        if self.peek() == ";" and not self.text[self.at + 1 :].strip():
            return
        if self.peek():
            raise self.expected(what)

    def label(self) -> str | None:
        match = _LABEL.match(self.text)
        if match is None:
            return None
        start = match.end() - len(self.text[: match.end()].split()[-1].lstrip("+-"))
        if (chunk := _CHUNK.match(self.text, start)) and chunk[0] in self.known:
            return None
        self.at = match.end()
        return unquoted(match[1].strip()) or None

    def relations(self) -> list[Relation]:
        name = self.label()
        sides: list[_Sum] = []
        senses: list[str] = []
        doubtful: list[re.Match[str]] = []
        while True:
            start, self.numeric_names = self.at, []
            sides.append(self.sum(0))
            alone = self.numeric_names and not sides[-1].terms
            if alone and self.text[start : self.at].strip().lstrip("+- ") == self.numeric_names[0][0]:
                # A number that is a whole side is the constant, provided that another side has variables.
                doubtful += [] if senses else self.numeric_names
            else:
                self.refuse_numeric_names(self.numeric_names)
            operator = RELATION.match(self.text, self.at)
            if operator is None:
                break
            senses.append(self.sense(operator[0]))
            if len(set(senses)) > 1:
                raise self.error("the relations of a chain must point the same way")
            self.at = operator.end()
        if not senses:
            raise self.expected("'+', '-', '<=' or '>='")
        self.finish("'+', '-' or the end")
        if not any(side.terms for side in sides):
            self.refuse_numeric_names(doubtful)
        relations = []
        for (left, right), sense in zip(pairwise(sides), senses, strict=True):
            if right.terms and not left.terms:
                left, right, sense = right, left, MIRRORED[sense]
            difference = _Sum(dict(left.terms), left.constant).add(-ONE, right)
            relations.append(Relation(difference.terms, sense, -difference.constant, name))
        return relations

    def sense(self, operator: str) -> str:
        if operator in ("<", ">"):
            raise self.error(f"a strict inequality describes no closed set; write '{operator}='")
        if operator not in SENSES:
            raise self.expected("'<=', '>=' or '='")
        return SENSES[operator]

    def refuse_numeric_names(self, numbers: list[re.Match[str]]) -> None:
        if numbers:
            raise self.ambiguous(numbers[0][0], f"{numbers[0][0]}*1", numbers[0].start())

    def ambiguous(self, name: str, otherwise: str, at: int) -> InputError:
        return self.error(
            f"{name!r} is a variable, but also reads as arithmetic; write {quote_name(name)} or {otherwise}",
            at,
        )

    def sum(self, depth: int) -> _Sum:
        total = _Sum({})
        while True:
            sign = ONE
            while (letter := self.peek()) in ("+", "-"):
                sign = -sign if letter == "-" else sign
                self.at += 1
            total.add(sign, self.product(depth))
            if self.peek() not in ("+", "-"):
                return total

    def product(self, depth: int) -> _Sum:
        start = self.at
        value = self.factor(depth, leading=True)
        while True:
            end = self.at
            letter = self.peek()
            if letter == "^" or self.text.startswith("**", self.at):
                raise self.error("a power is not linear; quadratic terms are not supported")
            if letter in ("*", "/"):
                self.at += 1
                other = self.factor(depth, leading=False, divisor=letter == "/", multiplied=bool(value.terms))
            elif not value.terms and self.implicit_factor(glued=end == self.at):
                other = self.factor(depth, leading=False)
            else:
                break
            if other.terms and (value.terms or letter == "/"):
                raise self.error("this term is not linear; quadratic terms are not supported", start)
            if letter == "/" and not other.constant:
                raise self.error("this term has a zero denominator", start)
            if other.terms:
                value = _Sum({}).add(value.constant, other)
            else:
                value = _Sum({}).add(1 / other.constant if letter == "/" else other.constant, value)
        if not value.terms and self.text[start:end] in self.known:
            number = _NUMBER.fullmatch(self.text, start, end)
            if number is None:
                raise self.ambiguous(self.text[start:end], "add spaces", start)
            self.numeric_names.append(number)
        return value

    def implicit_factor(self, glued: bool) -> bool:
        """Whether a variable or a parenthesis follows a coefficient without `*`."""
        letter = self.peek()
        if not letter or letter in "+-)":
            return False
        if letter in "0123456789.":
            return not glued and self.known_name() is not None
        return letter in '("' or bool(_WORD.match(self.text, self.at) or self.known_name())

    def known_name(self) -> str | None:
        """The variable whose unquoted name stands here."""
        word = _WORD.match(self.text, self.at)
        short = word[0] if word and word[0] in self.known else None
        chunk = _CHUNK.match(self.text, self.at)
        long = self.original[self.at : chunk.end()] if chunk else None
        if long is None or long not in self.known:
            return short
        if short not in (None, long):
            raise self.ambiguous(long, "add spaces", self.at)
        return long

    def factor(self, depth: int, leading: bool, divisor: bool = False, multiplied: bool = False) -> _Sum:
        letter = self.peek()
        start = self.at
        if letter == '"':
            return self.quoted_variable()
        name = self.known_name()
        number = _NUMBER.match(self.text, start)
        if number and (divisor or multiplied or name is None or (leading and self.is_number(number, name))):
            return self.number(number)
        if name is not None:
            self.at += len(name)
            return _Sum({name: ONE})
        if letter == "(":
            if depth >= MAX_PARENTHESES:
                raise self.error(f"parentheses are nested past the limit of {MAX_PARENTHESES}")
            self.at += 1
            inner = self.sum(depth + 1)
            if self.peek() != ")":
                raise self.expected("')'")
            self.at += 1
            return inner
        word = _WORD.match(self.text, start)
        if word is None:
            raise self.expected("a number or a variable")
        if word[0].lower() in ("nan", "inf", "infinity", "∞"):
            raise self.expected("a finite number")
        self.at = word.end()
        name = word[0].replace(" ", "")
        if self.variables is None and quote_name(name) != name:
            raise self.error(f"an unusual name needs quotes: {quote_name(name)}", start)
        return self.variable(name, start)

    def is_number(self, number: re.Match[str], name: str) -> bool:
        """Whether a term that starts with digits, which spell a variable's name, starts with a number."""
        if name == number[0]:
            padded = re.match(r"0[0-9]", name)
            return not padded or bool(_FACTOR_AHEAD.match(self.text, number.end()))
        if name[len(number[0]) :] in self.known:
            raise self.ambiguous(name, f"{number[0]}*{name[len(number[0]) :]}", self.at)
        return len(name) < len(number[0]) or bool(re.fullmatch(r"[0-9]+/[0-9]+", name))

    def number(self, match: re.Match[str]) -> _Sum:
        if match["exponent"]:
            # `2e+3f` may well mean 2 e + 3 f, and `2e1` twice the variable e1.
            word = _WORD.match(self.text, match.start("exponent"))
            glued = _WORD.match(self.text, match.end())
            rival = bool(glued) if self.variables is None else bool(word and word[0] in self.known)
            padded = re.match(r".[+-]0", match["exponent"])
            if word and rival and not padded and not _FACTOR_AHEAD.match(self.text, match.end()):
                raise self.error(
                    f"{match[0]!r} is a number, or a multiple of {word[0]!r}; put a space or '*' before the "
                    "variable, or write the number without an exponent"
                )
        try:
            value = parse_number(match[0], self.floats)
        except InputError as error:
            raise self.error(error.cause) from None
        self.at = match.end()
        return _Sum({}, value)

    def quoted_variable(self) -> _Sum:
        match = _QUOTED.match(self.original, self.at) or _QUOTED.match(self.text, self.at)
        if match is None:
            raise self.error("this quote is never closed")
        self.at = match.end()
        return self.variable(unquoted(match[0]), match.start())

    def variable(self, name: str, at: int) -> _Sum:
        if self.variables is not None and name not in self.variables:
            raise self.error(unknown_variable(name, list(self.variables)), at)
        return _Sum({name: ONE})
