"""The families that break floating point. In each, the hardness k makes something as small as 2^-k."""

from __future__ import annotations

from dataclasses import replace

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.vectors import Sparse, dot, moved, negated, scaled
from exactfacet.sets.pieces import Row
from exactfacet.sets.polyhedron import Polyhedron, pieces_of, polyhedron_of
from exactfacet.testing.families.draws import Draws
from exactfacet.testing.families.ordinary import projection
from exactfacet.testing.families.shapes import (
    Halfspace,
    aimed,
    centre,
    exit_step,
    halfspaces_around,
    orthogonal,
    polyhedron_from,
    pushed_off,
    short,
    tiny,
    vector,
    with_room,
)
from exactfacet.testing.truth.doubles import rounded, stretched
from exactfacet.testing.truth.solving import Instance


def _through(form: Sparse, point: Sparse) -> Halfspace:
    return form, dot(form, point)


def _facing(form: Sparse, direction: Sparse) -> Sparse:
    """The form, turned so that it grows along the direction."""
    rate = dot(form, direction)
    return form if rate > 0 else negated(form) if rate else moved(form, ONE, direction)


def _corner(draws: Draws, size: int) -> tuple[Sparse, Sparse, Sparse]:
    """A core, a direction in integers, and the point a quarter of a step along it, inside the box."""
    core, direction = centre(draws, size), vector(draws, size)
    return core, direction, moved(core, fmpq(1, 4), direction)


def parallel(draws: Draws, hardness: int) -> Instance:
    """A fan of facets through one point, whose normals differ by multiples of 2^-k."""
    size = draws.between(2, 4)
    core, direction, hinge = _corner(draws, size)
    normal = _facing(vector(draws, size, 3), direction)
    tilts = [vector(draws, size, 3) for _ in range(draws.between(2, 4))]
    fan = [_through(_facing(moved(normal, tiny(hardness), tilt), direction), hinge) for tilt in tilts]
    polyhedron = polyhedron_from(fan, size)
    beside = moved(direction, fmpq(1, 8), vector(draws, size))
    step = exit_step(polyhedron, core, beside) or ONE
    # Far out, the point violates the whole fan. Close in, it violates only a part.
    stretch = draws.one_of(fmpq(2), ONE + tiny(hardness))
    return Instance(polyhedron, core, rounded(moved(core, step * stretch, beside)))


def thin(draws: Draws, hardness: int) -> Instance:
    """A polytope between two slanted planes that are about 2^-k apart."""
    size = draws.between(2, 4)
    core, normal, width = centre(draws, size), vector(draws, size, 3), tiny(hardness)
    sides = [moved(form, width, vector(draws, size, 1)) for form in (normal, negated(normal))]
    rows = [(form, dot(form, core) + width * draws.between(1, 4)) for form in sides]
    polyhedron = polyhedron_from(rows + halfspaces_around(draws, core, size, draws.between(0, size)), size)
    along = orthogonal(vector(draws, size), normal) if draws.once_in(2) else {}
    direction = along or vector(draws, size)
    step = exit_step(polyhedron, core, direction) or ONE
    stretch = draws.one_of(fmpq(2), fmpq(4), fmpq(3, 2), fmpq(1, 2))
    return Instance(polyhedron, core, rounded(moved(core, short(step * stretch), direction)))


def badly_scaled(draws: Draws, hardness: int) -> Instance:
    """A projection whose rows' scales span 2^k, and whose variables' units span 2^(k/2)."""
    polyhedron, core, point = projection(draws)
    body = pieces_of(polyhedron)[0].constraints
    units = [fmpq(2) ** draws.between(-(hardness // 4), hardness // 4) for _ in body.columns]
    rows = []
    for number, row in enumerate(body.rows):
        ends = (-(hardness // 2), hardness - hardness // 2)
        factor = fmpq(2) ** (ends[number] if number < len(ends) else draws.between(*ends))
        rows.append(Row(row.name, scaled(row.coefficients, factor), None, row.upper and row.upper * factor))
    image = polyhedron_of(stretched(replace(body, rows=tuple(rows)), units))
    core, point = ({k: value * units[k] for k, value in given.items()} for given in (core, point))
    return Instance(image.project(polyhedron.variables), core, point)


def near(draws: Draws, hardness: int) -> Instance:
    """A point that lies inside or outside a projection by 2^-k of the way from the core."""
    polyhedron, core, _ = projection(draws)
    direction = vector(draws, len(polyhedron.variables))
    step = (exit_step(polyhedron, core, direction) or ONE) * (ONE + draws.one_of(1, -1) * tiny(hardness))
    return Instance(polyhedron, core, rounded(moved(core, step, direction)))


def hidden_equations(draws: Draws, hardness: int) -> Instance:
    """Three inequalities that cancel with the weights 1, 2^-k and 1, so that all are always tight."""
    size = draws.between(3, 5)
    core, first, second = centre(draws, size), vector(draws, size, 3), vector(draws, size, 3)
    third = negated(moved(first, tiny(hardness), second))
    rows = [_through(form, core) for form in (first, second, third)]
    rows += halfspaces_around(draws, core, size, draws.between(0, size))
    instance = aimed(draws, polyhedron_from(draws.some(rows, len(rows)), size), core)
    place = draws.one_of("in the hull", "off it", "off the second equation alone")
    if place == "off the second equation alone":
        # Only the third row is then violated, and by about 2^-k.
        return instance._replace(point=moved(instance.point, fmpq(-1, 64), orthogonal(second, first)))
    return pushed_off(draws, instance, draws.one_of(ONE, tiny(hardness))) if place == "off it" else instance


def _degenerate(draws: Draws, hardness: int, size: int, count: int) -> Instance:
    """A segment through a point where `count` rows are tight, or past it by 2^-k."""
    core, direction, corner = _corner(draws, size)
    forms = [_facing(vector(draws, size), direction) for _ in range(count)]
    # The sum of two rows is tight there too and defines no facet, yet it is an optimum of LP (7).
    forms.append(moved(forms[0], ONE, forms[1]))
    polyhedron = polyhedron_from([_through(form, corner) for form in draws.some(forms, len(forms))], size)
    point = moved(corner, fmpq(draws.between(1, 4), 8), direction)
    return Instance(
        polyhedron, core, moved(point, tiny(hardness), vector(draws, size, 1) if draws.once_in(2) else {})
    )


def ridge(draws: Draws, hardness: int) -> Instance:
    return _degenerate(draws, hardness, draws.between(3, 5), 2)


def vertex(draws: Draws, hardness: int) -> Instance:
    size = draws.between(2, 4)
    return _degenerate(draws, hardness, size, size + draws.between(0, 3))


def _far_along(draws: Draws, polyhedron: Polyhedron, core: Sparse, way: Sparse, hardness: int) -> Instance:
    """A point near the boundary, 2^(k/2) steps from the core along a ray of the set."""
    far = moved(core, fmpq(2 ** (hardness // 2)), way)
    return aimed(draws, polyhedron, far)._replace(core=core)


def unbounded(draws: Draws, hardness: int) -> Instance:
    """A set with a ray. Some of its facets are parallel to the ray, and some miss that by 2^-k."""
    size = draws.between(2, 4)
    core, ray, rows = centre(draws, size), vector(draws, size, 1), []
    for _ in range(draws.between(size, 2 * size)):
        across = orthogonal(vector(draws, size, 2), ray)
        form = moved(across, -draws.one_of(tiny(hardness), fmpq(0)) if across else -ONE, ray)
        rows.append(with_room(draws, form, core))
    rows.append((negated(ray), fmpq(8)))
    return _far_along(draws, polyhedron_from(rows, size, boxed=False), core, ray, hardness)


def lines(draws: Draws, hardness: int) -> Instance:
    """A set that holds a line, so it has no vertex."""
    size = draws.between(2, 4)
    core, line = centre(draws, size), vector(draws, size, 2)
    forms = [orthogonal(vector(draws, size, 3), line) for _ in range(draws.between(size, 2 * size))]
    rows = [with_room(draws, form, core) for form in forms if form]
    return _far_along(draws, polyhedron_from(rows, size, boxed=False), core, line, hardness)
