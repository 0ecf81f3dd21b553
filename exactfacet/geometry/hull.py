"""What every kind of set can answer. The queries are written once, on top of this."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from functools import cached_property, reduce
from threading import RLock
from typing import Literal

from flint import fmpq

from exactfacet.arithmetic.numbers import ZERO
from exactfacet.arithmetic.spaces import Echelon, common_rows
from exactfacet.arithmetic.vectors import Sparse, dot
from exactfacet.certificates.evidence import DimensionProof, Maximum, Trees, Witness
from exactfacet.collector import rare_collections
from exactfacet.deadline import time_limited
from exactfacet.errors import InputError, LimitReachedError
from exactfacet.geometry.cells import Cell, cells_of
from exactfacet.lp.threads import sharing_a_pool
from exactfacet.sets.polyhedron import Polyhedron, pieces_of


class RejectedPointError(Exception):
    """A point satisfies the listed rows, and the separator of a set with rows on demand rejects it."""


@dataclass(frozen=True)
class Segment:
    """The segment from the core to a point. `witnesses` sum to point - core + psi core.

    Where psi >= 1, `trees` prove `form . x <= rhs`, which is in coprime integers and tight at the boundary.
    Where psi > 1 and a facet was asked for, `face` spans it.
    """

    psi: fmpq
    witnesses: list[Witness]
    form: Sparse
    rhs: fmpq
    trees: Trees
    face: list[Witness]
    lp_solves: int


class Hull(ABC):
    """The methods fill in evidence as they go, so that a time limit leaves what was proven."""

    def __init__(self, polyhedron: Polyhedron, use_floats: bool) -> None:
        self.size = len(polyhedron.variables)
        self.use_floats = use_floats
        self.cells = cells_of(polyhedron, use_floats)
        self.piece_count = len(pieces_of(polyhedron))
        self.empty: Trees = {}
        self.whole = DimensionProof(most=self.size)
        self.verified_core: tuple[Sparse, list[Witness]] | None = None
        self.is_spoiled = False
        self._lock = RLock()
        self._echelon = Echelon([])

    @contextmanager
    def working(self, time_limit: float | None) -> Iterator[None]:
        """One query's turn. Ctrl-C can strike between two updates, so it spoils what is remembered."""
        with self._lock, time_limited(time_limit), sharing_a_pool(), rare_collections():
            try:
                yield
            except (LimitReachedError, InputError):
                raise
            except BaseException:
                self.is_spoiled = True
                raise

    @property
    def is_empty(self) -> bool:
        """Whether emptiness has been proven so far."""
        return len(self.empty) == self.piece_count

    @property
    def affine_hull(self) -> Echelon:
        """The equations proven so far. They only ever grow in number."""
        if len(self._echelon.basis) != len(self.whole.equations):
            self._echelon = Echelon(self.whole.equations, spared=(self.size,))
        return self._echelon

    def is_equation(self, form: Sparse, rhs: fmpq) -> bool:
        return not self.is_empty and not self.affine_hull.reduce(self.homogeneous(form, rhs))

    @cached_property
    def free_positions(self) -> list[int]:
        """Kept variables that are coordinates on the affine hull, once the dimension is settled."""
        return [k for k in range(self.size) if k not in self.affine_hull.pivot_columns]

    def homogeneous(self, form: Sparse, rhs: fmpq) -> Sparse:
        return form | {self.size: -rhs} if rhs else form

    def relation(self, row: Sparse) -> tuple[Sparse, fmpq]:
        """The form and the right side of a homogeneous row."""
        return {k: value for k, value in row.items() if k != self.size}, -row.get(self.size, ZERO)

    def common_equations(self, systems: Iterable[list[Sparse]]) -> list[Sparse]:
        """A basis of the equations that each of these systems implies."""
        return Echelon(reduce(lambda a, b: common_rows(a, b, self.size + 1), systems)).basis

    def cell_of(self, witness: Witness) -> Cell:
        cells = [cell for cell in self.cells if cell.number == witness.piece]
        split = cells[0].piece.split
        return cells[split is not None and dot(split.coefficients, witness.values) > split.rhs]

    def maximum_of(self, row: Sparse) -> Maximum:
        """That of the form of a homogeneous row."""
        self.maximize(self.relation(row)[0], found := Maximum())
        return found

    def violator(self, row: Sparse) -> Witness | None:
        """A ray against a homogeneous row, or else the point that violates it most, if any does."""
        return self.maximum_of(row).violator(self.relation(row)[1])

    def price(self, form: Sparse, rhs: fmpq, found: Maximum) -> list[Witness]:
        """Points and rays against an inequality. Where there are none, `found` gets its proof."""
        self.maximize(form, found)
        return [witness for witness in (found.point, found.ray) if witness and found.violator(rhs)]

    def is_facet(self, row: Sparse) -> bool:
        """Whether a homogeneous row defines a facet, once the dimension is settled."""
        form, rhs = self.relation(row)
        if self.maximum_of(row).value != rhs or self.is_equation(form, rhs):
            return False
        self.find_face(form, rhs, face := DimensionProof(most=self.whole.most - 1))
        return face.least == self.whole.most - 1

    def decide_validity(self, form: Sparse, rhs: fmpq, found: Maximum) -> None:
        """Fill in `found` until it has a bound within `rhs`, or a point or a ray against it."""
        self.maximize(form, found)

    def locate(self, form: Sparse, rhs: fmpq, found: Maximum) -> None:
        """Fill in `found` until it tells whether the maximum is above `rhs`, at it or below it."""
        self.maximize(form, found)

    def judge_face(self, form: Sparse, rhs: fmpq, found: Maximum, face: DimensionProof) -> None:
        """For a valid cut, fill in the evidence until it tells a facet and an equation from all else."""
        self.locate(form, rhs, found)
        self.find_dimension()
        if found.value == rhs and not self.is_empty and not self.is_equation(form, rhs):
            face.most = self.whole.most - 1
            self.find_face(form, rhs, face)

    def limited_to(self, seconds: float) -> AbstractContextManager[None]:
        """Leave the block after about that many seconds' worth of search. It is work that is counted."""
        return nullcontext()

    def open_equations(self) -> list[Sparse]:
        """Work on the dimension until it is settled, or is stuck on a few equations, which are returned."""
        self.find_dimension()
        return []

    def adopt_dimension(self, larger: Hull) -> None:
        """Settle `whole`, if the set is that of `larger` with its open equations as the last rows."""
        raise NotImplementedError

    def start_from(self, columns: Sparse) -> Literal["feasible", "repaired", "infeasible"]:
        """Take a hint at a point of a set with one piece. A hull without a search has no use for it."""
        return "feasible"

    def shoot_from_any_core(self, point: Sparse) -> tuple[list[Witness], Segment]:
        """A core's witnesses, those of `whole` unless another is much easier, and its segment to a facet."""
        return self.whole.witnesses, self.shoot(self.whole.witnesses, point, find_facet=True)

    def set_lazy_callback(self, accepts: Callable[[Sparse], bool]) -> None:  # noqa: B027
        """Where points are searched for, keep only those whose columns pass this test."""

    def inherit_points(self, earlier: Hull) -> list[Sparse]:
        """Take over the points of a hull that lacks only the last rows. Returns those that do not fit."""
        return []

    @abstractmethod
    def find_dimension(self) -> None:
        """Settle `whole`. Its witnesses then sum to a relative interior point."""

    @abstractmethod
    def maximize(self, form: Sparse, found: Maximum) -> None:
        """Settle `found`, or prove the set empty."""

    @abstractmethod
    def find_face(self, form: Sparse, rhs: fmpq, found: DimensionProof) -> None:
        """Settle the dimension of the proper face of a valid inequality that touches the set."""

    @abstractmethod
    def shoot(self, core: list[Witness], point: Sparse, find_facet: bool) -> Segment:
        """Follow the segment from the weighted sum of `core` to a point of the affine hull."""
