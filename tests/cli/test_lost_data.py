"""Inputs, answers and drafts are safe whatever the paths, the streams and the signals."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import exactfacet as ef
from exactfacet.cli.main import cli

MAIN = "from exactfacet.cli.main import main; main()"
ROOT = str(Path(ef.__file__).parents[1])
pytestmark = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="these need Linux's devices")


@pytest.fixture(autouse=True)
def model(tmp_path, examples, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", ROOT)
    (tmp_path / "mine.lp").write_bytes((examples / "example1.lp").read_bytes())
    return tmp_path / "mine.lp"


def run(*arguments):
    return CliRunner().invoke(cli, arguments, catch_exceptions=False)


def shell(words, before=""):
    command = f'"$0" -c "$1" {words}'
    return subprocess.run(
        ["sh", "-c", command, sys.executable, before + MAIN], capture_output=True, text=True
    )


@pytest.mark.parametrize("spelling", ["mine.lp", "./folder/../mine.lp", "symbolic.lp", "hard.lp"])
@pytest.mark.parametrize(
    "words",
    [
        "describe mine.lp --certificate",
        "optimize mine.lp --certificate",
        "separate mine.lp --point lp --certificate",
        "separate mine.lp --point 1,1 --origin 0,0 --certificate",
        "certify mine.lp --cut x1<=1 --csv",
        "certify mine.lp --cut x1<=1 --journal",
        "convert mine.lp",
        "truth --from mine.lp --output",
    ],
)
def test_no_output_replaces_the_model(model, words, spelling):
    os.mkdir("folder")
    os.symlink("mine.lp", "symbolic.lp")
    os.link("mine.lp", "hard.lp")
    content, done = model.read_bytes(), run(*words.split(), spelling)
    assert (done.exit_code, "would overwrite" in done.stderr) == (2, True)
    assert Path(spelling).read_bytes() == model.read_bytes() == content


@pytest.mark.parametrize("flag", ["--point", "--core"])
def test_no_output_replaces_a_point(flag):
    Path("point.json").write_text(content := '{"x1": "1/2", "x2": 0}')
    done = run("separate", "mine.lp", "--point", "1,1", flag, "point.json", "--certificate", "point.json")
    assert (done.exit_code, done.stdout, Path("point.json").read_text()) == (2, "", content)


def test_no_output_replaces_the_file_on_standard_input(model):
    content = model.read_bytes()
    assert "would overwrite the file on standard input" in shell("convert - mine.lp < mine.lp").stderr
    assert model.read_bytes() == content


def test_a_program_may_rewrite_its_own_file():
    run("describe", "mine.lp")
    ef.write(ef.read("mine.lp").relax(), "mine.lp")
    assert not ef.read("mine.lp").integer_variables


def test_a_certificate_on_standard_output_joins_the_log():
    Path("log").write_text('"earlier"\n')
    assert shell("describe mine.lp --json --certificate /dev/stdout >> log").returncode == 0
    earlier, answer, certificate = map(json.loads, Path("log").read_text().splitlines())
    assert (earlier, certificate["claim"]) == ("earlier", answer)


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("--help > /dev/full", 2, "error: standard output: cannot write it: No space left on device\n"),
        ("convert mine.lp - --to lp >&-", 141, ""),
        ("describe - <&-", 2, "error: standard input: cannot read it: Bad file descriptor\n"),
        ("describe absent.lp 2> /dev/full", 2, ""),
        ("certify mine.lp --cut 'x1 <= 1' 2>&-", 0, ""),
    ],
)
def test_a_full_or_closed_stream_is_a_status_and_no_traceback(words, status, message):
    done = shell(words)
    assert (done.returncode, done.stderr) == (status, message)


def test_the_proof_is_saved_when_the_answer_cannot_be_printed():
    assert shell("optimize mine.lp --certificate proof.json > /dev/full").returncode == 2
    assert ef.check("proof.json")


def test_unbuffered_output_that_is_cut_off_fails(monkeypatch):
    monkeypatch.setenv("PYTHONUNBUFFERED", "1")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (40, 40)); "
    done = shell("convert mine.lp - --to lp > short.lp", limit)
    assert (done.returncode, "File too large" in done.stderr, os.path.getsize("short.lp")) == (2, True, 40)


@pytest.mark.parametrize("module", ["click", "flint"])
def test_ctrl_c_during_the_imports_is_no_traceback(module):
    hook = f"lambda event, args: event == 'import' and args[0] == {module!r} and signal.raise_signal(2)"
    ready = "import signal, sys; signal.signal(2, signal.default_int_handler)"
    done = shell("describe mine.lp", f"{ready}; sys.addaudithook({hook}); ")
    assert (done.returncode, done.stderr) == (130, "interrupted\n")


def test_sigterm_leaves_no_draft_and_the_old_file():
    Path("proof.json").write_text("old")
    hook = "lambda event, args: event == 'os.rename' and '.part' in args[0] and signal.raise_signal(15)"
    program = f"import signal, sys; sys.addaudithook({hook}); {MAIN}"
    words = ["describe", "mine.lp", "--certificate", "proof.json"]
    done = subprocess.run([sys.executable, "-c", program, *words], capture_output=True)
    assert done.returncode == -signal.SIGTERM
    assert (sorted(os.listdir()), Path("proof.json").read_text()) == (["mine.lp", "proof.json"], "old")


def test_a_file_name_that_is_not_utf_8_reaches_every_output(model):
    model.rename(name := os.fsdecode(b"caf\xe9.lp"))
    outputs = ("--report", "r.html", "--csv", "r.csv", "--vipr", "r.vipr", "--certificate", "r.json")
    assert run("certify", name, "--cut", "\ud800: x1 <= 1", *outputs).exit_code == 0
    assert "caf?.lp" in Path("r.html").read_text()
    assert ef.check("r.json")


@pytest.mark.parametrize("breaker", ["\n", "\r", "\x1b[2J", "\u2028", "\u202e"], ids=ascii)
def test_a_name_or_a_path_forges_no_line(model, breaker):
    model.rename(name := f"a{breaker}verdict    forged.lp")
    runs = [("optimize", name, "--certificate", f"{name}.json"), ("check", f"{name}.json"), ("check", name)]
    for arguments in runs:
        lines = run(*arguments).output.split("\n")
        assert all(line.isprintable() and not line.startswith("verdict    forged") for line in lines)
        assert "forged" in lines[0]


@pytest.mark.parametrize("more", [(), ("--origin", "0,0")])
def test_a_limit_before_the_point_lp_is_an_undecided_answer(more):
    words = ("separate", "mine.lp", "--point", "lp", *more, "--json", "--certificate", "proof.json")
    whole, done = json.loads(run(*words).stdout), run(*words, "--time-limit", "0")
    line = json.loads(done.stdout)
    assert (done.exit_code, line["verdict"], line["point"]) == (3, "undecided", None)
    assert line.keys() >= whole.keys()
    assert json.loads(Path("proof.json").read_text())["claim"]["proven"] == line["proven"]
    assert ef.check("proof.json")
    assert "before the relaxation was solved" in run(*words[:4], "--time-limit", "0").stdout
