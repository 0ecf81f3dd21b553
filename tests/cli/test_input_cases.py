"""Input that is easily misread. In each folder, `cases.json` has each command and its right answer."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from exactfacet.cli.main import cli

CASES = {
    name: (listing.parent, case)
    for listing in sorted((Path(__file__).resolve().parent / "input_cases").rglob("cases.json"))
    for name, case in json.loads(listing.read_text()).items()
}


@pytest.mark.parametrize("name", CASES)
def test_case(name, monkeypatch):
    folder, case = CASES[name]
    monkeypatch.chdir(folder)
    result = CliRunner().invoke(cli, [*case["run"], "--json"], catch_exceptions=False)
    if result.exit_code == 2 and case.get("or_refused"):
        assert any(f"error: {argument}, line " in result.stderr for argument in case["run"]), result.stderr
        return
    answers = [json.loads(line) for line in result.stdout.splitlines()]
    assert len(answers) == len(case["expect"]), result.output
    for answer, expected in zip(answers, case["expect"], strict=True):
        assert {key: answer[key] for key in expected} == expected
    assert result.exit_code == any(answer["verdict"] in ("invalid", "rejected") for answer in answers)
