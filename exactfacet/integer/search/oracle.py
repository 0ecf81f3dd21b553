"""The one question that all integer geometry asks: does some point take a form above a threshold?"""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from typing import NamedTuple

from exactfacet.activity import report
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.certificates.evidence import Derive
from exactfacet.integer import parameters
from exactfacet.integer.heuristics.finding import Finder
from exactfacet.integer.model.rows import Integers, Level, Point, coprime, floor_of
from exactfacet.integer.nodes.region import Region
from exactfacet.integer.proof.facts import Derivation, Form
from exactfacet.integer.schedule import NO_GAIN, Gain, Method, take_turn
from exactfacet.integer.search.goals import Goal
from exactfacet.integer.search.lattice import Lattice
from exactfacet.integer.search.reduction import narrow_forms
from exactfacet.integer.search.refuting import Refutation
from exactfacet.integer.search.tree import Search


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
    aside: Callable[[float], None] | None = None,
) -> Answer:
    """Give `on_point` each better integer point, for as long as it returns True. The goal is coprime.

    A search that proves long settles for the higher threshold `fallback`, and keeps the leaves that it has.
    `near` is a known point that is good for the goal. A long search gives `aside` a small share of the work,
    which it must do on another region.
    """
    region = finder.region
    if proof := region.conflict or proof_by_bounds(region, goal.terms, threshold):
        return Answer(proof, threshold)
    start, until = region.work.done, region.work.done + budget
    with region.scope():
        search = Search(finder, goal.terms, threshold, on_point, goal.brancher)
        proof = search.run(min(until, start + (parameters.QUICK_WORK if goal.cuts is None else 1)))
    if proof is None and not search.is_stopped and region.work.done < until:
        with region.scope():
            search = _thorough(finder, goal, search.threshold, on_point)
            proof = _Race(search, until, near).run(fallback, aside)
    if proof is not None:
        goal.proof_work = region.work.done - start
    return Answer(proof, search.threshold, search.ray)


def proof_by_bounds(region: Region, goal: Integers, threshold: Level) -> Derivation | None:
    uses: list[tuple[int, int]] = []
    if (bound := region.bound_on(goal, {}, uses)) is None or bound > threshold:
        return None
    return region.derivation([Derive("bound", {})], region.stamps_of(uses))


def has_free_integers(region: Region) -> bool:
    return any(
        region.domain.lower[j] is None or region.domain.upper[j] is None for j in region.model.integers
    )


def _thorough(finder: Finder, goal: Goal, threshold: Level, on_point: Callable[[Point], bool]) -> Search:
    region, splits = finder.region, []
    forms, lattice = narrow_forms(region), None
    if has_free_integers(region) and (found := Lattice(region, goal.terms)).unbounded:
        forms, lattice = [coprime(form)[0] for form in found.bounded], found
    elif region.floats is not None and not forms:
        splits = goal.tighten(region, threshold)
        forms = [goal.split] if goal.split else []
    rows = [region.variable_for(Form(form)) for form in forms]
    search = Search(finder, goal.terms, threshold, on_point, goal.brancher, rows, lattice)
    search.probes, search.doubts_root, search.splits = True, True, splits
    return search


def _no_gain(attempt: Callable[[float], None], budget: float) -> Gain:
    attempt(budget)
    return NO_GAIN


class _Race:
    """A long branch and bound takes turns with the search for conflicts, and with HiGHS's MIP solver.

    The first needs no LP, and the second finds a missing point sooner.
    """

    def __init__(self, search: Search, until: float, near: Point | None) -> None:
        self._search, self._region, self._until, self._near = search, search.region, until, near
        self._work, self._start = search.region.work, search.region.work.done
        self._root = search.region.system() if search.region.floats is not None else None
        self._proof: Derivation | None = None
        self._refutation: Refutation | None = None
        self._solver_budget = parameters.FIRST_WORK_OF_THE_SOLVER

    def run(self, fallback: Level | None, aside: Callable[[float], None] | None) -> Derivation | None:
        search, work, model = self._search, self._work, self._region.model
        methods = [Method(self._branch, lambda: 0)]
        if not model.is_tiny and search.goal.keys() <= model.integers:
            first = parameters.WORK_BEFORE_CONFLICTS / parameters.PRICE_OF_CONFLICTS
            methods.append(
                Method(
                    self._refute, lambda: inf if self._is_stuck() else first, parameters.PRICE_OF_CONFLICTS
                )
            )
        if self._root is not None:
            wait = parameters.WORK_BEFORE_ASKING_HIGHS / parameters.PRICE_OF_THE_SOLVER / self._solver_budget
            methods.append(
                Method(self._ask_solver, lambda: wait * self._solver_budget, parameters.PRICE_OF_THE_SOLVER)
            )
        if aside is not None:
            side = Method(
                lambda: _no_gain(aside, side.next_cost()), lambda: side.waste / 2 + parameters.WORK_OF_A_BOUND
            )
            side.price = parameters.PRICE_OF_BOUNDS
            methods.append(side)
        while self._proof is None and not search.is_stopped and work.done < self._until:
            if fallback is not None and work.done >= self._start + parameters.WORK_BEFORE_SETTLING:
                search.set_threshold(max(search.threshold, fallback))
            take_turn(methods, work)
        return self._proof

    def _turn(self) -> float:
        """Turns grow with the search, so that their number stays small."""
        done = self._work.done
        return min(self._until - done, parameters.QUICK_WORK + 1 + (done - self._start) / 16)

    def _branch(self) -> Gain:
        self._proof = self._search.run(self._work.done + self._turn())
        report(f"branch and bound has solved about {self._work.done - self._start:,.0f} LPs", detail=True)
        return NO_GAIN

    def _is_stuck(self) -> bool:
        refutation = self._refutation
        return (
            refutation is not None
            and refutation.is_stuck
            and refutation.threshold == floor_of(self._search.threshold)
        )

    def _refute(self) -> Gain:
        search, threshold = self._search, floor_of(self._search.threshold)
        if self._refutation is None or self._refutation.threshold != threshold:
            near = search.best or self._near
            self._refutation = Refutation(
                search.finder, search.root, search.base, search.goal, threshold, near
            )
        found = self._refutation.run(self._turn())
        if isinstance(found, Point):
            search.offer(found)
        else:
            self._proof = found
        return NO_GAIN

    def _ask_solver(self) -> Gain:
        search, budget = self._search, self._solver_budget
        assert self._root is not None
        self._solver_budget *= 6
        search.offer(search.finder.by_solver(self._root, search.goal, search.target, budget, not search.goal))
        return NO_GAIN
