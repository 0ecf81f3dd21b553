"""Proving candidate equations within a region's current bounds, or finding the points that break them."""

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
from exactfacet.integer.nodes.region import Region
from exactfacet.integer.proof.facts import Derivation, Form
from exactfacet.integer.search.faces import FaceSearch
from exactfacet.integer.search.goals import Goal
from exactfacet.integer.search.oracle import exceed, has_free_integers, proof_by_bounds
from exactfacet.integer.search.refuting import Refutation


def fixed_variables(region: Region) -> dict[int, Level]:
    sides = enumerate(zip(region.domain.lower, region.domain.upper, strict=True))
    return {k: low for k, (low, high) in sides if low is not None and low == high}


def implied_by(region: Region, variables: Iterable[int]) -> Derivation:
    """The leaf that says that the equations follow from these fixed variables."""
    lows, highs = region.domain.lower_stamps, region.domain.upper_stamps
    return region.derivation([Implied()], [stamp for k in variables for stamp in (lows[k], highs[k])])


def open_candidates(sample: Sample) -> tuple[list[int], set[int]]:
    """The leads of the candidates that the fixed variables do not imply, and those that imply the rest."""
    region, echelon = sample.finder.region, None
    fixed, leads, used = fixed_variables(region), [], set[int]()
    for lead, form in sample.candidates.forms.items():
        rest = form
        if not rest.keys() <= fixed.keys():
            if echelon is None:
                rows = [rational(region.rows[k]) | {k: -ONE} for k in fixed if k >= region.model.width]
                echelon = Echelon(rows, spared=fixed)
            rest = echelon.reduce(form)
        if rest.keys() <= fixed.keys() and sum(a * fixed[k] for k, a in rest.items()) == value_at(
            form, sample.anchor
        ):
            used.update(rest)
        else:
            leads.append(lead)
    return leads, used


Keep = Callable[[Point], bool]
Prover = Callable[[Sample, Integers, Level, Keep, float], Derivation | None]
"""Within a budget, it proves that a goal stays within a level, or hands on a point beyond it."""


def search_by_branching(
    sample: Sample, goal: Integers, level: Level, keep: Keep, budget: float
) -> Derivation | None:
    finder = sample.finder
    if finder.face.terms and goal.keys() <= sample.model.integers and not has_free_integers(finder.region):
        return refute_on_face(finder, sample.cut, goal, int(level), keep, budget)
    aim = Goal(goal, sample.pool.cuts)
    aim.brancher.take_blame_from(sample.cut.brancher)
    proof, _, ray = exceed(finder, aim, level, keep, budget)
    sample.cut.brancher.take_blame_from(aim.brancher)
    if ray is not None:
        sample.offer_ray(sample.pool.add_ray(ray))
    return proof


def search_by_conflicts(
    sample: Sample, goal: Integers, level: Level, keep: Keep, budget: float
) -> Derivation | None:
    """For a goal in integer columns."""
    domain = sample.finder.region.domain
    found = Refutation(
        sample.finder, domain.bounds(), len(domain.trail), goal, int(level), sample.anchor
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

    proof = proof_by_bounds(sample.finder.region, goal, level) or prover(sample, goal, level, keep, budget)
    for point in found:
        sample.take(point, was_costly=True)
    return proof


def refute_on_face(
    finder: Finder, cut: Goal, goal: Integers, level: int, keep: Keep, budget: float
) -> Derivation | None:
    """Branch on the goal, and show that its upper side misses the face."""
    region = finder.region
    if region.conflict is not None:
        return region.conflict
    depth = len(region.domain.trail)
    with region.scope(), region.omitting(finder.face.row):
        if len(goal) == 1:
            ((variable, sign),) = goal.items()
        else:
            variable, sign = region.variable_for(Form(goal)), 1
        region.learn(variable, sign < 0, sign * (level + 1), None)
        misses = region.conflict or FaceSearch(finder, cut, keep, budget).run(region.work.done + budget)
        if misses is None:
            return None
        within = Derive("bound", {variable: 1} if len(goal) > 1 else {})
        steps: list[Step | Derivation] = (
            [Branch(variable, level), within, misses]
            if sign > 0
            else [Branch(variable, -level - 1), misses, within]
        )
        return region.derivation(steps, region.stamps_behind(misses, depth))


def decide(
    sample: Sample, candidate: Sparse, budget: float, prover: Prover = search_by_branching
) -> Integers | None:
    """Search both sides of a candidate. Returns it if it is proven, and the region then holds it.

    Otherwise a point has broken it, or the budget is spent.
    """
    region, rank = sample.finder.region, sample.rank
    form = coprime(candidate)[0]
    level = value_at(form, sample.anchor)
    sides = (form, level, True), (opposite(form), -level, False)
    for goal, most, is_upper in sides:
        if (proof := _search(sample, goal, most, budget, prover)) is None or sample.rank > rank:
            return None
        variable = min(form) if [*form.values()] == [1] else region.variable_for(Form(form))
        region.learn_bound(variable, is_upper, level, proof)
    return form


def total_slack(sample: Sample) -> tuple[Integers, Integers]:
    """Signs that sum the slacks of the variables that have sat at a bound; and that sum in the columns."""
    region, anchor, model = sample.finder.region, sample.anchor, sample.model
    signs: Integers = {}
    for k, low, high in zip(range(model.size), region.domain.lower, region.domain.upper, strict=False):
        is_stuck = k not in sample.moved and low != high and anchor[k] in (low, high)
        if is_stuck and max(map(abs, model.forms[k].values()), default=0) <= parameters.MODEST_ENTRY:
            signs[k] = 1 if anchor[k] == low else -1
    return signs, region.in_columns(signs)


def decide_all_tight(sample: Sample, budget: float) -> bool:
    """One search for all the variables that have sat at a bound. Returns whether it proved them tight."""
    region = sample.finder.region
    signs, form = total_slack(sample)
    if not signs:
        return False
    multipliers = {k: -sign for k, sign in signs.items() if k >= sample.model.width}
    if form:
        divisor = gcd(*form.values())
        goal = {j: a // divisor for j, a in form.items()}
        level = value_at(goal, sample.anchor)
        if (proof := _search(sample, goal, level, budget, search_by_branching)) is None:
            return False
        row = region.variable_for(Form(goal))
        region.learn_bound(row, True, level, proof, propagates=False)
        multipliers[row] = divisor
    region.learn_tight(multipliers)
    return True
