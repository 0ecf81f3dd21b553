"""The dimension of an integer hull, or of a face, without listing its points.

The points found so far satisfy some candidate equations. Each candidate is either broken by a new point,
which raises the lower bound, or proven by two searches, which lowers the upper bound.
"""

from __future__ import annotations

from collections.abc import Iterable

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.spaces import Echelon
from exactfacet.arithmetic.vectors import Sparse, add_multiple, dot, negated, primitive
from exactfacet.certificates.evidence import Implied, Lemma, Span, Witness
from exactfacet.deadline import check_deadline
from exactfacet.errors import InternalError
from exactfacet.geometry.interior import Interior, relative_interior
from exactfacet.integer.oracle import exceed
from exactfacet.integer.pool import Pool
from exactfacet.integer.region import Region


class Spanning:
    """Narrows `span`. It can be cut short by the time limit, and run again."""

    def __init__(self, region: Region, pool: Pool, span: Span, known: list[Sparse], first: Witness) -> None:
        """`known` are equations that need no proof here, and `first` is a point of the region."""
        self._pool, self._span, self._size = pool, span, len(pool.cell.kept)
        interior = relative_interior(region.system, region.use_floats)
        if not isinstance(interior, Interior):
            raise InternalError("a relaxation is empty, although it has an integer point")
        self._region = region.with_tight(interior.multipliers)
        linear = pool.cell.kept_equations(self._region.system.fixed_values(), region.system.matrix)
        given = Echelon(known, spared=(self._size,))
        proven = Echelon([given.reduce(row) for row in linear], spared=(self._size,))
        free = [
            k for k in range(self._size) if k not in given.pivot_columns and k not in proven.pivot_columns
        ]
        self._candidates = [
            {k: ONE} | negated({self._size: first.position[k]} if k in first.position else {}) for k in free
        ]
        span.witnesses, span.equations = [first], list(proven.basis)
        self._record()

    def _record(self) -> None:
        span = self._span
        span.least = len(span.witnesses) - 1
        span.most = span.least + len(self._candidates)
        span.point_trees = {0: self._region.tree([Implied()])}

    def offer(self, witnesses: Iterable[Witness]) -> None:
        """Keep those points and rays of the region that break a candidate."""
        for witness in witnesses:
            if not self._candidates:
                return
            check_deadline()
            vector = witness.homogeneous(self._size)
            broken = [(row, level) for row in self._candidates if (level := dot(row, vector))]
            if broken:
                pivot, pivot_level = min(broken, key=lambda pair: len(pair[0]))
                self._candidates = [row for row in self._candidates if row is not pivot]
                for row, level in broken:
                    if row is not pivot:
                        add_multiple(row, -level / pivot_level, pivot)
                self._span.witnesses.append(witness)
                self._span.least += 1

    def run(self) -> None:
        while self._candidates:
            candidate = min(self._candidates, key=len)
            if self._prove(primitive(candidate)):
                self._candidates = [row for row in self._candidates if row is not candidate]
                self._span.equations.append(primitive(candidate))
                self._record()

    def _prove(self, equation: Sparse) -> bool:
        form = self._pool.cell.lift({k: value for k, value in equation.items() if k != self._size})
        level = -equation.get(self._size, ZERO)
        if len(form) == 1:
            ((variable, entry),) = form.items()
            form, level = {variable: ONE}, level / entry
        region, proofs = self._region, []
        latest = next(witness for witness in reversed(self._span.witnesses) if not witness.is_ray)
        for sign in (1, -1):
            goal = form if sign > 0 else negated(form)
            answer = exceed(region, goal, sign * level, self._found, near=latest.values)
            if answer.ray is not None:
                self.offer([self._pool.add(answer.ray, is_ray=True)])
            if answer.steps is None:
                return False
            region = answer.region
            proofs.append(answer.steps)
        if len(form) > 1:
            variable = region.system.matrix.size
            region = region.with_form(form)
        region = region.with_lemma(Lemma(variable, "<=", level), proofs[0])
        self._region = region.with_lemma(Lemma(variable, ">=", level), proofs[1])
        return True

    def _found(self, point: Sparse) -> bool:
        self.offer([self._pool.add(point)])
        return False
