"""Reading Normaliz's input, as far as it describes a real polyhedron.

A row `a c` of `inhom_inequalities` says a . x + c >= 0, and a row `v t` of `vertices` is the point v / t. The
rows of `polytope` and `hom_constraints` describe a polytope in one variable fewer than `amb_space`. Where a
file has generators and constraints, the set is the intersection.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.vectors import Sparse, negated, scaled
from exactfacet.formats.document import Document
from exactfacet.formats.polytopes.normaliz_goals import GOALS
from exactfacet.formats.polytopes.normaliz_syntax import Words
from exactfacet.sets.pieces import Constraints, Generators, Piece, Row
from exactfacet.sets.polyhedron import Polyhedron
from exactfacet.syntax.expressions import parse_relations
from exactfacet.syntax.names import default_names

# The length of a type's rows, less `amb_space`.
_MATRICES = {
    **dict.fromkeys(("inequalities", "equations", "cone", "subspace"), 0),
    **dict.fromkeys(("inhom_inequalities", "inhom_equations", "vertices"), 1),
    "polytope": -1,
}
_VECTORS = ("signs", "grading", "dehomogenization", "projection_coordinates")
_SYNONYMS = {"integral_closure": "cone", "hyperplanes": "inequalities"}
_GENERATORS = ("polytope", "vertices", "cone", "subspace")
_FLAGS = (
    *("nonnegative", "no_pos_orth_def", "total_degree"),
    *("verbose", "convert_equations", "no_coord_transf", "write_lp_file"),
)
_SETTINGS = (
    *("expansion_degree", "nr_coeff_quasipol", "face_codim_bound"),
    *("block_size_hollow_tri", "decimal_digits", "parallel_threads"),
)


def read(document: Document) -> Polyhedron:
    reader = _Reader(document, Words(document))
    if reader.words.peek()[:1].isdigit():
        reader.read_old_syntax()
    else:
        reader.read()
    return reader.polyhedron()


@dataclass
class _Reader:
    document: Document
    words: Words
    ambient: int | None = None
    given: dict[str, list[Sparse]] = field(default_factory=dict)
    flags: set[str] = field(default_factory=set)
    in_polytope_form: set[bool] = field(default_factory=set)

    def read(self) -> None:
        words = self.words
        words.expect("amb_space")
        if not words.skip("auto"):
            self.ambient = self.document.dimension(words.take("the dimension"), "the dimension", words.line)
        while words.peek():
            key = words.take("a keyword")
            key = _SYNONYMS.get(key, key)
            if key in _FLAGS:
                self.flags.add(key)
            elif key in _SETTINGS:
                words.take("a number")
            elif key in ("constraints", "hom_constraints"):
                self.constraints(is_polytope=key != "constraints")
            elif key in _MATRICES or key in _VECTORS:
                length = None if self.ambient is None else self.ambient + _MATRICES.get(key, 0)
                self.add(key, *(words.matrix(length) if key in _MATRICES else words.vector(length)))
            elif key not in GOALS:
                raise self.unknown(key)

    def read_old_syntax(self) -> None:
        """Each matrix has its size before it and its type after it."""
        words = self.words
        while words.peek():
            count = words.count("the count of rows")
            length = self.document.dimension(words.take("the count of columns"), "the row length", words.line)
            rows = words.dense_rows(count, length)
            key = words.take("the type of the matrix")
            key = _SYNONYMS.get(key, key)
            if key not in _MATRICES and (key not in _VECTORS or count != 1):
                raise self.unknown(key)
            self.add(key, rows, length)

    def unknown(self, key: str) -> Exception:
        if not key[0].isalpha():
            return self.words.error(
                f"expected a keyword, found {key[:40]!r}; is the count of rows too small?"
            )
        if key in ("cone_and_lattice", "normalization"):
            return self.words.error(
                f"{key!r} is not supported, since it also gives a lattice; write 'cone' for the real cone"
            )
        return self.words.error(
            f"{key[:40]!r} is not supported: the set must be a real polyhedron, given by constraints or by "
            f"{', '.join(_MATRICES)}"
        )

    def add(self, key: str, rows: list[Sparse], length: int | None) -> None:
        if length is not None:
            ambient = length - _MATRICES.get(key, 0)
            if self.ambient not in (None, ambient) or ambient < 0:
                raise self.words.error(f"the rows of {key!r} do not fit the dimension")
            self.ambient = ambient
        if key in _VECTORS and key in self.given:
            raise self.words.error(f"{key!r} occurs twice")
        if key != "grading":
            self.in_polytope_form.add(key == "polytope")
        self.given.setdefault(key, []).extend(rows)

    def constraints(self, is_polytope: bool) -> None:
        words = self.words
        if self.ambient is None or self.ambient < is_polytope:
            raise words.error("constraints need a dimension after 'amb_space'")
        self.in_polytope_form.add(is_polytope)
        size, count = self.ambient - is_polytope, words.count("the count of constraints")
        positions = {f"x[{at + 1}]": at for at in range(size)} if words.skip("symbolic") else None
        for _ in range(count):
            if positions is None:
                (row,) = words.dense_rows(1, size)
                sense = self.sense(words.take("'<=', '>=' or '='"))
                rhs = words.number()
            else:
                text = words.until_semicolon()
                self.sense("".join(re.findall("[<>=~]", text)))
                with self.document.locating_errors(words.line):
                    relation = parse_relations(text, positions, self.document.floats)[0]
                row = {positions[name]: value for name, value in relation.coefficients.items() if value}
                sense, rhs = relation.sense, relation.rhs
            row |= {size: -rhs} if rhs else {}
            key = "inhom_equations" if sense == "=" else "inhom_inequalities"
            self.given.setdefault(key, []).append(negated(row) if sense == "<=" else row)

    def sense(self, word: str) -> str:
        if word in ("<", ">", "~"):
            raise self.words.error(
                "strict inequalities and congruences describe lattice points, not a polyhedron"
            )
        if word not in ("<=", ">=", "="):
            raise self.words.error("expected one of '<=', '>=' and '='")
        return word

    def polyhedron(self) -> Polyhedron:
        document, given = self.document, self.given
        if self.ambient is None:
            raise document.error("expected a matrix in brackets, since 'amb_space auto' gives no dimension")
        if len(self.in_polytope_form) > 1:
            raise document.error("'polytope' and 'hom_constraints' cannot be mixed with other input types")
        size = self.ambient - (True in self.in_polytope_form)
        is_graded = "grading" in given or "total_degree" in self.flags
        if is_graded and size == self.ambient:
            document.note("grading", "the grading is ignored: the set is not cut at degree 1")
        names = default_names(size)
        generators, rows = self.generators(names), self.rows(size)
        has_inequalities = (
            "inequalities" in given or "inhom_inequalities" in given or any(given.get("signs", ()))
        )
        is_nonnegative = "nonnegative" in self.flags
        if not (generators or has_inequalities or is_nonnegative or "no_pos_orth_def" in self.flags):
            document.note(
                "orthant", "there is no inequality, so all variables are nonnegative, as in Normaliz"
            )
            is_nonnegative = True
        nonnegative = range(size if is_nonnegative else 0)
        body: Constraints | Generators
        if generators and not rows and not nonnegative:
            body = generators
        else:
            start = generators.constraints if generators else Constraints.with_free_columns(names, ())
            lower = tuple(ZERO if at in nonnegative else bound for at, bound in enumerate(start.lower))
            body = replace(start, rows=(*rows, *start.rows), lower=lower)
        for kept in given.get("projection_coordinates", ()):
            names = tuple(names[at] for at in sorted(kept))
        return Polyhedron(names, (Piece(body),))

    def generators(self, names: tuple[str, ...]) -> Generators | None:
        given = self.given
        # Normaliz takes a matrix of no generators as absent, and not as the empty set.
        if not any(map(given.get, _GENERATORS)):
            if given and given.keys() <= {*_GENERATORS} and not self.flags:
                raise self.document.error("every matrix is empty; expected a generator or a constraint")
            return None
        vertices = list(given.get("polytope", ()))
        for number, row in enumerate(given.get("vertices", ()), 1):
            denominator = row.pop(len(names), ZERO)
            if denominator <= 0:
                raise self.document.error(f"vertex {number} ends in {denominator}; expected its denominator")
            vertices.append(row if denominator == 1 else scaled(row, 1 / denominator))
        rays, lines = tuple(given.get("cone", ())), tuple(given.get("subspace", ()))
        # Without a vertex, the cone starts from the origin.
        return Generators(names, tuple(vertices or [{}]), rays, lines)

    def rows(self, size: int) -> list[Row]:
        rows: list[Row] = []
        for key, vectors in self.given.items():
            if key == "signs":
                if any(abs(sign) != 1 for sign in vectors[0].values()):
                    raise self.document.error("expected -1, 0 or 1 in 'signs'")
                vectors = [{at: sign} for at, sign in vectors[0].items()]
            elif key == "dehomogenization":
                vectors = [vectors[0] | {size: -ONE}]
            elif not key.endswith(("inequalities", "equations")):
                continue
            for vector in vectors:
                rhs = -vector.pop(size, ZERO)
                is_equation = key.endswith(("equations", "dehomogenization"))
                rows.append(Row(f"r{len(rows) + 1}", vector, rhs, rhs if is_equation else None))
        return rows
