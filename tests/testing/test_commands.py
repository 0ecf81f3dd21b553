"""`truth` and `grade`, as a user runs them."""

import json
import os
import shlex
import subprocess
import sys
import time
from fractions import Fraction

import pytest

import exactfacet as ef
from exactfacet.testing import FAMILIES, grade, make_case, programs, read_cases, write_cases
from tests.testing.support import EXAMPLE, SAMPLE, objects, run, write_lines


def true_answers(path):
    return [{"id": entry["id"], "cut": entry["doubles"]["cut"]} for entry in objects(path.read_text())]


def test_the_bytes_depend_on_neither_the_jobs_nor_the_optional_packages(tmp_path):
    arguments = ["truth", "--count", "28", "--seed", "5"]
    alone = run(*arguments)
    assert [entry["family"] for entry in objects(alone.stdout)] == [*FAMILIES] * 2
    assert run(*arguments, "--jobs", 2, "--output", tmp_path / "two").exit_code == 0
    assert (tmp_path / "two").read_bytes() == alone.stdout_bytes
    bare = (
        "import sys; sys.modules.update(dict.fromkeys(['cdd', 'hypothesis', 'highspy', 'sympy']));"
        "from exactfacet.cli.main import main; main()"
    )
    environment = os.environ | {"PYTHONHASHSEED": "77"}
    done = subprocess.run([sys.executable, "-c", bare, *arguments], capture_output=True, env=environment)
    assert done.stdout == alone.stdout_bytes, done.stderr
    answers = write_lines(tmp_path / "answers", true_answers(tmp_path / "two"))
    graded = subprocess.run(
        [sys.executable, "-c", bare, "grade", tmp_path / "two", answers], capture_output=True
    )
    assert graded.returncode == 0 and graded.stdout.count(b": correct") == 28


@pytest.mark.parametrize("shape", [[], ["--relax"], ["--split", "x1 <= 0"], ["--relax", "--keep", "x2"]])
def test_cases_on_a_model_are_about_that_model(shape, examples, tmp_path):
    model, truth = examples / "example1.lp", tmp_path / "truth.jsonl"
    assert run("truth", "--from", model, *shape, "--count", 8, "--output", truth).exit_code == 0
    cases = read_cases(truth)
    assert all(ef.check(case.certificate, model=ef.read(model)) for case in cases)
    assert len({case.verdict for case in cases}) > 1
    assert run("grade", truth, write_lines(tmp_path / "answers", true_answers(truth))).exit_code == 0


def test_a_model_with_decimal_equations_gives_the_same_bytes_on_workers(tmp_path):
    rows = " a: 0.3 x + 0.7 y + 1.1 z = 2.1\n b: w = 0.1\n c: x - y + w <= 1.5\n"
    (model := tmp_path / "model.lp").write_text(f"Maximize\n x + z\nSubject To\n{rows}End\n")
    alone, shared = (run("truth", "--from", model, "--count", 6, "--jobs", jobs) for jobs in (1, 2))
    assert alone.stdout == shared.stdout and "stands for 5 times the model's" in alone.stderr
    for entry in objects(alone.stdout):
        x, y, z, w = (Fraction(entry["doubles"]["core"][name]) / 5 for name in "xyzw")
        assert (3 * x + 7 * y + 11 * z, 10 * w) == (21, 1)


def test_equations_that_no_doubles_meet_are_projected_away(tmp_path):
    chain = "".join(f" e{k}: 0.12{k}7 x{k} + 0.7 y - 0.9{k}71 x{k + 1} = 0.3{k}1\n" for k in range(1, 9))
    bounds = "Bounds\n x1 <= 5\n 1 <= y <= 3\n"
    (model := tmp_path / "model.lp").write_text(f"Maximize\n x9\nSubject To\n{chain}{bounds}End\n")
    made = run("truth", "--from", model, "--count", 8, "--output", truth := tmp_path / "truth.jsonl")
    assert made.exit_code == 0 and "projection on 2 of the 10 variables" in made.stderr
    cases = read_cases(truth)
    assert {case.dimension for case in cases} == {ef.describe(ef.read(model)).dimension}
    assert {case.verdict for case in cases} == {"facet", "inside"}
    assert len(ef.facets(cases[0].polyhedron)) == len(ef.facets(ef.read(model))) == 4
    assert run("grade", truth, write_lines(tmp_path / "answers", true_answers(truth))).exit_code == 0


def test_bore3d_has_cases_of_its_published_dimension(data, tmp_path):
    truth = tmp_path / "truth.jsonl"
    assert (
        run("truth", "--from", data / "netlib" / "bore3d.mps", "--count", 2, "--output", truth).exit_code == 0
    )
    assert [case.dimension for case in read_cases(truth)] == [53, 53]


def test_a_public_model_is_graded_on_its_split_hull(data, tmp_path):
    truth = tmp_path / "truth.jsonl"
    run("truth", "--from", data / "miplib/p0033.mps", "--split", "C157 <= 0", "--count", 4, "--output", truth)
    assert run("grade", truth, write_lines(tmp_path / "answers", true_answers(truth))).exit_code == 0


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["--family", "thick"], 2, "a family is all, polytope"),
        (["--relax"], 2, "--relax needs --from"),
        (["--from", "model.lp", "--hardness", "3"], 2, "does not go with --from"),
        (["--from", "absent.lp"], 2, "absent.lp: cannot read it"),
        (["--from", "model.lp", "--output", "model.lp"], 2, "would overwrite the model"),
        (["--from", "model.lp", "--time-limit", "0"], 3, "undecided"),
        (["--export", "model.lp"], 2, "cannot make the folder"),
        (["--output", "absent/truth.jsonl"], 2, "cannot write it"),
    ],
)
def test_truth_refuses_and_writes_nothing(arguments, status, cause, examples, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model.lp").write_text(text := (examples / "example1.lp").read_text())
    result = run("truth", "--output", "truth.jsonl", *arguments)
    assert result.exit_code == status and cause in result.stderr
    assert os.listdir() == ["model.lp"] and (tmp_path / "model.lp").read_text() == text


def test_exported_inputs_feed_the_example(tmp_path):
    truth, folder = tmp_path / "truth.jsonl", tmp_path / "cases"
    run(
        "truth",
        "--family",
        "polytope,projection,split,flow",
        "--count",
        12,
        "--output",
        truth,
        "--export",
        folder,
    )
    named = {folder / json.loads(path.read_text())["model"] for path in folder.glob("*.json")}
    assert len(named) == 12 and named == set(folder.glob("*.mps"))
    inputs = b"".join(path.read_bytes() for path in folder.glob("*.json"))
    answers = subprocess.run([sys.executable, EXAMPLE], input=inputs, capture_output=True, check=True).stdout
    result = run("grade", truth, "-", "--json", input=answers)
    assert [entry["verdict"] for entry in objects(result.stdout)] == ["correct"] * 12
    assert result.exit_code == 0 and "family" in result.stderr


def test_wrong_answers_set_the_status_and_fill_the_summary_and_the_report(tmp_path):
    entries = objects(SAMPLE.read_text())
    entries[0] |= {"id": "<script>[red]", "family": "<b>own</b>"}
    truth = write_lines(tmp_path / "truth.jsonl", entries)
    answers = true_answers(truth)[:-1]
    answers[0]["cut"] = {"coefficients": {"x2": 1}, "rhs": 0.5}
    answers[1]["cut"] = None
    result = run(
        "grade", truth, write_lines(tmp_path / "answers", answers), "--report", tmp_path / "page.html"
    )
    lines = result.stdout.splitlines()
    assert result.exit_code == 1
    verdicts = [line.split()[1] for line in lines[:6]]
    assert verdicts == ["weak", "missed", "correct", "correct", "correct", "unanswered"]
    table = [line.split() for line in lines[6:]]
    assert (
        ["all", "3", "1", "1", "1", "6"] in table and ["vertex", "1/1"] in table and ["near", "0/1"] in table
    )
    page = (tmp_path / "page.html").read_text()
    assert "&lt;script&gt;[red]" in page and "<script>" not in page and "<b>own" not in page


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_certificates_of_grades_are_accepted_and_about_the_answers(jobs, tmp_path):
    square = ef.Polyhedron.from_inequalities(["0 <= x <= 1", "0 <= y <= 1"])
    cuts = {
        "right": ([0, 1], 1),
        "weak": ([1, 1], 2),
        "../bad": ([1, 0], 0.5),
        "zero": ([0, 0], 0),
        "null": None,
    }
    write_cases(
        [make_case(square, [3, 2], id=name) for name in [*cuts, "absent"]], truth := tmp_path / "truth"
    )
    lines = [{"id": k, "cut": cut and {"coefficients": cut[0], "rhs": cut[1]}} for k, cut in cuts.items()]
    (folder := tmp_path / "proofs").mkdir()
    (folder / "null.answer.json").write_text("of an earlier answer")
    graded = run("grade", truth, write_lines(tmp_path / "a", lines), "--certificate", folder, "--jobs", jobs)
    assert (graded.exit_code, run("check", folder).exit_code) == (1, 0)
    claims = {file.stem: json.loads(file.read_text())["claim"] for file in folder.iterdir()}
    answered = {name: claim["verdict"] for name, claim in claims.items() if name.endswith(".answer")}
    verdicts = {"right": "facet", "weak": "face", "_bad": "invalid", "zero": "improper"}
    assert answered == {f"{name}.answer": verdict for name, verdict in verdicts.items()}
    assert claims["right.face"]["cut"] == {"coefficients": {"y": "1"}, "rhs": "1"}
    assert claims["weak.face"]["verdict"] == claims["absent.case"]["verdict"] == "facet"
    grade(read_cases(truth)[1], "x + y <= 2", certificate=tmp_path / "again")
    assert all(
        file.read_text() == (folder / file.name).read_text() for file in (tmp_path / "again").iterdir()
    )
    assert len(list((tmp_path / "again").iterdir())) == 3


def test_the_report_has_the_point_that_an_invalid_answer_cuts_off(tmp_path):
    triangle = ef.Polyhedron.from_generators([[0, 0], [3, 0], [0, 1]])
    write_cases([make_case(triangle, [3, 2])], truth := tmp_path / "truth")
    answers = write_lines(tmp_path / "a", [{"id": "case", "cut": {"coefficients": [1, 0], "rhs": 2}}])
    run("grade", truth, answers, "--report", tmp_path / "page.html")
    assert '"violated at">x1 = 3, all others 0<' in (tmp_path / "page.html").read_text()


def test_no_output_of_grade_replaces_an_input(tmp_path):
    write_cases(read_cases(SAMPLE)[:1], truth := tmp_path / "truth")
    answers = write_lines(tmp_path / f"{read_cases(truth)[0].id}.face.json", true_answers(truth))
    (script := tmp_path / "mine.py").write_text("pass")
    before = answers.read_text()
    for words in (
        [answers, "--certificate", tmp_path],
        ["--command", f"python {script}", "--report", script],
    ):
        refused = run("grade", truth, *words)
        assert refused.exit_code == 2 and "would overwrite" in refused.stderr
    assert (answers.read_text(), script.read_text()) == (before, "pass")


def test_a_limit_of_the_grader_is_no_wrong_answer(tmp_path):
    truth = write_lines(tmp_path / "truth.jsonl", objects(SAMPLE.read_text())[:1])
    result = run("grade", truth, write_lines(tmp_path / "answers", true_answers(truth)), "--time-limit", 0)
    assert result.exit_code == 3 and "example-1: undecided" in result.stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "either ANSWERS or --command"),
        ([SAMPLE, "--command", "true"], "either ANSWERS or --command"),
        ([SAMPLE, "--tolerance", "-1"], "--tolerance: a tolerance is"),
        ([SAMPLE, "--tolerance", "nan"], "finite"),
        ([SAMPLE, "--report", SAMPLE], "would overwrite"),
        (["--command", "./no-such-program"], "cannot run './no-such-program'"),
        (["--command", "python 'open"], "no closing quotation"),
        (["--command", "true", "--timeout", "nan"], "positive number"),
    ],
)
def test_grade_refuses_bad_arguments(arguments, cause):
    result = run("grade", SAMPLE, *arguments)
    assert result.exit_code == 2 and cause in result.stderr and not result.stdout


def graded_program(tmp_path, source, *options):
    truth = write_lines(tmp_path / "truth.jsonl", objects(SAMPLE.read_text())[:1])
    program = shlex.join([sys.executable, "-S", "-c", "import json, os, sys, time\n" + source, "$HOME;*"])
    (result,) = objects(run("grade", truth, "--json", "--command", program, *options).stdout)
    return result


RIGHT = {"cut": {"coefficients": {"x1": -1, "x2": 4}, "rhs": 1}}


@pytest.mark.parametrize(
    ("source", "verdict", "reason"),
    [
        (f"print('Solver log {{1}}'); print(json.dumps({RIGHT}, indent=1))", "correct", None),
        ("print('{\"cut\": null}')", "missed", None),
        (f"print(json.dumps({RIGHT})); sys.exit('no licence')", "unanswered", "exit status 1: no licence"),
        ("os.kill(os.getpid(), 9)", "unanswered", "signal 9"),
        ("pass", "unanswered", "printed nothing"),
        ("os.write(1, b'\\xff\\x00 cut')", "unanswered", "no JSON object"),
        ("print(json.dumps({'cut': {'coefficients': [1, 1], 'rhs': float('nan')}}))", "unanswered", "finite"),
        (f"print(json.dumps({RIGHT} | {{'id': 'other'}}))", "unanswered", "another id"),
        ("while True: print('x' * 999); time.sleep(0.001)", "unanswered", "past the limit"),
    ],
)
def test_whatever_a_program_does_is_a_result(source, verdict, reason, tmp_path, monkeypatch):
    monkeypatch.setattr(programs, "MAX_OUTPUT_BYTES", 10_000)
    result = graded_program(tmp_path, source)
    assert result["verdict"] == verdict and (reason is None or reason in result["reason"])


def test_a_program_sees_the_inputs_alone_and_no_shell(tmp_path):
    source = (
        "case = json.load(sys.stdin); files = os.listdir(os.path.dirname(case['model']))\n"
        f"json.dump([case, sorted(files), sys.argv[1:]], open({str(tmp_path / 'seen')!r}, 'w'))"
    )
    graded_program(tmp_path, source)
    case, files, arguments = json.loads((tmp_path / "seen").read_text())
    assert " ".join(case) == "id variables columns lower upper integers rows point core model"
    assert (files, arguments) == (["case.json", "case.mps"], ["$HOME;*"])
    assert not os.path.exists(case["model"])


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
def test_the_time_out_ends_the_children_too(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    source = f"held = os.open({str(pipe)!r}, os.O_WRONLY); os.fork(); os.write(held, b'x'); time.sleep(60)"
    assert graded_program(tmp_path, source, "--timeout", 1)["reason"] == "it was stopped after 1 s"
    assert os.read(reader, 9) == b"xx"
    # The pipe ends only when parent and child have both gone.
    for _ in range(500):
        try:
            assert os.read(reader, 9) == b""
            break
        except BlockingIOError:
            time.sleep(0.02)
    else:
        pytest.fail("the child is still running")
    os.close(reader)


def test_the_example_runs_as_a_command_on_workers(tmp_path):
    truth = write_lines(tmp_path / "truth.jsonl", objects(SAMPLE.read_text())[0:3:2])
    result = run("grade", truth, "--command", shlex.join([sys.executable, str(EXAMPLE)]), "--jobs", 2)
    assert result.exit_code == 0 and result.stdout.count(": correct") == 2
