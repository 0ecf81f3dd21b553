"""Lists and classes against pycddlib, brute force and published counts."""

from collections import Counter
from fractions import Fraction
from itertools import permutations
from random import Random

import cdd
import cdd.gmp
import pytest
from flint import fmpq_mat
from hypothesis import given, settings

import exactfacet as ef
from exactfacet.arithmetic.numbers import to_rational
from exactfacet.certificates import list_checker
from exactfacet.enumeration import decomposition, incremental, lists
from tests.enumeration.polytopes import bell, cuts, random_generators, random_rows, tours
from tests.support.reference import any_sets, integer_sets


@pytest.fixture(params=["as chosen", "direct", "walk", "long list"])
def method(request, monkeypatch):
    """Small inputs, sent down each of the paths that large ones take."""
    if request.param != "as chosen":
        monkeypatch.setattr(lists, "has_few_vertices", lambda *_: False)
    if request.param == "walk":
        monkeypatch.setattr(decomposition, "SHORT_WORK", 0)
        monkeypatch.setattr(decomposition, "_TURN", 1)
        monkeypatch.setattr(decomposition, "_MOST_INTERMEDIATE", -1)
    if request.param == "long list":
        monkeypatch.setattr(incremental, "_LONG_LIST", 0)
        monkeypatch.setattr(incremental, "_BLOCK", 8)


def minimal(rows, linear, kind):
    """By pycddlib: the other representation without redundancy, as (plain rows, linearity rows)."""
    matrix = cdd.gmp.matrix_from_array(rows, lin_set=linear, rep_type=kind)
    other = cdd.gmp.copy_output(cdd.gmp.polyhedron_from_matrix(matrix))
    if other.array:
        cdd.gmp.matrix_canonicalize(other)
    return [
        [row for k, row in enumerate(other.array) if (k in other.lin_set) == side] for side in (False, True)
    ]


def levels(row, vectors):
    """A valid row's values on some vectors, up to scale. They tell it from rows of other faces."""
    values = [sum(a * b for a, b in zip(row, vector, strict=True)) for vector in vectors]
    return tuple(Fraction(value) / (max(values) or 1) for value in values)


def as_cdd_row(facet, variables):
    return [facet.rhs, *(-facet.coefficients.get(name, 0) for name in variables)]


def test_facets_of_random_generators_agree_with_pycddlib(method):
    seen, random = Counter(), Random(1)
    for _ in range(60):
        points, rays, lines = random_generators(random)
        polyhedron = ef.Polyhedron.from_generators(points, rays, lines)
        vectors = [[1, *point] for point in points] + [[0, *way] for way in rays + lines]
        linear = range(len(vectors) - len(lines), len(vectors))
        rows, equations = minimal(vectors, linear, cdd.RepType.GENERATOR)
        expected = [key for row in rows if 0 in (key := levels(row, vectors))[: len(points)]]
        found = ef.describe(polyhedron, facets=True, vertices=True, classes=True, complete=True)
        listed = [levels(as_cdd_row(facet, found.variables), vectors) for facet in found.facets]
        assert (sorted(listed), len(found.equations)) == (sorted(expected), len(equations))
        assert sum(entry.size for entry in found.classes) == len(expected)
        assert all(levels(as_cdd_row(c.facet, found.variables), vectors) in expected for c in found.classes)
        list_checker.check(found.certificate)
        seen.update(flat=bool(equations), rays=bool(found.rays), lines=bool(found.lines))
        seen.update(symmetric=found.symmetries > 2)
    assert min(seen.values()) >= 5


def test_generators_of_random_rows_agree_with_pycddlib(method):
    seen, random = Counter(), Random(2)
    for _ in range(60):
        matrix, sides = random_rows(random)
        rows = [[side, *(-a for a in row)] for row, side in zip(matrix, sides, strict=True)]
        rows.append([1] + [0] * len(matrix[0]))
        vectors, lines = minimal(rows, (), cdd.RepType.INEQUALITY)
        found = ef.describe(ef.Polyhedron.from_inequalities(matrix, sides), vertices=True, complete=True)
        seen.update(empty=found.verdict == "empty", flat=bool(found.equations), rays=bool(found.rays))
        seen.update(lines=bool(found.lines))
        if found.verdict == "empty":
            assert not any(vector[0] for vector in vectors) and found.vertices == () and ef.check(found)
            continue
        listed = [[1, *v.values()] for v in found.vertices] + [[0, *ray.values()] for ray in found.rays]
        assert sorted(levels(v, rows) for v in listed) == sorted(levels(v, rows) for v in vectors)
        assert len(found.lines) == len(lines)
        list_checker.check(found.certificate)
    assert min(seen.values()) >= 2


@pytest.mark.parametrize("sets", [any_sets, integer_sets])
def test_every_kind_of_set_has_certified_and_complete_lists(sets):
    @settings(max_examples=40)
    @given(sets())
    def certified(drawn):
        for keywords in ({"facets": True}, {"vertices": True}, {"classes": True}):
            for complete in (False, True):
                found = ef.describe(drawn[0], complete=complete, **keywords)
                assert found.complete == complete
                if list_checker.holds_list(found.certificate):
                    list_checker.check(found.certificate)
                else:
                    assert found.verdict == "empty" or not (complete or found.facets or found.classes)

    certified()


@pytest.mark.parametrize(
    ("polytope", "symmetries", "classes"),
    [
        (lambda: tours(6), 720, [(15, 36), (15, 24), (10, 18), (60, 9)]),
        (lambda: tours(7), 5040, [(21, 240), (21, 120), (35, 72), (1260, 20), (840, 18), (1260, 16)]),
        (lambda: cuts(6), 23040, [(80, 24), (96, 20), (192, 15)]),
        (lambda: bell(3), 4608, [(36, 48), (72, 32), (576, 20)]),
    ],
)
def test_published_classes(polytope, symmetries, classes):
    found = ef.describe(polytope(), classes=True)
    assert (found.symmetries, [(entry.size, entry.vertices) for entry in found.classes]) == (
        symmetries,
        classes,
    )


def test_a_subtour_inequality_looks_like_one():
    bound, edge, subtour, _ = (entry.facet for entry in ef.describe(tours(6), classes=True).classes)
    assert (str(bound), str(edge)) == ("x01 >= 0", "x01 <= 1")
    cities = {city for name in subtour.coefficients for city in name[1:]}
    assert (len(cities), list(subtour.coefficients.values()), subtour.rhs) == (3, [1, 1, 1], 2)


def test_the_group_has_every_permutation_of_the_vertices_that_is_affine():
    random, orders = Random(3), set()
    for _ in range(40):
        size = random.choice([2, 3])
        points = [
            [Fraction(random.randint(0, 2), 1 + k) for k in range(size)] for _ in range(random.randint(3, 6))
        ]
        found = ef.describe(ef.Polyhedron.from_generators(points), vertices=True, classes=True)
        rows = [[1, *map(to_rational, vertex.values())] for vertex in found.vertices]
        joined = ([a + b for a, b in zip(rows, images, strict=True)] for images in permutations(rows))
        assert found.symmetries == sum(fmpq_mat(both).rank() == found.dimension + 1 for both in joined)
        orders.add(found.symmetries)
    assert len(orders) >= 4


def test_points_that_are_no_vertices_do_not_hide_a_symmetry():
    square = ef.Polyhedron.from_generators([[0, 0], [4, 0], [0, 4], [4, 4], [1, 2], [3, 0], [4, 4]])
    assert ef.describe(square, classes=True).symmetries == 8


def test_workers_walk_to_the_same_list(monkeypatch):
    expected = ef.facets(cuts(6))
    monkeypatch.setattr(decomposition, "SHORT_WORK", 0)
    monkeypatch.setattr(decomposition, "_TURN", 1)
    monkeypatch.setattr(decomposition, "_MOST_INTERMEDIATE", -1)
    # So small that the first tasks come back unfinished.
    monkeypatch.setattr(decomposition, "_ALLOWANCE", 1_000)
    assert ef.facets(cuts(6), jobs=2) == expected
