"""Complete lists of generators and facets. They are exact, by pycddlib, but carry no certificate."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.spaces import null_space
from exactfacet.arithmetic.vectors import Sparse, dot, negated, primitive
from exactfacet.certificates.evidence import Maximum, Span, Witness
from exactfacet.geometry.cells import Cell, GeneratorCell
from exactfacet.geometry.hull import Hull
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
        if cell := _plain_cell(hull):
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


def _plain_cell(hull: Hull) -> Cell | None:
    """The set's one cell, if it is just rows over the kept variables."""
    cell = hull.cells[0]
    return (
        cell if len(hull.cells) == 1 and cell.piece.width == hull.size and not cell.piece.integers else None
    )


def _facet_rows(hull: Hull) -> list[Sparse]:
    hull.find_dimension()
    if hull.whole.most <= 0:
        return []
    if cell := _plain_cell(hull):
        return _needed_rows(hull, cell)
    listed = [
        g
        for cell in hull.cells
        if isinstance(cell, GeneratorCell) and cell.number not in hull.empty
        for g in cell.generators
    ]
    return _grown_hull(hull, listed or hull.whole.witnesses)


def _needed_rows(hull: Hull, cell: Cell) -> list[Sparse]:
    """The rows that define facets, each facet once."""
    positions = {column: position for position, column in enumerate(cell.kept)}
    found: dict[object, Sparse] = {}
    for variable, side, low, _ in cell.system.sides():
        sign = ONE if low is None else -ONE
        form = {
            positions[column]: sign * value for column, value in cell.system.matrix.form(variable).items()
        }
        row = hull.homogeneous(form, sign * side)
        key = tuple(sorted(primitive(hull.affine_hull.reduce(row)).items()))
        if key and key not in found and _is_facet(hull, form, sign * side):
            found[key] = row
    return list(found.values())


def _is_facet(hull: Hull, form: Sparse, rhs: fmpq) -> bool:
    best, face = Maximum(), Span(most=hull.whole.most - 1)
    hull.maximize(form, best)
    if best.value == rhs:
        hull.find_face(form, rhs, face)
    return face.least == hull.whole.most - 1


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
