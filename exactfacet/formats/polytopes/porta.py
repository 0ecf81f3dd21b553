"""Reading PORTA's .ieq and .poi files."""

from __future__ import annotations

import re

from exactfacet.arithmetic.vectors import Sparse
from exactfacet.formats.document import Document, Lines
from exactfacet.sets.building import rows_from
from exactfacet.sets.pieces import Constraints, Generators
from exactfacet.sets.polyhedron import Polyhedron, polyhedron_of
from exactfacet.syntax.expressions import Relation, parse_relations
from exactfacet.syntax.names import default_names
from exactfacet.syntax.scanning import SENSES

_DIMENSION = re.compile(r"\s*DIM\s*=\s*(\S*)\s*", re.IGNORECASE)
_HEADER = re.compile(
    r"\s*(COMMENT\b|(?:VALID|END|(?:LOWER|UPPER)[_ ]BOUNDS|ELIMINATION[_ ]ORDER|"
    r"(?:INEQUALITIES|CONV|CONE)[_ ]SECTION)\s*$)",
    re.IGNORECASE | re.ASCII,
)
_LABEL = re.compile(r"\s*\(\s*[0-9]*\s*\)")
_SIZE = r"[0-9]++(?:/[0-9]++)?+"
_TERM = re.compile(rf"([+-]?) *+({_SIZE})?+(x[0-9]++)")
_PLAIN_ROW = re.compile(
    rf" *+((?:{_TERM.pattern} *+(?=[+\-<>=]))++)(?P<sense><=|>=|=<|=>|==?) *+(?P<rhs>-?{_SIZE}) *"
)
_HINTS = {
    "VALID": None,
    "LOWER_BOUNDS": "LOWER_BOUNDS only limits PORTA's vint, and is no part of the set",
    "UPPER_BOUNDS": "UPPER_BOUNDS only limits PORTA's vint, and is no part of the set",
    "ELIMINATION_ORDER": "ELIMINATION_ORDER only steers PORTA's fmel; the set is not projected",
}


def read(document: Document) -> Polyhedron:
    size, sections = _sections(document)
    for keyword, message in _HINTS.items():
        lines = sections.get(keyword, [])
        # Their length is checked so that no row can hide among them.
        count = sum(len(document.values(line.split(), number)) for number, line in lines)
        if lines and count != size:
            raise document.error(f"expected {size:,} numbers under {keyword}, found {count:,}", lines[0][0])
        if lines and message:
            document.note(keyword, message, lines[0][0])
    has_generators = "CONV_SECTION" in sections or "CONE_SECTION" in sections
    if has_generators == ("INEQUALITIES_SECTION" in sections):
        raise document.error("expected either an INEQUALITIES_SECTION, or CONV_SECTION and CONE_SECTION")
    names = default_names(size)
    if has_generators:
        points, rays = (
            tuple(vectors_in(document, sections.get(key, []), size))
            for key in ("CONV_SECTION", "CONE_SECTION")
        )
        is_cone = not points and (rays or "CONV_SECTION" not in sections)
        return polyhedron_of(Generators(names, ({},) if is_cone else points, rays))
    known = dict.fromkeys(names)
    relations = (
        relation
        for number, line in sections["INEQUALITIES_SECTION"]
        for relation in _relations(document, number, line.replace("X", "x"), known)
    )
    return polyhedron_of(Constraints.with_free_columns(names, rows_from(relations, names)))


def _relations(document: Document, number: int, line: str, known: dict[str, None]) -> list[Relation]:
    with document.locating_errors(number):
        # Rows as PORTA prints them skip the general grammar, which is ten times slower.
        if row := _PLAIN_ROW.fullmatch(line):
            terms = _TERM.findall(row[1])
            coefficients = {name: document.numbers[sign + (size or "1")] for sign, size, name in terms}
            if len(coefficients) == len(terms) and coefficients.keys() <= known.keys():
                return [Relation(coefficients, SENSES[row["sense"]], document.numbers[row["rhs"]])]
        return parse_relations(line, known, document.floats)


def _sections(document: Document) -> tuple[int, dict[str, Lines]]:
    """The dimension, and each section's lines with their labels blanked."""
    size, keyword = None, None
    sections: dict[str, Lines] = {}
    for number, line in document.lines():
        if size is None and (dimension := _DIMENSION.fullmatch(line)):
            size, keyword = document.dimension(dimension[1], "the dimension", number), "DIM"
        elif header := _HEADER.match(line):
            keyword = header[1].strip().upper().replace(" ", "_")
            if size is None and keyword != "COMMENT":
                raise document.error("expected 'DIM = n' before the first section", number)
            if keyword == "END" and size is not None:
                return size, sections
            sections.setdefault(keyword, [])
        elif keyword is None:
            document.note("title", "text before 'DIM =' is skipped", number)
        elif keyword == "DIM":
            raise document.error("expected a section, such as INEQUALITIES_SECTION or CONV_SECTION", number)
        elif keyword == "COMMENT":
            if re.search(r"x[0-9]+\s*[<>=]", line):
                document.note(
                    "comment", "this relation is under COMMENT, so it is no part of the set", number
                )
        else:
            sections[keyword].append((number, unlabelled(line)))
    raise document.truncated("DIM =" if size is None else "END")


def unlabelled(line: str, pattern: re.Pattern[str] = _LABEL) -> str:
    """The line with its label, such as `( 12)`, blanked."""
    label = "(" in line and pattern.match(line)
    return " " * label.end() + line[label.end() :] if label else line


def vectors_in(document: Document, lines: Lines, size: int) -> list[Sparse]:
    """One vector of this size from each line."""
    vectors = []
    for number, line in lines:
        # PORTA aligns its output with spaces inside numbers: `- 1/ 2`.
        words = line.split()
        if "/" in line or "-" in words:
            words = re.sub(r"(?<=[/-])\s++|(?<!\s)\s++(?=/)", "", line).split()
        if len(words) != size:
            raise document.error(f"expected {size:,} numbers, found {len(words):,}", number)
        vectors.append(document.vector(words, number))
    return vectors
