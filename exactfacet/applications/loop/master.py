"""The master problem: a model's own rows, and the cuts that are still worth their place.

A cut that has been slack for a few rounds moves to a pool, and comes back when an optimum violates it. Cuts
leave only when the bound has just improved, so the loop cannot cycle.
"""

from __future__ import annotations

from exactfacet.applications.loop.progress import LoopCut
from exactfacet.applications.models import decided
from exactfacet.queries.optimizing import optimize
from exactfacet.queries.results import Optimum
from exactfacet.sets.linear import Objective
from exactfacet.sets.polyhedron import Polyhedron

_SLACK_ROUNDS = 3


class Master:
    def __init__(self, model: Polyhedron, no_float: bool) -> None:
        self.model, self._no_float = model, no_float
        self.keeps_integers = False
        self.active: list[LoopCut] = []
        self._pool: list[LoopCut] = []
        self._slack_for: dict[str | None, int] = {}
        self._last: Optimum | None = None

    def forget_objective(self) -> None:
        self.model, self._last = self.model.with_objective(Objective("maximize", {})), None

    def solve(self, new_cuts: list[LoopCut]) -> Optimum:
        """The optimum under every cut so far, those in the pool included."""
        self.active += new_cuts
        while True:
            problem = self.model.with_rows([cut.cut for cut in self.active])
            best = decided(
                optimize(problem if self.keeps_integers else problem.relax(), no_float=self._no_float)
            )
            violated = {cut.cut.name for cut in self._pool if _violates(best, cut)}
            if not violated:
                return best
            self.active += [cut for cut in self._pool if cut.cut.name in violated]
            self._pool = [cut for cut in self._pool if cut.cut.name not in violated]

    def drop_slack_cuts(self, best: Optimum) -> None:
        last, self._last = self._last, best
        # An integer optimum also rests on cuts that are slack at it.
        if self.keeps_integers or best.objective is None or best.point is None:
            return
        for cut in self.active:
            slack = cut.cut.violation(best.point) < 0
            self._slack_for[cut.cut.name] = self._slack_for.get(cut.cut.name, 0) + 1 if slack else 0
        if last is not None and last.objective != best.objective:
            self._pool += [cut for cut in self.active if self._slack_for[cut.cut.name] >= _SLACK_ROUNDS]
            self.active = [cut for cut in self.active if self._slack_for[cut.cut.name] < _SLACK_ROUNDS]

    def keep_integers(self) -> None:
        """Solve integer programs from now on. They are too costly to repeat for the sake of a pool."""
        self.keeps_integers, self.active, self._pool = True, self.active + self._pool, []


def _violates(best: Optimum, cut: LoopCut) -> bool:
    stops_ray = best.ray is not None and cut.cut.activity(best.ray) > 0
    return stops_ray or (best.point is not None and cut.cut.violation(best.point) > 0)
