"""Small exact multipliers in the place of rounded floats.

Branch and bound stores duals rounded over a power of two, such as 357913941/1073741824 for 1/3. The nearest
fractions with small denominators are tried, then the exact duals of the LP on the same rows. The checker's
own step must accept a candidate, so the worst outcome is the stored multipliers.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from exactfacet.arithmetic.vectors import primitive
from exactfacet.certificates import checker
from exactfacet.certificates.checker import Vector
from exactfacet.certificates.reader import exact
from exactfacet.explanations.record import form_of, vector_of
from exactfacet.lp.solver import maximize
from exactfacet.lp.system import System, Unbounded

_DENOMINATORS = (1, 2, 3, 4, 6, 8, 12, 20, 60, 1000)
_MOST_ROWS_TO_SOLVE = 60


def entries_of(multipliers: Vector) -> dict[str, str]:
    return {str(k): str(exact(y)) for k, y in multipliers.items() if y}


def small_multipliers(tree: checker.Tree, kind: str, stored: Any, goal: Any) -> dict[str, str]:
    """The entries of a `bound` or `empty` step that close the tree's current node, with the fewest digits."""
    given = checker.vector(stored, tree.rows)
    if not given or (kind == "bound" and _bits(given) <= 6 * len(given)):
        return entries_of(given)
    best = given
    for candidates in (_rounded(given, kind), _solved(tree, given, kind, goal)):
        for candidate in candidates:
            if _bits(candidate) < _bits(best) and _closes(tree, [kind, entries_of(candidate)], goal):
                best = candidate
                break
        if _bits(best) <= 8 * len(best):
            break
    return entries_of(best)


def _bits(multipliers: Vector) -> int:
    return sum(y.numerator.bit_length() + y.denominator.bit_length() for y in multipliers.values() if y)


def _closes(tree: checker.Tree, step: list[Any], goal: Any) -> bool:
    try:
        tree.close(step, goal)
    except checker.RejectedError:
        return False
    return bool(step[1]) or step[0] == "bound"


def _rounded(given: Vector, kind: str) -> Iterator[Vector]:
    # A contradiction has no scale of its own.
    unit = max(abs(Fraction(y)) for y in given.values()) if kind == "empty" else Fraction(1)
    for denominator in _DENOMINATORS:
        yield {k: (y / unit).limit_denominator(denominator) for k, y in given.items()}


def _solved(tree: checker.Tree, given: Vector, kind: str, goal: Any) -> Iterator[Vector]:
    if len(given) > _MOST_ROWS_TO_SOLVE:
        return
    width = tree.piece.width
    sides = [
        (None if low is None else exact(low), None if high is None else exact(high))
        for low, high in ((tree.lower[k], tree.upper[k]) for k in (*range(width), *given))
    ]
    forms = [form_of(tree.forms[k]) for k in given]
    rows = [(form, *ends) for form, ends in zip(forms, sides[width:], strict=True)]
    system = System.of(sides[:width], rows)
    objective = form_of(goal[0]) if kind == "bound" else {}
    if not isinstance(outcome := maximize(system, objective, use_floats=False), Unbounded):
        duals = {k: y for at, k in enumerate(given, width) if (y := outcome.multipliers.get(at))}
        yield vector_of(duals if kind == "bound" else primitive(duals))
