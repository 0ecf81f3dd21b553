"""The primal heuristics of a model, or of one face, behind one interface.

Each proposes columns in floating point or from the search for conflicts. They become a point only once they
have been made exact and checked against every row, so no heuristic needs to be right.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from flint import fmpq

from exactfacet.integer import parameters
from exactfacet.integer.heuristics.fibres import Fibres
from exactfacet.integer.model.rows import Integers, Level, Point, floor_of, rational, shifted, value_at
from exactfacet.integer.nodes.subproblem import Subproblem
from exactfacet.lp.system import System

if TYPE_CHECKING:
    from exactfacet.integer.heuristics.snapping import Snapper
    from exactfacet.integer.nodes.conflicts import ConflictSearch
    from exactfacet.integer.nodes.relaxation import Guess
    from exactfacet.lp.highs import Floats


class Face(NamedTuple):
    """The points with `terms . x = level`, which is the maximum. The subproblem has that as its `row`."""

    terms: Integers
    level: Level
    row: int | None


WHOLE = Face({}, 0, None)


class Finder:
    """Its points lie in the model and on `face`. They are sought within the subproblem's current bounds."""

    def __init__(self, problem: Subproblem, fibres: Fibres) -> None:
        self.problem, self.fibres, self.model = problem, fibres, problem.model
        self.face = WHOLE
        self._zero = Point()
        self._pull: tuple[Point, Floats] | None = None

    @cached_property
    def snapper(self) -> Snapper:
        from exactfacet.integer.heuristics.snapping import Snapper

        assert self.problem.floats is not None
        return Snapper(self.model, self.problem.floats)

    def is_on_face(self, point: Point) -> bool:
        return bool(value_at(self.face.terms, point) == self.face.level)

    def confirmed(self, values: Floats, near: Point | None = None, insists: bool = True) -> Point | None:
        """An exact point at about these columns. If it `insists`, an LP may choose the continuous ones."""
        model, start = self.model, near or self._zero
        effect = model.effect(self.snapper.move(start, values, self.face.terms if near else {}))
        point = shifted(start, effect)
        if (model.allows(near, effect) if near else model.contains(point)) and self.is_on_face(point):
            return point if model.is_accepted(point) else None
        return self._best_in_fibre(point, self.face.terms) if insists else None

    def _best_in_fibre(self, vector: Point, goal: Integers) -> Point | None:
        """A point of the face with the vector's integer columns, and the others from an exact LP."""
        if self.model.is_pure:
            return None
        self.model.work.spend(parameters.WORK_OF_A_FIBRE)
        found = self.fibres.best(vector, goal)
        return (
            found if found is not None and self.is_on_face(found) and self.model.is_accepted(found) else None
        )

    def best_near(self, values: Floats, goal: Integers, threshold: Level) -> Point | None:
        """As `confirmed`, but the best point of the fibre if the goal would not pass its threshold."""
        point = self.confirmed(values)
        if point is None or value_at(goal, point) > threshold or goal.keys() <= self.model.integers:
            return point
        return self._best_in_fibre(point, goal) or point

    def completed(self, search: ConflictSearch, near: Point | None) -> Point | None:
        """A point with the binary columns of the search. The others come from its bounds or from an LP."""
        model = self.model
        for start in (None,) if near is None or all(search.is_binary) else (near, None):
            point = model.point(search.columns(start))
            model.work.spend(1)
            if model.contains(point) and self.is_on_face(point):
                return point if model.is_accepted(point) else None
        return self._best_in_fibre(point, self.face.terms)

    def repaired(self, vector: Point) -> Point | None:
        """A point like an infeasible vector: with its integer columns rounded, or else from a search."""
        from exactfacet.integer.nodes.conflicts import ConflictSearch

        model = self.model
        rounded = {j: floor_of(value + fmpq(1, 2)) for j, value in vector.items() if j in model.integers}
        near = model.point(model.columns_of(vector) | rounded)
        if model.contains(near):
            return near if model.is_accepted(near) else None
        if (point := self._best_in_fibre(near, {})) is not None:
            return point
        search = ConflictSearch(self.problem, self.problem.domain.bounds())
        search.aim_at(near)
        return self.completed(search, near) if search.run(parameters.WORK_OF_A_FIRST_POINT) else None

    def dive(
        self,
        is_wanted: Callable[[Guess], bool],
        locked: Iterable[int] = (),
        turns: int = parameters.WRONG_TURNS,
        is_careful: bool = False,
    ) -> Floats | None:
        from exactfacet.integer.heuristics.diving import dive

        return dive(self.problem, is_wanted, {*locked, *self.face.terms}, turns, is_careful)

    def _costs_toward(self, point: Point) -> Floats:
        """Costs that pull each variable that is tight at the point back to its bound."""
        if self._pull is None or self._pull[0] is not point:
            assert self.problem.floats is not None
            self._pull = point, self.problem.floats.pull(self.snapper.tight(self.snapper.floats_of(point)))
        return self._pull[1]

    def guess_at(self, vector: Point) -> Guess | None:
        """A vertex of the LP that is as tight as the vector is: the vector itself, if that is a vertex."""
        if (floats := self.problem.floats) is None:
            return None
        floats.set_costs(self._costs_toward(vector))
        guess = self.problem.guess()
        return guess if guess is not None and guess.is_feasible else None

    def nearest(self, origin: Point, start: Point, turns: int = parameters.WRONG_TURNS) -> Point | None:
        """A point that is like `origin`, reached by a move from `start`, which must be on the face."""
        if (floats := self.problem.floats) is None:
            return None
        floats.set_costs(self._costs_toward(origin))
        values = self.dive(lambda _: True, (), turns)
        return None if values is None else self.confirmed(values, start)

    def beyond(self, origin: Point, goal: Integers, level: Level, turns: int) -> Point | None:
        """A point near `origin`, which is on the face, that takes the goal above that level."""
        from exactfacet.lp.highs import nearest_float

        if (floats := self.problem.floats) is None:
            return None
        costs, shift = floats.costs_of(goal)
        least = nearest_float(level, shift)
        least += (
            nearest_float(1, shift + 1)
            if goal.keys() <= self.model.integers
            else parameters.VISIBLE * (1 + abs(least))
        )
        for pull in parameters.GOAL_PULLS:
            floats.set_costs(self._costs_toward(origin) + pull * costs)
            values = self.dive(lambda guess: bool(costs @ guess.values > least), goal, turns)
            if values is not None:
                point = self.confirmed(values, origin)
                return point if point is not None and value_at(goal, point) > level else None
        return None

    def roomiest(self) -> Point | None:
        """A point whose integer columns leave the rows slack, so that many short moves lead on from it."""
        if (floats := self.problem.floats) is None:
            return None
        domain, goal = self.problem.domain, {}
        for j in self.model.integers:
            downs, ups = self.model.locks[j]
            if downs != ups and (domain.upper if downs > ups else domain.lower)[j] is not None:
                goal[j] = 1 if downs > ups else -1
        floats.set_objective(goal)
        values = self.dive(lambda _: True)
        return None if values is None else self.confirmed(values)

    def by_solver(
        self,
        system: System,
        goal: Integers,
        least: Level | None,
        budget: float,
        first: bool,
        is_part: bool = False,
    ) -> Point | None:
        """Ask HiGHS's MIP solver for the best point that takes the goal to `least`, or just the `first`."""
        from exactfacet.lp.mip import guess_integer_point

        integers, floor = sorted(self.model.integers), None if least is None else fmpq(least)
        share = parameters.SHARE_OF_A_PART if is_part else 1
        costs = (
            share * parameters.WORK_OF_A_ROUND_OF_THE_SOLVER,
            share * parameters.WORK_OF_A_NODE_OF_THE_SOLVER,
        )
        values, spent = guess_integer_point(
            system, integers, rational(goal), floor, budget, costs, first, is_part
        )
        self.problem.work.spend(share * parameters.WORK_OF_THE_SOLVER + spent)
        return None if values is None else self.best_near(values, goal, least or 0)
