"""Which of some facets are images of each other under the set's symmetries."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from itertools import islice
from typing import Any

from exactfacet.arithmetic.numbers import to_rational
from exactfacet.arithmetic.vectors import Sparse, dot
from exactfacet.enumeration.cones import Workers
from exactfacet.enumeration.lists import Lists
from exactfacet.errors import InputError
from exactfacet.geometry.own_rows import identity
from exactfacet.geometry.sparse_forms import sparse_form
from exactfacet.queries.common import hull_of
from exactfacet.queries.results import Certification
from exactfacet.sets.linear import Inequality
from exactfacet.sets.polyhedron import named, require_all_rows, to_sparse

# Up to here a model's vertices are listed, which reveals all its affine symmetries.
_LISTED_DIMENSION = 9


@dataclass(frozen=True)
class FacetGroup:
    """Given facets of one class. `members` are their places among the results, counted from 0.

    `size` counts the whole class, and is None if it is too large. `vertices` is None where they were not
    listed: the symmetries are then only the permutations of the variables that keep the model's rows.
    """

    facet: Inequality
    size: int | None
    vertices: int | None
    members: tuple[int, ...]

    def to_json(self) -> dict[str, Any]:
        counts = {"size": self.size, "vertices": self.vertices, "members": list(self.members)}
        return {"facet": self.facet.to_json()} | counts


def group_facets(
    results: Iterable[Certification], *, no_float: bool = False, time_limit: float | None = None
) -> tuple[FacetGroup, ...]:
    """Sort the facets among certified cuts into classes, in the order of their first members.

    Args:
        results: What `certify` or `certify_all` gave on one set. Those that are no facets are passed over.
        no_float: Use no floating-point solver, even to guess.
        time_limit: Seconds.

    Returns:
        A `FacetGroup` for each class.

    Raises:
        InputError: The results are about different sets.
        LimitReachedError: The time limit has passed.

    >>> from exactfacet import Polyhedron, certify_all
    >>> rows = ["x >= 0", "y >= 0", "x + y <= 1", "0 <= z <= 5"]
    >>> prism = Polyhedron.from_inequalities(rows, variables=["x", "y", "z"])
    >>> groups = group_facets(certify_all(prism, ["x >= 0", "z <= 5", "x + z <= 9", "x + y <= 1"]))
    >>> [(group.members, group.size) for group in groups]
    [((0, 3), 3), ((1,), 2)]
    """
    facets = {at: result for at, result in enumerate(results) if result.verdict == "facet"}
    if not facets:
        return ()
    polyhedron = next(iter(facets.values())).polyhedron
    if any(
        result.polyhedron is not polyhedron and result.polyhedron != polyhedron for result in facets.values()
    ):
        raise InputError("only facets of one set can be grouped")
    hull, groups = hull_of(require_all_rows(polyhedron), no_float), []
    rows = {
        at: hull.homogeneous(to_sparse(polyhedron, result.cut.coefficients), to_rational(result.cut.rhs))
        for at, result in facets.items()
    }
    with hull.working(time_limit):
        hull.find_dimension()
        key_of, orbit_of, points = _symmetries(Lists(polyhedron, hull, Workers()))
        waiting = {at: key_of(row) for at, row in rows.items()}
        while waiting:
            orbit, is_whole = orbit_of(row := rows[next(iter(waiting))])
            members = tuple(at for at, key in waiting.items() if key in orbit)
            waiting = {at: key for at, key in waiting.items() if key not in orbit}
            form, rhs = hull.relation(sparse_form(row, hull.whole.equations, hull.size))
            count = None if points is None else sum(not dot(row, point) for point in points)
            facet = Inequality(named(polyhedron.variables, form), rhs)
            groups.append(FacetGroup(facet, len(orbit) if is_whole else None, count, members))
    return tuple(groups)


def _symmetries(
    lists: Lists,
) -> tuple[Callable[[Sparse], Hashable], Callable[[Sparse], tuple[set[Hashable], bool]], list[Sparse] | None]:
    """What tells rows apart, the same for a row's orbit and whether it is whole, and the vertices."""
    from exactfacet.enumeration.classes import Symmetries
    from exactfacet.enumeration.relabelling import MAX_ORBIT, relabellings

    hull = lists.hull
    if len(hull.cells) == 1 and not lists.is_of_points and hull.whole.most > _LISTED_DIMENSION:
        return (lambda row: identity(hull, row)), relabellings(hull).orbit, None
    symmetries = Symmetries(lists)

    def orbit_of(row: Sparse) -> tuple[set[Hashable], bool]:
        images: set[Hashable] = set(
            islice(symmetries.group.orbit(*symmetries.normals([row])), 20 * MAX_ORBIT)
        )
        return images, len(images) < 20 * MAX_ORBIT

    return (lambda row: symmetries.normals([row])[0]), orbit_of, symmetries.points
