"""Bounds that follow from single rows, and the facts that state them."""

from random import Random

import pytest

from exactfacet.certificates.evidence import Derive
from tests.integer.engine import finder_of, model_of, require_proof
from tests.integer.models import random_binary_model


def bounds_of(problem):
    width = problem.model.width
    return list(zip(problem.domain.lower[:width], problem.domain.upper[:width], strict=True))


def test_a_chain_of_rows_rounds_each_integer_bound():
    rows = ["2 x <= 7", "3 y <= 2 x + 2", "z <= y - 1", "x >= 0", "y >= 0", "z >= 0"]
    problem = finder_of(model := model_of(*rows, variables="xyz")).problem
    assert bounds_of(problem) == [(1, 3), (1, 2), (0, 1)]
    require_proof(
        model, problem.derivation([Derive("bound", {})], [problem.domain.upper_positions[2]]), {2: 1}, 1
    )


def test_a_continuous_bound_is_never_rounded_inward():
    model = model_of("2 y <= 2 x + 1", "0 <= x <= 1", "y >= 0", variables="xy", integers="x")
    assert bounds_of(finder_of(model).problem) == [(0, 1), (0, 2)]


def test_a_scope_takes_back_its_bounds_and_its_conflict():
    rows = ["x + y <= 1", "y + z >= 1", "x + z <= 1", *(f"0 <= {name} <= 1" for name in "xyz")]
    problem = finder_of(model_of(*rows, variables="xyz")).problem
    slacks = [side.least for side in problem.domain.sides]
    with problem.scope():
        problem.learn(1, True, 0, None)
        assert bounds_of(problem) == [(0, 0), (0, 0), (1, 1)] and problem.conflict is None
    with problem.scope():
        problem.learn(0, False, 1, None)
        assert problem.conflict is not None
    assert bounds_of(problem) == [(0, 1)] * 3 and problem.conflict is None
    assert [side.least for side in problem.domain.sides] == slacks


def test_two_rows_do_not_shave_a_wide_range_a_unit_at_a_time():
    rows = ["x <= y - 1", "y <= x - 1", "0 <= x <= 1000000000", "0 <= y <= 1000000000"]
    assert len(finder_of(model_of(*rows, variables="xy")).problem.domain.trail) < 10


@pytest.mark.parametrize("seed", range(10))
def test_it_keeps_every_point_and_leaves_no_row_with_more_to_say(seed):
    polyhedron, truth = random_binary_model(rng := Random(seed))
    problem, points = finder_of(polyhedron).problem, truth.points
    for column in rng.sample(range(truth.size), 4):
        value = rng.choice(points)[column]
        problem.learn(column, value == 0, value, None)
        points, ends = [point for point in points if point[column] == value], bounds_of(problem)
        assert problem.conflict is None
        assert all(low <= x <= high for point in points for x, (low, high) in zip(point, ends, strict=True))
        for form, most in zip(problem.model.forms, problem.model.upper, strict=True):
            least = sum(a * ends[j][a < 0] for j, a in form.items())
            reach = max([0, *(abs(a) * (ends[j][1] - ends[j][0]) for j, a in form.items())])
            assert most is None or least + reach <= most
