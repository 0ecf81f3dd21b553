"""Branch and bound for the points of the face a . x = b of a valid cut, guided by the cut itself.

The LP leaves out that equation and maximizes a . x, which is far better conditioned than a search for any
point on a hyperplane. A node whose bound is below b misses the face, and its duals, with the multiplier -1 on
the equation, prove it empty.
"""

from __future__ import annotations

from collections.abc import Callable

from exactfacet.integer import parameters
from exactfacet.integer.heuristics.finding import Finder
from exactfacet.integer.model.rows import Integers, Level, Point
from exactfacet.integer.proof.facts import Form
from exactfacet.integer.search.frontier import Closed
from exactfacet.integer.search.goals import Goal
from exactfacet.integer.search.reduction import narrow_forms
from exactfacet.integer.search.tree import Search


class FaceSearch(Search):
    """It works inside a scope in which the subproblem omits the face's row. `cut` is the face's left side."""

    def __init__(self, finder: Finder, cut: Goal, on_point: Callable[[Point], bool], budget: float) -> None:
        problem, face = finder.problem, finder.face
        is_hard = budget > parameters.QUICK_WORK and problem.floats is not None and bool(face.terms)
        forms = narrow_forms(problem) if budget > parameters.QUICK_WORK else []
        is_worth_cuts = (
            is_hard and not forms and (cut.rounds is not None or budget > 5 * parameters.QUICK_WORK)
        )
        splits = cut.tighten(problem, face.level, is_lasting=False) if is_worth_cuts else []
        rows = [problem.variable_for(Form(form)) for form in forms]
        super().__init__(finder, face.terms, face.level, on_point, cut.brancher, rows)
        self.branches_strongly, self.splits = is_worth_cuts, splits

    def set_threshold(self, value: Level) -> None:
        self.rounds, self.threshold, self.target = True, value, value

    def may_close_tie(self) -> bool:
        return False

    def leaf(self, is_bound: bool, multipliers: Integers, scale: int) -> Closed | None:
        return super().leaf(False, self.against_face(multipliers, scale) if is_bound else multipliers, 1)

    def against_face(self, multipliers: Integers, scale: int) -> Integers:
        """Multipliers that bound the goal, less the face's row."""
        row = self.finder.face.row
        return multipliers if row is None else multipliers | {row: -scale}
