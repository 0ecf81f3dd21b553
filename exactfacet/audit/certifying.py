"""`certify` for many cuts of one set, on several workers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from typing import Any

from exactfacet.arithmetic.numbers import Floats, floats_from
from exactfacet.audit.findings import Audit
from exactfacet.audit.sharing import Exchange
from exactfacet.errors import InputError
from exactfacet.parallel.executors import in_order
from exactfacet.queries.common import Method
from exactfacet.queries.equations import claimed_sides
from exactfacet.queries.results import Certification
from exactfacet.queries.starting import take_start
from exactfacet.sets.linear import Equation, Inequality
from exactfacet.sets.local import within
from exactfacet.sets.polyhedron import Polyhedron, checked_set, lazy_rows_of


def certify_all(
    polyhedron: Polyhedron,
    cuts: Iterable[Any],
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    method: Method = "auto",
    no_float: bool = False,
    time_limit: float | None = None,
    floats: Floats = "decimal",
    nearest_fraction: int | None = None,
    validity_only: bool = False,
    tighten: bool = False,
    facet_only: bool = False,
    tolerance: Any = None,
    extras: bool = True,
    start: Any = None,
) -> Iterator[Certification]:
    """The result of `certify` for each cut, in order, each as soon as it and those before it are ready.

    Args:
        polyhedron: The set. If it has integer variables, the cuts are judged on its integer hull.
        cuts: Inequalities in any form that `certify` takes, or the result of `read_cuts`.
        jobs: The number of processes.
        scheduler: The address of a Dask scheduler, instead of `jobs`.
        method: The witnesses of the rank test: `"vertices"`, `"lp"` or `"auto"`.
        no_float: Use no floating-point solver, even to guess.
        time_limit: Seconds for each cut.
        floats: Read a decimal as written (`"decimal"`) or as its nearest double (`"binary"`).
        nearest_fraction: Read each decimal as the nearest fraction with at most this denominator.
        validity_only: Decide only between `valid` and `invalid`.
        tighten: Also classify each slack or invalid cut with its right side moved to `best_rhs`.
        facet_only: Decide only between `facet`, `improper`, `weak`, `invalid` and `empty`.
        tolerance: Call a cut `invalid` only if a point violates it by more than this times its largest
            coefficient. It implies `validity_only`.
        extras: If False, a slack or invalid cut gets only a short search for `best_rhs` and the dimension.
        start: A known solution of an integer model, as a file or a point, for the search to begin at.

    Returns:
        An iterator. A cut that keeps killing its worker is `undecided`, with a warning.

    Raises:
        InputError: A cut cannot be read or names an unknown variable, or the options conflict.

    >>> square = Polyhedron.from_inequalities(["0 <= x <= 1", "0 <= y <= 1"])
    >>> [str(result.verdict) for result in certify_all(square, ["x <= 1", "x + y <= 1"])]
    ['facet', 'invalid']
    """
    checked_set(polyhedron)
    if isinstance(cuts, str) or not isinstance(cuts, Iterable):
        raise InputError("expected a list of cuts; `read_cuts` makes one from a file")
    floats = floats_from(floats, nearest_fraction)
    claims = [claimed_sides(polyhedron, cut, floats) for cut in cuts]
    if lazy_rows_of(polyhedron) and (jobs != 1 or scheduler is not None):
        raise InputError("a set with rows on demand is certified in one process, where its separator is")
    options = {"validity_only": validity_only, "facet_only": facet_only, "tolerance": tolerance}
    audit = Audit(polyhedron, method, no_float, time_limit, tighten=tighten, extras=extras, **options)
    # Workers get it with the other points that this process knows.
    take_start(polyhedron, start, no_float, time_limit, floats)
    if audit.tolerance is not None and any(len(sides) > 1 for sides in claims):
        raise InputError("a tolerance is for an inequality; give '<=' and '>=' one at a time")
    written = [
        Equation(cut.coefficients, cut.rhs, cut.name, given=cut.given) if other else cut
        for cut, *other in claims
    ]
    if lazy_rows_of(polyhedron):
        return (audit.certify(cut) for cut in written)

    def give_up(cut: Inequality | Equation, reason: str) -> Certification:
        from exactfacet.formats.text import warn

        warn(f"{cut.name or cut} is given up: {reason}")
        return replace(audit, time_limit=0).certify(cut)

    arrivals = Exchange(audit).run(Audit.certify, written, jobs, scheduler, give_up)

    def on_the_given_set(result: Certification) -> Certification:
        """A result comes back with a copy of the set, which would remember nothing."""
        tightened = result.tightened and on_the_given_set(result.tightened)
        return replace(result, polyhedron=within(polyhedron, result.given), tightened=tightened)

    def results() -> Iterator[Certification]:
        with closing(arrivals):
            yield from map(on_the_given_set, in_order(arrivals))

    return results()
