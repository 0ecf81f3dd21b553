"""The paper's examples, and the main job on MIPLIB models."""

from fractions import Fraction
from math import floor

import pytest

import exactfacet as ef
from tests.support.checks import accepted

methods = pytest.mark.parametrize("method", ["auto", "lp", "vertices"])


@methods
def test_example_1(examples, method, no_float):
    hull = ef.split(ef.read(examples / "example1.lp"), "x1 <= 0")
    result = accepted(ef.separate(hull, {"x1": "1/2", "x2": 1}, method=method, no_float=no_float))
    assert (result.verdict, str(result.cut), result.face_dimension) == ("facet", "-x1 + 4 x2 <= 1", 1)
    weak = accepted(ef.certify(hull, "x2 <= 1/2", method=method, no_float=no_float))
    assert (weak.verdict, weak.face_dimension) == ("face", 0)


@methods
def test_example_2(examples, method, no_float):
    hull = ef.split(ef.read(examples / "example2.lp"), "x1 >= 1")
    result = accepted(ef.separate(hull, ["1/2", 1], core=[1, 0.25], method=method, no_float=no_float))
    assert (result.verdict, str(result.cut), result.dimension, result.psi) == ("improper", "x1 >= 1", 1, None)


def test_example_3(examples, no_float):
    flows = ef.read(examples / "example3_extended.lp").project(drop="w*")
    results = [
        ef.certify(flows, cut, no_float=no_float) for cut in ef.read_cuts(examples / "example3.cuts", flows)
    ]
    assert [(accepted(r).verdict, r.dimension) for r in results] == [("facet", 20)] * 8
    assert accepted(ef.optimize(flows, no_float=no_float)).objective == 217


def test_a_ray_through_a_vertex_takes_a_second_lp(no_float):
    corners = [[a, b, c] for a in (-1, 1) for b in (-1, 1) for c in (-1, 1)]
    octahedron = ef.Polyhedron.from_inequalities(corners, [1] * 8)
    result = accepted(ef.separate(octahedron, [3, 0, 0], core=[0, 0, 0], no_float=no_float))
    assert (result.verdict, result.psi, result.lp_solves) == ("facet", 3, 2)


def test_unit_directions_reach_a_facet_where_no_generic_one_is_tried(monkeypatch):
    monkeypatch.setattr("exactfacet.geometry.gauge._RANDOM_DIRECTIONS", 0)
    units = [[sign * (j == k) for j in range(4)] for k in range(4) for sign in (1, -1)]
    result = accepted(ef.separate(ef.Polyhedron.from_generators(units), [0, 0, 0, 2], method="lp"))
    assert (str(result.cut), result.lp_solves) == ("x1 + x2 + x3 + x4 <= 1", 4)


def test_an_empty_piece_lends_no_rays():
    empty = ef.Polyhedron.from_inequalities(["x <= 0", "x >= 1", "y >= 0"])
    union = ef.union(empty, ef.Polyhedron.from_generators([[0, 0], [1, 0]], variables=["x", "y"]))
    assert accepted(ef.describe(union)).dimension == 1


def test_a_union_is_closed():
    point = ef.Polyhedron.from_generators([[0, 1]])
    union = ef.union(point, ef.Polyhedron.from_generators([[0, 0]], rays=[[1, 0]]))
    assert accepted(ef.separate(union, [5, 1])).verdict == "inside"
    assert accepted(ef.certify(union, "x2 <= 1", method="lp")).verdict == "facet"


def test_a_facet_of_a_flat_set_is_given_as_the_models_own_row():
    simplex = ef.Polyhedron.from_inequalities(["x + y + z = 1", "x >= 0", "y >= 0", "z >= 0"])
    for name in "xyz":
        point = dict.fromkeys("xyz", 1) | {name: -1}
        assert str(accepted(ef.separate(simplex, point)).cut) == f"{name} >= 0"


def test_best_rhs_is_in_the_users_own_scale_and_sense():
    result = accepted(ef.certify(ef.Polyhedron.from_inequalities(["1 <= x <= 2"]), "mine: 0.3 x >= 0.25"))
    assert (result.name, result.verdict, result.best_rhs) == ("mine", "slack", Fraction(3, 10))
    assert result.to_json()["cut"] == {"coefficients": {"x": "-6"}, "rhs": "-5"}


@pytest.mark.parametrize("name", ["p0033", "stein27", "lseu", "egout", "flugpl", "bell5", "p0201"])
def test_every_split_at_the_lp_optimum_gives_a_certified_cut(data, name):
    model = ef.read(data / "miplib" / f"{name}.mps")
    point = ef.optimize(model.relax()).point
    fractional = [variable for variable in model.integer_variables if point[variable].denominator > 1]
    assert fractional
    for variable in fractional:
        result = accepted(
            ef.separate(ef.split(model, ef.Inequality({variable: 1}, floor(point[variable]))), point)
        )
        assert result.verdict in ("facet", "improper")
        assert result.cut.violation(point) > 0


@pytest.mark.parametrize("name", ["afiro", "sc105", "kb2", "share2b", "recipe", "infeasible/klein1"])
def test_the_exact_simplex_alone_agrees_on_netlib(data, name):
    model = ef.read(data / "netlib" / f"{name}.mps")
    exact, guided = accepted(ef.optimize(model, no_float=True)), ef.optimize(model)
    assert (exact.verdict, exact.objective) == (guided.verdict, guided.objective)
