"""Where a set has equations, a facet has many inequalities. Users know it best as a row of their model."""

from __future__ import annotations

from dataclasses import replace

from exactfacet.arithmetic.numbers import ZERO
from exactfacet.arithmetic.vectors import coprime_factor, dot, scaled
from exactfacet.certificates.evidence import Derive, Tree, mix
from exactfacet.geometry.cells import GeneratorCell
from exactfacet.geometry.hull import Hull, Shot
from exactfacet.sets.operations import piece_system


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
