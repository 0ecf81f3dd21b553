"""The integer hull of one model, known only through the points and the trees that searches find.

This class answers the questions of `Hull`, in the kept variables, by handing each to the engine, which works
in the model's columns: maxima to `Maximizer`, dimensions to `Spanning`, the test for a facet to `Weakness`,
and segments to `separation`. They share one `Pool` of points and cuts.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import cached_property
from itertools import cycle
from math import inf
from typing import Literal

from flint import fmpq

from exactfacet.activity import report
from exactfacet.arithmetic.spaces import Echelon
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.certificates.evidence import DimensionProof, Implied, Maximum, Orbit, Tree, Witness
from exactfacet.geometry.hull import Hull, Segment
from exactfacet.integer import parameters
from exactfacet.integer.dimension.candidates import Candidates, echelons_of
from exactfacet.integer.dimension.faces import Faces
from exactfacet.integer.dimension.sample import Sample
from exactfacet.integer.dimension.spanning import Spanning
from exactfacet.integer.dimension.weakness import Weakness
from exactfacet.integer.heuristics.fibres import Fibres
from exactfacet.integer.heuristics.finding import Finder
from exactfacet.integer.maximizing import Maximizer
from exactfacet.integer.model.rows import Integers, Model, coprime, value_at
from exactfacet.integer.nodes.subproblem import Subproblem
from exactfacet.integer.pool import Pool
from exactfacet.integer.proof.facts import assemble
from exactfacet.integer.search.goals import Goal
from exactfacet.integer.work import OutOfWorkError
from exactfacet.sets.linear import exact_values
from exactfacet.sets.polyhedron import Polyhedron


class IntegerHull(Hull):
    """Bounds, the dimension and faces each have a subproblem of their own, with its own facts and basis."""

    def __init__(self, polyhedron: Polyhedron, use_floats: bool) -> None:
        super().__init__(polyhedron, use_floats)
        (self.cell,) = self.cells
        self.model = Model(self.cell.system, self.cell.piece.integers, use_floats)
        self.pool = Pool(self.model)
        self._fibres = Fibres(self.model)
        self.spanning: Spanning | None = None
        self._objective = polyhedron.objective
        self._names = {name: column for column, name in enumerate(self.cell.piece.body.columns)}

    def _new_finder(self) -> Finder:
        return Finder(Subproblem(self.model), self._fibres)

    @cached_property
    def maximizer(self) -> Maximizer:
        return Maximizer(self._new_finder, self.pool, self.cell)

    def set_lazy_callback(self, accepts: Callable[[Sparse], bool]) -> None:
        self.model.lazy_callback = accepts

    def inherit_points(self, earlier: Hull) -> list[Sparse]:
        assert isinstance(earlier, IntegerHull)
        model, misfits = self.model, []
        for known in earlier.pool.points.values():
            if not model.contains(point := model.point(values := model.values(known))):
                misfits.append(values)
            elif self.pool.add(point) is point and known is earlier.pool.reference:
                self.pool.reference = point
        for move, _ in earlier.pool.moves.values():
            self.pool.add_move(move)
        return misfits

    def _has_point(self) -> bool:
        if not self.pool.points and not self.empty and (tree := self.maximizer.find_point(self._own_goal())):
            self.empty[0], self.whole.most = tree, -1
        return not self.empty

    def _own_goal(self) -> Integers:
        if (objective := self._objective) is None:
            return {}
        sign, terms = 1 if objective.sense == "maximize" else -1, exact_values(objective.coefficients)
        return coprime(
            {self._names[name]: sign * a for name, a in terms.items() if a and name in self._names}
        )[0]

    def start_from(self, columns: Sparse) -> Literal["feasible", "repaired", "infeasible"]:
        point = self.model.point(columns)
        is_feasible = self.model.contains(point) and self.model.is_accepted(point)
        if (found := point if is_feasible else self.maximizer.finder.repaired(point)) is None:
            return "infeasible"
        self.pool.add(found)
        return "feasible" if is_feasible else "repaired"

    def limited_to(self, seconds: float) -> AbstractContextManager[None]:
        return self.model.work.limited_to(self.model.work.worth_of(seconds))

    def maximize(self, form: Sparse, found: Maximum) -> None:
        if not self.pool.points:
            self.maximizer.bound_by_relaxation(form, found)
        if self._has_point():
            self.maximizer.maximize(form, found)

    def locate(self, form: Sparse, rhs: fmpq, found: Maximum) -> None:
        if not self.pool.points:
            self.maximizer.bound_by_relaxation(form, found)
        if self._has_point():
            self.maximizer.locate(form, rhs, found)

    def decide_validity(self, form: Sparse, rhs: fmpq, found: Maximum) -> None:
        if not self.empty:
            self.maximizer.decide(form, rhs, found)
        if found.ray is not None and self._has_point():
            self.maximizer.start_from_pool(form, found)

    def find_dimension(self) -> None:
        with self._spanning_whole() as spanning:
            if spanning is not None:
                spanning.run()

    def open_equations(self) -> list[Sparse]:
        patience = self.model.work.worth_of(parameters.SECONDS_UNTIL_STUCK)
        with self._spanning_whole() as spanning:
            while spanning is not None and not spanning.is_done:
                is_few = len(spanning.candidates) <= parameters.MOST_OPEN_EQUATIONS
                if (
                    is_few
                    and spanning.work_done - spanning.last_gain > patience
                    and self.model.lazy_callback is None
                ):
                    break
                spanning.step()
        # Further rows would have to keep the symmetries that a proof uses.
        if self.spanning is None or any(
            isinstance(step, Orbit) for tree in self.whole.point_trees.values() for step in tree.steps
        ):
            self.find_dimension()
            return []
        return self._rows_through(self.spanning, self.spanning.candidates.forms.values())

    def adopt_dimension(self, larger: Hull) -> None:
        assert isinstance(larger, IntegerHull)
        assert larger.spanning is not None
        self.inherit_points(larger)
        whole = larger.whole
        tree = (
            whole.point_trees.get(0, Tree([Implied()]))
            ._replace(size=larger.model.size)
            .after_rows(self.model.size)
        )
        equations = whole.equations + larger._rows_through(
            larger.spanning, larger.spanning.candidates.forms.values()
        )
        self.whole = DimensionProof(whole.least, whole.least, whole.witnesses, equations, {0: tree})

    @contextmanager
    def _spanning_whole(self) -> Iterator[Spanning | None]:
        """The search for the dimension, unless that is settled. What it proves is published at the end."""
        if not self._has_point() or self.whole.dimension is not None:
            self.spanning = None
            yield None
            return
        spanning = self.spanning = self.spanning or self._start_spanning()
        state = spanning.sample.rank, spanning.most
        try:
            yield spanning
        finally:
            if state != (spanning.sample.rank, spanning.most) or not self.whole.witnesses:
                self._publish(spanning, self.whole, 0)
        if spanning.most == spanning.sample.rank:
            self.spanning = None
            report(f"the set has dimension {self.whole.most:,}", is_step=True)

    @cached_property
    def _stated_equations(self) -> list[tuple[Sparse, fmpq]]:
        system = self.cell.system
        return list(map(self.relation, self.cell.kept_equations(system.fixed_values(), system.matrix)))

    def _start_spanning(self) -> Spanning:
        report("finding the dimension", is_step=True)
        forms = Echelon([self.cell.lift(form) for form, _ in self._stated_equations]).basis
        candidates = Candidates(self.cell.kept, echelons_of(forms, self.model.integers), self.model.integers)
        self.pool.reference = self.pool.reference or next(iter(self.pool.points.values()))
        sample = Sample(self._new_finder(), self.pool, candidates, self.pool.reference, Goal({}))
        spanning, self.pool.bases = Spanning(sample), sample.bases
        spanning.equations += forms
        return spanning

    def _rows_through(self, spanning: Spanning, forms: Iterable[Sparse]) -> list[Sparse]:
        """The homogeneous rows on which the forms have their values at the sample."""
        positions, origin = {column: k for k, column in enumerate(self.cell.kept)}, spanning.sample.origin
        return [
            self.homogeneous({positions[j]: a for j, a in form.items()}, fmpq(value_at(form, origin)))
            for form in forms
        ]

    def _publish(self, spanning: Spanning, span: DimensionProof, assumed: int) -> None:
        sample = spanning.sample
        span.least, span.most, span.witnesses = sample.rank, spanning.most, sample.witnesses(self.cell)
        span.equations = self._rows_through(spanning, spanning.equations)
        if span.equations:
            span.point_trees = {0: assemble(spanning.proof(), self.model.size, assumed)}

    @cached_property
    def _faces(self) -> Faces:
        return Faces(self._new_finder(), self.pool, self.cell, list(map(self.relation, self.whole.equations)))

    @cached_property
    def _faces_of_open_dimension(self) -> Faces:
        return Faces(self._new_finder(), self.pool, self.cell, self._stated_equations)

    def judge_face(self, form: Sparse, rhs: fmpq, found: Maximum, face: DimensionProof) -> None:
        if not self._has_point():
            return
        self.maximizer.start_from_pool(form, found)
        if found.bound is not None and found.bound < rhs:
            return
        report("testing the face", is_step=True)
        cut, goal = self.homogeneous(form, rhs), self.maximizer.aim_at(form)
        with self._spanning_whole() as whole:
            if whole is not None:
                (faces := self._faces_of_open_dimension).inherit(whole.problem)
                with faces.assuming(form, rhs):
                    Weakness(self, faces, cut, goal).run(face)
        if face.pair and self.whole.dimension is not None:
            # The dimension came in the same turn, so the face's tree will assume the set's equations too.
            first, added = self.model.size + 1, len(self.whole.equations)
            face.point_trees[0] = face.point_trees[0].renumbered(lambda k: k + added * (k >= first))
        if face.pair or self.is_equation(form, rhs):
            return
        with self._faces.assuming(form, rhs):
            if not (weakness := Weakness(self, self._faces, cut, goal)).run(face):
                assert weakness.spanning is not None
                self._publish(weakness.spanning, face, 1 + len(self.whole.equations))
                self.maximizer.start_from_pool(form, found)

    def find_face(self, form: Sparse, rhs: fmpq, found: DimensionProof) -> None:
        report("finding the dimension of the face", is_step=True)
        with self._faces.assuming(form, rhs):
            candidates = self._faces.candidates()
            candidates.settle(self.cell.lift(form))
            spanning = Spanning(self._faces.sample(self.maximizer.aim_at(form), candidates))
            try:
                spanning.run()
            finally:
                self._publish(spanning, found, 1 + len(self.whole.equations))

    def shoot(self, core: list[Witness], point: Sparse, find_facet: bool, budget: float = inf) -> Segment:
        from exactfacet.integer.separation.shooting import shoot

        return shoot(self, self.maximizer, core, point, find_facet, budget)

    def shoot_from_any_core(self, point: Sparse) -> tuple[list[Witness], Segment]:
        from exactfacet.integer.separation.aiming import aimed
        from exactfacet.integer.separation.tilting import Tilting

        core = self.whole.witnesses
        if not self.model.has_guesses or self.cell.kept != list(range(self.model.width)):
            return core, self.shoot(core, point, True)
        if self.whole.most <= parameters.MOST_DIMENSION_FROM_THE_MIDDLE:
            with suppress(OutOfWorkError):
                return core, self.shoot(core, point, True, parameters.WORK_FROM_THE_MIDDLE)
        tilting = Tilting(self, self.maximizer, self._faces, point)
        forms = tilting.violated_cuts()
        for attempt, form in enumerate(cycle(forms[: parameters.CUTS_TO_TILT])):
            with suppress(OutOfWorkError):
                return aimed(
                    self,
                    self.cell,
                    tilting.facet_from(form, parameters.WORK_OF_A_TILT << attempt // 2),
                    point,
                )
        return core, self.shoot(core, point, True)
