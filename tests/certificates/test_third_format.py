"""What format 3 adds. Each false certificate is an honest one with a single flaw."""

import itertools
import json
import re
import shutil
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor
from operator import mul
from pathlib import Path
from random import Random

import pytest
from flint import fmpz_mat

import exactfacet as ef
from exactfacet.certificates import checker
from exactfacet.certificates.expansion import expanded
from tests.certificates.test_checker import changed, paths
from tests.certificates.test_comparisons_and_conflicts import REMOVED, altered
from tests.certificates.test_false_certificates import piece, point
from tests.certificates.third_format import (
    BOX,
    CROSSED,
    HONEST,
    IMPLIED,
    SWAP,
    at_most,
    binary,
    certificate,
    empty,
    on_cut,
    random_proofs,
    relation,
    terms,
    valid,
    weak,
)

FROZEN = Path(__file__).parent / "frozen"
TREE, PIECE, ANSWER = "proof.valid.0", "set.pieces.0", "claim.proven.assuming"
SECOND = {"format": checker.FORMATS[1]}
ORBIT, NO_ROW = ["orbit", 0, "0", [0]], ["conflict", []]


def honest(name, changes):
    return altered(HONEST[name], changes)


def by_swap(model, cut, *steps, **tree):
    return valid(model, cut, *steps, **({"symmetries": [SWAP]} | tree))


def on_segment(verdict, **fields):
    """x <= 1 on the unit segment, where y is fixed at 0. Its face is the end, and so a facet."""
    claim = on_cut(verdict, relation(1, x=1), facet_only=True, face_equation=None, stronger=None) | fields
    whole = {
        "witnesses": [point(0), point(1)],
        "equations": [relation(0, y=1)],
        "points": [{"steps": [IMPLIED]}],
    }
    proof = {"set": whole, "face": {"witnesses": [point(1)]}, "bound": "1", "valid": [{"steps": [BOX]}]}
    return certificate(binary("xy", upper=["1", "0"]), claim, proof)


def strengthening(inner_rhs):
    def claim(rhs):
        fields = {"facets": [], "equations": [], "slack": None, "dimension": None, "cut": relation(rhs, x=1)}
        return {"command": "strengthen", "verdict": "undecided", "proven": {"dimension": [-1, 1]}, **fields}

    outer = claim(1)
    outer["proven"] |= {"open_equations": [], "assuming": claim(inner_rhs)}
    return certificate(binary("x"), outer, {"assuming": {}})


# A checker that lacked the one condition would accept each of these.
FALSE = {
    **{
        f"{name} in format 2": (honest(name, SECOND), "only format 3 has this step")
        for name in ("propagate", "conflict")
    },
    "symmetries in format 2": (
        altered(by_swap(binary("xy"), relation(1, x=1), BOX), SECOND),
        "no symmetry can stand here",
    ),
    "a symmetry beside a split": (
        by_swap(piece("xy", lower=["0", "0"], split=relation(0, x=1)), relation(0, x=-1), BOX),
        "no symmetry can stand here",
    ),
    "a conflict without one": (valid(binary("xy"), relation(1, x=1, y=1), NO_ROW), "meets no contradiction"),
    "a row that is just tight": (
        empty(binary("xy", (terms(x=1, y=1), "2", None)), ["conflict", [2]]),
        "meets no contradiction",
    ),
    "a continuous goal that fails by less than 1": (
        valid(piece("x", lower=["0"], upper=["1/2"]), relation(0, x=1), NO_ROW),
        "meets no contradiction",
    ),
    "a goal whose right side is rounded up": (
        altered(valid(binary("x"), relation(1, x=2), NO_ROW), {"proof.bound": "1/2"}),
        "meets no contradiction",
    ),
    "a goal in fractions": (
        altered(valid(binary("x"), relation(0, x=1), NO_ROW), {"claim.written.coefficients.x": "1/2"}),
        "meets no contradiction",
    ),
    "a missing bound taken for 0": (
        empty(piece("xy", [at_most(-1, x=1, y=1)], ["0", None]), ["conflict", [2]]),
        "meets no contradiction",
    ),
    "a continuous column rounded inward": (
        empty(piece("x", [(terms(x=2), "1", "1")], ["0"], ["1"]), ["conflict", [1, 1]]),
        "meets no contradiction",
    ),
    "a denied goal that outlives its leaf": (
        valid(binary("x"), relation(0, x=1), ["branch", 0, "0"], NO_ROW, ["conflict", [0]]),
        "meets no contradiction",
    ),
    "equations by bounds that do not cross": (
        honest("crossing", {"proof.face.points.0.steps.2.1": []}),
        "do not imply the equations",
    ),
    "crossing bounds for equations in format 2": (
        altered(
            HONEST["assuming"],
            SECOND
            | {
                f"{PIECE}.lower.0": "2",
                "claim.equations": [relation(5, y=1)],
                "claim.proven": {"dimension": [-1, 1]},
            }
            | {"proof": {"set": {"points": [{"steps": [IMPLIED]}]}}},
        ),
        "do not imply the equations",
    ),
    "a column twice": (honest("orbit", {f"{TREE}.symmetries.0": [[0, 1, 2], [0, 1, 2]]}), "a column twice"),
    "an integer column for a continuous one": (
        by_swap(
            binary("xy", at_most(1, x=2, y=2), integers=["x"]),
            relation(0, x=1, y=1),
            ORBIT,
            ["conflict", [2]],
            BOX,
        ),
        "does not keep the integer columns",
    ),
    "an orbit of continuous columns": (
        by_swap(
            binary("xy", at_most(1, x=2, y=2), integers=[]),
            relation(0, x=1, y=1),
            ORBIT,
            ["conflict", [2]],
            BOX,
        ),
        "an orbit needs an integer column",
    ),
    "an orbit at a fraction": (
        by_swap(binary("xy"), relation(1, x=1, y=1), ["orbit", 0, "1/2", [0]], CROSSED, BOX),
        "an orbit needs an integer column",
    ),
    "a goal that moves": (
        by_swap(binary("xy", at_most(1, x=1, y=1)), relation(0, y=1), ORBIT, ["conflict", [2]], BOX),
        "does not keep the goal",
    ),
    "a lemma that moves": (
        by_swap(
            *[binary("xy", at_most(1, x=1, y=1)), relation(0, x=1, y=1)],
            *[["lemma", 1, "<=", "0"], ORBIT, ["conflict", [2]], BOX],
            *[["lemma", 0, "<=", "0"], ["orbit", 1, "0", [0]], ["conflict", [2]], BOX, BOX],
        ),
        "does not keep the goal",
    ),
    "a case on a column that moves": (
        by_swap(
            *[binary("xy", at_most(1, x=1, y=1)), relation(0, x=1, y=1), ["branch", 0, "0"]],
            *[ORBIT, CROSSED, BOX, ["orbit", 1, "0", [0]], ["conflict", [2]], BOX],
        ),
        "does not keep the cases",
    ),
    "a case on a form that moves": (
        by_swap(
            *[binary("xy", (terms(x=1, y=1), "1", "1")), relation(0, x=1, y=1), ["branch", 3, "0"]],
            *[ORBIT, ["conflict", [3, 2]], BOX, ["orbit", 1, "0", [0]], ["conflict", [3, 2]], BOX],
            forms=[{"0": "1", "1": "-1"}],
        ),
        "does not keep the cases",
    ),
    "a lemma that rests on a case that moves": (
        by_swap(
            *[binary("xy", at_most(1, x=1, y=1)), relation(0, x=1, y=1), ["branch", 0, "0"]],
            *[["lemma", 3, "<=", "0"], ORBIT, CROSSED, ["bound", {}], ["bound", {"3": "1"}]],
            *[["propagate", [2]], ["orbit", 1, "0", [0]], CROSSED, BOX],
            forms=[{"0": "1", "1": "1"}],
        ),
        "does not keep the cases",
    ),
    "a first case of an orbit that moves": (
        by_swap(
            *[binary("xy", at_most(1, x=1, y=1)), relation(0, x=1, y=1), ORBIT],
            *[["orbit", 1, "0", [0]], ["conflict", [2]], CROSSED, BOX],
        ),
        "does not keep the cases",
    ),
    "a second case of an orbit that moves": (
        by_swap(
            *[binary("xyz", at_most(0, x=1), at_most(0, y=1), at_most(0, z=1)), relation(0, x=1, y=1, z=1)],
            *[ORBIT, ["conflict", [3]], ["orbit", 0, "0", [1]], CROSSED, BOX],
            symmetries=[SWAP, [[0, 1, 2]]],
        ),
        "does not keep the cases",
    ),
    "a face that moves": (
        weak(
            *[binary("xy"), relation(0, x=-1), [BOX], relation(0, y=1)],
            {
                "forms": [{"0": "1", "1": "1"}],
                "symmetries": [SWAP],
                "steps": [
                    ["lemma", 3, "<=", "0"],
                    ORBIT,
                    ["conflict", [2]],
                    BOX,
                    ["propagate", [3]],
                    IMPLIED,
                ],
            },
            [point(1), point(0, 1)],
        ),
        "does not keep the face",
    ),
    "an equation that the face lacks": (
        honest("pair", {"claim.face_equation": relation(0, x=1), "proof.pair": [point(0), point(1)]}),
        "the face's equation is not proven",
    ),
    "an equation of the set for that of a face": (
        altered(
            ef.certify(
                ef.Polyhedron.from_inequalities(["x <= 1", "y <= 1", "z = x"], variables=list("xyz")),
                "x + y <= 2",
            ).certificate,
            {"format": checker.FORMATS[2], "claim.verdict": "weak", "claim.facet_only": True}
            | {"claim.face_equation": relation(0, x=1, z=-1), "claim.stronger": None},
        ),
        "follows from the cut and the set's equations",
    ),
    "a further equation without a pair": (
        honest("pair", {"proof.pair": [], "claim.verdict": "undecided", "claim.proven": {"valid": True}}),
        "only a weak cut has",
    ),
    "0 <= 0 as the stronger cut": (
        honest("stronger", {"claim.stronger": relation(0), "proof.stronger.valid.0.steps": [BOX]}),
        "has no variable",
    ),
    "a stronger cut with another face": (
        honest("stronger", {"claim.stronger": relation(1, z=1), "proof.stronger.valid.0.steps": [BOX]}),
        "is not tight on the face",
    ),
    **{
        f"a stronger cut with {words}": (
            honest("stronger", {"proof.stronger.point": found}),
            "no larger face",
        )
        for words, found in {
            "no point": [],
            "a loose point": [point(0)],
            "a point of the face": [point(1)],
        }.items()
    },
    **{
        f"{words} for a smaller right side": (
            honest("slack", {"claim.stronger": cut}),
            "with a smaller right side",
        )
        for words, cut in {"the same": relation(4, x=2), "the reverse": relation(0, x=-1)}.items()
    },
    "a negative tolerance": (honest("beyond", {"claim.tolerance": "-1"}), "the tolerance is negative"),
    "another cut under the assumption": (strengthening(5), "answers another question"),
    "another tolerance under the assumption": (
        honest(
            "within",
            {
                "claim.tolerance": "0",
                "claim.verdict": "undecided",
                "proof": {"assuming": HONEST["within"]["proof"]},
            }
            | {"claim.proven": {"open_equations": [], "assuming": HONEST["within"]["claim"]}},
        ),
        "answers another question",
    ),
}

UNDECIDED, UNREAD = "the proof shows 'undecided'", "a field that nothing proves"
ALSO_FALSE = {
    "a continuous bound rounded down": (
        honest("continuous", {"proof.bound": "2", "claim.cut.rhs": "2", "claim.written.rhs": "2"}),
        "1 more",
    ),
    "a propagated bound in the other case": (
        valid(
            *[binary("xy", at_most(0, x=-1, y=1)), relation(0, y=1)],
            *[["branch", 0, "0"], ["propagate", [2]], BOX, BOX],
        ),
        "1 more",
    ),
    "a row of no number": (honest("propagate", {f"{TREE}.steps.2.1": [-1]}), "no such variable"),
    "propagation for a leaf": (honest("continuous", {f"{TREE}.steps.1": REMOVED}), "a leaf is missing"),
    "an orbit without its second case": (honest("orbit", {f"{TREE}.steps.3": REMOVED}), "a leaf is missing"),
    "an orbit by a symmetry that it does not name": (
        honest("orbit", {f"{TREE}.steps.0.3": []}),
        "the derived row",
    ),
    "an orbit that is larger than its symmetry gives": (
        by_swap(
            binary("xyz", at_most(1, x=2, y=2)), relation(0, x=1, y=1, z=1), ORBIT, ["conflict", [3]], BOX
        ),
        "1 more",
    ),
    "a lemma from the first case of an orbit in the second": (
        valid(
            *[binary("xyz", at_most(1, x=1, z=1), at_most(1, y=1, z=1)), relation(0, z=1), ORBIT],
            *[["lemma", 2, "<=", "0"], ["conflict", [3]], BOX, BOX],
            symmetries=[SWAP],
        ),
        "1 more",
    ),
    "a column of no number": (honest("orbit", {f"{TREE}.symmetries.0": [[0, -1]]}), "no such column"),
    "a row for a column": (honest("orbit", {f"{TREE}.symmetries.0": [[3, 4]]}), "no such column"),
    "a symmetry of no number": (honest("orbit", {f"{TREE}.steps.0.3": [-1]}), "no such symmetry"),
    "a row without an image": (honest("orbit", {f"{PIECE}.rows.1.upper": "2"}), "into none of the set"),
    "an image of the other sense": (
        honest("orbit", {f"{PIECE}.rows.1.upper": None, f"{PIECE}.rows.1.lower": "1"}),
        "into none of the set",
    ),
    "an image in another scale": (
        honest("orbit", {f"{PIECE}.rows.1.coefficients": terms(y="1/2", z="1/2")}),
        "into none of the set",
    ),
    "a bound without an image": (honest("orbit", {f"{PIECE}.lower.2": "-1"}), "into none of the set"),
    "an orbit for equations": (
        honest("orbit on a face", {"proof.face.points.0.steps": [ORBIT, IMPLIED, IMPLIED]}),
        "serves only an inequality",
    ),
    "a facet called weak": (on_segment("weak"), "the proof shows 'facet'"),
    "one point for a pair": (
        honest("pair", {"proof.pair": [point(0)], "claim.face_equation": None}),
        UNDECIDED,
    ),
    "a dependent pair": (honest("pair", {"proof.pair": [point(0), point(1)]}), "only a weak cut"),
    "a pair outside the set": (honest("pair", {"proof.pair.1": point(1, 0, 1)}), "breaks the bound"),
    "a pair for a cut that is not proven": (honest("pair", {"proof.bound": None}), "equation is not proven"),
    "a pair for a cut with a larger bound": (honest("pair", {"proof.bound": "2"}), "equation is not proven"),
    "an empty face in a set without a point": (honest("empty face", {"proof.pair": []}), UNDECIDED),
    "an empty face without its proof": (honest("empty face", {"proof.face": None}), UNDECIDED),
    "a slack cut in a set without a point": (
        honest("slack", {"proof.point": [], "claim.stronger": None}),
        UNDECIDED,
    ),
    "a pair of rays alone": (
        weak(
            *[piece("xy", lower=["0", "0"]), relation(0, x=-1, y=-1), [BOX], relation(0, y=1)],
            {"steps": [["tight", {"2": "-1"}], IMPLIED]},
            [point(1, kind="ray"), point(0, 1, kind="ray")],
        ),
        "a ray belongs to a piece that has no point",
    ),
    "a stronger cut that is invalid": (
        honest("stronger", {"claim.stronger.coefficients.z": "2"}),
        "keep the goal",
    ),
    "a stronger cut without a proof": (
        honest("stronger", {"proof.stronger": REMOVED}),
        "stronger is missing",
    ),
    "weak without its option": (honest("pair", {"claim.facet_only": False}), "'dimension' is not proven"),
    "weak in format 2": (honest("slack", SECOND), "'dimension' is not proven"),
    "a dimension that nobody sought": (honest("pair", {"claim.dimension": 3}), "'dimension' is not proven"),
    "a facet without the dimension": (altered(on_segment("facet"), {"proof.set": None}), UNDECIDED),
    "a bound past the tolerance": (honest("within", {"claim.tolerance": "1/5"}), UNDECIDED),
    "a violation within the tolerance": (honest("beyond", {"claim.tolerance": "1/4"}), UNDECIDED),
    "invalid as proven within the tolerance": (
        honest(
            "beyond",
            {"claim.tolerance": "1/4", "claim.verdict": "undecided", "claim.proven": {"valid": False}},
        ),
        "'valid' is not",
    ),
    "a tolerance in format 2": (honest("within", SECOND), UNDECIDED),
    "a tolerance for a facet": (on_segment("facet", tolerance="1"), UNREAD),
    "an assumption in format 2": (honest("assuming", SECOND), UNREAD),
    "open equations alone": (honest("assuming", {ANSWER: REMOVED}), UNREAD),
    "an answer without its equations": (
        honest("assuming", {"claim.proven.open_equations": []}),
        "with the open equations",
    ),
    "an answer for other equations": (
        honest("assuming", {"claim.proven.open_equations": [relation(1, y=1)]}),
        "with the open equations",
    ),
    "an answer without a proof": (honest("assuming", {"proof.assuming": REMOVED}), "with the open equations"),
    "the answer taken for the set's own": (
        honest("assuming", {"claim.verdict": "nonempty", "claim.dimension": 1}),
        "'dimension' is not proven",
    ),
    "an assumption within one": (honest("assuming", {f"{ANSWER}.proven": {"assuming": {}}}), "a second one"),
    "an assumption on a union": (
        altered(strengthening(1), {"set.pieces": [binary("x"), binary("x")]}),
        "need one piece of rows",
    ),
    "an assumption beside a separator": (
        honest("assuming", {"separator": {"variables": ["x", "y"], "rejected": []}}),
        UNREAD,
    ),
    "a remark in an unread assumption": (honest("pair", {"proof.assuming": {"remark": 1}}), "unknown key"),
    "a remark in an open equation": (
        honest("assuming", {"claim.proven.open_equations.0.note": 1}),
        "unknown key",
    ),
}


def test_the_honest_twins_are_accepted():
    for twin in (*HONEST.values(), on_segment("facet"), strengthening(1)):
        assert ef.check(twin).reason is None


def stored(name):
    return {e["sample"]: e["certificate"] for e in map(json.loads, (FROZEN / name).read_text().splitlines())}


@pytest.mark.parametrize(
    ("name", "version"),
    [
        ("certificates-3.jsonl", "certificate/3"),
        ("comparisons-2.jsonl", "comparison/2"),
        ("lists-on-3.jsonl", ""),
    ],
)
def test_the_frozen_samples_are_accepted_and_explained(name, version):
    for sample in stored(name).values():
        assert sample["format"].endswith(version)
        assert ef.check(sample).reason is None
        assert ef.explain(sample).startswith(("Claim.", "Undecided."))


def test_the_lone_checker_accepts_them(tmp_path):
    files = [shutil.copy(checker.__file__, tmp_path), FROZEN / "folder-3/cut.json"]
    for count, sample in enumerate(stored("certificates-3.jsonl").values()):
        files.append(tmp_path / f"{count}.json")
        files[-1].write_text(json.dumps(sample))
    done = subprocess.run([sys.executable, "-I", "-S", *files], capture_output=True, text=True, cwd=tmp_path)
    assert (done.returncode, done.stdout.count(": accepted")) == (0, len(files) - 1)


@pytest.mark.parametrize(
    ("files", "flaw"),
    [
        ("cut.json", "is no shared file of exactfacet-certificate/2"),
        ("shared/*", "has a step that exactfacet-certificate/2 lacks"),
        ("**/*.json", "only format 3 has this step"),
    ],
)
def test_neither_file_of_a_folder_may_claim_format_2(tmp_path, files, flaw):
    folder = Path(shutil.copytree(FROZEN / "folder-3", tmp_path / "proofs"))
    assert ef.check(folder).reason is None
    for path in folder.glob(files):
        path.write_text(json.dumps(json.loads(path.read_text()) | SECOND))
    try:
        reason = ef.check(folder / "cut.json").reason
    except ef.InputError as error:
        reason = str(error)
    assert flaw in reason


@pytest.mark.parametrize(
    ("sample", "flaw"),
    [("conflict", "only format 3 has"), ("orbit", "no symmetry can stand"), ("list", "of a later format")],
)
def test_a_comparison_has_the_earliest_format_that_can_state_it(sample, flaw):
    later = stored("comparisons-2.jsonl")[sample]
    assert flaw in ef.check(later | {"format": "exactfacet-comparison/1"}).reason
    result = ef.compare(*[ef.Polyhedron.from_inequalities(["0 <= x <= 1"])] * 2)
    assert result.certificate["format"] == "exactfacet-comparison/1"
    assert replace(result, _directions=later["proof"]).certificate["format"] == "exactfacet-comparison/2"


@pytest.mark.parametrize(("sample", "path"), [("complete", "proof.base"), ("some", "list.proof.base")])
def test_the_base_of_a_list_may_not_claim_format_2(sample, path):
    earlier = altered(stored("lists-on-3.jsonl")[sample], {f"{path}.format": checker.FORMATS[1]})
    assert "only format 3 has this step" in ef.check(earlier).reason


@pytest.mark.parametrize("name", FALSE | ALSO_FALSE)
def test_each_false_certificate_fails_at_its_flaw(name):
    false, flaw = (FALSE | ALSO_FALSE)[name]
    assert flaw in (ef.check(false).reason or "")


@pytest.mark.parametrize("name", FALSE)
def test_without_its_condition_each_would_be_accepted(name, monkeypatch):
    (false, flaw), need = FALSE[name], checker.need
    monkeypatch.setattr(checker, "need", lambda holds, failure: flaw in failure or need(holds, failure))
    assert ef.check(false).reason is None


def test_a_recession_cone_takes_no_symmetry():
    square = checker.Piece(binary("xy"), {"x": 0, "y": 1})
    with pytest.raises(checker.RejectedError, match="no symmetry can stand here"):
        checker.Tree(square, {"steps": [BOX], "symmetries": [SWAP]}, cone=True)


def test_the_summary_names_a_tolerance():
    assert "says valid with a tolerance of 1/4 on" in ef.check(HONEST["within"])._summary


def best_level(model, form, face):
    """By brute force, in sixths. Only the last column may be continuous."""
    grids = [range(-6, 13, 6 if name in model["integers"] else 1) for name in "xyzw"]
    ranges = [({name: 1}, *ends) for name, *ends in zip("xyzw", model["lower"], model["upper"], strict=True)]
    ranges += [(row["coefficients"], row["lower"], row["upper"]) for row in model["rows"]]
    ranges += [({"xyzw"[j]: a for j, a in equation.items()}, rhs, rhs) for equation, rhs in face]
    points = list(itertools.product(*grids))
    for row, low, high in ranges:
        doubled = [int(2 * Fraction(row.get(name, 0))) for name in "xyzw"]
        low, high = (int(12 * Fraction(far if end is None else end)) for end, far in ((low, -99), (high, 99)))
        points = [x for x in points if low <= sum(map(mul, doubled, x)) <= high]
    return max((Fraction(sum(a * x[j] for j, a in form.items()), 6) for x in points), default=None)


def test_random_trees_prove_only_what_brute_force_confirms():
    kinds = []
    for model, tree, goal, face in random_proofs(Random(3), 600):
        best = best_level(model, goal[0], face)
        assert best is None or best <= goal[1], (model, tree, goal, face)
        body = checker.Piece(model, checker.name_positions(model["columns"]))
        plain = expanded(body, tree, goal, assumed=face)
        assert not any(step[0] in ("propagate", "conflict") for step in plain["steps"])
        checker.Tree(body, plain, face).prove(goal)
        kinds += {step[0] for step in tree["steps"]} if best is not None else ()
    assert min(map(kinds.count, (*checker.LATER_STEPS, "lemma", "branch"))) >= 10


def excess(entry, x):
    return sum(Fraction(a) * x[name] for name, a in entry["coefficients"].items()) - Fraction(entry["rhs"])


def is_true(sample):
    """By brute force, for a claim on the integer points of a box."""
    (model,), claim = sample["set"]["pieces"], sample["claim"]
    box = (
        range(ceil(Fraction(a)), floor(Fraction(b)) + 1)
        for a, b in zip(model["lower"], model["upper"], strict=True)
    )
    points = [dict(zip(model["columns"], x, strict=True)) for x in itertools.product(*box)]
    for row, (key, sign) in itertools.product(model["rows"], (("upper", 1), ("lower", -1))):
        points = [x for x in points if row[key] is None or sign * excess(row | {"rhs": row[key]}, x) <= 0]
    if claim["verdict"] == "empty":
        return not points
    cut, stronger, equation = claim["written"], claim.get("stronger"), claim.get("face_equation")
    face = [x for x in points if not excess(cut, x)]
    truths = [excess(entry, x) <= 0 for entry in (cut, stronger) if entry for x in points]
    if claim["verdict"] == "weak":
        whole, part = (fmpz_mat([[1, *x.values()] for x in some]).rank() for some in (points, face))
        truths.append(bool(points) and (not face or part <= whole - 2))
        truths += [not excess(equation, x) for x in face] if equation else [not face]
        if equation and stronger:
            truths.append(sum(not excess(stronger, x) for x in points) > len(face))
    return all(truths)


def mutant(draw, sample):
    """With up to three numbers changed. A change to the cut or its right side is made everywhere."""
    numbers = [(p, v) for p, v in paths(sample) if type(v) is int or re.fullmatch(r"-?[0-9/]+", str(v))]
    for path, old in draw.sample(numbers, draw.randint(1, 3)):
        step = draw.choice((-1, 1, 1, Fraction(1, 2)))
        sample = changed(sample, path, old + floor(step) if type(old) is int else str(Fraction(old) + step))
    if "written" in (claim := sample["claim"]):
        claim["cut"] = {key: claim["written"][key] for key in ("coefficients", "rhs")}
        sample["proof"]["bound"] = claim["cut"]["rhs"]
    return sample


def test_no_false_mutant_is_accepted():
    draw, outcomes = Random(7), Counter()
    for name, sample in HONEST.items():
        if "integers" in sample["set"]["pieces"][0] and name != "assuming":
            for changed_sample in (mutant(draw, sample) for _ in range(250)):
                try:
                    is_accepted = bool(checker.check(changed_sample))
                except checker.RejectedError:
                    is_accepted = False
                outcomes[is_accepted, is_true(changed_sample)] += 1
                assert not outcomes[True, False], changed_sample
    assert outcomes[True, True] > 100 and outcomes[False, False] > 100


@pytest.mark.parametrize("name", HONEST)
def test_junk_is_rejected_or_harmless(name):
    """Whatever is still accepted has the claim that it had, and can be explained."""
    draw, sample = Random(name), HONEST[name]
    junk = [None, True, -1, 7, 10**30, 0.5, "", "1/0", "-3", [], [[]], [None], [[0, 0]], {}, {"0": []}, ...]
    for path, _ in paths(sample):
        for value in draw.sample(junk, 2 if path[0] == "set" else 8):
            if ef.check(spoiled := changed(sample, path, value)):
                assert spoiled["claim"]["verdict"] == sample["claim"]["verdict"]
                assert ef.explain(spoiled)
