"""Proofs in parts, so that a part found once serves many trees and a tree holds only the parts it needs.

A search proves bounds and cuts as it goes. Each is a `Derivation` that names the earlier ones that it uses,
so together they form a directed acyclic graph. `assemble` writes one node of it as a tree of a certificate,
with each part that it rests on as a lemma before it.
"""

from __future__ import annotations

from collections.abc import Collection, Container, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import NamedTuple

from flint import fmpq

from exactfacet.certificates.evidence import (
    Derive,
    Implied,
    Lemma,
    Propagation,
    Step,
    Tree,
    for_multiple,
    renumbered,
)
from exactfacet.integer.model.rows import Integers, Level

_serials = count()


@dataclass(frozen=True, eq=False)
class Form:
    """A row beyond the model's: `terms / factor`. An assumed equation has its `place` among those."""

    terms: Integers
    factor: Level = 1
    place: int | None = None

    @cached_property
    def key(self) -> Hashable:
        return frozenset(self.terms.items()) if self.place is None else self.place


@dataclass(frozen=True, eq=False)
class Derivation:
    """Steps in which the variables after the model's are `forms`, and which may use the facts in `needs`.

    A fact is a derivation after which a proof goes on: a lemma, one `tight` or `propagate` step, or no step.
    A derivation among the steps stands for a whole subtree, whose facts hold in that subtree alone.
    `decisions` are the places on its subproblem's trail of the unproven bounds that its own steps use.
    """

    steps: Sequence[Step | Derivation]
    forms: Sequence[Form] = ()
    needs: Sequence[Derivation] = ()
    decisions: Collection[int] = ()
    serial: int = field(default_factory=lambda: next(_serials))

    def closure(self, known: Container[object] = ()) -> list[Derivation]:
        """The facts that it rests on, each after those that it needs; less the `known` ones and theirs."""
        seen: set[Derivation] = set()
        waiting = [self]
        while waiting:
            for fact in waiting.pop().needs:
                if fact not in seen and fact not in known:
                    seen.add(fact)
                    waiting.append(fact)
        return sorted(seen, key=lambda fact: fact.serial)

    def as_fact(self, lemma: Lemma, form: Form | None = None) -> Derivation:
        """This proof of a bound, as a lemma. A `form` that is given becomes the last of `forms`."""
        return Derivation(
            [lemma, *self.steps], [*self.forms, form] if form else self.forms, self.needs, self.decisions
        )

    def for_multiple(self, factor: fmpq) -> Derivation:
        """This proof of a bound on a goal, as one for `factor` times the goal."""
        steps = [step if isinstance(step, Derivation) else for_multiple(step, factor) for step in self.steps]
        return Derivation(steps, self.forms, self.needs, self.decisions)


class ProvenCut(NamedTuple):
    """`form . x <= rhs`, and the fact that says so."""

    form: Form
    rhs: Level
    fact: Derivation


def assemble(derivation: Derivation, size: int, assumed: int = 0) -> Tree:
    """The whole tree, for a model of `size` variables under that many assumed equations."""
    assembly = _Assembly(size, assumed)
    assembly.add(derivation)
    return Tree(assembly.steps, assembly.forms)


def variables_of(step: Step) -> Iterable[int]:
    if isinstance(step, Derive):
        return step.multipliers
    if isinstance(step, Propagation):
        return step.variables
    return () if isinstance(step, Implied) else (step.variable,)


class _Assembly:
    def __init__(self, size: int, assumed: int) -> None:
        self._size, self._first = size, size + assumed
        self._numbers: dict[Hashable, int] = {place: size + place for place in range(assumed)}
        self.forms: list[Mapping[int, fmpq | int]] = []
        self.steps: list[Step] = []
        # The facts and the lemmas that hold here, in the order in which they were stated.
        self._stated: dict[Hashable, None] = {}

    def add(self, derivation: Derivation) -> None:
        stated, count = self._stated, len(self._stated)
        for fact in derivation.closure(stated):
            first = fact.steps[0] if fact.steps else None
            key = self._renumbered(first, fact) if isinstance(first, Lemma) else fact
            if key not in stated:
                self._add_own_steps(fact)
            stated[key] = stated[fact] = None
        self._add_own_steps(derivation)
        while len(stated) > count:
            stated.popitem()

    def _add_own_steps(self, derivation: Derivation) -> None:
        for step in derivation.steps:
            if isinstance(step, Derivation):
                self.add(step)
            else:
                self.steps.append(self._renumbered(step, derivation))

    def _renumbered(self, step: Step, owner: Derivation) -> Step:
        if isinstance(step, Implied) or max(variables_of(step), default=0) < self._size:
            return step
        if isinstance(step, Propagation):
            size, number = self._size, self._number
            return Propagation(step.kind, [k if k < size else number(k, owner) for k in step.variables])
        return renumbered(step, lambda k: self._number(k, owner))

    def _number(self, variable: int, owner: Derivation) -> int:
        if variable < self._size:
            return variable
        form = owner.forms[variable - self._size]
        if form.key not in self._numbers:
            self._numbers[form.key] = self._first + len(self.forms)
            self.forms.append(form.terms)
        return self._numbers[form.key]
