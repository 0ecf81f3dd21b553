"""The conditions of the formats that are not about trees, each with a certificate that breaks it.

Those in `FALSE` break nothing else: a checker that lacked the one condition would accept them.
"""

import json
from pathlib import Path

import pytest

import exactfacet as ef
from exactfacet.certificates import checker, comparison_checker, list_checker
from tests.certificates.test_checker import STORED as CLAIMS
from tests.certificates.test_comparisons_and_conflicts import REMOVED, altered
from tests.certificates.test_comparisons_and_conflicts import STORED as QUESTIONS
from tests.certificates.test_false_certificates import BOX, HALF, HONEST, maximum, point
from tests.enumeration.test_list_checker import SETS, proven, row

ON_DEMAND = json.loads((Path(__file__).parent / "frozen/rows-on-demand.json").read_text())
SAMPLES = {
    **CLAIMS,
    **QUESTIONS,
    **HONEST,
    "on demand": ON_DEMAND,
    **{f"all of {name}": proven(name) for name in ("points", "rows", "projection", "unbounded")},
    **{f"some of {name}": ef.describe(SETS[name](), facets=True).certificate for name in ("points", "rows")},
    "flat": ef.describe(
        ef.Polyhedron.from_inequalities(["x + y = 1", "x >= 0", "y >= 0"]), facets=True
    ).certificate,
    "shadow": ef.describe(
        ef.Polyhedron.from_generators([[0, 0], [1, 0], [0, 1]]).project(drop="x2"), facets=True, complete=True
    ).certificate,
}
PIECE, FACETS, BASE = "set.pieces.0", "list.claim.facets", "list.proof.base"
SOME_ROWS = SAMPLES["some of rows"]


def with_more(*entries):
    return lambda listed: [*listed, *entries]


def twice(listed):
    return listed + listed[:1]


def lower_face_as_a_cut():
    """y <= 1 meets the triangle in its apex alone."""
    triangle = ef.Polyhedron.from_generators({"x": x, "y": y} for x, y in ((-1, 0), (1, 0), (0, 1)))
    face = ef.certify(triangle, "y <= 1").certificate
    claim = {key: face["claim"][key] for key in ("verdict", "cut", "dimension", "face_dimension")}
    claim |= {"command": "separate", "point": {"y": "2"}, "psi": None, "boundary_point": None}
    return face | {"claim": claim | {"core": ef.describe(triangle).to_json()["core"]}}


SAMPLES["a lower face"] = lower_face_as_a_cut()

FALSE = [
    # The whole.
    # The set.
    ("rounding", {f"{PIECE}.integers": ["x", "x"]}, "listed twice"),
    ("rounding", {f"{PIECE}.rays": [{"x": "1"}]}, "a piece has a stray key"),
    ("a split", {f"{PIECE}.integers": ["x"]}, "a piece has a stray key"),
    ("certify-union", {f"{PIECE}.integers": ["x1"]}, "a piece has a stray key"),
    # Ranges and verdicts.
    ("describe-projection", {"claim.verdict": "empty"}, "the proof shows 'nonempty'"),
    ("describe-undecided", {"claim.proven.dimension": [-1, 4, 0]}, "needs two ends"),
    ("describe-undecided", {"claim.proven.dimension": [0, 4]}, "below its range"),
    ("describe-undecided", {"claim.proven.dimension": [-1, 3]}, "above its range"),
    ("describe-undecided", {"claim.proven.objective": ["0", "1"]}, "nothing proves"),
    ("certify-invalid", {"claim.proven": {"valid": True}}, "'valid' is not"),
    ("certify-slack", {"claim.proven": {"valid": False}}, "'valid' is not"),
    # describe.
    ("describe-projection", {"claim.variables": ["y", "x"]}, "not those of the set"),
    ("describe-projection", {"claim.equations": twice}, "the equations are dependent"),
    ("describe-projection", {"claim.core": None}, "the core point is not proven"),
    ("describe-projection", {"claim.core": {"x": "1"}}, "'core' is not"),
    # separate.
    ("separate-inside", {"claim.point.y": "1"}, "do not combine to the point"),
    ("separate-inside", {"claim.face_dimension": 1}, "'face_dimension' is not"),
    ("separate-improper", {"claim.point": {"x": "1"}}, "does not violate the cut"),
    ("separate-facet", {"claim.psi": "2"}, "'psi' is not"),
    ("separate-facet", {"claim.point": {"x": "0", "y": "7/8"}}, "is not where the segment"),
    ("a lower face", {}, "neither a facet nor an improper face"),
    # optimize.
    ("optimize-unbounded", {"claim.goal.coefficients": {"s": "1"}}, "does not improve"),
    ("optimize-optimal", {"claim.goal.sense": "least"}, "has no sense"),
    # certify.
    ("certify-slack", {"claim.written.sense": "="}, "has no sense"),
    ("certify-slack", {"claim.cut.rhs": "0"}, "is not the written cut"),
    ("certify-invalid", {"claim.face_dimension": 1}, "has no face"),
    ("certify-invalid", {"claim.violation": "1"}, "'violation' is not"),
    # strengthen.
    ("strengthen", {"claim.cut.rhs": "1", "claim.slack": "-1"}, "do not sum to the cut"),
    ("strengthen", {"claim.cut.coefficients.x": "9"}, "do not sum to the cut"),
    ("strengthen", {"proof.facets.0.face.witnesses": lambda found: found[:1]}, "a term is no facet"),
    (
        "strengthen",
        {"claim.facets.0.multiplier": "-1", "claim.cut.coefficients.x": "-1", "claim.cut.rhs": "1"},
        "a term is no facet",
    ),
    ("strengthen", {"claim.equations.0.rhs": "-1", "claim.slack": "2"}, "no equation of the set"),
    ("strengthen", {"proof.facets": twice}, "each facet needs a proof"),
    # Rows on demand.
    ("on demand", {"format": checker.FORMATS[0]}, "only format 2"),
    ("on demand", {"separator.variables": with_more("w")}, "is no column"),
    ("on demand", {"separator.variables": ["x"], "separator.rejected": []}, "a kept variable is not seen"),
    ("on demand", {"separator.rejected.0": {}}, "not violated by its point"),
    # Lists.
    ("some of rows", {FACETS: twice}, "listed twice"),
    ("some of points", {FACETS: twice}, "listed twice"),
    ("flat", {FACETS: with_more(row(-1, x=-2, y=-1), row(-2, x=-3, y=-2))}, "listed twice"),
    ("some of rows", {FACETS: with_more(row(1, x1=1))}, "has no proof"),
    ("some of rows", {f"{FACETS}.0.multiplier": "1"}, "stray key"),
    ("some of rows", {"list.claim.complete": True}, "nothing proves"),
    ("some of rows", {"list.set": SOME_ROWS["set"]}, "a set of its own"),
    ("some of rows", {"list.proof.dual": True}, "stray key"),
    ("some of rows", {f"{BASE}.set": {"variables": []}}, "has a stray one"),
    ("some of rows", {"list.format": checker.FORMATS[0]}, "the format is not"),
    ("all of points", {"claim.complete": "yes"}, "not that the list is complete"),
    ("all of points", {"claim.variables": ["x", "y", "z"]}, "not those of the set"),
    ("all of points", {"set.name": "cube"}, "the set has a stray key"),
    ("all of points", {"proof.vertices": [{"remark": "1"}]}, "stray key"),
    ("all of points", {"proof.line_weights": {"remark": "1"}}, "a weight is stray"),
    ("all of points", {f"{PIECE}.vertices.0.x9": "1"}, "unknown key"),
    ("all of points", {f"{PIECE}.columns": twice}, "listed twice"),
    ("all of rows", {f"{PIECE}.rows.0.sense": ">="}, "a row has a stray key"),
    ("all of rows", {"proof.facets": [{"remark": "1"}]}, "stray key"),
    ("all of projection", {"proof.rays": [{"x1": "1"}]}, "stray key"),
    # Comparisons.
    ("same", {"claim.command": "describe"}, "no comparison"),
    ("same", {"claim.proven": {}}, "no comparison"),
    ("same", {"proof.first_in_second.list": {"remark": "1"}}, "stray key"),
    ("rays", {"proof.first_in_second.list": {"remark": "1"}}, "needs no list"),
    ("ideal", {"proof.second_in_first.list.set": {}}, "has a stray one"),
]

MALFORMED = [
    ("rounding", {"format": "exactfacet-certificate/0"}, "the format is not"),
    ("rounding", {"proof.facets": [[{"remark": "1"}]]}, "not an object"),
    ("rounding", {"claim.command": "run"}, "command is unknown"),
    ("rounding", {"claim.ray": REMOVED}, "lacks 'ray'"),
    ("rounding", {"claim.verdict": "undecided"}, "the proof shows 'optimal'"),
    ("rounding", {"claim.name": 7}, "name is missing or is not of type str"),
    ("rounding", {"list": SOME_ROWS["list"]}, "only a description has a list"),
    ("rounding", {"set.variables": ["y"]}, "lacks a kept variable"),
    ("rounding", {f"{PIECE}.upper": []}, "two bounds"),
    ("rounding", {f"{PIECE}.integers": ["y"]}, "is no column"),
    ("rounding", {"proof.valid": twice}, "one entry for each piece"),
    ("rounding", {"proof.point": [point(1, number=-1)]}, "names no piece"),
    ("rounding", {"proof.valid.0.steps": [[]]}, "has no kind"),
    ("rounding", {"proof.valid.0.steps": [["bound", {"0": "1"}]]}, "unknown key"),
    (maximum([["branch", 0, "<=", "1"], HALF, HALF]), {}, "wrong length"),
    (maximum([["branch", -2, "1"], HALF, HALF]), {}, "no such variable"),
    (maximum([["lemma", 0, "=", "0"], BOX, HALF]), {}, "has no sense"),
    (
        "conflict",
        {"proof.empty": None, "claim.dimension": None, "claim.proven": {"dimension": [-1, 2]}}
        | {"claim.verdict": "undecided", "claim.equations": []},
        "must be proven empty",
    ),
    (
        "on demand",
        {"set.variables": ["x"], "separator.variables": ["x"]},
        "a row on demand has a variable that is not seen",
    ),
    (
        "some of rows",
        {"format": checker.FORMATS[1], "separator": {"variables": ["x1", "x2", "x3"], "rejected": []}},
        "needs all rows",
    ),
    ("some of rows", {BASE: REMOVED}, "needs a base proof"),
    ("some of points", {"list": None}, "list is missing"),
    ("all of points", {f"{PIECE}.rays": None}, "rays is missing"),
    ("all of points", {f"{PIECE}.vertices": []}, "no point of the set"),
    ("all of points", {f"{PIECE}.columns": ["x1"]}, "lacks a kept variable"),
    ("all of points", {"claim.lines": None}, "lines is missing"),
    ("all of rows", {f"{PIECE}.lower": []}, "two bounds"),
    ("all of rows", {f"{PIECE}.rows.0.name": 7}, "name is missing"),
    ("all of rows", {f"{PIECE}.rows": with_more({"coefficients": {"x1": "junk"}})}, "not a rational"),
    ("shadow", {f"{PIECE}.vertices.0.x2": "junk"}, "not a rational"),
    (
        "shadow",
        {"set.pieces": with_more({"columns": ["x1"], "vertices": [], "rays": [7], "lines": []})},
        "a vector",
    ),
    ("same", {"claim.only_in_first": REMOVED}, "lacks a field"),
    ("same", {"claim.set": ["a"]}, "set is missing or is not of type str"),
    ("same", {"proof.first_in_second.by": "hand"}, "kind of proof is unknown"),
    ("ideal", {"proof.second_in_first.by": "facets", "proof.second_in_first.outer": REMOVED}, "its list"),
]


def made(sample, changes):
    return altered(SAMPLES[sample] if isinstance(sample, str) else sample, changes)


@pytest.mark.parametrize(("sample", "changes", "flaw"), FALSE + MALFORMED)
def test_each_is_rejected_for_its_flaw(sample, changes, flaw):
    outcome = ef.check(made(sample, changes))
    assert outcome.verdict == "rejected" and flaw in outcome.reason


@pytest.mark.parametrize(("sample", "changes", "flaw"), FALSE)
def test_without_its_condition_each_would_be_accepted(sample, changes, flaw, monkeypatch):
    for module in (checker, list_checker, comparison_checker):
        monkeypatch.setattr(
            module, "need", lambda holds, failure, need=module.need: flaw in failure or need(holds, failure)
        )
    assert ef.check(made(sample, changes)).reason is None


def test_a_facet_in_two_forms_counts_once():
    certificate = made("flat", {FACETS: with_more(row(-1, x=-2, y=-1))})
    assert list_checker.check(certificate) == "each of 2 facets, but not that they are all"


def test_each_checker_names_the_one_for_another_format():
    for check, sample, advice in (
        (checker.check, "all of points", "for list_checker.py"),
        (checker.check, "same", "for comparison_checker.py"),
        (list_checker.check, "rounding", "for checker.py"),
        (comparison_checker.check, "rounding", "the format is not exactfacet-comparison/1"),
    ):
        with pytest.raises(checker.RejectedError, match=advice):
            check(SAMPLES[sample])
