"""--facet-only, --tolerance, --extras and open equations, from the command to every file that it writes."""

import csv
import json
import shlex
from fractions import Fraction
from pathlib import Path

import pytest
from click.testing import CliRunner

import exactfacet as ef
from exactfacet.audit import proof_files
from exactfacet.cli.main import cli
from exactfacet.queries import certifying

CUTS = ("--cuts", "wheel.cuts")
TABLES = ("--csv", "a.csv", "--report", "a.html")
HOLE, WHEEL = "x1 + x2 + x3 + x4 + x5 <= 2", "x1 + x2 + x3 + x4 + x5 + 2 hub <= 2"
FACET_OR_NOT = ["facet", "invalid", "weak", "facet", "invalid", "weak"]
WITHIN_TOLERANCE = ["valid", "invalid", "valid", "valid", "valid", "valid"]


def table():
    return list(csv.DictReader(Path("a.csv").read_text().splitlines()))


@pytest.mark.parametrize("jobs", [1, 2])
def test_facet_only_reaches_every_output(certify, monkeypatch, jobs):
    monkeypatch.setattr(proof_files, "SHARED_FROM_BYTES", 0)
    result = certify(*CUTS, "--facet-only", "--jobs", jobs, "--certificate", "p", "--vipr", "p", *TABLES)
    assert result.exit_code == 1 and [row["verdict"] for row in table()] == FACET_OR_NOT
    assert (table()[2]["face_equation"], table()[2]["stronger_cut"]) == ("hub = 0", WHEEL)
    assert f"tight only where hub = 0\n  stronger: {WHEEL}\n" in result.stdout
    report, wheel = Path("a.html").read_text(), ef.read("wheel.lp")
    assert "4 valid, 2 invalid" in report and WHEEL.replace("<", "&lt;") in report
    assert "no right side" not in result.stdout + report
    assert ef.check("p", model=wheel) and len(list(Path("p").glob("*.vipr"))) == 4
    assert ef.read_cuts("a.csv", wheel) == ef.read_cuts("wheel.cuts", wheel)


def test_a_weak_cut_says_why(certify):
    result = certify("--cut", HOLE, "--facet-only")
    assert result.exit_code == 0 and "wherever it is tight, hub = 0" in result.stdout
    assert f"stronger   {WHEEL}\n" in result.stdout
    assert "no point of the set is tight" in certify("--cut", "x1 <= 3/2", "--facet-only").stdout
    assert "no right side" not in certify("--cut", "x1 <= 0", "--facet-only").stdout
    latex = ef.certify(ef.read("wheel.lp"), HOLE, facet_only=True)._repr_latex_()
    assert "on its face" in latex and "stronger" in latex


def test_facet_only_goes_with_classes_and_strengthening(certify):
    *lines, last = certify(*CUTS, "--facet-only", "--classes", "--strengthen", "--json").lines
    assert [line["name"] for line in lines if line["strengthen"]] == ["hole1", "gom2"]
    assert [group["cuts"] for group in last["classes"]] == [["clique1"], ["hole2"]]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_tolerance_reaches_every_output(certify, jobs):
    result = certify(*CUTS, "--tolerance", "1e-9", "--jobs", jobs, "--certificate", "p", *TABLES)
    assert result.exit_code == 1 and [row["verdict"] for row in table()] == WITHIN_TOLERANCE
    assert {row["tolerance"] for row in table()} == {"'1/1000000000"}
    report, meaning = Path("a.html").read_text(), "No point of the set violates it by more than 1e-9 times"
    assert meaning in result.stdout and meaning in report and "5 valid, 1 invalid" in report
    assert ef.check("p", model=ef.read("wheel.lp"))


def test_a_tolerance_is_exact_however_decimals_are_read(certify):
    for tolerance, status in (("0.3", 0), ("0.29999999999999999999", 1)):
        result = certify("--cut", "10 x1 <= 7", "--tolerance", tolerance, "--floats", "binary", "--json")
        assert (result.exit_code, Fraction(result.lines[0]["tolerance"])) == (status, Fraction(tolerance))


def test_under_a_tolerance_an_equation_is_two_cuts(certify):
    Path("e.cuts").write_text("e: x1 = 1/4\n")
    for given in (("--cuts", "e.cuts"), ("--cut", "x1 = 1/4")):
        lines = certify(*given, "--tolerance", "1/2", "--json").lines
        assert {line["written"]["sense"]: line["verdict"] for line in lines} == {
            ">=": "valid",
            "<=": "invalid",
        }


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        *((f"--facet-only --{other}", f"which --{other} ") for other in ("tighten", "repair", "extras")),
        *(
            (f"--tolerance 1e-9 --{other}", "--tolerance seeks no")
            for other in ("tighten", "repair", "strengthen", "classes", "facet-only", "extras")
        ),
        ("--validity-only --facet-only", "which --facet-only needs"),
        ("--tolerance 1e-9 --vipr v", "which --vipr needs"),
        ("--tolerance -1", "zero or more"),
        ("--tolerance tiny", "must be a number"),
    ],
)
def test_options_that_do_not_fit_are_refused_before_any_work(certify, options, cause):
    result = certify(*CUTS, *options.split(), "--certificate", "p")
    assert result.exit_code == 2 and cause in result.stderr and not Path("p").exists()


def test_a_journal_resumes_only_with_the_same_question(certify, examined):
    questions = ["", "--validity-only", "--facet-only", "--tolerance 1e-9", "--tolerance 1e-20"]
    first = [certify(*CUTS, "--journal", "j", *words.split()).stdout for words in questions]
    assert len(examined) == 30
    again = [certify(*CUTS, "--journal", "j", *words.split()).stdout for words in questions]
    assert len(examined) == 30 and again == first


def test_certify_all_takes_them_to_its_workers(folder):
    cuts = ef.read_cuts("wheel.cuts", wheel := ef.read("wheel.lp"))
    assert [r.verdict for r in ef.certify_all(wheel, cuts, facet_only=True, jobs=2)] == FACET_OR_NOT
    assert [r.verdict for r in ef.certify_all(wheel, cuts, tolerance=1e-9)] == WITHIN_TOLERANCE
    assert ef.repair(wheel, ef.certify(wheel, cuts[1], facet_only=True)).nearest.written.rhs == 2


@pytest.fixture
def slow_extras(monkeypatch):
    """The short search finds nothing, and no bound is known beside a violating point, as on a hard model."""
    find = certifying._find_extras

    def find_if_insisted(hull, form, found, insists):
        if insists:
            find(hull, form, found, insists)
        elif found.bound is not None and found.point is not None and found.reached > 0:
            found.bound, found.trees = None, {}

    monkeypatch.setattr(certifying, "_find_extras", find_if_insisted)


def test_open_extras_change_neither_the_summary_nor_the_status(certify, slow_extras):
    Path("c.cuts").write_text("a: x1 + x3 <= 1.999999999999\nb: x1 + x3 <= 0.999999999999\nc: -x1 <= 1\n")
    brief, full = certify("--cuts", "c.cuts"), certify("--cuts", "c.cuts", "--extras")
    *summary, hint = brief.stdout.partition("\nfamily")[2].splitlines()
    assert summary == full.stdout.partition("\nfamily")[2].splitlines() and "barely invalid" in summary[0]
    assert "--extras" in hint and brief.exit_code == full.exit_code == 1
    alone = certify("--cut", "x1 >= -1")
    assert alone.exit_code == 0 and alone.stdout.count("--extras") == 1


@pytest.mark.parametrize(
    "option", ["--json", "--csv a.csv", "--report a.html", "--certificate c.json", "--tighten", "--repair"]
)
def test_what_shows_the_extras_waits_for_them(certify, slow_extras, examined, option):
    for _ in range(2):
        assert "dimension at least" in certify("--cut", "x1 >= -1", "--journal", "j").stdout
    assert len(examined) == 1
    result = certify("--cut", "x1 >= -1", "--journal", "j", *option.split())
    assert len(examined) == 2 and "--extras" not in result.stdout
    assert json.loads(Path("j").read_text().splitlines()[-1])["record"]["line"]["dimension"] == 6


def test_open_equations_come_through_workers_and_can_be_assumed(certify, data):
    model = data / "families" / "cvrp_capacity_medium.mps.gz"
    result = certify("--cut", "x1_2 >= 0", "--time-limit", 10, "--jobs", 2, "--report", "a.html", model=model)
    lines = {line[:10].strip(): line[11:] for line in result.stdout.splitlines()}
    assert result.exit_code == 3 and lines["open"].startswith("x1_0 + x2_0 + ")
    assert lines["assuming"].startswith("facet; ") and "facet, dimension 142" in Path("a.html").read_text()
    words = ["describe", str(model), *shlex.split(lines["to assume"]), "--time-limit", "60", "--json"]
    assert json.loads(CliRunner().invoke(cli, words).stdout)["dimension"] == 143
