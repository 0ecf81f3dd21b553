"""The exact bounded simplex method, started from any basis.

The dual simplex runs first, on costs shifted to suit the basis, and ends primal feasible or with a Farkas
vector. The primal simplex then takes the true costs. So there is no first phase, and a basis that is
already optimal costs two solves and no pivot.

After a run of degenerate pivots each method takes Bland's rule until it makes progress, so it cannot cycle.
"""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.vectors import Sparse, add_multiple, dot, scaled
from exactfacet.deadline import check_deadline
from exactfacet.lp.basis import Basis
from exactfacet.lp.system import Infeasible, Optimal, Outcome, System, Unbounded

STALL = 50
_PIVOTS_BEFORE_PERTURBING = 5


class Residuals(NamedTuple):
    """A basis's exact solution and reduced costs, with the largest error of each."""

    values: Sparse
    costs: Sparse
    primal_error: fmpq
    dual_error: fmpq


class Simplex:
    """One solve. It changes `basis` and `at_upper`, the nonbasic variables that prefer their upper bound."""

    def __init__(self, system: System, objective: Sparse, basis: Basis, at_upper: set[int]) -> None:
        self._system, self._objective, self._basis, self._at_upper = system, objective, basis, at_upper
        self._lower, self._upper = system.lower, system.upper
        self._stall_limit = STALL + len(system.matrix.rows)
        self.pivots = 0
        self._costs = basis.reduce(objective)
        self._improving = self._choose_sides(self._costs)
        self._values: Sparse = basis.complete(self._nonbasic_values())
        self._first_violations = self._violations()

    def residuals(self) -> Residuals | None:
        """How far the starting basis is from optimal, or None if it is optimal."""
        if not self._first_violations and not self._improving:
            return None
        primal_error = max(map(abs, self._first_violations.values()), default=ZERO)
        dual_error = max((abs(self._costs[variable]) for variable in self._improving), default=ZERO)
        return Residuals(self._values, self._costs, primal_error, dual_error)

    def run(self) -> Outcome:
        costs = self._costs
        if self._first_violations:
            shifted = {variable: cost for variable, cost in costs.items() if variable not in self._improving}
            if proof := self._dual(shifted, self._first_violations):
                return proof
            costs = self._basis.reduce(self._objective)
        elif not self._improving:
            return Optimal(self._values, costs, dot(self._objective, self._values))
        return self._primal(costs)

    def _choose_sides(self, costs: Sparse) -> set[int]:
        """Put each nonbasic variable on the bound that its cost asks for. Returns those that lack it."""
        lacking = set()
        for variable, cost in costs.items():
            if cost.p > 0:
                self._at_upper.add(variable)
                bound = self._upper[variable]
            else:
                self._at_upper.discard(variable)
                bound = self._lower[variable]
            if bound is None:
                lacking.add(variable)
        return lacking

    def _nonbasic_values(self) -> Sparse:
        basic, at_upper, values = self._basis.basic, self._at_upper, {}
        for variable, (low, high) in enumerate(zip(self._lower, self._upper, strict=True)):
            if (low or high) and variable not in basic:
                value = high if low is None or (high is not None and variable in at_upper) else low
                if value:
                    values[variable] = value
        return values

    def _violations(self) -> dict[int, fmpq]:
        """For each basic variable outside its bounds, the change that would bring it back."""
        values, lower, upper, violations = self._values, self._lower, self._upper, {}
        for variable in self._basis.basic:
            value, low, high = values.get(variable, ZERO), lower[variable], upper[variable]
            if low is not None and low is not value and value < low:
                violations[variable] = low - value
            elif high is not None and high is not value and value > high:
                violations[variable] = high - value
        return violations

    def _can_move(self, variable: int, upwards: bool) -> bool:
        bound = self._upper[variable] if upwards else self._lower[variable]
        return bound is None or bound != self._values.get(variable, ZERO)

    def _move(self, entering: int, leaving: int, edge: Sparse, step: fmpq) -> None:
        check_deadline()
        self.pivots += 1
        add_multiple(self._values, step, edge)
        high = self._upper[leaving]
        if high is not None and high == self._values.get(leaving, ZERO):
            self._at_upper.add(leaving)
        else:
            self._at_upper.discard(leaving)
        if entering != leaving:
            self._basis.exchange(entering, leaving, edge)

    def _dual(self, costs: Sparse, violations: dict[int, fmpq]) -> Infeasible | None:
        stalled, perturbed = 0, False
        while violations:
            if stalled == _PIVOTS_BEFORE_PERTURBING and not perturbed:
                self._perturb(costs)
                perturbed = True
            bland = stalled > self._stall_limit
            leaving = min(violations) if bland else max(violations, key=lambda k: (abs(violations[k]), -k))
            change = violations[leaving]
            rising = change.p > 0
            row = self._basis.reduce({leaving: ONE})
            ratios = [
                (abs(costs.get(variable, ZERO) / rate), ZERO if bland else -abs(rate), variable)
                for variable, rate in row.items()
                if self._can_move(variable, (rate.p > 0) == rising)
            ]
            if not ratios:
                return Infeasible(scaled(row | {leaving: -ONE}, ONE if rising else -ONE))
            ratio, _, entering = min(ratios)
            stalled = 0 if ratio else stalled + 1
            add_multiple(costs, -costs.get(entering, ZERO) / row[entering], row | {leaving: -ONE})
            self._move(entering, leaving, self._basis.complete({entering: ONE}), change / row[entering])
            violations = self._violations()
        return None

    def _perturb(self, costs: Sparse) -> None:
        """Give each zero cost a small one of its own, of the sign that keeps the basis dual feasible."""
        unit = min(map(abs, costs.values()), default=ONE) / 2**16
        for variable in range(len(self._lower)):
            if variable not in costs and variable not in self._basis.basic:
                can_rise, can_fall = self._can_move(variable, True), self._can_move(variable, False)
                if can_rise != can_fall:
                    size = unit * (1024 + variable * 7919 % 1021)
                    costs[variable] = -size if can_rise else size

    def _primal(self, costs: Sparse) -> Optimal | Unbounded:
        stalled = 0
        while improving := [k for k, cost in costs.items() if self._can_move(k, cost.p > 0)]:
            bland = stalled > self._stall_limit
            entering = min(improving) if bland else max(improving, key=lambda k: (abs(costs[k]), -k))
            edge = self._basis.complete({entering: ONE if costs[entering].p > 0 else -ONE})
            ratios = [
                ((bound - self._values.get(k, ZERO)) / rate, ZERO if bland else -abs(rate), k)
                for k, rate in edge.items()
                if (bound := self._upper[k] if rate.p > 0 else self._lower[k]) is not None
            ]
            if not ratios:
                return Unbounded(self._values, edge)
            step, _, leaving = min(ratios)
            stalled = 0 if step else stalled + 1
            self._move(entering, leaving, edge, step)
            if entering != leaving:
                costs = self._basis.reduce(self._objective)
        return Optimal(self._values, costs, dot(self._objective, self._values))
