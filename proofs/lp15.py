"""LP (15), derived from (3) and compared with the printed one.

For one commodity let N be the incidence matrix without the source's row, and r its demands. The rows are
N w = r (multipliers mu), w <= b y (v), sum_k w <= x (pi) and -w <= 0 (phi). Every term below is a sum over
the commodities but for pi x, so one commodity and that term prove the identity for all.
"""

from __future__ import annotations

from sympy import MatrixSymbol, symbols

import exactfacet as ef
from exactfacet.applications import Network, cut_lp
from proofs.record import Record, is_identity, require


def derivation() -> None:
    n, m = symbols("n m", positive=True, integer=True)
    b = symbols("b", positive=True)
    incidence, mu, r = MatrixSymbol("N", n, m), MatrixSymbol("mu", 1, n), MatrixSymbol("r", n, 1)
    v, pi, phi = (MatrixSymbol(name, 1, m) for name in ("v", "pi", "phi"))
    x, y, w, x0, y0, w0 = (MatrixSymbol(name, m, 1) for name in ("x", "y", "w", "xhat", "yhat", "what"))
    combined = mu * (incidence * w - r) + v * (w - b * y) + pi * (w - x) - phi * w
    # The three printed equations: gamma^x = -pi, gamma^y = -b v, and no term in w.
    left = -pi * (x - x0) - b * v * (y - y0) + (pi + v - phi + mu * incidence) * (w - w0)
    constant = mu * r - mu * incidence * w0 + v * (b * y0 - w0) + phi * w0
    require(is_identity(combined, left - constant - pi * (x0 - w0)), "(15) with a minus is (3)")
    require(not is_identity(combined, left - constant + pi * (x0 - w0)), "(15) with a plus is not")


def printed_lp(sign: str) -> ef.Polyhedron:
    """(15) for one arc and a demand of 1, about (x, y, w) = (3/2, 2, 1). `sign` fills the gap."""
    rows = [
        "gx + pi = 0",
        "gy + v = 0",
        "pi + v - phi + mu = 0",
        f"g0 - mu + mu {sign} 1/2 pi - v - phi >= 0",
    ]
    return ef.Polyhedron.from_inequalities([*rows, "-1 <= g0 <= 1", "v >= 0", "pi >= 0", "phi >= 0"])


def prove(record: Record) -> None:
    derivation()
    projection = Network([(0, 1, 1, 1)], {1: 1}).projection()
    violation = "-3/2 gx - g0"  # at (x*, y*) = (0, 2)
    record.keep(
        "from-form-3", ef.optimize(cut_lp(projection, [0, 2], origin=["3/2", 2])), "optimal", objective=2
    )
    record.keep("with-minus", ef.optimize(printed_lp("-"), maximize=violation), "optimal", objective=2)
    # With a plus, gx = -1 and g0 = -1/2 are feasible, which reads -(x - 3/2) <= -1/2.
    wrong = {"gx": -1, "pi": 1, "mu": -1, "g0": "-1/2"}
    record.keep("with-plus", ef.separate(printed_lp("+"), wrong), "inside")
    record.keep("its-cut", ef.certify(projection, "x1 >= 2"), "invalid")
    record.conclude(
        "LP (15) is (3) for the flow formulation",
        "**misprint**: the sum over `pi_e` has no sign. It needs a minus, and a plus admits invalid cuts."
        " Every other sign and constant is right",
    )
