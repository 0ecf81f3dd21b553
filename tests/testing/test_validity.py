import pytest

import exactfacet as ef
from exactfacet.testing import assert_valid

MODEL = ef.Polyhedron.from_inequalities(["2 x + 3 y <= 4"], binaries=True)
CUT = ({"x": 1, "y": 1}, 1)


@pytest.mark.parametrize(
    ("cuts", "count"),
    [(None, 0), (CUT, 1), ((CUT, CUT), 2), ("x <= 1\n\ny <= 1", 2), (iter([CUT]), 1), ("y = 0 if x >= 1", 2)],
)
def test_the_forms_of_cuts(cuts, count):
    assert len(assert_valid(MODEL, cuts)) == count


def test_the_tolerance_decides_and_the_failure_explains():
    cuts = ["x <= 1", "rounded: 3 x <= 2.9999999"]
    assert all(map(ef.check, assert_valid(MODEL, cuts, 1e-7)))
    with pytest.raises(AssertionError) as raised:
        assert_valid(MODEL, cuts, tolerance=1e-8)
    assert str(raised.value).splitlines() == [
        "1 of 2 cuts is invalid by more than 1e-8 times its largest coefficient",
        "  cut        rounded: 3 x <= 2.9999999",
        "  cuts off   x = 1, all others 0",
        "  violation  1e-7, which is 3.33e-8 of the largest coefficient",
    ]


def test_an_undecided_cut_fails():
    with pytest.raises(AssertionError, match="1 of 1 cut is undecided"):
        assert_valid(ef.Polyhedron.from_inequalities(["2 x + 3 y <= 4"], binaries=True), CUT, time_limit=0)
