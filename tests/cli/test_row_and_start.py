"""--row and --start, in the commands and as keywords."""

import io
import json
import shutil
import warnings
from pathlib import Path

import pytest
from click.testing import CliRunner

import exactfacet as ef
from exactfacet.cli.main import cli
from exactfacet.integer.hull import IntegerHull

MIXED = (
    "Maximize\n x + y + s\nSubject To\n a: 3 s - x - 2 y = 1\nBounds\n x <= 9\n y <= 9\nGeneral\n x y\nEnd\n"
)
START = {"x": "7", "y": "2", "s": "4"}
# The start violates this cut, and is no vertex, so that no search would return it.
VIOLATED = ("--cut", "x <= 6", "--validity-only")


@pytest.fixture(autouse=True)
def folder(tmp_path, examples, monkeypatch):
    shutil.copy(examples / "wheel.lp", tmp_path)
    monkeypatch.chdir(tmp_path)
    Path("mixed.lp").write_text(MIXED)
    Path("known.sol").write_text("objective value: 13\nx 7 (obj:1)\ny 2 (obj:1)\ns 4 (obj:1)\n")


def run(*arguments):
    return CliRunner().invoke(cli, arguments, catch_exceptions=False)


def answer(*arguments):
    return json.loads(run(*arguments, "--json").stdout)


def test_rows_join_the_model_before_its_hull_and_its_projection():
    rows = ("--row", "2 hub <= 1", "--row", "x1 = x3")
    assert answer("describe", "wheel.lp", *rows)["dimension"] == 4
    assert answer("describe", "wheel.lp", *rows, "--relax")["dimension"] == 5
    assert answer("describe", "wheel.lp", *rows, "--relax", "--split", "hub <= 0")["dimension"] == 4
    assert answer("describe", "wheel.lp", "--row", "hub = 1", "--keep", "x*")["dimension"] == 0
    assert answer("compare", "wheel.lp", "--row", "hub = 1")["verdict"] == "equal"


def test_a_row_uses_the_new_names_and_keeps_a_long_list_integer():
    points = io.StringIO("\n".join(f"{k} {k % 2}" for k in range(1002)))
    cut_off = ef.read(points, format="points", names="p,q", integer="*", row="2 p <= 7")
    assert ef.optimize(cut_off, maximize="p").objective == 3


@pytest.mark.parametrize("shaping", [(), ("--split", "x1 <= 0", "--drop", "x2")])
def test_a_certificate_matches_the_model_with_the_same_row(shaping):
    run("describe", "wheel.lp", "--row", "hub = 0", *shaping, "--certificate", "c.json")
    for rows, status in ((("--row", "hub = 0"), 0), (("--row", "hub = 1"), 1), ((), 1)):
        assert run("check", "c.json", "--model", "wheel.lp", *rows).exit_code == status


@pytest.mark.parametrize("row", ["x1 + q <= 1", "x1 < 1", ""])
def test_a_bad_row_is_named(row):
    result = run("describe", "wheel.lp", "--row", row)
    assert result.exit_code == 2 and result.stderr.startswith("error: --row: ")


@pytest.mark.parametrize("start", ["known.sol", "7,2,4", "x=7,y=2,s=4"])
def test_a_feasible_start_is_used_as_it_is(start):
    result = run("certify", "mixed.lp", *VIOLATED, "--start", start, "--json")
    assert json.loads(result.stdout)["witness"] == START and not result.stderr


def test_workers_get_the_start():
    result = run(
        "certify", "mixed.lp", *VIOLATED, "--cut", "y <= 1", "--start", "known.sol", "--jobs", "2", "--json"
    )
    assert [json.loads(line)["witness"] for line in result.stdout.splitlines()] == [START, START]


def test_a_start_gives_values_to_hidden_columns():
    result = run("certify", "mixed.lp", "--keep", "x", *VIOLATED, "--start", "known.sol", "--json")
    assert json.loads(result.stdout)["witness"] == {"x": "7"} and not result.stderr


def test_a_mip_start_is_completed():
    Path("known.mst").write_text("# MIP start\nx 7\ny 2\n")
    result = run("certify", "mixed.lp", *VIOLATED, "--start", "known.mst", "--json")
    assert json.loads(result.stdout)["witness"] == START and "repaired" in result.stderr


@pytest.mark.parametrize(
    ("option", "verdict", "cause"),
    [("--relax", "optimal", "only the integer hull"), ("--row=2 x - 2 y = 1", "infeasible", "no repair")],
)
def test_a_start_of_no_use_is_ignored_with_a_warning(option, verdict, cause):
    result = run("optimize", "mixed.lp", option, "--start", "known.sol", "--json")
    assert json.loads(result.stdout)["verdict"] == verdict and cause in result.stderr


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("lost.sol", "lost.sol: cannot read"),
        ("q=1", "unknown variable 'q'"),
        ("known.sol --certificate known.sol", "known.sol"),
    ],
)
def test_a_bad_start_is_refused(words, cause):
    result = run("optimize", "mixed.lp", "--start", *words.split())
    assert result.exit_code == 2 and cause in result.stderr and "obj:1" in Path("known.sol").read_text()


@pytest.fixture
def taken(monkeypatch):
    starts, start_from = [], IntegerHull.start_from
    monkeypatch.setattr(IntegerHull, "start_from", lambda h, c: starts.append(c) or start_from(h, c))
    return starts


@pytest.mark.parametrize(
    "words", ["describe", "optimize", "separate --point 0,0,0", "lift --cut x<=9 --order y"]
)
def test_each_command_passes_the_start_on(taken, words):
    name, *rest = words.split()
    assert run(name, "mixed.lp", *rest, "--start", "known.sol").exit_code == 0
    assert taken == [{0: 7, 1: 2, 2: 4}]


def test_each_query_takes_a_start_in_each_form(taken):
    model = ef.read("mixed.lp")
    with warnings.catch_warnings(action="error"):
        ef.describe(model, start=Path("known.sol"))
        ef.separate(model, [0, 0, 0], start=[7, 2, 4])
        ef.certify(model, "x <= 9", start=START)
        ef.certify_all(model, ["x <= 9"], start=io.StringIO("x 7\ny 2\ns 4"))
        ef.repair(model, "x <= 9", start="known.sol")
        ef.strengthen(model, "x <= 10", start=ef.Vector(START))
    assert taken == [{0: 7, 1: 2, 2: 4}] * 6
