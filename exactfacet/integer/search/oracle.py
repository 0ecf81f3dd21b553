"""The one question that all integer geometry asks: does some point take a form above a threshold?

Most searches end within a few nodes, so the search starts again twice, each time with dearer means. The first
is plain branch and bound. The second has a few rounds of cuts and strong branching, and shares its time with
other methods. The third has all the cuts that pay, and takes its nodes best first.
"""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from typing import NamedTuple

from exactfacet.arithmetic.vectors import Sparse
from exactfacet.certificates.evidence import Derive
from exactfacet.integer import parameters
from exactfacet.integer.heuristics.finding import Finder
from exactfacet.integer.model.rows import Integers, Level, Point, coprime, floor_of
from exactfacet.integer.nodes.subproblem import Subproblem
from exactfacet.integer.proof.facts import Derivation, Form
from exactfacet.integer.search.goals import Goal
from exactfacet.integer.search.lattice import Lattice
from exactfacet.integer.search.portfolio import Portfolio
from exactfacet.integer.search.reduction import narrow_forms
from exactfacet.integer.search.tree import Search
from exactfacet.lp.system import Optimal


class Answer(NamedTuple):
    """A `proof` of the final `threshold`; or none, where a point, a `ray` or the budget came first."""

    proof: Derivation | None
    threshold: Level
    ray: Sparse | None = None


def exceed(
    finder: Finder,
    goal: Goal,
    threshold: Level,
    on_point: Callable[[Point], bool],
    budget: float = inf,
    fallback: Level | None = None,
    near: Point | None = None,
    side_task: Callable[[float], None] | None = None,
) -> Answer:
    """Give `on_point` each better integer point, for as long as it returns True. The goal is coprime.

    A search that proves long settles for the higher threshold `fallback`, and keeps the leaves that it has.
    `near` is a known point that is good for the goal. A long search gives `side_task` a small share of the
    work, which it must do on another subproblem.
    """
    problem = finder.problem
    if proof := problem.conflict or proof_by_bounds(problem, goal.terms, threshold):
        return Answer(proof, threshold)
    work = problem.work
    start, until = work.done, work.done + budget
    with problem.scope():
        search = Search(finder, goal.terms, threshold, on_point, goal.brancher)
        proof = search.run(min(until, start + (parameters.QUICK_WORK if goal.rounds is None else 1)))
    portfolio = Portfolio(search.best or near, fallback, side_task, work)
    is_long = goal.has_all_cuts
    while proof is None and not search.is_stopped and work.done < until:
        if is_long and not goal.has_all_cuts:
            problem.start_guessing()
            goal.find_more_cuts(problem, search.threshold, until)
        with problem.scope():
            search = _thorough(finder, goal, search.threshold, on_point, is_long)
            proof = portfolio.run(
                search, until if is_long else min(until, work.done + parameters.WORK_BEFORE_MORE_CUTS)
            )
        is_long, goal.has_all_cuts = True, goal.has_all_cuts and not portfolio.has_shrunk_gap
    if proof is not None:
        goal.proof_work = work.done - start
    return Answer(proof, search.threshold, search.ray)


def proof_by_bounds(problem: Subproblem, goal: Integers, threshold: Level) -> Derivation | None:
    uses: list[tuple[int, int]] = []
    if (bound := problem.bound_on(goal, {}, uses)) is None or bound > threshold:
        return None
    return problem.derivation([Derive("bound", {})], problem.positions_of(uses))


def has_free_integers(problem: Subproblem) -> bool:
    return any(
        problem.domain.lower[j] is None or problem.domain.upper[j] is None for j in problem.model.integers
    )


def _thorough(
    finder: Finder, goal: Goal, threshold: Level, on_point: Callable[[Point], bool], is_long: bool
) -> Search:
    problem, splits = finder.problem, []
    forms, lattice = narrow_forms(problem, _slab(problem, goal.terms, threshold) if is_long else None), None
    is_due = is_long or len(problem.model.integers) <= parameters.MOST_COLUMNS_TO_REDUCE
    if is_due and has_free_integers(problem) and (found := Lattice(problem, goal.terms)).unbounded:
        forms, lattice = [coprime(form)[0] for form in found.bounded], found
    elif problem.floats is not None and not forms:
        splits = goal.tighten(problem, threshold)
        forms = [goal.split] if goal.split else []
    rows = [problem.variable_for(Form(form)) for form in forms]
    search = Search(finder, goal.terms, threshold, on_point, goal.brancher, rows, lattice)
    search.branches_strongly, search.solves_root_exactly, search.splits = True, bool(goal.terms), splits
    goal.brancher.activity_weight = parameters.LATE_ACTIVITY_WEIGHT if is_long else parameters.ACTIVITY_WEIGHT
    search.is_best_first = is_long and problem.floats is not None and not forms
    return search


def _slab(problem: Subproblem, goal: Integers, threshold: Level) -> tuple[Integers, int] | None:
    """The goal, with the range that is left to it above the threshold."""
    if len(goal) > parameters.MOST_COLUMNS_TO_REDUCE or not goal.keys() <= problem.model.integers:
        return None
    outcome = problem.solve(goal)
    return (goal, max(0, floor_of(outcome.objective - threshold))) if isinstance(outcome, Optimal) else None
