"""Reading a plain list of inequalities and equations, as people type it. Variables are free.

No declaration guards against a typo, so a name that looks like one is refused or announced.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from exactfacet.errors import InputError
from exactfacet.formats.document import Document
from exactfacet.sets.building import natural_order, rows_from
from exactfacet.sets.pieces import Constraints
from exactfacet.sets.polyhedron import Polyhedron, polyhedron_of
from exactfacet.syntax.expressions import Relation, parse_relations
from exactfacet.syntax.lines import ANY_RELATION, Line, relation_lines

_IN_BRACKETS = re.compile(r"\A(\s*+)[\[{](.*)[\]}]\s*+\Z", re.DOTALL)
# A comma in brackets, in quotes or between digits separates nothing, and LaTeX's `\,` is a space.
_SEPARATOR = re.compile(r'\[[^\[\]]*+\]|\([^()]*+\)|\{[^{}]*+\}|"[^"]*+"|\\.|\b[0-9]++,[0-9]|([,;])')
_NAME = re.compile(r"[\s&$]*+[^\W\d]\w*+(?:\[[\w,]*+\]|\{[\w,]*+\})?[\s&]*+")
_LETTER = re.compile(r"[^\W\d]")
_KEYWORD = re.compile(
    r"\s*+(?:(?:max|min)(?:imi[sz]e)?(?:\s*+:|\s++[\w(]|\s*+\Z)|subject\s++to|such\s++that|s\.t\.|st\s*+\Z)",
    re.IGNORECASE,
)
_ITEM_NUMBER = re.compile(r"\s*+[0-9]++\.\s")
_SPACED_NUMBER = re.compile(r"\s*+[-+]?[0-9./]++\s++\S")
_EXPECTED = "expected a relation with a variable, such as x + 2 y <= 3"
_LONGEST_SHARED_BOUND = 200
_DIMENSION = re.compile(r"\s*+dim\s*+=", re.IGNORECASE)
_FUNCTION = re.compile(r"(?:abs|sqrt|exp|log|ln|sin|cos|tan|max|min|sum|floor|ceil)\(", re.IGNORECASE)


def read(document: Document) -> Polyhedron:
    relations: list[Relation] = []
    places: dict[str, int] = {}
    title, starts = None, []
    for at, (number, line) in enumerate(_lines(document)):
        if _KEYWORD.match(line):
            raise document.error(
                "a plain list has only relations; for an objective, write an LP file", number
            )
        if not at and not ANY_RELATION.search(line) and _LETTER.search(line):
            title = number, line
            continue
        for relation in _relations(document, number, line):
            relations.append(relation)
            places |= {name: number for name in relation.coefficients if name not in places}
        starts.append(line.lstrip()[:2])
        if line.rstrip().endswith(";"):
            document.note("semicolon", "variables are free here, unlike those of lp_solve and OPB", number)
    if title:
        _skip_title(document, title, places)
    if not relations:
        raise document.error(_EXPECTED)
    if len(starts) > 1 and set(starts) == {"- "}:
        document.note("bullets", "the '-' that starts each line is read as a minus, and not as a bullet")
    _check_names(document, places)
    names = natural_order(places)
    return polyhedron_of(Constraints.with_free_columns(names, rows_from(relations, names)))


def _lines(document: Document) -> Iterator[Line]:
    text = _IN_BRACKETS.sub(r"\1 \2", document.text)
    with document.locating_errors():
        yield from relation_lines(enumerate(text.split("\n"), 1), (), document.note)


def _relations(document: Document, number: int, line: str) -> list[Relation]:
    try:
        if _ITEM_NUMBER.match(line):
            raise InputError(
                "this number may count the line, or be a coefficient; write '1:' or '1.0'", column=1
            )
        relations = [
            one for text in _statements(line) for one in parse_relations(text, None, document.floats)
        ]
        if _DIMENSION.match(line) or not all(relation.coefficients for relation in relations):
            raise InputError(_EXPECTED)
    except InputError as error:
        # A row of LaTeX may be part of a line, or run over several.
        raise InputError(error.cause, document.source, number, error.column, error.excerpt or line) from None
    return relations


def _statements(line: str) -> Iterator[str]:
    """The relations that commas or semicolons separate. `x, y >= 0` stands for one of each variable."""
    ends = [match.start() for match in _SEPARATOR.finditer(line) if match[1]]
    names: list[str] = []
    before: list[str] = []
    for start, end in pairwise([-1, *ends, len(line)]):
        text = line[start + 1 : end]
        if _NAME.fullmatch(text) and line[end : end + 1] == ",":
            names.append(text)
            continue
        if not names and not re.search(r"[^\s&$]", text):
            continue
        sides, senses = ANY_RELATION.split(text), ANY_RELATION.findall(text)
        if before and before == senses[:1] and line[start] == "," and _LETTER.search(sides[0]):
            raise InputError(
                "the variables around this comma may share both bounds, or have one each; "
                "write one relation a line",
                column=start + 1,
            )
        if _LETTER.search(sides[0]) and any(map(_SPACED_NUMBER.match, sides[1:-1])):
            raise InputError(
                "this may be two relations, as in x >= 1 y >= 1, or a chain; put a comma between relations, "
                "and '*' after a coefficient",
                column=start + 2,
            )
        if names and not (
            len(senses) == 1 and _NAME.fullmatch(sides[0]) and len(text) <= _LONGEST_SHARED_BOUND
        ):
            raise InputError(
                "expected a relation, or names with one bound, as in x, y >= 0", column=start + 1
            )
        yield from (name + text[len(sides[0]) :] for name in names)
        yield text
        names, before = [], senses[-1:] if _LETTER.search(sides[-1]) else []


def _skip_title(document: Document, title: Line, names: dict[str, int]) -> None:
    """A line with a term in it is a broken relation or a declaration, and no title."""
    number, line = title
    if re.search(r"[+;]", line) or any(word in names for word in re.findall(r"[^\W\d]\w*+", line)):
        raise document.error(f"{_EXPECTED}; start a title with '#'", number)
    document.note("title", "the first line is skipped as a title", number)


def _check_names(document: Document, places: dict[str, int]) -> None:
    stems = {re.split(r"[0-9_\[(]", name)[0] for name in places if re.search("[0-9]", name)}
    spellings = Counter(map(_folded, places))
    for name, line in places.items():
        # Beside x1 and x2, each of x, xi and x_i may be meant for both.
        stem = re.sub(r"(?<=.)[_\[(]?[ijk][\])]?\Z", "", name)
        if _FUNCTION.match(name):
            raise document.error(f"{name[:40]!r} is not linear", line, name)
        if name.endswith("."):
            raise document.error(f"{name[:40]!r} would be a variable; remove the full stop", line, name)
        if len(name) < 40 and any(name[:at] in places and name[at:] in places for at in range(len(name))):
            document.note("product", f"{name!r} is read as one variable, and not as a product", line)
        elif stem in stems:
            document.note("stray", f"{name!r} is a variable of its own, and stands for no others", line)
        elif spellings[_folded(name)] > 1:
            document.note("spelling", f"{name!r} and a name that is spelled alike are two variables", line)


def _folded(name: str) -> str:
    """The same for `x1`, `X1`, `x_1`, `x₁` and `x[1]`."""
    return re.sub(r"(?<![0-9])[_\[(]|[\])]", "", unicodedata.normalize("NFKC", name)).lower()
