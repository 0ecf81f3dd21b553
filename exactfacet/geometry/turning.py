"""Turning a row about the face of a valid cut until it is valid too, by Dinkelbach's iteration.

Rows and vectors are homogeneous, so that a row h is valid if h . v <= 0 for each point or ray v of the set.
Given a valid row c, the row h + t c is valid just for t at least the largest ratio (h . v) / -(c . v). Each
point or ray against h + t c has a ratio above t, which becomes the next t. Lifting a variable, tilting a cut
and splitting a cut into facets are all this one step.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from flint import fmpq

from exactfacet.arithmetic.vectors import Sparse, dot, moved, primitive
from exactfacet.certificates.evidence import Maximum, Witness
from exactfacet.geometry.hull import Hull


class Turn(NamedTuple):
    """`row` is h + t c in coprime integers. It is tight at `blocker`, and `found` proves it valid.

    If `t` is None, then no t will do, because `blocker` violates h and has no slack in c.
    """

    t: fmpq | None
    row: Sparse
    blocker: Witness
    found: Maximum


def turn(
    hull: Hull, row: Sparse, about: Sparse, start: Witness, solve: Callable[[Sparse], Maximum] | None = None
) -> Turn:
    """Add to `row` the least multiple of the valid row `about` that makes it valid.

    Args:
        hull: The set.
        row: h.
        about: c.
        start: Any point or ray of the set with slack in c, or one against h.
        solve: In place of `hull.maximum_of`. It may stop at a point against the row that it is given.
    """
    blocker, found = start, Maximum()
    while (slack := -dot(about, vector := blocker.homogeneous(hull.size))) > 0:
        t = dot(row, vector) / slack
        turned = primitive(moved(row, t, about))
        found = (solve or hull.maximum_of)(turned)
        if (further := found.violator(hull.relation(turned)[1])) is None:
            return Turn(t, turned, blocker, found)
        blocker = further
    return Turn(None, about, blocker, found)
