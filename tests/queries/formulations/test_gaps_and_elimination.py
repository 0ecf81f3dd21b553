"""Inclusions in a projection, and gaps, against pycddlib's vertices and published values."""

import json
from collections import Counter
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest
from click.testing import CliRunner
from hypothesis import given, settings

import exactfacet as ef
from benchmarks.studies import lot_sizing, tour_relaxations
from exactfacet.certificates import checker, comparison_checker
from exactfacet.cli.main import cli
from tests.support.reference import any_sets, integer_sets

pytestmark = pytest.mark.filterwarnings("ignore::exactfacet.InputWarning")
rows = ef.Polyhedron.from_inequalities


def subtours_and_orders(cities):
    subtours, with_orders = tour_relaxations(cities)
    return subtours, with_orders.project("x*")


@pytest.mark.parametrize("cities", [5, 6])
def test_the_subtour_relaxation_lies_within_that_of_miller_tucker_and_zemlin(cities):
    result = ef.compare(*subtours_and_orders(cities), gaps=True)
    assert result.verdict == "subset" and ef.check(result) and "Fourier" in result.explain()
    # Around a cycle of two cities, the weaker rows allow 2 (n - 2) / (n - 1).
    pairs = {gap.violation for gap in result.gaps if len(gap.cut.coefficients) == 2}
    assert pairs == {Fraction(2 * (cities - 2), cities - 1) - 1} and {gap.set for gap in result.gaps} == {
        "first"
    }


def test_lot_sizing_is_described_by_its_inequalities():
    plans, described = lot_sizing(6)
    assert ef.compare(plans).verdict == "subset"
    assert (result := ef.compare(plans, described)).verdict == "equal" and ef.check(result)


def test_elimination_leaves_the_projection():
    random, seen = Random(0), Counter()
    for _ in range(60):
        size, count = random.randint(3, 6), random.randint(5, 11)
        matrix = [[random.choice([-2, -1, 0, 0, 1, 1]) for _ in range(size)] for _ in range(count)]
        sides = [random.randint(-1, 3) for _ in matrix]
        if random.random() < 0.3:
            matrix, sides = [*matrix, [-a for a in matrix[0]]], [*sides, -sides[0]]
        model = rows(matrix, sides)
        given_rows = comparison_checker.own_rows(ef.describe(model).certificate["set"]["pieces"][0])
        left = comparison_checker.Elimination().rows_without(list(model.variables[2:]), given_rows)
        shadow = rows([ef.Inequality(dict(terms), rhs) for terms, rhs in left], variables=["x1", "x2"])
        whole = ef.describe(model, vertices=True, method="vertices")
        if whole.verdict == "empty":
            assert ef.describe(shadow).verdict == "empty"
        else:
            hull = ef.Polyhedron.from_generators(whole.vertices, whole.rays, whole.lines).project("x1,x2")
            assert ef.compare(shadow, hull).verdict == "equal"
        result = ef.compare(shadow, model.project("x1,x2"))
        assert result.verdict == "equal" and ef.check(result)
        seen[result.certificate["proof"]["first_in_second"]["by"]] += 1
    assert seen["elimination"] > 30


@pytest.mark.parametrize("sets", [any_sets, integer_sets])
def test_a_gap_is_the_greatest_violation_among_the_generators(sets):
    @settings(max_examples=30)
    @given(sets())
    def agrees(drawn):
        names = drawn[0].variables
        sides = [ef.Inequality({name: sign}, 1) for name in names for sign in (1, -1)]
        result, found = ef.compare(drawn[0], rows(sides, variables=names), gaps=True), ef.generators(drawn[0])
        expected = {}
        for side in sides:
            if any(side.activity(ray) > 0 for ray in found.rays) or any(map(side.activity, found.lines)):
                expected[side] = None
            elif (most := max(map(side.activity, found.vertices), default=0)) > 1:
                expected[side] = most - 1
        assert {gap.cut: gap.violation for gap in result.gaps if gap.set == "second"} == expected
        assert ef.check(result) and "Gaps." in result.explain()

    agrees()


def honest():
    first = rows(["cap: x + y <= 1", "x >= 0", "y >= 0", "top: y <= 1"])
    return ef.compare(
        first, rows(["x <= u", "u <= 2", "x >= 0", "y >= 0"]).project("x,y").with_rows("y <= x"), gaps=True
    )


def gap(certificate):
    return certificate["claim"]["gaps"][0]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda c: gap(c).update(violation="2"), "not reached"),
        (lambda c: gap(c).update(violation="4"), "not reached"),
        (lambda c: gap(c).update(violation=None, ray=gap(c)["point"], point=None), "weights"),
        (lambda c: gap(c).update(ray={"x": "1"}), "both a point and a ray"),
        (lambda c: gap(c).update(name="top"), "wrong name"),
        (lambda c: gap(c).update(set="second"), "validity"),
        (lambda c: gap(c).update(set="third"), "neither set"),
        (lambda c: gap(c)["cut"].update(rhs="2"), "of no row"),
        (lambda c: gap(c).update(cut={"coefficients": {"x": "2", "y": "2"}, "rhs": "2"}), "coprime"),
        (lambda c: gap(c).pop("point"), "lacks a field"),
        (lambda c: c["claim"]["gaps"].pop(0), "validity"),
        (lambda c: c["claim"]["gaps"].append(gap(c)), "repeated"),
        (lambda c: c["claim"].pop("gaps"), "has no claim"),
        (lambda c: c["proof"].pop("gaps"), "need a proof"),
        (lambda c: c["proof"]["gaps"]["second"]["each"][0].pop("valid"), "valid"),
        (lambda c: c.update(format="exactfacet-comparison/1"), "later format"),
    ],
)
def test_a_false_gap_is_rejected(change, cause):
    change(certificate := honest().certificate)
    with pytest.raises(checker.RejectedError, match=cause):
        comparison_checker.check(certificate)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda c, piece: piece.update(integers=["u"]), "no projection"),
        (lambda c, piece: piece.update(integers=["x"]), "no projection"),
        (lambda c, piece: piece.update(split={"coefficients": {"u": "1"}, "rhs": "0"}), "no projection"),
        (lambda c, piece: c["second_set"].update(pieces=[]), "no projection"),
        (lambda c, piece: c["second_set"]["pieces"].append(piece), "no projection"),
        (lambda c, piece: piece["rows"][1].update(upper="1/2"), "validity"),
        (lambda c, piece: c.update(format="exactfacet-comparison/1"), "later format"),
    ],
)
def test_a_false_elimination_is_rejected(change, cause):
    outer = rows(["x <= u", "u + y <= 3"]).project("x,y")
    certificate = ef.compare(rows(["x <= 1", "y <= 1"]), outer).certificate
    assert certificate["proof"]["first_in_second"]["by"] == "elimination" and ef.check(certificate)
    change(certificate, certificate["second_set"]["pieces"][0])
    with pytest.raises(checker.RejectedError, match=cause):
        comparison_checker.check(certificate)


def test_an_elimination_that_is_too_long_gives_way_to_a_list(monkeypatch):
    monkeypatch.setattr(comparison_checker, "MAX_ELIMINATION_STEPS", 10)
    result = ef.compare(*subtours_and_orders(4))
    assert result.certificate["proof"]["first_in_second"]["by"] in ("facets", "generators") and ef.check(
        result
    )


def test_the_command_shows_gaps_only_on_request(examples, tmp_path):
    ef.write(
        ef.read(examples / "wheel.lp").relax().with_rows("hole: x1 + x2 + x3 + x4 + x5 <= 2"),
        tmp_path / "b.lp",
    )
    line = ["compare", str(examples / "wheel.lp"), str(tmp_path / "b.lp"), "--relax"]
    assert (
        "hole of the second set is violated by up to 1/2" in CliRunner().invoke(cli, [*line, "--gaps"]).stdout
    )
    assert "gaps" not in json.loads(CliRunner().invoke(cli, [*line, "--json"]).stdout)
    stopped = ef.compare(ef.read(examples / "wheel.lp"), gaps=True, time_limit=0)
    assert stopped.to_json()["gaps"] is None and stopped.unfinished and ef.check(stopped)


def test_the_frozen_sample_stays_accepted():
    path = Path(__file__).parents[2] / "certificates" / "frozen" / "gaps-and-elimination.jsonl"
    lines = path.read_text().splitlines()
    assert len(lines) == 3 and all(ef.check(json.loads(line)) for line in lines)
