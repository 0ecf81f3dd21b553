"""Each kind of cut: it cuts off the vertex, the checker accepts its proof, and it is the textbook's."""

from fractions import Fraction
from random import Random

import numpy
import pytest

from exactfacet.integer.cuts.identities import Aggregation, Vertex
from exactfacet.integer.cuts.proving import in_columns, proven_cut
from exactfacet.integer.cuts.rounding import proposals
from exactfacet.integer.cuts.rounds import Rounds, new_cuts, recovered_split
from exactfacet.integer.cuts.splits import likely_splits
from exactfacet.integer.proof.facts import Derivation
from tests.integer.engine import finder_of, model_of, require_proof
from tests.integer.models import mixed_model, random_binary_model
from tests.support.reference import inner

pytestmark = pytest.mark.usefixtures("as_if_large")


def binary(names):
    return [f"0 <= {name} <= 1" for name in names]


def confirmed(polyhedron, cut):
    """The cut's coefficients and right side, once its fact has passed as a proof of it."""
    fact = cut.fact
    require_proof(polyhedron, Derivation(fact.steps[1:], fact.forms, fact.needs), cut.form.terms, cut.rhs)
    return [cut.form.terms.get(j, 0) for j in range(len(polyhedron.variables))], cut.rhs


def cuts_at_the_optimum(polyhedron, goal, from_tableau):
    problem = finder_of(polyhedron).problem
    problem.floats.set_objective(dict(enumerate(goal)))
    guess = problem.guess()
    vertex, columns = Vertex(problem, guess), list(problem.floats.fractional(guess))
    identities = (
        vertex.tableau_rows(columns, 9)
        if from_tableau
        else Aggregation(vertex, columns, problem).identities(9)
    )
    for proposal in proposals(vertex, identities, problem.work, numpy.inf):
        if cut := proven_cut(problem, vertex, proposal, -in_columns(vertex, proposal, proposal.weights)):
            form, rhs = confirmed(polyhedron, cut)
            assert inner(form, guess.values) > rhs
            yield [Fraction(a, max(map(abs, form))) for a in (*form, rhs)]


def has_cut(cuts, *expected):
    wanted = numpy.array(expected) / max(map(abs, expected[:-1]))
    return any(numpy.allclose(numpy.array(cut, float), wanted, atol=1e-4) for cut in cuts)


def test_a_gomory_cut():
    """The vertex (1, 3/2) is the peak of a triangle."""
    model = model_of("3 x + 2 y <= 6", "2 y <= 3 x", "0 <= x <= 9", "0 <= y <= 9", variables="xy")
    assert has_cut(cuts_at_the_optimum(model, [0, 1], True), 0, 1, 1)


def test_a_mixed_integer_rounding_cut():
    model = model_of("4 x - y <= 10", "0 <= x <= 9", "0 <= y <= 99", variables="xy", integers="x")
    assert has_cut(cuts_at_the_optimum(model, [1, -1], False), 2, -1, 4)


def test_a_cover_cut():
    model = model_of("5 a + 6 b + 7 c <= 16", *binary("abc"), variables="abc")
    assert has_cut(cuts_at_the_optimum(model, [1, 1, 1], False), 1, 1, 1, 2)


def test_a_flow_cover_cut():
    """Two arcs of capacities 6 and 7 share 10, so each can be full only at a loss of 3 to the other."""
    rows = ["x + y <= 10", "x <= 6 a", "y <= 7 b", "x >= 0", "y >= 0", *binary("ab")]
    model = model_of(*rows, variables="xyab", integers=["a", "b"])
    assert has_cut(cuts_at_the_optimum(model, [9, 9, -1, -2], False), 1, 1, -3, -4, 3)


def test_a_cut_on_a_path_of_rows():
    """Stock s links two periods, so only the sum of their rows holds both the batches and the demand."""
    rows = [
        "x - s = 3",
        "s + y = 4",
        "x <= 5 n",
        "0 <= n <= 9",
        "0 <= x <= 99",
        "0 <= s <= 99",
        "0 <= y <= 9",
    ]
    model = model_of(*rows, variables="xsyn", integers="n")
    problem = finder_of(model).problem
    rounds = Rounds({3: -3, 2: -2}, [])
    gaps = rounds.run(problem, -100, 5)
    assert (gaps[0] * 2 - 100, gaps[-1] * 2 - 100) == pytest.approx((-4.2, -6), abs=1e-3)
    assert [confirmed(model, cut) for cut in rounds.binding]


def test_the_split_behind_a_rounded_row_is_recovered():
    weights = [103, 207, 305, 409, 111, 213]
    row = " + ".join(f"{weight} {name}" for weight, name in zip(weights, "abcdef", strict=True))
    problem = finder_of(model_of(f"{row} <= 699", *binary("abcdef"), variables="abcdef")).problem
    goal = {j: weight // 100 for j, weight in enumerate(weights)}
    assert recovered_split(problem, goal) in (goal, {j: -a for j, a in goal.items()})


def test_columns_with_like_coefficients_are_offered_as_a_split():
    model = finder_of(model_of("a + b + c + d <= 3", *binary("abcd"), variables="abcd")).model
    assert likely_splits({0: 10**9, 1: 1 - 10**9, 2: 10**9 + 1, 3: 5 * 10**8}, model) == [{0: 1, 1: -1, 2: 1}]


@pytest.mark.parametrize("draw", [mixed_model, random_binary_model])
def test_no_cut_loses_a_point(draw):
    count = 0
    for rng in map(Random, range(40)):
        polyhedron, truth = draw(rng)
        problem = finder_of(polyhedron).problem
        problem.floats.set_objective({j: rng.randint(-5, 5) for j in range(truth.size)})
        guess = problem.guess()
        if truth.size == problem.model.width and problem.conflict is None and guess and guess.is_feasible:
            for cut in new_cuts(problem, guess, list(problem.floats.fractional(guess)), 5):
                form, rhs = confirmed(polyhedron, cut)
                assert truth.classify(form, rhs)[0] != "invalid"
                count += 1
    assert count >= 15
