"""No output is written in silence under a name that promises another format."""

import gzip
import json
import os

import pytest
from click.testing import CliRunner

from exactfacet.cli.main import cli


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line, *more: CliRunner().invoke(
        cli, [*line.split(), *map(str, more)], catch_exceptions=False
    )


@pytest.mark.parametrize(
    "line",
    [
        "certify absent.lp --cut x<=1 --report a.pdf",
        "certify absent.lp --cut x<=1 --report a.html.gz",
        "certify absent.lp --cut x<=1 --csv a.XLSX",
        "certify absent.lp --cut x<=1 --csv a.tsv",
        "certify absent.lp --cut x<=1 --vipr a.json",
        "certify absent.lp --cut x<=1 --journal a.csv",
        "certify absent.lp --cut x<=1 --certificate a.vipr",
        "describe absent.lp --certificate a.json.gz",
        "describe absent.lp --facets --to ine --output a.lp",
        "separate absent.lp --point 1 --certificate a.tex",
        "optimize absent.lp --certificate a.sol",
        "lift absent.lp --cut x<=1 --certificate a.pdf",
        "compare absent.lp other.lp --certificate a.html",
        "cutloop absent.lp --cuts-from split --certificate a.zip",
        "grade absent.jsonl answers.jsonl --report a.pdf",
        "grade absent.jsonl answers.jsonl --certificate a.zip",
        "truth --count 1 --output a.csv.gz",
        "truth --count 1 --export a.zip",
        "convert absent.lp --to lp a.mps.gz",
    ],
)
def test_the_name_is_judged_before_any_input_is_read(run, line):
    kind = "error" if "--report" in line else "warning"
    assert run(line).stderr.startswith(f"{kind}: {line.split()[-1]}: this output is written as ")


def test_a_report_is_refused_and_a_certificate_still_written(run, examples):
    model = examples / "example1.lp"
    assert run("certify --cut x1<=1 --report a.pdf", model).exit_code == 2 and not os.listdir()
    assert run("describe --certificate a.json.gz", model).exit_code == run("check a.json.gz").exit_code == 0


def test_fitting_and_neutral_names_are_written(run, examples, tmp_path):
    model = examples / "example1.lp"
    run("certify --cut x1<=1 --report a.HTM --csv a.txt --vipr a.pdf/ --certificate a.v2", model)
    assert "<html" in (tmp_path / "a.HTM").read_text(encoding="utf-8")
    assert (tmp_path / "a.txt").read_text().startswith("name,")
    assert "cut1.vipr" in os.listdir("a.pdf") and "claim" in json.loads((tmp_path / "a.v2").read_text())
    run("convert --to MPS", model, "a.mps.gz")
    assert b"ROWS" in gzip.decompress((tmp_path / "a.mps.gz").read_bytes())
