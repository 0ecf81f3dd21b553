"""The one question that all integer geometry asks: does some point take a form above a threshold?"""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from typing import NamedTuple

from exactfacet.arithmetic.vectors import Sparse
from exactfacet.certificates.evidence import Derive
from exactfacet.integer import parameters
from exactfacet.integer.heuristics.finding import Finder
from exactfacet.integer.model.rows import Integers, Level, Point, coprime, floor_of
from exactfacet.integer.nodes.region import Region
from exactfacet.integer.proof.facts import Derivation, Form
from exactfacet.integer.search.goals import Goal
from exactfacet.integer.search.lattice import Lattice
from exactfacet.integer.search.race import Race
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
    work = region.work
    start, until = work.done, work.done + budget
    with region.scope():
        search = Search(finder, goal.terms, threshold, on_point, goal.brancher)
        proof = search.run(min(until, start + (parameters.QUICK_WORK if goal.rounds is None else 1)))
    race = Race(search.best or near, fallback, aside, work)
    is_long = goal.has_all_cuts
    while proof is None and not search.is_stopped and work.done < until:
        if is_long and not goal.has_all_cuts:
            region.start_guessing()
            goal.find_more_cuts(region, search.threshold, until)
        with region.scope():
            search = _thorough(finder, goal, search.threshold, on_point, is_long)
            proof = race.run(
                search, until if is_long else min(until, work.done + parameters.WORK_BEFORE_MORE_CUTS)
            )
        is_long, goal.has_all_cuts = True, goal.has_all_cuts and not race.has_shrunk_gap
    if proof is not None:
        goal.proof_work = work.done - start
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


def _thorough(
    finder: Finder, goal: Goal, threshold: Level, on_point: Callable[[Point], bool], is_long: bool
) -> Search:
    region, splits = finder.region, []
    forms, lattice = narrow_forms(region, _slab(region, goal.terms, threshold) if is_long else None), None
    is_due = is_long or len(region.model.integers) <= parameters.MOST_COLUMNS_TO_REDUCE
    if is_due and has_free_integers(region) and (found := Lattice(region, goal.terms)).unbounded:
        forms, lattice = [coprime(form)[0] for form in found.bounded], found
    elif region.floats is not None and not forms:
        splits = goal.tighten(region, threshold)
        forms = [goal.split] if goal.split else []
    rows = [region.variable_for(Form(form)) for form in forms]
    search = Search(finder, goal.terms, threshold, on_point, goal.brancher, rows, lattice)
    search.probes, search.doubts_root, search.splits = True, bool(goal.terms), splits
    goal.brancher.blame_weight = parameters.LATE_BLAME_WEIGHT if is_long else parameters.BLAME_WEIGHT
    search.jumps = is_long and region.floats is not None and not forms
    return search


def _slab(region: Region, goal: Integers, threshold: Level) -> tuple[Integers, int] | None:
    """The goal, with the range that is left to it above the threshold."""
    if len(goal) > parameters.MOST_COLUMNS_TO_REDUCE or not goal.keys() <= region.model.integers:
        return None
    outcome = region.solve(goal)
    return (goal, max(0, floor_of(outcome.objective - threshold))) if isinstance(outcome, Optimal) else None
