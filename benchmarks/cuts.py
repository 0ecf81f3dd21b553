"""Certified cuts beside the same LPs in cddlib, and beside HiGHS's floating-point separation LP."""

from random import Random
from statistics import mean, median

import cdd
import cdd.gmp

import exactfacet as ef
from benchmarks.instances import DATA, flow_network, loop_points, splits
from benchmarks.measure import certified, fresh, print_table, require_accepted, timed
from exactfacet.arithmetic.numbers import to_fraction
from exactfacet.certificates.evidence import weighted_sum
from exactfacet.deadline import call_interruptibly, time_limited
from exactfacet.geometry.interior import lp10
from exactfacet.lp.highs import FloatModel
from exactfacet.queries.common import hull_of
from exactfacet.sets.extended import piece_system
from exactfacet.sets.polyhedron import pieces_of, to_sparse

CUTS = 12
PEER_LIMIT = 300


def separation_lp(polyhedron, point):
    """LP (9), the very one that `separate` solves, and its objective."""
    ef.describe(polyhedron)
    hull = hull_of(polyhedron, no_float=False)
    gauge = hull.gauge(weighted_sum(hull.whole.witnesses))
    return gauge.system_for(to_sparse(polyhedron, point)), gauge.objective


def highs_seconds(system, objective):
    """A cold solve, not counting the time to load the LP."""
    model = FloatModel.of(system)
    model.set_objective(objective)
    return timed(model.run)[0]


def cdd_seconds(system, objective):
    width, array, equations = system.matrix.width, [], set()
    for variable, side, low, high in system.sides():
        form, sign = system.matrix.form(variable), 1 if low is None else -1
        if low is not None and high is not None:
            equations.add(len(array))
        array.append(
            [
                sign * to_fraction(side),
                *(-sign * to_fraction(form[k]) if k in form else 0 for k in range(width)),
            ]
        )
    costs = [0, *(to_fraction(objective[k]) if k in objective else 0 for k in range(width))]
    matrix = cdd.gmp.matrix_from_array(array, equations, cdd.RepType.INEQUALITY, cdd.LPObjType.MAX, costs)
    program = cdd.gmp.linprog_from_matrix(matrix)
    seconds, _ = timed(cdd.gmp.linprog_solve, program)
    if program.status != cdd.LPStatusType.OPTIMAL:
        raise SystemExit(f"cddlib ended with {program.status}")
    return seconds


def first_facet():
    hull, point = next(splits("p0033"))
    ours = median(timed(certified, ef.separate, fresh(hull), point)[0] for _ in range(9))
    sides = [lp10(piece_system(pieces_of(hull)[0], side))[:2] for side in (-1, 1)]
    (extended,) = pieces_of(hull.extended_formulation())
    separating = cdd_seconds(*separation_lp(hull, point))
    rows = [("LP (10) on each side, and LP (9)", separating + sum(cdd_seconds(*lp) for lp in sides))]
    try:
        with time_limited(PEER_LIMIT):
            whole = call_interruptibly(cdd_seconds, *lp10(piece_system(extended))[:2])
        rows.append(("LP (10) on system (4), as in the paper, and LP (9)", separating + whole))
    except ef.LimitReachedError:
        rows.append((f"LP (10) on system (4), stopped at {PEER_LIMIT} s", float(PEER_LIMIT)))
    print(f"First certified facet on a split of p0033: {1000 * ours:.1f} ms.\n")
    print_table(["cdd.gmp solves", "seconds", "/ our time"], [(label, s, s / ours) for label, s in rows])


def split_points(name):
    """A full-dimensional split's hull, and LP optima for perturbed objectives that it cuts off."""
    model, random = ef.read(DATA / "miplib" / f"{name}.mps").relax(), Random(1)
    hull = next(hull for hull, point in splits(name) if ef.separate(hull, point).verdict == "facet")
    points = []
    while len(points) <= CUTS:
        costs = {key: value * random.randint(80, 120) for key, value in model.objective.coefficients.items()}
        point = ef.optimize(model, minimize=costs).point
        if point not in points and ef.separate(hull, point).verdict == "facet":
            points.append(point)
    return hull, points


def further_cuts(label, polyhedron, points):
    polyhedron = fresh(polyhedron)
    making, first = timed(certified, ef.separate, polyhedron, points[0])
    ours, certificates = zip(
        *(timed(certified, ef.separate, polyhedron, point) for point in points[1:]), strict=True
    )
    floor = mean(highs_seconds(*separation_lp(polyhedron, point)) for point in points[1:])
    checks = [require_accepted(certificate) for certificate in certificates]
    lps = mean(certificate["claim"]["lp_solves"] for certificate in certificates)
    times = (1000 * making, 1000 * mean(ours), float(lps), mean(ours) / floor)
    return label, *times, require_accepted(first) / making, mean(checks) / mean(ours)


def main():
    cases = []
    for size in (270, 2040):
        network = flow_network(size)
        target = network.projection()
        cases.append(
            (
                f"flows, {size:,} variables",
                target,
                loop_points(network.single_commodity().relax(), target, CUTS + 1),
            )
        )
    if DATA.is_dir():
        first_facet()
        cases += [(f"split of {name}", *split_points(name)) for name in ("p0282", "p0548")]
    headings = ["set", "first cut, ms", "further cut, ms", "LPs a cut", "further cut / HiGHS"]
    print_table(
        [*headings, "check / first cut", "check / further cut"], (further_cuts(*case) for case in cases)
    )
