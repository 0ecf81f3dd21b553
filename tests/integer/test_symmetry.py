"""A model's symmetries, and proofs that take one case for each orbit."""

from itertools import combinations, permutations
from math import inf
from random import Random

import pytest

import exactfacet as ef
from exactfacet.certificates.evidence import Orbit, Proof
from exactfacet.certificates.vipr import vipr_text
from exactfacet.integer import parameters
from exactfacet.integer.model.symmetries import Symmetries, orbits_of
from exactfacet.integer.search.orbital import OrbitalSearch
from tests.audit.vipr_reader import check_vipr
from tests.integer.engine import finder_of, model_of, require_proof
from tests.integer.models import symmetric_model
from tests.support.checks import accepted
from tests.support.reference import inequality


def orbits(*rows, marks=None, integers=True):
    model = finder_of(model_of(*rows, variables="xyz", integers=integers)).model
    return sorted({tuple(sorted(o)) for o in orbits_of(Symmetries(model).keeping(marks or {})).values()})


def test_a_symmetry_keeps_rows_up_to_scale_and_bounds_integrality_and_marks():
    cube = ["0 <= x <= 1", "0 <= y <= 1", "0 <= z <= 1"]
    triangle = ["x + y <= 1", "2 y + 2 z <= 2", "-x - z >= -1"]
    assert orbits(*cube, *triangle) == [(0, 1, 2)]
    assert orbits(*cube, *triangle, marks={0: "kept"}) == [(1, 2)]
    assert orbits(*cube, *triangle, integers=["x", "z"]) == [(0, 2)]
    assert orbits(*cube[:2], "0 <= z <= 2", *triangle) == [(0, 1)]
    assert orbits(*cube, "x + y + z <= 2") == [(0, 1, 2)]
    assert orbits(*cube, "x + y + z <= 2", marks={1: "kept"}) == [(0, 2)]
    assert orbits(*cube, *triangle[:2], "x + 1.000000000000000001 z <= 1") == []


@pytest.mark.parametrize("is_spoilt", [False, True])
def test_orbital_branching_proves_the_maximum_and_no_less(is_spoilt, as_if_large, monkeypatch):
    monkeypatch.setattr(parameters, "WORK_AT_AN_ORBIT", 0)
    with_orbits = 0
    for rng in map(Random, range(30)):
        polyhedron, truth = symmetric_model(rng, is_spoilt)
        finder, form, found = finder_of(polyhedron), [rng.choice([1, -1])] * truth.size, []
        goal, symmetries = dict(enumerate(form)), Symmetries(finder.model)
        for generator in symmetries.keeping({}):
            images = [[point[generator.get(j, j)] for j in range(truth.size)] for point in truth.points]
            assert sorted(images) == sorted(truth.points)
        best = truth.maximum(form) if truth.points else -99
        proof = OrbitalSearch(finder, symmetries, goal, best, found.append).run(inf)
        tree = require_proof(polyhedron, proof, goal, best)
        if any(isinstance(step, Orbit) and step.symmetries for step in tree.steps):
            with_orbits += 1
            check_vipr(vipr_text(polyhedron, inequality(form, best), Proof({}, valid={0: tree})))
        if truth.points:
            assert OrbitalSearch(finder, symmetries, goal, best - 1, found.append).run(inf) is None
            assert [found[0][j] for j in range(truth.size)] in truth.face(form, best).points
    assert with_orbits >= (2 if is_spoilt else 8)


def tours(cities):
    """Miller, Tucker and Zemlin's model, in which the sum of the positions is constant only on tours."""
    arcs, others = list(permutations(range(cities), 2)), range(1, cities)
    rows = [f"0 <= x{i}_{j} <= 1" for i, j in arcs] + [f"1 <= u{i} <= {cities - 1}" for i in others]
    for city, end in ((city, end) for city in range(cities) for end in (0, 1)):
        rows.append(" + ".join(f"x{arc[0]}_{arc[1]}" for arc in arcs if arc[end] == city) + " = 1")
    for pair in combinations(others, 2):
        rows += [f"u{i} - u{j} + {cities - 1} x{i}_{j} <= {cities - 2}" for i, j in (pair, pair[::-1])]
    return ef.Polyhedron.from_inequalities(rows, integers="x*")


def test_the_dimension_of_tours_rests_on_symmetry_and_is_explained():
    result = accepted(ef.describe(tours(10)))
    # The tours themselves have n^2 - 3 n + 1 dimensions, and the positions add all but one of theirs.
    assert result.dimension == 10 * 10 - 3 * 10 + 1 + 8
    assert any(step[0] == "orbit" for step in result.certificate["proof"]["set"]["points"][0]["steps"])
    assert "by symmetry" in ef.explain(result) or "Symmetry 1" in ef.explain(result)
