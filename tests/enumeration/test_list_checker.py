"""The checker of lists: what it must accept for ever, and what it must reject."""

import json
import shutil
import subprocess
import sys
from copy import deepcopy
from itertools import combinations
from pathlib import Path

import pytest

import exactfacet as ef
from exactfacet.certificates import checker, list_checker
from exactfacet.enumeration import proofs
from tests.enumeration.polytopes import cross_polytope, tours

FROZEN = Path(__file__).parent / "frozen" / "lists-1.jsonl"
SETS = {
    "points": lambda: ef.Polyhedron.from_generators([[0, 0, 1], [2, 0, 1], [0, 2, 1], [2, 3, 1], [1, 1, 1]]),
    "rows": lambda: cross_polytope(3),
    "unbounded": lambda: ef.Polyhedron.from_generators(
        [[0, 1, 0], [1, 0, 0]], [[1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, -2], [0, 0, -3]]
    ),
    "flat rows": lambda: ef.Polyhedron.from_inequalities(["x + 2 y <= 1", "x >= 1", "y >= 0", "0 <= z <= 1"]),
    "integer hull": lambda: ef.Polyhedron.from_inequalities(
        ["2 x + 3 y <= 7", "x >= 0", "y >= 0"], integers="*"
    ),
    "mixed hull": lambda: ef.Polyhedron.from_inequalities(
        ["2 x + 3 y <= 7", "x >= 0", "y >= 0"], integers="x"
    ),
    "projection": lambda: cross_polytope(3).project(drop="x3"),
}


def proven(name, **keywords):
    return ef.describe(
        SETS[name](), complete=True, **keywords or {"facets": True, "vertices": True}
    ).certificate


def reason(certificate):
    """A crash is no rejection, so only the checker's own error will do."""
    with pytest.raises(checker.RejectedError) as caught:
        list_checker.check(certificate)
    assert not ef.check(certificate)
    return str(caught.value)


def test_the_frozen_sample_stays_accepted():
    certificates = [json.loads(line) for line in FROZEN.read_text().splitlines()]
    assert len(certificates) == 16 and all(map(ef.check, certificates))


@pytest.mark.parametrize("name", SETS)
@pytest.mark.parametrize("asked", [["facets"], ["vertices"], ["facets", "vertices"]])
def test_a_list_without_any_one_entry_is_rejected(name, asked):
    certificate = proven(name, **dict.fromkeys(asked, True))
    assert ef.check(certificate, model=SETS[name]())
    for key in ("facets", "vertices", "rays", "lines", "equations"):
        for at in range(len(certificate["claim"].get(key, ()))):
            shorter, doubled = deepcopy(certificate), deepcopy(certificate)
            doubled["claim"][key].append(shorter["claim"][key].pop(at))
            assert reason(shorter) and reason(doubled)


@pytest.mark.parametrize("dual", [False, True])
def test_the_walk_notices_any_two_missing_facets_on_either_side(dual):
    certificate = ef.describe(tours(5), facets=True, complete=True).certificate
    certificate["proof"] = {"dual": dual}
    list_checker.check(certificate)
    listed = certificate["claim"]["facets"]
    for gone in [*combinations(range(20), 1), *combinations(range(20), 2)]:
        certificate["claim"]["facets"] = [facet for at, facet in enumerate(listed) if at not in gone]
        with pytest.raises(checker.RejectedError, match="not complete"):
            list_checker.check(certificate)


def test_symmetry_does_not_excuse_a_missing_class(monkeypatch):
    monkeypatch.setattr(proofs, "_SHORT_WALK", 0)
    certificate = ef.describe(tours(6), facets=True, complete=True).certificate
    assert certificate["proof"]["symmetries"] and ef.check(certificate)
    swapped = deepcopy(certificate)
    swapped["proof"]["symmetries"][0].reverse()
    assert "does not keep" in reason(swapped)
    stated = list_checker.Checker(certificate["set"], certificate)
    rows = zip(certificate["claim"]["facets"], stated.facets, strict=True)
    certificate["claim"]["facets"] = [facet for facet, row in rows if stated.held_by(row).bit_count() > 9]
    stated = list_checker.Checker(certificate["set"], certificate)
    stated.tabulate()
    stated.find_spaces()
    whole, faces = stated.incidences(list_checker.Walk(), False)
    certificate["proof"] = {"symmetries": proofs._symmetries(whole.bit_length(), faces)}
    assert len(certificate["claim"]["facets"]) == 40 and "not complete" in reason(certificate)


def row(rhs, **coefficients):
    return {"coefficients": {name: str(value) for name, value in coefficients.items()}, "rhs": str(rhs)}


def first_piece(certificate):
    return certificate["set"]["pieces"][0]


FALSE = [
    ("points", lambda c: c["claim"]["facets"].append(row(9, x1=1)), "is no facet"),
    ("points", lambda c: c["claim"]["facets"].append(row(1, x1=1)), "violates"),
    ("points", lambda c: c["claim"]["vertices"].append({"x1": "1", "x2": "1", "x3": "1"}), "no vertex"),
    ("points", lambda c: c["claim"].update(dimension=3), "dimension is 2"),
    ("points", lambda c: c["claim"].update(core=c["claim"]["vertices"][0]), "boundary"),
    ("points", lambda c: c["claim"].update(verdict="empty"), "verdict"),
    ("points", lambda c: c["claim"].update(classes=[]), "nothing proves"),
    ("points", lambda c: c["claim"]["facets"][0].update(sense=">="), "stray"),
    ("points", lambda c: c["proof"].update(hint=1), "stray"),
    ("points", lambda c: c["proof"].update(symmetries=[[0, 0, 1, 2]]), "no permutation"),
    ("points", lambda c: first_piece(c)["rays"].append({"x1": "1"}), "violates"),
    ("points", lambda c: first_piece(c).update(split=row(0, x1=1)), "base proof"),
    ("points", lambda c: first_piece(c)["vertices"].pop(0), "not complete"),
    ("rows", lambda c: first_piece(c)["rows"].pop(), "not complete"),
    ("rows", lambda c: first_piece(c).update(integers=["x1"]), "base proof"),
    ("rows", lambda c: c["claim"]["rays"].append({"x1": "1"}), "violates"),
    ("unbounded", lambda c: c["proof"].pop("line_weights"), "line is not proven"),
    ("unbounded", lambda c: c["proof"].update(line_weights=dict.fromkeys("456", "0")), "line is not proven"),
    ("unbounded", lambda c: c["claim"]["facets"].append(row(1)), "is no facet"),
    ("flat rows", lambda c: c["proof"].pop("equation_weights"), "dimension is too low"),
    ("mixed hull", lambda c: first_piece(c).pop("integers"), "validity"),
    ("mixed hull", lambda c: c["proof"].pop("base"), "base proof"),
    ("mixed hull", lambda c: c["proof"]["base"]["claim"].update(command="describe"), "wrong kind"),
    ("projection", lambda c: c["proof"].pop("base"), "base proof"),
    ("projection", lambda c: c["proof"]["base"]["proof"]["facets"].reverse(), "validity"),
]


@pytest.mark.parametrize(("name", "change", "cause"), FALSE)
def test_a_false_certificate_is_rejected_for_its_fault(name, change, cause):
    change(certificate := proven(name))
    assert cause in reason(certificate)


@pytest.mark.parametrize("name", ["points", "unbounded", "rows", "integer hull"])
def test_without_completeness_each_facet_is_still_certified(name):
    certificate = ef.describe(SETS[name](), facets=True).certificate
    listed = certificate["list"]["claim"]["facets"]
    listed.pop()
    assert ef.check(certificate)
    for shift in (1, -1):
        listed.append(listed[0] | {"rhs": str(int(listed[0]["rhs"]) + shift)})
        assert "facet" in reason(certificate)
        listed.pop()
    certificate["claim"]["dimension"] += 1
    assert "dimension" in reason(certificate)


def places(value, path=()):
    entries = (
        value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    )
    for key, entry in list(entries)[:7]:
        yield (*path, key)
        yield from places(entry, (*path, key))


@pytest.mark.parametrize("name", ["unbounded", "flat rows"])
def test_a_value_of_the_wrong_type_never_crashes_it(name):
    certificate, rejected = proven(name), 0
    for *path, last in places(certificate):
        for wrong in (None, [[]], {"a": []}, 7, "x"):
            holder = broken = deepcopy(certificate)
            for key in path:
                holder = holder[key]
            holder[last] = wrong
            rejected += not ef.check(broken)
    assert rejected > 200


def test_it_runs_as_a_copy_beside_checker_py(tmp_path):
    for module in (checker, list_checker):
        shutil.copy(module.__file__, tmp_path)
    for name in ("rows", "projection"):
        (tmp_path / name).write_text(json.dumps(proven(name)))
    command = [sys.executable, "-I", "-S", "list_checker.py", "rows", "projection"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout.splitlines() == [
        "rows: accepted: all 8 facets, 6 vertices",
        "projection: accepted: all 4 facets, 4 vertices",
    ]
