"""Local cuts in text: `x3 + x4 <= 1 if x1 >= 1, y <= 2`."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from exactfacet.errors import InputError
from exactfacet.patterns import lazy_pattern
from exactfacet.syntax.expressions import Reader, Relation
from exactfacet.syntax.lines import ANY_RELATION
from exactfacet.syntax.names import QUOTED

_IF = lazy_pattern(rf"{QUOTED}|((?:,\s?|\s)if(?!\S)|,?\s?\\text\{{\s*if\s*\}})", re.IGNORECASE)
# A comma in brackets is part of a name.
_AND = lazy_pattern(
    rf"{QUOTED}|\[[^\[\]]*\]|\([^()]*\)|\{{[^{{}}]*\}}|\\,|((?:,\s?|\s)and(?=\s)|,|\\text\{{\s*and\s*\}})",
    re.IGNORECASE,
)


def with_conditions(text: str, read: Reader, variables: Collection[str] = ()) -> list[Relation]:
    """What `read` makes of a text, or else of its part before `if`, with the conditions after that word.

    The plain reading comes first, since a variable may be called `if`.

    >>> from exactfacet.syntax.expressions import parse_relations
    >>> (cut,) = with_conditions("x <= 1 if y >= 1, z = 0", lambda t: parse_relations(t, None, "decimal"))
    >>> [(*condition.coefficients, condition.sense) for condition in cut.given]
    [('y', '>='), ('z', '=')]
    """
    try:
        return read(text)
    except InputError:
        relation = ANY_RELATION.search(text)
        word = relation and next(
            (m for m in _IF.finditer(text) if m[1] and m.start() > relation.start()), None
        )
        if not word:
            raise
    stated = _read_part(text, 0, word.start(), read)
    given = tuple(
        condition
        for start, end in _conditions(text, word.end(), variables)
        for condition in _read_part(text, start, end, read)
    )
    return [relation._replace(given=given) for relation in stated]


def _conditions(text: str, start: int, variables: Collection[str]) -> Iterator[tuple[int, int]]:
    """Where each condition starts and ends."""
    for mark in _AND.finditer(text, start):
        if mark[1] and mark[1].strip() not in variables:
            yield start, mark.start()
            start = mark.end()
    yield start, len(text)


def _read_part(text: str, start: int, end: int, read: Reader) -> list[Relation]:
    try:
        return read(text[start:end])
    except InputError as error:
        raise InputError(error.cause, column=start + (error.column or 1), excerpt=text) from None
