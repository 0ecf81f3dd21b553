"""Taking a model apart, and asking about it under a time limit."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, TypeVar

from exactfacet.arithmetic.vectors import Sparse, negated
from exactfacet.errors import InputError, LimitReachedError
from exactfacet.sets.linear import Objective
from exactfacet.sets.pieces import Constraints, Piece
from exactfacet.sets.polyhedron import Polyhedron, given_rows, pieces_of, to_sparse

Answer = TypeVar("Answer", bound=Any)


def decided(result: Answer) -> Answer:
    """The result of a query, unless the time limit cut it short."""
    if result.verdict == "undecided":
        raise LimitReachedError("the time limit was reached")
    return result


def body_of(model: Polyhedron) -> Constraints:
    """The rows of a model over all its columns, hidden ones included."""
    if not isinstance(model, Polyhedron):
        raise InputError(f"expected a Polyhedron, found {type(model).__name__}; `read` makes one from a file")
    if (body := given_rows(model)) is None:
        raise InputError(
            "expected a model given by rows, not generators, a union or a split", source_of(model)
        )
    return body


def objective_of(model: Polyhedron) -> Objective:
    if model.objective is None:
        raise InputError("the model has no objective", source_of(model))
    return model.objective


def gains_of(model: Polyhedron) -> Sparse:
    """The objective's coefficients by position, negated for a minimum, so that more is better."""
    objective = objective_of(model)
    form = to_sparse(model, objective.coefficients)
    return form if objective.sense == "maximize" else negated(form)


def relaxation_of(model: Polyhedron) -> Polyhedron:
    """The set without its splits and without integrality."""
    return replace(model, _pieces=tuple(Piece(piece.body) for piece in pieces_of(model))).relax()


def source_of(model: Polyhedron) -> str | None:
    return model.name or None


def restricted(body: Constraints, kept: list[int]) -> Constraints:
    """The kept columns in the order given, with the rows that use no other."""
    positions = {column: position for position, column in enumerate(kept)}
    rows = (
        replace(row, coefficients={positions[column]: value for column, value in row.coefficients.items()})
        for row in body.rows
        if row.coefficients.keys() <= positions.keys()
    )
    return Constraints(
        tuple(body.columns[column] for column in kept),
        tuple(rows),
        tuple(body.lower[column] for column in kept),
        tuple(body.upper[column] for column in kept),
        frozenset(positions[column] for column in body.integers if column in positions),
    )
