"""Lists from the points of an integer model, against brute force and pycddlib, and false certificates."""

import json
from collections import Counter
from fractions import Fraction
from itertools import product
from pathlib import Path
from random import Random

import cdd
import pytest

import exactfacet as ef
from benchmarks.studies import matchings
from exactfacet.certificates import checker, list_checker
from exactfacet.enumeration import lists
from tests.enumeration.test_lists import as_cdd_row, levels, minimal

pytestmark = pytest.mark.filterwarnings("ignore::exactfacet.InputWarning")


def random_model(random, is_mixed):
    """The set, and points whose hull it is. A continuous variable is the last, so each fibre is a segment."""
    size = random.randint(2, 4)
    box = [(low := random.randint(-2, 1), low + random.randint(0, 4)) for _ in range(size)]
    centre, rows = [random.randint(*ends) for ends in box], []
    for _ in range(random.randint(1, 3)):
        form = [random.randint(-3, 3) for _ in box]
        level = sum(a * x for a, x in zip(form, centre, strict=True))
        if random.random() < 0.25:
            rows += [(form, level), ([-a for a in form], -level)]
        else:
            rows.append((form, level + Fraction(random.randint(0, 7), 2)))
    points = []
    for start in product(*(range(low, high + 1) for low, high in box[:-1])):
        rests = [
            (form[-1], rhs - sum(a * x for a, x in zip(form, start, strict=False))) for form, rhs in rows
        ]
        ends = [Fraction(rest) / a for a, rest in rests if a] if is_mixed else []
        for last in {*range(box[-1][0], box[-1][1] + 1), *ends}:
            if box[-1][0] <= last <= box[-1][1] and all(a * last <= rest for a, rest in rests):
                points.append((*start, last))
    names = [f"x{k + 1}" for k in range(size)]
    model = ef.Polyhedron.from_inequalities(
        *zip(*rows, strict=True), integers=names[: size - is_mixed], bounds=dict(zip(names, box, strict=True))
    )
    if random.random() < 0.25:
        return model.project(names[1:]), sorted({point[1:] for point in points})
    return model, points


@pytest.mark.parametrize("route", ["points", "growing", "mixed"])
def test_random_models_agree_with_brute_force_and_pycddlib(route, monkeypatch):
    if route == "growing":
        monkeypatch.setattr(lists, "_MOST_INTEGER_POINTS", 0)
    seen, random = Counter(), Random(5)
    for _ in range(80 if route == "points" else 25):
        model, points = random_model(random, route == "mixed")
        vectors = [[1, *point] for point in points]
        rows, equations = minimal(vectors, (), cdd.RepType.GENERATOR)
        found = ef.describe(model, facets=True, vertices=True, complete=True)
        listed = [levels(as_cdd_row(facet, found.variables), vectors) for facet in found.facets]
        assert sorted(listed) == sorted(key for row in rows if 0 in (key := levels(row, vectors)))
        assert {tuple(vertex.values()) for vertex in found.vertices} <= set(points)
        assert len(found.equations) == len(equations) and ef.check(found, model=model)
        assert ef.check(ef.describe(model, facets=True), model=model)
        assert ("points" in found.certificate["proof"]) == (route == "points")
        seen.update(flat=bool(equations), full=not equations, projected="projection" in str(model))
    assert min(seen.values()) >= 2


@pytest.mark.parametrize("rows", [["2 x - 3 y <= 1", "y >= 0"], ["-2 <= x + 2 y <= 2", "-3 <= x - y <= 1"]])
def test_a_model_that_propagation_does_not_bound_is_listed_too(rows):
    found = ef.describe(ef.Polyhedron.from_inequalities(rows, integers=True), facets=True, complete=True)
    assert found.facets and "base" in found.certificate["proof"] and ef.check(found)


def test_matchings_have_the_facets_that_edmonds_gives():
    found = ef.describe(matchings(7), facets=True, complete=True)
    assert Counter(facet.rhs for facet in found.facets) == {0: 21, 1: 7 + 35, 2: 21, 3: 1}
    assert ef.check(found, model=matchings(7), strict=True)
    assert "lists every integer point" in found.explain()


def piece(certificate):
    return certificate["set"]["pieces"][0]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda c: c["proof"]["points"].pop(), "is missing"),
        (lambda c: c["claim"]["facets"].pop(), "not complete"),
        (lambda c: c["proof"]["points"].append({"e01": "1", "e02": "1"}), "no integer point"),
        (lambda c: c["proof"]["points"].append({"e01": "1/2"}), "no integer point"),
        (lambda c: c["proof"]["points"].append({"e01": "3"}), "no integer point"),
        (lambda c: c["proof"]["points"].append({"e01": "-1", "e02": "1"}), "no integer point"),
        (lambda c: piece(c)["rows"].pop(), "is missing"),
        (lambda c: piece(c)["integers"].pop(), "every column is integer"),
        (lambda c: piece(c).update(lower=[None] * 10), "do not bound"),
        (lambda c: c["set"]["pieces"].append(piece(c)), "one piece"),
        (lambda c: c.update(format="exactfacet-list/1"), "list/1 lacks"),
        (lambda c: c["proof"].update(vertices=[]), "stray key"),
        (lambda c: c["proof"].update(others=[{"format": "", "claim": {}, "proof": {}}]), "wrong kind"),
    ],
)
def test_a_false_certificate_is_rejected_for_its_fault(change, cause):
    change(certificate := ef.describe(matchings(5), facets=True, complete=True).certificate)
    with pytest.raises(checker.RejectedError, match=cause):
        list_checker.check(certificate)


def test_a_model_with_too_many_points_is_refused_by_the_checker(monkeypatch):
    certificate = ef.describe(matchings(5), facets=True, complete=True).certificate
    monkeypatch.setattr(list_checker, "MAX_POINTS", 5)
    assert "too many points" in ef.check(certificate).reason


@pytest.mark.parametrize("bits", [1, 6, 7, 14, 15, 31, 63, 127, 200])
def test_packed_products_are_the_plain_ones(bits):
    random = Random(bits)
    for _ in range(50):
        others = [
            tuple(random.choice([0, 0, 1, -1, 2**bits - 1, -(2**bits)]) for _ in "abc") for _ in range(4)
        ]
        vector = tuple(random.randint(-1, 1) for _ in "abc")
        products = [list_checker.dot(vector, other) for other in others]
        if min(products) < 0:
            with pytest.raises(checker.RejectedError):
                list_checker.Incidence(others).tight_set(vector, "")
            others = [other for other, level in zip(others, products, strict=True) if level >= 0]
        expected = [k for k, other in enumerate(others) if not list_checker.dot(vector, other)]
        assert list_checker.members(list_checker.Incidence(others).tight_set(vector, "")) == expected


def test_the_frozen_sample_stays_accepted():
    lines = (Path(__file__).parent / "frozen" / "lists-2.jsonl").read_text().splitlines()
    assert len(lines) == 4 and all(ef.check(json.loads(line)) for line in lines)
