"""Section 3: LP (6) and its duals, with the origin anywhere."""

from fractions import Fraction

from hypothesis import assume
from hypothesis import strategies as st

import exactfacet as ef
from exactfacet.applications import cut_lp, dual_lp, homogenization, penumbra, reverse_cone, separate_by
from tests.testing.theorems.support import (
    CONTINUOUS,
    NONEMPTY,
    along,
    draw_origin,
    draw_point,
    draw_set,
    rank,
    reaching,
)


def holds(polyhedron, point):
    return ef.separate(polyhedron, point, method="lp").verdict == "inside"


def draw_case(draw, kinds=CONTINUOUS, outside=False):
    polyhedron, truth = draw_set(draw, kinds)
    x = draw_point(draw, polyhedron, draw(st.sampled_from(["outside", "off_hull"])) if outside else None)
    return polyhedron, truth, x, draw_origin(draw, polyhedron, truth, x)


@reaching("infeasible", "zero", "positive")
def test_remark_4_lps_8_and_9_are_both_dual_to_6(draw):
    polyhedron, truth, x, origin = draw_case(draw)
    generated = ef.Polyhedron.from_generators(truth.vertices, truth.rays, truth.lines)
    rows = ef.Polyhedron.from_inequalities(*zip(*truth.rows, ([0] * truth.size, 0), strict=True))
    primal = ef.optimize(cut_lp(polyhedron, x, origin=origin))
    for form in (generated, rows, polyhedron):
        dual = ef.optimize(dual_lp(form, x, origin))
        assert dual.objective == primal.objective
        assert (dual.verdict == "infeasible") == (primal.verdict == "unbounded")
    return "infeasible" if primal.objective is None else "positive" if primal.objective else "zero"


@reaching("in the cone", "a ray", "outside")
def test_proposition_5_hom_is_the_cone_with_the_rays_at_level_zero(draw):
    polyhedron, truth = draw_set(draw)
    hom, psi = homogenization(polyhedron), draw(st.sampled_from([0, 1, 3, Fraction(1, 2), -1]))
    x = draw(st.sampled_from([draw_point(draw, polyhedron), *truth.rays, *truth.lines]))
    z = [(psi or 1) * value for value in x]
    expected = truth.contains(x) if psi > 0 else psi == 0 and truth.recedes(x)
    assert holds(hom, [*z, psi]) == expected
    assert ef.certify(hom, "psi >= 0", method="lp").face_dimension == rank(truth.rays + truth.lines)
    if expected and not psi and any(z):
        # The ray is the limit of the cone's points (z + t v, t).
        assert truth.contains(along(truth.vertices[0], 10**9, z))
        return "a ray"
    return "in the cone" if expected else "outside"


@reaching("in the cone", "a ray alone", "outside")
def test_remark_6_the_projection_of_hom_is_the_cone_and_the_rays(draw):
    polyhedron, truth = draw_set(draw, ("unbounded", "cone", "lines", "generators", "projection", "union"))
    x = draw(st.sampled_from([*truth.rays, *truth.lines, draw_point(draw, polyhedron)]))
    scales = truth.scales(x, [0] * truth.size)
    in_cone = not any(x) or (scales is not None and scales[1] > 0)
    assert holds(homogenization(polyhedron).project("x*"), x) == (in_cone or truth.recedes(x))
    return "in the cone" if in_cone else "a ray alone" if truth.recedes(x) else "outside"


@reaching("infeasible", "inside", "origin", "ray", "psi > 1", "psi < 1")
def test_proposition_7_in_every_case(draw):
    polyhedron, truth, x, origin = draw_case(draw, draw(st.sampled_from([NONEMPTY, NONEMPTY, ["lines"]])))
    found, scales = separate_by(polyhedron, x, origin=origin), truth.scales(x, origin)
    assert ef.check(found.certificate)
    assert (found.verdict == "inside") == truth.contains(x) == (found.case == 1)
    if found.cut is not None:
        assert found.cut.violation(found.point) > 0
        assert (found.verdict, found.face_dimension) == truth.classify(found.cut)
    if scales is None:
        assert (found.lp_status, found.psi, found.case) == ("unbounded", None, None)
        assert found.cut.violation(found.origin) == 0
        return "infeasible"
    assert found.psi == min(max(1, scales[0]), scales[1])
    assert found.lp_value == abs(found.psi - 1)
    if found.case == 2:
        assert found.psi == 0
        assert truth.recedes(along(x, -1, origin))
        return "origin" if x == origin else "ray"
    return "inside" if found.case == 1 else "psi > 1" if found.psi > 1 else "psi < 1"


@reaching("psi > 1", "psi < 1", examples=20)
def test_proposition_8_the_optimal_face_is_the_cuts_tight_at_the_boundary_point(draw):
    polyhedron, truth, x, origin = draw_case(draw, outside=True)
    found = separate_by(polyhedron, x, origin=origin)
    assume(found.case == 3)
    y = list(found.boundary_point.values())
    assert truth.contains(y)
    assert not truth.contains(along(y, Fraction(1, 10**30), along(x, -1, y)))
    lp = cut_lp(polyhedron, x, origin=origin)
    optimal = [ef.Equation(lp.objective.coefficients, found.lp_value)]
    side = ef.Equation(
        {**{name: -v for name, v in found.origin.items()}, "rhs": 1}, 1 if found.psi > 1 else -1
    )
    described = [ef.Equation({**found.boundary_point, "rhs": -1}, 0), side]
    for given, implied in ((optimal, described), (described, optimal)):
        for row in implied:
            assert (
                ef.certify(lp.with_rows(given), ef.Inequality(row.coefficients, row.rhs)).verdict
                == "improper"
            )
    return "psi > 1" if found.psi > 1 else "psi < 1"


@reaching("off the hull", "inside", "outside")
def test_theorem_9_from_a_relative_interior_origin(draw):
    polyhedron, truth = draw_set(draw)
    x, origin = draw_point(draw, polyhedron), ef.describe(polyhedron).core
    assert truth.is_interior(list(origin.values()))
    found, full = separate_by(polyhedron, x, origin=origin), ef.separate(polyhedron, x)
    assert (found.psi, found.boundary_point) == (full.psi, full.boundary_point)
    assert (found.lp_status == "unbounded") == (not truth.spans(x))
    if not truth.spans(x):
        assert found.verdict == truth.classify(found.cut)[0] == "improper"
        return "off the hull"
    assert found.psi >= 1
    assert (found.psi == 1) == truth.contains(x)
    if found.psi == 1:
        return "inside"
    assert truth.tight_facets(list(found.boundary_point.values()))
    assert (found.cut.violation(found.boundary_point), found.cut.violation(origin) < 0) == (0, True)
    return "outside"


@reaching("penumbra", "reverse cone", "neither", examples=20)
def test_proposition_13_the_two_regions_give_a_finite_lp(draw):
    polyhedron, truth, x, origin = draw_case(draw, outside=True)
    regions = {"penumbra": penumbra(polyhedron, x), "reverse cone": reverse_cone(polyhedron, x)}
    for name, region in regions.items():
        psi = separate_by(polyhedron, x, origin=ef.describe(region).core).psi
        assert psi > 1 if name == "penumbra" else 0 < psi < 1
    scales = truth.scales(x, origin)
    assert holds(regions["reverse cone"], origin) == (scales is not None and scales[1] < 1)
    beyond = scales is not None and scales[0] > 1
    assert holds(regions["penumbra"], origin) == (beyond or truth.contains(origin))
    return "neither" if scales is None else "penumbra" if beyond else "reverse cone"
