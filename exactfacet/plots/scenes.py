"""A set with a point and its cut, and the regions of Figure 1."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import product
from math import ceil, floor, prod
from typing import Any

from exactfacet.applications.cglp.cones import penumbra, reverse_cone
from exactfacet.applications.cglp.separating import Attempt
from exactfacet.applications.models import decided, relaxation_of
from exactfacet.errors import InputError
from exactfacet.plots.canvas import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY
from exactfacet.plots.picture import Picture
from exactfacet.plots.window import Point, Window, relations_of
from exactfacet.queries.certifying import certify
from exactfacet.queries.results import Separation
from exactfacet.queries.separating import separate
from exactfacet.sets.linear import Inequality, Vector
from exactfacet.sets.parsing import LOCAL_REFUSAL, as_point
from exactfacet.sets.polyhedron import Polyhedron, named, pieces_of

_MOST_GRID_POINTS = 600
# A colour stands for a verdict, and cuts with the same verdict differ in their dashes. A slack cut is black.
_COLOURS: dict[str, str] = {"facet": GREEN, "face": PURPLE, "improper": SKY, "invalid": RED}
_DASHES = ("-", "--", "-.", ":")


def check_drawable(polyhedron: Polyhedron) -> None:
    if (count := len(polyhedron.variables)) not in (2, 3):
        raise InputError(f"a picture shows 2 or 3 variables, not {count:,}; project on those to keep")


def draw_set(
    polyhedron: Polyhedron,
    result: Separation | Attempt | None = None,
    cuts: Iterable[Any] = (),
    *,
    axes: Sequence[str] | None = None,
) -> Any:
    """Draw a set in two or three variables.

    Args:
        polyhedron: The set.
        result: What `separate` or `separate_by` found, to be drawn with its points.
        cuts: Other inequalities, to be drawn with their verdicts. Arrows show the side that each keeps,
            and a cross a point that an invalid one cuts off.
        axes: The variables in the order of the axes (default: the set's).
    Returns:
        A matplotlib figure.
    Raises:
        InputError: The set has another number of variables, or a number too large to draw.

    >>> figure = draw_set(Polyhedron.from_generators([[0, 0], [1, 0], [0, 1]]), cuts=["x1 <= 1"])
    >>> figure.legends[0].texts[1].get_text()
    'face: x1 <= 1'
    """
    check_drawable(polyhedron)
    first, *others = pieces_of(polyhedron)
    tightened = not others and (first.split is not None or bool(first.integers))
    relaxations = [relaxation_of(polyhedron)] if tightened else []
    marks = _marks(result)
    verdicts = [decided(certify(polyhedron, cut)) for cut in cuts]
    if any(found.given for found in verdicts):
        raise InputError(LOCAL_REFUSAL)
    witnesses = dict.fromkeys(found.witness for found in verdicts if found.witness is not None)
    cut_off: list[Mark] = [(point, "wrongly cut off", "X", RED) for point in witnesses]
    window = Window([polyhedron, *relaxations], [mark[0] for mark in marks + cut_off], Fraction(1, 8), axes)
    picture, relations = Picture(window), relations_of(polyhedron)
    for relaxation in relaxations:
        picture.area(relations_of(relaxation), "relaxation", GREY, 0.15)
    if tightened and first.split is not None and len(first.body.columns) == len(window.names):
        form = named(first.body.columns, first.split.coefficients)
        down, up = Inequality(form, first.split.rhs), Inequality(form, first.split.rhs + 1, ">=")
        picture.hyperplane(down, f"split: {down} or {up}", GREY, 0, "--")
        picture.hyperplane(up, "", GREY, 0, "--")
    name = "set" if not tightened else "integer hull" if first.integers else "hull of the split"
    picture.area(relations, name, BLUE, 0.35)
    if set(polyhedron.integer_variables) >= set(window.names):
        inside = [p for p in _grid(window) if all(_holds(relation, p) for relation in relations)]
        picture.dots(inside, "integer points", ".", BLUE)
    seen: Counter[str] = Counter()
    for found in verdicts:
        dashes = _DASHES[seen[found.verdict] % len(_DASHES)]
        seen[found.verdict] += 1
        picture.hyperplane(
            found.cut, f"{found.verdict}: {found.written}", _COLOURS.get(found.verdict, BLACK), 0.15, dashes
        )
    if result is not None and result.cut is not None:
        picture.hyperplane(
            result.cut, f"{result.verdict}: {result.cut}", _COLOURS.get(result.verdict, BLACK), 0.25
        )
    _draw_marks(picture, cut_off, False)
    _draw_marks(picture, marks, result is not None and result.boundary_point is not None)
    if relations == [Inequality({}, -1)]:
        return picture.finish("the set is empty")
    return picture.finish("x* is inside" if result is not None and result.verdict == "inside" else "")


def _holds(relation: Any, point: Point) -> bool:
    level = relation.activity(point)
    return bool(level <= relation.rhs if isinstance(relation, Inequality) else level == relation.rhs)


def _grid(window: Window) -> list[Vector]:
    ends = [(ceil(low), floor(high) + 1) for low, high in window.limits]
    if prod(stop - start for start, stop in ends) > _MOST_GRID_POINTS:
        return []
    points = product(*(range(*pair) for pair in ends))
    return [Vector(dict(zip(window.names, point, strict=True))) for point in points]


Mark = tuple[Vector, str, str, str]


def _marks(result: Separation | Attempt | None) -> list[Mark]:
    if result is None:
        return []
    places = [
        (result.point, "x*", "*", BLACK),
        (result.boundary_point, "boundary point", "o", GREEN),
        (result.core, "core point", "s", BLACK),
        (getattr(result, "origin", None), "origin", "s", BLACK),
    ]
    return [(point, label, marker, colour) for point, label, marker, colour in places if point is not None]


def _draw_marks(picture: Picture, marks: Sequence[Mark], joined: bool) -> None:
    if joined:
        # They are on one line, so sorting puts its ends first and last.
        line = sorted((mark[0] for mark in marks), key=lambda point: tuple(point.values()))
        picture.path([line[0], line[-1]], "", color=BLACK, linewidth=1, linestyle=":")
    for point, label, marker, colour in marks:
        is_short = all(max(abs(x.numerator), x.denominator) < 10**4 for x in point.values())
        place = f" ({', '.join(str(point[name]) for name in picture.window.names)})" if is_short else ""
        picture.dots([point], label + place, marker, colour, {"*": 12, "X": 10}.get(marker, 6))


def draw_regions(
    polyhedron: Polyhedron, point: Any, origin: Any = None, *, axes: Sequence[str] | None = None
) -> Any:
    """Draw Figure 1: what LP (6) does for each place of the origin (Theorem 9 and Proposition 13).

    Args:
        polyhedron, point, origin: A set in two or three variables, x*, and an origin to mark.
        axes: As for `draw_set`.
    Returns:
        A matplotlib figure of the set, the penumbra and the reverse cone.
    Raises:
        InputError: The set is empty or holds the point.

    >>> len(draw_regions(Polyhedron.from_generators([[0, 0], [1, 0], [0, 1]]), [1, 1]).axes[0].collections)
    3
    """
    check_drawable(polyhedron)
    target = as_point(point, polyhedron.variables)
    if decided(separate(polyhedron, target)).cut is None:
        raise InputError("the regions need a nonempty set and a point outside it")
    marks: list[Mark] = [(target, "x*", "*", BLACK)]
    marks += [] if origin is None else [(as_point(origin, polyhedron.variables), "origin", "s", GREEN)]
    picture = Picture(Window([polyhedron], [mark[0] for mark in marks], Fraction(2, 3), axes))
    picture.area(relations_of(penumbra(polyhedron, target)), "penumbra: psi > 1", ORANGE, 0.25)
    picture.area(relations_of(reverse_cone(polyhedron, target)), "reverse cone: psi < 1", PURPLE, 0.3)
    picture.area(relations_of(polyhedron), "set, a part of the penumbra", BLUE, 0.5)
    _draw_marks(picture, marks, joined=False)
    return picture.finish("LP (6) by the place of the origin; elsewhere it is unbounded")
