"""What format 2 adds: moves, validity alone, and shared files. Each false certificate has an honest twin."""

import copy
import json
import shutil
from pathlib import Path

import pytest

import exactfacet as ef
from exactfacet.certificates import checker

FROZEN = Path(__file__).parent / "frozen"
SAMPLES = [json.loads(line) for line in (FROZEN / "certificates-2.jsonl").read_text().splitlines()]
NOTHING = dict.fromkeys(("witness", "violation", "relative_violation"))
X, Y = {"0": "1"}, {"1": "1"}


def on_square(claim, proof, version=2, **more):
    """On the integer points of the unit square."""
    square = {"columns": ["x", "y"], "lower": ["0", "0"], "upper": ["1", "1"], "rows": []}
    stated = {"variables": ["x", "y"], "pieces": [square | (more or {"integers": ["x", "y"]})]}
    return {"format": f"exactfacet-certificate/{version}", "set": stated, "claim": claim, "proof": proof}


def cut_on_x(verdict, rhs="1", **fields):
    cut = {"coefficients": {"x": "1"}, "rhs": rhs}
    claim = {"command": "certify", "verdict": verdict, "cut": cut, "written": cut | {"sense": "<="}}
    return claim | NOTHING | fields


def moving(start, *moves, kind="point", **more):
    return {"witnesses": [{"piece": 0, kind: start, "moves": list(moves), **more}]}


BY_BOUNDS = {"bound": "1", "valid": [{"steps": [["bound", {}]]}]}


def facet(whole=None, face=None, **options):
    claim = cut_on_x("facet", dimension=2, face_dimension=1, best_rhs="1")
    proof = {"set": whole or moving({}, X, Y), "face": face or moving(X, Y), **BY_BOUNDS}
    return on_square(claim, proof | {"point": [{"piece": 0, "point": X}]}, **options)


def brief(verdict, rhs, proof, version=2, **fields):
    unsought = dict.fromkeys(("dimension", "face_dimension", "best_rhs"))
    return on_square(cut_on_x(verdict, rhs, validity_only=True, **(unsought | fields)), proof, version)


FALSE = {
    "a move past an upper bound": (facet(whole=moving({}, {"0": "2"}, Y)), "a move breaks the bound 1"),
    "a move past a lower bound": (facet(whole=moving({}, {"0": "-1"}, Y)), "a move breaks the bound 0"),
    "a move past a row": (
        facet(rows=[{"name": "r", "coefficients": {"x": "1", "y": "1"}, "lower": None, "upper": "1"}]),
        "a move breaks the bound 1 of row r",
    ),
    "a fractional move": (facet(whole=moving({}, {"0": "1/2"}, Y)), "a move is fractional"),
    "a move off the face": (facet(face=moving(X, {"0": "-1"})), "not on the face"),
    "moves whose mean is on the face": (facet(face=moving(X, Y, {"0": "-1"})), "not on the face"),
    "dependent moves": (facet(whole=moving({}, X, X)), "gives 1 to 2"),
    "a move in format 1": (facet(version=1), "format 2"),
    "a move from a ray": (facet(whole=moving({}, X, Y, kind="ray")), "only a plain point"),
    "a move from a spread point": (facet(whole=moving({}, X, Y, spread=True)), "only a plain point"),
    "a move across a split": (facet(split={"coefficients": {"x": "2"}, "rhs": "0"}), "takes no moves"),
    "valid without a proof": (brief("valid", "1", {}), "shows 'undecided'"),
    "valid by a bound beyond the cut": (brief("valid", "0", BY_BOUNDS), "shows 'undecided'"),
    "valid by a false bound": (brief("valid", "0", BY_BOUNDS | {"bound": "0"}), "1 more"),
    "invalid without a point": (brief("invalid", "1", BY_BOUNDS), "shows 'valid'"),
    "a facet by validity alone": (brief("facet", "1", BY_BOUNDS), "shows 'valid'"),
    "a dimension by validity alone": (brief("valid", "1", BY_BOUNDS, dimension=2), "no dimension"),
    "a best right side by validity alone": (brief("valid", "1", BY_BOUNDS, best_rhs="1"), "best_rhs"),
    "validity alone in format 1": (brief("valid", "1", BY_BOUNDS, version=1), "dimension"),
}


def test_the_honest_twins_and_the_frozen_samples_are_accepted():
    assert [sample["claim"]["verdict"] for sample in SAMPLES] == ["nonempty", "facet", "valid", "invalid"]
    for certificate in (facet(), brief("valid", "1", BY_BOUNDS), *SAMPLES, FROZEN / "folder-2"):
        assert ef.check(certificate).reason is None


@pytest.mark.parametrize("name", FALSE)
def test_each_false_certificate_fails_at_its_flaw(name):
    false, flaw = FALSE[name]
    assert flaw in (ef.check(false).reason or "")
    with pytest.raises(checker.RejectedError):
        checker.check(false, checker.check(facet()))


def test_an_earlier_certificate_vouches_only_for_its_own_set_and_proof():
    earlier = checker.check(facet())
    assert checker.check(facet(), earlier).pieces is earlier.pieces
    flatter, thinner = copy.deepcopy(facet()), facet(whole=moving({}, X))
    flatter["set"]["pieces"][0]["lower"][0] = "1"
    for false, flaw in ((flatter, "breaks the bound"), (thinner, "gives 1 to 2")):
        with pytest.raises(checker.RejectedError, match=flaw):
            checker.check(false, earlier)


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(FROZEN / "folder-2", tmp_path / "proofs"))


def alter(path, change):
    change(data := json.loads(path.read_text()))
    path.write_text(json.dumps(data))


@pytest.mark.parametrize(
    ("change", "flaw"),
    [
        (lambda shared: shared["proof"]["witnesses"][0]["moves"].pop(), "'dimension' is not proven"),
        (lambda shared: shared["set"]["pieces"][0].pop("integers"), "step"),
    ],
)
def test_a_tampered_shared_file_is_not_believed(folder, change, flaw):
    assert ef.check(folder)
    alter(next(folder.glob("shared/*")), change)
    assert flaw in ef.check(folder).reason


def test_a_missing_or_malformed_shared_file_is_named(folder):
    shared = next(folder.glob("shared/*"))
    alter(shared, lambda data: data.update(claim={}))
    with pytest.raises(ef.InputError, match="is no shared file"):
        ef.check(folder)
    shared.unlink()
    with pytest.raises(ef.InputError, match=f"shared/{shared.name} cannot be read"):
        ef.check(folder)


@pytest.mark.parametrize(
    "change", [{"shared": "../pair.json"}, {"format": "exactfacet-certificate/1"}, {"set": facet()["set"]}]
)
def test_a_reference_must_be_plain_and_alone(folder, change):
    alter(folder / "wheel.json", lambda data: data.update(change))
    with pytest.raises(ef.InputError, match="shared"):
        ef.check(folder / "wheel.json")


def test_a_reference_is_nothing_without_its_folder(folder):
    assert "from its folder" in ef.check(json.loads((folder / "wheel.json").read_text())).reason
