"""How `check` relates a certificate to a model."""

import json
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest
from click.testing import CliRunner

import exactfacet as ef
from exactfacet.cli import check as check_command
from exactfacet.cli.main import cli
from tests.certificates.samples import EXAMPLE

rows = ef.Polyhedron.from_inequalities
MODEL = rows(EXAMPLE, integers=["x", "y"]).with_objective(ef.Objective("maximize", {"y": 1}))
SEGMENT = ef.Polyhedron.from_generators([[0, 0], ["1/2", 2]], variables=["x", "y"])
UNION = ef.union(SEGMENT, rows(["x = 2", "0 <= y <= 1"]))
ONCE = ef.split(MODEL, "x <= 0")
FROZEN = Path(__file__).parents[1] / "certificates" / "frozen" / "nested-splits-1.jsonl"
continuous_splits = pytest.mark.filterwarnings("ignore:a split is on")


def run(*arguments):
    return CliRunner().invoke(cli, [str(argument) for argument in arguments], catch_exceptions=False)


@continuous_splits
@pytest.mark.parametrize(
    ("stated", "model", "relation"),
    [
        (MODEL, MODEL, "same"),
        (UNION, UNION, "same"),
        (MODEL.relax(), MODEL, ["relaxation"]),
        (MODEL.project("y"), MODEL, ["projection"]),
        (ONCE, MODEL, ["relaxation", "split"]),
        (ONCE.project("y"), MODEL.relax(), ["split", "projection"]),
        (ONCE.extended_formulation(), ONCE, "same"),
        (SEGMENT.extended_formulation(), SEGMENT, "same"),
        (ef.split(ONCE, "y <= 0"), MODEL, ["relaxation", "split", "split"]),
        (ef.split(ONCE, "y <= 0"), ONCE, ["split"]),
        (ef.split(ONCE.project("y"), "y <= 0"), MODEL, ["relaxation", "split", "projection", "split"]),
        (ef.split(UNION, "x <= 0"), UNION, ["split"]),
        (ef.split(ef.split(UNION, "x <= 0"), "y >= 2"), UNION, ["split", "split"]),
        (ef.split(ef.split(SEGMENT, "y <= 0"), "x <= 0"), SEGMENT, ["split", "split"]),
    ],
)
def test_the_relation_lists_the_steps_and_strict_allows_none(stated, model, relation):
    result = ef.describe(stated)
    line = ef.check(result, model=model).to_json()
    assert (line["reason"], line["relation"], line["same_objective"]) == (None, relation, None)
    assert bool(ef.check(result, model=model, strict=True)) == (relation == "same")


@continuous_splits
def test_nested_splits_that_format_1_stored_are_recognised():
    twice, of_union = (json.loads(line)["certificate"] for line in FROZEN.read_text().splitlines())
    assert ef.check(twice, model=MODEL).relation == ("relaxation", "split", "split")
    assert ef.check(of_union, model=UNION).relation == ("split",)
    assert not ef.check(twice, model=UNION)
    assert not ef.check(of_union, model=MODEL)


@pytest.mark.parametrize("seed", range(12))
def test_nested_splits_match_their_own_model_alone(seed):
    random = Random(seed)
    listed = ["0 <= x <= 3", "-1 <= y <= 2", f"{random.randint(1, 3)} x + 2 y <= {random.randint(3, 9)}"]
    stated = model = rows(listed, integers=["x", "y"])
    depth = random.randint(2, 3)
    for _ in range(depth):
        side = ef.Inequality({"x": random.randint(1, 2), "y": random.randint(-2, 2)}, random.randint(-5, 8))
        stated = ef.split(stated, side)
    result = ef.optimize(stated, maximize="x")
    outcome = ef.check(result, model=model)
    assert (outcome.relation, outcome.integer_splits) == (("relaxation", *["split"] * depth), True)
    assert not ef.check(result, model=rows([*listed[:2], listed[2] + "0"], integers=["x", "y"]))


def test_no_row_of_an_extended_formulation_may_differ():
    honest = ef.describe(ef.split(ONCE, "y <= 0"), time_limit=0).certificate
    assert ef.check(honest, model=MODEL)
    for index in range(len(honest["set"]["pieces"][0]["rows"])):
        false = json.loads(json.dumps(honest))
        terms = false["set"]["pieces"][0]["rows"][index]["coefficients"]
        terms[min(terms)] = "7"
        assert ef.check(false)
        assert "not about this model" in ef.check(false, model=MODEL).reason


def test_a_split_on_a_continuous_variable_is_named(tmp_path):
    model, proof = tmp_path / "thin.lp", tmp_path / "proof.json"
    model.write_text("Maximize\n x\nSubject To\n 3 x >= 1\n 3 x <= 2\nEnd\n")
    assert "infeasible" in run("optimize", model, "--split", "x <= 0", "--certificate", proof).stdout
    done = run("check", proof, "--model", model)
    assert done.exit_code == 0
    assert "the model after split; a split is on 'x', which is not integer in the model" in done.stdout
    assert done.stderr.startswith("warning: a split is on 'x'")
    strict = run("check", proof, "--model", model, "--strict", "--json")
    expected = {"verdict": "rejected", "relation": ["split"], "same_objective": True, "integer_splits": False}
    assert (strict.exit_code, json.loads(strict.stdout).items() >= expected.items()) == (1, True)
    marked = run("check", proof, "--model", model, "--integer", "x", "--json")
    assert (marked.stderr, json.loads(marked.stdout)["integer_splits"]) == ("", True)


@pytest.mark.parametrize(("other", "status"), [("accepted", 3), ("rejected", 1), ("unreadable", 2)])
def test_an_undecided_certificate_hides_no_failure_in_the_exit_status(monkeypatch, other, status):
    rejected = ef.check({})
    outcomes = {
        "accepted": ef.check(ef.describe(MODEL)),
        "rejected": rejected,
        "undecided": replace(rejected, verdict=ef.Verdict.UNDECIDED),
        "unreadable": ef.InputError("cannot read it"),
    }
    monkeypatch.setattr(check_command, "check_path", lambda path, *_: [(path, outcomes[path])])
    for paths in ([other, "undecided"], ["undecided", other]):
        assert CliRunner().invoke(cli, ["check", *paths], catch_exceptions=False).exit_code == status


def test_an_inner_split_on_a_continuous_variable_is_named():
    mixed = rows(EXAMPLE, integers=["y"])
    with pytest.warns(ef.InputWarning, match="'x', which is not integer"):
        ef.check(ef.describe(ef.split(ef.split(mixed, "x <= 0"), "y <= 0")), model=mixed)


@pytest.mark.parametrize(
    ("goal", "same"),
    [({}, True), ({"maximize": "y"}, True), *(({"maximize": g}, False) for g in ("x", "2 y", "y + 1"))]
    + [({"minimize": g}, False) for g in ("y", "-y")],
)
def test_the_objective_is_compared(goal, same):
    result = ef.optimize(MODEL, **goal)
    assert ef.check(result, model=MODEL).same_objective is same
    assert bool(ef.check(result, model=MODEL, strict=True)) is same
    assert ef.check(result, model=MODEL.with_objective(None)).same_objective is False


def test_the_text_names_another_objective_and_the_keys_need_a_model(tmp_path, examples):
    model, proof = examples / "example1.lp", tmp_path / "proof.json"
    run("optimize", model, "--minimize", "x1", "--certificate", proof)
    words = "the model itself; the objective is not the model's, but minimize x1\n"
    assert run("check", proof, "--model", model).stdout.endswith(words)
    assert json.loads(run("check", proof, "--json").stdout).keys() == {"verdict", "reason", "file"}
    assert run("check", proof, "--strict").exit_code == 2


def test_a_mismatch_names_the_row():
    result = ef.describe(rows(["cap: x <= 1"]))
    assert "row 1 differs (cap in the model)" in ef.check(result, model=rows(["cap: x <= 2"])).reason


@continuous_splits
@pytest.mark.parametrize("thin", ["1 <= 3 x <= 2", "2 <= 3 x <= 1"])
def test_an_inner_split_that_leaves_no_point_is_recognised(thin):
    model = rows(["0 <= y <= 1", thin], integers=["x", "y"])
    result = ef.describe(ef.split(ef.split(model, "x <= 0"), "y <= 0"))
    outcome = ef.check(result, model=model)
    assert (result.verdict, outcome.relation) == ("empty", ("relaxation", "split", "split"))
    assert not ef.check(result, model=rows(["0 <= y <= 1", "1 <= 3 x <= 4"], integers=["x", "y"]))


@pytest.mark.parametrize(
    ("more", "words"), [((), "but not that they are all"), (("--complete",), "all 4 facets")]
)
def test_a_list_of_facets_goes_to_its_own_checker(tmp_path, examples, more, words):
    model, proof = examples / "example1.lp", tmp_path / "proof.json"
    run("describe", model, "--split", "x1 <= 0", "--facets", *more, "--certificate", proof)
    done = run("check", proof, "--model", model)
    assert (done.exit_code, "relaxation and split" in done.stdout, words in done.stdout) == (0, True, True)
    certificate = json.loads(proof.read_text())
    certificate.get("list", certificate)["claim"]["facets"][0]["rhs"] = "7"
    assert not ef.check(certificate)
