"""Limits, unusual input and the commands of compare, lift and conflicts."""

import json
import pickle
from fractions import Fraction

import pytest
from click.testing import CliRunner

import exactfacet as ef
from exactfacet.cli.main import cli
from exactfacet.errors import LimitReachedError
from exactfacet.queries import conflicts

rows = ef.Polyhedron.from_inequalities


def run(*arguments):
    done = CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)
    return done.exit_code, done.output


def cycle(n):
    edges = [f"x{i} + x{(i + 1) % n} <= 1" for i in range(n)]
    return rows(edges + [f"x{i} >= 0" for i in range(n)], integers=True)


def test_a_large_model_is_shown_not_ideal_without_a_list():
    result = ef.compare(cycle(101))
    assert result.verdict == "subset" and set(result.only_in_second.values()) == {Fraction(1, 2)}
    assert ef.check(result) and pickle.loads(pickle.dumps(result)) == result


def test_a_limit_keeps_the_direction_that_is_known():
    result = ef.compare(cycle(40), time_limit=0)
    assert (result.verdict, result.first_in_second, result.second_in_first) == ("undecided", True, None)
    assert result.unfinished and ef.check(result)


def test_an_extended_formulation_needs_its_projection():
    extended, segment = rows(["x = u + v", "0 <= u <= 1", "0 <= v <= 1"]), rows(["0 <= x <= 2"])
    with pytest.raises(ef.InputError, match="only the first set has 'u' and 1 more"):
        ef.compare(extended, segment)
    assert ef.compare(extended.project("x"), segment).verdict == "equal"


def test_a_point_of_the_closure_needs_a_ray_of_another_piece():
    closure = ef.union(rows(["x = 0", "y = 0"]), rows(["x >= 0", "y = 1"]))
    result = ef.compare(ef.Polyhedron.from_generators([{"x": 5, "y": 0}]), closure)
    assert result.verdict == "subset" and ef.check(result)


def test_a_model_without_integers_is_warned_of():
    with pytest.warns(ef.InputWarning, match="its own relaxation"):
        assert ef.compare(rows(["x >= 0"])).verdict == "equal"


def test_a_comparison_is_matched_with_a_model():
    result = ef.compare(rows([f"0 <= x{k} <= 1" for k in range(3)]), cycle(3).relax())
    assert ef.check(result, model=cycle(3)).relations == (None, ("relaxation",))
    assert not ef.check(result, model=cycle(3), strict=True) and not ef.check(result, model=cycle(4))


def test_a_continuous_variable_lifts_to_the_rounding_inequality():
    mixed = rows(["y <= 3/2 + s", "s >= 0"], integers="y")
    result = ef.lift(mixed, "y <= 1")
    assert (str(result.written), result.verdict, dict(result.lifted)) == ("-2 s + y <= 1", "facet", {"s": -2})


@pytest.mark.parametrize(
    ("order", "message"),
    [
        ("y, y=1", "twice"),
        ("w", "unknown variable"),
        ("y=5", "no face to lift from"),
        ("y=1", "valid on both sides"),
        ({"y"}, "an order is"),
        ([("y", 1, 2)], "a name and its value"),
        ("y=one", "one"),
    ],
)
def test_an_order_that_cannot_be_followed_is_named(order, message):
    valley = rows(["0 <= y <= 2", "0 <= x <= 1", "y = 2 z - x + 1"], integers=True)
    with pytest.raises(ef.InputError, match=message):
        ef.lift(valley, "x <= 0", order)


def test_lifting_says_what_did_not_go_as_asked():
    knapsack = rows(["2 x + 2 y + 5 z <= 3", "x >= 0", "y >= 0", "z >= 0"], integers=True)
    assert "z cannot move" in ef.lift(knapsack, "x + y <= 1").notes[0]
    invalid = ef.lift(knapsack, "x <= 0", "y")
    assert invalid.verdict == "invalid" and "not valid where y = 0" in invalid.notes[0]
    late = ef.lift(cycle(9), "x0 + x1 <= 1", time_limit=0)
    assert late.verdict == "undecided" and "x2, x3" in late.notes[0] and ef.check(late)


@pytest.mark.parametrize(
    ("polyhedron", "names"),
    [
        (rows(["a: 2 x - 2 y = 1", "b: x >= 0"], integers=True), ("a",)),
        (rows(["a: x >= 0"]).fix(x=1).fix(x=2), ("x >= 2", "x <= 1")),
        (ef.split(rows(["a: 3 x >= 1", "b: 3 x <= 2", "c: x <= 9"]), "x <= 0"), ("a", "b")),
        (rows(["a: h >= 1", "b: x >= 0", "c: h <= 0"]).project("x"), ("a", "c")),
        (
            ef.union(rows(["a: x >= 1", "b: x <= 0"]), rows(["a: 0 x >= 1", "b: x <= 0"])),
            ("a in piece 1", "b in piece 1", "a in piece 2"),
        ),
        (ef.Polyhedron.from_generators([], variables=["x"]), ()),
        (rows(["x >= 0"]), None),
    ],
)
def test_conflicts_of_every_kind_of_set(polyhedron, names):
    result = ef.describe(polyhedron, conflict=True)
    assert result.conflict == names and ef.check(result, model=polyhedron, strict=True)


def test_a_limit_leaves_a_conflict_that_is_not_called_minimal(examples, monkeypatch, tmp_path):
    def late(*_):
        raise LimitReachedError("the time limit was reached")

    monkeypatch.setattr(conflicts._Filter, "_relaxed_point", late)
    status, output = run(
        "describe", examples / "shifts.lp", "--conflict", "--json", "--certificate", tmp_path / "c"
    )
    line = json.loads(output.splitlines()[-1])
    assert (status, line["conflict"]) == (3, None) and {"demand", "budget"} <= set(line["conflict_found"])
    assert ef.check(tmp_path / "c")


def test_the_commands(examples, tmp_path):
    wheel, points = examples / "wheel.lp", tmp_path / "rim.lp"
    ef.write(rows(["x1 + x2 <= 1", "x1 >= 0", "x2 >= 0"]), points)
    assert json.loads(run("compare", wheel, points, "--keep", "x1,x2", "--json")[1])["verdict"] == "equal"
    assert json.loads(run("compare", wheel, wheel, "--relax-first", "--json")[1])["verdict"] == "superset"
    assert json.loads(run("compare", wheel, "--split", "hub <= 0", "--json")[1])["verdict"] == "subset"
    assert run("compare", wheel, points)[0] == 2 and run("compare", wheel, "--time-limit", 0)[0] == 3
    assert run("compare", wheel, points, "--keep", "x1", "--certificate", points)[0] == 2
    assert run("lift", wheel, "--cut", "x1 + x3 <= 1")[0] == 1
    lifted, certified = (
        json.loads(run(name, wheel, "--cut", "x1 + x2 <= 1", "--json")[1]) for name in ("lift", "certify")
    )
    assert lifted.keys() - {"lifted", "notes"} == certified.keys() and lifted["verdict"] == "facet"
    assert "conflict" not in json.loads(run("describe", wheel, "--json")[1])


@pytest.mark.parametrize(
    ("equation", "verdict", "sense"),
    [
        ("2 x + 2 y = 2", "improper", "<="),
        ("x = 0", "invalid", "<="),
        ("x = 1", "invalid", ">="),
        ("x = 5", "invalid", ">="),
    ],
)
@pytest.mark.parametrize("validity_only", [False, True])
def test_an_equation_is_one_claim(equation, verdict, sense, validity_only):
    pair = rows(["1 <= 2 x + 2 y <= 3", "x >= 0", "y >= 0"], integers=True)
    result = ef.certify(pair, equation, validity_only=validity_only)
    assert (result.verdict, result.written.sense) == (verdict, sense) and ef.check(result)
    assert ef.certify(pair.fix(x=7), equation).verdict == "empty"
    assert ef.certify(pair.relax(), "x + y = 1").verdict == "invalid"
