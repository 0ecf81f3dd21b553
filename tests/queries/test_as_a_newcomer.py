"""What a new user guesses works, or the error says what to do instead, in the words of that interface."""

import re
import sys
import warnings
from fractions import Fraction
from math import inf

import pytest
from click.testing import CliRunner

import exactfacet as ef
from exactfacet.cli.group import cli
from exactfacet.extras import require
from exactfacet.geometry import vertices
from tests.support.checks import accepted


@pytest.fixture
def knapsack():
    model = ef.Polyhedron.from_inequalities(["cap: 2 x + 3 y + 4 z <= 5"], binaries=True)
    return model.with_objective(ef.Objective("maximize", {"x": 3, "y": 4, "z": 6}))


def test_a_set_shows_its_rows_and_bounds(knapsack):
    (row,) = knapsack.rows
    assert (row.name, dict(row.coefficients), row.lower, row.upper) == (
        "cap",
        {"x": 2, "y": 3, "z": 4},
        None,
        5,
    )
    assert knapsack.bounds == dict.fromkeys("xyz", (0, 1)) and knapsack.integer_variables == ("x", "y", "z")
    assert knapsack.project("x").rows == knapsack.rows
    for other in (ef.split(knapsack, "x <= 0"), ef.Polyhedron.from_generators([[0], [1]])):
        with pytest.raises(ef.InputError, match="extended_formulation"):
            _ = other.rows
        assert other.extended_formulation().rows


@pytest.mark.parametrize(
    ("domains", "expected"),
    [
        ({"bounds": (0, None)}, [(0, None)] * 3),
        ({"bounds": [-inf, "1/3"]}, [(None, Fraction(1, 3))] * 3),
        ({"bounds": {"*": (0, inf), "y": (None, 0.1)}}, [(0, None), (0, None), (None, Fraction(1, 10))]),
        ({"bounds": (1, 7), "binaries": "x*"}, [(1, 1), (1, 1), (1, 7)]),
        ({"binaries": ["y"], "integers": ["x1"]}, [(None, None), (None, None), (0, 1)]),
    ],
)
def test_variables_can_be_binary_or_bounded(domains, expected):
    assert list(ef.Polyhedron.from_inequalities(["x1 + x2 <= y"], **domains).bounds.values()) == expected


@pytest.mark.parametrize("bounds", [0, (0, 1, 2), {"x": 1}, {"w": (0, 1)}, (inf, None), [(0, 1), (0, 1)]])
def test_bounds_of_another_shape_are_refused(bounds):
    with pytest.raises(ef.InputError):
        ef.Polyhedron.from_inequalities(["x <= y"], bounds=bounds)


@pytest.mark.parametrize(
    ("cut", "options", "is_valid", "is_facet"),
    [
        ("x + z <= 1", {}, True, True),
        ("x + y <= 2", {"facet_only": True}, True, False),
        ("x + y <= 1", {}, False, False),
        ("x + z <= 1", {"validity_only": True}, True, None),
        ("x <= 0.9999", {"tolerance": "1e-3"}, True, None),
        ("x + z <= 1", {"time_limit": 0}, None, None),
    ],
)
def test_a_result_is_always_true_and_warns_where_that_misleads(knapsack, cut, options, is_valid, is_facet):
    result = ef.certify(knapsack, cut, **options)
    assert (result.is_valid, result.is_facet) == (is_valid, is_facet)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert result
    assert ["`is_valid`" in str(warning.message) for warning in caught] == [True] * (not is_valid)


def test_a_cut_may_be_a_pair_and_a_batch_may_have_equations(knapsack):
    cuts = [([1, 0, 1], 1), ({"y": 1}, "1/2"), "x + y = 1", "z = 0"]
    results = list(ef.certify_all(knapsack.fix(z=0), cuts))
    assert [accepted(result).verdict for result in results] == ["facet", "invalid", "invalid", "improper"]
    assert ef.certify(knapsack, ([1, 0, 1], 1)).written == ef.Inequality({"x": 1, "z": 1}, 1)


def test_the_optimum_of_the_relaxation_is_a_point(knapsack):
    result = accepted(ef.separate(knapsack, "lp"))
    assert result.point == ef.optimize(knapsack.relax()).point
    assert result.violation == result.cut.activity(result.point) - result.cut.rhs > 0
    assert ef.separate(knapsack, [0, 0, 0]).violation is None
    with pytest.raises(ef.InputError, match="needs an objective"):
        ef.separate(knapsack.with_objective(None), "lp")


def test_a_listing_prints_its_lists(knapsack):
    assert "5 facets:\n  x >= 0\n" in str(ef.describe(knapsack, facets=True))


def test_json_has_what_the_result_has(knapsack):
    lifted = ef.lift(knapsack, "x <= 1", "z")
    assert (lifted.to_json()["lifted"], lifted.to_json()["notes"]) == ({"z": "1"}, [])
    unfinished = ef.compare(knapsack, time_limit=0)
    assert "time limit" in unfinished.to_json()["unfinished"]
    assert ef.check(lifted) and ef.check(unfinished) and "unfinished" not in ef.compare(knapsack).to_json()


def test_the_method_vertices_confirms_an_optimum_or_says_that_it_is_ignored(knapsack, monkeypatch):
    assert ef.optimize(knapsack.relax(), method="vertices").objective == Fraction(15, 2)
    with pytest.warns(ef.InputWarning, match="is ignored"):
        ef.optimize(knapsack, method="vertices")
    monkeypatch.setattr(vertices, "_generators", lambda cell, *_: [cell.witness({})])
    with pytest.raises(ef.InternalError):
        ef.optimize(knapsack.relax(), method="vertices")


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda model: ef.describe(model, complete=True), "give `facets`, `classes` or `vertices`"),
        (lambda model: ef.describe(model, facets=True, conflict=True), "`conflict` is for"),
        (lambda model: ef.certify_all(model, [], facet_only=True, tighten=True), "which `tighten` needs"),
        (lambda model: ef.compare(model, model.project("x")), "(`project`)"),
        (lambda model: ef.write(model, "model.ext"), "`describe` with `vertices`"),
        (lambda model: ef.write("model.lp", model), "the set first"),
    ],
)
def test_an_error_in_python_names_no_flag(knapsack, call, advice):
    with pytest.raises(ef.InputError, match=re.escape(advice)) as caught:
        call(knapsack)
    assert "--" not in str(caught.value)


def test_the_json_of_a_result_is_no_certificate(knapsack):
    assert "give the result, or its `certificate`" in ef.check(ef.describe(knapsack).to_json()).reason


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["facets", "wheel.lp"], "exactfacet describe SET --facets"),
        (["check", "wheel.lp", "--cut", "x1 <= 1"], "exactfacet certify SET --cut"),
        (["certify", "wheel.lp", "--cut", "wheel.cuts"], "give --cuts wheel.cuts"),
        (["describe", "wheel.lp", "--complete"], "give --facets, --classes or --vertices"),
    ],
)
def test_a_slip_in_the_command_gets_a_pointer(examples, monkeypatch, arguments, advice):
    monkeypatch.chdir(examples)
    done = CliRunner().invoke(cli, arguments)
    assert done.exit_code == 2 and advice in done.output


def test_a_missing_extra_names_its_package(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyscipopt", None)
    with pytest.raises(ef.MissingDependencyError, match="pip install pyscipopt"):
        require("pyscipopt", "scip", "this")
