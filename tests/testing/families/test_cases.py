"""The cases are right: by their certificates, and by pycddlib."""

import json
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings

import exactfacet as ef
from exactfacet.enumeration import nearby_facets
from exactfacet.testing import FAMILIES, cases, make_case, polyhedra, separation_cases
from tests.testing.support import Enumerated, enumerated, every_family


def agree_with_enumeration(case, known):
    assert case.dimension == len(known.names) - len(known.equations)
    assert len(case.equations) == len(known.equations)
    assert all(facet.violation(case.core) < 0 for facet in known.facets)
    assert all(equation.violation(case.core) == 0 for equation in known.equations)
    listed = [] if case.cut is None else [case.cut, *case.alternatives]
    assert all(known.is_valid(cut) and cut.violation(case.point) > 0 for cut in listed)
    if any(equation.violation(case.point) for equation in known.equations):
        assert case.verdict == "improper"
        assert all(all(known.face(cut)) for cut in listed)
        assert case.unique == (len(known.equations) == 1)
        return
    ratios = {f: 1 - f.violation(case.point) / f.violation(case.core) for f in known.facets}
    psi = max([1, *ratios.values()])
    crossed = [facet for facet, ratio in ratios.items() if ratio == psi > 1]
    assert (case.verdict, case.psi) == ("facet" if crossed else "inside", psi)
    assert sorted(map(known.face, listed)) == sorted(map(known.face, crossed))
    assert case.unique == (len(crossed) <= 1) and case.alternatives_complete


@pytest.mark.parametrize("family", FAMILIES)
def test_cases_are_certified_and_agree_with_pycddlib(family):
    for case in every_family():
        if case.family == family:
            assert ef.check(case.certificate)
            agree_with_enumeration(case, enumerated(case))


@settings(max_examples=60)
@given(
    separation_cases(
        polyhedra("polytope", "flat", "cone", "lines", "generators", "projection", "union", "split")
    )
)
def test_degenerate_sets_agree_with_pycddlib(case):
    assert ef.check(case.certificate)
    agree_with_enumeration(case, Enumerated(case))


def test_the_families_cover_every_kind_of_answer():
    kinds = {(case.verdict, case.unique) for case in every_family()}
    assert kinds >= {("inside", True), ("facet", True), ("facet", False), ("improper", False)}


def test_inputs_are_doubles_and_answers_are_correctly_rounded():
    for case in every_family():
        entry = json.loads(json.dumps(case.to_json()))
        doubles = entry["doubles"]
        for key in ("point", "core"):
            assert {name: Fraction(value) for name, value in doubles[key].items()} == getattr(case, key)
        for piece in entry["set"]["pieces"]:
            rows = piece.get("rows", [])
            texts = [text for row in rows for text in (*row["coefficients"].values(), row["upper"]) if text]
            assert all(Fraction(float(Fraction(text))) == Fraction(text) for text in texts)
        if case.cut is not None:
            exact = entry["cut"]
            assert doubles["cut"]["rhs"] == float(int(exact["rhs"]))
            assert doubles["cut"]["coefficients"] == {
                n: float(int(a)) for n, a in exact["coefficients"].items()
            }


def test_a_case_depends_on_its_seed_family_and_number_alone():
    alone = cases("thin", 2, seed=3)
    assert list(alone) == [case for case in every_family() if case.family == "thin"][:2]
    assert cases("thin", 1, seed=4)[0].point != alone[0].point


@pytest.mark.parametrize("hardness", [1, 20, 48])
def test_the_dial_sets_the_distance_and_the_width(hardness):
    outside = [case for case in cases("near", 6, hardness=hardness) if case.cut]
    assert outside and all(Fraction(1, 2) < (case.psi - 1) * 2**hardness < 2 for case in outside)
    for case in cases("thin", 3, hardness=hardness):
        form = case.inputs()["rows"][0]["coefficients"]
        high, low = (
            ef.optimize(case.polyhedron, **{s: form}, floats="binary") for s in ("maximize", "minimize")
        )
        assert 0 < (high.objective - low.objective) * 2**hardness < 64


def octahedron(size):
    units = [[sign * (j == k) for j in range(size)] for k in range(size) for sign in (1, -1)]
    return ef.Polyhedron.from_generators(units)


def test_all_sixteen_facets_at_a_vertex_of_a_cross_polytope_are_listed():
    case = make_case(octahedron(5), [2, 0, 0, 0, 0], core=[0] * 5)
    expected = {
        ef.Inequality(dict(zip(case.polyhedron.variables, (1, *signs), strict=True)), 1)
        for signs in product((1, -1), repeat=4)
    }
    assert {case.cut, *case.alternatives} == expected and len(case.alternatives) == 15
    assert case.alternatives_complete and not case.unique


def test_at_the_limit_the_list_says_that_it_is_incomplete(monkeypatch):
    monkeypatch.setattr(nearby_facets, "MAX_RAYS", 3)
    case = make_case(octahedron(5), [2, 0, 0, 0, 0], core=[0] * 5)
    assert not case.unique and not case.alternatives_complete
    assert 0 < len(case.alternatives) < 15
    assert all(ef.certify(case.polyhedron, cut).verdict == "facet" for cut in case.alternatives)


def test_an_integer_hull_has_its_own_facets_through_a_vertex():
    rows = ["2 x + 2 y + 2 z <= 3", "0 <= x <= 1", "0 <= y <= 1", "0 <= z <= 1"]
    hull = ef.Polyhedron.from_inequalities(rows, integers=["x", "y", "z"])
    case = make_case(hull, [1.75, -0.25, -0.25], core=[0.25] * 3)
    assert {str(cut) for cut in (case.cut, *case.alternatives)} == {"x + y + z <= 1", "y >= 0", "z >= 0"}


def test_points_of_doubles_are_found_where_every_pivot_is_odd():
    rows = ["3 x + 5 y + 7 z = 1", "0 <= x <= 1", "0 <= y <= 1", "0 <= z <= 1"]
    case = make_case(ef.Polyhedron.from_inequalities(rows), ["2/3", "-1/5", 0])
    for point in (case.point, case.core):
        assert all(Fraction(float(value)) == value for value in point.values())
        assert 3 * point["x"] + 5 * point["y"] + 7 * point["z"] == 1
    assert abs(case.point["x"] - Fraction(2, 3)) < 1e-12 and str(case.cut) == "y >= 0"


def test_decimals_are_scaled_away_without_changing_the_set():
    given_set = ef.Polyhedron.from_inequalities(["0.1 x + 0.3 y <= 0.7", "x >= 0.1", "y >= 0"])
    case = make_case(given_set, [9, 9])
    assert case.inputs()["rows"][0]["upper"] == 7.0
    assert str(case.cut) == "x + 3 y <= 7"
    assert ef.optimize(case.polyhedron, minimize="x").objective == Fraction(1, 10)


def test_a_cut_too_large_for_doubles_is_scaled_by_a_power_of_two():
    case = replace(make_case(octahedron(1), [2]), cut=ef.Inequality({"x1": 2**2000 + 1}, 3 * 2**2000))
    cut = case.to_json()["doubles"]["cut"]
    assert cut["rhs"] / cut["coefficients"]["x1"] == 3


@pytest.mark.parametrize(
    ("rows", "core", "cause"),
    [
        (["3 x = 1"], None, "no point of doubles|no core point"),
        (["x <= 0", "x >= 1"], None, "empty"),
        (["0 <= x <= 1"], ["1/3"], "exactly doubles"),
        (["0 <= x <= 1"], [1], "relative interior"),
    ],
)
def test_a_set_or_a_core_that_cannot_serve_is_refused(rows, core, cause):
    with pytest.raises(ef.InputError, match=cause):
        make_case(ef.Polyhedron.from_inequalities(rows), [5], core=core)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"family": "thick"}, "thick"),
        ({"hardness": 49}, "1 to 48"),
        ({"family": "flow", "hardness": 3}, "no hardness"),
    ],
)
def test_unknown_families_and_dials_are_refused(arguments, cause):
    with pytest.raises(ef.InputError, match=cause):
        cases(**arguments)
