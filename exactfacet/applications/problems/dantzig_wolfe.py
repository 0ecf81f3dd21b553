"""Benders' loop read as Dantzig-Wolfe column generation on the dual LP (the end of Section 4.3).

The dual of max {c x + h y: A x + B y <= d} is min {u d: u A = c, u B = h, u >= 0}. The multipliers u^i that
prove cut i are a column: a point of {u >= 0: u B = h} for an optimality cut, and a ray of it otherwise. The
dual of the master LP is the restricted Dantzig-Wolfe master, whose weights mix the columns to an optimal u.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactfacet.applications.models import body_of, gains_of, objective_of
from exactfacet.arithmetic.numbers import ONE, ZERO, to_fraction, to_rational
from exactfacet.arithmetic.vectors import Sparse, add_multiple, combine
from exactfacet.errors import InternalError
from exactfacet.geometry.cells import Cell, cells_of
from exactfacet.lp.system import Optimal
from exactfacet.queries.results import fields_json
from exactfacet.sets.linear import Inequality, Vector
from exactfacet.sets.polyhedron import Polyhedron, named, to_sparse


@dataclass(frozen=True)
class Dual:
    """The objective is `rows` times the rows plus `bounds` times the variables. Zeros are left out.

    In a maximization a positive multiplier uses an upper side, and in a minimization a lower one. These sides
    sum to `objective`. `weights` has the weight of each cut's column in the restricted master.
    """

    objective: Fraction
    rows: Vector
    bounds: Vector
    weights: Vector

    def to_json(self) -> dict[str, Any]:
        return fields_json(self)


def _optimal(cell: Cell, form: Sparse) -> Optimal:
    outcome = cell.maximize(form)
    if not isinstance(outcome, Optimal):
        raise InternalError("a valid inequality has no multipliers")
    return outcome


def dual_solution(
    model: Polyhedron, projection: Polyhedron, master: Polyhedron, cuts: Sequence[Inequality], no_float: bool
) -> Dual:
    """From the last master, whose last rows are `cuts` and whose optimum lies in the Benders projection."""
    objective, body = objective_of(model), body_of(model)
    sign = ONE if objective.sense == "maximize" else -ONE
    (restricted,), (whole,) = cells_of(master, not no_float), cells_of(projection, not no_float)
    best = _optimal(restricted, gains_of(master))
    # The master's columns and first rows are the projection's too, under other numbers.
    kept, width = set(whole.kept), whole.system.matrix.width
    shared = (i for i, row in enumerate(body_of(projection).rows) if row.coefficients.keys() <= kept)
    own = whole.kept + [width + i for i in shared]
    total: Sparse = {}
    weights = {}
    for variable, weight in sorted(best.multipliers.items()):
        if variable < len(own):
            add_multiple(total, sign * weight, {own[variable]: ONE})
        else:
            cut = cuts[variable - len(own)]
            column = _optimal(whole, to_sparse(projection, cut.coefficients)).multipliers
            add_multiple(total, sign * weight, column)
            weights[str(cut.name)] = weight
    total.pop(whole.size - 1)  # the row that defines eta
    system, value = whole.system, to_rational(objective.constant)
    for variable, multiplier in total.items():
        side = system.upper[variable] if sign * multiplier > 0 else system.lower[variable]
        value += multiplier * (ZERO if side is None else side)
    derived = combine(total, {variable: system.matrix.form(variable) for variable in total})
    if value != sign * best.objective or Vector(named(body.columns, derived)) != objective.coefficients:
        raise InternalError("the mixed columns do not solve the dual LP")
    uses = Counter(row.name for row in body.rows)
    names = [row.name if uses[row.name] == 1 else f"{row.name}#{i}" for i, row in enumerate(body.rows, 1)]
    rows = named(names, {k - width: u for k, u in total.items() if k >= width})
    bounds = named(body.columns, {k: u for k, u in total.items() if k < width})
    return Dual(to_fraction(value), Vector(rows), Vector(bounds), Vector(weights))
