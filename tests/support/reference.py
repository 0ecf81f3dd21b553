"""Small sets drawn at random, each with the truth about it from pycddlib or brute force alone."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import cdd
import cdd.gmp
from hypothesis import strategies as st

import exactfacet as ef

small = st.sampled_from([0, 1, -1, 0, 1, -1, 2, -2, 3])


def vectors(size, entries=small):
    return st.lists(entries, min_size=size, max_size=size)


def inner(left, right):
    return sum(a * b for a, b in zip(left, right, strict=True))


def rank(rows):
    return cdd.gmp.matrix_rank(cdd.gmp.matrix_from_array(rows))[2] if rows else 0


@dataclass
class Truth:
    """A set as conv(points) + cone(rays)."""

    size: int
    points: list
    rays: list

    def __post_init__(self):
        self.rays = self.rays if self.points else []

    @property
    def dimension(self):
        return rank([[1, *p] for p in self.points] + [[0, *r] for r in self.rays]) - 1

    def maximum(self, form):
        """None if unbounded."""
        return (
            None if any(inner(form, r) > 0 for r in self.rays) else max(inner(form, p) for p in self.points)
        )

    def face(self, form, rhs):
        points = [p for p in self.points if inner(form, p) == rhs]
        return Truth(self.size, points, [r for r in self.rays if inner(form, r) == 0])

    def classify(self, form, rhs):
        """The verdict, the face's dimension and the best right side."""
        if not self.points:
            return "empty", -1, None
        best = self.maximum(form)
        if best is None or best > rhs:
            return "invalid", None, best
        found, whole = self.face(form, rhs).dimension, self.dimension
        return {whole - 1: "facet", whole: "improper", -1: "slack"}.get(found, "face"), found, best

    def rows(self):
        """Inequalities (form, rhs) that define the set; an equation gives two."""
        array = [[1, *p] for p in self.points] + [[0, *r] for r in self.rays]
        matrix = cdd.gmp.matrix_from_array(array, rep_type=cdd.RepType.GENERATOR)
        output = cdd.gmp.copy_inequalities(cdd.gmp.polyhedron_from_matrix(matrix))
        listed = list(output.array)
        listed += [[-a for a in listed[index]] for index in output.lin_set]
        return [([-a for a in row[1:]], row[0]) for row in listed]

    def contains(self, point):
        return bool(self.points) and all(inner(form, point) <= rhs for form, rhs in self.rows())

    def is_interior(self, point):
        tight = [row for row in self.rows() if inner(row[0], point) == row[1]]
        return self.contains(point) and all(self.classify(*row)[0] == "improper" for row in tight)

    def projected(self, size):
        return Truth(size, [p[:size] for p in self.points], [r[:size] for r in self.rays])


def solve_rows(rows, size):
    """The Truth of rows (form, rhs). The extra row keeps cdd from treating a cone as having no point."""
    array = [[rhs, *(-a for a in form)] for form, rhs in rows] + [[1] + [0] * size]
    matrix = cdd.gmp.matrix_from_array(array, rep_type=cdd.RepType.INEQUALITY)
    output = cdd.gmp.copy_generators(cdd.gmp.polyhedron_from_matrix(matrix))
    listed = list(output.array)
    rays = [row[1:] for row in listed if not row[0]] + [[-a for a in listed[k][1:]] for k in output.lin_set]
    return Truth(size, [[a / row[0] for a in row[1:]] for row in listed if row[0]], rays)


def joined(truths):
    return Truth(truths[0].size, [p for t in truths for p in t.points], [r for t in truths for r in t.rays])


def names(size):
    return [f"x{number + 1}" for number in range(size)]


def inequality(form, rhs, sense="<="):
    return ef.Inequality(dict(zip(names(len(form)), form, strict=True)), rhs, sense)


def form_of(relation, size):
    return [relation.coefficients.get(name, 0) for name in names(size)]


def from_rows(rows, size, integers=()):
    return ef.Polyhedron.from_inequalities(
        [inequality(*r) for r in rows], variables=names(size), integers=integers
    )


def box(size, low, high):
    units = [[int(j == k) for j in range(size)] for k in range(size)]
    return [(unit, high) for unit in units] + [([-a for a in unit], -low) for unit in units]


@st.composite
def row_lists(draw, size):
    """Degenerate on purpose: zero rows, duplicates, hidden equations, and often no box."""
    rows = draw(
        st.lists(st.tuples(vectors(size), st.sampled_from([1, 0, 2, 3, -1, Fraction(1, 2)])), max_size=5)
    )
    for form, rhs in list(rows):
        rows += draw(st.sampled_from([[], [], [], [], [(form, rhs)], [([-a for a in form], -rhs)]]))
    return rows + draw(st.sampled_from([box(size, 0, 1), box(size, -1, 2), box(size, 0, 1)[size:], []]))


@st.composite
def plain_sets(draw, size):
    if draw(st.integers(0, 2)):
        rows = draw(row_lists(size))
        return from_rows(rows, size), solve_rows(rows, size)
    points, rays, lines = (draw(st.lists(vectors(size), max_size=most)) for most in (6, 2, 1))
    rays, lines = (rays, lines) if points else ([], [])
    truth = Truth(size, points, rays + lines + [[-a for a in line] for line in lines])
    return ef.Polyhedron.from_generators(points, rays, lines, variables=names(size)), truth


@st.composite
def split_of(draw, polyhedron, truth):
    form, rhs = draw(vectors(truth.size).filter(any)), draw(small)
    if truth.points:
        sides = [(form, rhs), ([-a for a in form], -rhs - 1)]
        truth = joined([solve_rows([*truth.rows(), side], truth.size) for side in sides])
    return ef.split(polyhedron, inequality(form, rhs)), truth


@st.composite
def any_sets(draw):
    kept, hidden = draw(st.integers(1, 3)), draw(st.sampled_from([0, 0, 1, 2]))
    members = []
    for _ in range(draw(st.sampled_from([1, 1, 2, 3]))):
        member = draw(plain_sets(kept + hidden))
        members.append(draw(split_of(*member)) if draw(st.integers(0, 2)) == 2 else member)
    polyhedron = ef.union([member.project(names(kept)) for member, _ in members])
    truth = joined([known.projected(kept) for _, known in members])
    return draw(split_of(polyhedron, truth)) if draw(st.integers(0, 9)) == 9 else (polyhedron, truth)


def integer_truth(rows, size, whole, reach):
    """The hull of the points whose first `whole` coordinates are integers within `reach` of 0."""
    relaxed, points = solve_rows(rows, size), []
    for head in product(range(-reach, reach + 1), repeat=whole) if relaxed.points else ():
        rest = [(form[whole:], rhs - inner(form[:whole], head)) for form, rhs in rows]
        if whole < size:
            points += [[*head, *tail] for tail in solve_rows(rest, size - whole).points]
        elif all(rhs >= 0 for _, rhs in rest):
            points.append(list(head))
    return Truth(size, points, relaxed.rays)


@st.composite
def integer_sets(draw):
    """Bounded models in up to 4 variables, and unbounded ones small enough for a wide brute force."""
    if draw(st.integers(0, 2)):
        size = draw(st.integers(1, 4))
        whole, reach = draw(st.integers(max(1, size - 2), size)), 2
        sides = st.sampled_from([1, 2, 3, Fraction(3, 2), Fraction(7, 3), 0, -1])
        rows = draw(st.lists(st.tuples(vectors(size, st.integers(-4, 4)), sides), max_size=4))
        rows += draw(row_lists(size))[:2] + box(
            size, draw(st.sampled_from([0, -1])), draw(st.sampled_from([1, 2]))
        )
    else:
        size = draw(st.integers(1, 3))
        whole, reach = min(size, draw(st.integers(1, 2))), 12
        entries = st.sampled_from([1, -1, 0, 2, -2] if size < 3 else [1, -1, 0])
        sides = st.sampled_from([Fraction(1, 2), Fraction(-1, 3), 0, 1])
        rows = draw(st.lists(st.tuples(vectors(size, entries), sides), max_size=3))
        rows += [([-a for a in form], draw(sides)) for form, _ in rows[: draw(st.integers(0, 1))]]
    kept = draw(st.sampled_from([size, size, max(1, size - 1)]))
    polyhedron = from_rows(rows, size, names(whole)).project(names(kept))
    return polyhedron, integer_truth(rows, size, whole, reach).projected(kept)


@st.composite
def cuts_for(draw, truth):
    """Mostly tight ones: facets, sums of facets, and supporting hyperplanes."""
    form = draw(vectors(truth.size))
    if truth.points and draw(st.booleans()) and truth.rows():
        parts = draw(st.lists(st.sampled_from(truth.rows()), min_size=1, max_size=2))
        form = [sum(column) for column in zip(*(part for part, _ in parts), strict=True)]
    best = truth.maximum(form) if truth.points else None
    return form, (best or 0) + draw(st.sampled_from([0, 0, 0, 0, Fraction(1, 3), Fraction(-1, 3)]))


@st.composite
def points_for(draw, truth):
    """Anywhere, or in the affine hull: an affine combination of the set's own points."""
    if truth.points and draw(st.integers(0, 3)):
        a, b, c = (draw(st.sampled_from(truth.points)) for _ in range(3))
        s, t = (draw(st.sampled_from([2, -1, Fraction(1, 2), 0, 3])) for _ in range(2))
        ray = draw(st.sampled_from([[0] * truth.size, *truth.rays]))
        return [x + s * (y - x) + t * (z - x) - r for x, y, z, r in zip(a, b, c, ray, strict=True)]
    return draw(vectors(truth.size, st.sampled_from([0, 1, -1, 2, Fraction(1, 2), -3])))
