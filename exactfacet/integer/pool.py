"""What all the queries on one model share: its known points, rays, short moves and proven cuts.

A point from an earlier query often refutes a cut at once, or is the first point of its face. A move that led
from one point to another often does so again from a third.
"""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial

from exactfacet.arithmetic.vectors import Sparse, primitive
from exactfacet.integer import parameters
from exactfacet.integer.model.rows import Integers, Level, Model, Move, Point, value_at
from exactfacet.integer.proof.facts import ProvenCut

Bases = dict[int, tuple[Point, list[Move]]]
"""Points by their `id`, each with moves that lead to other points."""


def _key(vector: Move) -> Hashable:
    """FLINT's rationals are slow to hash, so they are taken apart."""
    return frozenset([(j, a) if isinstance(a, int) else (j, int(a.p), int(a.q)) for j, a in vector.items()])


class Pool:
    """`reference` is the point that most `moves` were found from. Each has its effect on every variable.

    `bases` are those of the search for the dimension.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        self.reference: Point | None = None
        self.points: dict[Hashable, Point] = {}
        self.bases: Bases = {}
        self.rays: list[Sparse] = []
        self.moves: dict[Hashable, tuple[Move, Move]] = {}
        self.cuts: list[ProvenCut] = []
        self._entries = 0

    def add(self, point: Point) -> Point:
        key = _key(self._model.columns_of(self._model.require_accepted(point)))
        self._entries += len(point) * (key not in self.points)
        known = self.points.setdefault(key, point)
        while len(self.points) > parameters.MOST_POOLED_POINTS or (
            self._entries > parameters.MOST_POOLED_ENTRIES
            and len(self.points) > parameters.LEAST_POOLED_POINTS
        ):
            self._entries -= len(self.points.pop(next(iter(self.points))))
        return known

    def add_ray(self, ray: Sparse) -> Sparse:
        if (ray := primitive(ray)) not in self.rays:
            self.rays.append(ray)
        return ray

    def add_move(self, move: Move) -> None:
        if 1 < len(move) <= parameters.LONGEST_POOLED_MOVE and (key := _key(move)) not in self.moves:
            self.moves[key] = move, self._model.effect(move)
            if len(self.moves) > 4 * self._model.width + 200:
                del self.moves[next(iter(self.moves))]

    def add_cut(self, cut: ProvenCut) -> None:
        """A long proof is left out, because every certificate that used the cut would have to hold it."""
        is_known = any(known.form.key == cut.form.key and known.rhs <= cut.rhs for known in self.cuts)
        if (
            not is_known
            and sum(len(part.steps) for part in [cut.fact, *cut.fact.closure()])
            <= parameters.LONGEST_POOLED_PROOF
        ):
            self.cuts = [*self.cuts[1 - parameters.MOST_POOLED_CUTS :], cut]

    def best(self, form: Integers) -> Point:
        return max(self.points.values(), key=partial(value_at, form))

    def on_face(self, form: Integers, level: Level) -> list[Point]:
        value = partial(value_at, form)
        return [point for point in reversed(self.points.values()) if value(point) == level]

    def beyond(self, form: Integers, level: Level, count: int) -> list[Point]:
        """That many of the points furthest beyond `form . x <= level`."""
        value = partial(value_at, form)
        return sorted((p for p in self.points.values() if value(p) > level), key=value, reverse=True)[:count]
