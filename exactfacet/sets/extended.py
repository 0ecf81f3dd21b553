"""The extended formulation of a union of pieces, which for one split is system (4) of the paper.

For nonempty parts `{x : A_k x <= b_k}`, the closed convex hull of their union is the projection on x of

    x = sum_k x_k,   A_k x_k <= share_k b_k,   sum_k share_k = 1,   share_k >= 0.

A piece is one part, or two if it has a split.
"""

from __future__ import annotations

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.errors import InputError
from exactfacet.lp.solver import maximize
from exactfacet.lp.system import Infeasible, System
from exactfacet.sets.pieces import Bound, Constraints, Piece, Row, unused_prefix


def piece_system(piece: Piece, side: int = 0) -> System:
    """The piece's rows, then its split's: held at its lower side for -1, its upper for 1, free for 0."""
    body = piece.constraints
    rows = [(row.coefficients, row.lower, row.upper) for row in body.rows]
    if piece.split is not None:
        rhs = piece.split.rhs
        rows.append((piece.split.coefficients, rhs + 1 if side > 0 else None, rhs if side < 0 else None))
    return System.of(zip(body.lower, body.upper, strict=True), rows)


def plain_rows(pieces: tuple[Piece, ...], variables: tuple[str, ...]) -> Constraints:
    """Rows whose projection on `variables` is that of the hull of the pieces."""
    if len(pieces) == 1 and pieces[0].split is None:
        return pieces[0].constraints
    if any(piece.integers for piece in pieces):
        raise InputError("a union of integer hulls cannot be written as plain rows; relax it first")
    names = list(variables)
    links: list[Sparse] = [{position: -ONE} for position in range(len(names))]
    shares: Sparse = {}
    rows: list[Row] = []
    for piece in pieces:
        columns = {name: column for column, name in enumerate(piece.body.columns)}
        for side in (0,) if piece.split is None else (-1, 1):
            system = piece_system(piece, side)
            # An empty piece would still add its recession directions.
            if isinstance(maximize(system, {}, use_floats=False), Infeasible):
                continue
            start, prefix = len(names), unused_prefix(f"part{len(shares) + 1}", variables)
            names += [f"{prefix}_{name}" for name in piece.constraints.columns] + [prefix]
            share = len(names) - 1
            shares[share] = ONE
            for link, name in zip(links, variables, strict=True):
                link[start + columns[name]] = ONE
            for variable, level, low, high in system.sides():
                row = {start + column: value for column, value in system.matrix.form(variable).items()}
                if level:
                    row[share] = -level
                rows.append(Row(f"cone{len(rows) + 1}", row, low, high))
    rows += [Row(f"link{position + 1}", link, ZERO, ZERO) for position, link in enumerate(links)]
    rows.append(Row("convexity", shares, ONE, ONE))
    lower: tuple[Bound, ...] = tuple(ZERO if column in shares else None for column in range(len(names)))
    return Constraints(tuple(names), tuple(rows), lower, (None,) * len(names))
