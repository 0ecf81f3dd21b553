"""Textbook facets, unbounded lattices, and the cuts that SCIP added to p0033."""

import json
from collections import Counter
from fractions import Fraction
from itertools import combinations

import pytest

import exactfacet as ef
from tests.support.checks import accepted


def binary(rows, names):
    bounds = [f"0 <= {name} <= 1" for name in names]
    return ef.Polyhedron.from_inequalities([*rows, *bounds], variables=names, integers=names)


def integer(*rows, continuous=()):
    relaxed = ef.Polyhedron.from_inequalities(list(rows))
    return ef.Polyhedron.from_inequalities(list(rows), integers=set(relaxed.variables) - set(continuous))


RIM = [f"x{k}" for k in range(5)]
CYCLE = [f"x{k} + x{(k + 1) % 5} <= 1" for k in range(5)]
ODD_HOLE = " + ".join(RIM) + " <= 2"


def test_the_odd_hole_is_a_facet_of_the_five_cycle(no_float):
    result = accepted(ef.certify(binary(CYCLE, RIM), ODD_HOLE, no_float=no_float))
    assert (result.verdict, result.dimension) == ("facet", 5)


def test_a_hub_lifts_the_odd_hole_to_the_wheel(no_float):
    wheel = binary(CYCLE + [f"hub + {name} <= 1" for name in RIM], [*RIM, "hub"])
    result = accepted(ef.certify(wheel, ODD_HOLE, no_float=no_float))
    assert (result.verdict, result.face_dimension, result.dimension) == ("face", 4, 6)
    terms = accepted(ef.strengthen(wheel, ODD_HOLE, no_float=no_float)).facets
    assert {term.relation: term.multiplier for term in terms} == {
        ef.Inequality(dict.fromkeys(RIM, 1) | {"hub": 2}, 2): 1,
        ef.Inequality({"hub": 1}, 0, ">="): 2,
    }


def inside(cities):
    return " + ".join(f"e{a}{b}" for a, b in combinations(sorted(cities), 2))


@pytest.fixture(scope="module")
def tours():
    edges = [f"e{a}{b}" for a, b in combinations(range(6), 2)]
    degrees = [" + ".join(edge for edge in edges if str(city) in edge) + " = 2" for city in range(6)]
    return binary(degrees + [f"{inside(triple)} <= 2" for triple in combinations(range(6), 3)], edges)


def test_the_travelling_salesman_polytope_on_six_cities(tours):
    assert accepted(ef.describe(tours)).dimension == 9
    comb = f"{inside([0, 1, 2])} + e03 + e14 + e25 <= 4"
    assert accepted(ef.certify(tours, f"{inside([0, 1, 2])} <= 2")).verdict == "facet"
    assert accepted(ef.certify(tours, comb)).verdict == "facet"
    assert accepted(ef.certify(tours.relax(), comb)).best_rhs == Fraction(9, 2)
    fractional = ef.certify(tours.relax(), comb).witness
    assert accepted(ef.separate(tours, fractional)).verdict == "facet"


def test_its_published_counts_of_tours_and_facets(tours):
    assert (len(ef.generators(tours).vertices), len(ef.facets(tours))) == (60, 100)


def test_a_minimal_cover_that_needs_lifting():
    names = [f"x{k}" for k in range(1, 8)]
    knapsack = binary(["11 x1 + 6 x2 + 6 x3 + 5 x4 + 5 x5 + 4 x6 + x7 <= 19"], names)
    assert accepted(ef.certify(knapsack, "x3 + x4 + x5 + x6 <= 3")).verdict == "face"
    assert accepted(ef.certify(knapsack, "2 x1 + x2 + x3 + x4 + x5 + x6 <= 3")).verdict == "facet"


def test_the_mixed_integer_rounding_inequality(no_float):
    model = integer("n + s >= 5/2", "s >= 0", continuous=["s"])
    assert accepted(ef.separate(model, {"n": "5/2"}, no_float=no_float)).cut == ef.Inequality(
        {"n": 1, "s": 2}, 3, ">="
    )


@pytest.mark.parametrize(
    ("rows", "continuous", "dimension"),
    [
        (["2 x - 2 y = 1"], "", -1),
        (["1 <= 3 x - 3 y <= 2"], "", -1),
        (["x - 2 y = 0", "x - 2 z = 1"], "", -1),
        (["x - y = s", "1/4 <= s <= 3/4"], "s", -1),
        (["6 x + 10 y + 15 z = 1"], "", 2),
        (["1009 x - 997 y = 1", "x >= 0"], "", 1),
        (["x - y = s", "1/4 <= s <= 5/4"], "s", 1),
    ],
)
def test_branching_ends_on_unbounded_lattices(rows, continuous, dimension, no_float):
    assert (
        accepted(ef.describe(integer(*rows, continuous=continuous), no_float=no_float)).dimension == dimension
    )


def test_a_cut_from_floats_and_its_repairs():
    model = binary(["2 x + 2 y + 2 z <= 3"], ["x", "y", "z"])
    found = ef.repair(
        model, "0.3333333333333333 x + 0.33333333333333337 y + 0.3333333333333333 z <= 0.3333333333333333"
    )
    assert (accepted(found.original).verdict, found.original.violation) == ("invalid", Fraction(7, 10**17))
    assert found.original.witness == {"x": 0, "y": 1, "z": 0}
    assert (accepted(found.nearest).verdict, found.nearest.written.rhs) == (
        "face",
        Fraction("0.33333333333333337"),
    )
    assert (accepted(found.rounded).verdict, str(found.rounded.cut)) == ("facet", "x + y + z <= 1")


def test_a_wrong_cut_has_no_rounded_repair():
    found = ef.repair(binary(["2 x + 2 y <= 3"], ["x", "y"]), "x + 1.4142135623730951 y <= 1.0000000001")
    assert found.rounded is None
    assert found.nearest.written.rhs == Fraction("1.4142135623730951")


def test_scips_cuts_for_p0033(data):
    model = ef.read(data / "miplib" / "p0033.mps")
    expected = json.loads((data / "cuts" / "p0033.expected.json").read_text())["cuts"]
    results = [accepted(ef.certify(model, cut)) for cut in ef.read_cuts(data / "cuts" / "p0033.cuts", model)]
    keys = ("verdict", "face_dimension", "best_rhs")
    assert {r.name: {key: r.to_json()[key] for key in keys} for r in results} == expected
    assert {result.dimension for result in results} == {27}
    assert Counter(r.verdict for r in results) == {
        "facet": 8,
        "face": 57,
        "slack": 38,
        "improper": 1,
        "invalid": 10,
    }
    assert all(result.violation < Fraction(1, 10**14) for result in results if result.verdict == "invalid")
    assert accepted(ef.optimize(model)).objective == 3089
    assert accepted(ef.separate(model, ef.optimize(model.relax()).point)).verdict in ("facet", "improper")
