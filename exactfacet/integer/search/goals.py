"""A form to maximize, with what earlier searches have learnt about it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from exactfacet.integer import parameters
from exactfacet.integer.cuts.splits import likely_splits
from exactfacet.integer.model.rows import Integers, Level
from exactfacet.integer.nodes.subproblem import Subproblem
from exactfacet.integer.proof.facts import Form, ProvenCut
from exactfacet.integer.search.branching import Brancher

if TYPE_CHECKING:
    from exactfacet.integer.cuts.rounds import Rounds


class Goal:
    """`rounds` has its cuts, and is None until a search was hard. `proof_work` is that of its last proof.

    If the goal is a rounding cut, `split` is the form that was rounded. The cuts rest on the subproblem in
    which they were found, so a goal serves that subproblem and those within it.
    """

    def __init__(self, terms: Integers, lemmas: Sequence[ProvenCut] = ()) -> None:
        self.terms, self.lemmas = terms, lemmas
        self.brancher = Brancher(terms)
        self.rounds: Rounds | None = None
        self.split: Integers | None = None
        self.proof_work, self.has_all_cuts = 0.0, False

    def tighten(self, problem: Subproblem, level: Level, is_lasting: bool = True) -> list[int]:
        """Add cuts toward that level for the rest of the scope. Returns rows that are worth branching on."""
        from exactfacet.integer.cuts.rounds import Rounds, add_cut, recovered_split

        if (rounds := self.rounds) is None:
            self.split = recovered_split(problem, self.terms) if is_lasting else None
            (rounds := Rounds(self.terms, self.lemmas)).run(problem, level, parameters.CUTS_PER_ROUND)
            self.rounds = rounds if is_lasting else None
        for cut in rounds.binding:
            add_cut(problem, cut)
        splits = [problem.variable_for(Form(form)) for form in likely_splits(self.terms, problem.model)]
        self.brancher.bump(splits)
        return splits

    def find_more_cuts(self, problem: Subproblem, level: Level, until: float) -> None:
        """For as long as they pay, or until that much work is done."""
        if problem.floats is None:
            return
        from exactfacet.integer.cuts.rounds import Rounds

        self.rounds = self.rounds or Rounds(self.terms, self.lemmas)
        self.rounds.run_while_they_pay(problem, level, until)
        self.has_all_cuts = problem.work.done < until
