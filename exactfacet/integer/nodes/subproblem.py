"""A model under further rows and bounds, each of which is assumed, decided by a branch, or proven.

The subproblem keeps three views in step: the exact bounds with their trail (`Domain`), the floating-point LP,
and an exact LP for what floats cannot settle. Variable k is the integer form `rows[k]`, which is `factors[k]`
times the form that a certificate knows. Multipliers y on the rows bound a form c by y . (A x) + (c - y A) .
x, with each variable at the bound that its sign picks; `bound_on` works that out.

One subproblem serves many searches. Each works inside `scope`, and leaves the subproblem as it found it.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from math import gcd, lcm
from typing import TYPE_CHECKING, Literal

from flint import fmpq

from exactfacet.arithmetic.vectors import as_sum_of_variables
from exactfacet.certificates.evidence import Derive, Lemma, Step
from exactfacet.integer import parameters
from exactfacet.integer.model.rows import (
    Integers,
    Level,
    Model,
    cleared,
    coprime,
    floor_of,
    level_of,
    rational,
)
from exactfacet.integer.nodes.domain import GIVEN, Domain, RowSide
from exactfacet.integer.proof.facts import Derivation, Form
from exactfacet.lp.solver import Solver
from exactfacet.lp.system import Matrix, Outcome, System

if TYPE_CHECKING:
    from exactfacet.integer.nodes.relaxation import FloatRelaxation, Guess


class Subproblem:
    """`conflict` is a proof that no point is here."""

    def __init__(self, model: Model) -> None:
        self.model, self.domain = model, Domain(model)
        self.rows = list(model.forms)
        self.factors: list[Level] = list(model.factors)
        self.forms: tuple[Form, ...] = ()
        self.conflict: Derivation | None = None
        self.work = model.work
        self._variables: dict[Hashable, int] = {}
        self._omitted: int | None = None
        # They are made for the first exact LP, which many searches never need.
        self._rational_rows: list[dict[int, fmpq]] = []
        self._solver: Solver | None = None
        self.floats: FloatRelaxation | None = None
        if model.has_guesses:
            self.start_guessing()
        self._strengthen()

    def start_guessing(self) -> None:
        """Use floating point from now on, if allowed. On a tiny model it pays only in a long search."""
        if self.floats is None and self.model.use_floats:
            from exactfacet.integer.nodes.relaxation import FloatRelaxation

            self.floats, self._solver = FloatRelaxation(self.model), None
            self.domain.stale.update(range(len(self.rows)))

    @contextmanager
    def scope(self) -> Iterator[None]:
        domain, size, forms, conflict = self.domain, len(self.rows), self.forms, self.conflict
        depth, sides = len(domain.trail), len(domain.sides)
        try:
            yield
        finally:
            domain.restore(depth, sides, size)
            self.conflict = conflict
            if self.forms is not forms:
                for form in self.forms[len(forms) :]:
                    del self._variables[form.key]
                del self.rows[size:], self.factors[size:], self._rational_rows[size - self.model.width :]
                self.forms, self._solver = forms, None
                if self.floats is not None:
                    self.floats.truncate(size)

    @contextmanager
    def omitting(self, variable: int | None) -> Iterator[None]:
        """The LP leaves out this row meanwhile, though propagation keeps it. None leaves out nothing."""
        before, self._omitted = self._omitted, variable
        changed = {before, variable} - {None}
        self.domain.stale.update(filter(None, changed))
        try:
            yield
        finally:
            self._omitted = before
            self.domain.stale.update(filter(None, changed))

    # Rows and facts

    def variable_for(self, form: Form) -> int:
        """The row of this form, which is added, without bounds, if it is new."""
        if form.key not in self._variables:
            self._variables[form.key] = len(self.rows)
            self.forms, self._solver = (*self.forms, form), None
            self.rows.append(form.terms)
            self.factors.append(form.factor)
            self.domain.add_variable()
        return self._variables[form.key]

    def assume(self, form: Mapping[int, fmpq], level: fmpq, place: int) -> int:
        """Add the equation that a tree assumes at that place, and return its row."""
        terms, factor = coprime(form)
        variable = self.variable_for(Form(terms, level_of(factor), place))
        for is_upper in (False, True):
            self.learn(variable, is_upper, level_of(level * factor), None)
        return variable

    def lemma(self, variable: int, is_upper: bool, value: Level) -> Lemma:
        factor = self.factors[variable]
        return Lemma(variable, "<=" if is_upper else ">=", value if factor == 1 else fmpq(value) / factor)

    def learn(
        self, variable: int, is_upper: bool, value: Level, fact: Derivation | None, propagates: bool = True
    ) -> None:
        """Tighten a bound for the rest of the scope, and draw the consequences."""
        domain = self.domain
        if self.conflict is not None or not domain.is_tighter(variable, is_upper, value):
            return
        if propagates and variable >= self.model.width:
            domain.watch(variable, self.rows[variable], is_upper)
        touched = domain.tighten(variable, is_upper, value)
        domain.trail[-1].fact = fact
        if not self._is_crossed(variable) and propagates:
            self._propagate(touched)

    def inherit(self, other: Subproblem, first: int) -> int:
        """Take the bounds that another subproblem has proven from that change on. Returns their end."""
        for change in other.domain.trail[first:]:
            if change.fact is not None and change.variable < self.model.size:
                self.learn(change.variable, change.is_upper, change.value, change.fact)
        return len(other.domain.trail)

    def learn_bound(
        self, variable: int, is_upper: bool, value: Level, proof: Derivation, propagates: bool = True
    ) -> None:
        """As `learn`, from the proof of a bound on the variable's integer form, or on its opposite."""
        factor = self.factors[variable]
        own = proof if factor == 1 else proof.for_multiple(1 / fmpq(factor))
        if variable < self.model.size:
            fact = own.as_fact(self.lemma(variable, is_upper, value))
        else:
            lemma = self.lemma(variable, is_upper, value)._replace(variable=self.model.size + len(own.forms))
            fact = own.as_fact(lemma, self.forms[variable - self.model.size])
        self.learn(variable, is_upper, value, fact, propagates)

    def bound_on(
        self, form: Integers, multipliers: Integers, uses: list[tuple[int, int]] | None = None
    ) -> Level | None:
        """The exact upper bound on the form that the multipliers derive, if the bounds that it needs exist.

        `uses` gains each variable whose bound is used, with its weight: positive for the upper bound.
        """
        lower, upper = self.domain.lower, self.domain.upper
        weights = as_sum_of_variables(form, multipliers, self.rows).items()
        total: Level = 0
        for k, weight in weights:
            if side := upper[k] if weight > 0 else lower[k]:
                total += weight * side
            elif side is None:
                return None
        if uses is not None:
            uses += weights
        return total

    def positions_of(self, uses: Iterable[tuple[int, int]]) -> set[int]:
        lower, upper = self.domain.lower_positions, self.domain.upper_positions
        return {upper[k] if weight > 0 else lower[k] for k, weight in uses}

    def learn_tight(self, multipliers: Integers) -> None:
        """The multipliers derive 0 <= 0, so each bound that they use holds with equality."""
        domain, uses = self.domain, list[tuple[int, int]]()
        self.bound_on({}, multipliers, uses)
        fact = self.derivation([self.derive("tight", multipliers)], self.positions_of(uses))
        sides = [(k, w < 0, (domain.upper if w > 0 else domain.lower)[k]) for k, w in uses]
        for variable, is_upper, value in sides:
            assert value is not None
            self.learn(variable, is_upper, value, fact, propagates=variable < self.model.size)

    def derivation(self, steps: Sequence[Step | Derivation], positions: Iterable[int]) -> Derivation:
        """Steps that rest on these changes, with the facts behind those."""
        trail, unexplained = self.domain.trail, {}
        waiting = list(positions := set(positions) - {GIVEN})
        while waiting:
            change = trail[position := waiting.pop()]
            if change.fact is None and change.reason is not None and position not in unexplained:
                unexplained[position] = self.domain.antecedents(change.reason, change.variable, position)
                waiting += unexplained[position]
        for position in sorted(unexplained):
            change = trail[position]
            assert change.reason is not None and change.reason.variable is not None
            row = change.reason.variable
            leaf = self.derive("bound", {row: change.reason.sign}, abs(self.rows[row][change.variable]))
            lemma = self.lemma(change.variable, change.is_upper, change.value)
            change.fact = self._resting_on([lemma, leaf], unexplained[position])
        return self._resting_on(steps, positions)

    def _resting_on(self, steps: Sequence[Step | Derivation], positions: set[int]) -> Derivation:
        facts = {position: self.domain.trail[position].fact for position in positions}
        decisions = [position for position, fact in facts.items() if fact is None]
        return Derivation(steps, self.forms, list(filter(None, dict.fromkeys(facts.values()))), decisions)

    def positions_used_by(self, proof: Derivation, depth: int, settled: int | None = None) -> set[int]:
        """Those of the first `depth` changes that a proof uses, as facts or as decisions.

        What the facts of the first `settled` changes rest on is left out. By default that is all of them.
        """
        facts = [change.fact for change in self.domain.trail[:depth]]
        parts = {proof, *proof.closure(set(facts[:settled]))}
        decisions = {position for part in parts for position in part.decisions if position < depth}
        used = {fact for part in parts for fact in part.needs}
        return decisions | {position for position, fact in enumerate(facts) if fact in used or fact is proof}

    def derive(
        self,
        kind: Literal["bound", "empty", "tight"],
        multipliers: Integers,
        scale: int = 1,
        others: Integers | None = None,
    ) -> Derive:
        """Multipliers on the integer rows, over `scale`, as a step on the rows as they were given.

        `others` are multipliers on forms that the subproblem does not hold.
        """
        factors = self.factors
        common = lcm(*[int(factors[k].denominator) for k in multipliers if k >= self.model.size])
        numerators = {k: int(y * common * factors[k]) for k, y in multipliers.items()}
        numerators |= {k: y * common for k, y in (others or {}).items()}
        bottom = scale * common if kind == "bound" else 0
        divisor = gcd(bottom, *numerators.values()) or 1
        if divisor > 1:
            numerators = {k: y // divisor for k, y in numerators.items()}
        return Derive(kind, numerators, bottom // divisor or 1)

    def side_leaf(self, side: RowSide) -> Derive:
        """The leaf for a side that cannot be met."""
        return Derive("bound", {}) if side.variable is None else Derive("empty", {side.variable: side.sign})

    def _is_crossed(self, variable: int) -> bool:
        domain = self.domain
        low, high = domain.lower[variable], domain.upper[variable]
        if low is not None and high is not None and low > high and self.conflict is None:
            positions = domain.lower_positions[variable], domain.upper_positions[variable]
            self.conflict = self.derivation([Derive("empty", {})], positions)
        return self.conflict is not None

    def _propagate(self, touched: list[RowSide]) -> None:
        if self.conflict is None and (side := self.domain.propagate(touched)) is not None:
            self.conflict = self.derivation([self.side_leaf(side)], self.domain.antecedents(side))

    def _strengthen(self) -> None:
        """Round the sides of integer forms, and bound the free columns that single rows bound.

        Floating-point duals give a safe bound only over finite column bounds.
        """
        model, domain = self.model, self.domain
        for k, (form, low, high) in enumerate(zip(model.forms, model.lower, model.upper, strict=True)):
            if low is not None and high is not None and low > high:
                self._is_crossed(k)
            unit = gcd(*form.values()) if model.integers.issuperset(form) else 0
            if unit > 1 or (unit and not (isinstance(low, int | None) and isinstance(high, int | None))):
                self._round_sides(k, unit)
        for rounds in (parameters.BOUND_ROUNDS, 0):
            # The sides are watched anew, since they propagate only to columns that are bounded by then.
            domain.restore(len(domain.trail), 0, model.size)
            for k in range(model.width, model.size):
                for is_upper, bounds in ((True, domain.upper), (False, domain.lower)):
                    if bounds[k] is not None:
                        domain.watch(k, model.forms[k], is_upper)
            if self.conflict is not None or not self._bound_free_columns(rounds):
                break
        self._propagate(list(domain.sides))

    def _round_sides(self, variable: int, unit: int) -> None:
        model = self.model
        for sign, side in ((1, model.upper[variable]), (-1, model.lower[variable])):
            if side is not None and (value := floor_of(sign * side) // unit * unit) != sign * side:
                leaf = Derive("bound", {variable: sign} if variable >= model.width else {})
                fact = Derivation([self.lemma(variable, sign > 0, sign * value), leaf])
                self.learn(variable, sign > 0, sign * value, fact, propagates=False)

    def _bound_free_columns(self, rounds: int) -> bool:
        """Returns whether an integer column gained a bound."""
        domain, integers, depth = self.domain, self.model.integers, len(self.domain.trail)
        ends = ((False, domain.lower), (True, domain.upper))
        missing = [
            (j, is_upper) for is_upper, sides in ends for j in range(self.model.width) if sides[j] is None
        ]
        for _ in range(rounds):
            best: dict[tuple[int, bool], tuple[int, RowSide]] = {}
            for j, is_upper in missing:
                near = (domain.lower if is_upper else domain.upper)[j]
                for side, a in domain.sides_bounding(j, is_upper):
                    if side.unbounded == (near is None) and side.most is not None:
                        room = side.most - side.least + a * (near or 0)
                        value = floor_of(room) // abs(a) if j in integers else -(floor_of(-room) // abs(a))
                        if (j, is_upper) not in best or value < best[j, is_upper][0]:
                            best[j, is_upper] = value, side
            missing = [end for end in missing if end not in best]
            for (j, is_upper), (value, side) in best.items():
                domain.tighten(j, is_upper, value if is_upper else -value, side)
                if self._is_crossed(j):
                    return False
            if not best:
                break
        return any(change.variable in integers for change in domain.trail[depth:])

    # The relaxation

    def in_columns(self, weights: Integers) -> Integers:
        """A weighted sum of variables, as a form in the columns."""
        form: Integers = {}
        for k, weight in weights.items():
            for j, a in self.rows[k].items():
                form[j] = form.get(j, 0) + weight * a
        return {j: a for j, a in form.items() if a}

    def synchronized(self) -> FloatRelaxation:
        """The floating-point LP, with the rows and bounds as they are now."""
        floats, domain = self.floats, self.domain
        assert floats is not None
        if (size := len(floats.shifts)) < len(self.rows):
            floats.add_forms(self.rows[size:], self.factors[size:])
        lower, upper, omitted = domain.lower, domain.upper, self._omitted
        floats.set_bounds(
            [(k, None, None) if k == omitted else (k, lower[k], upper[k]) for k in domain.stale]
        )
        domain.stale.clear()
        return floats

    def guess(self) -> Guess | None:
        """Solve for the costs that `floats` holds. None where floats are off, or give no answer."""
        if self.floats is None:
            return None
        self.work.check()
        guess = self.synchronized().solve()
        self.work.spend(1 + self.floats.pivots() / parameters.PIVOTS_OF_AN_LP)
        return guess

    def estimate(self) -> float | None:
        """As `guess`, but only the bound, and only after a few pivots."""
        self.work.check()
        bound = (floats := self.synchronized()).estimate(parameters.PIVOTS_OF_A_PROBE)
        self.work.spend(1 + floats.pivots() / parameters.PIVOTS_OF_AN_LP)
        return bound

    def system(self) -> System:
        if self._solver is None:
            self._rational_rows += map(rational, self.rows[self.model.width + len(self._rational_rows) :])
            matrix = Matrix(list(self._rational_rows), self.model.width)
            self._solver = Solver(matrix, self.floats is not None)
        lower, upper = (
            [None if side is None else fmpq(side) for side in sides]
            for sides in (self.domain.lower, self.domain.upper)
        )
        if self._omitted is not None:
            lower[self._omitted] = upper[self._omitted] = None
        return System(self._solver.matrix, lower, upper)

    def solve(self, goal: Integers) -> Outcome:
        """Exactly. `guess` must come just before, for the same goal, and lends its basis."""
        self.work.check()
        self.work.spend(1 if self.floats is None else parameters.WORK_OF_AN_EXACT_LP)
        system = self.system()
        assert self._solver is not None
        pivots, start = self._solver.pivots, self.floats.basis() if self.floats else None
        outcome = self._solver.maximize(system, rational(goal), start)
        self.work.spend((self._solver.pivots - pivots) * (self.floats is not None))
        return outcome

    def row_multipliers(self, multipliers: Mapping[int, fmpq]) -> tuple[Integers, int]:
        """Those of an exact solve, as integers over a denominator."""
        return cleared({k: y for k, y in multipliers.items() if k >= self.model.width})
