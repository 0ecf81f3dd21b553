"""Replays a tree of a certificate as steps that each name what they rest on.

A sum lists every row and bound with its signed multiplier, and its total is worked out from those lines. So
what is printed adds up by construction, and the checker's own rule confirms that the total is enough.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.vectors import Sparse, combine, coprime_factor, scaled
from exactfacet.certificates import checker
from exactfacet.certificates.checker import Rational, Relation
from exactfacet.certificates.expansion import Walk
from exactfacet.certificates.reader import exact, sparse_of
from exactfacet.errors import InternalError
from exactfacet.explanations.document import Formula
from exactfacet.explanations.multipliers import small_multipliers
from exactfacet.explanations.record import form_of
from exactfacet.geometry.equations import Combiner


class Term(NamedTuple):
    """A multiple of a bound on the tree's `variable`. It rests on `given` variables and on `facts`."""

    multiplier: fmpq
    formula: Formula
    variable: int
    facts: tuple[Step, ...]
    given: tuple[int, ...]


class Sum(NamedTuple):
    terms: list[Term]
    total: Formula


class Orbit(NamedTuple):
    """The `columns` that the tree's symmetries of these `places` carry into each other."""

    places: list[int]
    columns: list[int]


@dataclass(eq=False)
class Step:
    """`statement` is what a case assumes, or a lemma or a leaf proves. `lemma` is the one that it serves.

    A lemma that only turns a row into a bound has that row as `restated`, and the row is cited in its place.
    The first case of a split by symmetry has its `orbit`, and the second also assumes `others`.
    """

    kind: Literal["case", "lemma", "bound", "empty", "tight", "implied"]
    depth: int
    lemma: Step | None
    statement: Formula | None = None
    sums: list[Sum] = field(default_factory=list)
    first_case: Step | None = None
    restated: Term | None = None
    orbit: Orbit | None = None
    others: list[Formula] = field(default_factory=list)
    label: str = ""


class Replay(Walk):
    def steps_for(self, inequality: Relation | None, equations: list[Relation] | None) -> list[Step]:
        """The steps that prove the goal, less the lemmas that nothing uses. The tree must be `expanded`."""
        self._origins: dict[tuple[int, bool, Rational | None], Step] = {}
        goal = self.goal_of(inequality, equations)
        found: list[Step] = []
        pending: list[checker.Waiting] = []
        openers: list[Step] = []
        depth, lemma = 0, None
        for entry in self.steps:
            step = Step("case" if entry[0] in ("branch", "orbit") else entry[0], depth, lemma)
            mark = len(self.trail)
            found.append(step)
            if step.kind in ("case", "lemma"):
                goal, depth = self._divide(step, entry, goal, pending), depth + 1
                self._note_origins(step, mark)
                openers.append(step)
                lemma = step if step.kind == "lemma" else lemma
            elif step.kind == "tight":
                step.sums = [self._sum(entry[1], None)]
                self.tighten(entry[1])
                self._note_origins(step, mark)
            else:
                self._leaf(step, entry, goal)
                if pending:
                    waiting, step = pending.pop(), openers.pop()
                    depth, lemma = step.depth, step.lemma
                    if step.kind == "lemma" and step is found[-2]:
                        step.restated = _restated(step, found[-1].sums[0])
                    if step.kind == "case":
                        first, *others = (self._case(*bound) for bound in sorted(waiting.bounds))
                        step = Step("case", depth, lemma, first, first_case=step, others=others)
                        found.append(step)
                        depth += 1
                    goal = self.resume(waiting)
                    self._note_origins(step, waiting.changes)
        return _without_unused(found)

    def _divide(self, step: Step, entry: list[Any], goal: Any, pending: list[checker.Waiting]) -> Any:
        if entry[0] == "orbit":
            self.divide_by_orbit(entry, goal, pending)
            step.orbit = Orbit(sorted(set(entry[3])), sorted(j for j, _, _ in pending[-1].bounds))
        else:
            goal = self.divide(entry, goal, pending)
        step.statement = self._case(*(pending[-1].bounds[0] if step.kind == "lemma" else self.cases[-1]))
        return goal

    def _case(self, k: int, low: Rational | None, high: Any) -> Formula:
        return self.formula(k, "<=", high) if low is None else self.formula(k, ">=", low)

    def _note_origins(self, step: Step, mark: int) -> None:
        """The bounds that changed since this place in the trail rest on the step."""
        for k, low, high in self.trail[mark:]:
            for is_upper, old, new in ((False, low, self.lower[k]), (True, high, self.upper[k])):
                if old != new:
                    self._origins[k, is_upper, new] = step

    def _named(self, form: Sparse, sense: str, rhs: fmpq) -> Formula:
        return Formula({self.piece.labels[j]: a for j, a in sorted(form.items())}, sense, rhs)

    def formula(self, k: int, sense: str, side: Rational) -> Formula:
        return self._named(form_of(self.forms[k]), sense, exact(side))

    def _term(self, k: int, multiplier: fmpq, both_sides: bool = False) -> Term:
        ends = [(False, self.lower[k]), (True, self.upper[k])]
        origins = [self._origins.get((k, *end)) for end in ends]
        is_upper = multiplier > 0
        side, origin = ends[is_upper][1], origins[is_upper]
        assert side is not None
        is_fixed = self.lower[k] == self.upper[k]
        is_equation = both_sides or (is_fixed and origins[0] is origins[1])
        is_equation |= origin is not None and origin.kind == "tight" and is_fixed
        facts, given = dict[Step, None](), dict[int, None]()
        for source in origins if is_equation else [origin]:
            if source is None:
                given[k] = None
            elif source.restated is None:
                facts[source] = None
            else:
                facts |= dict.fromkeys(source.restated.facts)
                given |= dict.fromkeys(source.restated.given)
        sense = "=" if is_equation else "<=" if is_upper else ">="
        return Term(multiplier, self.formula(k, sense, side), k, tuple(facts), tuple(given))

    def _added(self, weights: Sparse, sense: str) -> Sum:
        order = sorted(weights, key=lambda k: (k < self.piece.width, k))
        terms = [self._term(k, weights[k], sense == "=") for k in order]
        form = combine(weights, {k: form_of(self.forms[k]) for k in weights})
        rhs = sum((term.multiplier * term.formula.rhs for term in terms), ZERO)
        return Sum(terms, self._named(form, sense, rhs))

    def _sum(self, entries: Any, form: checker.Form | None) -> Sum:
        """Without a form the left sides cancel, and the scale is free."""
        weights, scale = self.weigh(form or ({}, 1), entries)
        values = sparse_of(weights)
        return self._added(scaled(values, ONE / scale if form else coprime_factor(values.values())), "<=")

    def _leaf(self, step: Step, entry: list[Any], goal: Any) -> None:
        if entry in (["implied"], ["empty", {}]) and (k := self.crossing()) is not None:
            step.kind = "empty"
            terms = [self._term(k, ONE), self._term(k, -ONE)]
            step.sums = [Sum(terms, Formula({}, "<=", terms[0].formula.rhs - terms[1].formula.rhs))]
        elif step.kind == "implied":
            step.sums = self._combinations(goal)
        else:
            entries = small_multipliers(self, step.kind, entry[1], goal)
            step.sums = [self._sum(entries, goal[0] if step.kind == "bound" else None)]
            if step.kind == "bound":
                step.statement = Formula(step.sums[0].total.terms, "<=", exact(goal[1]))

    def _combinations(self, equations: list[Relation]) -> list[Sum]:
        width = self.piece.width
        sides = enumerate(zip(self.lower, self.upper, strict=True))
        values = {k: low for k, (low, high) in sides if low is not None and low == high}
        fixed = {k: form_of(self.forms[k]) | sparse_of({width: -a}) for k, a in values.items()}
        combiner, sums = Combiner(fixed, width), []
        for form, rhs in map(self.piece.lift, equations):
            if (weights := combiner.weights(sparse_of({**form, width: -rhs}))) is None:
                raise InternalError("an accepted equation is no combination of the tight rows")
            sums.append(self._added(weights, "="))
        return sums


def _restated(lemma: Step, proof: Sum) -> Term | None:
    if len(proof.terms) == 1 and (term := proof.terms[0]).formula == lemma.statement:
        return term
    return None


def _without_unused(steps: list[Step]) -> list[Step]:
    used: set[Step] = set()
    kept = []
    for step in reversed(steps):
        if step in used if step.kind in ("lemma", "tight") else step.lemma is None or step.lemma in used:
            kept.append(step)
            used.update(fact for total in step.sums for term in total.terms for fact in term.facts)
    return kept[::-1]
