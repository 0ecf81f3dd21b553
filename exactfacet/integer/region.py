"""A region: a system with integer columns, and the steps of a proof that lead to it from the model."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.vectors import Sparse, coprime_factor
from exactfacet.certificates.evidence import Derive, Implied, Lemma, Step, Tree
from exactfacet.integer.relaxation import Relaxation
from exactfacet.lp.system import Bound, Matrix, System

_BOUND_ROUNDS = 20


@dataclass(frozen=True, eq=False)
class Region:
    """The system's rows are the model's, the assumed equations, `forms`, then any `aliases`.

    A side form is one that a single search needs. Steps call them -1, -2, ..., and a tree lists them last, so
    they never shift another number. `aliases` maps the rows that stand for side forms to those names.
    A spare lemma bounds a side form, and enters a proof only if that proof uses it.
    """

    system: System
    integers: frozenset[int]
    use_floats: bool
    steps: tuple[Step, ...] = ()
    forms: tuple[Sparse, ...] = ()
    side_forms: tuple[Sparse, ...] = ()
    spare_lemmas: dict[int, list[Step]] = field(default_factory=dict)
    aliases: dict[int, int] = field(default_factory=dict)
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
        total = self.system.matrix.size + len(self.side_forms)
        numbers = {name: total + name for name in range(-len(self.side_forms), 0)}
        return Tree(_renumbered([*self.steps, *steps], numbers), (*self.forms, *reversed(self.side_forms)))

    def _extended(self, rows: Sequence[tuple[Sparse, Bound, Bound]]) -> Region:
        old = self.system
        matrix = Matrix([*old.matrix.rows, *(row[0] for row in rows)], old.matrix.width)
        system = System(
            matrix, [*old.lower, *(row[1] for row in rows)], [*old.upper, *(row[2] for row in rows)]
        )
        return replace(self, system=system, _relaxations={})

    def assuming(self, equations: Sequence[tuple[Sparse, fmpq]]) -> Region:
        return self._extended([(form, level, level) for form, level in equations])

    def with_form(self, form: Sparse) -> Region:
        return replace(self._extended([(form, None, None)]), forms=(*self.forms, form))

    def with_side_form(self, form: Sparse) -> tuple[Region, int]:
        return replace(self, side_forms=(*self.side_forms, form)), -len(self.side_forms) - 1

    def with_spare_lemma(self, lemma: Lemma, proof: Sequence[Step]) -> Region:
        return replace(self, spare_lemmas=self.spare_lemmas | {lemma.variable: [lemma, *proof]})

    def with_side_rows(self, rows: Sequence[tuple[int, Bound, Bound]]) -> Region:
        """Put side forms, with these bounds, into the system for one search."""
        aliases = {k: name for k, (name, _, _) in enumerate(rows, self.system.matrix.size)}
        extended = self._extended([(self.side_forms[-1 - name], low, high) for name, low, high in rows])
        return replace(extended, aliases=self.aliases | aliases)

    def adopt(self, inner: Region, steps: Sequence[Step]) -> tuple[Region, list[Step]]:
        """Restate a proof found in `inner`, which is this region with side rows, as one of this region."""
        steps = _renumbered(steps, inner.aliases)
        needed = {name for step in steps for name in _variables(step) if name < 0}
        lemmas: list[Step] = []
        for name in sorted(inner.spare_lemmas):
            if name in needed:
                lemmas[:0] = inner.spare_lemmas[name]
                needed.update(k for step in inner.spare_lemmas[name] for k in _variables(step) if k < 0)
        region, names = self, {}
        for name in sorted(needed, reverse=True):
            region, names[name] = region.with_side_form(inner.side_forms[-1 - name])
        return region, _renumbered([*lemmas, *steps], names)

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


def _variables(step: Step) -> Iterable[int]:
    return (
        step.multipliers
        if isinstance(step, Derive)
        else ()
        if isinstance(step, Implied)
        else (step.variable,)
    )


def _renumbered(steps: Sequence[Step], numbers: dict[int, int]) -> list[Step]:
    def renumber(step: Step) -> Step:
        if isinstance(step, Implied) or numbers.keys().isdisjoint(_variables(step)):
            return step
        if isinstance(step, Derive):
            return step._replace(multipliers={numbers.get(k, k): y for k, y in step.multipliers.items()})
        return step._replace(variable=numbers[step.variable])

    return list(map(renumber, steps) if numbers else steps)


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
