"""System (4) prints pi x^1 >= pi_0 (1 - lambda). The two sides then cover P, and nothing is cut off."""

from __future__ import annotations

import exactfacet as ef
from proofs.record import Record, example, require

_ROWS = (("-4 {x}1 + 4 {x}2", 2), ("2 {x}1 + 2 {x}2", 3), ("-8 {x}1 + 4 {x}2", 1))
_BOUNDS = (("{x}1", 1), ("{x}2", 1), ("-{x}1", 0), ("-{x}2", 0))


def lifted(upper_side: int) -> ef.Polyhedron:
    """(4) for Example 1, with a for x^0, b for x^1, s for lambda and t for 1 - lambda."""
    rows = [
        f"{left.format(x=x)} <= {rhs} {share}" for x, share in ("as", "bt") for left, rhs in _ROWS + _BOUNDS
    ]
    rows += ["a1 <= 0", f"b1 >= {upper_side} t", "a1 + b1 = x1", "a2 + b2 = x2", "s + t = 1", "0 <= s <= 1"]
    return ef.Polyhedron.from_inequalities(rows).project("x*")


def prove(record: Record) -> None:
    model = example("example1.lp")
    record.keep("printed", ef.separate(lifted(0), "1/2, 1"), "inside")
    record.keep("corrected", ef.separate(lifted(1), "1/2, 1"), "facet")
    require(set(ef.facets(lifted(0))) == set(ef.facets(model.relax())), "the printed system is P")
    require(set(ef.facets(lifted(1))) == set(ef.facets(ef.split(model, "x1 <= 0"))), "the other is the hull")
    record.conclude(
        "System (4) describes the hull of the split",
        "**misprint**: as printed it describes P. The fourth line needs `(pi0 + 1)(1 - lambda)`",
    )
