"""The permutations of a model's variables that keep its rows, bounds and integrality.

They are affine symmetries of the set that need none of its vertices, so they serve where those are too many
to list.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

from exactfacet.arithmetic.vectors import Sparse
from exactfacet.deadline import check_deadline
from exactfacet.geometry.hull import Hull
from exactfacet.geometry.own_rows import identity
from exactfacet.integer.model.rows import Model
from exactfacet.integer.model.symmetries import Symmetries

MAX_ORBIT = 50_000


class Relabellings(NamedTuple):
    """Generators, each with the image of every kept position and then of the constant's."""

    hull: Hull
    generators: list[list[int]]

    def orbit(self, row: Sparse) -> tuple[set[Hashable], bool]:
        """The identities of a row's images, and whether those are all. It stops past `MAX_ORBIT`."""
        found: set[Hashable] = {identity(self.hull, row)}
        waiting = [row]
        for member in waiting:
            check_deadline()
            if len(found) > MAX_ORBIT:
                return found, False
            for targets in self.generators:
                image = {targets[k]: value for k, value in member.items()}
                if image != member and (key := identity(self.hull, image)) not in found:
                    found.add(key)
                    waiting.append(image)
        return found, True


def relabellings(hull: Hull) -> Relabellings:
    """Those of a set with one cell, whose dimension is settled."""
    (cell,) = hull.cells
    positions = {column: k for k, column in enumerate(cell.kept)}
    symmetries = Symmetries(Model(cell.system, cell.piece.integers, hull.use_floats))
    generators = symmetries.keeping(dict.fromkeys(cell.kept, "kept"))
    return Relabellings(hull, [[*(positions[g.get(k, k)] for k in cell.kept), hull.size] for g in generators])
