"""The exact LP solver: each outcome's proof is verified here from its definition."""

import subprocess
import sys
from fractions import Fraction
from random import Random

import pytest
from flint import fmpq

import exactfacet as ef
from exactfacet.arithmetic.vectors import combine, dot, sparse
from exactfacet.lp import highs, simplex
from exactfacet.lp.solver import Solver
from exactfacet.lp.system import Infeasible, Optimal, System, Unbounded
from tests.support import checks
from tests.support.checks import accepted
from tests.support.reference import box, from_rows, integer_truth, names, solve_rows


def random_sides(rng):
    low = fmpq(rng.randint(-3, 1))
    return rng.choice(
        [(low, None), (None, low + 3), (low, low + rng.randint(0, 5)), (low, low + 4), (None, None)]
    )


def random_form(rng, width):
    return sparse(fmpq(rng.choice([0, 0, 1, -1, 2, -3])) for _ in range(width))


def random_system(rng):
    width = rng.randint(1, 9)
    rows = [(random_form(rng, width), *random_sides(rng)) for _ in range(rng.randint(0, 8))]
    return System.of([random_sides(rng) for _ in range(width)], rows)


def assert_proven(system, objective, outcome):
    matrix = system.matrix
    if not isinstance(outcome, Infeasible):
        assert outcome.values == matrix.with_activities(matrix.columns_of(outcome.values))
        assert system.contains(outcome.values)
    if isinstance(outcome, Unbounded):
        assert outcome.ray == matrix.with_activities(matrix.columns_of(outcome.ray))
        assert system.recession().contains(outcome.ray)
        assert dot(objective, outcome.ray) > 0
        return
    derived = combine(outcome.multipliers, [matrix.form(k) for k in range(matrix.size)])
    bound = sum(y * (system.upper if y > 0 else system.lower)[k] for k, y in outcome.multipliers.items())
    if isinstance(outcome, Optimal):
        assert (derived, bound) == (objective, outcome.objective)
        assert dot(objective, outcome.values) == bound
    else:
        assert derived == {}
        assert bound < 0


def test_cold_and_warm_solves_prove_their_outcomes(no_float):
    rng, seen = Random(1), set()
    for _ in range(150):
        system = random_system(rng)
        solver = Solver(system.matrix, not no_float)
        for _ in range(4):
            objective = random_form(rng, system.matrix.width)
            outcome = solver.maximize(system, objective)
            assert_proven(system, objective, outcome)
            seen.add(type(outcome))
            sides = [random_sides(rng) for _ in range(system.matrix.size)]
            system = System(system.matrix, *zip(*sides, strict=True))
    assert seen == {Optimal, Infeasible, Unbounded}


def wrong_basis(rng, width, size):
    """Any set of variables, of any size: mostly singular."""
    count = rng.choice([size - width] * 3 + [rng.randint(0, size)])
    return set(rng.sample(range(size), count)), set(rng.sample(range(size), size // 2))


@pytest.mark.parametrize("stall", [simplex.STALL, -100])
def test_any_starting_basis_gives_a_proven_outcome(monkeypatch, stall):
    """A negative allowance for stalling makes every pivot follow Bland's rule."""
    monkeypatch.setattr(simplex, "STALL", stall)
    rng = Random(2)
    for _ in range(400):
        system = random_system(rng)
        objective = random_form(rng, system.matrix.width)
        outcome = Solver(system.matrix, False).maximize(
            system, objective, wrong_basis(rng, system.matrix.width, system.matrix.size)
        )
        assert_proven(system, objective, outcome)


class LyingHighs:
    """HiGHS, with its statuses, points, duals and bases falsified at random."""

    def __init__(self, honest, rng):
        self._honest, self._rng = honest, rng

    def __getattr__(self, name):
        return getattr(self._honest, name)

    def _noisy(self, values):
        return [self._rng.choice([value, value, value, 0.0, 1.0, -value, value + 0.5]) for value in values]

    def getModelStatus(self):
        return self._rng.choice(
            [self._honest.getModelStatus(), highs.Status.kOptimal, highs.Status.kInfeasible]
        )

    def getObjectiveValue(self):
        return self._rng.choice([self._honest.getObjectiveValue(), -1e6, 1e6])

    def getSolution(self):
        solution = self._honest.getSolution()
        for name in ("col_value", "row_value", "col_dual", "row_dual"):
            setattr(solution, name, self._noisy(getattr(solution, name)))
        return solution


def test_wrong_floating_point_guesses_still_give_right_answers(monkeypatch):
    rng, honest, guesses = Random(3), highs._Highs, []
    monkeypatch.setattr("exactfacet.lp.solver.FLOATS_FROM_NONZEROS", 0)
    monkeypatch.setattr(highs, "_Highs", lambda: LyingHighs(honest(), rng))
    monkeypatch.setattr(
        highs.FloatModel,
        "basis",
        lambda self: guesses.append(1) or wrong_basis(rng, self.width, len(self.shifts)),
    )
    for trial in range(60):
        rows = [([rng.randint(-3, 3) for _ in range(3)], rng.randint(0, 4)) for _ in range(3)] + box(3, -1, 2)
        rows += [([-a for a in rows[0][0]], -rows[0][1])] * (trial % 3 == 0)
        whole = rng.choice([0, 2, 3])
        truth = integer_truth(rows, 3, whole, 2) if whole else solve_rows(rows, 3)
        polyhedron, form = from_rows(rows, 3, names(whole)), [rng.randint(-2, 2) for _ in range(3)]
        checks.check_describe(polyhedron, truth)
        checks.check_certify(polyhedron, truth, form, truth.maximum(form) if truth.points else 0, method="lp")
        checks.check_separate(polyhedron, truth, [rng.randint(-2, 3) for _ in range(3)], method="lp")
    assert len(guesses) > 100


def test_beales_cycling_example(no_float):
    rows = ["1/4 a - 8 b - c + 9 d <= 0", "1/2 a - 12 b - 1/2 c + 3 d <= 0", "c <= 1"]
    polyhedron = ef.Polyhedron.from_inequalities(rows + [f"{name} >= 0" for name in "abcd"])
    result = accepted(ef.optimize(polyhedron, minimize="-3/4 a + 20 b - 1/2 c + 6 d", no_float=no_float))
    assert result.objective == Fraction(-5, 4)


def test_data_that_doubles_cannot_hold(no_float):
    huge = ef.Polyhedron.from_inequalities(["1e400 x + y <= 3e800", "x >= 1e-400", "0 <= y <= 1e500"])
    assert accepted(ef.optimize(huge, maximize="x", no_float=no_float)).objective == 3 * 10**400
    assert accepted(ef.separate(huge, [0, 1], no_float=no_float)).cut == ef.Inequality(
        {"x": 10**400}, 1, ">="
    )
    for gap, dimension in ((1, 2), (0, 1), (-1, -1)):
        rows = [([1, 1], 1 + Fraction(gap, 10**40)), ([-1, -1], -1), *box(2, 0, 1)]
        assert accepted(ef.describe(from_rows(rows, 2), no_float=no_float)).dimension == dimension


def test_numbers_of_more_than_4300_digits():
    long = "7" * 5000
    segment = ef.Polyhedron.from_inequalities([f"{long} x <= 1", "x >= 0"])
    result = accepted(ef.separate(segment, [1]))
    assert result.to_json()["cut"] == {"coefficients": {"x": long}, "rhs": "1"}
    assert long in repr(result)


def test_no_float_never_loads_a_floating_point_library():
    program = """
import sys, exactfacet as ef
rows = [[(i * j + i) % 7 + 1 for j in range(10)] for i in range(10)]
rows += [[-(i == j) for j in range(10)] for i in range(10)]
model = ef.Polyhedron.from_inequalities(rows, [9] * 10 + [0] * 10, integers=["x1", "x2"])
print(ef.separate(model, [2] * 10, no_float=True).verdict, "highspy" in sys.modules)
print(ef.separate(model, [2] * 10).verdict, "highspy" in sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["facet", "False", "facet", "True"]
