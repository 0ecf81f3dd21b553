"""Asserting that a separator's cuts are valid."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from numbers import Number as AnyNumber
from typing import Any

from exactfacet.arithmetic.numbers import Floats, Number, approximate_text, floats_from, shortest_text
from exactfacet.audit.audit_report import point_words
from exactfacet.audit.outcomes import claim_words
from exactfacet.formats.cuts import read_cuts
from exactfacet.queries.certifying import certify, checked_tolerance
from exactfacet.queries.equations import claimed_sides
from exactfacet.queries.infeasibility import warn_if_barely_empty
from exactfacet.queries.results import Certification
from exactfacet.reports.wording import tolerance_words
from exactfacet.sets.arrays import is_from, modelling_library_of
from exactfacet.sets.linear import Inequality
from exactfacet.sets.polyhedron import Polyhedron, checked_set, counted

_MOST_SHOWN = 5


def assert_valid(
    polyhedron: Polyhedron,
    cuts: Any,
    tolerance: Number = 0,
    *,
    time_limit: float | None = 60,
    floats: Floats = "decimal",
    nearest_fraction: int | None = None,
) -> list[Certification]:
    """Fail a test unless every cut is proven valid.

    Args:
        polyhedron: The set. If it has integer variables, the cuts are judged on its integer hull.
        cuts: One cut or several, in any form that `certify` takes; text with a cut in each line; a `Path`;
            or None for no cut.
        tolerance: Let a point violate a cut by this times the cut's largest coefficient.
        time_limit: Seconds for each cut.
        floats: Read a decimal as written (`"decimal"`) or as its nearest double (`"binary"`).
        nearest_fraction: Read each decimal as the nearest fraction with at most this denominator.
    Returns:
        The result for each cut, with its certificate. An equation has one for each side.
    Raises:
        AssertionError: A cut is invalid or undecided. The message has the cut, the point and the violation.
        InputError: A cut cannot be read, or names an unknown variable.

    >>> pair = Polyhedron.from_inequalities(["2 x + 3 y <= 4"], binaries=True)
    >>> _ = assert_valid(pair, ["x + y <= 1"])
    >>> assert_valid(pair, ["x + 2 y <= 1"])
    Traceback (most recent call last):
    AssertionError: 1 of 1 cut is invalid
      cut        x + 2 y <= 1
      cuts off   y = 1, all others 0
      violation  1, which is 0.5 of the largest coefficient
    """
    __tracebackhide__ = True
    allowed = checked_tolerance(tolerance)
    listed = cuts_in(cuts, checked_set(polyhedron), floats_from(floats, nearest_fraction))
    results = [certify(polyhedron, cut, tolerance=allowed, time_limit=time_limit) for cut in listed]
    invalid = [result for result in results if result.verdict == "invalid"]
    undecided = [result for result in results if result.verdict == "undecided"]
    if not (failed := invalid + undecided):
        warn_if_barely_empty(polyhedron, no_float=False, is_known_empty=False)
        return results
    kinds = {f"invalid{tolerance_words(failed[0].tolerance)}": invalid, "undecided": undecided}
    total = counted(len(results), "cut")
    lines = [
        ", and ".join(
            f"{len(found):,} of {total} {'is' if len(found) == 1 else 'are'} {kind}"
            for kind, found in kinds.items()
            if found
        )
    ]
    for result in failed[:_MOST_SHOWN]:
        lines += [f"  {label:10} {text}" for label, text in fault_lines(result)]
    lines += [f"  and {len(failed) - _MOST_SHOWN:,} more"] * (len(failed) > _MOST_SHOWN)
    raise AssertionError("\n".join(lines))


def fault_lines(result: Certification) -> list[tuple[str, str]]:
    """A cut that is not proven valid, with the point and the violation if it is invalid."""
    cut = "cut", f"{result.name}: " * bool(result.name) + claim_words(result)
    if result.witness is None or result.violation is None:
        return [cut, ("undecided", "the time limit came before a proof, or a point against it")]
    size = text if len(text := shortest_text(result.violation)) <= 20 else approximate_text(result.violation)
    if result.relative_violation is not None:
        size += f", which is {approximate_text(result.relative_violation, 3)} of the largest coefficient"
    return [cut, ("cuts off", point_words(result.witness)), ("violation", size)]


def cuts_in(returned: Any, polyhedron: Polyhedron, floats: Floats) -> list[Inequality]:
    """The cuts in whatever a separator may return."""
    if isinstance(returned, os.PathLike):
        return read_cuts(returned, polyhedron, floats=floats)
    if isinstance(returned, str):
        returned = list(filter(str.strip, returned.splitlines()))
    is_pair = isinstance(returned, tuple) and len(returned) == 2 and isinstance(returned[1], AnyNumber)
    is_relation = modelling_library_of(returned) or is_from(returned, "sympy")
    if is_pair or is_relation or isinstance(returned, Mapping) or not isinstance(returned, Iterable):
        returned = [] if returned is None else [returned]
    return [side for cut in returned for side in claimed_sides(polyhedron, cut, floats)]
