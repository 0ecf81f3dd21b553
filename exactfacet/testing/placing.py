"""Points and cuts in a chosen place on a given set, from a few small integers. No enumeration is needed.

The core is the set's relative interior point. `weights` pick a direction from it, and `separate` finds the
boundary in that direction. A point outside lies 1 + `step` times as far from the core as that boundary.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from flint import fmpq

from exactfacet.arithmetic.spaces import null_space
from exactfacet.arithmetic.vectors import combine, negated, sparse
from exactfacet.queries.describing import describe
from exactfacet.queries.optimizing import optimize
from exactfacet.queries.separating import separate
from exactfacet.sets.linear import Equation, Inequality, Vector
from exactfacet.sets.polyhedron import Polyhedron, to_point, to_sparse

Point = Mapping[str, Fraction]

# A direction that is still inside after this many steps counts as a ray.
_FAR = Fraction(2**64)


def _moved(start: Point, step: Fraction, direction: Point) -> Vector:
    return Vector({name: value + step * direction.get(name, 0) for name, value in start.items()})


def _between(start: Point, end: Point, share: Fraction) -> Vector:
    return _moved(start, share, _moved(end, Fraction(-1), start))


class Placer:
    def __init__(self, polyhedron: Polyhedron) -> None:
        self._set, self._names = polyhedron, polyhedron.variables
        described = describe(polyhedron)
        self._dimension, self._equations = described.dimension or 0, described.equations
        self._core = described.core or Vector(dict.fromkeys(self._names, 0))

    def may_have(self, place: str) -> bool:
        if place == "off_hull":
            return self._dimension < len(self._names)
        return self._dimension >= {"inside": 0, "outside": 1, "ridge": 2}[place]

    def _directions(self, weights: Sequence[int], *more: Inequality) -> Iterator[Vector]:
        """Directions that keep the equations: the one that `weights` picks, then fallbacks."""
        relations: list[Equation | Inequality] = [*self._equations, *more]
        basis = null_space([to_sparse(self._set, row.coefficients) for row in relations], len(self._names))
        picked = combine(sparse(map(fmpq, weights[: len(basis)])), basis)
        for direction in (picked, *basis):
            yield to_point(self._names, direction)
            yield to_point(self._names, negated(direction))

    def _exit(self, weights: Sequence[int]) -> tuple[Vector, Inequality] | None:
        """Where some ray from the core leaves the set, and through which facet."""
        for direction in self._directions(weights) if self._dimension > 0 else ():
            found = separate(self._set, _moved(self._core, _FAR, direction), method="lp")
            if found.boundary_point is not None and found.cut is not None:
                return found.boundary_point, found.cut
        return None

    def inside(self, weights: Sequence[int], share: Fraction) -> Vector:
        """On the way from the core to an optimal point, which is a vertex more often than not."""
        if not any(weights):
            return self._core
        best = optimize(self._set, maximize=weights)
        return _between(self._core, _moved(best.point or {}, Fraction(1), best.ray or {}), share)

    def outside(self, weights: Sequence[int], step: Fraction) -> Vector | None:
        found = self._exit(weights)
        return None if found is None else _between(self._core, found[0], 1 + step)

    def off_hull(self, weights: Sequence[int], choice: Sequence[int], step: Fraction) -> Vector:
        if self._dimension < 0:
            return Vector(dict(zip(self._names, weights, strict=True)))
        start = _moved(self._core, Fraction(1), next(self._directions(weights)))
        normal = self._equations[choice[-1] % len(self._equations)].coefficients
        return _moved(start, step if choice[0] >= 0 else -step, normal)

    def beyond_ridge(self, weights: Sequence[int], along: Sequence[int], step: Fraction) -> Vector | None:
        """Walk inside a facet until another one stops the walk, and aim through that point."""
        if (found := self._exit(weights)) is None:
            return None
        start, facet = found
        for direction in self._directions(along, facet):
            end = far = _moved(start, _FAR, direction)
            while (wall := separate(self._set, end, method="lp").cut) is not None:
                room = -wall.violation(start)
                end = _between(start, end, room / (room + wall.violation(end)))
            if end != far:
                return _between(self._core, end, 1 + step)
        return None

    def valid_cut(
        self, directions: Sequence[Sequence[int]], supporting: bool, tilt: int, slack: Fraction | int
    ) -> Inequality:
        """The sum of one cut for each direction, plus `tilt` times an equation."""
        parts: list[tuple[int, Equation | Inequality]] = [(tilt, row) for row in self._equations[:1]]
        for direction in directions:
            best = optimize(self._set, maximize=direction) if supporting or self._dimension < 0 else None
            if best is not None and best.verdict != "unbounded":
                parts.append((1, Inequality(best.goal.coefficients, best.objective or 0)))
            elif found := self._exit(direction):
                parts.append((1, found[1]))
        form = {n: sum(weight * row.coefficients.get(n, 0) for weight, row in parts) for n in self._names}
        return Inequality(form, slack + sum(weight * row.rhs for weight, row in parts))
