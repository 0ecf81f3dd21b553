"""Complete lists of generators and facets. They are exact, by pycddlib, but carry no certificate."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from exactfacet.arithmetic.spaces import null_space
from exactfacet.arithmetic.vectors import Sparse, dot, negated, primitive
from exactfacet.certificates.evidence import Maximum, Witness
from exactfacet.geometry.cells import GeneratorCell
from exactfacet.geometry.hull import Hull
from exactfacet.geometry.own_rows import own_rows, plain_cell
from exactfacet.lp.system import System
from exactfacet.queries.common import hull_of
from exactfacet.sets.enumeration import facets_of, generators_of, require_cdd
from exactfacet.sets.linear import Inequality, Vector
from exactfacet.sets.polyhedron import Polyhedron, named, to_point


@dataclass(frozen=True)
class Generators:
    """A minimal description. Where there are lines, each of `vertices` stands for a minimal face."""

    vertices: tuple[Vector, ...]
    rays: tuple[Vector, ...]
    lines: tuple[Vector, ...]

    def to_json(self) -> dict[str, Any]:
        return {
            key: [vector.to_json() for vector in getattr(self, key)] for key in ("vertices", "rays", "lines")
        }


def facets(
    polyhedron: Polyhedron, *, no_float: bool = False, time_limit: float | None = None
) -> tuple[Inequality, ...]:
    """One inequality a facet; `describe` gives the equations. Raises LimitReachedError at the limit."""
    require_cdd()
    hull = hull_of(polyhedron, no_float)
    with hull.working(time_limit):
        rows = sorted(
            (primitive(row) for row in _facet_rows(hull)), key=lambda row: (len(row), sorted(row.items()))
        )
    return tuple(Inequality(named(polyhedron.variables, form), rhs) for form, rhs in map(hull.relation, rows))


def generators(
    polyhedron: Polyhedron, *, no_float: bool = False, time_limit: float | None = None
) -> Generators:
    """The vertices, extreme rays and lines. Raises LimitReachedError at the limit."""
    require_cdd()
    hull = hull_of(polyhedron, no_float)
    with hull.working(time_limit):
        hull.find_dimension()
        if hull.is_empty:
            return Generators((), (), ())
        if cell := plain_cell(hull):
            vertices, rays, lines = (
                [cell.witness(v).position for v in kind] for kind in generators_of(cell.system)
            )
        else:
            rows = [(form, None, rhs) for form, rhs in map(hull.relation, _facet_rows(hull))]
            fixed = [(form, rhs, rhs) for form, rhs in map(hull.relation, hull.whole.equations)]
            vertices, rays, lines = generators_of(System.of([(None, None)] * hull.size, [*rows, *fixed]))
    kinds = (vertices, map(primitive, rays), map(primitive, lines))
    points = ([to_point(polyhedron.variables, vector) for vector in kind] for kind in kinds)
    return Generators(*(tuple(sorted(kind, key=lambda vector: list(vector.values()))) for kind in points))


def _facet_rows(hull: Hull) -> list[Sparse]:
    hull.find_dimension()
    if hull.whole.most <= 0:
        return []
    if (rows := own_rows(hull)) is not None:
        return list(filter(hull.is_facet, rows))
    listed = [
        g
        for cell in hull.cells
        if isinstance(cell, GeneratorCell) and cell.number not in hull.empty
        for g in cell.generators
    ]
    return _grown_hull(hull, listed or hull.whole.witnesses)


def _grown_hull(hull: Hull, inner: list[Witness]) -> list[Sparse]:
    """List the facets of an inner hull, and add a point beyond each that is not valid, until all are.

    The work follows the size of the answer, not that of the vertex set behind a projection.
    """
    valid: set[object] = set()
    while True:
        points, rays = ([w.position for w in inner if w.is_ray == kind] for kind in (False, True))
        rows = [primitive(hull.affine_hull.reduce(row)) for row in facets_of(points, rays, hull.size)]
        beyond: list[Witness] = []
        for row in [*rows, *_missing_equations(hull, inner)]:
            key = tuple(sorted(row.items()))
            if key in valid or any(dot(row, witness.homogeneous(hull.size)) > 0 for witness in beyond):
                continue
            form, rhs = hull.relation(row)
            hull.maximize(form, found := Maximum())
            if found.ray is not None:
                beyond.append(found.ray)
            elif found.point is not None and found.reached is not None and found.reached > rhs:
                beyond.append(found.point)
            else:
                valid.add(key)
        if not beyond:
            return rows
        inner = inner + beyond


def _missing_equations(hull: Hull, inner: list[Witness]) -> list[Sparse]:
    """Both sides of each equation that the inner hull has and the set has not."""
    equations = null_space([witness.homogeneous(hull.size) for witness in inner], hull.size + 1)
    rows = [row for equation in equations if (row := primitive(hull.affine_hull.reduce(equation)))]
    return rows + [negated(row) for row in rows]
