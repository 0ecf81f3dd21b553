"""describe, separate, optimize and check, as a user runs them."""

import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from exactfacet.cli.main import cli

SPLIT = ("example1.lp", "--split", "x1 <= 0")
FACET = {"coefficients": {"x1": "-1", "x2": "4"}, "rhs": "1"}


@pytest.fixture(autouse=True)
def folder(tmp_path, examples, monkeypatch):
    for name in ("example1.lp", "example2.lp", "example3_extended.lp"):
        (tmp_path / name).write_bytes((examples / name).read_bytes())
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run(*arguments):
    return CliRunner().invoke(cli, arguments, catch_exceptions=False)


def answer(*arguments, status=0):
    done = run(*arguments, "--json")
    assert done.exit_code == status, done.output
    return json.loads(done.stdout)


def python(program, *arguments):
    return subprocess.run([sys.executable, "-c", program, *arguments], capture_output=True, text=True)


@pytest.mark.parametrize("point", ["1/2,1", "x2=1,x1=0.5", "lp", "point.json"])
def test_separate_takes_a_point_in_each_form(folder, point):
    (folder / "point.json").write_text('{"x1": 0.5, "x2": 1}')
    line = answer("separate", *SPLIT, "--point", point, "--core", "1/2,1/4")
    expected = {
        "verdict": "facet",
        "cut": FACET,
        "dimension": 2,
        "face_dimension": 1,
        "psi": "6",
        "lp_solves": 1,
    }
    assert line.items() >= expected.items()
    assert (line["core"], line["boundary_point"]) == ({"x1": "1/2", "x2": "1/4"}, {"x1": "1/2", "x2": "3/8"})


def test_a_file_means_its_integer_hull_unless_relaxed():
    assert [answer("optimize", "example1.lp", *more)["objective"] for more in ([], ["--relax"])] == [
        "1",
        "5/2",
    ]
    assert "integer hull" in run("describe", "example1.lp").stdout
    assert answer("describe", "example1.lp")["equations"] == [{"coefficients": {"x2": "1"}, "rhs": "0"}]


def test_describe_lists_vertices_and_facets():
    line = answer("describe", *SPLIT, "--vertices", "--facets")
    assert [list(vertex.values()) for vertex in line["vertices"]] == [
        ["0", "0"],
        ["0", "1/4"],
        ["1", "0"],
        ["1", "1/2"],
    ]
    assert (len(line["facets"]), FACET in line["facets"]) == (4, True)


def test_an_enumeration_stops_at_the_time_limit(folder):
    bounds = "".join(f" 0 <= x{k} <= 1\n" for k in range(40))
    (folder / "cube.lp").write_text(f"Minimize\n x0\nSubject To\nBounds\n{bounds}End\n")
    assert "vertices" not in answer("describe", "cube.lp", "--vertices", "--time-limit", "0.5", status=3)


def test_keep_and_drop_agree():
    kept, dropped = (
        answer("describe", "example3_extended.lp", *o) for o in (["--keep", "x*,y*"], ["--drop", "w*"])
    )
    assert kept == dropped
    assert (kept["dimension"], len(kept["variables"])) == (20, 20)


def test_floats_binary_takes_the_doubles_own_value():
    options = ("optimize", "example1.lp", "--maximize", "0.1 x1")
    assert answer(*options)["objective"] == "1/10"
    assert answer(*options, "--floats", "binary")["objective"] == "3602879701896397/36028797018963968"


@pytest.mark.parametrize("command", [("describe",), ("separate", "--point", "2,2"), ("optimize",)])
def test_the_claim_is_the_json_line_and_a_limit_is_status_3(folder, command):
    for limit, status in (("60", 0), ("0", 3)):
        line = answer(*command, *SPLIT, "--certificate", "proof.json", "--time-limit", limit, status=status)
        assert json.loads((folder / "proof.json").read_text())["claim"] == line
        assert (line["verdict"] == "undecided") == (status == 3)
        assert answer("check", "proof.json", "--model", "example1.lp")["verdict"] == "accepted"


def test_check_rejects_with_status_1(folder):
    answer("separate", *SPLIT, "--point", "lp", "--certificate", "proof.json")
    assert "row 1 differs" in answer("check", "proof.json", "--model", "example2.lp", status=1)["reason"]
    (folder / "false.json").write_text((folder / "proof.json").read_text().replace('"facet"', '"inside"'))
    done = run("check", ".")
    assert (done.exit_code, done.stdout.count("accepted"), done.stdout.count("rejected")) == (1, 1, 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("describe", "absent.lp"), "absent.lp"),
        (("describe", "example1.lp", "--split", "x1 <= 1/2"), "--split: a split needs"),
        (("describe", "example1.lp", "--keep", "x3"), "--keep: unknown variable 'x3'; did you mean"),
        (("describe", "example1.lp", "--certificate", "absent/proof.json"), "cannot write it"),
        (("separate", *SPLIT, "--point", "1,2,3"), "--point:"),
        (("separate", *SPLIT, "--point", "absent.csv"), "absent.csv"),
        (
            ("separate", *SPLIT, "--point", "lp", "--core", "1/2,0"),
            "on the boundary, where the valid inequality x2 >= 0",
        ),
        (("separate", *SPLIT, "--point", "lp", "--core", "1/2,1"), "outside, and violates"),
        (("separate", "example1.lp", "--point", "lp", "--core", "1/2,1"), "off the affine hull"),
        (("optimize", "example1.lp", "--keep", "x1"), "'x2' is hidden by the projection"),
        (("optimize", "example1.lp", "--maximize", "x1", "--minimize", "x1"), "not both"),
        (("check", "example1.lp"), "example1.lp, line 1: not a certificate"),
    ],
)
def test_bad_input_is_a_message_and_status_2(arguments, message):
    done = run(*arguments)
    assert done.exit_code == 2
    assert message in done.stderr


def test_without_pycddlib_the_main_job_runs_and_enumeration_names_the_install_line():
    program = "import sys; sys.modules['cdd'] = None; from exactfacet.cli.main import main; main()"
    assert "-x1 + 4 x2 <= 1" in python(program, "separate", *SPLIT, "--point", "lp").stdout
    refused = python(program, "separate", *SPLIT, "--point", "lp", "--method", "vertices")
    assert (refused.returncode, "pip install pycddlib" in refused.stderr, "Traceback" in refused.stderr) == (
        2,
        True,
        False,
    )


def test_the_same_input_gives_the_same_bytes_in_another_process(folder, monkeypatch):
    for seed in "12":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        arguments = ("example3_extended.lp", "--drop", "w*", "--point", "x1=11", "--certificate", seed)
        assert (
            "facet" in python("from exactfacet.cli.main import main; main()", "separate", *arguments).stdout
        )
    assert (folder / "1").read_bytes() == (folder / "2").read_bytes()


def test_a_small_job_loads_no_heavy_library():
    heavy = "{'numpy', 'highspy', 'sympy', 'rich', 'matplotlib', 'hypothesis'}"
    program = f"import sys, atexit; atexit.register(lambda: print({heavy} & sys.modules.keys()))\n"
    done = python(
        program + "from exactfacet.cli.main import main; main()", "separate", *SPLIT, "--point", "1/2,1"
    )
    assert done.stdout.splitlines()[-1] == "set()"


def test_one_cut_loads_nothing_that_only_batches_and_files_need():
    program = "import sys, atexit; atexit.register(lambda: print(*sys.modules))\n"
    done = python(
        program + "from exactfacet.cli.main import main; main()",
        "certify",
        *SPLIT,
        "--cut",
        "-x1 + 4 x2 <= 1",
    )
    loaded = set(done.stdout.splitlines()[-1].split())
    assert "exactfacet.audit.findings" in loaded
    assert not loaded & {
        f"exactfacet.audit.{name}" for name in ("journal", "proof_files", "sharing", "solvers")
    }


@pytest.mark.parametrize(("size", "guesses"), [(15, False), (25, True)])
def test_one_lp_loads_highs_only_where_that_pays(size, guesses, tmp_path):
    terms = [f"x{j}" for j in range(size)]
    rows = "\n".join(f"{' + '.join(terms)} + {term} <= {size + 1}" for term in terms)
    (model := tmp_path / "dense.lp").write_text(f"max\n{' + '.join(terms)}\nst\n{rows}\nend\n")
    program = "import sys, atexit; atexit.register(lambda: print('highspy' in sys.modules))\n"
    done = python(program + "from exactfacet.cli.main import main; main()", "optimize", str(model))
    assert f"objective  {size}\n" in done.stdout and done.stdout.splitlines()[-1] == str(guesses)


def test_the_papers_words_are_explained_where_they_are_printed():
    shown = run("separate", *SPLIT, "--point", "1/2,1", "--core", "1/2,1/4").stdout
    assert "x2 = 1/4 (a point of the set's relative interior)" in shown
    assert "6 (point - core = psi times (boundary - core))" in shown
    assert "the set itself is called improper" in run("separate", "example1.lp", "--point", "1,1").stdout
