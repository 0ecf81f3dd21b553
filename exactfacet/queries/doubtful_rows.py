"""Rows on demand that a certificate states, and that the separator has not returned again.

Such a row may still hold for every point that the separator accepts. That is a question of validity on the
set with rows on demand, and is put to `certify`. Its answer counts once the checker has accepted it.
"""

from __future__ import annotations

from collections.abc import Sequence

from exactfacet.arithmetic.numbers import to_rational
from exactfacet.certificates import checker
from exactfacet.certificates.matching import MismatchError
from exactfacet.deadline import time_limited
from exactfacet.queries.certifying import certify
from exactfacet.queries.verdicts import Verdict
from exactfacet.sets.lazy_rows import LazyRows
from exactfacet.sets.linear import Inequality
from exactfacet.sets.pieces import Row
from exactfacet.sets.polyhedron import Polyhedron, lazy_rows_of, named

SECONDS = 20
"""The limit for all the rows of one call."""


def unproven_rows(polyhedron: Polyhedron, rows: Sequence[Row]) -> list[Row]:
    """The rows whose validity is still open at the limit.

    Raises:
        MismatchError: The separator accepts a point that violates one of them.
    """
    lazy = lazy_rows_of(polyhedron)
    assert lazy is not None
    with time_limited(SECONDS):
        return [row for row in rows if not _is_proven(polyhedron, lazy, row)]


def _is_proven(polyhedron: Polyhedron, lazy: LazyRows, row: Row) -> bool:
    terms = named(lazy.columns, row.coefficients)
    sides = [] if row.upper is None else [Inequality(terms, row.upper)]
    sides += [] if row.lower is None else [Inequality(terms, row.lower, ">=")]
    for side in sides:
        result = certify(polyhedron, side, validity_only=True)
        if result.verdict == Verdict.UNDECIDED:
            return False
        checker.check(result.certificate)
        if result.witness is not None:
            point = {j: to_rational(result.witness.get(name, 0)) for j, name in enumerate(lazy.columns)}
            raise MismatchError(
                f"the separator accepts {lazy.words(point)}, so {lazy.text(row)} is not one of its rows"
            )
    return True
