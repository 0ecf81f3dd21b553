"""Guesses at the split that a cut was rounded from, read off the cut's own coefficients.

A mixed-integer rounding cut gives like coefficients to the columns that its split treats alike. Branching on
their sum then does in one step what branching on single columns does in exponentially many.
"""

from __future__ import annotations

from exactfacet.integer import parameters
from exactfacet.integer.model.rows import Integers, Model


def likely_splits(goal: Integers, model: Model) -> list[Integers]:
    """Sums from the goal, then from the rows that its continuous columns lead to, the nearest first."""
    from_rows: list[Integers] = []
    seen, frontier = set[int](), [j for j in goal if j not in model.integers]
    for _ in range(parameters.STEPS_FROM_THE_GOAL):
        rows = sorted({k for j in frontier for k, _ in model.columns[j][1:]} - seen)
        from_rows += [form for k in rows for form in _like_sums(model.forms[k], model)[:1] if len(form) > 2]
        seen.update(rows)
        frontier = [j for k in rows for j in model.forms[k] if j not in model.integers]
    return (
        _like_sums(goal, model)[: parameters.SPLITS_FROM_THE_GOAL] + from_rows[: parameters.SPLITS_FROM_ROWS]
    )


def _like_sums(form: Integers, model: Model) -> list[Integers]:
    """The signed sums of the integer columns whose coefficients have one size, the longest first."""
    terms = {j: a for j, a in form.items() if j in model.integers}
    largest = max(map(abs, terms.values()), default=0)
    classes: dict[int, Integers] = {}
    for j, a in terms.items():
        # On this grid, coefficients that differ by rounding errors alone are equal.
        if size := (2 * abs(a) * parameters.COEFFICIENT_GRID + largest) // (2 * largest):
            classes.setdefault(size, {})[j] = 1 if a > 0 else -1
    return sorted((like for like in classes.values() if len(like) > 1), key=len, reverse=True)
