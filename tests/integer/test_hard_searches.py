"""What the integer engine does where plain branching on columns would not end in time."""

import json
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import pytest

import exactfacet as ef
from exactfacet import deadline
from exactfacet.queries.common import hull_of
from tests.support.checks import accepted

CASES = Path(__file__).resolve().parents[3] / "shared" / "cases"


def lps_solved(polyhedron):
    return hull_of(polyhedron, False).model.work.done


def test_parity_under_bounds_of_a_billion(no_float):
    rows = ["x + 2 y - 2 z = 1", *(f"0 <= {name} <= 1000000000" for name in "xyz")]
    model = ef.Polyhedron.from_inequalities(rows, integers=True)
    assert accepted(ef.describe(model, no_float=no_float)).dimension == 2
    assert accepted(ef.optimize(model, maximize="x", no_float=no_float)).objective == 10**9 - 1
    assert lps_solved(model) < 1_000


@pytest.mark.parametrize("folder", ["integer", "search"])
def test_the_shared_cases(folder):
    if not (CASES / folder).is_dir():
        pytest.skip(f"the cases are not at ../shared/cases/{folder}")
    for case in json.loads((CASES / folder / "cases.json").read_text()).values():
        (command, file, *_), (expected,) = case["run"], case["expect"]
        answer = accepted(getattr(ef, command)(ef.read(CASES / folder / file))).to_json()
        assert {key: answer[key] for key in expected} == expected


def test_a_chvatal_gomory_cut_takes_few_lps():
    """A knapsack row divided by 100, with unequal weights so that no two columns look alike."""
    weights = [100 * (k % 5 + 1) + k for k in range(40)]
    names = [f"x{k}" for k in range(40)]
    rows = [ef.Inequality(dict(zip(names, weights, strict=True)), 1099), *(f"0 <= {n} <= 1" for n in names)]
    model = ef.Polyhedron.from_inequalities(rows, integers=True)
    cut = ef.Inequality({name: weight // 100 for name, weight in zip(names, weights, strict=True)}, 10)
    assert accepted(ef.certify(model, cut, validity_only=True)).verdict == "valid"
    assert lps_solved(model) < 300


def test_a_longer_limit_leaves_a_narrower_range_for_the_optimum(data, monkeypatch):
    # The clock counts the checks of the limit, so the search stops at the same node on any machine.
    monkeypatch.setattr(deadline, "time", SimpleNamespace(monotonic=count().__next__))
    ranges = []
    for limit in (1_000, 5_000, 14_000):
        result = accepted(ef.optimize(ef.read(data / "miplib" / "stein27.mps"), time_limit=limit))
        ranges.append(result.proven.objective if result.proven else (result.objective,) * 2)
    lows, highs = zip(*ranges, strict=True)
    assert lows[0] == 13 < lows[2] and [*lows, 18, *highs[::-1]] == sorted([*lows, 18, *highs])


@pytest.mark.parametrize(("name", "dimension"), [("p0201", 139), ("vpm2", 286), ("khb05250", 1224)])
def test_a_facet_of_a_large_hull_cuts_off_the_root(data, name, dimension):
    model = ef.read(data / "miplib" / f"{name}.mps")
    assert accepted(ef.describe(model)).dimension == dimension
    if dimension < 1_000:
        point = ef.optimize(model.relax()).point
        result = accepted(ef.separate(model, point))
        assert result.verdict in ("facet", "improper")
        assert result.cut.violation(point) > 0
