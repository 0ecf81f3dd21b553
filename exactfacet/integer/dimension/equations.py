"""Proving candidate equations within a subproblem's bounds, or finding the points that break them.

A candidate c . x = d holds if neither c . x nor -c . x can pass its value at the known points, which takes
two searches. A bound or a row that is tight at every known point needs only one, and one search does for all
of those together: their slacks are all zero just if the sum of the slacks is.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import gcd

from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.spaces import Echelon
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.certificates.evidence import Branch, Derive, Implied, Step
from exactfacet.integer import parameters
from exactfacet.integer.dimension.sample import Sample
from exactfacet.integer.heuristics.finding import Finder
from exactfacet.integer.model.rows import Integers, Level, Point, coprime, opposite, rational, value_at
from exactfacet.integer.nodes.subproblem import Subproblem
from exactfacet.integer.proof.facts import Derivation, Form
from exactfacet.integer.search.faces import FaceSearch
from exactfacet.integer.search.goals import Goal
from exactfacet.integer.search.oracle import exceed, has_free_integers, proof_by_bounds
from exactfacet.integer.search.refuting import Refutation


def fixed_variables(problem: Subproblem) -> dict[int, Level]:
    sides = enumerate(zip(problem.domain.lower, problem.domain.upper, strict=True))
    return {k: low for k, (low, high) in sides if low is not None and low == high}


def implied_by(problem: Subproblem, variables: Iterable[int]) -> Derivation:
    """The leaf that says that the equations follow from these fixed variables."""
    lows, highs = problem.domain.lower_positions, problem.domain.upper_positions
    return problem.derivation([Implied()], [position for k in variables for position in (lows[k], highs[k])])


def open_candidates(sample: Sample) -> tuple[list[int], set[int]]:
    """The pivots of the candidates that the fixed variables do not imply, and those that imply the rest."""
    problem, echelon = sample.finder.problem, None
    fixed, pivots, used = fixed_variables(problem), [], set[int]()
    for pivot, form in sample.candidates.forms.items():
        rest = form
        if not rest.keys() <= fixed.keys():
            if echelon is None:
                rows = [rational(problem.rows[k]) | {k: -ONE} for k in fixed if k >= problem.model.width]
                echelon = Echelon(rows, spared=fixed)
            rest = echelon.reduce(form)
        if rest.keys() <= fixed.keys() and sum(a * fixed[k] for k, a in rest.items()) == value_at(
            form, sample.origin
        ):
            used.update(rest)
        else:
            pivots.append(pivot)
    return pivots, used


Keep = Callable[[Point], bool]
Prover = Callable[[Sample, Integers, Level, Keep, float], Derivation | None]
"""Within a budget, it proves that a goal stays within a level, or hands on a point beyond it."""


def search_by_branching(
    sample: Sample, goal: Integers, level: Level, keep: Keep, budget: float
) -> Derivation | None:
    finder = sample.finder
    if finder.face.terms and goal.keys() <= sample.model.integers and not has_free_integers(finder.problem):
        return refute_on_face(finder, sample.cut, goal, int(level), keep, budget)
    aim = Goal(goal, sample.pool.cuts)
    aim.brancher.take_activity_from(sample.cut.brancher)
    proof, _, ray = exceed(finder, aim, level, keep, budget)
    sample.cut.brancher.take_activity_from(aim.brancher)
    if ray is not None:
        sample.offer_ray(sample.pool.add_ray(ray))
    return proof


def search_by_conflicts(
    sample: Sample, goal: Integers, level: Level, keep: Keep, budget: float
) -> Derivation | None:
    """For a goal in integer columns."""
    domain = sample.finder.problem.domain
    found = Refutation(
        sample.finder, domain.bounds(), len(domain.trail), goal, int(level), sample.origin
    ).run(budget)
    if isinstance(found, Point):
        keep(found)
        return None
    return found


def _search(sample: Sample, goal: Integers, level: Level, budget: float, prover: Prover) -> Derivation | None:
    """The proof that the goal stays within its level. Without one, the sample may have grown."""
    found: list[Point] = []

    def keep(point: Point) -> bool:
        found.append(point)
        return False

    proof = proof_by_bounds(sample.finder.problem, goal, level) or prover(sample, goal, level, keep, budget)
    for point in found:
        sample.take(point, was_costly=True)
    return proof


def refute_on_face(
    finder: Finder, cut: Goal, goal: Integers, level: int, keep: Keep, budget: float
) -> Derivation | None:
    """Branch on the goal, and show that its upper side misses the face."""
    problem = finder.problem
    if problem.conflict is not None:
        return problem.conflict
    depth = len(problem.domain.trail)
    with problem.scope(), problem.omitting(finder.face.row):
        if len(goal) == 1:
            ((variable, sign),) = goal.items()
        else:
            variable, sign = problem.variable_for(Form(goal)), 1
        problem.learn(variable, sign < 0, sign * (level + 1), None)
        misses = problem.conflict or FaceSearch(finder, cut, keep, budget).run(problem.work.done + budget)
        if misses is None:
            return None
        within = Derive("bound", {variable: 1} if len(goal) > 1 else {})
        steps: list[Step | Derivation] = (
            [Branch(variable, level), within, misses]
            if sign > 0
            else [Branch(variable, -level - 1), misses, within]
        )
        return problem.derivation(steps, problem.positions_used_by(misses, depth))


def decide(
    sample: Sample, candidate: Sparse, budget: float, prover: Prover = search_by_branching
) -> Integers | None:
    """Search both sides of a candidate. Returns it if it is proven, and the subproblem then holds it.

    Otherwise a point has broken it, or the budget is spent.
    """
    problem, rank = sample.finder.problem, sample.rank
    form = coprime(candidate)[0]
    level = value_at(form, sample.origin)
    sides = (form, level, True), (opposite(form), -level, False)
    for goal, most, is_upper in sides:
        if (proof := _search(sample, goal, most, budget, prover)) is None or sample.rank > rank:
            return None
        variable = min(form) if [*form.values()] == [1] else problem.variable_for(Form(form))
        problem.learn_bound(variable, is_upper, level, proof)
    return form


def total_slack(sample: Sample) -> tuple[Integers, Integers]:
    """Signs that sum the slacks of the variables that have sat at a bound; and that sum in the columns."""
    problem, origin, model = sample.finder.problem, sample.origin, sample.model
    signs: Integers = {}
    for k, low, high in zip(range(model.size), problem.domain.lower, problem.domain.upper, strict=False):
        is_stuck = k not in sample.moved and low != high and origin[k] in (low, high)
        if is_stuck and max(map(abs, model.forms[k].values()), default=0) <= parameters.MODEST_ENTRY:
            signs[k] = 1 if origin[k] == low else -1
    return signs, problem.in_columns(signs)


def decide_all_tight(sample: Sample, budget: float) -> bool:
    """One search for all the variables that have sat at a bound. Returns whether it proved them tight."""
    problem = sample.finder.problem
    signs, form = total_slack(sample)
    if not signs:
        return False
    multipliers = {k: -sign for k, sign in signs.items() if k >= sample.model.width}
    if form:
        divisor = gcd(*form.values())
        goal = {j: a // divisor for j, a in form.items()}
        level = value_at(goal, sample.origin)
        if (proof := _search(sample, goal, level, budget, search_by_branching)) is None:
            return False
        row = problem.variable_for(Form(goal))
        problem.learn_bound(row, True, level, proof, propagates=False)
        multipliers[row] = divisor
    problem.learn_tight(multipliers)
    return True
