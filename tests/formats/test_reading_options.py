"""`integer`, `names` and `nearest_fraction`, and sizes that are refused before any work."""

import json

import pytest
from click.testing import CliRunner

from exactfacet.cli.main import cli
from exactfacet.errors import InputError, InputWarning
from exactfacet.formats.writing import to_text
from exactfacet.queries.optimizing import optimize
from exactfacet.sets.linear import Objective
from exactfacet.sets.polyhedron import Polyhedron
from tests.formats.samples import INE, LP
from tests.formats.support import parsed, refusal, rows_of

THIRDS = "DIM = 3\nCONV_SECTION\n1 0 0\n0 1 0\n0 0 1\n0.3333333333 0.3333333333 0.3333333333\nEND"


def test_names_reach_the_rows_the_objective_and_the_projection():
    named = parsed(INE + "project 2 1 3", names="p[1,2], q,r")
    assert named.variables == ("p[1,2]", "r")
    assert (rows_of(named)[1], str(named.objective)) == ("-p[1,2] - q <= 0", "maximize q - r + 1")
    assert parsed(INE + "project 2 1 3", names=["a", "b"]).variables == ("a", "b")
    with pytest.warns(InputWarning, match="by position"):
        assert parsed(LP, names="y,x,z").integer_variables == ("y",)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"names": "a,b"}, "expected 3 names"),
        ({"names": "a,b,a"}, "2 variables have the name"),
        ({"names": "a,,b"}, "empty"),
        ({"integer": "w*"}, "no variable matches"),
        ({"integer": True}, "names or globs"),
        ({"nearest_fraction": 0}, "1 or more"),
    ],
)
def test_options_that_do_not_fit(options, cause):
    with pytest.raises(InputError, match=cause):
        parsed(LP, **options)


def test_integers_add_to_those_of_the_file():
    assert parsed(LP, integer=["z"]).integer_variables == ("x", "z")


@pytest.mark.parametrize(("integer", "best"), [(None, 4), ("x1", 3.5), ("*", 3)])
def test_the_integer_hull_of_points(integer, best):
    box = parsed("0 0\n2.5 0\n0 1.5\n2.5 1.5", "points", integer=integer)
    assert optimize(box.with_objective(Objective("maximize", {"x1": 1, "x2": 1}))).objective == best


def test_a_long_list_of_integer_points_needs_no_search():
    text = "\n".join(f"{k} {k * k}" for k in range(1001))
    assert parsed(text, "points", integer="*") == parsed(text, "points")
    assert parsed(text + "\n0.5 -9", "points", integer="*").integer_variables == ("x1", "x2")


def described(text, *options):
    result = CliRunner().invoke(cli, ["describe", "-", "--json", *options], input=text)
    return json.loads(result.stdout)["dimension"], result.stderr


@pytest.mark.parametrize(
    ("text", "written", "rounded"),
    [
        (THIRDS, 3, 2),
        ("DIM = 2\nINEQUALITIES_SECTION\n3x1 <= 1\nx1 >= 0.333333\nEND", 2, 1),
        ("DIM = 2\nINEQUALITIES_SECTION\n3x1 <= 2\nx1 >= 0.666667\nEND", -1, 1),
    ],
)
def test_a_dimension_that_is_due_to_rounding_gets_a_hint(text, written, rounded):
    dimension, hint = described(text)
    assert dimension == written
    assert f"with --nearest-fraction 1000 it has dimension {rounded}" in hint
    dimension, report = described(text, "--nearest-fraction", "1000")
    assert dimension == rounded
    assert "the largest change is 3.33e-" in report


@pytest.mark.parametrize("point", ["0.3333333333 0.3333333333 0.6666666667", "0.0001 0 1"])
def test_no_hint_where_rounding_changes_nothing_or_too_much(point):
    assert described(THIRDS.replace("0.3333333333 " * 2 + "0.3333333333", point)) == (3, "")


@pytest.mark.parametrize(
    "text",
    [
        "DIM = 9999999\nINEQUALITIES_SECTION\nx1 <= 1\nEND",
        "DIM = 9999999\nCONV_SECTION\nEND",
        "begin\n0 9999999 integer\nend",
        "DIM = 9999999\nVertices",
        "amb_space 9999999\ninequalities unit_matrix",
        "0 9999999\ncone",
        "amb_space 99999\ncone 200 sparse\n" + "1..99999:1;\n" * 200,
        "amb_space 99999\n" + "cone unit_matrix\n" * 200,
    ],
    ids=lambda text: text[:25],
)
def test_a_size_that_the_file_does_not_back_is_refused(text):
    assert "past the limit" in refusal(text).cause


def test_a_dense_file_past_the_limit_is_not_begun():
    rows = "".join(f"x{k} >= 0\n" for k in range(1, 8001))
    wide = parsed(f"DIM = 70000\nINEQUALITIES_SECTION\n{rows}END")
    with pytest.raises(InputError, match="lists every zero"):
        to_text(wide, "ine")


def test_refusals_name_the_command_that_converts():
    with pytest.raises(InputError, match="`describe` with `facets` and `output`"):
        to_text(Polyhedron.from_generators([[0]]), "ine")
    with pytest.raises(InputError, match="`vertices` and `output`"):
        to_text(parsed(INE), "poi")
