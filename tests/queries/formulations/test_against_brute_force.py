"""compare, lift and conflicts on seeded random sets, against enumeration and pycddlib."""

from collections import Counter
from fractions import Fraction
from io import StringIO
from itertools import product
from random import Random

import pytest

import exactfacet as ef

gmp = pytest.importorskip("cdd.gmp")
cdd = pytest.importorskip("cdd")
NAMES = ("x", "y", "z")
GRID = list(product(range(3), repeat=3))
BOX = [(-low, *(sign * (j == k) for j in range(3))) for k in range(3) for low, sign in ((0, 1), (-2, -1))]
KINDS = ("rows", "points", "integer", "projection", "split", "union", "hidden integer")


def level(row, vector):
    """A row (b, a) means b + a . x >= 0, and a generator is (1, x) or (0, r), as in cdd."""
    return sum(a * value for a, value in zip(row, vector, strict=True))


def converted(vectors, kind):
    polyhedron = gmp.polyhedron_from_matrix(gmp.matrix_from_array(vectors, rep_type=kind))
    matrix = gmp.copy_output(polyhedron)
    return [tuple(v) for v in matrix.array] + [tuple(-a for a in matrix.array[k]) for k in matrix.lin_set]


def generators_of(rows):
    found = converted([*rows, (1,) + (0,) * (len(rows[0]) - 1)], cdd.RepType.INEQUALITY)
    return found if any(vector[0] for vector in found) else []


def rows_of(generators):
    return converted(generators, cdd.RepType.GENERATOR) if generators else [(-1, 0, 0, 0)]


def from_rows(rows, names=NAMES, **keywords):
    relations = [ef.Inequality(dict(zip(names, a, strict=True)), -b, ">=") for b, *a in rows]
    return ef.Polyhedron.from_inequalities(relations, variables=names, **keywords)


def from_generators(generators, order=NAMES):
    points, rays = ([dict(zip(NAMES, v[1:], strict=True)) for v in generators if v[0] == k] for k in (1, 0))
    return ef.Polyhedron.from_generators(points, rays, variables=order)


def random_rows(draw, count, width=3):
    return [(draw.randint(-1, 5), *(draw.randint(-3, 2) for _ in range(width))) for _ in range(count)]


def random_set(draw, kind):
    """The set, and generators of it that exactfacet had no part in."""
    rows = random_rows(draw, draw.randint(1, 3))
    if "integer" in kind:
        points = [(1, *p) for p in GRID if all(level(row, (1, *p)) >= 0 for row in rows)]
        if kind == "integer":
            return from_rows(rows + BOX, integers=True), points
        return from_rows(
            [(*r, 0) for r in rows + BOX] + [(0, 1, 0, 0, 1)], (*NAMES, "w"), integers=True
        ).project(NAMES), points
    rows += draw.choice([BOX, BOX, BOX[::2], BOX[:3]])
    if kind == "rows":
        return from_rows(rows), generators_of(rows)
    if kind == "points":
        return from_generators(generators_of(rows), NAMES[::-1]), generators_of(rows)
    if kind == "projection":
        rows = [(*row, 0) for row in rows] + random_rows(draw, 3, 4)
        return from_rows(rows, (*NAMES, "w")).project(NAMES), [v[:4] for v in generators_of(rows)]
    if kind == "split":
        sides = generators_of([*rows, (0, -1, 1, 0)]) + generators_of([*rows, (-1, 1, -1, 0)])
        return ef.split(from_rows(rows), "x - y <= 0"), sides
    (one, first), (other, second) = (random_set(draw, draw.choice(KINDS[:2])) for _ in range(2))
    return ef.union(one, other), first + second


def restated(draw, generators):
    """The same set in another kind of description."""
    rows = [(1, 0, 0, 0), *rows_of(generators)]
    return draw.choice(
        [
            from_rows(rows),
            from_generators(generators),
            from_generators(generators).extended_formulation(),
            ef.union(
                from_generators(generators[:1] if generators and generators[0][0] else []), from_rows(rows)
            ),
        ]
    )


def is_inside(vectors, generators):
    return all(level(row, v) >= 0 for row in rows_of(generators) for v in vectors)


def check_comparisons(seed):
    draw, seen = Random(seed), Counter()
    for kinds in product(KINDS, (*KINDS, "same", "larger")):
        first, mine = random_set(draw, kinds[0])
        if kinds[1] in KINDS:
            second, theirs = random_set(draw, kinds[1])
        else:
            theirs = mine + [(1, *draw.choice(GRID))] * (kinds[1] == "larger")
            second = restated(draw, theirs)
        result = ef.compare(first, second, no_float=draw.random() < 0.5)
        expected = is_inside(mine, theirs), is_inside(theirs, mine)
        assert (result.first_in_second, result.second_in_first) == expected, kinds
        for point, own, other in (
            (result.only_in_first, mine, theirs),
            (result.only_in_second, theirs, mine),
        ):
            if point is not None:
                vector = [(1, *map(point.get, NAMES))]
                assert is_inside(vector, own) and not is_inside(vector, other)
        assert (outcome := ef.check(result)), (kinds, outcome.reason)
        seen.update([result.verdict, *(proof["by"] for proof in result.certificate["proof"].values())])
    return seen


def test_compare_agrees_with_cdd_on_every_pair_of_kinds():
    seen = check_comparisons(1) + check_comparisons(2)
    assert seen.keys() >= {"equal", "subset", "superset", "incomparable", "rows", "generators", "facets"}


def lifted_by_hand(generators, row, order):
    """On faces of the box, the extreme ratio is that of a generator."""
    row, fixed = list(row), dict(order)
    for k, value in order:
        del fixed[k]
        face = [v for v in generators if all(v[j] == at * v[0] for j, at in fixed.items())]
        sign = -1 if value else 1
        ratios = [
            Fraction(-level(row, v), sign * (v[k] - value * v[0])) for v in face if v[k] != value * v[0]
        ]
        step = sign * max(ratios, default=0)
        row[0], row[k] = row[0] - step * value, row[k] + step
    return row


def check_lifting(seed):
    draw = Random(seed)
    polyhedron, generators = random_set(draw, KINDS[seed % len(KINDS)])
    order = [(k, draw.choice([0, 0, 2])) for k in draw.sample(range(1, 4), draw.randint(1, 2))]
    if any((v[k] - value * v[0]) * (-1 if value else 1) < 0 for v in generators for k, value in order):
        return None
    face = [v for v in generators if all(v[k] == value * v[0] for k, value in order)]
    row = [0, *(0 if k in dict(order) else draw.randint(-3, 1) for k in range(1, 4))]
    if not any(v[0] for v in face):
        return None
    row[0] = -min(level(row, v) for v in face if v[0])
    cut = ef.Inequality(dict(zip(NAMES, row[1:], strict=True)), -row[0], ">=")
    result = ef.lift(polyhedron, cut, [(NAMES[k - 1], value) for k, value in order])
    if all(level(row, v) >= 0 for v in face):
        row = lifted_by_hand(generators, row, order)
        assert result.verdict in ("facet", "face", "improper")
    else:
        assert result.verdict == "invalid"
    assert [-result.written.rhs, *(result.written.coefficients.get(name, 0) for name in NAMES)] == row
    assert ef.check(result)
    return result.verdict


def test_lifting_agrees_with_the_ratios_of_all_generators():
    seen = Counter(map(check_lifting, range(140)))
    assert seen["facet"] >= 10 and seen["face"] >= 3


def check_conflict(seed):
    draw, is_integer = Random(seed), seed % 2 == 1
    rows = {f"c{k}": (b - 2, *a) for k, (b, *a) in enumerate(random_rows(draw, draw.randint(2, 6)))}
    if seed % 4 == 1:
        # A thin slab has many real points and few integer ones.
        normal = [draw.randint(2, 7) for _ in NAMES]
        rows = {
            "c0": rows["c0"],
            "low": (-(at := draw.randint(1, 12)), *normal),
            "high": (at, *(-a for a in normal)),
        }
    lines = [
        f" {name}: {ef.Inequality(dict(zip(NAMES, a, strict=True)), -b, '>=')}"
        for name, (b, *a) in rows.items()
        if any(a)
    ]
    bounds = [f" 0 <= {name} <= 2" for name in NAMES]
    text = [
        "Minimize",
        " x + y + z",
        "Subject To",
        *lines,
        "Bounds",
        *bounds,
        *["General", " x y z"] * is_integer,
        "End",
    ]
    rows |= zip((f"{name} {side}" for name in NAMES for side in (">= 0", "<= 2")), BOX, strict=True)
    result = ef.describe(
        ef.read(StringIO("\n".join(text)), format="lp"), conflict=True, no_float=seed % 3 == 0
    )
    assert (outcome := ef.check(result)), outcome.reason
    if result.conflict is None:
        assert result.verdict == "nonempty"
        return None
    chosen = [rows[name] for name in result.conflict]
    if is_integer:
        assert not any(
            all(level(row, (1, *p)) >= 0 for row in chosen) for p in product(range(-4, 7), repeat=3)
        )
    else:
        assert not generators_of(chosen)
    for name, point in zip(result.conflict, result.conflict_points, strict=True):
        vector = (1, *map(point.get, NAMES))
        assert [other for other in result.conflict if level(rows[other], vector) < 0] == [name]
        assert not is_integer or all(value.denominator == 1 for value in vector)
    return is_integer, bool(generators_of(chosen))


def test_conflicts_are_empty_and_minimal():
    seen = Counter(map(check_conflict, range(120)))
    assert seen[False, False] >= 10 and seen[True, False] >= 10 and seen[True, True] >= 1
