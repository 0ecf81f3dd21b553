"""Sections 3.1 and 3.2: LP (10), the affine hull of a projection, and facets almost surely."""

from fractions import Fraction
from random import Random

from hypothesis import assume
from hypothesis import strategies as st
from sympy import Matrix

import exactfacet as ef
from exactfacet.applications import separate_by
from exactfacet.applications.models import body_of
from exactfacet.sets.polyhedron import polyhedron_of
from exactfacet.testing.strategies import polyhedra
from tests.testing.theorems.support import Truth, along, dot, draw_point, draw_set, rank, reaching


@reaching("empty", "always tight", "sometimes slack")
def test_proposition_10_one_lp_finds_the_tight_rows_and_an_interior_point(draw):
    polyhedron = draw(polyhedra("flat", "polytope", "unbounded", "cone", "empty"))
    names, rows = polyhedron.variables, body_of(polyhedron).rows
    assume(rows)
    relations = ["lam >= 1"]
    for k, row in enumerate(rows):
        form = {names[column]: value for column, value in row.coefficients.items()}
        relations += [ef.Inequality(form | {f"t{k}": 1, "lam": -row.upper}, 0), f"0 <= t{k} <= 1"]
    slacks = [f"t{k}" for k in range(len(rows))]
    lp = ef.Polyhedron.from_inequalities(relations, variables=[*names, *slacks, "lam"])
    best, described = ef.optimize(lp, maximize=dict.fromkeys(slacks, 1)), ef.describe(polyhedron)
    assert best.verdict == ("infeasible" if described.verdict == "empty" else "optimal")
    if best.point is None:
        assert ef.check(described.certificate)
        return "empty"
    truth = Truth(polyhedron)
    assert truth.is_interior([best.point[name] / best.point["lam"] for name in names])
    assert truth.is_interior(list(described.core.values()))
    for slack, row in zip(slacks, rows, strict=True):
        cut = ef.Inequality({names[column]: value for column, value in row.coefficients.items()}, row.upper)
        assert best.point[slack] == (truth.classify(cut)[0] != "improper")
    return {"sometimes slack" if best.point[slack] else "always tight" for slack in slacks}


@reaching("an equation stays", "an equation goes", "no equation")
def test_remark_11_with_the_equation_rows_of_b(draw):
    projection, truth = draw_set(draw, ["projection"])
    lifted = ef.describe(polyhedron_of(body_of(projection)))
    assert truth.is_interior([lifted.core[name] for name in truth.names])
    rows = Matrix([[*(e.coefficients.get(n, 0) for n in lifted.variables), e.rhs] for e in lifted.equations])
    mixes = rows[:, truth.size : -1].T.nullspace() if lifted.equations else []
    derived = [[*(u.T * rows)[: truth.size], (u.T * rows)[-1]] for u in mixes]
    known = [[*a, b] for a, b in truth.equations]
    found = [
        [*(e.coefficients.get(n, 0) for n in truth.names), e.rhs] for e in ef.describe(projection).equations
    ]
    assert rank(derived) == rank(known) == rank(found) == rank(derived + known + found)
    met = ["an equation stays"] * bool(known) + ["an equation goes"] * (len(known) < len(lifted.equations))
    return met or "no equation"


@reaching("facet", "improper")
def test_proposition_12_a_random_ray_gives_a_facet_or_an_improper_face(draw):
    polyhedron, truth = draw_set(draw, min_variables=2)
    random = Random(draw(st.integers(0, 2**32)))
    x = draw_point(draw, polyhedron, draw(st.sampled_from(["outside", "off_hull"])))
    y = list(ef.describe(polyhedron).core.values())
    for generator in [along(v, -1, y) for v in truth.vertices] + truth.rays + truth.lines:
        y = along(y, Fraction(random.getrandbits(60) + 1, 2**66), generator)
    found = separate_by(polyhedron, x, origin=along(y, 1, along(y, -1, x)))
    assert found.case == 3
    assert found.verdict == truth.classify(found.cut)[0] == ("facet" if truth.spans(x) else "improper")
    return found.verdict.value


@reaching("one LP is enough", "one LP gives less")
def test_proposition_12_fails_at_a_ridge_where_separate_still_finds_a_facet(draw):
    polyhedron, truth = draw_set(draw, ("split", "projection", "union", "polytope"), min_variables=2)
    x = draw_point(draw, polyhedron, "ridge")
    full = ef.separate(polyhedron, x)
    y = list(full.boundary_point.values())
    assert len(truth.tight_facets(y)) >= 2
    assert truth.classify(full.cut)[0] == full.verdict == "facet"
    # The sum of the facets through the ridge is optimal too, and is no facet.
    total = [sum(column) for column in zip(*(a for a, _ in truth.tight_facets(y)), strict=True)]
    mean = ef.Inequality(dict(zip(truth.names, total, strict=True)), dot(total, y))
    assert mean.violation(full.point) / -mean.violation(full.core) == full.psi - 1
    assert ef.certify(polyhedron, mean).verdict == "face"
    single = separate_by(polyhedron, x, origin=full.core)
    assert (single.verdict, single.face_dimension) == truth.classify(single.cut)
    return "one LP is enough" if single.verdict == "facet" else "one LP gives less"


def test_proposition_12_on_stein27(data):
    model = ef.read(data / "miplib" / "stein27.mps")
    point, dimensions = ef.optimize(model.relax()).point, set()
    for name in [name for name, value in point.items() if value.denominator != 1][:6]:
        hull = ef.split(model, ef.Inequality({name: 1}, 0))
        full = ef.separate(hull, point)
        assert full.face_dimension == 26
        dimensions.add(separate_by(hull, point, origin=full.core).face_dimension)
    assert min(dimensions) < 26
