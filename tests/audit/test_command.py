import json
import os
from fractions import Fraction
from pathlib import Path

import pytest

import exactfacet as ef
from exactfacet import deadline
from exactfacet.audit.outcomes import detail_words, outcome_of
from exactfacet.queries import repairing

HOLE = "x1 + x2 + x3 + x4 + x5 <= 2"
VERDICTS = {
    "clique1": "facet",
    "clique2": "invalid",
    "hole1": "face",
    "hole2": "facet",
    "gom1": "invalid",
    "gom2": "slack",
}


def proven_claim(path):
    assert ef.check(path, model=ef.read("wheel.lp"))
    return json.loads(Path(path).read_text())["claim"]


@pytest.mark.parametrize("jobs", [1, 2])
def test_each_line_is_the_claim_of_its_certificate(certify, jobs):
    result = certify("--cuts", "wheel.cuts", "--json", "--certificate", "proofs", "--jobs", jobs)
    assert [(line["name"], line["verdict"]) for line in result.lines] == list(VERDICTS.items())
    assert result.lines == [proven_claim(f"proofs/{name}.json") for name in VERDICTS]
    assert result.stderr.split()[:2] == ["family", "facet"]


def test_repairs_and_strengthenings_are_added_with_their_own_certificates(certify):
    result = certify("--cuts", "wheel.cuts", "--json", "--repair", "--strengthen", "--certificate", "p")
    added = {}
    for line in result.lines:
        extras = line.pop("repair") | {"strengthen": line.pop("strengthen")}
        assert extras.pop("complete") is True
        assert line == proven_claim(f"p/{line['name']}.json")
        added |= {f"{line['name']}.{kind}": claim for kind, claim in extras.items() if claim}
    assert {name: claim["verdict"] for name, claim in added.items()} == {
        "clique2.nearest": "face",
        "hole1.strengthen": "implied",
        "gom1.nearest": "face",
        "gom1.rounded": "facet",
        "gom2.rounded": "facet",
        "gom2.strengthen": "implied",
    }
    assert all(proven_claim(f"p/{name}.json") == claim for name, claim in added.items())
    assert result.exit_code == 1


def test_many_cuts_tell_a_tiny_violation_from_a_wrong_cut(certify):
    lines = [" ".join(line.split()) for line in certify("--cuts", "wheel.cuts").stdout.splitlines()]
    assert "clique2 invalid by 1 (1 of the largest coefficient)" in lines
    assert "gom1 barely invalid by 1e-16 (3.0e-16 of the largest coefficient)" in lines
    assert "family facet face slack barely invalid invalid total" in lines
    assert "all 2 1 1 1 1 6" in lines


def test_a_tiny_error_along_a_ray_is_not_called_small():
    quadrant = ef.Polyhedron.from_inequalities(["x >= 0", "y >= 0"])
    result = ef.certify(quadrant, "1e-16 x - y <= 0")
    assert (outcome_of(result), detail_words(result)) == ("invalid", "no right side makes it valid")


def test_one_cut_is_shown_in_full_and_has_files_of_its_own(certify):
    result = certify("--cut", HOLE, "--strengthen", "--certificate", "hole.json")
    assert "verdict    face\n" in result.stdout
    assert "facet      1 * (x1 + x2 + x3 + x4 + x5 + 2 hub <= 2)\n" in result.stdout
    assert proven_claim("hole.json")["verdict"] == "face"
    assert proven_claim("hole.strengthen.json")["verdict"] == "implied"


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["--cut", HOLE], 0),
        (["--cut", HOLE, "--cut", "x1 <= 0"], 1),
        (["--cut", HOLE, "--cut", "x1 >= 0", "--time-limit", 0], 3),
        (["--cut", "y <= 1"], 2),
        ([], 2),
    ],
)
def test_exit_status(certify, arguments, status):
    assert certify(*arguments).exit_code == status


def test_an_invalid_cut_outranks_an_undecided_one(certify):
    certify("--cut", "x1 <= 0", "--journal", "j")
    result = certify("--cut", HOLE, "--cut", "x1 <= 0", "--journal", "j", "--time-limit", 0, "--json")
    assert [line["verdict"] for line in result.lines] == ["undecided", "invalid"]
    assert result.exit_code == 1


def test_any_names_give_distinct_files_inside_the_folder(certify, folder):
    names = ["../up", "/root", "A", "a", "a.rounded", "NUL", "-rf", "é", "è", "x" * 300, "x" * 301]
    cuts = [{"name": name, "coefficients": {"x1": 1}, "rhs": at + 1} for at, name in enumerate(names)]
    Path("odd.json").write_text(json.dumps(cuts))
    before = set(os.listdir())
    assert certify("--cuts", "odd.json", "--certificate", "p").exit_code == 0
    files = list(Path("p").glob("*.json"))
    assert sorted(proven_claim(file)["name"] for file in files) == sorted(names)
    assert len({file.name.lower() for file in files}) == len(names)
    assert set(os.listdir()) - before == {"p"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--csv", "absent/a.csv"], "absent/a.csv: cannot write it"),
        (["--report", "."], "found a folder"),
        (["--report", "x" * 300], "cannot write it"),
        (["--journal", "absent/j"], "absent/j: cannot write it"),
        (["--certificate", "wheel.cuts"], "several cuts need a folder"),
        (["--vipr", "example1.lp/inside"], "cannot make the folder"),
        (["--csv", "wheel.cuts"], "the table would overwrite the file of cuts"),
        (["--report", "wheel.lp"], "the report would overwrite the set's file"),
        (["--csv", "out", "--report", "out"], "the report would overwrite the table"),
        (["--journal", "notes.txt"], "notes.txt, line 1: it is not a journal"),
        (["--jobs", 2, "--scheduler", "127.0.0.1:1"], "not both"),
    ],
)
def test_bad_outputs_are_refused_before_any_work(certify, examined, folder, arguments, message):
    (folder / "notes.txt").write_text("mine\n")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    result = certify("--cuts", "wheel.cuts", *arguments)
    assert (result.exit_code, result.stdout, examined) == (2, "", [])
    assert message in result.stderr
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_a_plain_run_imports_no_optional_package(launch):
    script = launch(
        "import sys\nfrom exactfacet.cli.main import cli\n"
        "cli(['certify', 'wheel.lp', '--cuts', 'wheel.cuts', '--csv', 'a.csv'], standalone_mode=False)\n"
        "print(sorted({'rich', 'dask', 'distributed', 'pyscipopt', 'sympy'} & set(sys.modules)))"
    )
    out, err = script.communicate()
    assert (out.splitlines()[-1], err) == ("[]", "")


def test_a_search_for_repairs_that_the_limit_ended_is_reported(certify, monkeypatch):
    assert certify("--cut", HOLE, "--repair", "--time-limit", 50).stderr == ""
    monkeypatch.setattr(repairing, "time_limited", lambda _: deadline.time_limited(0))
    result = certify("--cut", "0.3333334 x1 + 0.3333333 x2 <= 0.3333333", "--repair", "--json")
    assert "the time limit ended the search" in result.stderr
    assert result.lines[0]["repair"]["complete"] is False


def test_a_third_of_the_cuts_of_p0033_on_two_jobs(certify, data):
    expected = json.loads((data / "cuts/p0033.expected.json").read_text())["cuts"]
    Path("some.cuts").write_text("\n".join((data / "cuts/p0033.cuts").read_text().splitlines()[::3]))
    result = certify("--cuts", "some.cuts", "--json", "--jobs", 2, model=data / "miplib/p0033.mps")
    assert [line["name"] for line in result.lines] == list(expected)[::3]
    for line in result.lines:
        known = expected[line["name"]]
        assert (line["verdict"], line["face_dimension"]) == (known["verdict"], known.get("face_dimension"))
        assert Fraction(line["best_rhs"]) == Fraction(known["best_rhs"])
    assert "barely invalid" in result.stderr
