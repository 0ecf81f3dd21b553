from fractions import Fraction

import pytest

from exactfacet.errors import InputWarning
from tests.formats.samples import LP, MPS
from tests.formats.support import body_of, bounds_of, parsed, refusal, rows_of


def model(kind="L", entry="1", rhs="4", rest=""):
    return f"ROWS\n N obj\n {kind} r\nCOLUMNS\n x obj 1 r {entry}\nRHS\n set r {rhs}\n{rest}\nENDATA\n"


def test_the_sample_is_read_in_full():
    sample = parsed(MPS)
    assert rows_of(sample) == ["6 <= 5/2 x + y <= 10", "-3/2 <= 0.1 y + z", "0 <= -x + 2 z <= 0"]
    assert bounds_of(sample) == ["0 <= x <= 4", "y", "-2 <= z"]
    assert sample.integer_variables == ("x",)
    assert str(sample.objective) == "maximize 3 x + y + 7"
    assert sample == parsed(LP)


@pytest.mark.parametrize(
    ("kind", "span", "row"),
    [
        ("L", "3", "1 <= x <= 4"),
        ("L", "-3", "1 <= x <= 4"),
        ("G", "3", "4 <= x <= 7"),
        ("G", "-3", "4 <= x <= 7"),
        ("E", "3", "4 <= x <= 7"),
        ("E", "-3", "1 <= x <= 4"),
        ("E", "0", "4 <= x <= 4"),
        ("E", "1e30", "4 <= x"),
        ("E", "-1e30", "x <= 4"),
    ],
)
def test_ranges(kind, span, row):
    assert rows_of(parsed(model(kind, rest=f"RANGES\n set r {span}"))) == [row]


@pytest.mark.parametrize(
    ("records", "bounds", "integer"),
    [
        ("LO b x 2", "2 <= x", False),
        ("UP b x 2", "0 <= x <= 2", False),
        ("UP b x 0", "0 <= x <= 0", False),
        ("UP x 2", "0 <= x <= 2", False),
        ("FX b x -2", "-2 <= x <= -2", False),
        ("FR b x", "x", False),
        ("FR x", "x", False),
        ("MI b x", "x", False),
        ("PL b x", "0 <= x", False),
        ("BV b x", "0 <= x <= 1", True),
        ("BV b x 1.0", "0 <= x <= 1", True),
        ("LI b x 2", "2 <= x", True),
        ("UI b x 9", "0 <= x <= 9", True),
        ("UP b x -2\n LO b x 0", "0 <= x <= -2", False),
        ("UP b x 1e30\n LO b x -1D+30", "x", False),
        ("UP b x Infinity\n LO b x -inf", "x", False),
        ("UP b x 1.0D3\n LO b x 9/10", "9/10 <= x <= 1000", False),
    ],
)
def test_bounds(records, bounds, integer):
    result = parsed(model(rest=f"BOUNDS\n {records}"))
    assert (bounds_of(result), bool(result.integer_variables)) == ([bounds], integer)


@pytest.mark.parametrize(
    ("text", "warning", "rows", "bounds"),
    [
        (model(rest="BOUNDS\n UP b x -2"), "negative upper bound", ["x <= 4"], "x <= -2"),
        (model().replace("COLUMNS", "COLUMNS\n m 'MARKER' 'INTORG'"), "0 or 1", ["x <= 4"], "0 <= x <= 1"),
        (model("N"), "bounds nothing", ["x"], "0 <= x"),
        (model(rest="RANGES\n s obj 1"), "no effect", ["x <= 4"], "0 <= x"),
        (model(rhs="1e20"), "taken as finite", [f"x <= {10**20}"], "0 <= x"),
        (model(rhs=str(10**40)), "taken as finite", [f"x <= {10**40}"], "0 <= x"),
        (model().replace(" L r", "USERCUTS\n L r"), "user cuts", [], "0 <= x"),
    ],
)
def test_conventions_are_announced(text, warning, rows, bounds):
    with pytest.warns(InputWarning, match=warning):
        result = parsed(text)
    assert (rows_of(result), bounds_of(result)) == (rows, [bounds])


def test_a_column_may_stand_only_in_bounds():
    with pytest.warns(InputWarning, match="line 9: 'y' is not in COLUMNS"):
        result = parsed(model(rest="BOUNDS\n UI b y 3\n FR b z\n LO b y 1"))
    assert (bounds_of(result), result.integer_variables) == (["0 <= x", "1 <= y <= 3", "z"], ("y",))


def test_fixed_layout_holds_names_with_spaces():
    text = MPS.replace("cap  ", "c a p").replace(" L  cap", " L  c a p").replace("    z  ", "    z 1")
    result = parsed(text.replace("BND       z  ", "          z 1"))
    assert result.variables == ("x", "y", "z 1")
    assert body_of(result).rows[0].name == "c a p"
    assert bounds_of(result)[2] == "-2 <= z 1"


def test_numeric_names_and_keywords_as_names():
    result = parsed("ROWS\nN 0\nL 1\nCOLUMNS\n2 1 3 0 4\nRHS 1 5\nRHS\n1 6\nBOUNDS\nUP 2 7\nENDATA")
    assert rows_of(result) == ['3 "2" + 5 RHS <= 6']
    assert bounds_of(result) == ["0 <= 2 <= 7", "0 <= RHS"]


@pytest.mark.parametrize(
    "start", ["OBJSENSE MAX\n", "OBJSENSE\n MAXIMIZE\nNAME a\n", "NAME\nobjsense\nmax\n"]
)
def test_objective_sense(start):
    assert parsed(start + model()).objective.sense == "maximize"


def test_zero_entries_are_not_stored():
    assert body_of(parsed(model(entry="0.0"))).rows[0].coefficients == {}


def test_binary_floats():
    result = parsed(model(entry="0.1", rhs="1e30"), floats="binary")
    assert rows_of(result) == [f"{Fraction(0.1)} x"]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (model(entry="NaN"), 5, "finite number"),
        (model(entry="1/0"), 5, "zero denominator"),
        (model(entry="1e999999999"), 5, "past the limit"),
        (model(entry="1\n x r 2"), 6, "second entry"),
        (model(entry="1\n x rr 2"), 6, "unknown row 'rr'; did you mean 'r'"),
        (model("G", rhs="1e30"), 7, "means +inf"),
        (model(rhs="1\n set r 2"), 8, "second entry"),
        (model(rhs="1\n other obj 2"), 8, "second set"),
        (model(rest="BOUNDS\n UP b x 1\n LO b 1"), 10, "unknown variable 'b'"),
        (model(rest="BOUNDS\n FR set 1 x"), 9, "unknown variable '1'"),
        (model(rest="BOUNDS\n FR my set x"), 9, "unknown variable 'set'"),
        (model(rest="BOUNDS\n LI b x 1\n MI b x"), 10, "second lower bound"),
        (model(rest="BOUNDS\n LO b x 0\n LI b x 0\n MI b x"), 11, "second lower bound"),
        (model(rest="BOUNDS\n PI b x 1"), 9, "partially integer"),
        (model(rest="NLCONS\n n L 1\n SIN -1 -1"), 9, "nonlinear constraints (NLCONS)"),
        (model(rest="NLOBJ\n SIN -1 -1"), 9, "nonlinear objectives (NLOBJ)"),
        (model(rest="SCENARIOS 2\n NAME 0"), 9, "scenarios"),
        (model().replace("N obj", "N obj 0 1 1e-06 0"), 2, "several objectives"),
        (model(rest="BOUNDS\n UP b x 1\n UP b x 2"), 10, "second upper bound"),
        (model(rest="BOUNDS\n SC b x 1"), 9, "semi-continuous"),
        (model(rest="QUADOBJ\n x x 1"), 9, "quadratic"),
        (model(rest="QCMATRIX r\n x x 1"), 8, "quadratic"),
        (model(rest="SOS\n S1 s"), 9, "SOS"),
        (model(rest="INDICATORS\n IF r x 1"), 9, "indicator"),
        (model(entry="1\n m 'MARKER' 'SOSORG'"), 6, "SOS"),
        (model() + "NAME q\nQUADOBJ\n x x 1\nENDATA", 9, "follows ENDATA"),
        (model().replace("ENDATA", ""), 7, "truncated"),
    ],
)
def test_refusals(text, line, cause):
    error = refusal(text)
    assert (error.line, cause in error.cause) == (line, True), error
    assert error.excerpt == text.split("\n")[line - 1]


def test_the_caret_is_under_the_fault():
    assert str(refusal(model(entry="1,5"))).split("\n")[1:] == ["     x obj 1 r 1,5", "               ^"]
