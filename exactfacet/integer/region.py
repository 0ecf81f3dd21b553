"""A region: a system with integer columns, and the steps of a proof that lead to it from the model."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.vectors import Sparse, coprime_factor
from exactfacet.certificates.evidence import Derive, Lemma, Step, Tree
from exactfacet.integer.relaxation import Relaxation
from exactfacet.lp.system import Bound, Matrix, System

_BOUND_ROUNDS = 20


@dataclass(frozen=True, eq=False)
class Region:
    """The system's rows are the model's, then the assumed equations, then `forms`."""

    system: System
    integers: frozenset[int]
    use_floats: bool
    steps: tuple[Step, ...] = ()
    forms: tuple[Sparse, ...] = ()
    _relaxations: dict[Matrix, Relaxation] = field(default_factory=dict)

    @property
    def relaxation(self) -> Relaxation:
        """Shared with the regions that differ in their bounds alone."""
        matrix = self.system.matrix
        if matrix not in self._relaxations:
            self._relaxations[matrix] = Relaxation(matrix, self.use_floats)
        return self._relaxations[matrix]

    @cached_property
    def has_free_integers(self) -> bool:
        return any(self.system.lower[k] is None or self.system.upper[k] is None for k in self.integers)

    def tree(self, steps: Sequence[Step]) -> Tree:
        return Tree([*self.steps, *steps], self.forms)

    def with_rows(self, rows: Sequence[tuple[Sparse, Bound]], as_forms: bool) -> Region:
        """Append rows, each fixed at its level or free for None."""
        old, levels = self.system, [level for _, level in rows]
        added = tuple(row for row, _ in rows)
        matrix = Matrix([*old.matrix.rows, *added], old.matrix.width)
        system = System(matrix, [*old.lower, *levels], [*old.upper, *levels])
        return replace(self, system=system, forms=self.forms + (added if as_forms else ()), _relaxations={})

    def with_lemma(self, lemma: Lemma, proof: Sequence[Step]) -> Region:
        lower, upper = list(self.system.lower), list(self.system.upper)
        _apply(lemma, lower, upper)
        return replace(
            self, system=System(self.system.matrix, lower, upper), steps=(*self.steps, lemma, *proof)
        )

    def with_tight(self, multipliers: Sparse) -> Region:
        steps = (*self.steps, Derive("tight", multipliers))
        return replace(self, system=self.system.tightened(multipliers), steps=steps) if multipliers else self

    def strengthened(self) -> Region:
        """Round the sides of integer forms, and bound the free columns that single rows bound.

        Floating-point duals give a safe bound only over finite column bounds.
        """
        matrix, lower, upper = self.system.matrix, list(self.system.lower), list(self.system.upper)
        steps = list(self.steps)

        def record(variable: int, sign: int, value: fmpq, multipliers: Sparse) -> None:
            lemma = Lemma(variable, "<=" if sign > 0 else ">=", sign * self._rounded(variable, value))
            if lemma.value != (upper if sign > 0 else lower)[variable]:
                _apply(lemma, lower, upper)
                steps.extend([lemma, Derive("bound", multipliers)])

        for variable in range(matrix.size):
            for sign, side in ((1, upper[variable]), (-1, lower[variable])):
                if side is not None:
                    record(variable, sign, sign * side, {variable: fmpq(sign)})
        for _ in range(_BOUND_ROUNDS):
            before = len(steps)
            for column in range(matrix.width):
                for sign, sides in ((1, upper), (-1, lower)):
                    if sides[column] is None and (implied := _implied(matrix, lower, upper, column, sign)):
                        record(column, sign, *implied)
            if len(steps) == before:
                break
        return replace(self, system=System(matrix, lower, upper), steps=tuple(steps))

    def _rounded(self, variable: int, value: fmpq) -> fmpq:
        form = self.system.matrix.form(variable)
        if not form or not form.keys() <= self.integers:
            return value
        factor = coprime_factor(form.values())
        return (value * factor).floor() / factor


def _apply(lemma: Lemma, lower: list[Bound], upper: list[Bound]) -> None:
    sides, tighter = (upper, min) if lemma.sense == "<=" else (lower, max)
    old = sides[lemma.variable]
    sides[lemma.variable] = fmpq(lemma.value) if old is None else tighter(old, fmpq(lemma.value))


def _implied(
    matrix: Matrix, lower: list[Bound], upper: list[Bound], column: int, sign: int
) -> tuple[fmpq, Sparse] | None:
    """The best bound on `sign * column` that one row gives, with that row's multiplier."""
    best: tuple[fmpq, Sparse] | None = None
    for row, entry in matrix.columns[column].items():
        weight, total = sign * ONE / entry, ZERO
        terms = [(row, weight)] + [(k, -weight * a) for k, a in matrix.form(row).items() if k != column]
        for variable, factor in terms:
            side = upper[variable] if factor > 0 else lower[variable]
            if side is None:
                break
            total += factor * side
        else:
            if best is None or total < best[0]:
                best = total, {row: weight}
    return best
