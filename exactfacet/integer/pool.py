"""The integer points and the rays found so far, which all the queries on one model share."""

from __future__ import annotations

from flint import fmpq

from exactfacet.arithmetic.numbers import ZERO
from exactfacet.arithmetic.vectors import Sparse, dot, primitive
from exactfacet.certificates.evidence import Witness
from exactfacet.geometry.cells import Cell


class Pool:
    def __init__(self, cell: Cell) -> None:
        self.cell = cell
        self.points: list[Witness] = []
        self.rays: list[Witness] = []
        self._known: dict[object, Witness] = {}

    def add(self, values: Sparse, is_ray: bool = False) -> Witness:
        witness = self.cell.witness(primitive(values) if is_ray else values, is_ray)
        key = is_ray, frozenset((k, str(value)) for k, value in witness.position.items())
        if key not in self._known:
            self._known[key] = witness
            (self.rays if is_ray else self.points).append(witness)
        return self._known[key]

    def keep_first(self, values: Sparse) -> bool:
        """As a search's `on_point`: keep the point, and stop."""
        self.add(values)
        return False

    def best(self, form: Sparse) -> Witness:
        return max(self.points, key=lambda point: dot(form, point.position))

    def on_face(self, form: Sparse, rhs: fmpq) -> list[Witness]:
        """The points on the hyperplane, then the rays along it."""
        return [w for w in self.points + self.rays if dot(form, w.position) == (ZERO if w.is_ray else rhs)]

    def violating(self, form: Sparse, rhs: fmpq, count: int) -> list[Witness]:
        """The rays that leave `form . x <= rhs`, and the `count` points furthest beyond it."""
        beyond = [
            (level, k) for k, point in enumerate(self.points) if (level := dot(form, point.position)) > rhs
        ]
        furthest = [self.points[k] for _, k in sorted(beyond, reverse=True)[:count]]
        return [ray for ray in self.rays if dot(form, ray.position) > 0] + furthest
