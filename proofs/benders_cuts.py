"""The cuts of LP (17). Each is gamma^eta (eta - etahat) + gamma^x (x - xhat) <= gamma_0."""

from __future__ import annotations

from sympy import MatrixSymbol, symbols

from proofs.record import Record, is_identity, require


def prove(record: Record) -> None:
    n, m, p = symbols("n m p", positive=True, integer=True)
    u0, u, d = symbols("u0", positive=True), MatrixSymbol("u", 1, m), MatrixSymbol("d", m, 1)
    a, b, c, h = (MatrixSymbol(*shape) for shape in (("A", m, n), ("B", m, p), ("c", 1, n), ("h", 1, p)))
    eta, etahat, x, xhat, y, yhat = (
        MatrixSymbol(name + hat, size, 1)
        for name, size in (("eta", 1), ("x", n), ("y", p))
        for hat in ("", "hat")
    )

    def excess(weight: object) -> object:
        """The cut's left side less its right, for the multiplier `weight` on the row of eta."""
        gamma0 = weight * (-etahat + c * xhat + h * yhat) + u * (d - a * xhat - b * yhat)
        return weight * (eta - etahat) + (u * a - weight * c) * (x - xhat) - gamma0

    rows = u0 * (eta - c * x - h * y) + u * (a * x + b * y - d)
    require(is_identity(excess(u0), rows - (u * b - u0 * h) * (y - yhat)), "the cut combines the rows of Q")
    record.conclude(
        "LP (17): its cuts are valid for P", "holds: each combines the rows of Q, as `u B = u0 h`"
    )

    require(is_identity(excess(0), u * a * x - u * (d - b * yhat)), "u0 = 0 gives the feasibility cut")
    record.conclude("LP (17): `u0 = 0` gives the feasibility cut `u A x <= u (d - B yhat)`", "holds")

    printed = c * x + h * yhat + u * (d - a * x - b * yhat) / u0
    require(is_identity(excess(u0), u0 * (eta - printed)), "u0 > 0 gives the optimality cut")
    classical = c * x + u * (d - a * x) / u0
    require(is_identity(printed.subs(h, u * b / u0), classical), "it is Benders' cut for the duals u / u0")
    record.conclude(
        "LP (17): `u0 > 0` gives the optimality cut `eta <= c x + h yhat + u (d - A x - B yhat) / u0`",
        "holds; it is the classical `eta <= c x + u (d - A x) / u0`",
    )
