"""Moving the origin to xhat changes only the right side of a cut: gamma_0 becomes gamma_0 - gamma xhat."""

from __future__ import annotations

from sympy import MatrixSymbol, OneMatrix, symbols

from proofs.record import Record, is_identity, require


def prove(record: Record) -> None:
    n, m, p = symbols("n m p", positive=True, integer=True)
    a, b, u = MatrixSymbol("A", m, n), MatrixSymbol("b", m, 1), MatrixSymbol("u", 1, m)
    x, xhat = MatrixSymbol("x", n, 1), MatrixSymbol("xhat", n, 1)
    pi, pi0, u0 = MatrixSymbol("pi", 1, n), MatrixSymbol("pi0", 1, 1), symbols("u0", nonnegative=True)
    for weight, side in ((u0, pi0), (-u0, pi0 + OneMatrix(1, 1))):
        gamma, unmoved = u * a + weight * pi, u * b + weight * side
        moved = u * (b - a * xhat) + weight * (side - pi * xhat)
        require(is_identity(gamma * (x - xhat) - moved, gamma * x - unmoved), "the two LPs give one cut")
    record.conclude("Section 4.1: the LP about xhat is (5) with `g0 - g xhat` in place of `g0`", "holds")

    hidden, yhat = MatrixSymbol("B", m, p), MatrixSymbol("yhat", p, 1)
    moved = u * (b - a * xhat - hidden * yhat)
    require(
        is_identity(u * a * (x - xhat) - moved, u * a * x - u * b + (u * hidden) * yhat),
        "yhat enters through u B alone",
    )
    record.conclude("In (3) about (xhat, yhat), the cut does not depend on yhat", "holds, because `u B = 0`")
