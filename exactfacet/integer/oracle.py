"""The one question that all integer geometry asks: does some point take a form above a threshold?"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from flint import fmpq

from exactfacet.arithmetic.vectors import Sparse
from exactfacet.certificates.evidence import Step
from exactfacet.integer.lattice import Lattice
from exactfacet.integer.region import Region
from exactfacet.integer.search import Search
from exactfacet.lp.solver import maximize
from exactfacet.lp.system import Unbounded


class Answer(NamedTuple):
    """`steps` prove the final threshold in `region`, or are None if a point or a `ray` came first."""

    region: Region
    steps: list[Step] | None
    ray: Sparse | None = None


def exceed(region: Region, form: Sparse, threshold: fmpq, on_point: Callable[[Sparse], bool]) -> Answer:
    """Give `on_point` each better integer point, for as long as it returns True."""
    system = region.system
    if any((system.upper[k] if a > 0 else system.lower[k]) is None for k, a in form.items()):
        outcome = maximize(system, form, region.use_floats)
        if isinstance(outcome, Unbounded):
            return Answer(region, None, system.matrix.columns_of(outcome.ray))
    if region.has_free_integers and not system.is_crossed and (lattice := Lattice(region, form)).unbounded:
        region = region.with_rows([(bounded, None) for bounded in lattice.bounded], as_forms=True)
        branchable = range(system.matrix.size, region.system.matrix.size)
        search = Search(region, form, threshold, branchable, lambda point: on_point(lattice.complete(point)))
    else:
        search = Search(region, form, threshold, sorted(region.integers), on_point)
    return Answer(region, search.run())


def find_point(region: Region, on_point: Callable[[Sparse], bool]) -> Answer:
    """Find any integer point, or prove that there is none. `on_point` must return False."""
    return exceed(region, {}, fmpq(-1), on_point)
