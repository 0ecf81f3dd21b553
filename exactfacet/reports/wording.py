"""Phrases that the terminal and the reports share."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from exactfacet.arithmetic.numbers import shortest_text
from exactfacet.sets.linear import Equation


def tolerance_words(tolerance: Fraction | None) -> str:
    """What follows "violates it".

    >>> tolerance_words(Fraction(1, 10**9))
    ' by more than 1e-9 times its largest coefficient'
    """
    return f" by more than {shortest_text(tolerance)} times its largest coefficient" if tolerance else ""


def row_options(equations: Iterable[Equation]) -> str:
    """The options that add the equations to a set, ready for a shell."""
    import shlex

    return " ".join(f"--row {shlex.quote(str(equation))}" for equation in equations)
