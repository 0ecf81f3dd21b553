from fractions import Fraction

import highspy
import pytest

from exactfacet.errors import InputError, InputWarning
from exactfacet.formats.cuts import read_cuts
from exactfacet.formats.points import read_point
from exactfacet.sets.polyhedron import Polyhedron
from tests.formats.samples import CUTS, EXT, INE, LP, POINTS
from tests.formats.support import parsed, quiet, stream

MODEL = parsed(LP)
BOTH = ["first: 3 x - 1/2 y >= 1/4", "second: x + z <= 2"]


def cuts(text, model=MODEL):
    return [f"{cut.name}: {cut}" for cut in read_cuts(stream(text), model)]


def point(text, model=MODEL):
    return list(read_point(stream(text), model).values())


@pytest.mark.parametrize(
    "text",
    [
        *CUTS.values(),
        'cut\nfirst: 3 x - 0.5 y >= 0.25\n"second: x + z <= 2"\n',
        "first: 3 x − 0.5 y ≥ 0.25  # a remark\n\n\\ another\nsecond:\tx + z ≤ 2",
        "sep=;\nName;x;y;z;Sense;RHS;\n;;;;;;\nfirst;3;-0,5;0;>=;0,25;\nsecond;1;;1;L;2;\n",
        '"name"\t"z"\t"x"\t"y"\tsense\trhs\nfirst\t\t3\t-0,5\t>=\t0,25\nsecond\t1\t1\t\t<=\t2\n',
    ],
)
def test_each_format_gives_the_same_cuts(text):
    assert read_cuts(stream(text), MODEL) == read_cuts(stream("\n".join(BOTH)), MODEL)
    assert [cut.name for cut in read_cuts(stream(text), MODEL)] == ["first", "second"]


def test_unnamed_cuts_are_numbered():
    assert cuts("x <= 1\nc: y <= 1\nz <= 1") == ["cut1: x <= 1", "c: y <= 1", "cut3: z <= 1"]
    assert cuts("st\n x <= 1") == cuts("DIM=3\nINEQUALITIES_SECTION\nx1<=1\nEND") == ["cut1: x <= 1"]


@pytest.mark.parametrize(
    ("text", "warning", "expected"),
    [
        ("c: x = 1", "two sides", ["c_ge: x >= 1", "c_le: x <= 1"]),
        ("0 <= x <= 1", "two sides", ["cut1_ge: x >= 0", "cut1_le: x <= 1"]),
        (
            INE,
            "two",
            ["cut1: 1/2 x <= 1", "cut2: x + y >= 0", "cut3_ge: -y - z >= -2", "cut3_le: y + z >= 2"],
        ),
        ("c: x <= 1\nc: y <= 1\nc_2: z <= 1", "repeats", ["c: x <= 1", "c_3: y <= 1", "c_2: z <= 1"]),
        ("Root cuts\nx <= 1", "title", ["cut1: x <= 1"]),
        ("Root cuts,,\nx,y,rhs\n1,0,1", "before the heading", ["cut1: x <= 1"]),
        (LP.replace("Bounds", "User Cuts\n u: x <= 1\nBounds"), "only the user cuts", ["u: x <= 1"]),
    ],
)
def test_conventions_are_announced(text, warning, expected):
    with pytest.warns(InputWarning, match=warning):
        assert cuts(text) == expected


def test_answers_in_json_are_cuts():
    assert cuts('{"verdict": "facet", "name": "c", "cut": {"coefficients": {"x": "1"}, "rhs": "4"}}') == [
        "c: x <= 4"
    ]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("x + y\nx <= 1", 1, "found the end"),
        ("x <= 1\n\nxx <= 1", 3, "did you mean 'x'"),
        ("x <= 1\ny > 1", 2, "strict"),
        ("Subject To\n x <= 1\n 2 yy <= 1", 3, "did you mean 'y'"),
        ('{"coefficients": {"x": 1}, "rhs": 1}\n{"coefficients": {"x": 1}', 2, "not valid JSON"),
        ('{"coefficients": {"x": 1}, "rhs": NaN}', 1, "finite"),
        ('{"coefficients": {"x": 1, "x": 2}, "rhs": 1}', 1, "twice"),
        ('{"coefficients": {"x": 1}, "rhs": 1, "sens": ">="}', 1, "found 'sens'"),
        ("x,yy,rhs\n1,1,1", 1, "did you mean 'y'"),
        ("x,y,rhs\n1,1,1\n1,1", 3, "expected 3 cells"),
        ("x,y,rhs\n1,1,1\n#DIV/0!,1,1", 3, "found '#DIV/0!'"),
        ("x,y,rhs\n1,1,", 2, "expected a number"),
        ("x,sense,rhs\n1,<,1", 2, "strict"),
        ('x,y,rhs\n"1,234",1,1', 2, "decimals or thousands"),
        ("x;y;rhs\n1.234;0,5;1", 2, "group thousands"),
        (EXT, None, "found points and rays"),
        ("begin\n1 2 integer\n1 1\nend", None, "the set has 3"),
        ("# nothing", None, "no cut"),
    ],
)
def test_bad_cuts(text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        cuts(text)
    assert caught.value.line == line


@pytest.mark.parametrize(
    "text",
    [
        *POINTS.values(),
        "[2, -1.5, 0]",
        "(2, -3/2, 0)",
        "2\n-1.5\n0\n",
        "value\n2\n-1,5\n0\n",
        "2;-1,5;0",
        "value,variable\n2,x\n-1.5,y",
        "x=2,y=-3/2",
        "x;2\ny;−1,5\n",
        '{"verdict": "optimal", "point": {"x": "2", "y": "-3/2"}}',
        '{"SolutionInfo": {"Status": 2}, "Vars": [{"VarName": "x", "X": 2}, {"VarName": "y", "X": -1.5}]}',
        "=obj= 11.5\nx 2\ny -1.5\n",
    ],
)
def test_each_format_gives_the_same_point(text):
    assert point(text) == [2, Fraction(-3, 2), 0]


def test_odd_names_in_a_point():
    model = Polyhedron.from_generators([[0, 0]], variables=["0001", "x[1,2]"])
    for text in ("x[1,2],2\n0001,1", '"x[1,2]",0001\n2,1', "0001 1\nx[1,2] 2"):
        assert point(text, model) == [1, 2]
    assert point("0001 5", model) == [5, 0]


def test_a_point_is_projected_with_its_set():
    assert point(POINTS["highs.sol"], MODEL.project("y")) == [Fraction(-3, 2)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,2", "3 in all, found 2"),
        ("1,2,3\n4,5,6", "expected one point"),
        ("x,1\nx,2", "two values"),
        ("x 1\nyy 2", "did you mean 'y'"),
        ("xx,1\ny,2", "did you mean 'x'"),
        ("Z,Y,X\n1,2,3", "did you mean 'z'"),
        ("x nan", "finite"),
        ("solution status: infeasible\nno solution available", "no solution"),
        ("Model status\nInfeasible\n\n# Primal solution values\nNone\n", "no solution"),
        (POINTS["highs.sol"].partition("z 0")[0], "truncated"),
        ("[" * 100, "past the limit"),
    ],
)
def test_bad_points(text, cause):
    with pytest.raises(InputError, match=cause):
        point(text)


SOLVED = "Maximize\n x + y - z\nSubject To\n 2 x + 2 y <= 7\nBounds\n x <= 1.5\n y <= 2\n z <= 1\n{}End\n"


@pytest.mark.parametrize("integers", ["", "Generals\n y\n"])
@pytest.mark.parametrize("style", [0, 1, 4])
def test_files_that_highs_writes(tmp_path, style, integers):
    (tmp_path / "a.lp").write_text(SOLVED.format(integers))
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(tmp_path / "a.lp"))
    solver.run()
    solver.writeSolution(str(tmp_path / "a.sol"), style)
    with quiet():
        assert list(read_point(tmp_path / "a.sol", MODEL).values()) == [1.5, 2, 0]


def test_a_file_that_scip_writes(tmp_path):
    solver = pytest.importorskip("pyscipopt").Model()
    (tmp_path / "a.lp").write_text(SOLVED.format(""))
    solver.hideOutput()
    solver.readProblem(str(tmp_path / "a.lp"))
    solver.optimize()
    solver.writeBestSol(str(tmp_path / "a.sol"))
    assert list(read_point(tmp_path / "a.sol", MODEL).values()) == [1.5, 2, 0]
