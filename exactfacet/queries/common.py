"""What the queries share: a set's remembered hull, the time limit, and the choice of rank test."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Literal

from flint import fmpq

from exactfacet.arithmetic.numbers import to_fraction
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.certificates.evidence import DimensionProof, Maximum, Witness
from exactfacet.collector import rare_collections
from exactfacet.errors import InputError, InputWarning, InternalError, LimitReachedError
from exactfacet.geometry.continuous import ContinuousHull
from exactfacet.geometry.hull import Hull
from exactfacet.geometry.vertices import enumeration_is_cheap, tight_generators
from exactfacet.queries.results import Proven
from exactfacet.sets.enumeration import require_cdd
from exactfacet.sets.polyhedron import Polyhedron, checked_set, lazy_rows_of, memory_of, pieces_of

Method = Literal["auto", "vertices", "lp"]


def hull_of(polyhedron: Polyhedron, no_float: bool) -> Hull:
    """The set remembers it, so that later queries start from what earlier ones have found."""
    memory, key = memory_of(checked_set(polyhedron)), ("hull", bool(no_float))
    if key in memory and memory[key].is_spoiled:
        del memory[key]
    hull: Hull = memory.get(key) or memory.setdefault(key, _new_hull(polyhedron, not no_float))
    return hull


@rare_collections()
def _new_hull(polyhedron: Polyhedron, use_floats: bool) -> Hull:
    if (lazy := lazy_rows_of(polyhedron)) is not None:
        from exactfacet.queries.lazy_hull import LazyHull

        return LazyHull(polyhedron, lazy, partial(_new_hull, use_floats=use_floats))
    if not polyhedron.integer_variables:
        return ContinuousHull(polyhedron, use_floats)
    from exactfacet.integer.hull import IntegerHull
    from exactfacet.integer.union import UnionHull

    return (UnionHull if len(pieces_of(polyhedron)) > 1 else IntegerHull)(polyhedron, use_floats)


@contextmanager
def until_limit(hull: Hull, time_limit: float | None) -> Iterator[None]:
    """Run the block until it ends or the limit passes, and go on quietly in either case."""
    with suppress(LimitReachedError), hull.working(time_limit):
        yield


def snapshot(span: DimensionProof) -> DimensionProof:
    """A copy that later work on the set leaves alone."""
    return replace(span, witnesses=list(span.witnesses), equations=list(span.equations))


def check_method(hull: Hull, method: str) -> None:
    if method not in ("auto", "vertices", "lp"):
        raise InputError(f"the method is 'auto', 'vertices' or 'lp', not {method!r}")
    if method == "vertices" and isinstance(hull, ContinuousHull):
        require_cdd()
    elif method == "vertices":
        cause = "the method 'vertices' is ignored for an integer hull, and for rows on demand"
        warnings.warn(cause, InputWarning, 3)


def enumerated_face(hull: Hull, method: Method, form: Sparse, rhs: fmpq) -> tuple[list[Witness], int] | None:
    """The tight vertices and rays with their dimension, where the method calls for them.

    An integer hull's witnesses are integer points under every method.
    """
    if isinstance(hull, ContinuousHull) and (
        method == "vertices" or (method == "auto" and enumeration_is_cheap(hull.live_cells))
    ):
        return tight_generators(hull.live_cells, form, rhs)
    return None


def require_agreement(by_vertices: int, by_lp: int | None) -> None:
    if by_vertices != by_lp:
        raise InternalError(f"enumeration gives dimension {by_vertices}, but the LPs give {by_lp}")


def open_range(span: DimensionProof) -> tuple[int, int] | None:
    return (span.least, span.most) if span.dimension is None else None


def extreme_value(
    found: Maximum, sign: int, shift: fmpq, exists: bool
) -> tuple[Fraction | None, tuple[Fraction | None, Fraction | None] | None]:
    """A maximum in the user's sign and with a constant added: its value, or else its range."""
    low, high = (
        None if end is None else to_fraction(sign * end + shift) for end in (found.reached, found.bound)
    )
    if not exists or found.ray is not None:
        return None, None
    if found.value is not None:
        return low, None
    return None, (low, high) if sign > 0 else (high, low)


def unless_complete(proven: Proven) -> Proven | None:
    return None if replace(proven, valid=None) == Proven() else proven
