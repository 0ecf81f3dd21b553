"""The kernel verifies no false claim, whatever its hints are."""

import itertools
import json
import re
from collections import Counter
from fractions import Fraction
from math import ceil, floor
from random import Random

import pytest
from flint import fmpq, fmpq_mat

import exactfacet as ef
from exactfacet.certificates import checker
from exactfacet.certificates.verified.hints import Hints
from tests.certificates import (
    test_false_certificates,
    test_format_conditions,
    test_second_format,
    test_third_format,
)
from tests.certificates.test_checker import changed, paths
from tests.certificates.verified.test_true_claims import is_covered
from tests.support.reference import Truth

CORPUS = {
    name: certificate
    for cases in (
        test_false_certificates.FALSE,
        test_second_format.FALSE,
        test_third_format.FALSE,
        test_third_format.ALSO_FALSE,
    )
    for name, (certificate, _) in cases.items()
}
CORPUS |= {
    f"{flaw} ({number})": test_format_conditions.made(sample, changes)
    for number, (sample, changes, flaw) in enumerate(test_format_conditions.FALSE)
}
# All that the kernel covers of these is true. Each breaks a rule of the format, or errs about the core
# or psi, or calls a cut stronger that is valid but no stronger.
TRUE_AS_FAR_AS_COVERED = {
    *("the equations are dependent", "the core point is not proven", "'core' is not", "'psi' is not"),
    "is not where the segment",
    *("a move in format 1", "validity alone in format 1", "a move across a split", "a column twice"),
    *(f"{step} in format 2" for step in ("propagate", "conflict", "symmetries", "weak", "a tolerance")),
    *("crossing bounds for equations in format 2", "weak without its option", "a tolerance for a facet"),
    *("a remark in an unread assumption", "a further equation without a pair"),
    *(
        "an equation of the set for that of a face",
        "a core with a weight of zero",
        "weights that do not sum to one",
    ),
    *(
        f"a stronger cut with {flaw}"
        for flaw in ("another face", "no point", "a loose point", "a point of the face")
    ),
    *(
        "0 <= 0 as the stronger cut",
        "the same for a smaller right side",
        "the reverse for a smaller right side",
    ),
}
VERDICTS = ["facet", "face", "slack", "weak", "improper", "empty", "valid", "invalid", "inside", "nonempty"]


@pytest.mark.parametrize("name", CORPUS)
def test_the_corpus(kernel, name):
    is_verified = kernel.verify(CORPUS[name]).verified
    assert bool(is_verified) == (name.partition(" (")[0] in TRUE_AS_FAR_AS_COVERED)
    assert is_verified is not None or not is_covered(CORPUS[name]) or "nothing proves" in name


def level(entry, x):
    return sum(Fraction(a) * Fraction(x.get(name, 0)) for name, a in entry["coefficients"].items())


def points_of(stated):
    """The integer points of a box that meet the rows, in the kept variables."""
    (model,) = stated["pieces"]
    box = (
        range(ceil(Fraction(a)), floor(Fraction(b)) + 1)
        for a, b in zip(model["lower"], model["upper"], strict=True)
    )
    points = [dict(zip(model["columns"], x, strict=True)) for x in itertools.product(*box)]
    for row, (key, sign) in itertools.product(model["rows"], (("upper", 1), ("lower", -1))):
        points = [x for x in points if row[key] is None or sign * (level(row, x) - Fraction(row[key])) <= 0]
    return [{name: x[name] for name in stated["variables"]} for x in points]


def dimension(points):
    return fmpq_mat([[1, *x.values()] for x in points]).rank() - 1 if points else -1


def is_inside(point, points):
    names = list(points[0]) if points else []
    truth = Truth(len(names), [[Fraction(x[name]) for name in names] for x in points], [])
    return truth.contains([Fraction(point.get(name, 0)) for name in names])


def is_true(certificate):
    """By brute force, for all fields that the kernel covers."""
    claim, points = certificate["claim"], points_of(certificate["set"])
    verdict, whole = claim["verdict"], dimension(points)
    truths = [claim.get("dimension") in (None, whole)]
    truths += [not claim.get("witness") or is_inside(claim["witness"], points)]
    if claim["command"] == "describe":
        rows = [
            [fmpq(e["coefficients"].get(name, 0)) for name in claim["variables"]] for e in claim["equations"]
        ]
        truths += [level(e, x) == Fraction(e["rhs"]) for e in claim["equations"] for x in points]
        truths += [not points or (fmpq_mat(rows).rank() if rows else 0) == len(claim["variables"]) - whole]
        return all(truths) and verdict == ("nonempty" if points else "empty")
    if claim["command"] == "optimize":
        values = [level(claim["goal"], x) + Fraction(claim["goal"]["constant"]) for x in points]
        if verdict != "optimal":
            return verdict == "infeasible" and not points
        return (
            bool(points) and max(values) == Fraction(claim["objective"]) and is_inside(claim["point"], points)
        )
    if verdict in ("empty", "inside"):
        return all(truths) and (is_inside(claim["point"], points) if verdict == "inside" else not points)
    cut = claim.get("written") or claim["cut"]
    excesses = [level(cut, x) - Fraction(cut["rhs"]) for x in points]
    face = dimension([x for x, excess in zip(points, excesses, strict=True) if not excess])
    is_valid = all(excess <= 0 for excess in excesses)
    kind = {whole - 1: "facet", whole: "improper", -1: "slack"}.get(face, "face") if is_valid else "invalid"
    allowed = {
        kind if points else "empty",
        *["valid"] * is_valid,
        *["weak"] * (bool(points) and kind in ("face", "slack")),
    }
    truths += [verdict in allowed, not is_valid or claim["face_dimension"] in (None, face)]
    if stronger := claim.get("stronger"):
        truths += [level(stronger, x) <= Fraction(stronger["rhs"]) for x in points]
    if equation := claim.get("face_equation"):
        on_face = (x for x, excess in zip(points, excesses, strict=True) if not excess)
        truths += [level(equation, x) == Fraction(equation["rhs"]) for x in on_face]
    if claim["command"] == "separate":
        truths.append(level(cut, claim["point"]) > Fraction(cut["rhs"]))
    elif claim["best_rhs"] is not None:
        truths.append(bool(points) and Fraction(claim["best_rhs"]) == max(excesses) + Fraction(cut["rhs"]))
    return all(truths)


def honest_certificates(draw):
    """Of each kind, on a small set of integer points that may have an equation and a hidden variable."""
    rows = [ef.Inequality({x: draw.randint(-2, 4) for x in "xyzw"}, draw.randint(2, 7)) for _ in range(2)]
    rows += [ef.Equation({"x": 1, "y": -1, "z": draw.randint(-1, 1)}, 0)] * (draw.random() < 0.4)
    model = ef.Polyhedron.from_inequalities(
        rows, variables=list("xyzw"), integers=True, bounds=(0, draw.randint(1, 2))
    )
    model = model.project("x,y,z") if draw.random() < 0.3 else model
    form = {x: draw.randint(-1, 2) for x in model.variables}
    best = ef.optimize(model, maximize=form)
    cuts = [ef.Inequality(form, best.objective + shift) for shift in (0, 1, -1)]
    results = [
        best,
        ef.describe(model),
        ef.separate(model, [Fraction(draw.randint(0, 4), 2) for _ in model.variables]),
    ]
    results += [ef.certify(model, cut) for cut in (*cuts, "-x <= 0")]
    results += [ef.certify(model, cuts[0], **{option: True}) for option in ("facet_only", "validity_only")]
    return [result.certificate for result in results]


def mutant(draw, certificate, parts):
    """With another verdict, or with some numbers changed. Then the claim's `cut` follows its written one."""
    if "claim" in parts and draw.random() < 0.2:
        return changed(certificate, ("claim", "verdict"), draw.choice(VERDICTS))
    numbers = [(p, v) for p, v in paths(certificate) if p[0] in parts and re.fullmatch(r"-?[0-9/]+", str(v))]
    for path, old in draw.sample(numbers, draw.randint(1, 2)):
        step = draw.choice((-1, 1, 1, Fraction(1, 2)))
        certificate = changed(
            certificate, path, old + ceil(step) if type(old) is int else str(Fraction(old) + step)
        )
    if "written" in (claim := certificate["claim"]):
        claim["cut"] = ef.Inequality(**claim["written"]).to_json()
    return certificate


@pytest.mark.parametrize("seed", range(4))
def test_no_false_mutant_is_verified_and_none_that_the_checker_accepts_is_rejected(kernel, seed):
    draw, outcomes = Random(seed), Counter()
    for certificate in (one for _ in range(6) for one in honest_certificates(draw)):
        for spoiled in (mutant(draw, certificate, ("set", "claim", "proof")) for _ in range(25)):
            is_verified = kernel.verify(spoiled).verified
            if is_verified:
                assert is_true(spoiled), spoiled
            else:
                with pytest.raises(checker.RejectedError):
                    checker.check(spoiled)
            outcomes[is_verified] += 1
    assert outcomes[True] > 100 and outcomes[False] > 400


@pytest.mark.parametrize("seed", range(2))
def test_the_hints_for_one_certificate_prove_nothing_false_of_another(kernel, seed, tmp_path):
    """The set and the claim are those in the file, even right after the honest one was verified."""
    draw, outcomes, path = Random(seed), Counter(), tmp_path / "c.json"
    for certificate in (one for _ in range(4) for one in honest_certificates(draw)):
        hints = Hints(certificate)
        request = {"set": hints.on_set} | hints.on_cuts(certificate)
        for _ in range(15):
            path.write_text(json.dumps(certificate))
            assert kernel.ask(str(path), request).verified
            path.write_text(json.dumps(spoiled := mutant(draw, certificate, ("set", "claim"))))
            is_verified = kernel.ask(str(path), request | draw.choice([{}, {"set": None}])).verified
            assert not is_verified or is_true(spoiled), spoiled
            outcomes[is_verified] += 1
    assert outcomes[True] > 20 and outcomes[False] > 200


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"verdict": "facet"', '"verdict": "facet", "verdict": "slack"', "same key twice"),
        ('"rows": [', '"sos": [], "rows": [', "the key 'sos' is unknown"),
        ('"columns": ["x", "y"]', '"columns": ["x", "x"]', "listed twice"),
        ('"upper": "3"', '"upper": "3/-1"', "expected a rational"),
        ('"upper": "3"', '"upper": "3/0"', "expected a rational"),
        ('"upper": "3"', '"upper": "0x3"', "expected a rational"),
    ],
)
def test_the_program_refuses_a_file_that_has_two_readings(kernel, tmp_path, old, new, reason):
    certificate = ef.certify(
        ef.Polyhedron.from_inequalities(["2 x + 2 y <= 3"], binaries=True), "x + y <= 1"
    ).certificate
    hints = Hints(certificate)
    (path := tmp_path / "c.json").write_text(json.dumps(certificate).replace(old, new, 1))
    answer = kernel.ask(str(path), {"set": hints.on_set} | hints.on_cuts(certificate))
    assert answer.verified is False and reason in answer.reason
