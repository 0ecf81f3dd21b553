"""Facets in classes under the set's affine symmetries, or under permutations of its variables.

An affine symmetry permutes the vertices and the extreme rays, so it is a linear symmetry of the vectors
(x, 1) and (r, 0), once the lines are factored out. A polytope's symmetries also fix the mean of its vertices,
and so permute the facets when each is scaled to a slack of 1 there. The shorter of the two lists is used.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from heapq import nsmallest
from math import lcm
from typing import NamedTuple

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.spaces import Echelon
from exactfacet.arithmetic.tables import Table, table_of
from exactfacet.arithmetic.vectors import Sparse, combine, dot, negated, primitive, scaled
from exactfacet.enumeration.cones import integer_rows
from exactfacet.enumeration.lists import Lists
from exactfacet.enumeration.symmetry import Group, Normal, linear_symmetries
from exactfacet.geometry.sparse_forms import clutter, sparse_form

# So many of a class's least cluttered members are made sparse, and the best of them is shown.
_CANDIDATES = 4


class Orbit(NamedTuple):
    """A class: its readable form, the listed row that this is a form of, and how many vertices it holds."""

    readable: Sparse
    row: Sparse
    size: int
    vertices: int
    members: list[Sparse]


class Symmetries:
    """The affine symmetries of a nonempty set, acting on its inequalities. Its generators are enumerated."""

    def __init__(self, lists: Lists) -> None:
        self._hull, size = lists.hull, lists.hull.size
        vertices, rays, lines = lists.find_generators()
        quotient = Echelon([{k: line[k] for k in lists.places if k in line} for line in lines])
        self._places = [k for k in lists.places if k not in quotient.pivot_columns]
        self.points = [vertex | {size: ONE} for vertex in vertices]
        if not rays and lists.has_all_facets and 0 < len(lists.facets) < len(vertices):
            total = combine(dict.fromkeys(range(len(vertices)), ONE), self.points)
            rows = (self._hull.affine_hull.reduce(row) for row in lists.facets)
            group = linear_symmetries(self._table([scaled(row, ONE / dot(row, total)) for row in rows]))
            self.group: Group = replace(group, actions=[action.T for action in group.actions])
        else:
            directions = [
                primitive({k: a for k, a in quotient.reduce(ray).items() if k in self._places})
                for ray in rays
            ]
            vectors = [*map(quotient.reduce, self.points), *directions]
            self.group = linear_symmetries(self._table(vectors), [0] * len(vertices) + [1] * len(rays))

    def _table(self, vectors: Sequence[Sparse]) -> Table:
        """All in one scale, because the symmetries must keep each vector's length."""
        scale = lcm(*{int(value.q) for vector in vectors for value in vector.values()})
        rows = ([int((vector.get(k, ZERO) * scale).p) for k in self._places] for vector in vectors)
        return table_of(rows, len(self._places))

    def normals(self, rows: Iterable[Sparse]) -> list[Normal]:
        """The same for two valid rows just if they agree up to positive scale and the set's equations."""
        return integer_rows((negated(self._hull.affine_hull.reduce(row)) for row in rows), self._places)


class Permutations(Symmetries):
    """Permutations of the variables that keep a nonempty set. A generator has each position's image."""

    def __init__(self, lists: Lists, generators: Sequence[Sequence[int]], order: int) -> None:
        self._hull, self._places, size = lists.hull, lists.places, lists.hull.size
        self.points = [vertex | {size: ONE} for vertex in lists.find_generators().vertices]
        reduce = self._hull.affine_hull.reduce
        actions = [self._table([reduce({[*g, size][k]: ONE}) for k in self._places]) for g in generators]
        self.group = Group(order, actions=actions)


def facet_classes(lists: Lists, symmetries: Symmetries) -> list[Orbit]:
    """The classes of all facets, those with most vertices first."""
    waiting, orbits = dict(zip(symmetries.normals(lists.facets), lists.facets, strict=True)), []
    while waiting:
        members = [waiting.pop(normal) for normal in symmetries.group.orbit(next(reversed(waiting)))]
        orbits.append(_orbit(lists, members, len(members), symmetries.points))
    return _in_order(orbits, lists.hull.size)


def classes_so_far(lists: Lists) -> list[Orbit]:
    """After a limit, the first classes that the search had met, under the symmetries of the given points."""
    size = lists.hull.size
    points = list({frozenset(w.position.items()): w.homogeneous(size) for w in lists.inner}.values())
    representatives = zip(lists.facets, lists.orbit_sizes[:200], strict=False)
    return _in_order([_orbit(lists, [row], count, points) for row, count in representatives], size)


def _orbit(lists: Lists, members: list[Sparse], count: int, points: list[Sparse]) -> Orbit:
    size, equations = lists.hull.size, lists.hull.whole.equations

    def rank(row: Sparse) -> tuple[object, ...]:
        return clutter(row, size), sorted(row), [-row[k] for k in sorted(row)]

    fewest = min(len(row) - (size in row) for row in members)
    shortest = (row for row in members if len(row) - (size in row) == fewest)
    forms = [(sparse_form(row, equations, size), row) for row in nsmallest(_CANDIDATES, shortest, key=rank)]
    readable, row = min(forms, key=lambda pair: rank(pair[0]))
    return Orbit(readable, row, count, sum(not dot(row, point) for point in points), members)


def _in_order(orbits: list[Orbit], size: int) -> list[Orbit]:
    return sorted(
        orbits, key=lambda o: (-o.vertices, o.size, clutter(o.readable, size), sorted(o.readable.items()))
    )
