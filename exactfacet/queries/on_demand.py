"""Queries on a set P with rows on demand.

The rows found so far give a set Q that contains P, and the query is put to Q. Whatever its proof shows to be
valid for Q is valid for P. If the separator also accepts each point of the proof, then those lie in P, and
the answer is that for P. Otherwise Q gains rows, and the query is put again.

A separator can test only points. So rays and spread witnesses are first restated as finitely many points
with the same span and the same sum. That an objective is unbounded cannot be restated, and stays undecided.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import combinations
from typing import Any, NoReturn, TypeVar

from flint import fmpq

from exactfacet.activity import report
from exactfacet.arithmetic.numbers import ONE, to_rational
from exactfacet.arithmetic.vectors import Sparse, combine, coprime_factor, dot
from exactfacet.certificates.evidence import DimensionProof, Proof, Witness
from exactfacet.deadline import seconds_left, time_limited
from exactfacet.errors import LimitReachedError
from exactfacet.geometry.cells import Cell
from exactfacet.geometry.hull import Hull
from exactfacet.integer.dimension.witnesses import plain_points
from exactfacet.integer.model.rows import RejectedPointError
from exactfacet.queries.common import hull_of
from exactfacet.queries.results import Certification, Optimum, Proven, Result, proof_of, seeks_best_rhs
from exactfacet.queries.verdicts import Verdict
from exactfacet.sets.lazy_rows import LazyRow, satisfies
from exactfacet.sets.linear import Equation, Inequality, Vector
from exactfacet.sets.polyhedron import (
    Polyhedron,
    lazy_rows_of,
    memory_of,
    pieces_of,
    to_sparse,
    with_listed_rows,
)

Answer = TypeVar("Answer", bound=Result)

# Points close to a witness are less often rejected than those half way to the boundary of Q.
_SPREAD = fmpq(1, 1024)
# How many times a ray is followed in search of a row against it.
_DISTANCES = (1, 10**3, 10**6, 10**12, 10**24)


def on_demand(
    polyhedron: Polyhedron,
    query: Callable[[Polyhedron], Answer],
    no_float: bool,
    time_limit: float | None,
    first: Callable[[], Result] | None = None,
) -> Answer:
    """The answer for a set with rows on demand, from a query that takes listed rows.

    Args:
        polyhedron: The set.
        query: It is called with ever more rows, and heeds the running time limit.
        no_float: The option that the query runs with.
        time_limit: Seconds for all rounds together.
        first: A query to settle before, which finds the rows without which `query` might refuse its input.

    Raises:
        InputError: The separator fails or contradicts itself, or the query raises it.
    """
    memory, key = memory_of(polyhedron), ("rounds", bool(no_float))
    with time_limited(time_limit):
        may_start = first is None or first().verdict != Verdict.UNDECIDED
        # It is put back only after a clean end, because an error may strike between two updates.
        current: _Round = memory.pop(key, None) or _Round(polyhedron, no_float)
        while may_start:
            current = current.with_new_rows()
            if (answer := current.answer(query)) is not None:
                memory[key] = current
                return answer
            report(f"the separator has returned {len(current.lazy.found):,} rows")
            may_start = seconds_left() != 0
        return current.undecided(query)


@contextmanager
def current_hull(polyhedron: Polyhedron, no_float: bool) -> Iterator[Hull]:
    """That of the rows found so far. The next query inherits its points, unless the block raises."""
    memory, key = memory_of(polyhedron), ("rounds", bool(no_float))
    current: _Round = (memory.pop(key, None) or _Round(polyhedron, no_float)).with_new_rows()
    yield current.hull
    memory[key] = current


def ask_about(polyhedron: Polyhedron, point: Vector) -> None:
    """Collect the rows against a point, if it is one that the separator must know."""
    lazy, body = lazy_rows_of(polyhedron), pieces_of(with_listed_rows(polyhedron))[0].constraints
    if lazy is None or tuple(polyhedron.variables) != body.columns:
        return
    if satisfies(body, values := to_sparse(polyhedron, point)):
        lazy.accepts(values)


class _Round:
    """The set with the `rows` that were known when the round began."""

    def __init__(self, polyhedron: Polyhedron, no_float: bool) -> None:
        lazy = lazy_rows_of(polyhedron)
        assert lazy is not None
        self._polyhedron, self._no_float, self.lazy = polyhedron, no_float, lazy
        self._rows: tuple[LazyRow, ...] = tuple(lazy.found)
        self._listed = with_listed_rows(polyhedron, self._rows)
        self.hull = hull_of(self._listed, no_float)
        self.hull.screen_points(lazy.accepts)

    def with_new_rows(self) -> _Round:
        if len(self._rows) == len(self.lazy.found):
            return self
        following = _Round(self._polyhedron, self._no_float)
        for point in following.hull.inherit_points(self.hull):
            self.lazy.require_consistent(point, following._rows)
        return following

    def answer(self, query: Callable[[Polyhedron], Answer]) -> Answer | None:
        """None where the separator has rejected a point, and so has returned a new row."""
        try:
            result = query(self._listed)
        except RejectedPointError:
            return None
        return self._tested(result)

    def undecided(self, query: Callable[[Polyhedron], Answer]) -> Answer:
        listed = replace(self._listed)
        memory_of(listed)["hull", bool(self._no_float)] = _OutOfTime(listed, False)
        result = self._tested(query(listed))
        assert result is not None
        return result

    def _tested(self, result: Answer) -> Answer | None:
        if isinstance(result, Certification) and result.verdict == Verdict.WEAK:
            result = replace(result, **_weak_by_points(result, self.hull.cells[0]))
        proof, cell = proof_of(result), self.hull.cells[0]
        finite = _in_points(proof, cell)
        points = [
            *_points_of(finite),
            *(_along(proof.point[0], ray, far) for ray in proof.ray for far in _DISTANCES),
        ]
        # Every point is asked, since each may bring a row that saves a round.
        if sum(not self.lazy.accepts(point) for point in points):
            return None
        for point in points:
            self.lazy.require_consistent(point, self.lazy.found[len(self._rows) :])
        changes: dict[str, Any] = _without_ray(result) if proof.ray else {}
        if isinstance(result, Certification) and result.tightened is not None:
            if (tightened := self._tested(result.tightened)) is None:
                return None
            changes["tightened"] = tightened
        return replace(
            result, polyhedron=self._polyhedron, _proof=replace(finite, lazy_rows=self._rows), **changes
        )


class _OutOfTime(Hull):
    """It proves nothing, so that each query gives its own form of `undecided`."""

    def _stop(self, *_: Any, **__: Any) -> NoReturn:
        raise LimitReachedError("the time limit was reached")

    find_dimension = maximize = find_face = shoot = _stop


def _without_ray(result: Result) -> dict[str, Any]:
    """The fields of a result that say, in place of `unbounded`, only how far its point reaches."""
    if isinstance(result, Optimum) and result.point is not None:
        goal, point = result.goal, result.point
        value = goal.constant + sum(a * point[name] for name, a in goal.coefficients.items())
        ends = (value, None) if goal.sense == "maximize" else (None, value)
        return {"verdict": Verdict.UNDECIDED, "ray": None, "proven": Proven(objective=ends)}
    if isinstance(result, Certification) and result.violation is not None and seeks_best_rhs(result):
        rhs, violation = result.written.rhs, result.violation
        ends = (rhs + violation, None) if result.written.sense == "<=" else (None, rhs - violation)
        return {"proven": replace(result.proven or Proven(valid=False), best_rhs=ends)}
    return {}


def _weak_by_points(result: Certification, cell: Cell) -> dict[str, Any]:
    """The fields of a weak cut without rays. A stronger cut that only a ray shows to be so is dropped."""
    proof, stronger, equation = proof_of(result), result.stronger, result.face_equation
    if proof.stronger and any(w.is_ray for w in proof.stronger.point):
        proof, stronger = replace(proof, stronger=None), None
    if equation is not None and proof.face and any(w.is_ray for w in proof.face.pair):
        start = next(w for w in (*proof.face.pair, *proof.point) if not w.is_ray)
        points = [start, *(cell.witness(_along(start, w, 1)) for w in proof.face.pair if w.is_ray)]

        def excess(relation: Inequality | Equation, point: Witness) -> fmpq:
            form = to_sparse(result.polyhedron, relation.coefficients)
            return dot(form, point.position) - to_rational(relation.rhs)

        # These points span what the pair did, so the cut and the equation are independent on two of them.
        pair = next(
            [p, q]
            for p, q in combinations(points, 2)
            if excess(result.cut, p) * excess(equation, q) != excess(result.cut, q) * excess(equation, p)
        )
        proof = replace(proof, face=replace(proof.face, pair=pair))
    return {"stronger": stronger, "_proof": proof}


def _in_points(proof: Proof, cell: Cell) -> Proof:
    def restated(span: DimensionProof | None) -> DimensionProof | None:
        return span and replace(span, witnesses=_finite(span.witnesses, cell))

    return replace(
        proof,
        whole=restated(proof.whole),
        face=restated(proof.face),
        point=_finite(proof.point, cell),
        ray=(),
        facets=[_in_points(facet, cell) for facet in proof.facets],
    )


def _finite(witnesses: Sequence[Witness], cell: Cell) -> list[Witness]:
    """Each ray becomes a point along it from the first point, which gives up some weight in return."""
    plain = [p for w in witnesses for p in (plain_points([w], cell, _SPREAD) if w.spread else [w])]
    points, rays = ([w for w in plain if w.is_ray == kind] for kind in (False, True))
    if not rays or not points:
        return points
    start, *others = plain_points(points[:1], cell) + points[1:]
    kept = start.weight
    for ray in rays:
        share = ray.weight / coprime_factor(ray.values.values())
        count = (share * (len(rays) + 1) / start.weight).ceil()
        others.append(cell.witness(_along(start, ray, int(count)), weight=share / count))
        kept -= share / count
    return [replace(start, weight=kept), *others]


def _along(start: Witness, ray: Witness, count: int) -> Sparse:
    """Whole steps along a ray in integers keep an integer point integer."""
    return combine({0: ONE, 1: count * coprime_factor(ray.values.values())}, [start.values, ray.values])


def _points_of(proof: Proof) -> Iterator[Sparse]:
    spans = (span for span in (proof.whole, proof.face) if span is not None)
    for witness in (*proof.point, *(w for span in spans for w in (*span.witnesses, *span.pair))):
        yield witness.values
        yield from (combine({0: ONE, 1: ONE}, [witness.values, move]) for move in witness.moves)
    for part in filter(None, (*proof.facets, proof.stronger)):
        yield from _points_of(part)
