"""`python -m proofs` proves its claims, and notices when one is wrong."""

import json
import shutil

import pytest

import exactfacet as ef
from proofs import __main__ as runner
from proofs.record import Record, UnprovenError


def test_every_script_holds_and_the_stored_files_are_its_own(capsys):
    assert runner.main(["--verify"]) == 0, capsys.readouterr().out
    scripts = {path.stem for path in runner.HERE.glob("*.py")} - {"__init__", "__main__", "record"}
    assert scripts == set(runner.SCRIPTS)


def test_regenerated_files_verify_until_they_are_tampered_with(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(runner, "SCRIPTS", ("remark3",))
    assert (runner.main([], tmp_path), runner.main(["--verify"], tmp_path)) == (0, 0)
    folder = tmp_path / "certificates" / "remark3"
    certificate = json.loads((folder / "pointed.json").read_text())
    certificate["claim"]["dimension"] = 2
    (folder / "pointed.json").write_text(json.dumps(certificate))
    assert runner.main(["--verify"], tmp_path) == 1
    shutil.copy(folder / "with-a-line.json", folder / "pointed.json")
    assert runner.main(["--verify"], tmp_path) == 1
    assert "stored pointed is about another set" in capsys.readouterr().out


def test_a_false_claim_is_not_recorded():
    described = ef.describe(ef.Polyhedron.from_inequalities(["0 <= x <= 1"]))
    with pytest.raises(UnprovenError, match="dimension is 1, not 0"):
        Record().keep("segment", described, "nonempty", dimension=0)
