"""LP (9) over an integer hull by column generation: its points and rays are the rows of LP (7).

Floats do the long first part, on one warm LP that gains a column at a time. Exact LPs then take over on the
columns that mattered, so the result owes nothing to a tolerance.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import inf

import numpy as np
from flint import fmpq

from exactfacet.arithmetic.numbers import ZERO
from exactfacet.arithmetic.vectors import Sparse, add_multiple, dot
from exactfacet.certificates.evidence import Maximum, Witness
from exactfacet.geometry.column_generation import Pricing
from exactfacet.integer import parameters
from exactfacet.lp.highs import FloatModel, Status, nearest_float
from exactfacet.lp.system import System


def promising_columns(
    first: Sequence[Witness],
    core: Sparse,
    point: Sparse,
    free: Sequence[int],
    price: Pricing,
) -> list[Witness]:
    """The points and rays behind the floating-point optimum."""
    offset = dict(point)
    add_multiple(offset, fmpq(-1), core)
    system = System.of([], [({}, offset.get(k, ZERO), offset.get(k, ZERO)) for k in free])
    model = FloatModel.of(system)
    model.options(presolve="off", simplex_strategy=4)
    origin = np.array([nearest_float(core.get(k, ZERO)) for k in free])
    columns: list[Witness] = []
    added = list(first)
    while added:
        for witness in added:
            entries = np.array([nearest_float(witness.position.get(k, ZERO)) for k in free])
            entries -= 0 if witness.is_ray else origin
            rows = np.flatnonzero(entries).astype(np.int32)
            model.highs.addCol(0.0 if witness.is_ray else -1.0, 0.0, inf, len(rows), rows, entries[rows])
        columns += added
        if model.run() != Status.kOptimal or model.highs.getNumCol() != len(columns):
            return []
        solution = model.highs.getSolution()
        duals = np.array(solution.row_dual)
        if -model.highs.getObjectiveValue() < 1 or not 0 < (largest := np.abs(duals).max()) < 1e200:
            break
        scale = (1 << parameters.FORM_BITS) / largest
        form = {
            k: fmpq(whole)
            for k, dual in zip(free, duals.tolist(), strict=True)
            if (whole := round(-dual * scale))
        }
        rhs = dot(form, core) + fmpq(*scale.as_integer_ratio()) * parameters.PRICING_MARGIN
        added = [witness for witness in price(form, rhs, Maximum()) if witness not in columns]
    costs = solution.col_dual[len(first) :]
    return [witness for witness, cost in zip(columns[len(first) :], costs, strict=True) if cost > -1e-6]
