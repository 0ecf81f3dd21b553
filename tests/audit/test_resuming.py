import json
import os
import pty
import select
import signal
from pathlib import Path

import pytest

import exactfacet as ef
from exactfacet.audit import findings
from tests.audit.tasks import PATIENCE, is_running, wait_until

NAMES = ["clique1", "clique2", "hole1", "hole2", "gom1", "gom2"]
CUTS = ("--cuts", "wheel.cuts")
GATED = "from tests.audit.tasks import command_with_gate\ncommand_with_gate('gate', 'hole1')"


@pytest.fixture
def rerun(certify, examined):
    """Runs the command, and tells which cuts it worked on."""

    def run(*arguments):
        examined.clear()
        run.result = certify(*CUTS, *arguments)
        return examined

    return run


def edit(path, old, new):
    text = Path(path).read_text()
    assert old in text
    Path(path).write_text(text.replace(old, new, 1))


@pytest.mark.parametrize(
    ("option", "journal"),
    [
        ("--certificate", "out/journal.jsonl"),
        ("--vipr", "out/journal.jsonl"),
        ("--csv", "out.journal"),
        ("--report", "out.journal"),
        ("--journal", "out"),
    ],
)
def test_a_rerun_repeats_the_output_and_no_work(rerun, option, journal):
    assert rerun(option, "out", "--repair", "--strengthen") == NAMES
    first = rerun.result
    assert rerun(option, "out", "--repair", "--strengthen") == []
    assert (rerun.result.stdout, rerun.result.exit_code) == (first.stdout, first.exit_code)
    assert f"resumed 6 of 6 cuts from {journal}" in rerun.result.stderr


def test_a_changed_cut_is_redone_and_its_old_proof_removed(rerun):
    rerun("--vipr", "v")
    assert Path("v/hole1.vipr").exists()
    edit("wheel.cuts", "x5 <= 2", "x5 <= 1")
    assert rerun("--vipr", "v") == ["hole1"]
    assert not Path("v/hole1.vipr").exists()
    edit("wheel.cuts", "x5 <= 1", "x5 <= 2")
    assert rerun("--vipr", "v") == ["hole1"]


@pytest.mark.parametrize(("old", "new"), [("x2 + x3 <= 1", "x2 + x3 <= 2"), ("x5 hub\n", "x5\n")])
def test_a_changed_model_reuses_nothing(rerun, old, new):
    rerun("--journal", "j")
    edit("wheel.lp", old, new)
    assert rerun("--journal", "j") == NAMES


@pytest.mark.parametrize(
    ("option", "redone"),
    [
        (["--relax"], NAMES),
        (["--split", "hub <= 0"], NAMES),
        (["--repair"], NAMES),
        (["--strengthen"], NAMES),
        (["--no-float"], NAMES),
        (["--method", "lp"], NAMES),
        (["--certificate", "p"], NAMES),
        (["--floats", "binary"], ["gom1", "gom2"]),
        (["--time-limit", 50], []),
    ],
)
def test_other_options_redo_what_they_change(rerun, option, redone):
    rerun("--journal", "j")
    assert rerun("--journal", "j", *option) == redone


def test_undecided_cuts_are_tried_again(rerun):
    rerun("--journal", "j", "--time-limit", 0)
    assert rerun.result.exit_code == 3
    assert rerun("--journal", "j", "--time-limit", 0) == NAMES
    assert rerun("--journal", "j") == NAMES
    assert rerun("--journal", "j") == []


def test_a_verdict_that_met_the_limit_is_redone_only_with_more_time(rerun, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(findings, "seconds_left", lambda: 0)
        rerun("--journal", "j", "--time-limit", 50)
    assert rerun("--journal", "j", "--time-limit", 50) == []
    assert rerun("--journal", "j", "--time-limit", 51) == NAMES


def test_a_lost_or_altered_certificate_is_made_again(rerun):
    rerun("--certificate", "p")
    os.unlink("p/hole2.json")
    edit("p/gom1.json", '"invalid"', '"facet"')
    assert rerun("--certificate", "p") == ["hole2", "gom1"]
    assert ef.check("p/hole2.json") and ef.check("p/gom1.json")


@pytest.mark.parametrize(("size", "redone"), [(-1, ["gom2"]), (-40, ["gom2"]), (7, NAMES), (0, NAMES)])
def test_a_torn_journal_loses_only_its_last_line(rerun, size, redone):
    rerun("--journal", "j")
    Path("j").write_bytes(Path("j").read_bytes()[:size])
    assert rerun("--journal", "j") == redone
    assert rerun("--journal", "j") == []
    assert "warning" not in rerun.result.stderr


def test_a_journal_that_an_editor_has_saved_still_resumes(rerun):
    rerun("--journal", "j")
    Path("j").write_text(Path("j").read_text(), encoding="utf-8-sig", newline="\r\n")
    assert rerun("--journal", "j") == []
    assert "resumed 6 of 6" in rerun.result.stderr


def test_a_damaged_record_is_never_believed(rerun):
    rerun("--journal", "j")
    edit("j", '"verdict": "invalid"', '"verdict": "facet"')
    assert rerun("--journal", "j") == ["clique2"]
    assert "warning: j, line 3: a damaged record is ignored" in rerun.result.stderr


def test_a_journal_of_a_later_format_is_left_alone(rerun):
    Path("j").write_text(text := '{"format": "exactfacet-journal/3"}\n{"torn')
    assert rerun("--journal", "j") == []
    assert "reads only journals in exactfacet-journal/1" in rerun.result.stderr
    assert Path("j").read_text() == text


def stalled(launch, *arguments, **streams):
    """The command on two jobs once all cuts but the third are done, and the worker that holds that one."""
    os.mkdir("gate")
    command = launch(
        GATED, "certify", "wheel.lp", *CUTS, "--jobs", 2, "--journal", "j", *arguments, **streams
    )
    wait_until(lambda: os.listdir("gate") and Path("j").read_text().count("\n") == len(NAMES))
    return command, int(os.listdir("gate")[0])


def test_ctrl_c_keeps_every_finished_result(launch, rerun):
    command, worker = stalled(launch, "--json", "--csv", "a.csv")
    os.killpg(command.pid, signal.SIGINT)
    out, err = command.communicate(timeout=PATIENCE)
    assert [json.loads(line)["name"] for line in out.splitlines()] == NAMES[:2] + NAMES[3:]
    assert (command.returncode, err) == (
        130,
        "5 of 6 results kept in j; the same command resumes\ninterrupted\n",
    )
    assert not is_running(worker) and not Path("a.csv").exists()
    assert rerun("--journal", "j") == ["hole1"]


def test_lines_stream_in_order_past_a_killed_worker(launch):
    command, worker = stalled(launch, "--json")
    names = [json.loads(command.stdout.readline())["name"] for _ in range(2)]
    os.kill(worker, signal.SIGKILL)
    wait_until(lambda: len(os.listdir("gate")) == 2)
    Path("gate/go").touch()
    assert names + [json.loads(line)["name"] for line in command.stdout] == NAMES
    assert command.wait(PATIENCE) == 1


def test_the_bar_goes_to_a_terminal_and_stays_out_of_the_output(launch):
    screen, terminal = pty.openpty()
    command, _ = stalled(launch, "--json", stderr=terminal)
    shown = b""
    while b"5/6" not in shown:
        assert select.select([screen], [], [], PATIENCE)[0]
        shown += os.read(screen, 4096)
    Path("gate/go").touch()
    assert [json.loads(line)["name"] for line in command.stdout] == NAMES
    for end in (screen, terminal):
        os.close(end)


SLOW = """
import os, time
from exactfacet import activity
from exactfacet.cli import describe, main
query = describe.describe
def slow(*given, **options):
    activity.report("dimension between 4 and 6")
    while not os.path.exists("go"):
        time.sleep(0.01)
    return query(*given, **options)
describe.describe = slow
main.main()
"""


def test_a_long_query_says_what_it_is_doing_and_wipes_that(launch):
    screen, terminal = pty.openpty()
    command, shown = launch(SLOW, "describe", "wheel.lp", stdout=terminal, stderr=terminal), b""
    for words in (b"s: dimension between 4 and 6", b"\x1b[2Kset        the integer hull"):
        while words not in shown:
            assert select.select([screen], [], [], PATIENCE)[0]
            shown += os.read(screen, 4096)
        Path("go").touch()
    assert command.wait(PATIENCE) == 0
    for end in (screen, terminal):
        os.close(end)
