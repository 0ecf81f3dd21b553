"""One LP under each normalization, from Python and from the command."""

import pickle
from fractions import Fraction

import pytest
from hypothesis import strategies as st

import exactfacet as ef
from exactfacet.applications import (
    benders_projection,
    cut_lp,
    random_facility_location,
    separate_by,
    valid_cone,
)
from tests.applications.support import json_lines, model_of, run
from tests.testing.theorems.support import draw_point, draw_set, reaching

DESIGNED_KEYS = {"verdict", "cut", "dimension", "face_dimension", "core", "psi", "lp_solves"}
WEAK = [({"x2": "2"}, "1"), ({"x1": "-1", "x2": "2"}, "1"), ({"x1": "1", "x2": "2"}, "2")]


def separate_example(examples, number, *options):
    return run("separate", examples / f"example{number}.lp", "--split", "x1 <= 0", "--point", "lp", *options)


@pytest.mark.parametrize(
    ("options", "value", "cuts"),
    [
        (("--origin", "0,0"), "5/2", [({"x1": "-1", "x2": "4"}, "1")]),
        (("--normalization", "origin"), "5/2", [({"x1": "-1", "x2": "4"}, "1")]),
        (("--normalization", "multipliers"), "2/11", WEAK[:1]),
        (("--normalization", "u0+v0"), "1/4", WEAK),
        (("--normalization", "one-norm"), "1/2", [*WEAK[:1], ({"x1": "-1", "x2": "4"}, "1")]),
        (("--normalization", "core", "--core", "1/2,1/4"), "5", [({"x1": "-1", "x2": "4"}, "1")]),
    ],
)
def test_example_1(examples, tmp_path, options, value, cuts):
    (line,) = json_lines(
        separate_example(examples, 1, *options, "--json", "--certificate", tmp_path / "c.json")
    )
    cut = (line["cut"]["coefficients"], line["cut"]["rhs"])
    assert line.keys() >= DESIGNED_KEYS
    assert (line["lp_value"], cut in cuts, line["verdict"] == "facet") == (value, True, cut not in WEAK)
    assert run("check", tmp_path / "c.json", "--model", examples / "example1.lp").exit_code == 0


@pytest.mark.parametrize(
    ("origin", "words"),
    [
        ("1,1/4", ("improper", "x1 >= 1", "unbounded")),
        ("1.01,0.25", ("improper", "x1 >= 1", "penumbra", "psi        51")),
        ("0,1.75", ("improper", "x1 >= 1", "reverse cone", "psi        1/2")),
        ("0,0", ("-x1 + 2 x2 <= 0", "unbounded", "(8) is infeasible")),
        ("1/2,1", ("case 2", "psi        0")),
    ],
)
def test_example_2(examples, origin, words):
    shown = separate_example(examples, 2, "--origin", origin).stdout
    assert [word for word in words if word not in shown] == []


@reaching("inside", "facet", "improper", "less than a facet", examples=60)
def test_every_rival_gives_a_violated_cut_with_its_true_verdict(draw):
    name = draw(st.sampled_from(["u0+v0", "multipliers", "one-norm"]))
    kinds = {"u0+v0": ["split"], "multipliers": ["split", "projection", "flat"]}
    polyhedron, truth = draw_set(draw, kinds.get(name, ["integer", "union", "generators"]))
    x = draw_point(draw, polyhedron)
    found = separate_by(polyhedron, x, name, no_float=draw(st.booleans()))
    assert ef.check(found.certificate)
    assert (found.verdict == "inside") == truth.contains(x)
    assert found.lp_value == ef.optimize(cut_lp(polyhedron, x, name)).objective
    if found.cut is not None:
        assert found.cut.violation(found.point) > 0
        assert (found.verdict, found.face_dimension) == truth.classify(found.cut)
    return "less than a facet" if found.verdict in ("face", "slack") else found.verdict.value


def test_a_long_row_keeps_its_own_weight_in_the_sum_of_multipliers():
    ray = ef.Polyhedron.from_inequalities([f"{10**30} x <= {10**30}"])
    assert separate_by(ray, [3], "multipliers").lp_value == 2 * 10**30


def test_the_one_norm_finds_the_distance_in_the_maximum_norm():
    triangle = ef.Polyhedron.from_generators([[0, 0], [4, 0], [0, 2]])
    assert separate_by(triangle, [3, 3], "one-norm").lp_value == Fraction(5, 3)


def test_benders_cut_is_tight_at_the_subproblem_and_magnanti_wong_is_best_at_the_core():
    model = random_facility_location(3, 4, seed=2)
    projection, point = benders_projection(model), {"y1": 1, "y2": 0, "y3": 0, "eta": 0}
    costs = model.objective.coefficients
    alone = costs["y1"] + sum(costs[f"x1_{j}"] for j in range(1, 5))
    classical, pareto = (separate_by(projection, point, name) for name in ("benders", "magnanti-wong"))
    for found in (classical, pareto):
        assert found.lp_value == alone
        assert found.cut.violation(point | {"eta": alone}) == 0
    at_core = [
        found.cut.violation(pareto.core) / abs(found.cut.coefficients["eta"]) for found in (classical, pareto)
    ]
    assert at_core[0] <= at_core[1] <= 0
    # No valid cut that is tight at the subproblem's optimum does better at the core.
    best = ef.optimize(
        ef.Polyhedron.from_inequalities(
            [*ef.facets(valid_cone(projection, 2)), "eta = -1", f"y1 + {alone} eta = rhs"],
        ),
        maximize={**pareto.core, "rhs": -1},
    )
    assert at_core[1] == best.objective
    closed = separate_by(projection, {}, "benders")
    assert (closed.lp_status, "eta" in closed.cut.coefficients) == ("unbounded", False)


def test_the_command_builds_a_benders_projection(tmp_path):
    ef.write(model_of("Maximize x + y;Subject To;y - 2 x <= 0;y + x <= 3;Generals;x"), tmp_path / "m.lp")
    options = ("--master", "x", "--point", "x=2,eta=9", "--normalization", "benders", "--json")
    (line,) = json_lines(run("separate", tmp_path / "m.lp", *options))
    assert (line["cut"], line["lp_value"]) == ({"coefficients": {"eta": "1"}, "rhs": "3"}, "6")


def test_an_empty_set_a_time_limit_and_the_result_as_a_value():
    empty = ef.Polyhedron.from_inequalities(["x >= 1", "x <= 0"])
    assert separate_by(empty, [5]).verdict == "empty"
    late = separate_by(ef.Polyhedron.from_inequalities(["0 <= x <= 1"]), [5], time_limit=0)
    assert (late.verdict, late.cut, "undecided" in late._repr_latex_()) == ("undecided", None, True)
    found = separate_by(ef.Polyhedron.from_inequalities(['0 <= "a_%" <= 1']), [5])
    assert pickle.loads(pickle.dumps(found)) == found
    assert r"\text{a\_\%} \le 1" in found._repr_latex_()
    assert r"\psi^* = 5" in found._repr_latex_()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--normalization", "u0+v0", "--relax"), "needs the hull of a split"),
        (("--normalization", "multipliers"), "without integer variables"),
        (("--normalization", "benders", "--relax"), "needs a Benders projection"),
        (("--normalization", "one-norm", "--origin", "0,0"), "takes no origin"),
        (("--origin", "0,0", "--core", "0,0"), "takes no core point"),
        (("--origin", "0,0,0"), "--origin"),
        (("--master", "x1"), "'x2' must be a master variable"),
        (
            ("--master", "x*", "--normalization", "magnanti-wong", "--core", "x1=9"),
            "not in the relative interior",
        ),
    ],
)
def test_options_that_do_not_fit_are_refused(examples, options, cause):
    result = run("separate", examples / "example1.lp", "--point", "x2=1", *options)
    assert (result.exit_code, cause in result.stderr) == (2, True)
