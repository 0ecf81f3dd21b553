"""A second opinion on small sets, from pycddlib alone, and a way to show that each case is reached."""

from fractions import Fraction
from itertools import product

import cdd
import cdd.gmp
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from sympy import Matrix

from exactfacet.sets.pieces import Generators
from exactfacet.sets.polyhedron import pieces_of
from exactfacet.testing.strategies import KINDS, points, polyhedra

NONEMPTY = tuple(kind for kind in KINDS if kind != "empty")
CONTINUOUS = tuple(kind for kind in NONEMPTY if kind != "integer")

MOST_BATCHES = 30


def reaching(*cases, examples=30):
    """Run `test(draw)`, which returns the cases that it met, in seeded batches until all have come up."""

    def decorate(test):
        def run():
            reached, profile = set(), settings()
            for batch in range(MOST_BATCHES):

                @settings(max_examples=examples if profile.derandomize else profile.max_examples)
                @given(st.data())
                def check(data):
                    met = test(data.draw)
                    reached.update([met] if isinstance(met, str) else met)

                (seed(f"{test.__name__} {batch}")(check) if profile.derandomize else check)()
                if reached >= set(cases):
                    break
            assert reached == set(cases), f"missed or unknown cases: {reached ^ set(cases)}"

        return run

    return decorate


def dot(left, right):
    return sum(a * b for a, b in zip(left, right, strict=True))


def along(start, step, direction):
    return [a + step * b for a, b in zip(start, direction, strict=True)]


def rank(rows):
    return Matrix(rows).rank() if rows else 0


def _convert(rows, linear, to_generators):
    kind = cdd.RepType.INEQUALITY if to_generators else cdd.RepType.GENERATOR
    made = cdd.gmp.polyhedron_from_matrix(cdd.gmp.matrix_from_array(rows, lin_set=linear, rep_type=kind))
    output = (cdd.gmp.copy_generators if to_generators else cdd.gmp.copy_inequalities)(made)
    if output.array and not to_generators:
        cdd.gmp.matrix_canonicalize(output)
    listed = list(enumerate(output.array))
    return [row for k, row in listed if k not in output.lin_set], [
        r for k, r in listed if k in output.lin_set
    ]


def _generators(rows, width):
    """Homogeneous vertices and rays, and lines, of {x: b + a x >= 0}; None if it is empty."""
    cone, lines = _convert([[0, 1] + [0] * width] + [[0, *row] for row in rows], set(), True)
    listed = [[v / (row[1] or 1) for v in row[1:]] for row in cone if not row[0]]
    return (listed, [row[1:] for row in lines]) if any(row[0] for row in listed) else None


def _dense(vector, width):
    return [Fraction(str(vector.get(k, 0))) for k in range(width)]


def _sides(form, lower, upper):
    rows = [] if lower is None else [[-Fraction(str(lower)), *form]]
    return rows + ([] if upper is None else [[Fraction(str(upper)), *(-a for a in form)]])


def _cells(piece):
    """The generators of each part of a piece: itself, the sides of its split, or its integer slices."""
    body, width = piece.body, len(piece.body.columns)
    if isinstance(body, Generators):
        listed = [[1, *_dense(v, width)] for v in body.vertices] + [[0, *_dense(r, width)] for r in body.rays]
        return [(listed, [[0, *_dense(line, width)] for line in body.lines])]
    rows = [
        side for row in body.rows for side in _sides(_dense(row.coefficients, width), row.lower, row.upper)
    ]
    rows += [s for k in range(width) for s in _sides(_dense({k: 1}, width), body.lower[k], body.upper[k])]
    extras = [[]]
    if piece.split is not None:
        form = _dense(piece.split.coefficients, width)
        extras = [_sides(form, None, piece.split.rhs), _sides(form, piece.split.rhs + 1, None)]
    elif body.integers:
        corners = _generators(rows, width)[0]
        spans = {k: [int(corner[k + 1] // 1) for corner in corners] for k in body.integers}
        levels = [
            [_sides(_dense({k: 1}, width), v, v) for v in range(min(s), max(s) + 1)] for k, s in spans.items()
        ]
        extras = [[side for pair in fixing for side in pair] for fixing in product(*levels)]
    return filter(None, (_generators(rows + extra, width) for extra in extras))


class Truth:
    """Both descriptions of a nonempty set. Points are lists, and a facet or an equation is (a, b)."""

    def __init__(self, polyhedron):
        self.names, self.size = polyhedron.variables, len(polyhedron.variables)
        listed = []
        for piece in pieces_of(polyhedron):
            kept = [0, *(1 + piece.body.columns.index(name) for name in self.names)]
            for generators, lines in _cells(piece):
                both_ways = generators + lines + [[-v for v in line] for line in lines]
                listed += [[row[k] for k in kept] for row in both_ways]
        rows, equations = _convert([row for row in listed if any(row)], set(), False)
        touching = [row for row in rows if any(g[0] and not dot(row, g) for g in listed)]
        self.facets = [([-a for a in row[1:]], row[0]) for row in touching]
        self.equations = [([-a for a in row[1:]], row[0]) for row in equations]
        self.dimension = self.size - len(equations)
        self.rows = self.facets + self.equations + [([-v for v in a], -b) for a, b in self.equations]
        generators, lines = _generators([[b, *(-v for v in a)] for a, b in self.rows], self.size)
        self.vertices = [row[1:] for row in generators if row[0]]
        self.rays = [row[1:] for row in generators if not row[0]]
        self.lines = [row[1:] for row in lines]

    def contains(self, x):
        return all(dot(a, x) <= b for a, b in self.rows)

    def recedes(self, direction):
        return all(dot(a, direction) <= 0 for a, _ in self.rows)

    def spans(self, x):
        return all(dot(a, x) == b for a, b in self.equations)

    def tight_facets(self, x):
        return [(a, b) for a, b in self.facets if dot(a, x) == b]

    def is_interior(self, x):
        return self.contains(x) and not self.tight_facets(x)

    def scales(self, x, origin):
        """The interval of psi >= 0 with A (x - origin) <= (b - A origin) psi; None if it is empty."""
        low, high = Fraction(0), float("inf")
        for a, b in self.rows:
            level, room = dot(a, x) - dot(a, origin), b - dot(a, origin)
            if room > 0:
                low = max(low, level / room)
            elif room < 0:
                high = min(high, level / room)
            elif level > 0:
                return None
        return (low, high) if low <= high else None

    def classify(self, cut):
        """The verdict and the face's dimension."""
        cut = cut.normalized()
        a = [cut.coefficients.get(name, 0) for name in self.names]
        if any(dot(a, v) > cut.rhs for v in self.vertices) or any(dot(a, r) > 0 for r in self.rays):
            return "invalid", None
        if any(dot(a, line) for line in self.lines):
            return "invalid", None
        tight = [[1, *v] for v in self.vertices if dot(a, v) == cut.rhs]
        if not tight:
            return "slack", -1
        dimension = rank(tight + [[0, *r] for r in self.rays + self.lines if not dot(a, r)]) - 1
        return {0: "improper", 1: "facet"}.get(self.dimension - dimension, "face"), dimension


def draw_set(draw, kinds=NONEMPTY, **sizes):
    polyhedron = draw(polyhedra(*kinds, **sizes))
    return polyhedron, Truth(polyhedron)


def draw_point(draw, polyhedron, where=None):
    return list(draw(points(polyhedron, where)).values())


def draw_origin(draw, polyhedron, truth, x):
    """Anywhere; on a line from x through the set, to either side; at x; or a ray behind x."""
    place = draw(st.sampled_from(["anywhere", "in line", "in line", "behind"]))
    if place == "anywhere":
        return [draw(st.integers(-3, 3)) for _ in x]
    if place == "behind":
        return along(x, -1, draw(st.sampled_from([*truth.rays, *truth.lines, [0] * len(x)])))
    step = draw(st.sampled_from([2, -1, 1, Fraction(1, 2)]))
    return along(x, step, along(draw_point(draw, polyhedron, "inside"), -1, x))
