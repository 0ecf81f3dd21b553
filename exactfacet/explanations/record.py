"""Runs the checker and notes what it confirms, so that no part of a file that it passed over is explained."""

from __future__ import annotations

from typing import Any, NamedTuple

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, to_fraction
from exactfacet.arithmetic.vectors import Sparse, scaled
from exactfacet.certificates import checker
from exactfacet.certificates.checker import Rational, Relation, Vector, Witness
from exactfacet.certificates.reader import exact, sparse_of
from exactfacet.explanations.document import Formula, Point


def number_of(text: str) -> fmpq:
    """A number of a certificate, as the checker reads it."""
    return exact(checker.number(text))


def form_of(form: checker.Form) -> Sparse:
    """The checker keeps a linear form as integers over one denominator."""
    return scaled(sparse_of(form[0]), ONE / form[1])


def vector_of(values: Sparse) -> Vector:
    return {k: to_fraction(a) for k, a in values.items()}


class Validity(NamedTuple):
    inequality: Relation
    trees: list[Any]


class Dimension(NamedTuple):
    """The set or a face has a dimension from `least` to `most`, by this section of the proof."""

    section: dict[str, Any]
    assumed: list[Relation]
    equations: list[Relation]
    least: int
    most: int


class Record(checker.Checker):
    """`validities` and `faces` are in the order of the proof. `extreme` is a point, a ray and a bound.

    `has_pair` says that `proof.pair` shows the cut to be no facet.
    """

    def __init__(self, certificate: Any) -> None:
        self.validities: list[Validity] = []
        self.faces: list[Dimension] = []
        self.of_set: Dimension | None = None
        self.extreme: tuple[Vector | None, Vector | None, Any] = None, None, None
        self.conflicting: list[str] | None = None
        self.has_pair = False
        super().__init__(certificate)
        self.names = list(self.kept)
        self.emptiness = self.by_piece(self.proof, "empty")
        self.run()

    def prove_valid(self, inequality: Relation) -> None:
        super().prove_valid(inequality)
        self.validities.append(Validity(inequality, self.by_piece(self.proof, "valid")))

    def dimension(
        self, key: str, witnesses: list[Witness], assumed: list[Relation], equations: list[Relation]
    ) -> tuple[int, int]:
        ends = super().dimension(key, witnesses, assumed, equations)
        found = Dimension(self.proof.get(key) or {}, assumed, equations, *ends)
        if key == "set":
            self.of_set = found
        else:
            self.faces.append(found)
        return ends

    def maximum(
        self, form: Vector, known: Rational | None = None
    ) -> tuple[Vector | None, Vector | None, Any]:
        self.extreme = super().maximum(form, known)
        return self.extreme

    def conflict(self) -> None:
        super().conflict()
        names = self.claim["conflict"]
        self.conflicting = self.claim.get("conflict_found") if names is None else names

    def is_weak(self, *arguments: Any) -> bool:
        self.has_pair = super().is_weak(*arguments)
        return self.has_pair

    def is_listed(self, index: int) -> bool:
        """Whether a piece is just a list of points and rays."""
        return "vertices" in self.stated["pieces"][index] and self.pieces[index].split is None

    def point(self, values: Vector) -> Point:
        return Point({self.names[j]: exact(a) for j, a in sorted(values.items()) if a})

    def claimed_point(self, entry: Any) -> Point:
        return self.point(checker.vector(entry, self.kept))

    def formula(self, relation: Relation, sense: str = "<=") -> Formula:
        return Formula(self.point(relation[0]).terms, sense, exact(relation[1]))

    def claimed_formula(self, entry: Any, sense: str = "<=") -> Formula:
        return self.formula(checker.relation(entry, self.kept), sense)
