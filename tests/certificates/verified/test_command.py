import gzip
import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

import exactfacet as ef
from exactfacet.certificates import checker
from exactfacet.cli.main import cli

ROOT = Path(__file__).parents[3]
PAIR = ef.Polyhedron.from_inequalities(["2 x + 2 y <= 3"], binaries=True)


def check(*words):
    return CliRunner().invoke(cli, ["check", "--verified", *map(str, words)], catch_exceptions=False)


@pytest.fixture
def facet(tmp_path):
    ef.separate(PAIR, [1, 1]).save_certificate(tmp_path / "facet.json")
    return tmp_path / "facet.json"


def test_it_says_what_is_covered(kernel, facet):
    words = (
        "verified: verdict, cut, dimension, face_dimension; by checker.py alone: core, psi, boundary_point"
    )
    assert check(facet).stdout.endswith(f"{words}\n")
    line = json.loads(check(facet, "--json").stdout)
    assert (line["verdict"], line["verified"], line["not_covered"][0]) == ("accepted", True, "core")
    assert "verified" not in ef.check(facet).to_json()


@pytest.mark.parametrize(
    "write",
    [
        lambda text: gzip.compress(text.encode()),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: json.dumps(json.loads(text), indent=2).replace("\n", "\r\n").encode(),
    ],
)
def test_a_file_as_it_may_be_saved(kernel, facet, write):
    (path := facet.with_name("ä b.json")).write_bytes(write(facet.read_text()))
    assert ef.check(path, verified=True).verified is True


@pytest.mark.parametrize(
    "result",
    [
        lambda: ef.strengthen(PAIR, "x + y <= 2"),
        lambda: ef.compare(PAIR, PAIR.relax()),
        lambda: ef.describe(PAIR, facets=True),
        lambda: ef.describe(PAIR.with_rows("x + y >= 2"), conflict=True),
        lambda: ef.certify(PAIR.with_lazy_rows(lambda point: []), "x <= 1"),
    ],
)
def test_a_claim_beyond_its_cover_is_not_called_verified(kernel, facet, result):
    result().save_certificate(other := facet.with_name("a.json"))
    line = json.loads(check(other, "--json").stdout)
    assert (line["verdict"], line["verified"]) == ("accepted", None) and line["not_covered"]
    assert "verified" not in check(other).stdout.replace(str(other), "")
    assert ef.check(facet.parent, verified=True).verified is None


def test_it_catches_what_a_faulty_checker_lets_through(kernel, facet, monkeypatch):
    facet.write_text(facet.read_text().replace('"upper":"3"', '"upper":"4"'))
    assert json.loads(check(facet, "--json").stdout)["verified"] is False
    monkeypatch.setattr(checker, "check", lambda certificate, earlier: None)
    result = check(facet)
    assert result.exit_code == 1 and "rejected: the kernel finds that" in result.stdout


def test_without_the_kernel_the_message_says_how_to_build_it(facet, monkeypatch):
    monkeypatch.setenv("PATH", "")
    result = check(facet)
    assert result.exit_code == 2 and "make verified" in result.stderr


def test_a_kernel_that_dies_leaves_the_certificate_undecided(facet, monkeypatch):
    (program := facet.with_name("exactfacet-kernel")).write_text("#!/bin/sh\nexit 1\n")
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(facet.parent))
    result = check(facet)
    assert result.exit_code == 3 and "ended without an answer" in result.stdout


def test_the_docs_show_the_statement_which_imports_nothing_of_the_kernel():
    statement = (ROOT / "proofs" / "Statement.v").read_text()
    assert f"```coq\n{statement}```" in (ROOT / "docs" / "certificates.md").read_text()
    assert re.findall(r".*Require.*", statement) == ["From Coq Require Import QArith List."]
