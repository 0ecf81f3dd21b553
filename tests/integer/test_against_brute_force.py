"""Each method of the integer engine, forced to do the work on small models.

EXACTFACET_SEEDS asks for more of them.
"""

import os
import warnings
from fractions import Fraction
from random import Random

import pytest

import exactfacet as ef
from exactfacet.integer import parameters, schedule
from exactfacet.integer.dimension import sample
from exactfacet.integer.dimension.weakness import Weakness
from exactfacet.integer.hull import IntegerHull
from tests.integer.models import KINDS, BinaryTruth, drawn_cuts
from tests.support import checks
from tests.support.reference import form_of, inequality

SEEDS = range(int(os.environ.get("EXACTFACET_SEEDS", 4)))
FOR_DIMENSIONS = [
    "_search",
    "_search_face_tree",
    "_search_all_tight",
    "_dive",
    "_perturb",
    "_repair",
    "_ask_solver",
]
FOR_DIMENSIONS += ["_sweep_binaries", "_sweep_all_integer", "_search_conflicts", "_use_symmetry"]
FOR_FACETS = ["_work_on_face", "_work_on_set", "_break_on_set"]
FOR_MAXIMA = ["_refute", "_improve", "_bound"]
AS_IF_HARD = {"QUICK_WORK": 1, "WORK_BEFORE_MORE_CUTS": 2, "WORK_BEFORE_SETTLING": 3, "WORK_OF_A_BOUND": 3}
AS_IF_HARD |= {"FIRST_WORK_OF_THE_SOLVER": 30, "WORK_BEFORE_CONFLICTS": 10, "SHARE_OF_A_PLUNGE": 0}
AS_IF_WIDE = {"MOST_COLUMNS_FOR_PLAIN_POINTS": 0, "FEW_COLUMNS": 0, "MOST_DIMENSION_FROM_THE_MIDDLE": -1}
AS_IF_WIDE |= {"FEW_CANDIDATES": 2, "CANDIDATES_WORTH_A_SWEEP": 0, "MOST_POOLED_POINTS": 60}


def favour(name, monkeypatch):
    cost = schedule.Method.cost

    def biased(method):
        # A method for dimensions is one turn of a strategy, which holds the attempt itself.
        attempt = getattr(method.attempt.__self__, "attempt", method.attempt)
        return cost(method) / 100 - 50 if attempt.__name__ == name else cost(method)

    monkeypatch.setattr(schedule.Method, "cost", biased)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "mode", ["default", "no-float", "hard", "uncompiled", *FOR_DIMENSIONS, *FOR_FACETS, *FOR_MAXIMA]
)
def test_a_method(mode, kind, seed, as_if_large, monkeypatch, request):
    rng, options = Random(f"{mode}{kind}{seed}"), {"no_float": mode == "no-float", "time_limit": 600}
    polyhedron, truth = KINDS[kind](rng)
    is_hard = mode in ("hard", "uncompiled", *FOR_MAXIMA) or seed % 3 == 0
    for name, value in [*AS_IF_HARD.items()] * is_hard + [*AS_IF_WIDE.items()] * (seed % 2):
        monkeypatch.setattr(parameters, name, value)
    if mode == "uncompiled":
        request.getfixturevalue(mode)
    if mode in FOR_DIMENSIONS:
        monkeypatch.setattr(sample.Sample, "gather", lambda _: None)
        monkeypatch.setattr(sample.Sample, "repair_all", lambda _: None)
    favour("_refute" if mode == "uncompiled" else mode, monkeypatch)
    cuts = list(drawn_cuts(rng, truth, 3))
    # These come first, while the dimension is still open.
    for form, rhs in cuts if seed % 2 or mode in FOR_FACETS else ():
        checks.check_facet_only(polyhedron, truth, form, rhs, **options)
    for form, rhs in cuts:
        verdict, _, best = truth.classify(form, rhs)
        checks.check_tolerance(polyhedron, truth, form, rhs, rng.choice([0, Fraction(1, 10**9)]), **options)
        checks.check_certify(polyhedron, truth, form, rhs, **options)
        if verdict in ("slack", "invalid") and best is not None:
            moved = ef.certify(polyhedron, inequality(form, rhs), tighten=True, **options).tightened
            assert (checks.accepted(moved).verdict, moved.face_dimension, best) == truth.classify(form, best)
    checks.check_facet_only(polyhedron, truth, *cuts[0], **options)
    checks.check_describe(polyhedron, truth, **options)
    form = [rng.randint(-3, 3) for _ in range(truth.size)]
    checks.check_optimize(polyhedron, truth, form, **options)
    if kind == "mixed" and (vertex := ef.optimize(polyhedron.relax(), maximize=form).point) is not None:
        checks.check_separate(polyhedron, truth, list(vertex.values()), **options)


@pytest.mark.parametrize("kind", KINDS)
def test_a_cut_may_prove_weak_in_the_turn_that_settles_the_dimension(kind, as_if_large, monkeypatch):
    def run_and_settle(weakness, face):
        if (is_weak := run(weakness, face)) and weakness._hull.spanning is not None:
            weakness._hull.spanning.run()
        return is_weak

    run = Weakness.run
    monkeypatch.setattr(Weakness, "run", run_and_settle)
    for seed in range(5 * len(SEEDS)):
        polyhedron, truth = KINDS[kind](rng := Random(f"late{kind}{seed}"))
        checks.check_facet_only(polyhedron, truth, *next(drawn_cuts(rng, truth, 1)))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", KINDS)
def test_any_start_leaves_the_answer_right(kind, seed, as_if_large):
    rng = Random(f"start{kind}{seed}")
    polyhedron, truth = KINDS[kind](rng)
    near = rng.choice(truth.points or [[0] * truth.size])
    start = [x + rng.choice([0, 0, 0, 0, Fraction(1, 1000), -1]) * (seed > 0) for x in near]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ef.InputWarning)
        checks.check_describe(polyhedron, truth, start=start)


@pytest.mark.parametrize("kind", KINDS)
def test_an_answer_under_open_equations_is_that_of_the_smaller_set(kind, as_if_large, monkeypatch):
    def give_up(hull):
        if hull.whole.dimension is None:
            raise ef.LimitReachedError("the time is up")

    monkeypatch.setattr(parameters, "SECONDS_UNTIL_STUCK", -1)
    monkeypatch.setattr(IntegerHull, "find_dimension", give_up)
    answers = 0
    for seed in range(5 * len(SEEDS)):
        polyhedron, truth = KINDS[kind](rng := Random(f"open{kind}{seed}"))
        form, rhs = next(drawn_cuts(rng, truth, 1))
        proven = checks.accepted(ef.certify(polyhedron, inequality(form, rhs), time_limit=600)).proven
        if proven and proven.assuming and isinstance(truth, BinaryTruth):
            for equation in proven.open_equations:
                truth = truth.face(form_of(equation, truth.size), equation.rhs)
            answer = proven.assuming
            assert (answer.verdict, answer.face_dimension, answer.best_rhs) == truth.classify(form, rhs)
            assert answer.dimension == truth.dimension
        answers += bool(proven and proven.assuming)
    assert answers


@pytest.mark.parametrize("seed", range(12))
def test_an_equation_over_wide_ranges(seed):
    """Against dynamic programming on the amounts that some coins can pay."""
    rng = Random(seed)
    coins = [1009 * k + rng.randint(1, 9) for k in (1, 2, 3)]
    amount = rng.randint(40_000, 200_000)
    payable = 1
    for coin in coins:
        for doubling in range(9):
            payable |= payable << (coin << doubling) & (2 << amount) - 1
    rows = [f"{coins[0]} a + {coins[1]} b + {coins[2]} c = {amount}", "a >= 0", "b >= 0", "c >= 0"]
    result = checks.accepted(ef.describe(ef.Polyhedron.from_inequalities(rows, integers=True)))
    assert result.verdict == ("nonempty" if payable >> amount & 1 else "empty")
