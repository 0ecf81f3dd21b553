"""The dimension of an integer hull, or of a face, without listing its points.

The points found so far satisfy some candidate equations. Each candidate is either broken by a new point,
which raises the lower bound, or proven, which lowers the upper bound. The methods take turns. Some take one
candidate: a repaired move, a dive, branch and bound, a search for conflicts, or HiGHS's MIP solver. Others
take many: a sweep over binary columns, one search for all the bounds that have always been tight, one tree
for the whole face, or the model's symmetries.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from math import inf
from random import Random
from typing import TYPE_CHECKING

from flint import fmpq

from exactfacet.activity import report
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.integer import parameters
from exactfacet.integer.dimension.equations import (
    Prover,
    decide,
    decide_all_tight,
    fixed_variables,
    implied_by,
    search_by_branching,
    search_by_conflicts,
)
from exactfacet.integer.dimension.face_tree import FaceTree
from exactfacet.integer.dimension.sample import Sample
from exactfacet.integer.model.rows import coprime, opposite, rational, value_at
from exactfacet.integer.proof.facts import Derivation
from exactfacet.integer.schedule import NO_GAIN, Gain, Method, take_turn
from exactfacet.integer.search import oracle

if TYPE_CHECKING:
    from exactfacet.integer.dimension.orbits import Orbits
    from exactfacet.integer.dimension.sweeping import Sweep

_ALL = -1


class _Strategy:
    """One method, and the order in which it takes the candidates.

    Its budget for a candidate grows fourfold with each failure on that. Its work counts `price` times, and
    `fading` times more for each such failure.
    """

    def __init__(
        self,
        spanning: Spanning,
        attempt: Callable[[int, float], None],
        first_budget: float,
        price: float,
        fading: float = 1,
        is_for_all: bool = False,
    ) -> None:
        self._spanning, self.attempt, self._first_budget = spanning, attempt, first_budget
        self.price, self._fading, self._is_for_all = price, fading, is_for_all
        self._failures: Counter[int] = Counter()
        self._waiting: list[int] = []
        self.is_retired = False
        self.method = Method(self._take_turn, self._next_cost)

    def _pivot(self) -> int:
        """The shortest of the candidates that it has failed on least. A long list is seldom sorted."""
        if self._is_for_all:
            return _ALL
        spanning, waiting = self._spanning, self._waiting
        forms, integers, failures = spanning.candidates.forms, spanning.sample.model.integers, self._failures
        nearness = spanning.sample.nearness
        while waiting and waiting[-1] not in forms:
            waiting.pop()
        if not waiting or len(forms) <= parameters.FEW_CANDIDATES:
            waiting[:] = sorted(
                forms,
                key=lambda j: (
                    failures[j] + spanning.delay(j),
                    j not in integers,
                    len(forms[j]),
                    -nearness[j],
                    j,
                ),
                reverse=True,
            )
        return waiting[-1]

    def _budget(self, pivot: int) -> float:
        return float(self._first_budget * 4 ** min(self._failures[pivot], 30))

    def _next_cost(self) -> float:
        pivot = self._pivot()
        self.method.price = self.price * self._fading ** min(self._failures[pivot], 30)
        return inf if self.is_retired else self._budget(pivot)

    def _take_turn(self) -> Gain:
        spanning, pivot = self._spanning, self._pivot()
        sample, work = spanning.sample, spanning.problem.work
        start, rank, most = work.done, sample.rank, spanning.most
        self.attempt(pivot, budget := self._budget(pivot))
        spanning.record_fixings()
        gained, proven = sample.rank - rank, most - spanning.most
        if not gained and not proven:
            self._failures[pivot] += 1
            # An attempt that gave up at once is charged half its budget, or it would get every turn.
            self.method.waste += max(0, budget / 2 - (work.done - start))
            del self._waiting[-1:]
            return NO_GAIN
        if proven > 1 or gained > 1 or (gained and not self._is_for_all):
            return Gain(gained + proven, 0.5 ** min(4, 1 + (gained + proven) // parameters.GAINS_IN_BULK))
        # An easy proof of one equation earns no credit, since a method for all could prove many at once.
        was_hard = max(sample.cut.proof_work, 4 * (work.done - start)) > parameters.WORK_OF_AN_EASY_CUT
        return Gain(1, 0.75 if proven and was_hard else 1)


class Spanning:
    """It can be cut short by a limit, and run again. `equations` are the forms proven constant.

    `delay` puts a candidate off, as if it had failed as often as that returns for its pivot.
    """

    def __init__(self, sample: Sample) -> None:
        self.sample, self.problem, self.candidates = sample, sample.finder.problem, sample.candidates
        self.equations: list[Sparse] = []
        self.delay: Callable[[int], int] = lambda _: 0
        self.last_gain = self.work_done = 0.0
        self.face_tree: Derivation | None = None
        self._random = Random(0)
        self._recorded = 0
        self._is_gathered = False
        self._sweeps: dict[bool, Sweep] = {}
        self._orbits: Orbits | None = None
        self._is_face = bool(sample.finder.face.terms)
        work, model = self.problem.work, sample.model
        # A dense goal costs the LP about a pivot a variable.
        cold_start = model.size / parameters.PIVOTS_OF_AN_LP
        self._by_face_tree = _Strategy(
            self, self._search_face_tree, 100 + cold_start + 6 * sample.cut.proof_work, 1, is_for_all=True
        )
        self._sweeping = _Strategy(self, self._sweep_binaries, 4, 0.5, is_for_all=True)
        self._permuting = _Strategy(self, self._use_symmetry, work.worth_of(0.3), 0.5, is_for_all=True)
        self._permuting.is_retired = model.lazy_callback is not None or model.is_tiny
        self._sweeping.is_retired = model.is_tiny
        self.strategies = [
            _Strategy(self, self._search, 20 + sample.cut.proof_work // 4, 1),
            _Strategy(self, self._repair, 12, 2, fading=3),
            _Strategy(self, self._search_all_tight, 20 + cold_start, 0.5, fading=1.6, is_for_all=True),
            self._by_face_tree,
            self._sweeping,
            self._permuting,
        ]
        if not model.is_tiny:
            self.strategies.append(_Strategy(self, self._search_conflicts, 30, 1))
            if any(
                model.lower[j] == 0 and model.upper[j] == 1
                for j in range(model.width)
                if j not in model.integers
            ):
                self.strategies.append(_Strategy(self, self._sweep_all_integer, 4, 0.5, is_for_all=True))
        if self.problem.floats is not None:
            self.strategies += [
                _Strategy(self, self._dive, 2, 1, fading=2.5),
                _Strategy(self, self._ask_solver, 800, 0.5, fading=3),
                _Strategy(self, self._perturb, 6, 1, fading=2.5),
            ]

    @property
    def most(self) -> int:
        return self.sample.rank + (0 if self.face_tree else len(self.candidates))

    @property
    def is_done(self) -> bool:
        return self._is_gathered and self.most == self.sample.rank

    def proof(self) -> Derivation:
        """Of all the `equations`."""
        return self.face_tree or implied_by(self.problem, fixed_variables(self.problem))

    def run(self) -> None:
        while not self.is_done:
            self.step()

    def step(self) -> None:
        """One turn. The first takes what needs no search."""
        sample, work, gap = self.sample, self.problem.work, self.most - self.sample.rank
        start = work.done
        try:
            if not self._is_gathered:
                self._gather()
            else:
                # The more candidates are left, the more one tree for all of them saves.
                self._by_face_tree.price = max(0.5, 4 / len(self.candidates))
                take_turn([strategy.method for strategy in self.strategies], work)
        finally:
            if not self._is_face:
                work.numbers_to_write = sample.numbers
            self.work_done += work.done - start
            self.last_gain = self.work_done if self.most - sample.rank < gap else self.last_gain

    def _gather(self) -> None:
        sample = self.sample
        self.record_fixings()
        sample.gather()
        if len(self.candidates) < parameters.CANDIDATES_WORTH_A_SWEEP or self._sweeping.is_retired:
            sample.repair_all()
        self._is_gathered = True
        if sample.cut.rounds and sample.cut.rounds.binding and self.most > sample.rank:
            sample.cut.tighten(self.problem, sample.finder.face.level)

    def try_form(self, form: Sparse, tries: int) -> None:
        """Try to prove or to break any form that is constant on the sample, harder with each try."""
        sample, kind = self.sample, tries % 3
        budget = parameters.WORK_OF_A_FIRST_TRY * 4 ** min(tries // 3, 30)
        is_searchable = form.keys() <= sample.model.integers and not sample.model.is_tiny
        if kind == 0 and is_searchable and len(form) == 1:
            self._sweep_of(False).change(min(form), budget)
        elif kind == 0 and is_searchable:
            self._decide(form, budget, search_by_conflicts)
        elif kind == 1:
            sample.seek_off(sample.some_point(), form, 2)
        else:
            self._decide(form, budget)
        self.record_fixings()

    def _decide(self, form: Sparse, budget: float, prover: Prover = search_by_branching) -> None:
        if (proven := decide(self.sample, form, budget, prover)) is not None:
            self._record(rational(proven))

    def _record(self, form: Sparse) -> None:
        if self.candidates.settle(form):
            self.equations.append(form)

    def record_fixings(self) -> None:
        """Take as equations the variables that the subproblem has fixed."""
        domain, kept = self.problem.domain, self.candidates.columns
        while self._recorded < len(domain.trail) and self.most > self.sample.rank:
            variable = domain.trail[self._recorded].variable
            if domain.is_fixed(variable) and (form := self.problem.rows[variable]).keys() <= kept:
                self._record(rational(form))
            self._recorded += 1
        noun = "the face's dimension" if self._is_face else "dimension"
        report(f"{noun} between {self.sample.rank:,} and {self.most:,}")

    def _repair(self, pivot: int, budget: float) -> None:
        self.sample.repair(self.sample.some_point(), pivot, int(budget) // 4)
        self.problem.work.spend(budget * self.sample.work_of_a_repair)

    def _dive(self, pivot: int, budget: float) -> None:
        base = self.sample.origin if budget <= 2 else self.sample.some_point()
        if not self.sample.seek_off(base, self.candidates.forms[pivot], int(budget)):
            self._search(pivot, parameters.WORK_AFTER_A_DIVE)

    def _perturb(self, pivot: int, _: float) -> None:
        """Change an integer column near the candidate, from some known point, which often breaks it."""
        sample, model = self.sample, self.sample.model
        column = self._random.choice(list(self.candidates.forms[pivot]))
        if column not in model.integers:
            rows = sorted((model.forms[k] for k, _ in model.columns[column]), key=len)
            near = next((found for row in rows if (found := sorted(row.keys() & model.integers))), None)
            column = self._random.choice(near or sorted(model.integers))
        base = sample.some_point()
        any(sample.seek(base, {column: sign}, sign * base[column], 2) for sign in (1, -1))

    def _search(self, pivot: int, budget: float) -> None:
        self._decide(self.candidates.forms[pivot], budget)

    def _search_conflicts(self, pivot: int, budget: float) -> None:
        form = self.candidates.forms[pivot]
        if len(form) > 1 and form.keys() <= self.sample.model.integers:
            self._decide(form, budget, search_by_conflicts)

    def _search_all_tight(self, _: int, budget: float) -> None:
        decide_all_tight(self.sample, budget)

    def _sweep_binaries(self, _: int, budget: float) -> None:
        self._sweep(False, budget)

    def _sweep_all_integer(self, _: int, budget: float) -> None:
        self._sweep(True, budget)

    def _sweep(self, all_integer: bool, budget: float) -> None:
        more = self.problem.work.worth_of(parameters.SECONDS_A_SWEPT_CANDIDATE * len(self.candidates))
        self._sweep_of(all_integer).run(budget + more)

    def _sweep_of(self, all_integer: bool) -> Sweep:
        from exactfacet.integer.dimension.sweeping import Sweep

        if all_integer not in self._sweeps:
            self._sweeps[all_integer] = Sweep(self.sample, all_integer)
        return self._sweeps[all_integer]

    def _use_symmetry(self, _: int, budget: float) -> None:
        from exactfacet.integer.dimension.orbits import Orbits

        self._orbits = self._orbits or Orbits(self.sample)
        self._permuting.is_retired = self._orbits.is_trivial
        if not self._orbits.is_trivial and (proven := self._orbits.run(budget)) is not None:
            self._record(rational(proven))

    def _ask_solver(self, pivot: int, budget: float) -> None:
        sample, form = self.sample, coprime(self.candidates.forms[pivot])[0]
        unit = 1 if form.keys() <= sample.model.integers else fmpq(max(map(abs, form.values())), 100)
        system = self.problem.system()
        for goal in (form, opposite(form)):
            level = value_at(goal, sample.origin)
            if oracle.proof_by_bounds(self.problem, goal, level) is None:
                point = sample.finder.by_solver(system, goal, level + unit, budget / 2, first=True)
                if sample.take(point, was_costly=True):
                    return

    def _search_face_tree(self, _: int, budget: float) -> None:
        problem, work, face = self.problem, self.problem.work, self.sample.finder.face
        with problem.scope(), problem.omitting(face.row):
            face_tree, start, rank = FaceTree(self.sample, budget), work.done, self.sample.rank
            until = start + budget
            # A tree that meets new points quickly is not thrown away.
            while self.face_tree is None and not face_tree.is_stopped and until > work.done:
                self.face_tree = face_tree.run(until)
                until = start + parameters.WORTH_OF_A_POINT * (self.sample.rank - rank)
        if self.face_tree is not None:
            self.equations += [dict(form) for form in self.candidates.forms.values()]
