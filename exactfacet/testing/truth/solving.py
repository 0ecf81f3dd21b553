"""The exact answer to a case, and what else is right.

The answer is that of `separate` from the case's core. The other right faces are the facets through the point
where the segment from the core leaves the set, or, off the affine hull, the other equations that are broken.
"""

from __future__ import annotations

import json
from dataclasses import replace
from typing import Any, NamedTuple

from exactfacet.arithmetic.numbers import ONE, Floats
from exactfacet.arithmetic.vectors import Sparse, dot, negated
from exactfacet.certificates.writer import equation_of
from exactfacet.enumeration.nearby_facets import Listed, facets_through
from exactfacet.errors import InputError, LimitReachedError
from exactfacet.geometry.hull import Hull
from exactfacet.geometry.own_rows import identity
from exactfacet.queries.common import hull_of
from exactfacet.queries.results import Separation, proof_of
from exactfacet.queries.separating import separate
from exactfacet.sets.parsing import as_point
from exactfacet.sets.polyhedron import Polyhedron, pieces_of, to_point, to_sparse
from exactfacet.testing.truth.case import CLAIMED, Case, inequality_of, row_of
from exactfacet.testing.truth.doubles import are_doubles, in_doubles
from exactfacet.testing.truth.grid import NoDoublesError, core_in_doubles, grid_of

# Up to this many nonzeros, the exact simplex alone is quick enough for sets without integer variables.
_EXACT_NONZEROS = 250


class Instance(NamedTuple):
    """The inputs of a case."""

    polyhedron: Polyhedron
    core: Sparse
    point: Sparse


def is_small(polyhedron: Polyhedron) -> bool:
    """Whether to do without floats, which keeps the output independent of HiGHS's version."""
    rows = (row for piece in pieces_of(polyhedron) for row in piece.constraints.rows)
    return not polyhedron.integer_variables and sum(len(row.coefficients) for row in rows) <= _EXACT_NONZEROS


def make_case(
    polyhedron: Polyhedron, point: Any, *, core: Any = None, id: str = "case", floats: Floats = "decimal"
) -> Case:
    """Make a case of your own set and point.

    Args:
        polyhedron, point, floats: As for `separate`. The point goes to doubles, keeping the set's equations.
        core: A relative interior point of doubles, in which a decimal is its nearest double.
        id: The name of the case.
    Returns:
        The case, with its exact answer and certificate.
    Raises:
        InputError: No relative interior point of doubles is found, or `core` is none.

    >>> square = Polyhedron.from_inequalities(["0 <= x <= 1", "0 <= y <= 1"])
    >>> case = make_case(square, [2, 2], core=[0.5, 0.5])
    >>> case.unique, sorted(map(str, [case.cut, *case.alternatives]))
    (False, ['x <= 1', 'y <= 1'])
    """
    exact = replace(in_doubles(polyhedron))
    no_float, variables = is_small(exact), exact.variables
    target = grid_of(exact, no_float).closest(to_sparse(exact, as_point(point, variables, floats)))
    if core is None:
        origin = core_in_doubles(exact, no_float)
    elif not are_doubles((origin := to_sparse(exact, as_point(core, variables, "binary"))).values()):
        raise InputError("the core point must be exactly doubles, as 1/4 is and 1/3 is not")
    if target is None:
        raise NoDoublesError("no point of doubles was found near this one in the set's affine hull")
    return solve(Instance(exact, origin, target), id, "own", None, no_float)


def solve(instance: Instance, name: str, family: str, hardness: int | None, no_float: bool) -> Case:
    # A set remembers its bases, and they choose among equally good witnesses. A copy remembers nothing.
    polyhedron = replace(instance.polyhedron, objective=None, name="")
    point, core = (to_point(polyhedron.variables, vector) for vector in (instance.point, instance.core))
    result = separate(polyhedron, point, core=core, method="lp", no_float=no_float)
    if result.dimension is None or result.verdict == "undecided":
        raise LimitReachedError(f"the time limit was reached on the case {name}")
    hull = hull_of(polyhedron, no_float)
    unique, others = _other_answers(hull, result, instance.point)
    return Case(
        id=name,
        family=family,
        hardness=hardness,
        polyhedron=replace(polyhedron),
        **{key: getattr(result, key) for key in CLAIMED},
        equations=tuple(equation_of(polyhedron.variables, row) for row in hull.whole.equations),
        unique=unique,
        alternatives=tuple(inequality_of(polyhedron, row) for row in others.rows),
        alternatives_complete=others.complete,
        _certificate=json.dumps(result.certificate),
    )


def _other_answers(hull: Hull, result: Separation, point: Sparse) -> tuple[bool, Listed]:
    if result.cut is None:
        return True, Listed([], True)
    polyhedron = result.polyhedron
    if result.boundary_point is None:
        levels = [(row, dot(row, point | {hull.size: ONE})) for row in hull.whole.equations]
        broken = [row if level > 0 else negated(row) for row, level in levels if level]
        others = [row for row in broken if inequality_of(polyhedron, row) != result.cut]
        return len(levels) == 1, Listed(others, True)
    face = proof_of(result).face
    assert face is not None
    own = row_of(polyhedron, result.cut)
    rows, complete = facets_through(hull, to_sparse(polyhedron, result.boundary_point), own, face.witnesses)
    found = {identity(hull, row): row for row in reversed(rows)}
    del found[identity(hull, own)]
    return not found, Listed([found[key] for key in sorted(found)], complete)
