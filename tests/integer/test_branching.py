"""The choice of a branch, the queue of open nodes, and the trees that come of them."""

from math import inf
from random import Random

import pytest

from exactfacet.certificates.checker import RejectedError
from exactfacet.integer import parameters
from exactfacet.integer.search.branching import Brancher, Decision
from exactfacet.integer.search.frontier import Frontier
from exactfacet.integer.search.reduction import narrow_forms
from exactfacet.integer.search.tree import Search
from tests.integer.engine import finder_of, model_of, require_proof
from tests.integer.models import random_binary_model

HALVES = {0: 0.5, 1: 0.5, 2: 0.5}


def test_pseudocosts_prefer_a_fall_on_both_sides():
    brancher = Brancher([])
    for variable, falls in {0: (9, 0), 1: (2, 2), 2: (0.1, 0.1)}.items():
        for goes_down, fall in zip((True, False), falls, strict=True):
            brancher.observe(Decision(variable, goes_down, 0.5, 10.0), 10.0 - fall)
    assert brancher.choose(HALVES, 10.0, None)[0] == (1, False, 1)


def test_strong_branching_ends_once_the_pseudocosts_are_reliable():
    brancher, probed = Brancher([]), []

    def probe(choice):
        probed.append(choice)
        return 1.0 + (choice[0] == 2)

    assert {brancher.choose(HALVES, 10.0, probe)[0][0] for _ in range(5)} == {2}
    assert len(probed) == 2 * len(HALVES) * parameters.RELIABLE_TRIALS


def test_where_no_bound_falls_the_latest_conflict_pivots():
    brancher = Brancher([])
    for variable in (0, 2, 1):
        brancher.bump([variable])
    assert brancher.choose(HALVES, 0.0, None)[0][0] == 1


def test_the_queue_pivots_to_the_open_node_with_the_highest_bound():
    rows = ["x + y + z <= 3", *(f"0 <= {name} <= 1" for name in "xyz")]
    domain = finder_of(model_of(*rows, variables="xyz")).problem.domain
    frontier = Frontier(domain)
    for column, bound in ((0, 9.0), (1, 7.0)):
        frontier.enter(frontier.split((column, False, 1), None, bound))
    deep = frontier.split((2, False, 1), None, 5.0)
    assert frontier.highest_bound(deep) == 9.0
    frontier.enter(frontier.to_highest(deep))
    assert (domain.lower[:3], domain.upper[:3]) == ([0, 0, 0], [0, 1, 1])
    frontier.enter(frontier.to_highest(frontier.split((2, True, 0), None, 1.0)))
    assert (domain.lower[:3], domain.upper[:3]) == ([1, 0, 0], [1, 0, 1])


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    ("is_best_first", "branches_strongly"), [(False, False), (False, True), (True, True)]
)
def test_a_search_proves_the_maximum_and_no_less(
    is_best_first, branches_strongly, seed, as_if_large, monkeypatch
):
    monkeypatch.setattr(parameters, "SHARE_OF_A_PLUNGE", 0)
    polyhedron, truth = random_binary_model(rng := Random(seed))
    form = [rng.randint(1, 9) * rng.choice([1, -1]) for _ in range(truth.size)]
    finder, goal = finder_of(polyhedron), dict(enumerate(form))
    with finder.problem.scope():
        search = Search(finder, goal, -200, lambda _: True, Brancher(goal))
        search.is_best_first, search.branches_strongly, search.dives = is_best_first, branches_strongly, False
        proof = search.run(inf)
    assert search.threshold == truth.maximum(form)
    require_proof(polyhedron, proof, goal, search.threshold)
    with pytest.raises(RejectedError):
        require_proof(polyhedron, proof, goal, search.threshold - 1)


def test_a_thin_row_over_wide_ranges_gets_a_narrow_form():
    rows = ["1001 x + 2003 y + 3002 z = 777777", *(f"0 <= {name} <= 1000" for name in "xyz")]
    forms = narrow_forms(finder_of(model_of(*rows, variables="xyz")).problem)
    assert any([abs(form.get(j, 0)) for j in range(3)] == [1, 2, 3] for form in forms)
