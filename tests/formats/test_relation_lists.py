import pytest

from exactfacet.errors import InputWarning
from tests.formats.support import bounds_of, parsed, refusal, rows_of


@pytest.mark.parametrize(
    "text",
    [
        "x + 2y <= 3\nx >= 0\ny >= 0",
        "# A title\ncap: x ≤ 3 − 2·y  # A remark\nx, y ≥ 0",
        "x + 2 y <= 3; x >= 0, 0 <= y",
        "[x + 2*y <= 3,\n x >= 0,\n y >= 0]",
        "\\begin{align}\nx + 2y &\\le 3, \\\\\nx, y &\\ge 0\n\\end{align}",
    ],
)
def test_ways_to_type_a_triangle(text):
    triangle = parsed(text)
    assert (rows_of(triangle), bounds_of(triangle)) == (["x + 2 y <= 3", "0 <= x", "0 <= y"], ["x", "y"])


def test_variables_are_ordered_by_name():
    assert parsed("x10 + x2 <= y[1,2]\nx2,x10>=0").variables == ("x2", "x10", "y[1,2]")


@pytest.mark.parametrize(
    ("text", "warning", "variables"),
    [
        ("Inequalities:\nx + y <= 1", "title", "x y"),
        ("x1 + x2 <= 1\n0 <= x <= 1", "line 2: 'x' is a variable of its own", "x x1 x2"),
        ("x_1 + x_2 <= 1\nx_i >= 0", "line 2: 'x_i' is a variable of its own", "x_1 x_2 x_i"),
        ("x1 + y <= 1\nx_1 >= 0", "spelled alike", "x1 x_1 y"),
        ("x + y <= 1\nxy <= 1", "not as a product", "x xy y"),
        ("x + y <= 1;", "variables are free", "x y"),
        ("- x <= 1\n- y <= 1", "bullet", "x y"),
    ],
)
def test_likely_slips_are_announced(text, warning, variables):
    with pytest.warns(InputWarning, match=warning):
        assert parsed(text).variables == tuple(variables.split())


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("0 <= x, y <= 1", "may share both bounds"),
        ("0 <= x, y, z <= 1", "may share both bounds"),
        ("x >= 1 y >= 1", "may be two relations"),
        ("2. x + y >= 1", "may count the line"),
        ("0 <= 1,5 x <= 3", "decimals with a point"),
        ("x, y integer", "expected a relation"),
        ("x, 2 y >= 0", "expected a relation"),
        ("1 -1 <= 3", "with a variable"),
        ("DIM = 2", "with a variable"),
        ("max z = x + y", "objective"),
        ("abs(x) <= 1", "not linear"),
        ("x <= y.", "full stop"),
        ("x < 1", "strict"),
    ],
)
def test_refusals(line, cause):
    error = refusal("x + y <= 5\n" + line)
    assert (error.line, cause in error.cause) == (2, True), error


def test_a_declaration_is_no_title():
    assert refusal("x and y are binary\nx + y <= 1").line == 1
