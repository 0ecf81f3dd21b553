"""A form to maximize, with what earlier searches have learnt about it."""

from __future__ import annotations

from collections.abc import Sequence

from exactfacet.integer.cuts.splits import likely_splits
from exactfacet.integer.model.rows import Integers, Level
from exactfacet.integer.nodes.region import Region
from exactfacet.integer.proof.facts import Form, ProvenCut
from exactfacet.integer.search.branching import Brancher


class Goal:
    """`cuts` bind it at the root, and are None until a search was hard. `proof_work` is that of its last proof.

    `split` is the one that it seems to be rounded from. The cuts rest on the region in which they were found,
    so a goal serves that region and those within it.
    """

    def __init__(self, terms: Integers, lemmas: Sequence[ProvenCut] = ()) -> None:
        self.terms, self.lemmas = terms, lemmas
        self.brancher = Brancher(terms)
        self.cuts: list[ProvenCut] | None = None
        self.split: Integers | None = None
        self.proof_work = 0.0

    def tighten(self, region: Region, level: Level, is_lasting: bool = True) -> list[int]:
        """Add cuts toward that level for the rest of the scope. Returns rows that are worth branching on."""
        from exactfacet.integer.cuts.rounds import add_cut, binding_cuts, recovered_split

        if self.cuts is None and is_lasting:
            self.split = recovered_split(region, self.terms)
        cuts = binding_cuts(region, self.terms, level, self.lemmas) if self.cuts is None else self.cuts
        self.cuts = cuts if is_lasting else self.cuts
        for cut in cuts:
            add_cut(region, cut)
        splits = [region.variable_for(Form(form)) for form in likely_splits(self.terms, region.model)]
        self.brancher.blame(splits)
        return splits
