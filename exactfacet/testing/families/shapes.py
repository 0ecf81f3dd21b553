"""What the families share: small random polytopes around a core point, and points aimed through them."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, to_rational
from exactfacet.arithmetic.spaces import null_space
from exactfacet.arithmetic.vectors import Sparse, binary_exponent, combine, dot, moved, primitive, sparse
from exactfacet.queries.common import hull_of
from exactfacet.queries.separating import separate
from exactfacet.sets.pieces import Constraints, Row
from exactfacet.sets.polyhedron import Polyhedron, polyhedron_of, to_point
from exactfacet.syntax.names import default_names
from exactfacet.testing.families.draws import Draws
from exactfacet.testing.truth.grid import grid_of
from exactfacet.testing.truth.solving import Instance

Halfspace = tuple[Sparse, fmpq]
"""(a, b), for a . x <= b."""

BOX = 3
# A direction that is still inside after this many steps counts as a ray.
_FAR = fmpq(2**128)
_DIRECTION_TRIES = 6


def tiny(bits: int) -> fmpq:
    return fmpq(1, 2**bits)


def vector(draws: Draws, size: int, largest: int = 5) -> Sparse:
    return sparse(map(fmpq, draws.direction(size, largest)))


def centre(draws: Draws, size: int) -> Sparse:
    """Quarters, within 1 of the origin."""
    return sparse(fmpq(draws.between(-4, 4), 4) for _ in range(size))


def with_room(draws: Draws, form: Sparse, core: Sparse) -> Halfspace:
    return form, fmpq(dot(form, core).floor() + draws.between(2, 9))


def halfspaces_around(draws: Draws, core: Sparse, size: int, count: int) -> list[Halfspace]:
    """Rows in small integers that leave the core some room."""
    return [with_room(draws, vector(draws, size), core) for _ in range(count)]


def orthogonal(form: Sparse, direction: Sparse) -> Sparse:
    """An integer vector along the part of `form` that is orthogonal to `direction`."""
    return primitive(moved(form, -dot(form, direction) / dot(direction, direction), direction))


def polyhedron_from(halfspaces: Iterable[Halfspace], size: int, boxed: bool = True) -> Polyhedron:
    """With `boxed`, every variable lies between -BOX and BOX."""
    rows = tuple(Row(f"r{k}", form, None, rhs) for k, (form, rhs) in enumerate(halfspaces, 1))
    lower, upper = (fmpq(-BOX), fmpq(BOX)) if boxed else (None, None)
    return polyhedron_of(Constraints(default_names(size), rows, (lower,) * size, (upper,) * size))


def exit_step(polyhedron: Polyhedron, core: Sparse, direction: Sparse) -> fmpq | None:
    """The t at which core + t direction leaves the set; None along a ray."""
    far, origin = (to_point(polyhedron.variables, p) for p in (moved(core, _FAR, direction), core))
    result = separate(polyhedron, far, core=origin, method="lp", no_float=True)
    return None if result.verdict != "facet" else _FAR / to_rational(result.psi)


def short(value: fmpq, bits: int = 4) -> fmpq:
    """A positive number, rounded up to a few leading bits."""
    unit = fmpq(2) ** (binary_exponent(value) - bits)
    return (value / unit).ceil() * unit


def aimed(draws: Draws, polyhedron: Polyhedron, core: Sparse) -> Instance:
    """A point of the affine hull in a random direction from the core: outside five times in six."""
    hull, step = hull_of(polyhedron, True), None
    hull.find_dimension()
    normals = [hull.relation(row)[0] for row in hull.whole.equations]
    basis = list(map(primitive, null_space(normals, hull.size)))
    for _ in range(_DIRECTION_TRIES):
        direction = combine(vector(draws, len(basis)), basis) if basis else {}
        if (step := exit_step(polyhedron, core, direction)) is not None:
            break
    stretch = fmpq(draws.one_of(16, 12, 9, 10, 24, 6), 8)
    return Instance(polyhedron, core, moved(core, short((step or ONE) * stretch), direction))


def pushed_off(draws: Draws, instance: Instance, distance: fmpq) -> Instance:
    """The point, moved along the axis of a variable that occurs in an equation, if there is one."""
    if not (tied := grid_of(instance.polyhedron, True).tied):
        return instance
    step = draws.one_of(1, -1) * distance
    return instance._replace(point=moved(instance.point, step, {draws.one_of(*tied): ONE}))
