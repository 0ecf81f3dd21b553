"""Polytopes whose facets are published, and random polyhedra."""

from fractions import Fraction
from itertools import combinations, permutations, product

import exactfacet as ef


def tours(cities):
    edges = list(combinations(range(cities), 2))
    cycles = ((0, *rest) for rest in permutations(range(1, cities)) if rest[0] < rest[-1])
    used = ({frozenset((cycle[k - 1], cycle[k])) for k in range(cities)} for cycle in cycles)
    points = [[int(frozenset(edge) in tour) for edge in edges] for tour in used]
    return ef.Polyhedron.from_generators(points, variables=[f"x{a}{b}" for a, b in edges])


def cuts(nodes):
    sides = [(0, *side) for side in product((0, 1), repeat=nodes - 1)]
    return ef.Polyhedron.from_generators([[a ^ b for a, b in combinations(side, 2)] for side in sides])


def bell(first, second=None):
    left, right = (list(product((0, 1), repeat=count)) for count in (first, second or first))
    return ef.Polyhedron.from_generators(
        [[*a, *b, *(x * y for x in a for y in b)] for a in left for b in right]
    )


def cross_polytope(size):
    """By its rows. Half of them meet in each vertex."""
    return ef.Polyhedron.from_inequalities(list(product((1, -1), repeat=size)), [1] * 2**size)


def random_vectors(random, size, count, is_symmetric):
    vectors = [[random.randint(-2, 2) for _ in range(size)] for _ in range(count)]
    if is_symmetric:
        vectors = [vector[k:] + vector[:k] for vector in vectors[:3] for k in range(size)]
    return vectors


def random_generators(random):
    """Points, rays and lines: often flat, unbounded, symmetric, fractional or huge."""
    size, is_symmetric = random.randint(1, 4), random.random() < 0.5
    counts = random.randint(1, 10), random.choice([0, 0, 1, 3]), random.choice([0, 0, 0, 1])
    kinds = [random_vectors(random, size, count, is_symmetric) for count in counts]
    scale = random.choice([1, 1, Fraction(2, 3), 10**15 + 1])
    kinds[0] = [[scale * value for value in point] for point in kinds[0]]
    if random.random() < 0.4:
        kinds = [
            [[vector[0] + sum(vector) + (kind is kinds[0]), *vector] for vector in kind] for kind in kinds
        ]
    return kinds


def random_rows(random):
    """A and b, with an implicit equation now and then."""
    size = random.randint(1, 4)
    matrix = random_vectors(random, size, random.randint(1, 9), is_symmetric := random.random() < 0.5)
    sides = [1 if is_symmetric else random.randint(-1, 4) for _ in matrix]
    if random.random() < 0.3:
        matrix.append([-2 * a - b for a, b in zip(matrix[0], matrix[-1], strict=True)])
        sides.append(-2 * sides[0] - sides[-1])
    return matrix, sides
