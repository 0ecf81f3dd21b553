import json

import pytest

from exactfacet.errors import InputWarning
from exactfacet.queries.lists.listing import generators
from exactfacet.sets.polyhedron import Polyhedron
from tests.formats.samples import TRIANGLES
from tests.formats.support import parsed, refusal, rows_of


def in_json(**properties):
    return json.dumps({"_type": "polytope::Polytope<Rational>", **properties})


@pytest.mark.parametrize(
    "text",
    [
        *TRIANGLES.values(),
        "POINTS\n1 0 0\n# A comment\n1/2 1 0\n2 0 2\n\nN_POINTS\n3\n\nPOINT_LABELS\na b c",
        "FACETS\n2 -1 -2\n0 1 0\n0 0 1\n\nAFFINE_HULL\n\n!SIMPLE\n\nVERTICES_IN_FACETS\n{0 1}\n{1 2}\n{0 2}",
        in_json(
            POINTS=[["1", "0", "0"], ["1", "2", "0"], [1, 0, 1.0]], FACETS=[["2", "-1", "-2"]], VERTICES=None
        ),
        in_json(FACETS=[{"1": "1"}, {"2": "1"}, {"0": "1", "1": "-1/2", "2": "-1"}, {"cols": 3}]),
        "A vertex at (0, 0)\nA vertex at (2, 0)\nA vertex at (0, 1)",
        "sage: P\nA 2-dimensional polyhedron in QQ^2 defined as the convex hull of 3 vertices\n"
        "sage: P.inequalities()\n[An inequality (1.0, 0.0) x + 0.0 >= 0, An inequality (0, 1) x + 0 >= 0,"
        " An\n inequality (-1,\n -2) x + 2 >= 0]",
        "     x0 >=  0 \n     x1 >=  0 \n-x0 - 2*x1 >= -2 ",
        "x0 >= 0, x1 >= 0, 2 >= x0 + 2*x1",
        "\\begin{array}{rcl}\nx_{0} & \\geq & 0 \\\\\nx_{1} & \\geq & 0 \\\\\n"
        "-x_{0} - 2 x_{1} & \\geq & -2\n\\end{array}",
    ],
)
def test_triangles(text):
    corners = generators(parsed(text)).vertices
    assert sorted(tuple(corner.values()) for corner in corners) == [(0, 0), (0, 1), (2, 0)]


@pytest.mark.parametrize(
    "text",
    [
        "POINTS\n1 1 0\n0 1 0\n\nINPUT_LINEALITY\n0 0 1",
        in_json(VERTICES=[["1", "1", "0"], ["0", "1", "0"]], LINEALITY_SPACE=[["0", "0", "1"]]),
        "(A line in the direction (0, 1), A vertex at (1, 0), A ray in the direction (1, 0))",
    ],
)
def test_rays_and_lines(text):
    assert parsed(text) == Polyhedron.from_generators([[1, 0]], [[1, 0]], [[0, 1]])


@pytest.mark.parametrize(
    "text",
    [
        "_application polytope\nEQUATIONS\n-3 -1 -2",
        in_json(INEQUALITIES=[{"cols": 3}], EQUATIONS=[["-3", "-1", "-2"]]),
        "(An equation (-1, -2) x - 3 == 0,)",
    ],
)
def test_equations(text):
    assert rows_of(parsed(text)) == ["-3 <= x1 + 2 x2 <= -3"]


def test_empty_sets():
    nothing = [{"cols": 3}]
    assert not generators(parsed(in_json(FACETS=nothing, VERTICES=nothing, AFFINE_HULL=nothing))).vertices
    assert rows_of(parsed("The empty polyhedron in QQ^2\n(An equation -1 == 0,)")) == ["-1 <= 0 <= -1"]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("POINTS\n1 0\n\nINEQUALITIES\n0 1", "line 4: the set is read from POINTS"),
        ("POINTS\n1 0\n\nLINEAR_OBJECTIVE\n0 1", "line 4: the objective has no direction"),
        ("A vertex at (0)\nsage: Q.vertices()\nA vertex at (1)", "line 2: the output of several commands"),
    ],
)
def test_warnings(text, warning):
    with pytest.warns(InputWarning, match=warning):
        assert parsed(text).variables == ("x1",)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("POINTS\n1 0 0\n1 0", 3, "expected 3 numbers"),
        ("POINTS\n1 0\n\nPOINTS\n1 1", 4, "twice"),
        ("FACETS\n1 0\n\nEQUATION\n1 1", 4, "'EQUATION' is not supported"),
        ("POINTS\n(2) (0 1) (2 1)", 2, "indices below 2"),
        ("POINTS\n1 0\n\nINPUT_LINEALITY\n1 1", 1, "only a ray can become a line"),
        (in_json(FACETS=[{"cols": 3}]), None, "expected rows"),
        (in_json(POINTS="1 0"), 1, "list of rows"),
        (in_json(_type="polytope::Cone<Rational>", INEQUALITIES=[["1", "0"]]), None, "not supported"),
        ("A vertex at (0, 0)\nA vertex at (1)", 2, "both 1 and 2"),
        ("(A vertex at (0, 0),\n A vertex at (1, 0),", 2, "truncated"),
        ("(A vertex at (0, 0),\n ...\n A vertex at (1, 0))", 2, "expected an item"),
        ("A vertex at (1.414213562373095?)", 1, "expected a number"),
        ("A ray in the direction (1)", None, "expected either"),
        ("An inequality (1) x + 0 >= 0\nAn inequality (1) x + 0 >= 0.5", 2, "expected an item"),
    ],
)
def test_refusals(text, line, cause):
    error = refusal(text)
    assert (error.line, cause in error.cause) == (line, True), error
