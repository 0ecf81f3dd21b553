"""The maximum of a form over a model's integer points, or just whether it passes a right side.

Each question is a sequence of searches by `search.oracle.exceed`, with thresholds that are chosen so that
what a verdict needs is proven first. A form is scaled to coprime integers for the search, and its bound and
its proof are scaled back.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial
from math import inf

from flint import fmpq

from exactfacet.activity import report
from exactfacet.arithmetic.vectors import Sparse, dot, power_of_two_below
from exactfacet.certificates.evidence import Derive, Lemma, Maximum, Tree
from exactfacet.geometry.cells import Cell
from exactfacet.integer import parameters
from exactfacet.integer.heuristics.finding import Finder
from exactfacet.integer.model.rows import Integers, Level, Point, coprime, value_at
from exactfacet.integer.pool import Pool
from exactfacet.integer.proof.facts import Derivation, Form, ProvenCut, assemble
from exactfacet.integer.search import oracle
from exactfacet.integer.search.goals import Goal
from exactfacet.integer.search.refuting import Refutation
from exactfacet.lp.system import Infeasible, Optimal


class Maximizer:
    """Forms are in the kept variables. Each method fills in its `Maximum` as it goes."""

    def __init__(self, new_finder: Callable[[], Finder], pool: Pool, cell: Cell) -> None:
        self.finder, self.pool, self.cell, self._new_finder = new_finder(), pool, cell, new_finder
        self.model = self.finder.model
        self._form: Sparse = {}
        self._goal, self._factor = Goal({}), fmpq(1)
        self._best: Point | None = None

    def aim_at(self, form: Sparse) -> Goal:
        """The goal of a form. That of the latest one keeps what its searches have learnt."""
        if form != self._form:
            terms, self._factor = coprime(self.cell.lift(form))
            self._form, self._goal = dict(form), Goal(terms, self.pool.cuts)
        return self._goal

    def find_point(self, objective: Integers) -> Tree | None:
        """Put a first point into the pool, or return the proof that there is none.

        The model's own `objective` often leads HiGHS to a point, since the model was written for it.
        """
        report("finding an integer point", is_step=True)
        finder, work = self.finder, self.model.work
        problem, budget = finder.problem, float(parameters.WORK_OF_A_FIRST_POINT)
        point, refutation = None, None
        guess = problem.guess()
        if (guess is None or not guess.is_feasible) and (tree := self._empty_relaxation()):
            return tree
        with work.limited_to(budget):
            point = finder.roomiest()
        while point is None and not self.pool.points:
            if problem.conflict is None and not self.model.is_tiny:
                refutation = refutation or Refutation(
                    finder, problem.domain.bounds(), len(problem.domain.trail), {}, -1, None
                )
                found = None if refutation.is_stuck else refutation.run(budget / 4)
                if isinstance(found, Point):
                    point = found
                    break
            if problem.floats is not None and (
                point := finder.by_solver(problem.system(), objective, None, budget, True)
            ):
                break
            answer = oracle.exceed(finder, Goal({}), -1, lambda point: not self.pool.add(point), budget)
            if answer.proof is not None:
                return assemble(answer.proof, self.model.size)
            # Floats miss a relaxation that is empty by a hair, but an exact LP is too dear to come first.
            is_first = budget == parameters.WORK_OF_A_FIRST_POINT
            if is_first and not self.pool.points and (tree := self._empty_relaxation()):
                return tree
            budget *= 4
        if point is not None:
            self.pool.reference = self.pool.add(point)
        return None

    def _empty_relaxation(self) -> Tree | None:
        relaxed = self.cell.maximize({})
        return Tree([Derive("empty", relaxed.multipliers)]) if isinstance(relaxed, Infeasible) else None

    def bound_by_relaxation(self, form: Sparse, found: Maximum) -> None:
        if found.bound is None and isinstance(relaxed := self.cell.maximize(form), Optimal):
            found.bound, found.trees = relaxed.objective, {0: Tree([Derive("bound", relaxed.multipliers)])}

    def start_from_pool(self, form: Sparse, found: Maximum) -> None:
        self.aim_at(form)
        if self.pool.points:
            self._reach(found, self.pool.best(self._goal.terms))
        lifted = self.cell.lift(form)
        if ray := next((ray for ray in self.pool.rays if dot(lifted, ray) > 0), None):
            found.ray = self.cell.witness(ray, is_ray=True)

    def _reach(self, found: Maximum, point: Point) -> None:
        self._best = self.pool.add(point)
        found.point = self.cell.witness(self.model.values(point))
        found.reached = value_at(self._goal.terms, point) / self._factor

    def decide(self, form: Sparse, rhs: fmpq, found: Maximum, budget: float = inf) -> None:
        """Prove the right side, or find a point or a ray against it."""
        self.start_from_pool(form, found)
        if not found.violator(rhs):
            report("deciding whether the cut is valid", is_step=True)
            self._search(found, rhs, budget, rhs)

    def locate(self, form: Sparse, rhs: fmpq, found: Maximum) -> None:
        """Show the cut invalid, tight or slack. The pool must have a point."""
        self.start_from_pool(form, found)
        report("placing the cut", is_step=True)
        if self._settles(found, None, parameters.QUICK_WORK):
            return
        assert found.reached is not None
        if found.reached < rhs:
            # That it is valid is worth knowing even if a limit comes before the rest.
            self._settles(found, rhs, 2 * parameters.QUICK_WORK, until=rhs)
        if found.reached <= rhs and (found.bound is None or found.bound >= rhs):
            # A proof just below the right side shows the cut slack, and its search meets any tight point.
            below = rhs - parameters.JUST_BELOW * max(map(abs, form.values()))
            self._settles(found, None, inf, below, until=rhs)

    def maximize(self, form: Sparse, found: Maximum, budget: float = inf) -> None:
        """The pool must have a point."""
        self.start_from_pool(form, found)
        report("maximizing", is_step=True)
        if self._settles(found, None, min(budget, parameters.QUICK_WORK)):
            return
        if budget < inf:
            self._settles(found, None, budget)
        elif found.reached is not None:
            self.bound_by_relaxation(form, found)
            self._search(found, found.reached, inf, None, side_task=partial(self._lower_the_bound, found))

    @cached_property
    def _second(self) -> Maximizer:
        return Maximizer(self._new_finder, self.pool, self.cell)

    def _lower_the_bound(self, found: Maximum, budget: float) -> None:
        """Each proof is the tree of a best-first search, at the time when its open nodes reach that bound."""
        until, known = self.model.work.done + budget, Maximum(bound=found.bound)
        goal = self._second.aim_at(self._form)
        goal.rounds, goal.has_all_cuts = self._goal.rounds, True
        while found.bound is not None and found.reached is not None and found.reached < found.bound:
            step = power_of_two_below((found.bound - found.reached) / 4)
            if not self._second._search(known, found.bound - step, until - self.model.work.done, None):
                break
            found.bound, found.trees = known.bound, known.trees
            if known.reached is not None:
                break

    def _settles(
        self,
        found: Maximum,
        floor: fmpq | None,
        budget: float,
        fallback: fmpq | None = None,
        until: fmpq | None = None,
    ) -> bool:
        """Whether the maximum is known, or is proven to be at most `floor` or `fallback`."""
        assert found.reached is not None
        threshold = found.reached if floor is None else max(floor, found.reached)
        if found.ray is not None or found.proves(max(threshold, fallback or threshold)):
            return True
        return self._search(found, threshold, budget, until, fallback) or found.ray is not None

    def _search(
        self,
        found: Maximum,
        threshold: fmpq,
        budget: float,
        until: fmpq | None,
        fallback: fmpq | None = None,
        side_task: Callable[[float], None] | None = None,
    ) -> bool:
        """It stops at a point beyond `until`."""

        def on_point(point: Point) -> bool:
            self._reach(found, point)
            return until is None or value_at(self._goal.terms, point) <= until * self._factor

        factor = self._factor
        higher = None if fallback is None else fallback * factor
        answer = oracle.exceed(
            self.finder, self._goal, threshold * factor, on_point, budget, higher, self._best, side_task
        )
        if answer.ray is not None:
            # By Meyer's theorem a rational polyhedron and its nonempty integer hull have the same rays.
            found.ray = self.cell.witness(self.pool.add_ray(answer.ray), is_ray=True)
        if answer.proof is None:
            return False
        found.bound = answer.threshold / self._factor
        found.trees = {0: assemble(answer.proof.for_multiple(1 / self._factor), self.model.size)}
        if len(answer.proof.steps) > 1 or any(len(fact.steps) > 2 for fact in answer.proof.needs):
            self._keep_as_lemma(answer.proof, answer.threshold)
        return True

    def _keep_as_lemma(self, proof: Derivation, rhs: Level) -> None:
        form = Form(self._goal.terms)
        fact = proof.as_fact(Lemma(self.model.size + len(proof.forms), "<=", rhs), form)
        self.pool.add_cut(ProvenCut(form, rhs, fact))
