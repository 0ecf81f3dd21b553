"""An equation as one claim. It holds just when its side `<=` is an improper face, or the set is empty."""

from __future__ import annotations

from exactfacet.arithmetic.numbers import Floats, report_rounding, to_rational
from exactfacet.certificates.evidence import Maximum
from exactfacet.queries.common import hull_of, until_limit
from exactfacet.sets.linear import Inequality
from exactfacet.sets.local import within
from exactfacet.sets.parsing import as_inequality, inequality_of, relations_of_cut
from exactfacet.sets.polyhedron import Polyhedron, to_sparse


def claimed_sides(polyhedron: Polyhedron, cut: object, floats: Floats) -> list[Inequality]:
    """An inequality alone, or the sides `<=` and `>=` of an equation, in its scale and with its name.

    >>> claimed_sides(Polyhedron.from_inequalities(["x >= 0"]), "2 x = 1", "decimal")
    [<Inequality 2 x <= 1>, <Inequality 2 x >= 1>]
    """
    first, *others = relations_of_cut(cut, polyhedron.variables, floats, may_be_local=True)
    if others or first.sense != "=":
        return [as_inequality(cut, polyhedron.variables, floats, may_be_local=True)]
    report_rounding(floats)
    return [inequality_of(first._replace(sense=sense)) for sense in ("<=", ">=")]


def deciding_sides(
    polyhedron: Polyhedron, sides: list[Inequality], no_float: bool, time_limit: float | None = None
) -> list[Inequality]:
    """The side whose verdict is that of the claim: one that is violated, or else `<=`.

    Args:
        polyhedron: The set.
        sides: The result of `claimed_sides`.
        no_float: Use no floating-point solver, even to guess.
        time_limit: Seconds.

    Returns:
        That side alone. If a limit is reached first, both, and the first is not proven valid.

    >>> ray = Polyhedron.from_inequalities(["x <= 1"])
    >>> deciding_sides(ray, claimed_sides(ray, "x = 1", "decimal"), False)
    [<Inequality x >= 1>]
    """
    if len(sides) == 1:
        return sides
    hull, waiting = hull_of(within(polyhedron, sides[0].given), no_float), list(sides)
    with until_limit(hull, time_limit):
        for side in sides:
            upper, found = side.normalized(), Maximum()
            hull.decide_validity(to_sparse(polyhedron, upper.coefficients), to_rational(upper.rhs), found)
            if not hull.is_empty and not found.proves(to_rational(upper.rhs)):
                return [side]
            waiting.reverse()
        return sides[:1]
    return waiting
