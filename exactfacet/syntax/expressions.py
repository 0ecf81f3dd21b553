"""Linear expressions and relations in text, such as `name: 3 x1 - 1/2 x2 >= 0.25`."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import NamedTuple, TypeVar

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO, Floats, parse_number
from exactfacet.errors import InputError
from exactfacet.limits import MAX_DIGITS, MAX_EXPONENT, MAX_PARENTHESES, MAX_WORKED_DIGITS
from exactfacet.patterns import lazy_pattern
from exactfacet.syntax.numbering import EquationNumber, number_after, number_before
from exactfacet.syntax.scanning import MIRRORED, NUMBER, RELATION, SENSES, Scanner

# The terms that programs print. With spaces on all sides they have one reading, so they skip the grammar.
_SPACED_TERM = lazy_pattern(r"(?:([0-9]{1,30}(?:\.[0-9]{1,30})?) +)?([A-Za-z_][A-Za-z0-9_.]*+)(?= +[+\-<>=])")
_EXPONENT = lazy_pattern(r"\s*(\()?\s*([+-]?)\s*([0-9]{1,9}+)(?!\.[0-9]|[0-9])(?(1)\s*\))")
_BITS_PER_DIGIT = 3.33
_SHORT_BITS = 1_000

_Parsed = TypeVar("_Parsed")


class Relation(NamedTuple):
    """`coefficients . x  sense  rhs` as written. A coefficient may be zero.

    A local cut is claimed only where the relations of `given` hold.
    """

    coefficients: dict[str, fmpq]
    sense: str
    rhs: fmpq
    name: str | None = None
    given: tuple[Relation, ...] = ()


Reader = Callable[[str], list[Relation]]

Linear = tuple[dict[str, fmpq], fmpq]
"""The coefficients and the constant of a linear expression."""


def relation_between(left: Linear, sense: str, right: Linear, name: str | None = None) -> Relation:
    """Variables go to the left and constants to the right; `1 <= x` becomes `x >= 1`."""
    if right[0] and not left[0]:
        left, right, sense = right, left, MIRRORED[sense]
    coefficients = dict(left[0])
    for variable, value in right[0].items():
        coefficients[variable] = coefficients.get(variable, ZERO) - value
    return Relation(coefficients, sense, right[1] - left[1], name)


@dataclass(slots=True)
class _Sum:
    terms: dict[str, fmpq]
    constant: fmpq = ZERO


def parse_relations(text: str, variables: Collection[str] | None, floats: Floats) -> list[Relation]:
    """One relation, or several for a chain. Without `variables`, every plain word is a variable.

    >>> parse_relations("c: 3x - 1 >= y/2", None, "decimal")
    [Relation(coefficients={'x': 3, 'y': -1/2}, sense='>=', rhs=1, name='c', given=())]
    """

    def relations_of(part: str) -> list[Relation]:
        relations, name = _plain_or_typeset(_Parser.relations, part, variables, floats)
        return _with_name(relations, name)

    def after_a_number(part: str, may_repeat: bool = True) -> list[Relation]:
        rest = partial(after_a_number, may_repeat=False) if may_repeat else relations_of
        return _numbered(part, number_before(part, variables or ()), rest, relations_of)

    return _numbered(text, number_after(text, variables or ()), after_a_number, after_a_number)


def _numbered(
    text: str, number: EquationNumber | None, read_rest: Reader, read_whole: Reader
) -> list[Relation]:
    """The relations of a text in which `number` may be the number of the equation, or part of it."""
    if number is None:
        return read_whole(text)
    try:
        numbered = read_rest(text[: number.start] + " " * (number.end - number.start) + text[number.end :])
    except InputError as error:
        # As in `x <= 2 * (3)`. But a number that is set apart is no factor of a bracket after it.
        is_before_a_bracket = number.is_set_apart and text[number.end :].lstrip().startswith("(")
        if not is_before_a_bracket and (factored := _attempt(read_whole, text)):
            return factored
        raise InputError(error.cause, column=error.column, excerpt=text) from None
    if not number.is_set_apart and _attempt(read_whole, text):
        raise InputError(
            f"{number.name} may be the number of the equation, or part of it; remove it, set it apart by two "
            "spaces, or write it without brackets",
            column=number.start + 1,
            excerpt=text,
        )
    return _with_name(numbered, number.name)


def _attempt(read: Reader, text: str) -> list[Relation] | None:
    try:
        return read(text)
    except InputError:
        return None


def _with_name(relations: list[Relation], name: str | None) -> list[Relation]:
    return [relation._replace(name=relation.name or name) for relation in relations] if name else relations


def parse_expression(text: str, variables: Collection[str] | None, floats: Floats) -> Linear:
    """The coefficients and the constant of a linear expression."""
    return _plain_or_typeset(_Parser.expression, text, variables, floats)[0]


def _plain_or_typeset(
    rule: Callable[[_Parser], _Parsed], text: str, variables: Collection[str] | None, floats: Floats
) -> tuple[_Parsed, str | None]:
    """The plain reading comes first, so that a model's odd names are never taken for LaTeX."""
    try:
        return rule(_Parser(text, variables, floats)), None
    except InputError as error:
        plain_error = error
    from exactfacet.syntax.typeset import Typeset

    typeset = Typeset(text, variables)
    if typeset.is_unchanged:
        raise plain_error
    try:
        parser = _Parser(typeset.plain, variables, floats)
        parser.may_have_label = False
        return rule(parser), typeset.name
    except InputError as error:
        raise typeset.placed(error) from None


class _Parser(Scanner):
    may_have_label = True
    worked_bits = 0

    def expression(self) -> Linear:
        total = self.sum(0)
        self.finish("'+' or '-'")
        self.refuse_numeric_names(self.numeric_names)
        return total.terms, total.constant

    def limited(self, value: fmpq) -> fmpq:
        """A result of arithmetic. Short text can ask for numbers that no memory holds."""
        bits = value.height_bits()
        if bits > _SHORT_BITS:
            self.refuse_length(bits)
            self.worked_bits += bits
            if self.worked_bits > _BITS_PER_DIGIT * (MAX_WORKED_DIGITS + 10 * len(self.text)):
                raise self.error(
                    f"the arithmetic here is past the limit of {MAX_WORKED_DIGITS:,} digits in all"
                )
        return value

    def refuse_length(self, bits: int) -> None:
        if bits > _BITS_PER_DIGIT * (MAX_DIGITS + MAX_EXPONENT):
            raise self.error(f"this gives a number past the limit of {MAX_DIGITS:,} digits")

    def add(self, total: _Sum, factor: fmpq, other: _Sum) -> _Sum:
        for name, value in other.terms.items():
            total.terms[name] = self.limited(total.terms.get(name, ZERO) + factor * value)
        if other.constant:
            total.constant = self.limited(total.constant + factor * other.constant)
        return total

    def finish(self, what: str) -> None:
        if self.peek() == ";" and not self.text[self.at + 1 :].strip():
            return
        if self.peek():
            raise self.expected(what)

    def relations(self) -> list[Relation]:
        name = self.label() if self.may_have_label else None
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
        return [
            relation_between((left.terms, left.constant), sense, (right.terms, right.constant), name)
            for (left, right), sense in zip(pairwise(sides), senses, strict=True)
        ]

    def sense(self, operator: str) -> str:
        if operator in ("<", ">"):
            raise self.error(f"a strict inequality describes no closed set; write '{operator}='")
        if operator not in SENSES:
            raise self.expected("'<=', '>=' or '='")
        return SENSES[operator]

    def refuse_numeric_names(self, numbers: list[re.Match[str]]) -> None:
        if numbers:
            raise self.ambiguous(numbers[0][0], f"{numbers[0][0]}*1", numbers[0].start())

    def sum(self, depth: int) -> _Sum:
        total = _Sum({})
        while True:
            sign = ONE
            while (char := self.peek()) in ("+", "-"):
                sign = -sign if char == "-" else sign
                self.at += 1
            term = _SPACED_TERM.match(self.text, self.at)
            if term and term[2] in self.known:
                value = sign * parse_number(term[1], self.floats) if term[1] else sign
                total.terms[term[2]] = (
                    self.limited(total.terms[term[2]] + value) if term[2] in total.terms else value
                )
                self.at = term.end()
            else:
                self.add(total, sign, self.product(depth))
            if self.peek() not in ("+", "-"):
                return total

    def product(self, depth: int) -> _Sum:
        start = self.at
        # Constant factors gather in `scale`, so that a long sum is multiplied once.
        value, scale = self.power(depth, leading=True), ONE
        while True:
            end = self.at
            char = self.peek()
            if char in ("*", "/"):
                self.at += 1
                other = self.power(depth, leading=False, is_numeric=char == "/" or bool(value.terms))
            elif not value.terms and self.implicit_factor(glued=end == self.at):
                other = self.power(depth, leading=False)
            else:
                break
            if other.terms and (value.terms or char == "/"):
                raise self.error("this term is not linear; quadratic terms are not supported", start)
            if char == "/" and not other.constant:
                raise self.error("this term has a zero denominator", start)
            if other.terms:
                value, other = other, value
            scale = self.limited(scale / other.constant if char == "/" else scale * other.constant)
        if not value.terms and self.text[start:end] in self.known:
            number = NUMBER.fullmatch(self.text, start, end)
            if number is None:
                raise self.ambiguous(self.text[start:end], "add spaces", start)
            self.numeric_names.append(number)
        return value if scale == ONE else self.add(_Sum({}), scale, value)

    def power(self, depth: int, leading: bool, is_numeric: bool = False) -> _Sum:
        """A factor, or a constant to a whole power. With `is_numeric`, a variable would not be linear."""
        base = self.factor(depth, leading, is_numeric)
        end = self.at
        if self.peek() != "^" and not self.text.startswith("**", self.at):
            self.at = end
            return base
        if base.terms:
            raise self.error("a power is not linear; quadratic terms are not supported")
        match = _EXPONENT.match(self.text, self.at + (1 if self.peek() == "^" else 2))
        if match is None:
            raise self.error("expected a whole number as the exponent")
        exponent = int(match[2] + match[3])
        if not base.constant and exponent <= 0:
            raise self.error("this power of zero has no value")
        self.refuse_length((base.constant.height_bits() - 1) * abs(exponent))
        self.at = match.end()
        return _Sum({}, self.limited(base.constant**exponent))

    def factor(self, depth: int, leading: bool, is_numeric: bool) -> _Sum:
        char = self.peek()
        start = self.at
        if char == '"':
            return _Sum({self.quoted_variable(): ONE})
        name = self.known_name()
        number = NUMBER.match(self.text, start)
        if number and (is_numeric or name is None or (leading and self.is_number(number, name))):
            return _Sum({}, self.number(number))
        if name is not None:
            self.at += len(name)
            return _Sum({name: ONE})
        if char == "(":
            if depth >= MAX_PARENTHESES:
                raise self.error(f"parentheses are nested past the limit of {MAX_PARENTHESES}")
            self.at += 1
            inner = self.sum(depth + 1)
            if self.peek() != ")":
                raise self.expected("')'")
            self.at += 1
            return inner
        return _Sum({self.plain_variable(): ONE})
