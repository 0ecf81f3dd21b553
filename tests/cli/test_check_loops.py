"""`check` on a loop's folder. Each false folder holds only certificates that are true alone."""

import io
import json
from dataclasses import replace

import pytest
from click.testing import CliRunner

import exactfacet as ef
from exactfacet.applications import cutloop
from exactfacet.certificates.reader import set_from_json
from exactfacet.cli.main import cli


def model_of(text):
    return ef.read(io.StringIO(text.replace(";", "\n") + "\nEnd"), format="lp")


PACKING = "Maximize; 3 x + 2 y;Subject To; a: 4 x + 3 y <= 14; b: 5 x - 2 y <= 8;General; x y"
MIXED = "Maximize; 2 x + s + 1;Subject To; a: 2 x + s <= 5; b: s - 2 x <= -1; c: 3 x - s <= 7;General; x"
OPEN = "Maximize; x;Subject To; a: x - s <= 1; b: 2 s - 3 x <= 1;General; x"
LOOPS = {
    "split": (PACKING, "split", {}, "the maximum is 10"),
    "rows named as cuts": (PACKING.replace("b:", "cut1:"), "split", {}, "the maximum is 10"),
    "bound": (
        PACKING.replace("14", "15"),
        "split",
        {"max_rounds": 1, "cuts_per_round": 1},
        "the maximum is at most",
    ),
    "benders": (MIXED, "benders", {}, "the maximum is 6"),
    "empty": ("Maximize; x;Subject To; 3 x >= 1; 3 x <= 2;General; x", "split", {}, "no feasible point"),
    "unbounded": (OPEN, "benders", {}, "unbounded"),
}


def saved(name, folder):
    text, source, options, _ = LOOPS[name]
    cutloop(model := model_of(text), source, certificates=folder, **options)
    return model


def run(*arguments):
    return CliRunner().invoke(cli, [str(argument) for argument in arguments], catch_exceptions=False)


def restate(path, change):
    """Answer the file's question afresh, and honestly, on a changed set."""
    certificate = json.loads(path.read_text())
    change(certificate["set"]["pieces"][0])
    stated, claim = set_from_json(certificate["set"]), certificate["claim"]
    if "goal" in claim:
        result = ef.optimize(stated, **{claim["goal"]["sense"]: claim["goal"]["coefficients"]})
    else:
        result = ef.certify(stated, ef.Inequality(**claim["cut"]))
    result.save_certificate(path)


@pytest.mark.parametrize("name", LOOPS)
def test_an_honest_loop_is_one_proof_of_its_own_model(name, tmp_path):
    model = saved(name, tmp_path)
    done = run("check", tmp_path)
    assert done.exit_code == 0
    assert "files form one proof" in (last := done.stdout.splitlines()[-1])
    assert LOOPS[name][3] in last
    assert len(run("check", tmp_path, "--json").stdout.splitlines()) == len(list(tmp_path.iterdir()))
    outcome = ef.check(tmp_path, model=model)
    assert (outcome.reason, outcome.same_objective) == (None, True)
    assert bool(ef.check(tmp_path, model=model, strict=True)) == (name != "bound")
    assert (
        "not about this model"
        in ef.check(tmp_path, model=model_of(LOOPS[name][0].replace("<= ", "<= 1", 1))).reason
    )


def test_a_loop_on_a_projection_is_one_proof(tmp_path):
    model = model_of(MIXED.replace("+ s + 1", ""))
    cutloop(model.project("x"), "extended", certificates=tmp_path)
    assert ef.check(tmp_path, model=model).reason is None


def test_a_separate_extended_formulation_is_named_as_an_assumption(tmp_path):
    model = model_of(PACKING)
    cutloop(
        model,
        "extended",
        extended=ef.Polyhedron.from_inequalities(["x + h <= 1", "h >= y", "y >= 0"]),
        certificates=tmp_path,
    )
    assert "within the set of cut1.json, the maximum is 3" in run("check", tmp_path).stdout
    assert "not about this model alone" in ef.check(tmp_path, model=model).reason


def tighten_last_row(piece):
    piece["rows"][-1]["upper"] = str(int(piece["rows"][-1]["upper"]) - 1)


def add_row(piece):
    piece["rows"].append({"name": "mine", "coefficients": {"x": "1"}, "lower": None, "upper": "1"})


def add_bound(piece):
    piece["upper"][0] = "1"


@pytest.mark.parametrize(
    ("name", "file", "change", "flaw"),
    [
        ("split", "master", tighten_last_row, "is not the cut that"),
        ("split", "master", add_row, "the row 'mine' of master.json is proven by no earlier file"),
        ("split", "master", add_bound, "the upper bound of x differs"),
        ("split", "cut1", add_row, "the row 'mine' of cut1.json is proven by no earlier file"),
        ("split", "cut1", None, "cut1.json is missing"),
        ("bound", "cut1", None, "the row 'cut1' of master.json is proven by no earlier file"),
        ("benders", "master", tighten_last_row, "is not the cut that"),
        ("benders", "master", add_bound, "master"),
        ("benders", "cut1", add_row, "is not about the set of cut1.json"),
        ("unbounded", "recession", None, "recession.json is missing"),
    ],
)
def test_files_that_do_not_fit_are_rejected(name, file, change, flaw, tmp_path):
    saved(name, tmp_path)
    if change is None:
        (tmp_path / f"{file}.json").unlink()
    else:
        restate(tmp_path / f"{file}.json", change)
    done = run("check", tmp_path, "--json")
    *alone, together = map(json.loads, done.stdout.splitlines())
    assert {line["verdict"] for line in alone} == {"accepted"}
    assert (done.exit_code, together["file"], together["verdict"]) == (1, str(tmp_path), "rejected")
    assert flaw in together["reason"]


def test_a_cut_may_not_prove_itself(tmp_path):
    saved("split", tmp_path)
    cut = json.loads((tmp_path / "cut2.json").read_text())["claim"]["cut"]
    row = {"name": "cut2", "coefficients": cut["coefficients"], "lower": None, "upper": cut["rhs"]}
    restate(tmp_path / "cut2.json", lambda piece: piece["rows"].append(row))
    assert "the row 'cut2' of cut2.json is proven by no earlier file" in ef.check(tmp_path).reason


def test_the_point_inside_must_be_the_masters(tmp_path):
    saved("benders", tmp_path)
    projection = set_from_json(json.loads((tmp_path / "inside.json").read_text())["set"])
    ef.separate(projection, {"x": 1, "eta": 0}).save_certificate(tmp_path / "inside.json")
    assert "not about the master's point" in ef.check(tmp_path).reason
    (tmp_path / "inside.json").unlink()
    assert "the maximum is at most 6" in run("check", tmp_path).stdout


def test_the_ray_of_the_projection_must_be_the_masters(tmp_path):
    saved("unbounded", tmp_path)
    restate(tmp_path / "recession.json", lambda piece: piece["rows"].pop())
    assert "recession.json is not about the ray" in ef.check(tmp_path).reason


def test_the_model_decides_integrality_and_the_objective(tmp_path):
    model = saved("split", tmp_path)
    assert "for integer, and the model does not" in ef.check(tmp_path, model=model.relax()).reason
    other = replace(model, objective=ef.Objective("maximize", {"x": 1}))
    assert ef.check(tmp_path, model=other).same_objective is False


@pytest.mark.parametrize(("options", "is_proof"), [({"facet_only": True}, True), ({"tolerance": 1}, False)])
def test_a_cut_within_a_tolerance_is_no_step_of_a_proof(tmp_path, options, is_proof):
    saved("split", tmp_path)
    certificate = json.loads((tmp_path / "cut1.json").read_text())
    result = ef.certify(set_from_json(certificate["set"]), certificate["claim"]["cut"], **options)
    result.save_certificate(tmp_path / "cut1.json")
    outcome = ef.check(tmp_path)
    assert ef.check(result) and bool(outcome) == is_proof
    assert is_proof or "only within a tolerance" in outcome.reason
