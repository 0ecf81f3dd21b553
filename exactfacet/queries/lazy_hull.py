"""The hull of a set P with rows on demand, which a user's separator returns for the points that it rejects.

The rows found so far give an outer set Q that contains P, and each question is put to the hull of Q. Whatever
is valid for Q is valid for P. If the separator also accepts each point of the answer, then those lie in P,
and the answer is that for P. Otherwise Q gains rows, and the question is put again.

A separator can test only points. So rays and spread witnesses are first restated as finitely many points with
the same span and the same sum. That a form is unbounded cannot be restated, and stays undecided.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from itertools import combinations
from typing import Literal, TypeVar

from flint import fmpq

from exactfacet.activity import report
from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.vectors import Sparse, coprime_factor, dot, moved
from exactfacet.certificates.evidence import DimensionProof, Maximum, Trees, Witness, reweighted
from exactfacet.deadline import check_deadline
from exactfacet.errors import InputError, LimitReachedError
from exactfacet.geometry.hull import Hull, RejectedPointError, Segment
from exactfacet.geometry.witnesses import plain_points, steps_to_pass
from exactfacet.integer.work import OutOfWorkError
from exactfacet.sets.lazy_rows import LazyRows
from exactfacet.sets.pieces import satisfies
from exactfacet.sets.polyhedron import Polyhedron, with_listed_rows

Answer = TypeVar("Answer")

# Points close to a witness are less often rejected than those half way to the boundary of Q.
_SPREAD = fmpq(1, 1024)
# How many times a ray is followed in search of a row against it.
_DISTANCES = (1, 10**3, 10**6, 10**12, 10**24)
# Each new row is compared with at most so many points of earlier answers.
_MOST_POINTS_KEPT = 20_000


class LazyHull(Hull):
    """`new_hull` makes that of Q. `cells` are those of the latest Q."""

    def __init__(
        self, polyhedron: Polyhedron, lazy: LazyRows, new_hull: Callable[[Polyhedron], Hull]
    ) -> None:
        self._polyhedron, self._lazy, self._new_hull = polyhedron, lazy, new_hull
        self._outer, self._row_count = self._new_outer(), len(lazy.found)
        super().__init__(with_listed_rows(polyhedron), self._outer.use_floats)
        self.cells = self._outer.cells
        self._shown: list[Sparse] = []
        self._seconds: float | None = None

    def _new_outer(self) -> Hull:
        outer = self._new_hull(with_listed_rows(self._polyhedron, self._lazy.found))
        outer.set_lazy_callback(self._lazy.accepts)
        return outer

    def _take_new_rows(self) -> None:
        if rows := self._lazy.found[self._row_count :]:
            report(f"the separator has returned {len(self._lazy.found):,} rows")
            earlier, self._outer, self._row_count = self._outer, self._new_outer(), len(self._lazy.found)
            for point in [*self._shown, *self._outer.inherit_points(earlier)]:
                self._lazy.require_consistent(point, rows)
            self.cells = self._outer.cells
            # The trees of a face refer to the equations of the set, which must therefore stay as they are.
            if self.whole.dimension is not None and not self.is_empty:
                self._outer.whole = self.whole

    def _ask(self, question: Callable[[Hull], Answer], keep: Callable[[], None] = lambda: None) -> Answer:
        """Repeat a question until no point is rejected. `keep` takes its evidence, also after a limit."""
        while True:
            try:
                self._take_new_rows()
                try:
                    with nullcontext() if self._seconds is None else self._outer.limited_to(self._seconds):
                        answer = question(self._outer)
                        self._keep_dimension()
                        keep()
                        return answer
                    raise OutOfWorkError("the budget of work is spent")
                except LimitReachedError:
                    with suppress(RejectedPointError):
                        self._keep_dimension()
                        keep()
                    raise
            except RejectedPointError:
                check_deadline()
            except InputError:
                # The separator may have failed between two updates of what is remembered.
                self.is_spoiled = True
                raise

    def _require_accepted(self, points: Sequence[Sparse]) -> None:
        # Every point is asked, since each may bring a row that saves a round.
        if sum(not self._lazy.accepts(point) for point in points):
            raise RejectedPointError
        for point in points:
            self._lazy.require_consistent(point, self._lazy.found[self._row_count :])
        self._shown = [*self._shown, *points][-_MOST_POINTS_KEPT:]

    def _as_points(self, witnesses: Iterable[Witness]) -> list[Witness]:
        """Accepted points with the same span and sum. A ray takes its weight from the first point."""
        cell = self.cells[0]
        plain = [p for w in witnesses for p in (plain_points([w], cell, _SPREAD) if w.spread else [w])]
        points, rays = ([w for w in plain if w.is_ray == kind] for kind in (False, True))
        if rays and points:
            start, *others = plain_points(points[:1], cell) + points[1:]
            kept = start.weight
            for ray in rays:
                share = ray.weight / coprime_factor(ray.values.values())
                count = (share * (len(rays) + 1) / start.weight).ceil()
                others.append(cell.witness(_along(start, ray, int(count)), weight=share / count))
                kept -= share / count
            points = [replace(start, weight=kept), *others]
        self._require_accepted([moved(w.values, ONE, move) for w in points for move in ({}, *w.moves)])
        return points

    def _marked(self, trees: Trees) -> Trees:
        """Rows that come later will shift the numbers of a tree's own forms, so it notes where they start."""
        return {k: tree._replace(size=tree.size or self.cells[0].size) for k, tree in trees.items()}

    def _restated(self, proof: DimensionProof) -> DimensionProof:
        witnesses, trees = self._as_points(proof.witnesses), self._marked(proof.point_trees)
        return replace(proof, witnesses=witnesses, equations=list(proof.equations), point_trees=trees)

    def _keep_dimension(self) -> None:
        outer, whole = self._outer, self.whole
        self.empty = self.empty or self._marked(outer.empty)
        if whole.dimension is None and outer.whole.most - outer.whole.least < whole.most - whole.least:
            self.whole = self._restated(outer.whole)

    def _keep_maximum(self, form: Sparse, own: Maximum, found: Maximum, rhs: fmpq | None = None) -> None:
        """A ray leads to a point beyond `rhs`, if that is given."""
        found.bound, found.trees = own.bound, self._marked(own.trees)
        if own.point is None or own.reached is None:
            return
        point = own.point
        if own.ray is not None:
            self._require_accepted([_along(point, own.ray, far) for far in _DISTANCES])
            if rhs is not None and own.reached <= rhs:
                steps = steps_to_pass(form, rhs - own.reached, own.ray)
                point = self.cells[0].witness(_along(point, own.ray, steps))
        self._require_accepted([point.values])
        found.unproven_ray = own.ray
        if found.reached is None or dot(form, point.position) > found.reached:
            found.point, found.reached = point, dot(form, point.position)

    def _ask_maximum(
        self, form: Sparse, rhs: fmpq | None, found: Maximum, question: Callable[[Hull, Maximum], None]
    ) -> None:
        own = Maximum()

        def ask(outer: Hull) -> None:
            nonlocal own
            question(outer, own := replace(found))

        self._ask(ask, lambda: self._keep_maximum(form, own, found, rhs))

    def maximize(self, form: Sparse, found: Maximum) -> None:
        self._ask_maximum(form, None, found, lambda outer, own: outer.maximize(form, own))

    def locate(self, form: Sparse, rhs: fmpq, found: Maximum) -> None:
        self._ask_maximum(form, rhs, found, lambda outer, own: outer.locate(form, rhs, own))

    def decide_validity(self, form: Sparse, rhs: fmpq, found: Maximum) -> None:
        def decide(outer: Hull, own: Maximum) -> None:
            outer.decide_validity(form, rhs, own)
            own.point = None if own.proves(rhs) else own.point

        self._ask_maximum(form, rhs, found, decide)

    def find_dimension(self) -> None:
        self._ask(lambda outer: outer.find_dimension())

    def find_face(self, form: Sparse, rhs: fmpq, found: DimensionProof) -> None:
        own = replace(found)

        def find(outer: Hull) -> None:
            nonlocal own
            own, best = replace(found, least=-1, witnesses=[]), Maximum()
            # A later Q has not met the cut yet, and a face is sought from a tight point.
            outer.locate(form, rhs, best)
            outer.find_face(form, rhs, own)

        self._ask(find, lambda: vars(found).update(vars(self._restated(own))))

    def judge_face(self, form: Sparse, rhs: fmpq, found: Maximum, face: DimensionProof) -> None:
        def judge(outer: Hull, own: Maximum) -> None:
            outer.judge_face(form, rhs, own, own_face := replace(face))
            self._keep_dimension()
            self._keep_maximum(form, own, replace(found))
            pair = self._pair_of_points(self.homogeneous(form, rhs), own_face, own.point)
            vars(face).update(vars(self._restated(own_face)), pair=pair)

        self._ask_maximum(form, rhs, found, judge)

    def _pair_of_points(self, cut: Sparse, face: DimensionProof, best: Witness | None) -> list[Witness]:
        """Two points on which the cut and the face's last equation are independent, as on its `pair`."""
        pair = face.pair
        if rays := [witness for witness in pair if witness.is_ray]:
            start = next(w for w in (*pair, best) if w is not None and not w.is_ray)
            points = [start, *(self.cells[0].witness(_along(start, ray, 1)) for ray in rays)]
            levels = [
                [dot(row, p.homogeneous(self.size)) for row in (cut, face.equations[-1])] for p in points
            ]
            both = combinations(zip(points, levels, strict=True), 2)
            pair = next([p, q] for (p, (a, b)), (q, (c, d)) in both if a * d != b * c)
        return self._as_points(pair)

    def shoot(self, core: list[Witness], point: Sparse, find_facet: bool) -> Segment:
        return self._ask_segment(point, lambda outer: (core, outer.shoot(core, point, find_facet)))[1]

    def shoot_from_any_core(self, point: Sparse) -> tuple[list[Witness], Segment]:
        return self._ask_segment(point, lambda outer: outer.shoot_from_any_core(point))

    def _ask_segment(
        self, point: Sparse, shoot: Callable[[Hull], tuple[list[Witness], Segment]]
    ) -> tuple[list[Witness], Segment]:
        def ask(outer: Hull) -> tuple[list[Witness], Segment]:
            cell = outer.cells[0]
            # The rows against the point itself are the likeliest answers.
            is_candidate = self.size == cell.width and satisfies(cell.piece.constraints, cell.lift(point))
            if is_candidate and not self._lazy.accepts(cell.lift(point)):
                raise RejectedPointError
            outer.whole = self.whole
            core, segment = shoot(outer)
            # Part of the core makes sure of a point that rays can start from.
            extra = (1 - segment.psi) / 2 * (segment.psi < 1)
            crossing = [replace(w, spread=False) for w in segment.witnesses] + reweighted(core, extra)
            face = self._as_points(segment.face) if segment.psi > 1 else []
            segment = replace(segment, psi=segment.psi + extra, trees=self._marked(segment.trees), face=face)
            return self._as_points(core), replace(segment, witnesses=self._as_points(crossing))

        return self._ask(ask)

    def start_from(self, columns: Sparse) -> Literal["feasible", "repaired", "infeasible"]:
        return self._ask(lambda outer: outer.start_from(columns))

    @contextmanager
    def limited_to(self, seconds: float) -> Iterator[None]:
        """Each Q gets that much."""
        self._seconds = seconds
        try:
            with suppress(OutOfWorkError):
                yield
        finally:
            self._seconds = None


def _along(start: Witness, ray: Witness, count: int) -> Sparse:
    """Whole steps along a ray in integers keep an integer point integer."""
    return moved(start.values, count * coprime_factor(ray.values.values()), ray.values)
