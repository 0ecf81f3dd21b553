"""The lifted form of a union, x = sum x^i with A^i x^i <= b^i lambda_i, on which (4) rests."""

from __future__ import annotations

import exactfacet as ef
from proofs.record import Record


def lifted(*second_piece: str) -> ef.Polyhedron:
    """The first piece is the origin, so x is the second piece's copy and t its share."""
    return ef.Polyhedron.from_inequalities([*second_piece, "0 <= t <= 1"], variables=["x1", "x2", "t"])


def prove(record: Record) -> None:
    origin = ef.Polyhedron.from_inequalities(["x1 = 0", "x2 = 0"])
    half_line = lifted("x1 >= 0", "x2 = t")
    record.keep("closure", ef.separate(half_line.project("x*"), [1, 0]), "inside")
    # Where x2 = 0 the half-line has no share, so the convex hull itself holds only the origin there.
    record.keep("no-share", ef.certify(half_line, "t <= x2"), "improper")
    record.conclude(
        "Behind (4): the lifted form describes the convex hull of a union",
        "its closure: for the origin and the half-line `x1 >= 0, x2 = 1` it also holds (1, 0)",
    )

    nothing = ef.Polyhedron.from_inequalities(["x2 >= 1", "x2 <= 0"], variables=["x1", "x2"])
    record.keep(
        "empty-piece-kept", ef.describe(lifted("x2 >= t", "x2 <= 0").project("x*")), "nonempty", dimension=1
    )
    record.keep("empty-piece-dropped", ef.describe(ef.union(origin, nothing)), "nonempty", dimension=0)
    record.conclude(
        "Behind (4): an empty piece adds nothing to the lifted form",
        "false: `1 <= x2 <= 0` turns the origin into a line. Empty pieces must be dropped first",
    )
