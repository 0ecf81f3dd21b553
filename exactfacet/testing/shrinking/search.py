"""The search for a smaller model on which the separator is still wrong.

Rows and columns go in ever smaller runs, as in delta debugging (Zeller and Hildebrandt, "Simplifying and
Isolating Failure-Inducing Input", 2002), those furthest from the invalid cut first. A column goes by being
fixed: at the violating point, which keeps that point, or at the relaxation's optimum, which keeps what the
separator sees. Then numbers get simpler. Where no single step works, seeded random steps change the objective
and a right side as they remove something.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import combinations
from math import inf
from random import Random
from typing import NamedTuple

from flint import fmpq, fmpz

from exactfacet.activity import report
from exactfacet.arithmetic.numbers import ZERO, Floats, to_fraction
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.deadline import check_deadline, seconds_left, time_limited
from exactfacet.errors import InputError
from exactfacet.queries.certifying import certify
from exactfacet.queries.optimizing import optimize
from exactfacet.sets.linear import Inequality, Vector, exact_values
from exactfacet.sets.pieces import satisfies
from exactfacet.sets.polyhedron import Polyhedron, counted
from exactfacet.testing.programs import NoAnswerError
from exactfacet.testing.shrinking.drafts import Draft, nearest
from exactfacet.testing.shrinking.separators import Function, Program

# A fault that is larger than this must stay so, lest it turn into a rounding error on the way.
_GROSS = fmpq(1, 10**6)
_FIRST_SECONDS_A_CUT = 0.25
# A step may take this long, and this many times as long as the given model did.
_LEAST_SECONDS, _PATIENCE = 0.5, 10
_MOST_COLUMNS_TO_MERGE, _MOST_COLUMNS_TO_SHAKE = 16, 60
_RANDOM_STEPS, _SECONDS_FOR_RANDOM_STEPS = 400, 4.0


class Fault(NamedTuple):
    model: Polyhedron
    cut: Inequality
    witness: Vector


class _Best:
    """The smallest model so far."""

    def __init__(self, draft: Draft, fault: Fault, seconds: float) -> None:
        self.draft, self.fault, self._seconds = draft, fault, seconds
        self.witness = _in_columns(draft, fault.witness)

    @cached_property
    def optimum(self) -> Vector | None:
        if not self.draft.costs:
            return None
        return optimize(self.fault.model.relax(), time_limit=self._seconds).point


class Shrinker:
    """Making one finds the first invalid cut. `fault` is always that of the smallest model so far."""

    def __init__(
        self,
        model: Polyhedron,
        separator: Function | Program,
        tolerance: fmpq,
        timeout: float | None,
        floats: Floats,
    ) -> None:
        self._separator, self._floats = separator, floats
        self._tried: set[int] = set()
        self._draw = Random(0)
        self.calls, self.failures = 0, 0
        started = time.monotonic()
        try:
            cuts = self._cuts(model, timeout or inf)
        except NoAnswerError as error:
            check_deadline()
            raise InputError(f"the separator fails on the given model: {error}") from error.__cause__
        separated = time.monotonic()
        fault, self.tolerance = _first_fault(model, cuts, tolerance)
        self._timeout = timeout or _LEAST_SECONDS + _PATIENCE * (separated - started)
        self._seconds_to_judge = _LEAST_SECONDS + 2 * (time.monotonic() - separated)
        self._best = _Best(Draft.of(model), fault, self._seconds_to_judge)

    @property
    def fault(self) -> Fault:
        return self._best.fault

    def run(self) -> None:
        """Raises LimitReachedError at the time limit."""
        while True:
            size = self._best.draft.size
            self._in_runs(self._rows_in_order, self._without_rows)
            self._in_runs(self._columns_in_order, self._without_columns)
            if (
                self._best.draft.size == size
                and not self._merge()
                and not self._simplify()
                and not self._shake()
            ):
                return

    def _cuts(self, model: Polyhedron, seconds: float) -> list[Inequality]:
        self.calls += 1
        left = seconds_left()
        return self._separator.cuts(model, seconds if left is None else min(seconds, left), self._floats)

    def _takes_one(self, drafts: Iterable[Draft]) -> bool:
        """Go on from the first that is smaller and has a fault."""
        for draft in drafts:
            check_deadline()
            if not draft.body.columns or draft.size >= self._best.draft.size:
                continue
            if (key := hash(repr(draft))) in self._tried:
                continue
            self._tried.add(key)
            if (fault := self._fault_of(draft)) is not None:
                self._best = _Best(draft, fault, self._seconds_to_judge)
                report(f"{counted(draft.size[0], 'variable')} and {counted(draft.size[1], 'row')} are left")
                return True
        return False

    def _fault_of(self, draft: Draft) -> Fault | None:
        model, known = draft.model(), self.fault
        try:
            cuts = self._cuts(model, self._timeout)
        except NoAnswerError:
            self.failures += 1
            return None
        if satisfies(draft.body, _in_columns(draft, known.witness)):
            point = Vector({name: known.witness[name] for name in model.variables})
            for cut in cuts:
                allowed = to_fraction(self.tolerance) * max(map(abs, cut.coefficients.values()), default=0)
                if not cut.given and cut.violation(point) > allowed:
                    return Fault(model, cut, point)
        support = known.cut.coefficients.keys()
        cuts.sort(key=lambda cut: len(support ^ cut.coefficients.keys()))
        with time_limited(self._seconds_to_judge):
            for cut in dict.fromkeys(cuts):
                result = certify(model, cut, tolerance=self.tolerance, time_limit=self._seconds_to_judge / 2)
                if result.verdict == "invalid" and result.witness is not None:
                    return Fault(model, cut, result.witness)
                if seconds_left() == 0:
                    break
        return None

    def _in_runs(
        self, listed: Callable[[], list[int]], without: Callable[[Sequence[int]], Iterable[Draft]]
    ) -> None:
        places = listed()
        length = len(places)
        while length:
            start = 0
            while start < len(places):
                if self._takes_one(without(places[start : start + length])):
                    places = listed()
                else:
                    start += length
            length = min((length + 1) // 2, len(places)) if length > 1 else 0

    def _support(self) -> set[int]:
        return set(_in_columns(self._best.draft, self.fault.cut.coefficients))

    def _rows_in_order(self) -> list[int]:
        support, rows = self._support(), self._best.draft.body.rows
        return sorted(range(len(rows)), key=lambda at: len(support & rows[at].coefficients.keys()))

    def _columns_in_order(self) -> list[int]:
        support, body = self._support(), self._best.draft.body
        used = {j for row in body.rows for j in row.coefficients}
        return sorted(range(len(body.columns)), key=lambda j: (j in support, j in used))

    def _without_rows(self, places: Sequence[int]) -> Iterator[Draft]:
        yield from self._also_aimed(self._best.draft.without_rows(set(places)))

    def _without_columns(self, places: Sequence[int]) -> Iterator[Draft]:
        best, body = self._best, self._best.draft.body
        if len(places) == len(body.columns):
            return
        yield from self._also_aimed(
            best.draft.fixed({j: _in_decimals(best.witness.get(j, ZERO)) for j in places})
        )
        if best.optimum is not None:
            optimum = _in_columns(best.draft, best.optimum)
            yield from self._also_aimed(
                best.draft.fixed({j: _in_decimals(optimum.get(j, ZERO)) for j in places})
            )
        yield best.draft.fixed(dict.fromkeys(places, ZERO))
        if len(places) == 1:
            bounds = body.lower[places[0]], body.upper[places[0]]
            yield from (best.draft.fixed({places[0]: bound}) for bound in bounds if bound is not None)

    def _also_aimed(self, draft: Draft) -> Iterator[Draft]:
        yield draft
        if (optimum := self._best.optimum) is not None:
            yield draft.aimed_at(_in_columns(draft, optimum))

    def _merge(self) -> bool:
        draft = self._best.draft
        if draft.size[0] > _MOST_COLUMNS_TO_MERGE:
            return False
        kinds = [(j in draft.body.integers, self._best.witness.get(j)) for j in range(draft.size[0])]
        pairs = (pair for pair in combinations(range(draft.size[0]), 2) if kinds[pair[0]] == kinds[pair[1]])
        return self._takes_one(step for pair in pairs for step in self._also_aimed(draft.merged(*pair)))

    def _simplify(self) -> bool:
        size = self._best.draft.size
        steps = [partial(self._simpler_rows, at) for at in range(size[1])]
        steps += [partial(self._simpler_bounds, at) for at in range(size[0])]
        for step in steps:
            while self._takes_one(step()):
                pass
        # The objective comes last, since a step that aims it anew would undo this.
        while self._best.draft.size[:4] == size[:4] and self._takes_one(
            self._best.draft.simpler_objectives()
        ):
            pass
        return self._best.draft.size < size

    def _simpler_rows(self, at: int) -> Iterator[Draft]:
        return self._best.draft.simpler_rows(at, {j: _in_decimals(x) for j, x in self._best.witness.items()})

    def _simpler_bounds(self, at: int) -> Iterator[Draft]:
        return self._best.draft.simpler_bounds(at)

    def _shake(self) -> bool:
        until = time.monotonic() + _SECONDS_FOR_RANDOM_STEPS
        steps = range(_RANDOM_STEPS * (self._best.draft.size[0] <= _MOST_COLUMNS_TO_SHAKE))
        return self._takes_one(self._random_step() for _ in steps if time.monotonic() < until)

    def _random_step(self) -> Draft:
        draft, draw = self._best.draft, self._draw
        columns, rows = draft.size[:2]
        if (place := draw.randrange(columns + rows)) >= columns:
            draft = draft.without_rows({place - columns})
        else:
            ends = draft.body.lower[place], draft.body.upper[place]
            draft = draft.fixed({place: draw.choice(ends) or ZERO})
        if draft.body.rows and draw.random() < 0.7:
            draft = draft.with_side_moved(
                draw.randrange(len(draft.body.rows)), fmpq(draw.randint(-10, 10), 10)
            )
        if draft.sense is None:
            return draft
        sign = draw.choice((-1, 1))
        return replace(
            draft, costs={j: fmpq(sign * cost) for j in range(draft.size[0]) if (cost := draw.randint(-3, 9))}
        )


def _first_fault(model: Polyhedron, cuts: list[Inequality], tolerance: fmpq) -> tuple[Fault, fmpq]:
    """An invalid cut, and the tolerance that it passes. No hard valid cut may hold up the others."""
    waiting = [
        (cut, allowed) for allowed in dict.fromkeys((max(tolerance, _GROSS), tolerance)) for cut in cuts
    ]
    seconds = _FIRST_SECONDS_A_CUT
    while waiting:
        undecided = []
        for cut, allowed in waiting:
            check_deadline()
            result = certify(model, cut, tolerance=allowed, time_limit=seconds)
            if result.verdict == "invalid" and result.witness is not None:
                return Fault(model, cut, result.witness), allowed
            if result.verdict == "undecided":
                undecided.append((cut, allowed))
        waiting, seconds = undecided, 4 * seconds
    found = f"{counted(len(cuts), 'cut')}, and none is invalid" if cuts else "no cut"
    raise InputError(f"there is nothing to shrink: on the given model the separator returns {found}")


def _in_columns(draft: Draft, vector: Vector) -> Sparse:
    values = exact_values(vector)
    return {j: value for j, name in enumerate(draft.body.columns) if (value := values.get(name))}


def _in_decimals(value: fmpq) -> fmpq:
    """A model's file holds only those."""
    return value if fmpz(10) ** 12 % value.q == 0 else nearest(value, 1000)
