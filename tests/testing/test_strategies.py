"""The public strategies give what they promise, and shrink."""

import subprocess
import sys

import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st

import exactfacet as ef
from exactfacet.applications.models import body_of
from exactfacet.testing.strategies import KINDS, PLACES, points, polyhedra, valid_cuts
from tests.testing.theorems.support import Truth, draw_point, draw_set, reaching

PROMISES = {
    "polytope": lambda truth: not truth.rays and not truth.lines,
    "integer": lambda truth: not truth.rays and not truth.lines,
    "flat": lambda truth: truth.equations,
    "unbounded": lambda truth: truth.rays or truth.lines,
    "lines": lambda truth: truth.lines,
    "cone": lambda truth: len(truth.vertices) == 1,
}


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=8)
@given(data=st.data())
def test_each_kind_is_what_it_says(kind, data):
    polyhedron = data.draw(polyhedra(kind))
    dimension = ef.describe(polyhedron).dimension
    if kind == "empty":
        assert dimension == -1
    else:
        truth = Truth(polyhedron)
        assert dimension == truth.dimension
        assert kind not in PROMISES or PROMISES[kind](truth)


@reaching(*PLACES)
def test_each_point_is_where_it_was_asked_for(draw):
    polyhedron, truth = draw_set(draw)
    where = draw(st.sampled_from(PLACES))
    x = draw_point(draw, polyhedron, where)
    assert (truth.contains(x), truth.spans(x)) == (where == "inside", where != "off_hull")
    if where == "ridge":
        assert len(truth.tight_facets(list(ef.separate(polyhedron, x).boundary_point.values()))) >= 2
    return where


@reaching("facet", "face", "slack", "improper")
def test_valid_cuts_are_valid_and_of_every_strength(draw):
    polyhedron, truth = draw_set(draw)
    return truth.classify(draw(valid_cuts(polyhedron)))[0]


def test_an_example_shrinks_to_a_small_one():
    small = find(polyhedra("cone", "polytope"), lambda found: ef.describe(found).dimension == 0)
    assert len(small.variables) == 1
    assert len(body_of(small).rows) <= 3


def test_unknown_kinds_and_places_are_refused():
    with pytest.raises(ef.InputError, match="not 'ball'"):
        polyhedra("ball")
    with pytest.raises(ef.InputError, match="not 'near'"):
        points(ef.Polyhedron.from_inequalities(["x >= 0"]), "near")


def test_hypothesis_is_imported_only_by_a_strategy():
    program = "import sys, exactfacet.testing.strategies; sys.exit('hypothesis' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
