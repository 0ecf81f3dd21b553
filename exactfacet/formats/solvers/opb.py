"""Reading the linear part of OPB, the format of the pseudo-Boolean competitions.

Every variable is 0 or 1, and `~x` is 1 - x. A statement ends in a semicolon, and `*` starts a comment.
"""

from __future__ import annotations

import re

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.errors import InputError
from exactfacet.formats.document import Document
from exactfacet.formats.solvers.model import unsupported
from exactfacet.sets.building import natural_order, rows_from
from exactfacet.sets.linear import Objective
from exactfacet.sets.pieces import Constraints
from exactfacet.sets.polyhedron import Polyhedron, polyhedron_of
from exactfacet.syntax.expressions import Linear, Relation
from exactfacet.syntax.names import default_names
from exactfacet.syntax.scanning import SENSES

_NUMBER = r"[0-9]++(?:\.[0-9]++)?+"
_NAME = r"[^\W\d](?:[\w.#]|\[[\w,]*+\])*+"
_COMMENT = re.compile(r"^[^\S\n]*+\*.*+", re.MULTILINE)
_START = re.compile(r"\s*+(?:(?P<sense>min|max)\s*+:|@(?P<label>\S++))?", re.IGNORECASE)
# A space must follow the coefficient of a name such as e5, which could be an exponent.
_TERM = re.compile(rf"\s*+([+-]?)\s*+(?:({_NUMBER})(?![eE][-+0-9])\s*+\*?\s*+)?(~?)({_NAME})(?!\s*+:)")
_SIDE = re.compile(rf"\s*+(>=|<=|=|[≥≤])\s*+([+-]?)\s*+({_NUMBER})")
_END = re.compile(r"\s*+;")
_SOFT = re.compile(r"soft\s*+:|\[\s*+[0-9]", re.IGNORECASE)
_RESCALED = re.compile(r"^\*\s++Obj\. (?:scale\s*+:\s*+(?!1\s)|offset\s*+:\s*+(?!-?0\s))", re.MULTILINE)


def read(document: Document) -> Polyhedron:
    text = _COMMENT.sub(lambda comment: " " * len(comment[0]), document.text).replace("−", "-").rstrip()
    relations: list[Relation] = []
    mentioned: set[str] = set()
    objective, at = None, 0
    while at < len(text) and (start := _START.match(text, at)):
        (terms, constant), at = _sum(document, text, start.end())
        mentioned.update(terms)
        if start["sense"]:
            if objective is not None:
                raise document.error_at("there is a second objective", start.start("sense"))
            is_minimum = start["sense"].lower() == "min"
            objective = Objective("minimize" if is_minimum else "maximize", terms, constant)
        else:
            side = _take(document, text, at, _SIDE, "a term, or '>=' or '=' and a number")
            rhs, at = _value(document, side[2] + side[3], at), side.end()
            relations.append(Relation(terms, SENSES[side[1]], rhs - constant, start["label"]))
        at = _take(document, text, at, _END, "';'").end()
    names = _names(document, mentioned)
    if (declared := _declared(document, "constraint")) not in (None, len(relations)):
        document.note("rows", f"the header counts {declared:,} constraints, but there are {len(relations):,}")
    if comment := _RESCALED.search(document.text):
        cause = "the objective is read as written, without the scale and the offset in SCIP's comment"
        document.note("objective", cause, document.line_of(comment.start()))
    size = len(names)
    rows = tuple(rows_from(relations, names))
    return polyhedron_of(
        Constraints(names, rows, (ZERO,) * size, (ONE,) * size, frozenset(range(size))), objective
    )


def _sum(document: Document, text: str, at: int) -> tuple[Linear, int]:
    """The terms that start here, and where they end."""
    terms: dict[str, fmpq] = {}
    constant = ZERO
    while term := _TERM.match(text, at):
        sign, size, negation, name = term.groups()
        if terms and not sign and not size:
            raise document.error_at(unsupported("products of variables"), term.start(4))
        value = _value(document, sign + (size or "1"), at)
        terms[name] = terms.get(name, ZERO) + (-value if negation else value)
        constant += value if negation else ZERO
        at = term.end()
    return (terms, constant), at


def _value(document: Document, word: str, at: int) -> fmpq:
    try:
        return document.numbers[word]
    except InputError as error:
        raise document.error_at(error.cause, at) from None


def _take(document: Document, text: str, at: int, pattern: re.Pattern[str], what: str) -> re.Match[str]:
    if match := pattern.match(text, at):
        return match
    rest = text[at:].lstrip()
    if not rest:
        raise document.truncated(";")
    cause = f"expected {what}, found {rest[:40].split()[0]!r}"
    if _SOFT.match(rest):
        cause = unsupported("soft constraints")
    elif rest[0] == "*":
        cause = unsupported("products of variables")
    raise document.error_at(cause, len(text) - len(rest))


def _declared(document: Document, what: str) -> int | None:
    count = re.search(rf"#{what}=\s*+([0-9]++)", document.text, re.IGNORECASE)
    if count is None:
        return None
    check = document.dimension if what == "variable" else document.count
    return check(count[1], f"the count of {what}s", document.line_of(count.start()))


def _names(document: Document, mentioned: set[str]) -> tuple[str, ...]:
    """The header's count also declares variables that no statement uses."""
    size = _declared(document, "variable")
    if size is not None and mentioned.issubset(names := default_names(size)):
        return names
    if size not in (None, len(mentioned)):
        document.note("names", f"the header counts {size:,} variables, but there are {len(mentioned):,}")
    if not mentioned:
        raise document.error("expected a constraint, such as '+1 x1 +2 x2 >= 1 ;'")
    return natural_order(mentioned)
