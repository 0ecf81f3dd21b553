"""The search without an LP, compiled and not: its points, its learnt nogoods and their proofs."""

from itertools import combinations
from math import inf
from random import Random

import pytest

from exactfacet.integer.model.rows import Point
from exactfacet.integer.nodes.conflicts import ConflictSearch
from exactfacet.integer.search.refuting import Refutation
from tests.integer.engine import finder_of, require_proof
from tests.integer.models import binary_model, random_binary_model
from tests.support.reference import box, from_rows, names


@pytest.fixture(params=["as installed", "uncompiled"], autouse=True)
def either_way(request):
    if request.param == "uncompiled":
        request.getfixturevalue("uncompiled")


def search_on(polyhedron):
    problem = finder_of(polyhedron).problem
    return ConflictSearch(problem, problem.domain.bounds())


def pigeons(count):
    """One more than there are holes, in clauses. The relaxation has the point 1/2."""
    holes = count - 1
    size = count * holes
    rows = [([-(j // holes == pigeon) for j in range(size)], -1) for pigeon in range(count)]
    for first, second in combinations(range(size), 2):
        if first % holes == second % holes:
            rows.append(([int(j in (first, second)) for j in range(size)], 1))
    return from_rows(rows + box(size, 0, 1), size, names(size))


def test_pigeons_find_no_holes_even_as_nogoods_are_forgotten():
    search = search_on(polyhedron := pigeons(6))
    search._search.most_stored = 10
    assert search.run(inf) is False and search._search.most_stored > 10
    tree = require_proof(polyhedron, search.refutation(), {}, -1)
    assert sum(getattr(step, "kind", None) == "conflict" for step in tree.steps) > 50


@pytest.mark.parametrize("seed", range(8))
def test_a_column_can_be_changed_just_where_a_point_has_it_so(seed):
    polyhedron, truth = random_binary_model(rng := Random(seed))
    search, start = search_on(polyhedron), rng.choice(truth.points)
    search.aim_at(Point(enumerate(start)))
    for column in filter(search.is_open, range(truth.size)):
        is_found = search.run(inf, [column])
        assert is_found == any(point[column] != start[column] for point in truth.points)
        if is_found:
            move = search.move()
            assert column in move and [x + move.get(j, 0) for j, x in enumerate(start)] in truth.points


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("unit", [1, 10**25])
def test_a_goal_is_passed_or_refuted_as_the_points_say(seed, unit):
    """Rows past 64 bits are weakened, after which the search may be stuck, but is never wrong."""
    rng = Random(seed)
    form = [rng.randint(1, 9) for _ in range(10)]
    polyhedron, truth = binary_model([([rng.randint(1, 30) for _ in form], 70)], len(form))
    goal = {j: a * unit + (j == 0) for j, a in enumerate(form)}
    finder, best = finder_of(polyhedron), truth.maximum(list(goal.values()))
    state = finder.problem.domain.bounds(), len(finder.problem.domain.trail)
    below = Refutation(finder, *state, goal, best - unit, None).run(inf)
    assert isinstance(below, Point) or (below is None and unit > 1)
    threshold = best + unit // 2
    require_proof(polyhedron, Refutation(finder, *state, goal, threshold, None).run(inf), goal, threshold)
