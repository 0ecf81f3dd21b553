import itertools
import json
import random
import sys
import time
from fractions import Fraction

import pytest
from click.testing import CliRunner

import exactfacet as ef
from benchmarks.hulls import planted
from exactfacet.cli.main import cli
from exactfacet.testing import shrink

PROGRAM = """import re, sys
text = open(sys.argv[1]).read()
names = text.partition("Generals")[2].split()[:-1]
if len(names) == 1:
    sys.exit("too small")
print(" + ".join(names), "<= 1" if len(names) != 2 else "<= nonsense")
"""


def knapsacks(seed=0, size=12):
    draw = random.Random(seed)
    names = [f"x[{j}]" for j in range(size)]
    rows = [ef.Inequality({x: draw.randint(50, 900) for x in draw.sample(names, 7)}, 1500) for _ in range(5)]
    model = ef.Polyhedron.from_inequalities(rows, binaries=True, variables=names)
    return model.with_objective(ef.Objective("maximize", {x: draw.randint(10, 99) for x in names}))


def at_most_one(model):
    return ef.Inequality(dict.fromkeys(model.variables, 1), 1)


def assert_is_a_fault(small, separator):
    """Apart from the package's own proof: the separator returns the cut, and the point is feasible."""
    returned = separator(small.model)
    cuts = [returned] if isinstance(returned, ef.Inequality) else returned
    assert small.cut in [cut if isinstance(cut, ef.Inequality) else ef.Inequality(*cut) for cut in cuts]
    levels = [
        (ef.Inequality(row.coefficients, 0).activity(small.witness), *row[2:]) for row in small.model.rows
    ]
    for level, lower, upper in levels + [(small.witness[x], *ends) for x, ends in small.model.bounds.items()]:
        assert (lower is None or lower <= level) and (upper is None or level <= upper)
    assert all(small.witness[x].denominator == 1 for x in small.model.integer_variables)
    assert small.cut.violation(small.witness) == small.violation > 0
    assert ef.check(small.certificate, model=small.model, strict=True)


@pytest.mark.parametrize(
    ("separator", "name", "most"),
    [
        (planted.cover_extended_too_far, "p0282", 3),
        (planted.long_cover_off_by_one, "p0282", 4),
        (planted.flow_cover_with_too_much_excess, "egout", 4),
    ],
)
def test_planted_faults_in_public_models(data, separator, name, most):
    small = shrink(ef.read(data / "miplib" / f"{name}.mps"), separator, timeout=60)
    assert len(small.model.variables) <= most and len(small.model.rows) <= 2 and small.stopped is None
    assert_is_a_fault(small, separator)


@pytest.mark.parametrize("seed", range(2))
def test_a_wrong_extension_shrinks_to_its_least_example(seed):
    small = shrink(knapsacks(seed), planted.cover_extended_too_far, timeout=60)
    assert (len(small.model.variables), len(small.model.rows)) == (3, 1)
    assert max(small.model.rows[0].coefficients.values()) <= 3
    assert_is_a_fault(small, planted.cover_extended_too_far)


@pytest.mark.parametrize("trouble", [lambda: 1 / 0, sys.exit, lambda: "no cut", lambda: ["z <= 0"]])
def test_trouble_loses_only_that_step(trouble):
    small = shrink(knapsacks(), lambda model: trouble() if len(model.variables) < 4 else at_most_one(model))
    assert (len(small.model.variables), small.model.rows) == (4, ()) and small.failures > 0
    assert_is_a_fault(small, at_most_one)


def test_a_call_that_hangs_is_ended():
    calls, ended = itertools.count(), []

    def separator(model):
        if next(calls) == 1:
            try:
                while True:
                    time.sleep(0.01)
            finally:
                ended.append(True)
        return at_most_one(model)

    small = shrink(knapsacks(), separator, timeout=1)
    assert len(small.model.variables) == 2 and small.failures >= 1
    assert any(ended or time.sleep(0.01) for _ in range(1000))


@pytest.mark.parametrize("stop", ["interrupt", "time limit"])
def test_the_best_model_is_kept(stop):
    def separator(model):
        if len(model.variables) < 12:
            if stop == "interrupt":
                raise KeyboardInterrupt
            time.sleep(60)
        return at_most_one(model)

    small = shrink(knapsacks(), separator, time_limit=2, timeout=100)
    assert (small.stopped, len(small.model.variables), small.model.rows) == (stop, 12, ())
    assert_is_a_fault(small, at_most_one)


def test_a_gross_fault_does_not_slip_into_a_rounding_error():
    def separator(model):
        rounded = ef.Inequality({model.variables[0]: 1}, 1 - Fraction(1, 10**12))
        return [rounded, at_most_one(model)]

    assert shrink(knapsacks(), separator).violation == 1
    assert shrink(knapsacks(), lambda model: separator(model)[:1]).violation == Fraction(1, 10**12)


@pytest.mark.parametrize(
    ("separator", "words"),
    [
        (lambda model: None, "returns no cut"),
        (lambda model: "x[0] <= 1", "1 cut, and none is invalid"),
        (lambda model: {}["key"], "fails on the given model: it gave KeyError"),
        ("covers.py", "expected a function"),
    ],
)
def test_nothing_to_shrink(separator, words):
    with pytest.raises(ef.InputError, match=words):
        shrink(knapsacks(), separator)


def test_a_saved_model_has_its_own_names_and_proof(tmp_path):
    with pytest.warns(ef.InputWarning, match="cannot hold the variable name"):
        saved = shrink(knapsacks(), at_most_one).save(tmp_path / "s.lp", tmp_path / "s.json")
    assert ef.check(tmp_path / "s.json", model=ef.read(tmp_path / "s.lp"), strict=True)
    assert ef.certify(ef.read(tmp_path / "s.lp"), saved.cut).verdict == "invalid"


@pytest.fixture
def run(tmp_path, examples, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "p.py").write_text(PROGRAM)
    model = str(examples / "projects.lp")
    return lambda *words: CliRunner().invoke(cli, ["shrink", model, *words], catch_exceptions=False)


def test_the_command_runs_a_program(run):
    result = run("--command", f"'{sys.executable}' -S p.py {{}}", "--timeout", "60", "--json")
    line = json.loads(result.stdout)
    assert (result.exit_code, line["variables"], line["rows"], line["stopped"]) == (0, 3, 0, None)
    assert ef.check(line["certificate"], model=ef.read(line["model"]), strict=True)
    assert ef.Inequality(**line["cut"]).violation(line["witness"]) == Fraction(line["violation"])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ((), "give one of"),
        (("--command", "no-such-program"), "cannot run 'no-such-program'"),
        (("--command", "false"), "fails on the given model: it crashed with exit status 1"),
        (("--command", "echo x1 +"), "its output is no list of cuts in line 1"),
        (("--command", "true"), "returns no cut"),
        (("--command", "true", "-o", "small.ine"), "ends in .lp or .mps"),
        (("--command", "python p.py", "--certificate", "p.py"), "would overwrite"),
        (("--from-highs", "--tolerance", "1e-7"), "none is invalid"),
    ],
)
def test_the_command_refuses(run, tmp_path, options, words):
    result = run(*options)
    assert result.exit_code == 2 and words in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["p.py"]
