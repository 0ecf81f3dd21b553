"""All the facets that a point of the affine hull lies on, or beyond.

The valid inequalities that the point does not satisfy strictly form a cone, and those facets are among its
extreme rays. The cone is built from a few points and rays of the set. Each extreme ray is then either proven
valid, or gives a further point. So the work follows the facets near the point, not those of the whole set.
"""

from __future__ import annotations

from typing import NamedTuple

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.spaces import null_space
from exactfacet.arithmetic.vectors import Sparse, combine, dot, moved, negated
from exactfacet.certificates.evidence import DimensionProof, Maximum, Witness, weighted_sum
from exactfacet.enumeration.cones import integer_table, sparse_row
from exactfacet.enumeration.lists import vector_outside
from exactfacet.geometry.hull import Hull
from exactfacet.geometry.own_rows import as_own_row, identity, own_rows

# Limits on work, not on time, so that the same input always gives the same list.
MAX_RAYS = 500
MAX_SOLVES = 1_000
MAX_INTEGER_SOLVES = 200


class Listed(NamedTuple):
    """Homogeneous rows of facets. Unless `complete`, a limit was reached and there may be more."""

    rows: list[Sparse]
    complete: bool


def facets_through(hull: Hull, point: Sparse, facet: Sparse, witnesses: list[Witness]) -> Listed:
    """The facets that hold a point of one facet, which `witnesses` span. That one comes first.

    Even where the list is not complete, it has a second facet if there is any.
    """
    if (rows := own_rows(hull)) is not None:
        own, lifted = identity(hull, facet), point | {hull.size: ONE}
        others = (row for row in rows if not dot(row, lifted) and identity(hull, row) != own)
        return Listed([facet, *(row for row in others if hull.is_facet(row))], True)
    found, equations = [facet], list[Sparse]()
    # Each further facet cuts the face down, until it has the point in its relative interior.
    while (another := _another_facet(hull, point, witnesses)) is not None:
        found.append(another)
        form, rhs = hull.relation(combine(dict.fromkeys(range(len(found)), ONE), found))
        hull.maximize(form, Maximum())
        hull.find_face(form, rhs, face := DimensionProof(most=hull.whole.most - 1))
        witnesses, equations = face.witnesses, face.equations
    directions = null_space([*found, *equations, *hull.whole.equations], hull.size + 1)
    # A facet lies in one facet, and a ridge in two.
    if len(directions) >= hull.whole.most - 1:
        return Listed(found, True)
    rows, complete = _extreme_rays(hull, [side for way in directions for side in (way, negated(way))])
    return Listed(found + rows, complete)


def _another_facet(hull: Hull, point: Sparse, witnesses: list[Witness]) -> Sparse | None:
    """A facet through a point of the witnesses' face that does not hold the whole face.

    There is none just if the segment from the face's middle to the point can go on a little within the set.
    """
    total = sum((witness.weight for witness in witnesses if not witness.is_ray), ZERO)
    away, step = moved(point, -ONE / total, weighted_sum(witnesses)), ONE
    while away:
        segment = hull.shoot(hull.whole.witnesses, moved(point, step, away), find_facet=True)
        if segment.psi <= 1:
            break
        segment = as_own_row(hull, segment)
        if not (room := segment.rhs - dot(segment.form, point)):
            return hull.homogeneous(segment.form, segment.rhs)
        step = room / dot(segment.form, away)
    return None


def facets_beyond(hull: Hull, point: Sparse) -> Listed:
    """The facets that a point of the affine hull violates."""
    lifted = point | {hull.size: ONE}
    rows, complete = _extreme_rays(hull, [negated(lifted)])
    # An extreme ray that is tight at the point may owe that to the point alone.
    return Listed([row for row in rows if dot(row, lifted) > 0], complete)


def all_facets(hull: Hull) -> Listed:
    rows, complete = _extreme_rays(hull, [])
    # The cone of an unbounded set can have 0 <= 1 as an extreme ray.
    return Listed([row for row in rows if row.keys() != {hull.size}], complete)


def _extreme_rays(hull: Hull, conditions: list[Sparse]) -> Listed:
    """Of the cone of the valid rows h that also have h . v <= 0 for each of the conditions."""
    from exactfacet.enumeration.incremental import Incremental

    places, vectors = [*hull.free_positions, hull.size], list(conditions)
    solves_left = MAX_INTEGER_SOLVES if any(cell.piece.integers for cell in hull.cells) else MAX_SOLVES
    while (outside := vector_outside(hull, vectors)) is not None:
        vectors.append(outside.homogeneous(hull.size))
        solves_left -= 1
    cone, valid = Incremental(integer_table(vectors, places)), dict[tuple[int, ...], Sparse]()
    cone.run()
    while True:
        normals = list(map(tuple, cone.normals.tolist()))
        normal = next((normal for normal in normals if normal not in valid), None)
        if normal is None or len(normals) > MAX_RAYS or solves_left <= 0:
            # A valid ray that is extreme in a larger cone is extreme in the true one.
            return Listed([valid[normal] for normal in normals if normal in valid], normal is None)
        solves_left -= 1
        if (witness := hull.violator(row := negated(sparse_row(normal, places)))) is None:
            valid[normal] = row
        else:
            cone.add(integer_table([witness.homogeneous(hull.size)], places)[0])
