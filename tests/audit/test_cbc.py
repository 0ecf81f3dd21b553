import itertools
import os
import signal
import sys

import pytest

import exactfacet as ef
from exactfacet.audit.solvers import cbc, sources
from exactfacet.audit.solvers.families import family_of

pytest.importorskip("mip")

MODEL = """Maximize
 8 a + 11 b + 6 c + 4 d
Subject To
 5 a + 7 b + 4 c + 3 d <= 13
 3 a + 2 b + 6 c + 5 d <= 10
Binary
 a b c d
End
"""


def cuts_of(model):
    return ef.solver_cuts(model, "cbc").cuts


def crashing(task, settings):
    """Stands in for a generator that prints, and then fails an assertion."""
    found = sources._run_in_silence(task, settings)
    os.write(1, b"chatter")
    return os.kill(os.getpid(), signal.SIGKILL) if settings == ("mir",) else found


def test_the_command_audits_every_generator_in_silence(certify, folder, capfd):
    (folder / "m.lp").write_text(MODEL)
    result = certify("--from-cbc", "--validity-only", "--json", model="m.lp")
    assert f"Cbc added {len(result.lines)} cuts" in result.stderr and capfd.readouterr() == ("", "")
    assert {"gomory", "knapsack_cover"} <= {family_of(line["name"]) for line in result.lines}
    points = [
        dict(zip("abcd", (a, b, c, d), strict=True))
        for a, b, c, d in itertools.product((0, 1), repeat=4)
        if 5 * a + 7 * b + 4 * c + 3 * d <= 13 and 3 * a + 2 * b + 6 * c + 5 * d <= 10
    ]
    for line in result.lines:
        worst = max(map(ef.Inequality(**line["written"]).violation, points))
        assert worst < 1e-6 and (line["verdict"] == "valid") == (worst <= 0)


def test_no_generator_repeats_another(folder):
    (folder / "m.lp").write_text(
        "Maximize\n 14 a + 15 b + 3 c + 10 d + 18 e + 17 f\nSubject To\n"
        " 14 a + 11 b + 17 c + 13 d + 8 e + 18 f <= 29\n 11 a + 6 b + 5 c + 10 d + 19 e + 6 f <= 34\n"
        " 5 a + 4 b + 12 c + 17 d + 19 e + 5 f <= 36\nBinary\n a b c d e f\nEnd\n"
    )
    families = {}
    for cut in cuts_of(ef.read("m.lp")):
        families.setdefault(family_of(cut.name), []).append(str(cut))
    assert [name for name, cuts in families.items() if cuts == families["two_mir"]] == ["two_mir"]


def test_a_crash_costs_only_that_generator(folder, monkeypatch, capfd):
    (folder / "m.lp").write_text(MODEL)
    monkeypatch.setattr(sources, "_run_in_silence", crashing)
    monkeypatch.setattr(cbc, "GENERATORS", ("mir", "gomory"))
    with pytest.warns(ef.InputWarning, match="generator mir is left out: .* signal 9"):
        assert {family_of(cut.name) for cut in cuts_of(ef.read("m.lp"))} == {"gomory"}
    assert capfd.readouterr() == ("", "")


def test_models_that_cbc_cannot_cut(monkeypatch):
    monkeypatch.setattr(cbc, "GENERATORS", ("gomory",))
    with pytest.raises(ef.InputError, match="no integer variable"):
        cuts_of(ef.Polyhedron.from_inequalities(["x <= 1"]))
    with pytest.raises(ef.InputError, match="no optimum of the relaxation"):
        cuts_of(ef.Polyhedron.from_inequalities(["x + y <= 1", "x + y >= 2"], integers=["x"]))


def test_without_the_extra_the_install_line_is_given(certify, monkeypatch):
    monkeypatch.setitem(sys.modules, "mip", None)
    result = certify("--from-cbc")
    assert result.exit_code == 2 and "pip install mip" in result.stderr


def test_only_the_chosen_generators_run(certify, folder):
    (folder / "m.lp").write_text(MODEL)
    result = certify("--from-cbc", "--family", "gom*,knap*", "--validity-only", "--json", model="m.lp")
    assert {family_of(line["name"]) for line in result.lines} == {"gomory", "knapsack_cover"}
    assert "does not show Cbc's presolved model" in certify("--from-cbc", "--presolve", model="m.lp").stderr
