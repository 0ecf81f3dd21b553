"""The one question that all integer geometry asks: does some point take a form above a threshold?"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from flint import fmpq

from exactfacet.arithmetic.vectors import Sparse, dot
from exactfacet.certificates.evidence import Derive, Step
from exactfacet.integer.lattice import Lattice
from exactfacet.integer.neighbours import found_near
from exactfacet.integer.region import Region
from exactfacet.integer.search import Search
from exactfacet.lp.solver import maximize
from exactfacet.lp.system import Unbounded

# Most searches end within this many nodes. The others start again, with cuts and strong branching.
QUICK_NODES = 100


class Answer(NamedTuple):
    """`steps` prove the final threshold in `region`, or are None if a point or a `ray` came first."""

    region: Region
    steps: list[Step] | None
    ray: Sparse | None = None


def exceed(
    region: Region,
    form: Sparse,
    threshold: fmpq,
    on_point: Callable[[Sparse], bool],
    until_improved: bool = False,
    near: Sparse | None = None,
) -> Answer:
    """Give `on_point` each better integer point, for as long as it returns True.

    With `until_improved`, a search that has found a point goes on for a few nodes only. Points `near` a
    known one are tried first.
    """
    system = region.system
    ends = {
        k: end for k, a in form.items() if (end := (system.upper if a > 0 else system.lower)[k]) is not None
    }
    if len(ends) == len(form) and dot(form, ends) <= threshold:
        return Answer(region, [Derive("bound", {})])
    if len(ends) < len(form):
        outcome = maximize(system, form, region.use_floats)
        if isinstance(outcome, Unbounded):
            return Answer(region, None, system.matrix.columns_of(outcome.ray))
    if near is not None and found_near(region, near, form, threshold, on_point):
        return Answer(region, None)
    inner, branchable, report = region, sorted(region.integers), on_point
    if region.has_free_integers and not system.is_crossed and (lattice := Lattice(region, form)).unbounded:
        names = []
        for bounded in lattice.bounded:
            inner, name = inner.with_side_form(bounded)
            names.append(name)
        inner = inner.with_side_rows([(name, None, None) for name in names])
        branchable = list(inner.aliases)

        def report(point: Sparse, /) -> bool:
            return on_point(lattice.complete(point))

    search = Search(inner, form, threshold, branchable, report)
    steps = search.run(QUICK_NODES if inner.relaxation.model else None, until_improved)
    if steps is None and not search.is_stopped:
        from exactfacet.integer.cutting import with_cuts

        inner = with_cuts(inner, form)
        steps = Search(inner, form, search.threshold, branchable, report).run(None, until_improved)
    return Answer(region, None) if steps is None else Answer(*region.adopt(inner, steps))


def find_point(region: Region, on_point: Callable[[Sparse], bool]) -> Answer:
    """Find any integer point, or prove that there is none. `on_point` must return False."""
    return exceed(region, {}, fmpq(-1), on_point)
