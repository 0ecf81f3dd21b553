"""The checker against altered claims, damaged files and frozen samples. A crash is not a rejection."""

import ast
import copy
import gzip
import json
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

import exactfacet as ef
from exactfacet.certificates import checker
from tests.certificates.samples import EXAMPLE, results

FROZEN = Path(__file__).parent / "frozen" / "certificates-1.jsonl"
STORED = {entry["sample"]: entry["certificate"] for entry in map(json.loads, FROZEN.read_text().splitlines())}
LABELS = ("set", "name", "lp_solves")


def paths(node, path=()):
    """The path of every value inside the JSON data."""
    children = node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ()
    for key, child in children:
        yield (*path, key), child
        yield from paths(child, (*path, key))


def changed(certificate, path, value):
    holder = result = copy.deepcopy(certificate)
    for key in path[:-1]:
        holder = holder[key]
    if value is ...:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value
    return result


@pytest.mark.parametrize("name", STORED)
def test_format_1_stays_accepted(name):
    checker.check(STORED[name])


def test_todays_certificates_keep_every_stored_key_and_verdict():
    for name, result in results().items():
        checker.check(result.certificate)
        assert result.verdict == STORED[name]["claim"]["verdict"]
        assert result.to_json().keys() >= STORED[name]["claim"].keys()


def falsified(key, value):
    if key == "verdict":
        return [verdict.value for verdict in ef.Verdict if verdict != value]
    if value is None:
        return ["1", 1, {"x": "1"}]
    if isinstance(value, int):
        return [value + 1, value - 1, None, str(value)]
    if isinstance(value, str):
        opposite = {"<=": ">=", ">=": "<=", "maximize": "minimize", "minimize": "maximize"}
        if value[-1].isdigit() and not value[0].isalpha():
            return [str(Fraction(value) + Fraction(1, 10**30)), str(Fraction(value) - 1), None]
        return [opposite.get(value, "other")]
    return [None]


def still_true(claim, path):
    """Changes that give another true claim: any point or objective fits an empty set, and so on."""
    if path[1] in ("written", "equations") and "coefficients" in path:
        relation = claim["written"] if path[1] == "written" else claim["equations"][path[2]]
        return relation["rhs"] == "0" and list(relation["coefficients"]) == [path[-1]]
    if claim["verdict"] in ("empty", "infeasible"):
        return path[1] in ("point", "goal")
    if claim["verdict"] == "unbounded":
        return path[1] == "goal"
    if claim["command"] == "separate" and claim["verdict"] == "improper":
        return path[1] == "point"
    # A variable that is zero at the optimum, and held there, may have any cost.
    return path[1:3] == ("goal", "coefficients") and claim["point"].get(path[-1]) == "0"


@pytest.mark.parametrize("name", [name for name in STORED if "undecided" not in name])
def test_every_false_field_of_a_claim_is_rejected(name):
    certificate, tried = STORED[name], 0
    for path, value in paths(certificate["claim"], ("claim",)):
        if path[1] in (*LABELS, "proven") or still_true(certificate["claim"], path):
            continue
        for false in falsified(path[-1], value):
            tried += 1
            assert not ef.check(changed(certificate, path, false)), (path, false)
    assert tried > 20
    assert not ef.check(changed(certificate, ("claim", "also"), "1"))


@pytest.mark.parametrize("proven", [{"dimension": [0, 4]}, {"dimension": [-1, 3]}, {}, {"valid": True}])
def test_an_undecided_claim_may_not_say_more_than_is_proven(proven):
    assert not ef.check(changed(STORED["describe-undecided"], ("claim", "proven"), proven))


def test_damage_anywhere_never_crashes_the_checker():
    junk = [
        ...,
        None,
        True,
        0,
        -1,
        10**6,
        0.5,
        "",
        "x",
        "0",
        "1/0",
        "-1",
        [],
        {},
        [[]],
        ["implied"],
        {"0": 1},
    ]
    rng, rejected = Random(0), 0
    for certificate in STORED.values():
        places = [path for path, _ in paths(certificate)]
        for _ in range(250):
            rejected += not ef.check(changed(certificate, rng.choice(places), rng.choice(junk)))
    assert rejected > 200 * len(STORED)


def test_it_imports_the_standard_library_alone():
    nodes = list(ast.walk(ast.parse(Path(checker.__file__).read_text())))
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    assert {module.partition(".")[0] for module in modules} <= sys.stdlib_module_names


def test_it_runs_as_a_lone_copied_file(tmp_path):
    shutil.copy(checker.__file__, tmp_path)
    good = STORED["certify-face"]
    (tmp_path / "good").write_text(json.dumps(good, indent=1), encoding="utf-16")
    (tmp_path / "false").write_text(json.dumps(changed(good, ("claim", "verdict"), "facet")))
    (tmp_path / "deep").write_text("[" * 100_000)
    for name, status, word in (
        ("good", 0, "accepted"),
        ("false", 1, "rejected"),
        ("deep", 2, "nested too deeply"),
    ):
        done = subprocess.run(
            [sys.executable, "-IS", "checker.py", name], cwd=tmp_path, capture_output=True, text=True
        )
        assert (done.returncode, word in done.stdout + done.stderr) == (status, True)


@pytest.mark.parametrize(
    "text", ["1e999999999", "1" * 1_000_001, "0.5", "1/0", "١"], ids=lambda text: text[:12]
)
def test_a_number_outside_the_format_is_rejected(text):
    outcome = ef.check(changed(STORED["certify-slack"], ("claim", "best_rhs"), text))
    assert "is not a rational" in outcome.reason


def test_a_key_given_twice_is_refused(tmp_path):
    path = tmp_path / "twice.json"
    path.write_text(json.dumps(STORED["certify-face"]).replace('"verdict"', '"verdict": "facet", "verdict"'))
    with pytest.raises(ef.InputError, match="same key twice"):
        ef.check(path)


def test_the_model_must_be_the_one_that_was_certified():
    certificate, rows = STORED["separate-facet"], ef.Polyhedron.from_inequalities
    assert ef.check(certificate, model=rows(EXAMPLE, integers=["x", "y"]))
    assert (
        "row 2 differs"
        in ef.check(certificate, model=rows([r.replace("<= 3", "<= 4") for r in EXAMPLE])).reason
    )
    assert "split differs" in ef.check(certificate, model=ef.split(rows(EXAMPLE), "y <= 0")).reason
    mixed = rows(["n + s >= 5/2", "s >= 0"])
    assert "integer variables differ" in ef.check(STORED["separate-mixed"], model=mixed).reason


@pytest.mark.parametrize("name", STORED)
def test_an_unknown_key_is_rejected_in_every_object(name):
    certificate = STORED[name]
    for path, value in [((), certificate), *paths(certificate)]:
        # An equation needs no tree for its validity, so those multipliers are never read.
        if isinstance(value, dict) and not (name == "certify-improper" and "steps" in path):
            assert "'remark'" in (ef.check(changed(certificate, (*path, "remark"), "0")).reason or ""), path


@pytest.mark.parametrize(
    ("name", "path", "value"),
    [
        ("separate-facet", ("claim", "cut", "sense"), ">="),
        ("certify-facet", ("claim", "cut", "sense"), ">="),
        ("describe-projection", ("claim", "equations", 0, "multiplier"), "1"),
        ("optimize-unbounded", ("proof", "ray", 0, "point"), {}),
    ],
)
def test_a_key_that_belongs_elsewhere_is_rejected(name, path, value):
    assert not ef.check(changed(STORED[name], path, value))


def test_a_rejection_shows_the_rows_by_name():
    model = ef.Polyhedron.from_inequalities(["cap: 2 x + 4 y <= 3", "left: x >= 0", "low: y >= 0"])
    honest = ef.optimize(model, maximize="x + y").certificate
    multipliers = ("proof", "valid", 0, "steps", 0, 1)
    assert ef.check(changed(honest, multipliers, {"2": "1/4"})).reason.endswith(
        "leaves 1/2 times x, which has no upper bound; claimed: x + y <= 3/2; "
        "derived: 1/2 x + y <= 3/4, from 1/4 (row cap <= 3); difference: 1/2 x <= 3/4"
    )
    assert ef.check(changed(honest, multipliers, {"2": "1", "3": "-1", "4": "-3"})).reason.endswith(
        "claimed: x + y <= 3/2; derived: x + y <= 3, "
        "from 3 (row low >= 0) + 1 (row left >= 0) + 1 (row cap <= 3); "
        "difference: 0 <= -3/2"
    )
    outside = changed(honest, ("proof", "point", 0, "point", "0"), "2")
    assert ef.check(outside).reason == "a witness breaks the bound 3 of row cap"


@pytest.mark.parametrize("breaker", ["\n", "\r", "\x1b[1G", "\x85", "\u2028", "\ud800"], ids=ascii)
def test_no_name_forges_a_line(breaker, tmp_path, capsys):
    forged = json.dumps(f"x{breaker}proof.json: accepted")
    outside = changed(STORED["optimize-optimal"], ("proof", "point", 0, "point", "0"), "1/2")
    for false in (outside, changed(STORED["certify-face"], ("claim", "verdict"), "x")):
        path = tmp_path / "a.json: accepted\nb.json"
        path.write_text(json.dumps(false).replace('"x"', forged))
        assert checker.main([str(path)]) == 1
        assert capsys.readouterr().out.removesuffix("\n").isprintable()
        assert ef.check(path).reason.isprintable()


def test_a_gzipped_certificate_is_read_within_the_limit(tmp_path, monkeypatch):
    path, text = tmp_path / "proof.json.gz", json.dumps(STORED["certify-face"]).encode()
    path.write_bytes(packed := gzip.compress(text))
    assert ef.check(path)
    for damaged in (packed[:-20], packed[:20] + bytes(20) + packed[40:], packed + b"tail"):
        (tmp_path / "damaged").write_bytes(damaged)
        with pytest.raises(ef.InputError, match="gzip data is damaged"):
            ef.check(tmp_path / "damaged")
    monkeypatch.setattr(checker, "MAX_BYTES", len(text) - 1)
    with pytest.raises(ef.InputError, match="larger than the limit"):
        ef.check(path)


@pytest.mark.skipif(not Path("/dev/zero").exists(), reason="there is no endless device")
@pytest.mark.parametrize(("device", "cause"), [("/dev/zero", "zero bytes"), ("/dev/urandom", "the limit")])
def test_an_endless_stream_is_refused(device, cause, monkeypatch):
    monkeypatch.setattr(checker, "MAX_BYTES", 2**21)
    with pytest.raises(ef.InputError, match=cause):
        ef.check(device)
