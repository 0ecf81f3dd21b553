"""Certificates of comparisons, conflicts and lifted cuts: frozen, tampered with, and checked elsewhere."""

import copy
import json
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

import exactfacet as ef
from exactfacet.certificates import checker
from exactfacet.certificates.reader import set_from_json
from tests.certificates.test_checker import paths

FROZEN = Path(__file__).parent / "frozen" / "questions.jsonl"
STORED = {entry["sample"]: entry["certificate"] for entry in map(json.loads, FROZEN.read_text().splitlines())}
REMOVED = object()


def altered(certificate, changes):
    certificate = copy.deepcopy(certificate)
    for path, value in changes.items():
        *steps, last = [int(k) if k.isdigit() else k for k in path.split(".")] if type(path) is str else path
        holder = certificate
        for step in steps:
            holder = holder[step]
        if value is REMOVED:
            del holder[last]
        else:
            holder[last] = value(holder[last]) if callable(value) else value
    return certificate


@pytest.mark.parametrize("sample", STORED)
def test_frozen_samples_are_accepted(sample):
    assert ef.check(STORED[sample])


def test_the_samples_have_every_kind_of_direction():
    comparisons = [entry for entry in STORED.values() if "second_set" in entry]
    ways = {proof and proof["by"] for entry in comparisons for proof in entry["proof"].values()}
    assert ways == {None, "point", "empty", "pieces", "rows", "facets", "generators"}


def called_equal(proof):
    claim = {"verdict": "equal", "second_in_first": True, "only_in_second": None, "cut_of_first": None}
    return {f"claim.{key}": value for key, value in claim.items()} | {"proof.second_in_first": proof}


def without_last(entries):
    return entries[:-1]


FALSE = [
    ("not ideal", {"claim.verdict": "equal"}, "the proof shows 'subset'"),
    ("not ideal", called_equal({"by": "rows"}), "the rows do not describe"),
    ("not ideal", called_equal({"by": "pieces"}), "a piece is not in the other set"),
    ("not ideal", called_equal({"by": "empty"}), "not proven empty"),
    ("not ideal", called_equal({"by": "generators"}), "list is missing"),
    ("not ideal", called_equal(None), "not what the proof shows"),
    ("not ideal", {"claim.only_in_second": {"x": "1"}}, "does not violate"),
    ("not ideal", {"claim.only_in_second": {"x": "9"}}, "do not combine"),
    ("not ideal", {"claim.cut_of_first.rhs": "0"}, "validity on piece 0"),
    ("not ideal", {"claim.only_in_first": {"x": "1"}}, "has no proof"),
    ("not ideal", {"second_set.variables": ["y", "x"]}, "the variables differ"),
    ("not ideal", {"second_set.pieces.0.upper.0": "0"}, "need a proof"),
    ("split", called_equal({"by": "rows"}), "the rows do not describe"),
    ("ideal", {"proof.second_in_first.outer.each": without_last}, "need a proof"),
    (
        "ideal",
        {
            "proof.second_in_first.outer.each": without_last,
            "proof.second_in_first.list.claim.vertices": without_last,
        },
        "its list",
    ),
    ("union", {"proof.first_in_second.list.claim.facets": without_last}, "its list"),
    ("rays", {"proof.first_in_second.outer.point": REMOVED}, "a ray belongs to a piece that has no point"),
    ("open", {"claim.verdict": "subset"}, "the proof shows 'undecided'"),
    ("conflict", {"claim.conflict.0": "balance"}, "names are not those"),
    ("conflict", {"claim.conflict_points": without_last}, "a point is missing"),
    ("conflict", {"claim.conflict_points": None}, "needs its points"),
    ("conflict", {"claim.conflict_points.0": {"day": "9"}}, "breaks the bound"),
    ("conflict", {"claim.conflict_points.0": {"day": "1/2"}}, "fractional"),
    ("conflict", {"proof.conflict.0.rows": [0, 0, 1]}, "out of order"),
    ("conflict", {"proof.conflict.0.rows": [-3, 1]}, "no such row"),
    ("conflict", {"format": "exactfacet-certificate/1"}, "nothing proves"),
    (
        "conflict",
        {"proof.conflict.0.lower": [], "claim.conflict": without_last, "claim.conflict_points": without_last},
        "step ",
    ),
    (
        "conflict",
        {
            "proof.conflict.0.upper": [1],
            "claim.conflict": lambda names: [*names, "night <= 6"],
            "claim.conflict_points": lambda points: [*points, points[-1]],
        },
        "breaks the bound",
    ),
    ("conflict found", {"claim.conflict_found": without_last}, "names are not those"),
    ("lifted", {"claim.written.coefficients.hub": "3", "claim.cut.coefficients.hub": "3"}, "validity"),
    ("lifted", {"claim.written.coefficients.hub": "1", "claim.cut.coefficients.hub": "1"}, ""),
]


@pytest.mark.parametrize(("sample", "changes", "reason"), FALSE)
def test_a_false_certificate_fails_at_its_flaw(sample, changes, reason):
    outcome = ef.check(altered(STORED[sample], changes))
    assert not outcome and reason in outcome.reason


@pytest.mark.parametrize("sample", STORED)
def test_damage_never_crashes_the_checker_or_changes_the_verdict(sample):
    draw, certificate = Random(0), STORED[sample]
    places = [path for path, _ in paths(certificate)]
    for _ in range(120):
        value = draw.choice([REMOVED, None, [], {}, "", "1/3", "-1", 0, 7, True, [[]], [{}], [None], "equal"])
        damaged = altered(certificate, {draw.choice(places): value})
        assert not ef.check(damaged) or damaged["claim"]["verdict"] == certificate["claim"]["verdict"]


@pytest.mark.parametrize("sample", ["conflict", "conflict found"])
def test_a_conflict_must_call_its_rows_as_the_model_does(sample):
    model, text = set_from_json(STORED[sample]["set"]), json.dumps(STORED[sample])
    assert ef.check(STORED[sample], model=model, strict=True)
    swapped = json.loads(text.replace("budget", "?").replace("balance", "budget").replace("?", "balance"))
    renamed = json.loads(text.replace("budget", "money"))
    assert ef.check(swapped) and ef.check(renamed, model=model)
    assert "is the model's" in ef.check(swapped, model=model).reason
    assert "'money' is the model's 'budget'" in ef.check(renamed, model=model, strict=True).reason


def test_no_number_of_a_difference_can_change():
    for key, value in STORED["not ideal"]["claim"]["only_in_second"].items():
        moved = {f"claim.only_in_second.{key}": str(Fraction(value) + 1)}
        assert not ef.check(altered(STORED["not ideal"], moved))


@pytest.mark.parametrize(
    ("files", "samples"),
    [
        (["checker.py"], ["conflict", "lifted"]),
        (["comparison_checker.py", "checker.py", "list_checker.py"], ["ideal", "not ideal", "union"]),
    ],
)
def test_copied_checkers_run_without_the_package(files, samples, tmp_path):
    for name in files:
        shutil.copy(Path(checker.__file__).with_name(name), tmp_path)
    certificates = [*map(STORED.get, samples), altered(STORED[samples[0]], {"claim.verdict": "subset"})]
    for number, certificate in enumerate(certificates):
        (tmp_path / f"{number}.json").write_text(json.dumps(certificate))
    command = [sys.executable, "-I", "-S", files[0], *(f"{k}.json" for k in range(len(certificates)))]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert [line.split(": ")[1] for line in done.stdout.splitlines()] == [
        *["accepted"] * len(samples),
        "rejected",
    ]
    assert done.returncode == 1
