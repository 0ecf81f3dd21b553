"""The linear maps that permute a list of vectors, as the automorphisms of a coloured graph.

Let the rows v of V span the space, and let Q = V^T V. A permutation of the rows comes from a linear map just
when it keeps every product v Q^-1 w. So those products colour the edges of a complete graph. They are taken
modulo a prime, and the rarest vectors and colours are tried alone first. That can only add automorphisms, and
each generator is then confirmed in exact arithmetic, so the group is the whole group.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from flint import fmpz, nmod_mat

from exactfacet.arithmetic.tables import (
    Table,
    independent_rows,
    primitive_rows,
    product,
    scaled_inverse,
    table_of,
)
from exactfacet.deadline import call_interruptibly, check_deadline
from exactfacet.enumeration.incremental import blocks
from exactfacet.errors import InternalError, LimitReachedError

Normal = tuple[int, ...]
MAX_VECTORS = 6_000
_MANY_NODES = 2_600


@dataclass(frozen=True)
class Group:
    """Generator k takes vector i to vector `permutations[k][i]`, and a facet h to `h @ actions[k]`.

    If it was asked for, `basis` has the numbers of a basis of the vectors that does not depend on their order
    or their coordinates, up to the group.
    """

    order: int = 1
    permutations: Sequence[Sequence[int]] = ()
    actions: Sequence[Table] = ()
    basis: Sequence[int] = ()

    def orbit(self, normal: Normal) -> Iterator[Normal]:
        """Each image of a primitive normal, once, itself first."""
        yield normal
        found, fresh = {normal}, [normal]
        while fresh and self.actions:
            last, fresh = table_of(fresh, len(normal)), []
            for run in blocks(last, 16 * len(normal)):
                for action in self.actions:
                    check_deadline()
                    images = set(map(tuple, primitive_rows(product(run, action)).tolist())) - found
                    fresh += images
                    found |= images
                    yield from images

    def representatives(self, count: int) -> list[int]:
        """The first vector of each orbit."""
        seen: set[int] = set()
        firsts = []
        for first in range(count):
            if first not in seen:
                firsts.append(first)
                fresh = {first}
                while fresh:
                    seen |= fresh
                    fresh = {permutation[k] for permutation in self.permutations for k in fresh} - seen
        return firsts


def automorphisms(colours: Sequence[int], edges: Iterable[Sequence[int]]) -> tuple[int, list[list[int]]]:
    """The order and generators of the group of a simple graph with coloured nodes."""
    import igraph

    graph = igraph.Graph(len(colours), list(edges))
    return int(graph.count_automorphisms(color=colours)), graph.automorphism_group(color=colours)


def _canonical_order(colours: Sequence[int], edges: list[list[int]], count: int) -> Table:
    """The first `count` nodes, in an order that isomorphic graphs share."""
    import igraph

    graph = igraph.Graph(len(colours), edges)
    graph.vs["number"] = range(len(colours))
    numbers = graph.permute_vertices(graph.canonical_permutation(color=colours)).vs["number"]
    return np.array([number for number in numbers if number < count])


def linear_symmetries(vectors: Table, kinds: Sequence[int] | None = None, with_basis: bool = False) -> Group:
    """The linear maps that permute the vectors and keep each one's kind.

    Args:
        vectors: Distinct rows that span the space.
        kinds: A number for each row, if they are not all of one kind.
        with_basis: Also find a canonical basis.

    Raises:
        LimitReachedError: The graph would need more than `MAX_VECTORS` of the rows.

    >>> linear_symmetries(np.array([[0, 0, 1], [2, 0, 1], [1, 1, 1], [3, 1, 1]])).order
    8
    """
    labels = np.zeros(len(vectors), np.int64) + (kinds or 0)
    for prime in _primes():
        residues = (vectors % prime).astype(np.int64)
        gram = nmod_mat((product(residues.T, residues) % prime).tolist(), prime)
        if not gram.det():
            continue
        weighted = residues @ np.array([list(map(int, row)) for row in gram.inv().tolist()]) % prime
        lengths = (weighted * residues).sum(axis=1) % prime + prime * labels
        _, nodes, sizes = np.unique(lengths, return_inverse=True, return_counts=True)
        # Vectors that must stay in place fix the map, if they span the space.
        fixed = np.argsort(nodes)[sizes[np.sort(nodes)] == 1]
        if len(basis := fixed[independent_rows(vectors[fixed])]) == vectors.shape[1]:
            return Group(basis=basis.tolist())
        for chosen in _spanning_subsets(vectors, nodes, sizes):
            for colours, edges in _graphs(nodes[chosen], weighted[chosen] @ residues[chosen].T % prime):
                check_deadline()
                order, generators = _within_limit(automorphisms, colours, edges)
                images = [chosen[generator[: len(chosen)]] for generator in generators]
                if group := _confirmed(vectors, labels, chosen, images, order):
                    if not with_basis:
                        return group
                    ordered = chosen[_within_limit(_canonical_order, colours, edges, len(chosen))]
                    return replace(group, basis=ordered[independent_rows(vectors[ordered])].tolist())
    raise InternalError("no prime tells the products of the vectors apart")


def _within_limit(
    function: Callable[..., Any], colours: list[int], edges: list[list[int]], *more: int
) -> Any:
    """igraph can take seconds on a large graph, and does not look at the time limit."""
    if len(colours) > _MANY_NODES:
        return call_interruptibly(function, colours, edges, *more)
    return function(colours, edges, *more)


def _spanning_subsets(vectors: Table, nodes: Table, sizes: Table) -> Iterator[Table]:
    """Ever more whole classes of vectors of one length, the rarest first. Symmetries keep each subset."""
    order = np.lexsort([nodes, sizes[nodes]])
    ends, wanted = np.cumsum(np.sort(sizes)), independent_rows(vectors[order])[-1] + 1
    while True:
        count = int(ends[min(int(np.searchsorted(ends, wanted)), len(ends) - 1)])
        if count > MAX_VECTORS:
            raise LimitReachedError(
                f"symmetries are sought among at most {MAX_VECTORS:,} like vertices or facets"
            )
        yield order[:count]
        if count == len(vectors):
            return
        wanted = 3 * count


def _primes() -> Iterator[int]:
    """Small enough that sums of products stay within a machine word."""
    return (number for number in range(2**23 - 1, 2, -2) if fmpz(number).is_prime())


def _graphs(nodes: Table, products: Table) -> Iterator[tuple[list[int], list[list[int]]]]:
    """Graphs with ever more of the edge colours. Layer b has the edges whose colour's number has bit b."""
    count = len(nodes)
    # A vector's products with all others tell more about it than its length.
    profiles = np.column_stack([nodes, products.sum(axis=1), (products * products % 1_000_003).sum(axis=1)])
    nodes = np.unique(profiles, axis=0, return_inverse=True)[1].ravel()
    check_deadline()
    ends = np.column_stack(np.triu_indices(count, 1))
    _, colours, sizes = np.unique(products[ends[:, 0], ends[:, 1]], return_inverse=True, return_counts=True)
    check_deadline()
    numbers = np.argsort(np.argsort(sizes, kind="stable"))[colours] + 1
    totals, wanted = np.cumsum(np.sort(sizes)), 4 * count
    while True:
        # The commonest colour is what the others leave.
        used = min(int(np.searchsorted(totals, wanted)) + 1, max(len(sizes) - 1, 1))
        layers = range(used.bit_length())
        edges = [ends[(numbers <= used) & (numbers >> layer & 1 == 1)] + layer * count for layer in layers]
        edges += [np.arange(count)[:, None] + [(layer - 1) * count, layer * count] for layer in layers[1:]]
        yield np.concatenate([nodes + k * count for k in layers]).tolist(), np.concatenate(edges).tolist()
        if used >= len(sizes) - 1:
            return
        wanted = 3 * int(totals[used - 1])


def _confirmed(
    vectors: Table, labels: Table, chosen: Table, generators: list[Table], order: int
) -> Group | None:
    """The group, if each generator's images of the chosen vectors extend to a symmetry of them all."""
    basis = independent_rows(vectors[chosen])
    inverse = scaled_inverse(vectors[chosen[basis]])
    scale = int(product(vectors[chosen[basis]], inverse)[0, 0])
    numbers = {tuple(scale * entry for entry in row): k for k, row in enumerate(vectors.tolist())}
    permutations, actions = [], []
    for images in generators:
        check_deadline()
        linear = product(inverse, vectors[images[basis]])
        targets = np.array([numbers.get(tuple(row), -1) for row in product(vectors, linear).tolist()])
        if targets.min() < 0 or (labels[targets] != labels).any() or (targets[chosen] != images).any():
            return None
        permutations.append(targets.tolist())
        actions.append(primitive_rows(linear.reshape(1, -1)).reshape(linear.shape).T)
    return Group(order, permutations, actions)
