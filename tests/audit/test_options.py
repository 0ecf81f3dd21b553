"""--validity-only, --tighten and --classes, from the command to every file that it writes."""

import csv
import json
import os
from pathlib import Path

import pytest

import exactfacet as ef
from exactfacet.audit.findings import Finding

CUTS = ("--cuts", "wheel.cuts")
FILES = ("--certificate", "p", "--vipr", "p", "--csv", "a.csv", "--report", "a.html")


def table():
    return list(csv.DictReader(Path("a.csv").read_text().splitlines()))


def test_validity_alone_agrees_with_the_full_audit(certify):
    expected = ["invalid" if c["verdict"] == "invalid" else "valid" for c in certify(*CUTS, "--json").lines]
    result = certify(*CUTS, "--validity-only", *FILES)
    assert result.exit_code == 1 and [row["verdict"] for row in table()] == expected
    assert ef.check("p", model=ef.read("wheel.lp"))
    assert len(list(Path("p").glob("*.vipr"))) == expected.count("valid")
    report = Path("a.html").read_text()
    assert "not sought" in report and "Face dimensions" not in report
    alone = certify("--cut", "x1 + x3 <= 1", "--validity-only").stdout
    assert "by at least 1 " in result.stdout and "no right side" not in result.stdout + report + alone


@pytest.mark.parametrize("option", ["--tighten", "--repair", "--strengthen", "--classes"])
def test_validity_alone_refuses_what_needs_more(certify, option):
    result = certify(*CUTS, "--validity-only", option, "--certificate", "p")
    assert result.exit_code == 2 and f"which {option} needs" in result.stderr and not os.path.exists("p")


def test_a_tightened_cut_is_the_cut_at_its_best_right_side(certify):
    lines, wheel = certify(*CUTS, "--tighten", "--json", *FILES).lines, ef.read("wheel.lp")
    assert [line["name"] for line in lines if line["tightened"]] == ["clique2", "gom1", "gom2"]
    for line, row in zip(lines, table(), strict=True):
        if moved := line.pop("tightened"):
            written = line["written"]
            direct = ef.certify(
                wheel, ef.Inequality(written["coefficients"], line["best_rhs"], written["sense"])
            )
            assert (moved["verdict"], moved["face_dimension"]) == (direct.verdict, direct.face_dimension)
            assert json.loads(Path(f"p/{line['name']}.tightened.json").read_text())["claim"] == moved
            assert Path(f"p/{line['name']}.tightened.vipr").exists()
        assert row["tightened_verdict"] == (moved["verdict"] if moved else "")
        assert json.loads(Path(f"p/{line['name']}.json").read_text())["claim"] == line
    assert ef.check("p", model=wheel) and "Verdicts after tightening" in Path("a.html").read_text()
    assert "  tightened: face, dimension" in certify(*CUTS, "--tighten").stdout


def test_a_cut_that_cannot_be_tightened_says_why(certify):
    Path("ray.lp").write_text("Minimize\n obj: x\nSubject To\n c: x >= 1\nEnd\n")
    for cut, words in (("x <= 2", "none: no right side makes it valid"), ("x >= 1", "none needed")):
        assert f"tightened  {words}" in certify("--cut", cut, "--tighten", model="ray.lp").stdout
    cut_short = {"verdict": "slack", "proven": {"best_rhs": ["0", "1"]}}
    assert Finding(cut_short | {"tightened": None}, 1).is_undecided and not Finding(cut_short, 1).is_undecided


@pytest.mark.parametrize("option", ["--validity-only", "--tighten"])
def test_each_option_has_its_own_records(certify, examined, option):
    for arguments, count in (((), 6), ((option,), 12), ((option,), 12), ((), 12)):
        certify(*CUTS, "--journal", "j", *arguments)
        assert len(examined) == count


def test_the_keywords_of_the_library(folder):
    wheel, third = ef.read("wheel.lp"), "0.3333 x1 + 0.3333 x2 <= 1/3"
    assert [r.verdict for r in ef.certify_all(wheel, ["x1 <= 1", "x1 <= 0"], validity_only=True)] == [
        "valid",
        "invalid",
    ]
    (result,) = ef.certify_all(wheel, ["x1 >= -1"], tighten=True)
    assert result.tightened.verdict == "facet" and result.tightened.polyhedron is wheel
    with pytest.warns(ef.InputWarning, match="nearest fractions"):
        assert next(ef.certify_all(wheel, [third], nearest_fraction=10)).verdict == "face"
        assert ef.repair(wheel, third, nearest_fraction=10).original.verdict == "face"
        assert ef.strengthen(wheel, third, nearest_fraction=10).slack == 0
    assert ef.repair(wheel, ef.certify(wheel, "x1 <= 0", validity_only=True)).nearest.written.rhs == 1


@pytest.mark.parametrize("method", ["lp", "vertices"])
def test_strengthening_takes_a_method(folder, method):
    pytest.importorskip("cdd")
    result = ef.strengthen(ef.read("wheel.lp").relax(), "x1 + x2 + hub <= 2", method=method)
    assert result.verdict == "implied" and ef.check(result)


def test_the_report_says_how_decimals_were_read(certify):
    certify(*CUTS, "--nearest-fraction", 1000, "--report", "a.html")
    assert "as the nearest fractions with a denominator up to 1,000" in Path("a.html").read_text()


def test_facets_are_sorted_into_classes(certify):
    cuts = [word for cut in ("x1 >= 0", "x2 >= 0", "hub >= 0") for word in ("--cut", cut)]
    assert sorted(c["size"] for c in certify(*cuts, "--classes", "--json").lines[-1]["classes"]) == [1, 5]
