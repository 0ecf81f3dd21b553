import pytest

from exactfacet.errors import InputWarning
from tests.formats.samples import LP
from tests.formats.support import bounds_of, parsed, refusal, rows_of


def model(rows="x + y <= 1", rest=""):
    return f"Minimize\n obj: x + y\nSubject To\n {rows}\n{rest}\nEnd\n"


@pytest.mark.parametrize(
    ("keyword", "spellings"),
    [
        ("Maximize", ["max", "MAXIMUM", "maximise"]),
        ("Subject To", ["st", "S.T.", "st.", "such that", "subject\tto", "Subject To:"]),
        ("Bounds", ["bound", "BOUNDS"]),
        ("Generals", ["gen", "General", "integer", "Integers", "int"]),
        ("End", ["END", "bin\nsemi\nend"]),
    ],
)
def test_keyword_spellings(keyword, spellings):
    for spelling in spellings:
        assert parsed(LP.replace(keyword, spelling)) == parsed(LP), spelling


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("x - 1 >= 2", ["3 <= x"]),
        ("2 + 3x -y+x =< 1e1", ["4 x - y <= 8"]),
        ("x < 1\n y > - 2\n x => 0", ["x <= 1", "-2 <= y", "0 <= x"]),
        ("-5 <= x - 1 <= 10", ["-4 <= x <= 11"]),
        ("10 >= x >= 2", ["2 <= x <= 10"]),
        ("3 >= x\n y <= 2", ["x <= 3", "y <= 2"]),
        ("a: x\n + 2\n y\n <=\n 3 b: y = 1", ["x + 2 y <= 3", "1 <= y <= 1"]),
        ("x <= 1\n - y <= 2", ["x <= 1", "-y <= 2"]),
        ("0 >= -1\n - x <= 3", ["-1 <= 0", "-x <= 3"]),
        ("empty: >= 1", ["1 <= 0"]),
        ("x - x >= -inf", ["0"]),
        ("end: 53/2 x[1,2] - 2e1 e1 >= .5 \\ c: y <= 1", ["1/2 <= 53/2 x[1,2] - 20 e1"]),
        ("max + x <= 1\n st - y <= 1\n bin <= 2", ["x + max <= 1", "-y + st <= 1", "bin <= 2"]),
        ("x <= 1\n/ y <= 5\n  //y <= 6\n y <= 2 // 2nd", ["x <= 1", "y <= 2"]),
        ("/* a\n x <= 5\nEnd */ x <= 1 /* b */\n \\ /* c\n y <= 2", ["x <= 1", "y <= 2"]),
        ("gen + x <= 1\n bounds - 2 y <= 1", ["x + gen <= 1", "-2 y + bounds <= 1"]),
        ("c: x + 2\n end\n - y <= 1\n d: x -\n bin\n >= 0", ["x - y + 2 end <= 1", "0 <= x - bin"]),
        ("1 <= x + 2\nBounds\n -3 <= y", ["-1 <= x"]),
        ("x <= 1\nLazy Constraints\n y <= 2", ["x <= 1", "y <= 2"]),
    ],
)
def test_rows(text, rows):
    assert rows_of(parsed(model(text))) == rows


@pytest.mark.parametrize(
    ("text", "bounds"),
    [
        ("x free\n y FREE", ["x", "y"]),
        ("-inf <= x <= +Infinity\n y = 2", ["x", "2 <= y <= 2"]),
        ("-1 <= x\n 3 >= y", ["-1 <= x", "0 <= y <= 3"]),
        ("x >= -1e30 y <= 1e+30", ["x", "0 <= y"]),
        ("x = 0\n y >= 0\nBinaries\n x y", ["0 <= x <= 0", "0 <= y <= 1"]),
    ],
)
def test_bounds(text, bounds):
    assert bounds_of(parsed(model(rest=f"Bounds\n {text}"))) == bounds


@pytest.mark.parametrize(
    ("text", "warning", "bounds"),
    [
        (model().replace("End", ""), "no final End", ["0 <= x", "0 <= y"]),
        (model(rest="Bounds\n x <= -1"), "keeps the lower bound 0", ["0 <= x <= -1", "0 <= y"]),
        (model(rest="Bounds\n x <= 1\n x <= 2"), "replaces", ["0 <= x <= 2", "0 <= y"]),
        (model(rest="Bounds\n -1 <= x <= 5\nBinary\n x"), "shrink", ["0 <= x <= 1", "0 <= y"]),
        (model(rest="Binary\n X"), "'X' occurs in no row", ["0 <= x", "0 <= y", "0 <= X <= 1"]),
        (model(rest="User Cuts\n x <= 0"), "user cuts", ["0 <= x", "0 <= y"]),
    ],
)
def test_conventions_are_announced(text, warning, bounds):
    with pytest.warns(InputWarning, match=warning):
        result = parsed(text)
    assert (rows_of(result), bounds_of(result)) == (["x + y <= 1"], bounds)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (model("x >= 2 y"), 4, "end of the row"),
        (model("x >= 2 + y <= 1"), 4, "end of the row"),
        (model("x >= y"), 4, "expected a number"),
        (model("x y <= 1"), 4, "found 'y'"),
        (model("x + <= 1"), 4, "after the sign"),
        (model("1 <= x >= 0"), 4, "range"),
        (model("0,5 x <= 1"), 4, "decimals with a point"),
        (model("x + nan <= 1"), 4, "finite number"),
        (model("1/0 x <= 1"), 4, "zero denominator"),
        (model("x + [ x * y ] <= 1"), 4, "quadratic"),
        (model("x ^ 2 <= 1"), 4, "quadratic"),
        (model("c: x = 1 -> y <= 1"), 4, "indicator"),
        (model(rest="SOS\n s: S1:: x:1 y:2"), 6, "SOS"),
        (model(rest="Semi-Continuous\n x"), 6, "semi-continuous"),
        (model(rest="General Constraints\n g: x = MAX ( y )"), 6, "general constraints"),
        (model(rest="General\n x, y"), 6, "found ','"),
        (model(rest="General\n x semi y"), 6, "must start a line"),
        (model("x + bin <= 1", "gen\nx\nbin\ny"), 7, "both a keyword and a variable"),
        (model("x + Binary <= 1", "General\nx\nBinary\ny"), 7, "both a keyword and a variable"),
        (
            model(rest="Binaries\n x\nNonlinear Constraints\n n: ( SIN , -1 , -1 ) <= 1"),
            8,
            "nonlinear constraints",
        ),
        (model(rest="Binaries\n x\nNonlinear Objective\n( SIN , -1 , -1 )"), 8, "nonlinear objectives"),
        (model(rest="Partial Integers\n x > 2"), 6, "partially integer"),
        (model("s: x + 2 y = S1"), 4, "SOS"),
        (model("x + z[1, 2] <= 1"), 4, "no space"),
        (model("x\n / 2 <= 1\n - y <= 1"), 5, "found '/'"),
        (model("x <= 1\n /* y <= 1"), 5, "found '/'"),
        (model() + "x <= 1", 7, "after End"),
        ("Minimize x\nSubject To\n x + y", 3, "truncated"),
    ],
)
def test_refusals(text, line, cause):
    error = refusal(text)
    assert (error.line, cause in error.cause) == (line, True), error


@pytest.mark.parametrize("start", ["obj: Subject To", "obj:subject to", "obj: x s.t.", "x such that"])
def test_the_rows_may_start_on_the_objectives_line(start):
    assert rows_of(parsed(f"Maximize\n {start} c: 2 x <= 1\nEnd")) == ["2 x <= 1"]


@pytest.mark.parametrize("name", ["gen", "bin", "st", "pwl", "end", "bounds"])
@pytest.mark.parametrize("objective", ["{} + x", "obj: x + 1\n {}", "x +\n{}"])
def test_a_keyword_that_starts_a_line_of_the_objective(name, objective):
    result = parsed(f"Maximize\n {objective.format(name)}\nSubject To\n x <= 1\nEnd")
    assert result.objective.coefficients == {"x": 1, name: 1}


@pytest.mark.parametrize(
    ("name", "lists", "bounds"),
    [
        ("gen", "General\ngen\ny", "0 <= y, 0 <= gen"),
        ("end", "General\nend\ny", "0 <= y, 0 <= end"),
        ("semi", "General\n semi\n y", "0 <= y, 0 <= semi"),
        ("bin", "General\n bin\n y", "0 <= y, 0 <= bin"),
        ("bin", "gen\n bin\nbin\n y", "0 <= y <= 1, 0 <= bin"),
        ("gen", "bin\ngen\n gen\n y\nsemi", "0 <= y, 0 <= gen"),
        ("bounds", "Bounds\n1 <=\nbounds\nGeneral\ny\nbounds", "0 <= y, 1 <= bounds"),
    ],
)
def test_a_keyword_in_a_list_of_integers(name, lists, bounds):
    result = parsed(model(f"x + {name} <= 9", lists))
    assert (", ".join(bounds_of(result)[1:]), result.integer_variables) == (bounds, ("y", name))


def test_without_indentation_the_spelling_of_the_headers_decides():
    with pytest.warns(InputWarning, match="'bin' is read as the variable"):
        result = parsed(model("x + bin <= 9", "General\nbin\ny\nBinary\nx"))
    assert (bounds_of(result), len(result.integer_variables)) == (["0 <= x <= 1", "0 <= y", "0 <= bin"], 3)
