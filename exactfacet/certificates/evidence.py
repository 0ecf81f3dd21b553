"""The parts of a proof, as the solvers find them. docs/certificates.md gives their meaning.

Variables are numbered within a piece: columns, rows, the split, assumed equations, then a tree's own forms.
An equation over n kept variables is homogeneous: its constant, negated, stands at position n.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal, NamedTuple

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.vectors import Sparse, add_multiple

if TYPE_CHECKING:
    from exactfacet.sets.lazy_rows import LazyRow


class Branch(NamedTuple):
    """The proof for `variable <= at` follows, then that for `variable >= at + 1`."""

    variable: int
    at: fmpq | int


class Lemma(NamedTuple):
    """The proof of this bound follows, then the rest of the proof, which may use it."""

    variable: int
    sense: Literal["<=", ">="]
    value: fmpq | int


class Derive(NamedTuple):
    """Multipliers, over a denominator, that prove the goal, emptiness, or that the bounds used are tight."""

    kind: Literal["bound", "empty", "tight"]
    multipliers: Mapping[int, fmpq | int]
    denominator: int = 1


class Implied(NamedTuple):
    """The goal's equations are combinations of the variables that are fixed here."""


class Propagation(NamedTuple):
    """The bounds of these variables tighten those of their columns, in turn.

    A `conflict` is a leaf. It assumes that a goal in integer columns fails, and ends in a contradiction.
    """

    kind: Literal["propagate", "conflict"]
    variables: Sequence[int]


Cycles = tuple[tuple[int, ...], ...]
"""A permutation of the columns."""


class Orbit(NamedTuple):
    """The proof for the column `variable >= at + 1` follows, then that for its whole orbit at `<= at`."""

    variable: int
    at: int
    symmetries: Sequence[Cycles]


Step = Branch | Lemma | Derive | Implied | Propagation | Orbit


def renumbered(step: Step, place: Callable[[int], int]) -> Step:
    """The same step where variable k has the number `place(k)`. Columns must keep their numbers."""
    if isinstance(step, Derive):
        return step._replace(multipliers={place(k): y for k, y in step.multipliers.items()})
    if isinstance(step, Propagation):
        return step._replace(variables=list(map(place, step.variables)))
    return step if isinstance(step, Implied) else step._replace(variable=place(step.variable))


def for_multiple(step: Step, factor: fmpq) -> Step:
    """The same step where the goal is `factor` times as large."""
    if not isinstance(step, Derive) or step.kind != "bound":
        return step
    top, bottom = int(factor.p), int(factor.q)
    return Derive("bound", {k: y * top for k, y in step.multipliers.items()}, step.denominator * bottom)


class Tree(NamedTuple):
    """The variables are the piece's, then any assumed equations, then `forms`.

    If the piece may have gained rows since, `size` is the number of variables that it had for this tree.
    """

    steps: Sequence[Step]
    forms: Sequence[Mapping[int, fmpq | int]] = ()
    size: int | None = None

    def renumbered(self, place: Callable[[int], int]) -> Tree:
        """The same proof where variable k has the number `place(k)`."""
        return Tree([renumbered(step, place) for step in self.steps], self.forms)

    def after_rows(self, size: int) -> Tree:
        """The same proof where further rows have brought the piece to that many variables."""
        old = self.size or size
        return self.renumbered(lambda k: k if k < old else k + size - old)

    def for_multiple(self, factor: fmpq) -> Tree:
        """This proof of an inequality, as one for a positive multiple. The proofs of lemmas stay."""
        steps, is_lemma, lemmas = [], list[bool](), 0
        for step in self.steps:
            steps.append(step if lemmas else for_multiple(step, factor))
            if isinstance(step, Branch | Orbit | Lemma):
                is_lemma.append(isinstance(step, Lemma))
                lemmas += is_lemma[-1]
            elif is_lemma and (isinstance(step, Implied) or step.kind not in ("tight", "propagate")):
                lemmas -= is_lemma.pop()
        return self._replace(steps=steps)


Trees = dict[int, Tree]
"""One tree for each piece, by its number."""


@dataclass(frozen=True)
class Witness:
    """A point or a ray of a piece, in all its columns, and its `position` in the kept variables.

    With `spread` it stands for every direction from it that keeps its tight rows tight. With `moves` it
    also stands for the point plus each move, and `position` is the mean of them all.
    """

    piece: int
    values: Sparse
    position: Sparse
    is_ray: bool = False
    weight: fmpq = field(default_factory=lambda: ONE)
    spread: bool = False
    moves: tuple[Sparse, ...] = ()

    def homogeneous(self, size: int) -> Sparse:
        return self.position if self.is_ray else self.position | {size: ONE}


def reweighted(witnesses: Iterable[Witness], factor: fmpq) -> list[Witness]:
    return [replace(witness, weight=witness.weight * factor) for witness in witnesses] if factor else []


def weighted_sum(witnesses: Iterable[Witness]) -> Sparse:
    """The weighted sum of the positions."""
    total: Sparse = {}
    for witness in witnesses:
        add_multiple(total, witness.weight, witness.position)
    return total


@dataclass
class DimensionProof:
    """What is proven of the dimension of a set or a face. A search narrows it, and may be cut short.

    For a face, `pair` has witnesses of the set on which its cut and its last equation are independent; or
    one point, if that equation is 0 = 1.
    """

    most: int
    least: int = -1
    witnesses: list[Witness] = field(default_factory=list)
    equations: list[Sparse] = field(default_factory=list)
    point_trees: Trees = field(default_factory=dict)
    ray_trees: Trees = field(default_factory=dict)
    pair: list[Witness] = field(default_factory=list)

    @property
    def dimension(self) -> int | None:
        return self.least if self.least == self.most else None


@dataclass
class Maximum:
    """What is proven of the maximum of a form: a point that reaches a value, and a bound or a ray.

    An `unproven_ray` is one that a user's separator has not refuted. No certificate can state it.
    """

    point: Witness | None = None
    reached: fmpq | None = None
    ray: Witness | None = None
    bound: fmpq | None = None
    trees: Trees = field(default_factory=dict)
    unproven_ray: Witness | None = None

    @property
    def value(self) -> fmpq | None:
        return self.bound if self.reached is not None and self.reached == self.bound else None

    def proves(self, rhs: fmpq) -> bool:
        return self.bound is not None and self.bound <= rhs

    def violator(self, rhs: fmpq) -> Witness | None:
        """A ray, or a point beyond the right side."""
        is_beyond = self.reached is not None and self.reached > rhs
        return self.ray or self.unproven_ray or (self.point if is_beyond else None)


@dataclass(frozen=True)
class Proof:
    """For a set with rows on demand, `lazy_rows` are numbered after its own rows.

    `stronger` proves the claim's stronger cut, and `assuming` its answer for the set with the open equations.
    """

    empty: Trees
    whole: DimensionProof | None = None
    face: DimensionProof | None = None
    valid: Trees = field(default_factory=dict)
    bound: fmpq | None = None
    point: Sequence[Witness] = ()
    ray: Sequence[Witness] = ()
    facets: Sequence[Proof] = ()
    lazy_rows: Sequence[LazyRow] | None = None
    stronger: Proof | None = None
    assuming: Proof | None = None
