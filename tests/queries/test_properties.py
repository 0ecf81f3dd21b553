"""Every query against pycddlib on sets without integrality, and against brute force on integer hulls."""

import pickle
from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactfacet as ef
from tests.support import checks
from tests.support.reference import Truth, any_sets, cuts_for, form_of, integer_sets, points_for, vectors

kinds = pytest.mark.parametrize("sets", [any_sets, integer_sets])


def fresh(polyhedron):
    return pickle.loads(pickle.dumps(polyhedron))


@kinds
def test_describe_and_optimize(sets, no_float):
    seen = Counter()

    @given(sets(), st.data())
    def agree(drawn, data):
        polyhedron, truth = drawn
        seen[
            checks.check_optimize(
                polyhedron, truth, data.draw(vectors(truth.size)), no_float=no_float
            ).verdict
        ] += 1
        checks.check_describe(polyhedron, truth, method="vertices", no_float=no_float)

    agree()
    assert set(seen) == {"optimal", "infeasible", "unbounded"}


@kinds
def test_certify(sets, no_float):
    seen = Counter()

    @given(sets(), st.data())
    def agree(drawn, data):
        polyhedron, truth = drawn
        for form, rhs in data.draw(st.lists(cuts_for(truth), min_size=3, max_size=3)):
            for method in ("lp", "vertices"):
                seen[
                    checks.check_certify(
                        polyhedron, truth, form, rhs, method=method, no_float=no_float
                    ).verdict
                ] += 1

    agree()
    assert set(seen) == {"empty", "invalid", "slack", "face", "facet", "improper"}


@kinds
def test_separate(sets, no_float):
    seen = Counter()

    @given(sets(), st.data())
    def agree(drawn, data):
        polyhedron, truth = drawn
        for point in [
            data.draw(points_for(truth)),
            data.draw(points_for(truth)),
            [Fraction(5, 2)] * truth.size,
        ]:
            by_lp = checks.check_separate(polyhedron, truth, point, method="lp", no_float=no_float)
            by_vertices = checks.check_separate(
                fresh(polyhedron), truth, point, method="vertices", no_float=no_float
            )
            assert (by_lp.verdict, by_lp.cut, by_lp.psi) == (
                by_vertices.verdict,
                by_vertices.cut,
                by_vertices.psi,
            )
            seen[by_lp.verdict] += 1

    agree()
    assert set(seen) == {"empty", "inside", "facet", "improper"}


@kinds
def test_a_core_is_taken_just_when_it_is_interior(sets, no_float):
    @given(sets().filter(lambda drawn: drawn[1].points), st.data())
    def agree(drawn, data):
        polyhedron, truth = drawn
        mean = [
            sum(column) / Fraction(len(truth.points))
            for column in zip(*truth.points, *truth.rays, strict=True)
        ]
        for core in (mean, data.draw(points_for(truth))):
            if truth.is_interior(core):
                # Aiming through a vertex makes ties in LP (7).
                point = [
                    2 * v - c for v, c in zip(data.draw(st.sampled_from(truth.points)), core, strict=True)
                ]
                result = checks.check_separate(
                    polyhedron, truth, point, core=core, method="lp", no_float=no_float
                )
                assert list(result.core.values()) == core
            else:
                with pytest.raises(ef.InputError, match="not in the relative interior"):
                    ef.separate(polyhedron, mean, core=core, no_float=no_float)

    agree()


@kinds
def test_strengthen(sets):
    @given(sets(), st.data())
    def agree(drawn, data):
        polyhedron, truth = drawn
        form, rhs = data.draw(cuts_for(truth))
        if truth.classify(form, rhs)[0] in ("empty", "invalid"):
            with pytest.raises(ef.InputError, match="cannot strengthen"):
                checks.check_strengthen(polyhedron, truth, form, rhs)
        else:
            checks.check_strengthen(polyhedron, truth, form, rhs)

    agree()


@kinds
def test_enumeration(sets):
    @given(sets())
    def agree(drawn):
        polyhedron, truth = drawn
        listed, found = ef.facets(polyhedron), ef.generators(polyhedron)
        assert all(truth.classify(form_of(facet, truth.size), facet.rhs)[0] == "facet" for facet in listed)
        rows = truth.rows() if truth.points else []
        assert len(listed) == sum(truth.classify(*row)[0] == "facet" for row in rows)
        points, rays, lines = (
            [list(v.values()) for v in kind] for kind in (found.vertices, found.rays, found.lines)
        )
        again = Truth(truth.size, points, rays + lines + [[-a for a in line] for line in lines])
        assert again.dimension == truth.dimension
        assert all(again.classify(*row) == truth.classify(*row) for row in rows)
        assert all(map(again.contains, truth.points[:5]))

    agree()


@given(any_sets())
def test_the_extended_formulation_is_the_same_set(drawn):
    polyhedron, truth = drawn
    extended = polyhedron.extended_formulation()
    checks.check_describe(extended, truth)
    for form, rhs in truth.rows() if truth.points else ():
        checks.check_certify(extended, truth, form, rhs, method="lp")


@given(integer_sets(), st.data())
def test_the_machinery_of_hard_searches_on_easy_ones(drawn, data):
    """Cuts, strong branching and HiGHS's points start at once here, not after many nodes."""
    polyhedron, truth = drawn
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("exactfacet.lp.solver.FLOATS_FROM_NONZEROS", 0)
        patch.setattr("exactfacet.integer.parameters.QUICK_WORK", 0)
        patch.setattr("exactfacet.integer.parameters.FIRST_WORK_OF_THE_SOLVER", 1)
        checks.check_certify(polyhedron, truth, *data.draw(cuts_for(truth)))
        checks.check_separate(polyhedron, truth, data.draw(points_for(truth)))
