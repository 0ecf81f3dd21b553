"""Bounds that follow from single rows, and the facts that state them."""

from random import Random

import pytest

from exactfacet.certificates.evidence import Derive
from tests.integer.models import random_binary_model
from tests.integer.regions import finder_of, model_of, require_proof


def bounds_of(region):
    width = region.model.width
    return list(zip(region.domain.lower[:width], region.domain.upper[:width], strict=True))


def test_a_chain_of_rows_rounds_each_integer_bound():
    rows = ["2 x <= 7", "3 y <= 2 x + 2", "z <= y - 1", "x >= 0", "y >= 0", "z >= 0"]
    region = finder_of(model := model_of(*rows, variables="xyz")).region
    assert bounds_of(region) == [(1, 3), (1, 2), (0, 1)]
    require_proof(model, region.derivation([Derive("bound", {})], [region.domain.upper_stamps[2]]), {2: 1}, 1)


def test_a_continuous_bound_is_never_rounded_inward():
    model = model_of("2 y <= 2 x + 1", "0 <= x <= 1", "y >= 0", variables="xy", integers="x")
    assert bounds_of(finder_of(model).region) == [(0, 1), (0, 2)]


def test_a_scope_takes_back_its_bounds_and_its_conflict():
    rows = ["x + y <= 1", "y + z >= 1", "x + z <= 1", *(f"0 <= {name} <= 1" for name in "xyz")]
    region = finder_of(model_of(*rows, variables="xyz")).region
    slacks = [side.least for side in region.domain.sides]
    with region.scope():
        region.learn(1, True, 0, None)
        assert bounds_of(region) == [(0, 0), (0, 0), (1, 1)] and region.conflict is None
    with region.scope():
        region.learn(0, False, 1, None)
        assert region.conflict is not None
    assert bounds_of(region) == [(0, 1)] * 3 and region.conflict is None
    assert [side.least for side in region.domain.sides] == slacks


def test_two_rows_do_not_shave_a_wide_range_a_unit_at_a_time():
    rows = ["x <= y - 1", "y <= x - 1", "0 <= x <= 1000000000", "0 <= y <= 1000000000"]
    assert len(finder_of(model_of(*rows, variables="xy")).region.domain.trail) < 10


@pytest.mark.parametrize("seed", range(10))
def test_it_keeps_every_point_and_leaves_no_row_with_more_to_say(seed):
    polyhedron, truth = random_binary_model(rng := Random(seed))
    region, points = finder_of(polyhedron).region, truth.points
    for column in rng.sample(range(truth.size), 4):
        value = rng.choice(points)[column]
        region.learn(column, value == 0, value, None)
        points, ends = [point for point in points if point[column] == value], bounds_of(region)
        assert region.conflict is None
        assert all(low <= x <= high for point in points for x, (low, high) in zip(point, ends, strict=True))
        for form, most in zip(region.model.forms, region.model.upper, strict=True):
            least = sum(a * ends[j][a < 0] for j, a in form.items())
            reach = max([0, *(abs(a) * (ends[j][1] - ends[j][0]) for j, a in form.items())])
            assert most is None or least + reach <= most
