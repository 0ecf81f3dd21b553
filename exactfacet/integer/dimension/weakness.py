"""Whether a valid cut is a facet, without any dimension where it is none.

Let c x = d be proven on the face of a x <= b. If (a x - b, c x - d) takes two independent values on the set,
the face is empty or lacks two dimensions. So the work on the face and that on the whole set take turns, until
the face has an equation that the set's points break, or both dimensions are known. No tight point is needed.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from heapq import heappop, heappush
from math import inf
from random import Random
from typing import Protocol

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.vectors import Sparse, combine, dot, moved
from exactfacet.certificates.evidence import DimensionProof, Witness
from exactfacet.geometry.cells import Cell
from exactfacet.geometry.witnesses import plain_points
from exactfacet.integer import parameters
from exactfacet.integer.dimension.equations import implied_by, refute_on_face
from exactfacet.integer.dimension.faces import Faces
from exactfacet.integer.dimension.spanning import Spanning
from exactfacet.integer.model.rows import Level, Point, rational, value_at
from exactfacet.integer.pool import Pool
from exactfacet.integer.proof.facts import Derivation, assemble
from exactfacet.integer.schedule import NO_GAIN, Gain, Method, take_turn
from exactfacet.integer.search.faces import FaceSearch
from exactfacet.integer.search.goals import Goal
from exactfacet.integer.search.refuting import Refutation


class WholeSet(Protocol):
    """What is known of the hull's own dimension. `spanning` is None once that is settled."""

    whole: DimensionProof
    spanning: Spanning | None
    cell: Cell
    pool: Pool
    size: int

    def is_equation(self, form: Sparse, rhs: fmpq) -> bool: ...
    def relation(self, row: Sparse) -> tuple[Sparse, fmpq]: ...
    def homogeneous(self, form: Sparse, rhs: fmpq) -> Sparse: ...


class Weakness:
    """It works in the scope in which `faces` assumes the cut. Rows are homogeneous, in the kept variables."""

    def __init__(self, hull: WholeSet, faces: Faces, cut: Sparse, goal: Goal) -> None:
        self._hull, self._faces, self._cut, self._goal = hull, faces, cut, goal
        self._finder, self._problem = faces.finder, faces.finder.problem
        self._positions = {column: k for k, column in enumerate(hull.cell.kept)}
        self.spanning: Spanning | None = None
        self._fixed: dict[int, Sparse] = {}
        # The variables that are fixed on the face and may not be on the set, by the tries to show that.
        self._doubtful: list[tuple[int, tuple[bool, int], int]] = []
        self._read = self._tries = self._slack_tries = self._centres = 0
        self._tested: object = None
        self._is_touched = False
        self._slack_point: Witness | None = None
        self._refutation: Refutation | None = None
        self._probes = self._columns_to_probe()

    def run(self, face: DimensionProof) -> bool:
        """Returns whether `face` has its `pair`. If not, the face is spanned or the set's dimension new."""
        whole, work = self._hull.spanning, self._problem.work
        methods = [Method(self._work_on_face, lambda: inf if self.spanning and self.spanning.is_done else 1)]
        if whole is not None:
            methods.append(Method(self._work_on_set, lambda: 1, parameters.PRICE_OF_THE_WHOLE_SET))
            methods.append(
                Method(
                    self._break_on_set, lambda: 1 if self._doubtful or self._slack_point is None else inf, 2
                )
            )
        while not self._find_pair(face):
            is_spanned = self.spanning is not None and self.spanning.is_done
            if is_spanned if whole is None else whole.is_done or self._is_improper():
                return False
            take_turn(methods, work)
        return True

    def _is_improper(self) -> bool:
        whole = self._hull.spanning
        assert whole is not None
        return self._slack_point is None and not whole.candidates.reduced(self._lifted(self._cut))

    def _lifted(self, row: Sparse) -> Sparse:
        return self._hull.cell.lift(self._hull.relation(row)[0])

    # Work

    def _work_on_set(self) -> Gain:
        whole = self._hull.spanning
        assert whole is not None
        whole.step()
        if self.spanning is not None:
            self.spanning.sample.absorb(whole.sample.bases)
        return NO_GAIN

    def _break_on_set(self) -> Gain:
        """Seek a point of the set off the cut's face, and then one against an equation of that face."""
        whole, doubtful = self._hull.spanning, self._doubtful
        assert whole is not None
        if self._slack_point is None:
            whole.try_form(self._lifted(self._cut), self._slack_tries)
            self._slack_tries += 1
            return NO_GAIN
        tries, order, variable = heappop(doubtful)
        if whole.candidates.reduced(form := rational(self._problem.rows[variable])):
            whole.try_form(form, tries)
            heappush(doubtful, (tries + 1, order, variable))
        return NO_GAIN

    def _work_on_face(self) -> Gain:
        face, whole = self._finder.face, self._hull.spanning
        if self.spanning is None and self._hull.pool.on_face(face.terms, face.level):
            candidates = self._faces.candidates()
            candidates.settle(self._lifted(self._cut))
            self.spanning = Spanning(self._faces.sample(self._goal, candidates))
            if whole is not None:
                # A candidate that may hold on the whole set too would not show the cut weak.
                self.spanning.delay = lambda pivot: 2 * (pivot not in whole.sample.moved)
        if self.spanning is not None:
            self.spanning.step()
            if whole is not None:
                whole.sample.absorb(self.spanning.sample.bases)
                for centre in self.spanning.sample.centres[self._centres :]:
                    whole.sample.spread(centre)
                    self._centres += 1
        else:
            self._seek_tight_point()
        return NO_GAIN

    def _seek_tight_point(self) -> None:
        """Four methods take turns. They may instead prove the face empty, or fix a column on it."""
        finder, problem, model = self._finder, self._problem, self._finder.model
        budget, kind = parameters.QUICK_WORK * 2 ** (self._tries // 4), self._tries % 4
        self._tries += 1
        if kind == 0:
            with problem.scope(), problem.omitting(finder.face.row):
                proof = FaceSearch(finder, self._goal, self._keep, budget).run(problem.work.done + budget)
            problem.conflict = problem.conflict or proof
        elif kind == 1 and not model.is_tiny:
            near, domain = self._hull.pool.best(finder.face.terms), problem.domain
            self._refutation = self._refutation or Refutation(
                finder, domain.bounds(), len(domain.trail), {}, -1, near
            )
            found = None if self._refutation.is_stuck else self._refutation.run(budget / 2)
            if isinstance(found, Derivation):
                problem.conflict = found
            elif found is not None:
                self._keep(found)
        elif kind == 2:
            until = problem.work.done + budget
            while problem.work.done < until and self._probe(*next(self._probes), budget / 8):
                pass
        elif kind == 3 and problem.floats is not None and budget > 2 * parameters.WORK_OF_THE_SOLVER:
            point = finder.by_solver(problem.system(), {}, 0, budget, first=True)
            if point is not None:
                self._keep(point)

    def _keep(self, point: Point) -> bool:
        self._hull.pool.add(point)
        self._is_touched = True
        return False

    def _columns_to_probe(self) -> Iterator[tuple[int, int]]:
        """The cut's integer columns, the heaviest first, each with the sign that lowers the left side."""
        terms, integers = self._finder.face.terms, self._finder.model.integers
        columns = sorted(terms.keys() & integers, key=lambda j: -abs(terms[j])) or sorted(integers)
        while True:
            yield from ((j, sign if terms.get(j, 1) < 0 else -sign) for sign in (1, -1) for j in columns)

    def _probe(self, column: int, sign: int, budget: float) -> bool:
        """Try to fix the column at the bound from which `sign` leads away. Returns whether that failed."""
        domain = self._problem.domain
        self._problem.work.spend(0.1)
        if (end := (domain.lower if sign > 0 else domain.upper)[column]) is None or domain.is_fixed(column):
            return True
        proof = refute_on_face(self._finder, self._goal, {column: sign}, sign * int(end), self._keep, budget)
        if proof is not None:
            self._problem.learn_bound(column, sign > 0, end, proof)
        return proof is None and not self._is_touched

    # The pair

    def _find_pair(self, face: DimensionProof) -> bool:
        hull, problem = self._hull, self._problem
        if problem.conflict is not None:
            point = next(iter(hull.pool.points.values()))
            return self._publish(face, [{hull.size: -ONE}], problem.conflict, [self._witness(point)])
        trail = problem.domain.trail
        for variable in (change.variable for change in trail[self._read :]):
            if problem.domain.is_fixed(variable) and problem.rows[variable].keys() <= self._positions.keys():
                self._fixed[variable] = self._row(
                    rational(problem.rows[variable]), problem.domain.lower[variable]
                )
                if variable != self._finder.face.row:
                    # What the face alone fixes is mostly in the cut, or was found late.
                    order = variable not in self._finder.face.terms, -len(self._fixed)
                    heappush(self._doubtful, (0, order, variable))
        self._read, spanning = len(trail), self.spanning
        rows = dict(self._fixed)
        if spanning is not None and spanning.is_done:
            origin = spanning.sample.origin
            rows |= {~k: self._row(form, value_at(form, origin)) for k, form in enumerate(spanning.equations)}
        state = len(rows), len(hull.pool.points), hull.spanning and hull.spanning.sample.rank
        if state == self._tested:
            return False
        self._tested, self._slack_point = state, self._slack_point or self._against(self._cut)
        if self._slack_point is None or (key := self._broken(rows)) is None:
            return False
        other = self._against(self._through_slack_point(rows[key]))
        assert other is not None
        if key >= 0:
            return self._publish(face, [rows[key]], implied_by(problem, [key]), [self._slack_point, other])
        assert spanning is not None
        return self._publish(face, [rows[key]], spanning.proof(), [self._slack_point, other])

    def _publish(
        self, face: DimensionProof, rows: list[Sparse], proof: Derivation, pair: list[Witness]
    ) -> bool:
        assumed = 1 + (len(self._hull.whole.equations) if self._hull.spanning is None else 0)
        face.point_trees = {0: assemble(proof, self._finder.model.size, assumed)}
        # A ray counts only beside a point of its piece, which the set's own witnesses or the maximum give.
        face.equations, face.pair = rows, pair
        return True

    def _row(self, form: Sparse, level: Level | None) -> Sparse:
        return self._hull.homogeneous({self._positions[j]: a for j, a in form.items()}, fmpq(level or 0))

    def _through_slack_point(self, row: Sparse) -> Sparse:
        """The row less the multiple of the cut that makes it hold at the known point off the face."""
        assert self._slack_point is not None
        vector = self._slack_point.homogeneous(self._hull.size)
        return moved(row, -dot(row, vector) / dot(self._cut, vector), self._cut)

    def _broken(self, rows: dict[int, Sparse]) -> int | None:
        """The key of a short row that is independent of the cut on the known points, found by halving."""
        keys = sorted(
            rows,
            key=lambda key: (
                len(rows[key]),
                self._cut.keys().isdisjoint(rows[key].keys() - {self._hull.size}),
            ),
        )
        draw = Random(0)

        def some_is_broken(chosen: list[int]) -> bool:
            weights = {at: fmpq(draw.getrandbits(30) + 1) for at in range(len(chosen))}
            return self._is_broken(self._through_slack_point(combine(weights, [rows[key] for key in chosen])))

        self._problem.work.spend(len(keys) / 200)
        if not some_is_broken(keys):
            return None
        while len(keys) > 1:
            half = len(keys) // 2
            keys = keys[:half] if some_is_broken(keys[:half]) else keys[half:]
        return keys[0] if some_is_broken(keys) else None

    def _is_broken(self, row: Sparse) -> bool:
        """Whether a known point or ray of the set breaks the equation."""
        hull, whole = self._hull, self._hull.spanning
        form, level = hull.relation(row)
        if whole is None:
            return not hull.is_equation(form, level)
        form = hull.cell.lift(form)
        return value_at(form, whole.sample.origin) != level or not whole.candidates.is_constant(form)

    def _against(self, row: Sparse) -> Witness | None:
        """A plain point or a ray of the set that breaks the equation."""
        hull, whole = self._hull, self._hull.spanning
        form, level = self._lifted(row), hull.relation(row)[1]
        if point := next((p for p in hull.pool.points.values() if value_at(form, p) != level), None):
            return self._witness(point)
        if not self._is_broken(row):
            return None
        known = hull.whole.witnesses if whole is None else whole.sample.witnesses(hull.cell)
        for witness in sorted(known, key=lambda witness: witness.spread):
            moves = tuple(move for move in witness.moves if dot(form, move))[:1]
            for plain in plain_points([replace(witness, moves=moves)], hull.cell):
                if dot(row, plain.homogeneous(hull.size)):
                    return replace(plain, weight=ONE)
        return None

    def _witness(self, point: Point) -> Witness:
        return self._hull.cell.witness(self._finder.model.values(point))
