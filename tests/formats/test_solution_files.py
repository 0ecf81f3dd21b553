"""Points from the files that solvers write, on the real solver where it installs."""

import shutil
import subprocess

import highspy
import pytest

import exactfacet as ef
from tests.formats.support import parsed, quiet, stream

LONG = "a_very_long_variable_name"
LP = f"""Maximize
 x + y - z + 0.5 {LONG}
Subject To
 c: 2 x + 2 y + {LONG} <= 7.5
 d: x - z >= 1
Bounds
 x <= 1.5
 y <= 2
 z <= 1
 {LONG} <= 0.25
Generals
 y
End
"""
MODEL, OPTIMUM = parsed(LP), [1.5, 2, 0, 0.25]
CBC = "Optimal - objective value 3.625\n 0 x 1.5 1\n** 1 y 2 1\n 3 a_very_long_variable_name 0.25 0.5\n"
SLX = f"NAME  a\n  C x  1.5\n  C y  2\n  C {LONG}  0.25\n  S c  0.25\n  D c  0\n  R x  7\nENDATA\n"
CPLEX = (
    '<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>\n<CPLEXSolution version="1.2">\n'
    ' <header solutionStatusString="optimal" writeLevel="1"/>\n'
    ' <linearConstraints><constraint name="c" index="0" slack="0.25"/></linearConstraints>\n'
    " <variables>\n"
    + "".join(
        f'  <variable name="{n}" value="{v}"/>\n' for n, v in zip(MODEL.variables, OPTIMUM, strict=True)
    )
    + " </variables>\n</CPLEXSolution>\n"
)


def values(source):
    return list(ef.read_point(source, MODEL).values())


@pytest.fixture
def paths(tmp_path):
    """The model, an infeasible one, and a place for a solution."""
    (tmp_path / "a.lp").write_text(LP)
    (tmp_path / "none.lp").write_text(LP.replace(">= 1", ">= 9"))
    return [str(tmp_path / name) for name in ("a.lp", "none.lp", "a.sol")]


@pytest.mark.parametrize("options", ["normal", "all", "csv"])
def test_cbc(paths, options):
    if not shutil.which("cbc"):
        pytest.skip("the command cbc is not installed")
    model, _, solution = paths
    subprocess.run(
        ["cbc", model, "-solve", "-printingOptions", options, "-solu", solution], capture_output=True
    )
    assert values(solution) == OPTIMUM


@pytest.mark.parametrize("kind", ["sol", "mip", "ipt"])
@pytest.mark.parametrize(("style", "warning"), [("print", "six digits"), ("write", "no names")])
def test_glpk(paths, kind, style, warning):
    glpk = pytest.importorskip("swiglpk")
    glpk.glp_term_out(0)

    def solved(model):
        problem = glpk.glp_create_prob()
        glpk.glp_read_lp(problem, None, model)
        for solve in (glpk.glp_simplex, glpk.glp_intopt, glpk.glp_interior):
            solve(problem, None)
        getattr(glpk, f"glp_{style}_{kind}")(problem, paths[2])
        return paths[2]

    with pytest.warns(ef.InputWarning, match=warning):
        assert list(map(float, values(solved(paths[0])))) == pytest.approx(OPTIMUM, abs=1e-6)
    with pytest.raises(ef.InputError, match="no solution"):
        values(solved(paths[1]))


@pytest.mark.parametrize("style", [2, 3])
def test_glpks_styles_from_highs(paths, style):
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(paths[0])
    solver.run()
    solver.writeSolution(paths[2], style)
    with quiet():
        assert values(paths[2]) == OPTIMUM


def test_cplex(paths):
    solver = pytest.importorskip("cplex").Cplex()
    solver.set_results_stream(None)
    solver.read(paths[0])
    solver.solve()
    solver.solution.write(paths[2])
    assert values(paths[2]) == OPTIMUM
    solver.MIP_starts.write(paths[2])
    with pytest.raises(ef.InputError, match="no value to 3 continuous variables"):
        values(paths[2])


def test_samples():
    assert values(stream(CBC)) == values(stream(SLX)) == values(stream(CPLEX)) == OPTIMUM
    one = CPLEX.partition("\n")[2]
    with pytest.warns(ef.InputWarning, match="2 solutions, of which the first"):
        assert values(stream(f"<CPLEXSolutions>{one}{one.replace('1.5', '1')}</CPLEXSolutions>")) == OPTIMUM


@pytest.mark.parametrize(("kind", "column"), [("mip", "1 1/2"), ("ipt", "1 1/2 0"), ("bas", "b 1 1/2 0")])
def test_a_value_of_glpk_with_a_space_in_it_is_not_cut_short(kind, column):
    text = f"s {kind} 0 1 f 0\nj 1 {column}\ne o f\n"
    with pytest.raises(ef.InputError, match="line 2: expected column 1 and its value"):
        ef.read_point(stream(text), ef.Polyhedron.from_inequalities(["x <= 2"]))


def test_escaped_names_of_xpress():
    model = parsed("\\Names escaped using: @\nMaximize y@5B1@5D + a@20b\nEnd")
    slx = "* Names escaped using: @\nNAME\n C y[1] 2\n C a@20b 3\nENDATA"
    for text in (slx, "y@5B1@5D 2\na@20b 3", '{"y@5B1@5D": 2, "a b": 3}'):
        assert ef.read_point(stream(text), model) == {"y[1]": 2, "a b": 3}


@pytest.mark.parametrize(
    "text",
    ["x 1\nRgc 9\ny 2\nConstant 1", "x 1\ny 2", "1 2", "s mip 2 4 o 3\nj 1 1\nj 2 1\nj 3 9\nj 4 2\ne o f"],
)
def test_a_solution_may_list_the_columns_that_the_writer_added(text):
    with quiet():
        model = parsed("Minimize x + Constant\nst\n c: x - Rgc = 0\n y <= 2\nBounds\n Constant = 1\nEnd")
        for changed in (model, model.relax(), model.with_rows(["x <= 5"])):
            assert ef.read_point(stream(text), changed) == {"x": 1, "y": 2}


def test_a_mip_start_is_a_point_only_of_the_integer_variables(tmp_path):
    (tmp_path / "a.mst").write_text("y 2\n")
    for source in (tmp_path / "a.mst", stream("# MIP start\ny 2\n")):
        with pytest.raises(ef.InputError, match="no value to 3 continuous variables, such as 'x'"):
            values(source)
    assert ef.read_point(tmp_path / "a.mst", MODEL.project("y")) == {"y": 2}
    with pytest.warns(ef.InputWarning, match="no value to 'y'"):
        assert ef.read_point(stream("# MIP start\nx 1\n"), MODEL.project("x, y")) == {"x": 1, "y": 0}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CBC.replace("Optimal", "Integer infeasible"), "no solution"),
        (CBC[:-5], "its reduced cost"),
        (SLX.replace("ENDATA", ""), "truncated"),
        (SLX + SLX, "line 8: expected C, S, D or R"),
        (SLX.replace("C y", "C yy"), "line 3: unknown variable 'yy'"),
        ("NAME a\nENDATA", "no solution"),
        (CPLEX[:-30], "not valid XML"),
        (CPLEX.replace("optimal", "infeasible"), "no solution"),
        (CPLEX.replace('"z"', '"zz"'), "line 8: unknown variable 'zz'"),
        ("s mip 2 1 o 3\nj 1 1.5\ne o f\n", "1 columns, but the set 4"),
        ("s mip 2 4 o 3\nj 1 1.5\n", "truncated"),
    ],
)
def test_bad_solutions(text, cause):
    with pytest.raises(ef.InputError, match=cause):
        values(stream(text))


@pytest.mark.parametrize(
    "text", ["variable,value,note\nx,1,at its bound\ny,1/2,\n", "x,note,y\n1,found first,1/2\n"]
)
def test_a_column_of_remarks_beside_a_point_is_skipped(text, tmp_path):
    (path := tmp_path / "point.csv").write_text(text)
    with pytest.warns(ef.InputWarning, match="'note' is skipped as remarks"):
        assert ef.read_point(path, ef.Polyhedron.from_inequalities(["x + y <= 2"])) == {"x": 1, "y": 0.5}
