"""Reading PANDA's input.

A row of bare numbers `a c` says a . x + c <= 0, or = 0, and `a <= b` says a . x <= b. A line of `Maps` gives
the image of each variable in turn. A `Reduced` section lists one member of each orbit of the maps, and stands
for the whole orbits.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.spaces import Echelon
from exactfacet.arithmetic.vectors import Sparse, negated, transposed
from exactfacet.formats.document import Document, Lines
from exactfacet.formats.polytopes.orbits import orbits
from exactfacet.formats.polytopes.porta import unlabelled, vectors_in
from exactfacet.sets.building import column_names
from exactfacet.sets.pieces import Constraints, Generators, Row, dehomogenized
from exactfacet.sets.polyhedron import Polyhedron, polyhedron_of
from exactfacet.syntax.expressions import Relation, parse_expression, parse_relations
from exactfacet.syntax.names import default_names
from exactfacet.syntax.scanning import SENSES

Map = list[Sparse]
"""An affine map as a square matrix. The last position of a homogeneous vector is its constant, or weight."""

_SECTIONS = {
    "names": "names?|index|indices",
    "maps": "maps?",
    "vertices": "vertices|conv|convex_hull",
    "rays": "rays|cone|conical_hull",
    "equations": "equations?",
    "inequalities": "inequalit(?:y|ies)",
    "end": "end",
}
_KINDS = "|".join(f"(?P<{kind}>{words})" for kind, words in _SECTIONS.items())
_HEADER = re.compile(rf"\s*+(reduced[ _]++)?(?:{_KINDS})(?:_section)?\s*+:?\s*+", re.IGNORECASE)
_DIMENSION = re.compile(r"\s*+dim(?:ension)?\s*+=\s*+(\S*+)\s*+", re.IGNORECASE)
_RELATION = re.compile("[<>=≤≥]")
_NUMBERS_WITH_A_RELATION = re.compile(r"([-+−0-9./\s]++)(<=|>=|=<|=>|==?|[≤≥])([-+−0-9./\s]++)")
_LABEL = re.compile(r"\s*+\([^()]*+\)")


def read(document: Document) -> Polyhedron:
    return _Reader(document).read()


@dataclass
class _Reader:
    document: Document
    size: int | None = None
    sections: dict[str, Lines] = field(default_factory=dict)
    names: tuple[str, ...] = ()
    positions: dict[str, int] = field(default_factory=dict)

    def read(self) -> Polyhedron:
        self.find_sections()
        kinds = {kind.removeprefix("reduced ") for kind in self.sections}
        has_generators = bool(kinds & {"vertices", "rays"})
        if has_generators == bool(kinds & {"inequalities", "equations"}):
            raise self.document.error("expected either Vertices and Rays, or Inequalities and Equations")
        self.names = self.find_names(has_generators)
        self.positions = {name: at for at, name in enumerate(self.names)}
        return polyhedron_of(self.generators() if has_generators else self.constraints())

    def find_sections(self) -> None:
        document, section = self.document, None
        for number, line in document.lines():
            if header := _HEADER.fullmatch(line):
                kind = f"{'reduced ' if header[1] else ''}{header.lastgroup}"
                if kind in self.sections:
                    raise document.error("this section occurs twice; PANDA would keep the last alone", number)
                if header[1] and header.lastgroup not in ("vertices", "rays", "inequalities"):
                    raise document.error("only Vertices, Rays and Inequalities can be reduced", number)
                section = None if kind == "end" else self.sections.setdefault(kind, [])
            elif section is None and (dimension := _DIMENSION.fullmatch(line)):
                self.size = document.dimension(dimension[1], "the dimension", number)
            elif line.lstrip()[0] == "#":
                continue
            elif section is not None:
                section.append((number, unlabelled(line, _LABEL)))
            elif line.lstrip().startswith(("_application", "_version", "_type")):
                raise document.error("this is polymake's header, and its rows mean something else", number)
            elif self.sections or _RELATION.search(line) or not re.search(r"[^\W\d]", line):
                raise document.error("expected a section, such as Vertices or Inequalities", number)
            else:
                document.note("title", "text before the first section is skipped", number)

    def find_names(self, has_generators: bool) -> tuple[str, ...]:
        if lines := self.sections.get("names"):
            with self.document.locating_errors(lines[0][0]):
                names = column_names([name for _, line in lines for name in line.split()])
            if self.size not in (None, len(names)):
                raise self.document.error(f"expected {self.size:,} names, found {len(names):,}", lines[0][0])
            return names
        if self.size is not None:
            return default_names(self.size)
        rows = [row for kind, lines in self.sections.items() if kind != "maps" for row in lines[:1]]
        if rows and (numbers := _NUMBERS_WITH_A_RELATION.fullmatch(rows[0][1])):
            return default_names(len(numbers[1].split()))
        if not rows or _RELATION.search(rows[0][1]):
            raise self.document.error("expected a Names section, or 'DIM = n', to tell the variables")
        return default_names(len(rows[0][1].split()) - (not has_generators))

    def generators(self) -> Generators:
        size = len(self.names)
        vertices, rays, first_vertices, first_rays = (
            vectors_in(self.document, self.sections.get(kind, []), size)
            for kind in ("vertices", "rays", "reduced vertices", "reduced rays")
        )
        if first_vertices or first_rays:
            maps = [transposed(matrix, size + 1) for matrix in self.maps()]
            first = [*(vertex | {size: ONE} for vertex in first_vertices), *first_rays]
            more_vertices, more_rays = dehomogenized(self.orbits(first, maps), size)
            vertices, rays = vertices + more_vertices, rays + more_rays
        return Generators(self.names, tuple(vertices) if vertices or not rays else ({},), tuple(rays))

    def constraints(self) -> Constraints:
        size = len(self.names)
        found = [*self.relations("equations"), *self.relations("inequalities")]
        reduced = list(self.relations("reduced inequalities"))
        found += [(vector, True) for vector, is_equation in reduced if is_equation]
        if first := [vector for vector, is_equation in reduced if not is_equation]:
            equations = Echelon([vector for vector, is_equation in found if is_equation], spared=(size,))
            found += [(vector, False) for vector in self.orbits(first, self.maps(), equations)]
        rows = []
        for number, (vector, is_equation) in enumerate(found, 1):
            rhs = -vector.get(size, ZERO)
            terms = {at: value for at, value in vector.items() if at != size}
            rows.append(Row(f"r{number}", terms, rhs if is_equation else None, rhs))
        return Constraints.with_free_columns(self.names, rows)

    def relations(self, kind: str) -> Iterator[tuple[Sparse, bool]]:
        """Each row as a homogeneous vector that is <= 0, and whether it is = 0."""
        document, positions = self.document, self.positions
        for number, line in self.sections.get(kind, []):
            if not _RELATION.search(line):
                yield vectors_in(document, [(number, line)], len(self.names) + 1)[0], kind == "equations"
                continue
            for relation in self.parsed(number, line):
                if kind == "equations" and relation.sense != "=":
                    raise document.error("expected an equation in this section", number)
                vector = {positions[name]: value for name, value in relation.coefficients.items() if value}
                vector |= {len(self.names): -relation.rhs} if relation.rhs else {}
                yield negated(vector) if relation.sense == ">=" else vector, relation.sense == "="

    def parsed(self, number: int, line: str) -> list[Relation]:
        document, positions = self.document, self.positions
        numbers = _NUMBERS_WITH_A_RELATION.fullmatch(line)
        if numbers and not any(word.lstrip("+-") in positions for word in numbers[1].split()):
            (terms,) = vectors_in(document, [(number, numbers[1])], len(self.names))
            (side,) = vectors_in(document, [(number, numbers[3])], 1)
            named = {self.names[at]: value for at, value in terms.items()}
            return [Relation(named, SENSES[numbers[2]], side.get(0, ZERO))]
        with document.locating_errors(number):
            relations = parse_relations(line, positions, document.floats)
        if not all(relation.coefficients for relation in relations):
            raise document.error("expected variables, or one number for each, before the relation", number)
        return relations

    def maps(self) -> list[Map]:
        document, positions, size = self.document, self.positions, len(self.names)
        maps = []
        for number, line in self.sections.get("maps", []):
            images = line.split()
            if len(images) != size:
                raise document.error(f"expected {size:,} images, found {len(images):,}", number)
            matrix = []
            for image in images:
                with document.locating_errors(number):
                    terms, constant = parse_expression(image, positions, document.floats)
                row = {positions[name]: value for name, value in terms.items()} | {size: constant}
                matrix.append({at: value for at, value in row.items() if value})
            maps.append([*matrix, {size: ONE}])
        if not maps:
            raise document.error("a Reduced section needs the Maps that give the rest of each orbit")
        return maps

    def orbits(self, first: list[Sparse], maps: list[Map], equations: Echelon | None = None) -> list[Sparse]:
        with self.document.locating_errors(self.sections["maps"][0][0]):
            return orbits(first, maps, equations)
