"""A query stopped at any moment says only what it has proven, and leaves the set fit for the next.

The clock is replaced by a counter, so these tests stop at every check in turn and take no real time.
"""

import pickle
from itertools import count
from types import SimpleNamespace

import pytest

import exactfacet as ef
from exactfacet import deadline
from tests.support.checks import accepted

NAMES = ["a", "b", "c", "d", "e"]
ROWS = [
    "3 a + 4 b + 5 c + 6 d + 12 e <= 11",
    "2 a - 2 b <= 1",
    "2 b - 2 a <= 1",
    *(f"0 <= {n} <= 1" for n in NAMES),
]
MODEL = ef.Polyhedron.from_inequalities(ROWS, integers=NAMES)
SETS = {
    "integer": MODEL,
    "split": ef.split(MODEL, "c + d <= 1"),
    "empty": ef.split(ef.Polyhedron.from_inequalities(["1/3 <= a <= 2/3", *ROWS]), "a <= 0"),
}
QUERIES = {
    "describe": lambda s, **options: ef.describe(s, **options),
    "optimize": lambda s, **options: ef.optimize(s, minimize="1 - a - b - c - 2 d", **options),
    "separate": lambda s, **options: ef.separate(s, [1, 1, 1, 1, 0], method="lp", **options),
    "face": lambda s, **options: ef.certify(s, "c + d <= 2", method="lp", **options),
    "facet": lambda s, **options: ef.certify(s, "-a >= -1", method="lp", **options),
    "slack": lambda s, **options: ef.certify(s, "a + b + c + d <= 2.5", method="lp", **options),
    "invalid": lambda s, **options: ef.certify(s, "a + b + c + d <= 1", method="lp", **options),
    "improper": lambda s, **options: ef.certify(s, "a - b + e <= 0", method="lp", **options),
}


@pytest.fixture(autouse=True)
def counting_clock(monkeypatch):
    monkeypatch.setattr(deadline, "time", SimpleNamespace(monotonic=count().__next__))


@pytest.mark.parametrize("query", QUERIES)
@pytest.mark.parametrize("kind", SETS)
def test_stopping_anywhere(kind, query):
    ask = QUERIES[query]
    final = ask(SETS[kind])
    for limit in count():
        polyhedron = pickle.loads(pickle.dumps(SETS[kind]))
        partial = accepted(ask(polyhedron, time_limit=limit))
        assert partial.verdict in ("undecided", final.verdict)
        assert partial.verdict != "undecided" or partial.proven is not None
        for key in ("dimension", "face_dimension", "best_rhs", "objective"):
            value, known = getattr(final, key, None), getattr(partial, key, None)
            low, high = getattr(partial.proven, key, None) or (None, None)
            assert known is None or known == value
            assert value is None or ((low is None or low <= value) and (high is None or value <= high))
        resumed = accepted(ask(polyhedron))
        assert (resumed.verdict, resumed.proven) == (final.verdict, None)
        accepted(partial)
        if partial.proven is None:
            break
    assert limit > 0


def test_strengthening_stops_too():
    result = accepted(ef.strengthen(pickle.loads(pickle.dumps(MODEL)), "a + b + c + d <= 3", time_limit=0))
    assert (result.verdict, result.facets) == ("undecided", ())


@pytest.mark.parametrize("limit", [-1, float("nan"), "3"])
def test_a_bad_limit_is_refused(limit):
    with pytest.raises(ef.InputError, match="time limit"):
        ef.describe(MODEL, time_limit=limit)


def test_ctrl_c_between_two_updates_leaves_no_half_state(monkeypatch):
    polyhedron = pickle.loads(pickle.dumps(MODEL))

    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        # By then a candidate equation has been dropped, and the point that broke it is not yet recorded.
        patch.setattr("exactfacet.integer.dimension.candidates.Candidates._release", interrupt)
        ef.describe(polyhedron)
    assert accepted(ef.describe(polyhedron)).dimension == 3
