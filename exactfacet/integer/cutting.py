"""Rounds of proven cuts at the root of a search."""

from __future__ import annotations

from flint import fmpq

from exactfacet.arithmetic.vectors import Sparse, primitive
from exactfacet.certificates.evidence import Branch, Derive, Lemma
from exactfacet.integer.mir import SPLIT, Separator, SplitCut
from exactfacet.integer.region import Region
from exactfacet.integer.relaxation import Integers

_ROUNDS = 8
_CUTS_PER_ROUND = 40
_MAX_DENSE_ENTRIES = 4_000_000


def with_cuts(region: Region, goal: Sparse) -> Region:
    """The region with further rows: the cuts that bind the goal after a few rounds."""
    base, goal = region, primitive(goal)
    rows: list[tuple[int, None, fmpq]] = []
    for round_number in range(_ROUNDS + 1):
        lp = region.relaxation
        lower, upper = lp.scale_sides(region.system.lower), lp.scale_sides(region.system.upper)
        lp.load(lp.system(lower, upper), goal)
        guess = lp.guess()
        if guess is None or guess.values is None or lp.width * len(lp.rows) > _MAX_DENSE_ENTRIES:
            break
        duals = lp.rounded_duals(guess)
        rows = [row for k, row in enumerate(rows, base.system.matrix.size) if duals and k in duals.numerators]
        is_last = round_number == _ROUNDS
        cuts = [] if is_last else Separator(lp, lower, upper, region.integers).cuts(_CUTS_PER_ROUND)
        for cut in cuts:
            base, name = _with_proof(base, region, cut)
            rows.append((name, None, fmpq(cut.rhs)))
        region = base.with_side_rows(rows)
        if not cuts:
            break
    return region


def _with_proof(base: Region, source: Region, cut: SplitCut) -> tuple[Region, int]:
    """Record a cut that was found in `source` as a spare lemma of `base`. Returns its form's name too."""
    base, split = base.with_side_form(_rational(cut.split))
    base, name = base.with_side_form(_rational(cut.form))
    names, factors = source.aliases | {SPLIT: split}, source.relaxation.factors
    leaves = [
        Derive(
            "bound",
            {names.get(k, k): y if k == SPLIT else y * factors[k] for k, y in numerators.items()},
            scale,
        )
        for numerators, scale in cut.sides
    ]
    return base.with_spare_lemma(Lemma(name, "<=", cut.rhs), [Branch(split, cut.at), *leaves]), name


def _rational(form: Integers) -> Sparse:
    return {j: fmpq(a) for j, a in form.items()}
