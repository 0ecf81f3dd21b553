"""The permutations of the variables that map a set onto itself, found from its lists or given by the user.

A permutation keeps the set just if it keeps its lines, and permutes its vertices and its extreme rays once
those are made orthogonal to the lines. So the group is that of a coloured graph, in which each such vector
is joined to a node for each of its nonzero entries, and that to the entry's variable.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from flint import fmpq_mat

from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.vectors import Sparse, combine, dense, primitive, sparse
from exactfacet.deadline import check_deadline
from exactfacet.enumeration.lists import Lists
from exactfacet.enumeration.symmetry import automorphisms
from exactfacet.geometry.own_rows import identity


def all_permutations(lists: Lists) -> tuple[list[list[int]], int]:
    """Generators of the group of a nonempty set, each with the image of every position, and its order."""
    size, (vertices, rays, lines) = lists.hull.size, lists.find_generators()
    projector = _projector(lines, size)
    if lines:
        vertices, rays = ([combine(vector, projector) for vector in kind] for kind in (vertices, rays))
    colours: list[Hashable] = ["variable"] * size
    edges: list[tuple[int, int]] = []
    entries: dict[tuple[int, object], int] = {}
    for kind, vectors in (
        ("vertex", vertices),
        ("ray", map(primitive, rays)),
        ("line", projector if lines else ()),
    ):
        for number, vector in enumerate(vectors):
            check_deadline()
            node = len(colours)
            colours.append(kind)
            # The lines are kept if the projector is, whose rows move with the variables.
            if kind == "line":
                edges.append((number, node))
            for k, value in vector.items():
                if (entry := (k, (value.p, value.q))) not in entries:
                    entries[entry] = len(colours)
                    edges.append((k, len(colours)))
                    colours.append(entry[1])
                edges.append((node, entries[entry]))
    numbers: dict[Hashable, int] = {}
    order, generators = automorphisms([numbers.setdefault(colour, len(numbers)) for colour in colours], edges)
    return [images[:size] for images in generators], order


def _projector(lines: list[Sparse], size: int) -> list[Sparse]:
    """The rows of the orthogonal projection along the lines."""
    if not lines:
        return [{k: ONE} for k in range(size)]
    basis = fmpq_mat([dense(line, size) for line in lines])
    onto = basis.transpose() * (basis * basis.transpose()).inv() * basis
    return [sparse(int(k == j) - a for j, a in enumerate(row)) for k, row in enumerate(onto.tolist())]


def broken_row(lists: Lists, images: Sequence[int]) -> Sparse | None:
    """An equation or a facet whose image under a permutation is none. The facets must be listed."""
    hull, targets = lists.hull, [*images, lists.hull.size]

    def image(row: Sparse) -> object:
        check_deadline()
        return identity(hull, {targets[k]: a for k, a in row.items()})

    if broken := next(filter(image, hull.whole.equations), None):
        return broken
    return next((row for row in lists.facets if image(row) not in lists.by_identity), None)


def order_of(generators: Sequence[Sequence[int]]) -> int:
    """Of the group that some permutations generate."""
    from sympy.combinatorics import Permutation, PermutationGroup

    return int(PermutationGroup([Permutation(list(images)) for images in generators]).order())
