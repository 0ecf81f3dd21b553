"""A union of integer hulls gives the answers of its points and rays, listed by brute force."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest

import exactfacet as ef
from exactfacet.certificates.reader import set_from_json
from exactfacet.integer import parameters

NAMES = ("x", "y", "z")


def random_member(draw, kind):
    """A set and its generators. Only z can be unbounded, and then no row holds it back."""
    low, has_ray = [draw.randint(-2, 1) for _ in NAMES], draw.random() < 0.3
    high = [a + draw.randint(0, 3) for a in low]
    rows = [
        (
            [draw.randint(-3, 3), draw.randint(1, 3), 0 if has_ray else draw.randint(-3, 3)],
            draw.randint(-3, 6),
        )
        for _ in range(draw.randint(0, 2))
    ]
    if rows and draw.random() < 0.3:
        rows.append(([-a for a in rows[0][0]], -rows[0][1]))
    relations = [ef.Inequality(dict(zip(NAMES, a, strict=True)), b) for a, b in rows]
    relations += [f"{name} >= {a}" for name, a in zip(NAMES, low, strict=True)]
    relations += [f"{name} <= {a}" for name, a in zip(NAMES[: 3 - has_ray], high, strict=False)]
    box = [range(a, b + 1) for a, b in zip(low, high, strict=True)]
    if kind in ("integer", "listed"):
        points = [p for p in product(*box) if all(sum(map(int.__mul__, a, p)) <= b for a, b in rows)]
        rays = [(0, 0, 1)] * (has_ray and bool(points))
        if kind == "listed":
            return ef.Polyhedron.from_generators(points, rays, variables=NAMES), points, rays
        return ef.Polyhedron.from_inequalities(relations, variables=NAMES[::-1], integers=True), points, rays
    # With x whole the fibres are polyhedra, and a split is two of them.
    member = ef.Polyhedron.from_inequalities(relations, integers="x")
    sides = [f"x = {a}" for a in box[0]] if kind == "mixed" else [f"x <= {low[0]}", f"x >= {low[0] + 1}"]
    parts = [ef.describe(member.relax().with_rows(side), vertices=True) for side in sides]
    points, rays = (
        [tuple(v.values()) for p in parts for v in getattr(p, k) or ()] for k in ("vertices", "rays")
    )
    return member if kind == "mixed" else ef.split(member, sides[0]), points, rays


def random_union(draw):
    others = draw.choices(["integer", "integer", "mixed", "split", "listed"], k=draw.randint(1, 2))
    members = [random_member(draw, kind) for kind in draw.sample(["integer", *others], len(others) + 1)]
    points, rays = ([v for member in members for v in member[k]] for k in (1, 2))
    sets = ef.union([m[0] for m in members]), ef.Polyhedron.from_generators(points, rays, variables=NAMES)
    return [s.project(drop="y") for s in sets] if draw.random() < 0.2 else sets


def confirmed(result):
    outcome = ef.check(result, model=result.polyhedron)
    assert outcome, outcome.reason
    return result


@pytest.mark.parametrize("seed", range(40))
def test_every_query_agrees_with_the_listed_points(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(parameters, "MOST_COLUMNS_FOR_PLAIN_POINTS", 0)
    draw, options = Random(seed), {"no_float": seed % 5 == 0}
    union, listed = random_union(draw)
    for _ in range(4):
        terms = {name: Fraction(draw.choice((-2, -1, 0, 0, 1, 3)), 2) for name in listed.variables}
        cut = ef.Inequality(terms, draw.randint(-2, 4))
        brief = confirmed(ef.certify(union, cut, validity_only=True, **options))
        assert brief.verdict == ef.certify(listed, cut, validity_only=True).verdict
        best, found = (
            ef.optimize(listed, maximize=terms),
            confirmed(ef.optimize(union, maximize=terms, **options)),
        )
        assert (found.verdict, found.objective) == (best.verdict, best.objective)
        cut = ef.Inequality(terms, (best.objective or 0) + draw.choice((0, 0, 0, 0, 1, -1)))
        mine, theirs = confirmed(ef.certify(union, cut, **options)), ef.certify(listed, cut)
        for key in ("verdict", "dimension", "face_dimension", "best_rhs"):
            assert getattr(mine, key) == getattr(theirs, key)
        assert mine.explain()
        if theirs.verdict in ("face", "slack"):
            facets = confirmed(ef.strengthen(union, cut, **options)).facets
            assert all(ef.certify(listed, term.relation).verdict == "facet" for term in facets)
        point = {name: Fraction(draw.randint(-4, 6), 2) for name in listed.variables}
        mine = confirmed(ef.separate(union, point, **options))
        assert mine.verdict == ef.separate(listed, point).verdict
        assert mine.cut is None or ef.certify(listed, mine.cut).verdict == mine.verdict
    mine = confirmed(ef.describe(union, facets=True, vertices=True, complete=True, **options))
    theirs = ef.describe(listed, facets=True, vertices=True)
    assert (len(mine.facets), len(mine.vertices)) == (len(theirs.facets), len(theirs.vertices))
    comparison = ef.compare(union, listed)
    assert comparison.verdict == "equal"
    assert ef.check(comparison)


def whole(*rows):
    return ef.Polyhedron.from_inequalities(rows, variables=["x", "y"], integers=True)


def test_a_piece_lends_its_rays_to_a_face_that_it_misses_unless_it_is_empty():
    corner = whole("x = 0", "y = 0")
    assert confirmed(ef.certify(ef.union(corner, whole("x = 1", "y >= 0")), "x >= 0")).verdict == "facet"
    assert confirmed(ef.describe(ef.union(corner, whole("2 x = 1", "y >= 0")))).dimension == 0


def test_an_empty_union_has_a_conflict_in_each_piece():
    result = confirmed(ef.describe(ef.union(whole("odd: 2 x = 1"), whole("half: 2 y = 3")), conflict=True))
    assert result.conflict == ("odd in piece 1", "half in piece 2")


def test_rows_join_each_member():
    union = ef.union(whole("0 <= 2 x <= 3", "y = 0"), whole("x = 0", "0 <= 2 y <= 5"))
    assert str(confirmed(ef.lift(union, "x <= 1", "y")).cut) == "2 x + y <= 2"
    assert ef.optimize(union.with_rows(iter(["2 y <= 3"])), maximize="y").objective == 1
    assert [r.verdict for r in ef.certify_all(union, ["x >= 0", "x <= 1"])] == ["facet", "face"]
    assert ef.compare(union).verdict == "subset"
    assert set_from_json(ef.describe(union).certificate["set"]) == union
    assert confirmed(ef.certify(union.fix(x=0), "y <= 2", time_limit=0)).verdict == "undecided"
