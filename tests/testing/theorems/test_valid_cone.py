"""Section 2: the cone of valid inequalities, in its forms (1), (2) and (3)."""

from hypothesis import strategies as st

import exactfacet as ef
from exactfacet.applications import valid_cone
from exactfacet.testing.strategies import valid_cuts
from tests.testing.theorems.support import Truth, draw_set, reaching


def holds(polyhedron, point):
    return ef.separate(polyhedron, point).verdict == "inside"


@reaching("facets", "equations", "0 <= 1 is needed", "0 <= 1 is implied", examples=20)
def test_proposition_1_facets_and_equations_generate_the_cone_and_each_is_needed(draw):
    polyhedron, truth = draw_set(draw)
    cone, names = valid_cone(polyhedron), (*truth.names, "rhs")
    apex, trivial = [0] * len(names), [0] * truth.size + [1]
    rays, lines = ([[*a, b] for a, b in rows] for rows in (truth.facets, truth.equations))

    def generated(rays, lines):
        return ef.Polyhedron.from_generators([apex], rays, lines, variables=names)

    assert all(holds(cone, g) for g in [trivial, *rays, *lines, *([-v for v in line] for line in lines)])
    for a, b in Truth(generated([trivial, *rays], lines)).rows:
        assert ef.optimize(cone, maximize=a).objective == b == 0
    for ray in rays:
        assert not holds(generated([trivial, *(r for r in rays if r is not ray)], lines), ray)
    for line in lines:
        assert not holds(generated([trivial, *rays], [other for other in lines if other is not line]), line)
    needed = "implied" if holds(generated(rays, lines), trivial) else "needed"
    return ["facets"] * bool(rays) + ["equations"] * bool(lines) + [f"0 <= 1 is {needed}"]


@reaching("vertices", "rays", "lines", examples=20)
def test_proposition_2_each_vertex_and_ray_is_a_facet_of_the_cone_and_each_line_an_equation(draw):
    polyhedron, truth = draw_set(draw)
    cone = valid_cone(polyhedron)
    groups = {"vertices": (-1, "facet"), "rays": (0, "facet"), "lines": (0, "improper")}
    for group, (last, verdict) in groups.items():
        for generator in getattr(truth, group):
            row = ef.Inequality(dict(zip(cone.variables, [*generator, last], strict=True)), 0)
            assert ef.certify(cone, row, method="lp").verdict == verdict
    assert len(ef.facets(cone)) == len(truth.vertices) + len(truth.rays)
    return [group for group in groups if getattr(truth, group)]


@reaching("valid", "invalid", examples=20)
def test_the_three_forms_hold_just_the_valid_inequalities(draw):
    polyhedron, truth = draw_set(draw)
    cut = draw(valid_cuts(polyhedron))
    cut = ef.Inequality(cut.coefficients, cut.rhs - draw(st.integers(0, 1)))
    valid = truth.classify(cut)[0] != "invalid"
    for form in (1, 2, 3):
        assert holds(valid_cone(polyhedron, form), {**cut.coefficients, "rhs": cut.rhs}) == valid
    return "valid" if valid else "invalid"


@reaching("full", "flat", "pointed", "with a line", examples=20)
def test_remark_3_with_n_plus_one_for_n(draw):
    polyhedron, truth = draw_set(draw)
    cone = valid_cone(polyhedron)
    assert (not ef.generators(cone).lines) == (truth.dimension == truth.size)
    assert ef.describe(cone).dimension == truth.size + 1 - len(truth.lines)
    return ["full" if truth.dimension == truth.size else "flat", "with a line" if truth.lines else "pointed"]
