"""Benders' loop against `optimize`, and its reading as column generation."""

from fractions import Fraction

import pytest
from hypothesis import strategies as st

import exactfacet as ef
from exactfacet.applications import benders_projection, cutloop, random_facility_location, read_network
from exactfacet.applications.choices import NORMALIZATIONS_FOR
from exactfacet.applications.models import body_of
from tests.applications.support import audit, draw_model, is_feasible, json_lines, model_of, run, value_at
from tests.testing.theorems.support import reaching


@pytest.mark.parametrize("normalization", NORMALIZATIONS_FOR["benders"])
@pytest.mark.parametrize("capacitated", [False, True])
def test_facility_location(normalization, capacitated, tmp_path):
    model = random_facility_location(4, 6, seed=3, capacitated=capacitated)
    loop = cutloop(model, "benders", normalization=normalization, certificates=tmp_path)
    assert (loop.verdict, loop.objective) == ("optimal", ef.optimize(model).objective)
    assert is_feasible(model, loop.point)
    assert value_at(model, loop.point) == loop.objective
    assert Fraction(audit(tmp_path, projection=benders_projection(model))["objective"]) == loop.objective
    assert normalization != "core" or {cut.verdict for cut in loop.cuts} == {"facet"}


def test_a_network_needs_feasibility_cuts_and_an_integer_master(examples):
    loop = cutloop(read_network(examples / "example3.net"), "benders")
    assert (loop.verdict, loop.objective) == ("optimal", 217)
    assert {cut.kind for cut in loop.cuts} == {"feasibility", "optimality"}
    assert all(("eta" in cut.cut.coefficients) == (cut.kind == "optimality") for cut in loop.cuts)
    (switch,) = [entry.number for entry in loop.rounds if entry.note]
    assert loop.rounds[switch - 1].objective == Fraction(1251, 11)


def test_a_hidden_equation_gives_an_improper_cut_and_a_taken_name_is_avoided():
    model = model_of(
        "Maximize 2 a + eta;Subject To;a - eta = 0;eta + b = 3;Bounds;a <= 2;b <= 9;Generals;a b"
    )
    loop = cutloop(model, "benders")
    assert (loop.objective, dict(loop.point)) == (6, {"a": 2, "eta": 2, "b": 1})
    assert "improper" in {cut.kind for cut in loop.cuts}


def assert_dual_solves(model, dual):
    body, sign = body_of(model), 1 if model.objective.sense == "maximize" else -1
    form, value = dict.fromkeys(body.columns, 0), model.objective.constant
    terms = [(dual.rows.get(row.name, 0), row.coefficients, row.lower, row.upper) for row in body.rows]
    terms += [
        (dual.bounds.get(n, 0), {k: 1}, body.lower[k], body.upper[k]) for k, n in enumerate(body.columns)
    ]
    for multiplier, coefficients, lower, upper in terms:
        if multiplier:
            value += multiplier * Fraction(str(upper if sign * multiplier > 0 else lower))
            for column, a in coefficients.items():
                form[body.columns[column]] += multiplier * Fraction(str(a))
    assert ef.Objective(model.objective.sense, form) == ef.Objective(
        model.objective.sense, model.objective.coefficients
    )
    assert value == dual.objective == ef.optimize(model.relax()).objective


@reaching("optimal", "infeasible", "unbounded", "optimality", "feasibility", "improper", examples=60)
def test_any_model_agrees_with_optimize(draw):
    model = draw_model(draw)
    name = draw(st.sampled_from(NORMALIZATIONS_FOR["benders"]))
    loop, best = cutloop(model, "benders", normalization=name), ef.optimize(model)
    assert (loop.verdict, loop.objective) == (best.verdict, best.objective)
    assert all(ef.check(proof.certificate) for _, proof in loop.proofs)
    assert loop.point is None or is_feasible(model, loop.point)
    if best.verdict == "optimal":
        assert_dual_solves(model, cutloop(model, "benders", normalization=name, dual=True).dual)
    return [loop.verdict.value, *(cut.kind for cut in loop.cuts)]


def test_the_weights_of_the_optimality_columns_are_convex():
    model = random_facility_location(4, 6, seed=3, capacitated=True)
    loop = cutloop(model, "benders", dual=True)
    assert_dual_solves(model, loop.dual)
    shares = [loop.dual.weights.get(c.cut.name, 0) * abs(c.cut.coefficients.get("eta", 0)) for c in loop.cuts]
    assert (sum(shares), min(shares) >= 0) == (1, True)


def test_the_command_names_the_master_and_prints_the_dual(tmp_path):
    model = model_of("Maximize 2 x + 3 y;Subject To;a: x + 2 y <= 4;b: 3 x + y <= 7")
    ef.write(model, path := tmp_path / "m.lp")
    assert "name the master variables" in run("cutloop", path, "--cuts-from", "benders").stderr
    options = ("cutloop", path, "--cuts-from", "benders", "--master", "x", "--dual")
    last = json_lines(run(*options, "--json"))[-1]
    assert (last["objective"], last["dual"]["rows"]) == ("7", {"a": "7/5", "b": "1/5"})
    assert "row duals  a = 7/5, b = 1/5" in run(*options).stdout
