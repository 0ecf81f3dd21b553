"""The rank test on enumerated vertices and rays."""

from __future__ import annotations

from collections.abc import Sequence
from weakref import WeakKeyDictionary

from flint import fmpq

from exactfacet.arithmetic.numbers import ZERO
from exactfacet.arithmetic.spaces import independent_positions
from exactfacet.arithmetic.vectors import Sparse, dot, negated
from exactfacet.certificates.evidence import Witness
from exactfacet.errors import InternalError
from exactfacet.geometry.cells import Cell, GeneratorCell
from exactfacet.sets.enumeration import generators_of, is_cheap_to_enumerate

_enumerated: WeakKeyDictionary[Cell, list[Witness]] = WeakKeyDictionary()


def enumeration_is_cheap(cells: Sequence[Cell]) -> bool:
    return all(isinstance(cell, GeneratorCell) or is_cheap_to_enumerate(cell.system) for cell in cells)


def _generators(cell: Cell, form: Sparse, rhs: fmpq) -> list[Witness]:
    """The cell's vertices, its rays, and its lines in both directions; of a long list, enough for a face."""
    if isinstance(cell, GeneratorCell):
        return cell.spanning(form, rhs)
    if cell not in _enumerated:
        vertices, rays, lines = generators_of(cell.system)
        directions = [*rays, *lines, *map(negated, lines)]
        _enumerated[cell] = [cell.witness(v) for v in vertices] + [cell.witness(r, True) for r in directions]
    return _enumerated[cell]


def confirm_maximum(cells: Sequence[Cell], form: Sparse, value: fmpq) -> None:
    """Raise InternalError unless the vertices and rays give the form the same maximum as the LPs."""
    listed = [generator for cell in cells for generator in _generators(cell, form, value)]
    best = max((dot(form, g.position) for g in listed if not g.is_ray), default=None)
    if best != value or any(dot(form, g.position) > 0 for g in listed if g.is_ray):
        raise InternalError(f"enumeration does not confirm the LPs' optimum {value}")


def tight_generators(cells: Sequence[Cell], form: Sparse, rhs: fmpq) -> tuple[list[Witness], int]:
    """Independent vertices and rays on the hyperplane, and the dimension that they span.

    Each piece that touches the hyperplane keeps a vertex among them, which shows the checker that it does.
    """
    listed = [generator for cell in cells for generator in _generators(cell, form, rhs)]
    tight = [g for g in listed if dot(form, g.position) == (ZERO if g.is_ray else rhs)]
    tight.sort(key=lambda generator: generator.is_ray)
    if not tight or tight[0].is_ray:
        return [], -1
    size = len(cells[0].kept)
    chosen = [tight[k] for k in independent_positions([generator.homogeneous(size) for generator in tight])]
    dimension = len(chosen) - 1
    shown = {generator.piece for generator in chosen if not generator.is_ray}
    others = {g.piece: g for g in tight if not g.is_ray and g.piece not in shown}
    return chosen + list(others.values()), dimension
