"""Affinely independent points of a hull or a face, gathered from the cheapest sources first.

The sample is the lower bound on a dimension. A new point counts if it breaks a candidate equation, which
`Candidates` tells without any rank computation. Most points come as short moves from a few base points.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from itertools import islice
from math import inf
from random import Random

from flint import fmpq

from exactfacet.arithmetic.spaces import Echelon
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.certificates.evidence import Witness
from exactfacet.deadline import check_deadline
from exactfacet.geometry.cells import Cell
from exactfacet.geometry.witnesses import plain_points, with_moves
from exactfacet.integer import parameters
from exactfacet.integer.dimension.candidates import Candidates
from exactfacet.integer.heuristics.finding import Finder
from exactfacet.integer.heuristics.repairing import repaired_move
from exactfacet.integer.model.rows import (
    Integers,
    Level,
    Move,
    Point,
    coprime,
    opposite,
    rational,
    shifted,
    value_at,
)
from exactfacet.integer.pool import Bases, Pool
from exactfacet.integer.schedule import Backoff
from exactfacet.integer.search.goals import Goal


class Sample:
    """It holds base points with moves from each, centres of fibres, and rays. `origin` is the first base.

    A centre is an interior point of a fibre, and stands for all of that. `moved` has the
    variables that are known to vary, and `rank` is the dimension that all of these span. `numbers` is about
    the size that they, and the proofs of the equations, have in a certificate.
    """

    def __init__(self, finder: Finder, pool: Pool, candidates: Candidates, origin: Point, cut: Goal) -> None:
        self.cut = cut
        self.finder, self.pool, self.candidates, self.origin = finder, pool, candidates, origin
        self.model = finder.model
        self._absorbed: dict[int, int] = {}
        self.bases: Bases = {id(origin): (origin, [])}
        self.centres: list[Point] = []
        self.rays: list[Sparse] = []
        self.moved: set[int] = set()
        self.rank = self.numbers = 0
        self.work_of_a_repair = min(1.0, self.model.work.worth_of(parameters.SECONDS_OF_A_REPAIR))
        self._found, self._random = [origin], Random(0)
        self._walks, self._spreads, self._repairs = Backoff(1), Backoff(1), Backoff(0)
        terms = finder.face.terms
        self._known_moves = [
            (move, effect)
            for move, effect in pool.moves.values()
            if terms.keys().isdisjoint(move) or not sum([a * terms[j] for j, a in move.items() if j in terms])
        ]

    @cached_property
    def nearness(self) -> Counter[int]:
        """For each column, how much its rows share with the cut. A face's further equations lie there."""
        model, shares, nearness = self.model, Counter[int](), Counter[int]()
        for j in self.finder.face.terms:
            shares.update(k for k, _ in model.columns[j])
        for k, share in shares.items():
            nearness.update(
                dict.fromkeys(model.forms[k], 1_000 * share // len(model.forms[k]) * (k >= model.width))
            )
        return nearness

    def witnesses(self, cell: Cell) -> list[Witness]:
        """For a certificate. They sum to the mean of the points, plus the rays."""
        model = self.model
        share = fmpq(1, sum(1 + len(moves) for _, moves in self.bases.values()) + len(self.centres))
        found = []
        for base, moves in self.bases.values():
            witness = with_moves(
                cell, model.values(base), [rational(move) for move in moves], share * (1 + len(moves))
            )
            found += (
                plain_points([witness], cell)
                if model.width <= parameters.MOST_COLUMNS_FOR_PLAIN_POINTS
                else [witness]
            )
        found += [cell.witness(model.values(centre), weight=share, spread=True) for centre in self.centres]
        return found + [cell.witness(ray, is_ray=True, weight=share) for ray in self.rays]

    def gather(self) -> None:
        """Take what needs no search: the origin's fibre, short moves from it, and the pool."""
        face = self.finder.face
        for ray in self.pool.rays:
            if not sum(a * ray[j] for j, a in face.terms.items() if j in ray):
                self.offer_ray(ray)
        self.spread(self.origin)
        self.walk(self.origin)
        self.absorb(self.pool.bases)
        self.offer_all(self.pool.on_face(face.terms, face.level) if self.candidates else ())

    def absorb(self, bases: Bases) -> None:
        """Take the points of another sample that are on the face, and new since the last call."""
        work, terms = self.model.work, self.finder.face.terms
        for base, moves in list(bases.values()) if bases is not self.bases else ():
            if (count := self._absorbed.get(id(moves))) is None:
                self._absorbed[id(moves)] = count = 0 if self.finder.is_on_face(base) else -1
                if not count and self.candidates:
                    self.offer(base)
                    self._found.append(base)
            for move in moves[count:] if count >= 0 else ():
                work.check()
                self._absorbed[id(moves)] += 1
                if not self.candidates.holders.keys().isdisjoint(move) and not value_at(terms, move):
                    self._admit(base, move)

    def repair_all(self) -> None:
        for base in (self.origin, *self.centres[:1]):
            self.repair_around(base, parameters.REPAIR_PATIENCE)

    def offer_all(self, points: Iterable[Point]) -> None:
        for point in points:
            if not self.candidates:
                return
            check_deadline()
            self.offer(point)

    def offer(self, point: Point) -> Move | None:
        """Keep a point of the face if it is independent of those so far."""
        move = self.model.difference(self.model.require_accepted(point), self.origin)
        return move if self._admit(self.origin, move) else None

    def offer_ray(self, ray: Sparse) -> None:
        if self.candidates.admit(ray):
            self.rays.append(ray)
            self.moved.update(self.model.effect(ray))
            self.rank += 1

    def _admit(self, base: Point, move: Move, effect: Move | None = None, most_fill: float = inf) -> bool:
        work, before = self.model.work, self.candidates.operations
        is_new = self.model.is_accepted(base, move) and self.candidates.admit(move, most_fill)
        work.spend(work.worth_of(parameters.SECONDS_AN_OPERATION * (self.candidates.operations - before)))
        if is_new:
            self.bases.setdefault(id(base), (base, []))[1].append(move)
            self.numbers += 2 * len(move) + 5
            self.moved.update(effect or self.model.effect(move))
            self.rank += 1
        return is_new

    def take(self, point: Point | None, was_costly: bool = False) -> bool:
        """Keep a newly found point, and look around it. Returns whether it is independent."""
        if point is None:
            return False
        self.pool.add(point)
        if (move := self.offer(point)) is None:
            return False
        self.pool.add_move(move)
        self._found.append(point)
        if self._walks.is_due() or was_costly:
            self._walks.record(self.walk(point) > 0)
        if self.continuous_candidates() >= parameters.CANDIDATES_WORTH_A_FIBRE and self._spreads.is_due():
            self._spreads.record(self.spread(point) >= parameters.CANDIDATES_WORTH_A_FIBRE // 2)
        if was_costly and self._repairs.is_due():
            self._repairs.record(self.repair_around(point, 2) > 0)
        return True

    def take_move(self, base: Point, move: Move, most_fill: float) -> bool:
        """Keep a move from a point of the span to another point of the face. Returns whether it is new."""
        if not self._admit(base, move, effect := self.model.effect(move), most_fill):
            return False
        self.pool.add_move(move)
        # A dense point costs far more than its move, so only a few are made.
        if (
            len(self._found) * parameters.MOVES_A_POINT < self.rank
            or len(self.candidates) < parameters.FEW_CANDIDATES
        ):
            self._found.append(self.pool.add(shifted(base, effect)))
        return True

    def forget_moves(self) -> None:
        """Those from the pool were chosen for the face as it was."""
        self._known_moves = []

    def some_point(self) -> Point:
        return self._random.choice(self._found)

    def walk(self, base: Point) -> int:
        """Try unit steps and known moves from a point of the span. Returns how many directions are new."""
        model, holders, before = self.model, self.candidates.holders, self.rank
        terms = self.finder.face.terms
        for j in [j for j in holders if j in model.integers and j not in terms]:
            for sign in (1, -1):
                effect = model.unit_effects[j]
                if j in holders and model.allows(base, effect, sign) and self._admit(base, {j: sign}, effect):
                    break
        untried = []
        for move, effect in self._known_moves if holders else ():
            if not holders.keys().isdisjoint(move):
                if model.allows(base, effect):
                    self._admit(base, move, effect)
                elif model.allows(base, effect, -1):
                    self._admit(base, {j: -a for j, a in move.items()}, effect)
                else:
                    untried.append((move, effect))
        self._known_moves = untried
        model.work.spend(model.work.worth_of(parameters.SECONDS_A_TRIED_MOVE * (len(holders) + len(untried))))
        check_deadline()
        return self.rank - before

    def repair_around(self, base: Point, patience: int) -> int:
        """Try a short move from a point of the span against each candidate, for as long as that pays."""
        ration, forms, before = Backoff(patience), self.candidates.forms, self.rank
        for pivot in sorted(forms, key=lambda pivot: len(forms[pivot])):
            if pivot in forms and ration.is_due():
                check_deadline()
                ration.record(self.repair(base, pivot, 1))
                self.model.work.spend(self.work_of_a_repair)
        return self.rank - before

    def repair(self, base: Point, pivot: int, budget: int) -> bool:
        form = self.candidates.forms[pivot]
        for column in islice(form, parameters.COLUMNS_TO_SHIFT):
            for step in (
                (1, -1) if column in self.model.integers else (parameters.SMALL_STEP, -parameters.SMALL_STEP)
            ):
                if (move := repaired_move(self.finder, base, {column: step}, form, budget)) is not None:
                    self.pool.add_move(move)
                    if budget > 1 and self.model.is_accepted(base, move):
                        self._found.append(self.pool.add(shifted(base, self.model.effect(move))))
                    return self._admit(base, move)
        return False

    def continuous_candidates(self) -> int:
        return sum(pivot not in self.model.integers for pivot in self.candidates.forms)

    def spread(self, point: Point) -> int:
        """Take the whole fibre of a point of the span. Returns how many directions are new."""
        model = self.model
        if model.is_pure or all(j in model.integers for j in self.candidates.holders):
            return 0
        centre = self.finder.fibres.centre(point, self.finder.face.terms)
        if centre is None:
            return 0
        held = dict.fromkeys(model.integers) | dict.fromkeys(model.tight_at(centre))
        rows = [
            {j: fmpq(a) for j, a in model.forms[k].items() if j not in held} for k in held if k >= model.width
        ]
        before = self.rank
        self.offer(centre)
        if gained := self.candidates.admit_subspace(held, Echelon(rows)):
            self.centres.append(centre)
            self.moved.update(k for k in range(model.size) if k not in held)
            self.rank += gained
        return self.rank - before

    def seek_off(self, base: Point, form: Sparse, turns: int) -> bool:
        """Dive for a point on either side of a form that is constant on the sample."""
        goal = coprime(form)[0]
        level = value_at(goal, self.origin)
        return self.seek(base, goal, level, turns) or self.seek(base, opposite(goal), -level, turns)

    def seek(self, base: Point, goal: Integers, level: Level, turns: int) -> bool:
        """Dive for a point that takes the goal above its level on the sample."""
        finder, domain = self.finder, self.finder.problem.domain
        if len(goal) > 1 or not goal.keys() <= self.model.integers:
            return self.take(finder.beyond(base, goal, level, turns))
        ((column, sign),), depth = goal.items(), len(domain.trail)
        value = sign * (int(level) + 1)
        if not domain.can_split(column, value - (sign > 0)):
            return False
        try:
            is_possible = domain.propagate(domain.tighten(column, sign < 0, value)) is None
            point = finder.nearest(base, base, turns) if is_possible else None
        finally:
            domain.undo_to(depth)
        return self.take(point)
