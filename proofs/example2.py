"""Example 2: the hull is the segment x1 = 1, 0 <= x2 <= 1/2, and the origin takes four places."""

from __future__ import annotations

from fractions import Fraction

import exactfacet as ef
from exactfacet.applications import cut_lp, dual_lp, penumbra, reverse_cone, separate_by
from proofs.record import Record, cut, example, require

POINT = {"x1": Fraction(1, 2), "x2": Fraction(1)}
EQUATION = cut("-x1 <= -1")


def prove(record: Record) -> None:
    hull = ef.split(example("example2.lp"), "x1 <= 0")
    record.keep("equation", separate_by(hull, POINT, origin="1, 1/4"), "improper", cut=EQUATION, dimension=1)
    record.keep("interior-origin", ef.optimize(cut_lp(hull, POINT, origin="1, 1/4")), "unbounded")
    record.conclude("Example 2: from (1, 1/4), LP (6) is unbounded and its ray is `-x1 <= -1`", "holds")

    for region, origin, psi in ((penumbra, "1.01, 0.25", 51), (reverse_cone, "0, 1.75", Fraction(1, 2))):
        name, found = region.__name__, separate_by(hull, POINT, origin=origin)
        record.keep(
            f"in-{name}", ef.separate(region(hull, POINT), origin, core=origin), "inside", core=found.origin
        )
        record.keep(
            f"dual-{name}", ef.optimize(dual_lp(hull, POINT, origin)), "optimal", objective=abs(psi - 1)
        )
        require((found.cut, found.psi) == (EQUATION, psi), f"the cut from {origin} is the equation")
    record.conclude(
        "Example 2: from (1.01, 0.25) in the penumbra and (0, 1.75) in the reverse cone, the optimum is"
        " `-x1 <= -1`",
        "holds, with psi* = 51 and 1/2",
    )

    printed, swapped = cut("-x1 + 0.5 x2 <= 0"), cut("-0.5 x1 + x2 <= 0")
    require(printed.violation(POINT) == 0 < swapped.violation(POINT), "x* violates the swapped cut alone")
    record.keep("unmoved-origin", ef.optimize(cut_lp(hull, POINT)), "unbounded")
    record.keep("printed-cut", ef.certify(hull, printed), "slack")
    record.conclude(
        "Example 2: from the unmoved origin, the ray is `-x1 + 0.5 x2 <= 0`",
        "**misprint**: x* does not violate it. The ray is `-0.5 x1 + x2 <= 0`",
    )
    record.keep("ray", separate_by(hull, POINT), "facet", cut=swapped, dimension=1, face_dimension=0)
    record.conclude(
        "Example 2: that ray is not facet defining",
        "true of the printed cut only: the corrected one is tight at (1, 1/2), a facet of the segment",
    )
