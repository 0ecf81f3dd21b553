"""The set on which a local cut is judged: the given one, with the cut's conditions as its last rows."""

from __future__ import annotations

from collections.abc import Sequence

from exactfacet.sets.linear import Equation, Inequality, written_json
from exactfacet.sets.polyhedron import Polyhedron, memory_of

ROW_PREFIX = "given."
"""The rows are named with this and their number, by which `check` tells them from the model's own."""


def within(polyhedron: Polyhedron, given: Sequence[Inequality | Equation]) -> Polyhedron:
    """The cuts of one node come together, so the latest such set is kept, with all that it has learnt.

    >>> square = Polyhedron.from_inequalities(["0 <= x <= 1", "0 <= y <= 1"])
    >>> within(square, [Inequality({"x": 1}, 0)]).rows[-1].name
    'given.1'
    """
    if not given:
        return polyhedron
    memory, rows = memory_of(polyhedron), list(map(written_json, given))
    if "local" not in memory or memory["local"][0] != rows:
        named = [row | {"name": f"{ROW_PREFIX}{number}"} for number, row in enumerate(rows, 1)]
        memory["local"] = rows, polyhedron.with_rows(named)
    local: Polyhedron = memory["local"][1]
    return local


def without_conditions(cut: Inequality) -> Inequality:
    return Inequality(cut.coefficients, cut.rhs, cut.sense, cut.name) if cut.given else cut
