"""A model's own rows. With equations a facet has many inequalities, and users know it best as a row."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from flint import fmpq

from exactfacet.arithmetic.numbers import ZERO
from exactfacet.arithmetic.vectors import Sparse, coprime_factor, dot, negated, primitive
from exactfacet.certificates.evidence import Derive, Lemma, Maximum, Tree, weighted_sum
from exactfacet.errors import InternalError, LimitReachedError
from exactfacet.geometry.cells import Cell, GeneratorCell
from exactfacet.geometry.equations import Combiner, readable_basis
from exactfacet.geometry.hull import Hull, Segment
from exactfacet.geometry.sparse_forms import sparse_form
from exactfacet.sets.extended import piece_system

# A proof of at most this many steps is found again for the new form, which reads better than a lemma.
_SHORT_PROOF = 50


def plain_cell(hull: Hull) -> Cell | None:
    """The set's one cell, if it is just rows over the kept variables."""
    cell = hull.cells[0]
    return (
        cell if len(hull.cells) == 1 and cell.piece.width == hull.size and not cell.piece.integers else None
    )


def own_rows(hull: Hull) -> list[Sparse] | None:
    """The set's rows and bounds, each once, if it is a plain polyhedron: every facet is then among them."""
    if (cell := plain_cell(hull)) is None:
        return None
    positions = {column: position for position, column in enumerate(cell.kept)}
    found: dict[object, Sparse] = {}
    for variable, side, low, _ in cell.system.sides():
        form = {positions[column]: value for column, value in cell.system.matrix.form(variable).items()}
        row = hull.homogeneous(form, side)
        row = primitive(row if low is None else negated(row))
        found.setdefault(identity(hull, row), row)
    return list(found.values())


def identity(hull: Hull, row: Sparse) -> tuple[tuple[int, fmpq], ...]:
    """The same for two rows just if they agree up to positive scale and the set's equations."""
    return tuple(sorted(primitive(hull.affine_hull.reduce(row)).items()))


def readable_equations(hull: Hull) -> list[Sparse]:
    """A basis of the equations proven so far: the model's own equations, its tight rows, then sparse ones."""
    equations = hull.whole.equations
    if not equations:
        return []
    own: list[Sparse] = []
    if hull.piece_count == 1 and not isinstance(cell := hull.cells[0], GeneratorCell):
        system, point = piece_system(cell.piece), weighted_sum(hull.whole.witnesses)
        rows = sorted(_tight_rows(cell, point), key=lambda row: not system.is_fixed(row.variable))
        own = [hull.homogeneous(row.form, row.rhs) for row in rows]
    return readable_basis(equations, own, hull.size)


class _Row(NamedTuple):
    """`form . x <= rhs` over the kept variables, which is `factor` times a side of the piece's `variable`."""

    form: Sparse
    rhs: fmpq
    variable: int
    factor: fmpq


def _tight_rows(cell: Cell, point: Sparse) -> Iterator[_Row]:
    system, positions = piece_system(cell.piece), {column: k for k, column in enumerate(cell.kept)}
    levels = system.matrix.with_activities(cell.lift(point))
    for variable, side, _, high in system.sides():
        if levels.get(variable, ZERO) == side:
            form = system.matrix.form(variable)
            if form and form.keys() <= positions.keys():
                factor = coprime_factor([*form.values(), side]) * (1 if high is not None else -1)
                kept = {positions[column]: value * factor for column, value in form.items()}
                yield _Row(kept, side * factor, variable, factor)


def as_own_row(hull: Hull, segment: Segment) -> Segment:
    """Restate a facet as the shortest bound or row that defines it, or else in the sparsest form found.

    Args:
        hull: A set whose dimension is settled.
        segment: A facet of it, with its proof.

    Returns:
        The same facet and face, with a proof of the new form. If the time limit passes, `segment` itself.
    """
    if not hull.whole.equations:
        return segment
    if hull.piece_count == 1 and not isinstance(cell := hull.cells[0], GeneratorCell):
        # A valid inequality that is tight inside the facet, and not at the core, defines that facet.
        core = weighted_sum(hull.whole.witnesses)
        if rows := [
            row for row in _tight_rows(cell, weighted_sum(segment.face)) if dot(row.form, core) != row.rhs
        ]:
            row = min(rows, key=lambda row: len(row.form))
            trees = {0: Tree([Derive("bound", {row.variable: row.factor})])}
            return replace(segment, form=row.form, rhs=row.rhs, trees=trees)
    with suppress(LimitReachedError):
        return _sparsest(hull, segment)
    return segment


def _sparsest(hull: Hull, segment: Segment) -> Segment:
    given = hull.homogeneous(segment.form, segment.rhs)
    row = sparse_form(given, hull.whole.equations, hull.size)
    if row == given:
        return segment
    form, rhs = hull.relation(row)
    if (tree := _through_lemma(hull, segment, row)) is not None:
        return replace(segment, form=form, rhs=rhs, trees={0: tree})
    hull.locate(form, rhs, found := Maximum())
    if found.bound != rhs:
        raise InternalError("a facet plus equations of the set is not valid")
    return replace(segment, form=form, rhs=rhs, trees=found.trees)


def _through_lemma(hull: Hull, segment: Segment, row: Sparse) -> Tree | None:
    """A long search is not repeated, if the model's own equations lead from its result to the new row."""
    cell = hull.cells[0]
    if len(hull.cells) > 1 or not cell.piece.integers or len(segment.trees[0].steps) <= _SHORT_PROOF:
        return None
    system, tree = cell.system, segment.trees[0]
    width, lemma = system.matrix.width, system.matrix.size + len(tree.forms)

    def lifted(form: Sparse, rhs: fmpq) -> Sparse:
        return form | {width: -rhs} if rhs else form

    rows = {k: lifted(system.matrix.form(k), side) for k, side in system.fixed_values().items()}
    form, rhs = hull.relation(row)
    rows[lemma] = lifted(cell.lift(segment.form), segment.rhs)
    if (weights := Combiner(rows, width).weights(lifted(cell.lift(form), rhs))) is None:
        return None
    steps = [Lemma(lemma, "<=", segment.rhs), *tree.steps, Derive("bound", weights)]
    return tree._replace(steps=steps, forms=[*tree.forms, cell.lift(segment.form)])
