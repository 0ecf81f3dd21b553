"""The permutations of a model's columns that keep its rows, its bounds and its integer columns.

They are the automorphisms of a coloured graph with a node for each column and each side of a row, which
igraph finds. An objective plays no part, so there are often far more than a solver sees.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import pairwise
from math import gcd
from time import perf_counter

from flint import fmpq

from exactfacet.certificates.evidence import Cycles
from exactfacet.deadline import call_within_deadline, check_deadline
from exactfacet.integer import parameters
from exactfacet.integer.model.rows import Model

Permutation = dict[int, int]
"""The image of each column that moves."""


class Symmetries:
    def __init__(self, model: Model) -> None:
        self._model, width = model, model.width
        labels: list[Hashable] = [
            (j in model.integers, str(model.lower[j]), str(model.upper[j])) for j in range(width)
        ]
        sides: dict[Hashable, tuple[dict[int, int], str]] = {}
        for k in range(width, model.size):
            check_deadline()
            unit = gcd(*model.forms[k].values()) or 1
            for sign, end in ((1, model.upper[k]), (-1, model.lower[k])):
                if end is not None:
                    terms, rhs = (
                        {j: sign * a // unit for j, a in model.forms[k].items()},
                        fmpq(sign * end) / unit,
                    )
                    sides[frozenset(terms.items()), str(rhs)] = terms, str(rhs)
        self._edges: list[tuple[int, int]] = []
        for terms, rhs_text in sides.values():
            # The columns with one coefficient share a node, and those with the least use the side's own.
            least, own = min(terms.values(), default=0), len(labels)
            nodes = {least: own}
            labels.append(("side", rhs_text, least))
            for j, a in terms.items():
                if a not in nodes:
                    nodes[a] = len(labels)
                    labels.append(("coefficient", a))
                    self._edges.append((own, nodes[a]))
                self._edges.append((nodes[a], j))
        self._labels = labels
        patterns: dict[Hashable, int] = {}
        self._patterns = [patterns.setdefault(tuple(entries[1:]), len(patterns)) for entries in model.columns]
        # igraph cannot be interrupted, so under a time limit a large graph first gets a process.
        self._is_quick = len(self._edges) <= parameters.MOST_EDGES_IN_THIS_PROCESS
        model.work.spend(model.work.worth_of(parameters.SECONDS_AN_EDGE * len(self._edges)))

    def keeping(self, marks: Mapping[int, Hashable]) -> list[Permutation]:
        """Generators of the symmetries that map each column to one with the same mark, or with none."""
        # Equal columns may be swapped at will. igraph would return a whole permutation for each swap, and
        # thousands of those fill the memory, so it gets them numbered and the swaps are added here.
        equals: dict[Hashable, list[int]] = {}
        labels = list(self._labels)
        for j, pattern in enumerate(self._patterns):
            (earlier := equals.setdefault((pattern, labels[j], marks.get(j)), [])).append(j)
            labels[j] = labels[j], marks.get(j), len(earlier)
        colours: dict[Hashable, int] = {}
        coloured = [colours.setdefault(label, len(colours)) for label in labels]
        work, arguments = self._model.work, (coloured, self._edges, self._model.width)
        found, seconds = (
            _automorphisms(*arguments) if self._is_quick else call_within_deadline(_automorphisms, *arguments)
        )
        self._is_quick = self._is_quick or seconds < parameters.SECONDS_OF_GRACE
        work.spend(work.worth_of(parameters.SECONDS_AN_EDGE * len(self._edges) * (1 + len(found) / 10)))
        return found + [{j: k, k: j} for columns in equals.values() for j, k in pairwise(columns)]


def _automorphisms(
    colours: list[int], edges: list[tuple[int, int]], width: int
) -> tuple[list[Permutation], float]:
    """Generators, and the seconds that they took."""
    import igraph

    start = perf_counter()
    generators = igraph.Graph(len(colours), edges).automorphism_group(color=colours)
    moved = ({j: image for j, image in enumerate(images[:width]) if j != image} for images in generators)
    return [permutation for permutation in moved if permutation], perf_counter() - start


def orbits_of(generators: Sequence[Permutation]) -> dict[int, list[int]]:
    """For each column that moves, its orbit. The columns of one orbit share the list."""
    neighbours: dict[int, list[int]] = {}
    for permutation in generators:
        for j, image in permutation.items():
            neighbours.setdefault(j, []).append(image)
    orbits: dict[int, list[int]] = {}
    for first in sorted(neighbours):
        if first not in orbits:
            orbits[first] = orbit = [first]
            for j in orbit:
                for image in neighbours[j]:
                    if image not in orbits:
                        orbits[image] = orbit
                        orbit.append(image)
    return orbits


def spanning_orbit(generators: Iterable[Permutation], column: int) -> list[Permutation]:
    """Some of the generators under which the column has the same orbit."""
    orbit, chosen, waiting = {column}, [], list(generators)
    while found := next((g for g in waiting if any(j in orbit and g[j] not in orbit for j in g)), None):
        chosen.append(found)
        orbit = set(orbits_of(chosen)[column])
    return chosen


def cycles_of(permutation: Permutation) -> Cycles:
    cycles, seen = [], set[int]()
    for first in sorted(permutation):
        if first not in seen:
            cycle = [first]
            while (image := permutation[cycle[-1]]) != first:
                cycle.append(image)
            seen.update(cycle)
            cycles.append(tuple(cycle))
    return tuple(cycles)
