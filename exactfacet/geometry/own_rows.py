"""A model's own rows. With equations a facet has many inequalities, and users know it best as a row."""

from __future__ import annotations

from dataclasses import replace

from flint import fmpq

from exactfacet.arithmetic.numbers import ZERO
from exactfacet.arithmetic.vectors import Sparse, coprime_factor, dot, negated, primitive, scaled
from exactfacet.certificates.evidence import Derive, Tree, mix
from exactfacet.geometry.cells import Cell, GeneratorCell
from exactfacet.geometry.hull import Hull, Shot
from exactfacet.sets.operations import piece_system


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


def as_own_row(hull: Hull, shot: Shot) -> Shot:
    """Restate a facet as a bound or a row that defines it, if the set's one piece has such a row."""
    cell = hull.cells[0]
    if not hull.whole.equations or hull.piece_count > 1 or isinstance(cell, GeneratorCell):
        return shot
    system, positions = piece_system(cell.piece), {column: k for k, column in enumerate(cell.kept)}
    on_facet, core = cell.lift(mix(shot.face)), cell.lift(mix(hull.whole.witnesses))
    levels = system.matrix.with_activities(on_facet)
    # A valid inequality that is tight inside the facet, and not at the core, defines that facet.
    for variable, side, low, _ in system.sides():
        if levels.get(variable, ZERO) == side:
            form = system.matrix.form(variable)
            if form.keys() <= positions.keys() and dot(form, core) != side:
                factor = coprime_factor([*form.values(), side]) * (1 if low is None else -1)
                kept = {positions[column]: value for column, value in scaled(form, factor).items()}
                trees = {0: Tree([Derive("bound", {variable: factor})])}
                return replace(shot, form=kept, rhs=side * factor, trees=trees)
    return shot
