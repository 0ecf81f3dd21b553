"""Unions, splits, and the extended formulation that writes either as plain rows."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from exactfacet.arithmetic.numbers import ONE, ZERO, to_rational
from exactfacet.arithmetic.vectors import Sparse, negated
from exactfacet.errors import InputError
from exactfacet.lp.solver import maximize
from exactfacet.lp.system import Infeasible, System
from exactfacet.sets.linear import exact_values
from exactfacet.sets.parsing import as_inequality
from exactfacet.sets.pieces import Bound, Constraints, Piece, Row, Split, unused_prefix
from exactfacet.sets.polyhedron import Polyhedron, kept_columns, pieces_of


def union(*sets: Any) -> Polyhedron:
    """The closed convex hull of the union of sets over the same variables, given one by one or as a list."""
    members = list(sets[0]) if len(sets) == 1 and isinstance(sets[0], list | tuple) else list(sets)
    if not members or not all(isinstance(member, Polyhedron) for member in members):
        raise InputError("a union needs one or more polyhedra")
    first: Polyhedron = members[0]
    for member in members:
        if differing := set(member.variables) ^ set(first.variables):
            raise InputError(
                f"the sets of a union need the same variables, but only some have {min(differing)!r}"
            )
        if member.integer_variables and len(members) > 1:
            raise InputError("a union of integer hulls is not supported; take the union of their relaxations")
    objective = first.objective if all(member.objective == first.objective for member in members) else None
    return Polyhedron(first.variables, tuple(piece for m in members for piece in pieces_of(m)), objective)


def split(polyhedron: Polyhedron, disjunction: Any) -> Polyhedron:
    """The hull of the two sides of a split of the relaxation: system (4).

    `disjunction` is either side in integers, such as `"x1 <= 0"` or `"x1 >= 1"`. A set that is itself a union
    or a split is replaced by its extended formulation first.
    """
    relaxed = polyhedron.relax()
    if len(pieces_of(relaxed)) > 1 or pieces_of(relaxed)[0].split is not None:
        relaxed = extended_formulation(relaxed)
    (piece,) = pieces_of(relaxed)
    side = as_inequality(disjunction, piece.body.columns)
    positions = {name: column for column, name in enumerate(piece.body.columns)}
    form = {positions[name]: value for name, value in exact_values(side.coefficients).items()}
    rhs = to_rational(side.rhs)
    if not form or any(value.q != 1 for value in (*form.values(), rhs)):
        raise InputError(
            f"a split needs a variable, integer coefficients and an integer right side, not {side}"
        )
    return replace(relaxed, _pieces=(Piece(piece.body, Split(form, rhs if side.sense == "<=" else rhs - 1)),))


def piece_system(piece: Piece, side: int = 0) -> System:
    """The piece's rows, then its split's: held at its lower side for -1, its upper for 1, free for 0."""
    body = piece.constraints
    rows = [(row.coefficients, row.lower, row.upper) for row in body.rows]
    if piece.split is not None:
        rhs = piece.split.rhs
        rows.append((piece.split.coefficients, rhs + 1 if side > 0 else None, rhs if side < 0 else None))
    return System.of(zip(body.lower, body.upper, strict=True), rows)


def extended_formulation(polyhedron: Polyhedron) -> Polyhedron:
    pieces = pieces_of(polyhedron)
    if len(pieces) == 1 and pieces[0].split is None:
        return replace(polyhedron, _pieces=(Piece(pieces[0].constraints),))
    names = list(polyhedron.variables)
    links: list[Sparse] = [{position: -ONE} for position in range(len(names))]
    shares: Sparse = {}
    rows: list[Row] = []
    for piece in pieces:
        for side in (0,) if piece.split is None else (-1, 1):
            system = piece_system(piece, side)
            # An empty piece would still lend its recession directions.
            if isinstance(maximize(system, {}, use_floats=False), Infeasible):
                continue
            start, prefix = len(names), unused_prefix(f"part{len(shares) + 1}", polyhedron.variables)
            names += [f"{prefix}_{name}" for name in piece.constraints.columns] + [prefix]
            shares[share := len(names) - 1] = ONE
            for link, column in zip(links, kept_columns(polyhedron, piece), strict=True):
                link[start + column] = ONE
            for variable, level, low, high in system.sides():
                row = {start + column: value for column, value in system.matrix.form(variable).items()}
                rows.append(
                    Row(f"cone{len(rows) + 1}", row | negated({share: level} if level else {}), low, high)
                )
    rows += [Row(f"link{position + 1}", link, ZERO, ZERO) for position, link in enumerate(links)]
    rows.append(Row("convexity", shares, ONE, ONE))
    lower: tuple[Bound, ...] = tuple(ZERO if column in shares else None for column in range(len(names)))
    return replace(
        polyhedron, _pieces=(Piece(Constraints(tuple(names), tuple(rows), lower, (None,) * len(names))),)
    )
