"""Reading a polytope of polymake, from its plain text or its JSON.

Rows are as in cdd: an inequality `b a` says b + a . x >= 0, and `t v` is the point v / t, or the ray v if t
is zero. A file lists properties of one polytope, so any one of its descriptions gives the whole set.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from exactfacet.arithmetic.numbers import ZERO, to_rational
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.formats.document import Document
from exactfacet.formats.polytopes.cdd import constraints_of, generators_of
from exactfacet.formats.text import load_json
from exactfacet.sets.polyhedron import Polyhedron, polyhedron_of

_LINES = ("INPUT_LINEALITY", "LINEALITY_SPACE")
_EQUATIONS = ("EQUATIONS", "AFFINE_HULL", "LINEAR_SPAN")
# Each description with the properties that complete it. What a user gives comes before what polymake finds.
_DESCRIPTIONS = {"POINTS": _LINES, "INEQUALITIES": _EQUATIONS, "VERTICES": _LINES, "FACETS": _EQUATIONS}
_MATRICES = (*_DESCRIPTIONS, *_LINES, *_EQUATIONS)
# These follow from the set, or label it.
_DERIVED = re.compile(
    r"(?:N|DUAL|GALE|SCHLEGEL|TRIANGULATION|MAXIMAL|MINIMAL)_\w+"
    r"|\w+_(?:DIM|LABELS|VECTOR|GRAPH|DEGREES|SIZES|NORMALS|BARYCENTER)|\w+_(?:IN|THRU)_\w+"
    r"|ALTSHULER_DET|BALANCE|BOUNDED|CENTERED|CENTROID|COCUBICAL|CONNECTIVITY|CUBICAL|CUBICALITY|DEPENDENCES"
    r"|DESCRIPTION|DIAMETER|DIM|ESSENTIALLY_GENERIC|EVEN|FAR_FACE|FAR_HYPERPLANE|FEASIBLE|GRAPH|HASSE_DIAGRAM"
    r"|LATTICE|LINEAR_OBJECTIVE|NEIGHBORLINESS|NEIGHBORLY|POINTED|POSITIVE|REL_INT_POINT|SELF_DUAL|SIMPLE"
    r"|SIMPLICIAL|SIMPLICIALITY|SIMPLICITY|TRIANGLE_FREE|TRIANGULATION|UNBOUNDED_FACETS|VALID_POINT|VOLUME"
)
_PROPERTY = re.compile(r"!?([A-Za-z]\w*+)(?:\([\w+]*+\))?")
_TYPE = re.compile(r"(?:polytope::)?(?:(?:Rational|Float)?Polytope|Polytope<(?:Rational|Float)>)")
_SPARSE_ROW = re.compile(r"\(\s*+([0-9]++)\s*+\)((?:\s*+\(\s*+[0-9]++\s++[^\s()]++\s*+\))*+)")
_OBJECTIVE = "the objective has no direction in polymake, so it is skipped; give one to maximize or minimize"


def read(document: Document) -> Polyhedron:
    reader = _Reader(document)
    is_json = document.text.lstrip().startswith("{")
    if is_json:
        reader.read_json()
    else:
        reader.read_text()
    return reader.polyhedron(may_be_handwritten=not is_json)


@dataclass
class _Reader:
    document: Document
    length: int | None = None
    matrices: dict[str, list[Sparse]] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)

    def read_text(self) -> None:
        document, name = self.document, None
        for at, (number, line) in enumerate(document.lines()):
            words = line.partition("#")[0].split()
            if not words or words[0] in ("_application", "_version"):
                continue
            heading = _PROPERTY.fullmatch(text := " ".join(words))
            if words[0] == "_type":
                self.check_type("".join(words[1:]), number)
            elif heading and heading[1].upper() in _MATRICES:
                name = heading[1].upper()
                if name in self.matrices:
                    raise document.error("this property occurs twice", number)
                self.matrices[name], self.lines[name] = [], number
            elif heading and _DERIVED.fullmatch(heading[1].upper()):
                name = heading[1].upper()
                if name == "LINEAR_OBJECTIVE":
                    document.note("objective", _OBJECTIVE, number)
            elif name is None:
                if at or not text[0].isalpha():
                    raise document.error("expected a property, such as POINTS or INEQUALITIES", number)
                document.note("title", "the first line is skipped as a title", number)
            elif heading and not name.endswith(("_LABELS", "DESCRIPTION")):
                raise document.error(
                    f"the property {text[:40]!r} is not supported; the set is read from "
                    f"{', '.join(_MATRICES)}",
                    number,
                )
            elif name in _MATRICES and (row := _SPARSE_ROW.fullmatch(text)):
                self.add_sparse(name, row[1], re.findall(r"([0-9]++) ([^\s()]++)", row[2]), number)
            elif name in _MATRICES:
                self.add(name, document.vector(words, number), len(words), number)

    def read_json(self) -> None:
        """Only polymake writes these files, so all their other properties follow from the set."""
        document = self.document
        properties = load_json(document.text, document.source, floats=document.floats)
        self.check_type(str(properties.get("_type")), None)
        if "LP" in properties:
            document.note("objective", _OBJECTIVE)
        for name in _MATRICES:
            if properties.get(name) is not None:
                self.lines[name] = document.line_of(max(document.text.find(f'"{name}"'), 0))
                self.read_json_matrix(name, properties[name], self.lines[name])

    def read_json_matrix(self, name: str, rows: Any, line: int) -> None:
        """A sparse or empty matrix ends in the count of its columns."""
        if not isinstance(rows, list) or not all(isinstance(row, list | dict) for row in rows):
            raise self.document.error(f"expected a list of rows as {name}", line)
        self.matrices[name] = []
        has_count = rows and isinstance(rows[-1], dict) and "cols" in rows[-1]
        length = str(rows.pop()["cols"] if has_count else None)
        if has_count and length != "0":
            self.check_length(self.document.dimension(length, "the length of a row", line), line)
        for row in rows:
            if isinstance(row, list):
                self.add(name, self.document.vector(list(map(_text, row)), line), len(row), line)
            else:
                self.add_sparse(name, length, [(at, _text(value)) for at, value in row.items()], line)

    def check_type(self, name: str, line: int | None) -> None:
        if not _TYPE.fullmatch(name):
            cause = f"the type {name[:80]!r} is not supported; expected polymake's Polytope<Rational>"
            raise self.document.error(cause, line)

    def check_length(self, length: int, line: int) -> None:
        if not length or self.length not in (None, length):
            raise self.document.error(f"expected {self.length or 'some'} numbers, found {length:,}", line)
        self.length = length

    def add(self, name: str, row: Sparse, length: int, line: int) -> None:
        self.check_length(length, line)
        self.matrices[name].append(row)

    def add_sparse(self, name: str, size: str, entries: list[tuple[str, str]], line: int) -> None:
        document = self.document
        length = document.dimension(size, "the length of a row", line)
        row = {document.count(at, "an index", line): document.value(word, line) for at, word in entries}
        if len(row) < len(entries) or max(row, default=0) >= length:
            raise document.error(f"expected distinct indices below {length:,}", line)
        self.add(name, {at: value for at, value in row.items() if value}, length, line)

    def polyhedron(self, may_be_handwritten: bool) -> Polyhedron:
        document, matrices = self.document, self.matrices
        given = [name for name in _DESCRIPTIONS if name in matrices]
        # polymake gives the empty set no facet, whereas a list of no inequalities is the whole space.
        usable = [name for name in given if matrices[name] or name != "FACETS"]
        if not given and "EQUATIONS" in matrices:
            usable, self.lines["INEQUALITIES"] = ["INEQUALITIES"], self.lines["EQUATIONS"]
        if not usable or self.length is None:
            raise document.error(f"expected rows under one of {', '.join(_DESCRIPTIONS)}")
        name = usable[0]
        used = (name, *_DESCRIPTIONS[name])
        unused = [other for other in matrices if matrices[other] and other not in used]
        if unused and may_be_handwritten:
            cause = f"the set is read from {name}; {unused[0]} is taken to describe the same set"
            document.note("unused", cause, self.lines[unused[0]])
        rows = [
            (row.get(0, ZERO), {at - 1: value for at, value in row.items() if at})
            for part in used
            for row in matrices.get(part, ())
        ]
        linearity = range(len(matrices.get(name, ())), len(rows))
        if _DESCRIPTIONS[name] is _EQUATIONS:
            return polyhedron_of(constraints_of(rows, linearity, self.length - 1))
        if rows and not any(weight for weight, _ in rows):
            raise document.error("every row starts with 0, so there is no point", self.lines[name])
        with document.locating_errors(self.lines[name]):
            return polyhedron_of(generators_of(rows, linearity, self.length - 1))


def _text(value: object) -> str:
    """FLINT prints a number of any length, and Python only one of 4,300 digits."""
    return str(to_rational(value) if type(value) in (int, Fraction) else value)
