"""A case: a set, a point and a core point in doubles, with the exact answer and its certificate."""

from __future__ import annotations

import json
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from flint import fmpq

from exactfacet.applications.models import restricted
from exactfacet.arithmetic.numbers import to_float, to_rational
from exactfacet.arithmetic.vectors import Sparse, binary_exponent, scaled
from exactfacet.queries.results import json_value
from exactfacet.queries.verdicts import Verdict
from exactfacet.sets.linear import Equation, Inequality, Vector, exact_values
from exactfacet.sets.pieces import Constraints, Row
from exactfacet.sets.polyhedron import Polyhedron, kept_columns, named, pieces_of, to_sparse
from exactfacet.testing.truth.doubles import float_or_none

FORMAT = "exactfacet-truth/1"
_SIZES = ("dimension", "face_dimension")
CLAIMED = ("verdict", "cut", *_SIZES, "point", "core", "psi", "boundary_point", "lp_solves")
"""The keys that a case shares with its certificate's claim."""
_LARGEST_EXPONENT = 1000


@dataclass(frozen=True, kw_only=True, repr=False)
class Case:
    """The fields from `verdict` to `lp_solves` are those of `separate`.

    `unique` says that no other face is right on the segment from the core to the point. Otherwise
    `alternatives` has the other facets through `boundary_point`, or the other equations that the point
    breaks. They are all listed unless `alternatives_complete` is false.
    """

    id: str
    family: str
    hardness: int | None
    polyhedron: Polyhedron
    point: Vector
    core: Vector
    verdict: Verdict
    cut: Inequality | None
    dimension: int
    face_dimension: int | None
    psi: Fraction | None
    boundary_point: Vector | None
    lp_solves: int
    equations: tuple[Equation, ...]
    unique: bool
    alternatives: tuple[Inequality, ...]
    alternatives_complete: bool
    _certificate: str = field(compare=False)

    def __repr__(self) -> str:
        return f"<Case {self.id}: {self.verdict}>"

    @property
    def certificate(self) -> dict[str, Any]:
        """The certificate of `separate`, as plain JSON data."""
        certificate: dict[str, Any] = json.loads(self._certificate)
        return certificate

    def inputs(self) -> dict[str, Any]:
        """What a separator may see, in floats: the set as plain rows, the point and the core point.

        The set is the projection on `variables`, which are the first of `columns`.
        """
        body = plain_rows(self.polyhedron)
        names = body.columns
        return {
            "id": self.id,
            "variables": list(self.polyhedron.variables),
            "columns": list(names),
            "lower": list(map(float_or_none, body.lower)),
            "upper": list(map(float_or_none, body.upper)),
            "integers": [names[column] for column in sorted(body.integers)],
            "rows": [
                {
                    "coefficients": _floats(Vector(named(names, row.coefficients))),
                    "lower": float_or_none(row.lower),
                    "upper": float_or_none(row.upper),
                }
                for row in body.rows
            ],
            "point": _floats(self.point),
            "core": _floats(self.core),
        }

    def to_json(self) -> dict[str, Any]:
        """The case's line in a ground-truth file."""
        doubles = {
            "point": _floats(self.point),
            "core": _floats(self.core),
            "cut": self.cut and rounded_relation(self.cut),
            "psi": None if self.psi is None else float_or_none(to_rational(self.psi)),
            "boundary_point": None if self.boundary_point is None else _floats(self.boundary_point),
            "equations": list(map(rounded_relation, self.equations)),
            "alternatives": list(map(rounded_relation, self.alternatives)),
        }
        keys = ("id", "family", "hardness", *CLAIMED, "equations", "unique", "alternatives")
        own = {key: json_value(getattr(self, key)) for key in (*keys, "alternatives_complete")}
        proof = self.certificate
        return {"format": FORMAT, **own, "doubles": doubles, "set": proof["set"], "certificate": proof}


def plain_rows(polyhedron: Polyhedron) -> Constraints:
    """The extended formulation with the kept columns first, and each row an equation or one-sided.

    MPS states a two-sided row by its range, which need not be a double even if both sides are.
    """
    extended = polyhedron.extended_formulation()
    (piece,) = pieces_of(extended)
    body, kept = piece.constraints, kept_columns(extended, piece)
    order = [*kept, *sorted(set(range(len(body.columns))).difference(kept))]
    ordered = restricted(body, order)
    rows: list[Row] = []
    for row in ordered.rows:
        is_ranged = row.lower is not None and row.upper is not None and row.lower != row.upper
        for sides in ((row.lower, None), (None, row.upper)) if is_ranged else ((row.lower, row.upper),):
            if sides != (None, None):
                rows.append(Row(f"r{len(rows) + 1}", row.coefficients, *sides))
    return replace(ordered, rows=tuple(rows))


def _floats(vector: Vector) -> dict[str, float]:
    return {name: to_float(value) for name, value in exact_values(vector).items()}


def rounded_relation(relation: Inequality | Equation) -> dict[str, Any]:
    """Each coprime integer as its nearest double, after a power of two where one would overflow."""
    whole = relation.normalized()
    values, rhs = exact_values(whole.coefficients), to_rational(whole.rhs)
    largest = max(map(binary_exponent, (*values.values(), rhs)))
    unit = fmpq(2) ** -(largest if largest > _LARGEST_EXPONENT else 0)
    return {
        "coefficients": {name: to_float(unit * value) for name, value in values.items()},
        "rhs": to_float(unit * rhs),
    }


def row_of(polyhedron: Polyhedron, relation: Inequality | Equation) -> Sparse:
    """The homogeneous row h with h . (x, 1) <= 0, in the relation's own scale."""
    row = to_sparse(polyhedron, relation.coefficients)
    if relation.rhs:
        row[len(polyhedron.variables)] = -to_rational(relation.rhs)
    return scaled(row, fmpq(-1)) if isinstance(relation, Inequality) and relation.sense == ">=" else row


def inequality_of(polyhedron: Polyhedron, row: Sparse) -> Inequality:
    form = dict(row)
    rhs = -form.pop(len(polyhedron.variables), fmpq(0))
    return Inequality(named(polyhedron.variables, form), rhs).normalized()
