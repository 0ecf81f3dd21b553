import contextlib
import itertools
import subprocess
import sys
import warnings
from fractions import Fraction

import highspy
import numpy as np
import pytest
import sympy

import exactfacet as ef
from exactfacet.errors import InputError
from exactfacet.formats.models import from_model, to_cdd
from exactfacet.sets.linear import Equation, Inequality
from exactfacet.sets.parsing import as_inequality, as_objective, as_point
from exactfacet.sets.polyhedron import Polyhedron
from tests.formats.samples import EXT, INE, MPS
from tests.formats.support import bounds_of, halfspaces, parsed, rows_of

x, y = sympy.symbols("x y")


@pytest.mark.parametrize("kind", ["list", "array", "float32", "sympy", "csr_array", "coo_matrix"])
def test_matrices(kind):
    rows = [[0.1, 0], [-1, 2]]
    makers = {"list": list, "array": np.array, "float32": np.float32, "sympy": sympy.Matrix}
    make = makers.get(kind) or getattr(pytest.importorskip("scipy.sparse"), kind)
    result = Polyhedron.from_inequalities(make(rows), np.array([[1], [0.3]]), equations=([[1, 1]], ["1/3"]))
    assert rows_of(result) == ["0.1 x1 <= 1", "-x1 + 2 x2 <= 3/10", "1/3 <= x1 + x2 <= 1/3"]
    assert Polyhedron.from_generators(make(rows)) == Polyhedron.from_generators(
        [{"x1": 0.1}, {"x2": 2, "x1": -1}]
    )


def test_repeated_sparse_entries_are_added_exactly():
    matrix = pytest.importorskip("scipy.sparse").coo_array(([0.1, 0.2, 1, -1], ([0] * 4, [0, 0, 1, 1])))
    assert rows_of(Polyhedron.from_inequalities(matrix, [1])) == ["0.3 x1 <= 1"]


def test_relations_of_every_kind():
    relations = ["0 <= x10 + 0 z <= 1", Inequality({"x2": 1}, 2, ">="), Equation({"y": 1}, 3), x <= 2 * y]
    result = Polyhedron.from_inequalities(relations, integers=["x*"])
    assert result.variables == ("x", "x2", "x10", "y", "z")
    assert result.integer_variables == ("x", "x2", "x10")
    assert rows_of(result) == ["0 <= x10", "x10 <= 1", "2 <= x2", "3 <= y <= 3", "x - 2 y <= 0"]


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        (([[1, 2]],), {}, "needs `rhs`"),
        (([[1, 2], [1]], [1, 1]), {}, "row 2: expected 2 entries"),
        (([[1, 2]], [1, 1]), {}, "2 right sides"),
        (([[1, np.nan]], [1]), {}, "finite"),
        (([[1, 2]], [1]), {"variables": ["x", "x"]}, "have the name 'x'"),
        (([[1, 2]], [1]), {"variables": ["x"]}, "1 in all, found 2"),
        ((["y <= 1"],), {"variables": ["x"]}, "unknown variable 'y'"),
        ((["2e+3f <= 1"],), {}, "multiple of 'e'"),
        (([x < 1],), {}, "strict"),
        (([x * y <= 1],), {}, "not linear"),
        (([sympy.sqrt(2) * x <= 1],), {}, "rational coefficient"),
        (([x == 1],), {}, "type bool"),
    ],
)
def test_bad_values(arguments, options, cause):
    with pytest.raises(InputError, match=cause):
        Polyhedron.from_inequalities(*arguments, **options)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Inequality([1, 1], 2), "map from names to numbers"),
        (lambda: Equation("x + y", 2), "map from names to numbers"),
        (lambda: Inequality({"x": 1}, 2).violation([1]), "map from names to numbers"),
        (lambda: Polyhedron.from_inequalities(["x <= 1"], integers=1), "names or globs"),
        (lambda: Polyhedron.from_inequalities(["x <= 1"]).project(True), "names or globs"),
        (lambda: Polyhedron.from_inequalities(["x <= 1"]).with_objective("x"), "expected an Objective"),
        (lambda: to_cdd("model.lp"), "`read` makes one"),
    ],
)
def test_slips_are_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@pytest.mark.parametrize(
    ("relations", "stray"),
    [
        (["x1 + x2 + x3 <= 2", "0 <= x <= 1"], "x"),
        ("x1 + x2 <= 2\nx_i >= 0", "x_i"),
        ([x + y <= 1, "X >= 0"], "X"),
        (["x[1] <= 1", "x[2] <= 1", "x >= 0"], "x"),
    ],
)
def test_a_bound_on_a_name_that_no_row_uses_gives_a_warning(relations, stray):
    with pytest.warns(ef.InputWarning, match=f"'{stray}' has a bound, but occurs in no row") as caught:
        result = Polyhedron.from_inequalities(relations)
    assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings(action="error"):
        assert Polyhedron.from_inequalities(relations, variables=result.variables) == result


@pytest.mark.parametrize(
    "relations", [["0 <= x <= 1", "0 <= y1 <= 1"], ["x >= 0", x + y <= 1], ["x1 + x2 <= 1", x <= 1]]
)
def test_boxes_and_symbols_give_no_warning(relations):
    with warnings.catch_warnings(action="error"):
        assert "x" in Polyhedron.from_inequalities(relations).variables


def test_true_makes_every_variable_integer():
    for switch, expected in ((True, ("x", "y")), (np.True_, ("x", "y")), (False, ()), (None, ())):
        assert Polyhedron.from_inequalities(["x <= y"], integers=switch).integer_variables == expected


def test_no_value_in_any_place_raises_a_raw_exception():
    line, cut = Polyhedron.from_inequalities(["x <= 1"]), Inequality({"x": 1}, 1)
    numbers = {"floats": "decimal", "nearest_fraction": None}
    calls = [
        (Inequality, [{"x": 1}, 1, "<=", "c"], {}),
        (Equation, [{"x": 1}, 1, "c"], {}),
        (ef.Objective, ["maximize", {"x": 1}, 0], {}),
        (ef.Vector, [{"x": 1}], {}),
        (cut.violation, [{"x": 1}], {}),
        (Polyhedron.from_inequalities, [["x <= 1"]], {"variables": ["x"], "integers": (), **numbers}),
        (Polyhedron.from_inequalities, [[[1]], [1]], {"equations": ([[1]], [1])}),
        (Polyhedron.from_generators, [[[1]], [[1]], [[1]]], {"variables": ["x"], **numbers}),
        (line.project, ["x"], {"drop": ()}),
        (line.with_rows, ["x <= 0"], numbers),
        (line.fix, [{"x": 0}], numbers),
        (line.with_objective, [None], {}),
        (ef.split, [line, "x <= 0"], {}),
        (ef.union, [line, line], {}),
        (from_model, [None], numbers),
    ]
    odd = [
        None,
        True,
        1.5,
        -1,
        "",
        "x",
        b"x",
        [],
        [None],
        [[]],
        [[None]],
        {},
        {1: 2},
        {"x": None},
        {1},
        (1, 2),
    ]
    odd += [
        object(),
        len,
        1j,
        np.array(1),
        np.eye(2),
        np.array(["a"]),
        x,
        x <= 1,
        cut,
        line,
        [{}, [1]],
        range(2),
    ]
    for function, arguments, keywords in calls:
        for place, value in itertools.product([*range(len(arguments)), *keywords], odd):
            given = [value if at == place else old for at, old in enumerate(arguments)]
            with contextlib.suppress(InputError):
                str(
                    function(*given, **{key: value if key == place else old for key, old in keywords.items()})
                )


def test_sympy_both_ways():
    cut = as_inequality(0.1 * (x + y) >= y / 3 + (0.1 + 0.2), ["x", "y"])
    assert dict(cut.coefficients) == {"x": Fraction(1, 10), "y": Fraction(-7, 30)}
    assert cut.rhs == Fraction("0.30000000000000004")
    assert as_inequality(cut.to_sympy(), ["x", "y"]) == cut
    assert str(as_objective(2 * (x + 1), "minimize", ["x"])) == "minimize 2 x + 2"
    assert as_point(np.array([0.1]), ["x"], "binary")["x"] == Fraction(0.1)


def test_latex_keeps_names_as_text():
    cut = Inequality({"x1": -1, r"\input{a}_$": "1/2", "01": 3}, "-7/2")
    assert cut.to_latex() == (
        r"-x_{1} + \frac{1}{2}\,\text{\textbackslash{}input\{a\}\_\$} + 3\,\text{01} \le -\frac{7}{2}"
    )


def test_reading_imports_no_large_package(tmp_path):
    (tmp_path / "a.mps").write_text(MPS)
    script = (
        "import sys; from exactfacet.formats.reading import read; from exactfacet.sets.parsing import *;"
        "as_inequality('x <= 1', read(sys.argv[1]).variables).to_latex();"
        "print([*{'numpy', 'scipy', 'sympy', 'exactfacet.formats.solvers.lp'} & {*sys.modules}])"
    )
    result = subprocess.run(
        [sys.executable, "-c", script, tmp_path / "a.mps"], capture_output=True, text=True
    )
    assert result.stdout == "[]\n", result.stderr


@pytest.mark.parametrize("text", [INE, EXT])
def test_pycddlib_both_ways(text):
    gmp = pytest.importorskip("cdd.gmp")
    sample = parsed(text)
    assert from_model(to_cdd(sample)) == sample
    assert halfspaces(from_model(gmp.polyhedron_from_matrix(to_cdd(sample)))) == halfspaces(sample)


def test_a_cdd_matrix_must_say_what_it_holds():
    cdd = pytest.importorskip("cdd")
    with pytest.raises(InputError, match="rep_type"):
        from_model(cdd.matrix_from_array([[1, 0.1]]))
    assert rows_of(from_model(cdd.matrix_from_array([[1, -0.1]], rep_type=cdd.RepType.INEQUALITY))) == [
        "0.1 x1 <= 1"
    ]


def test_a_highs_model():
    solver = highspy.Highs()
    solver.silent()
    a, b = solver.addIntegral(ub=4, name="a"), solver.addVariable(lb=-highspy.kHighsInf)
    solver.addConstr(0.1 * a - b >= 1)
    solver.maximize(a + 2)
    result = from_model(solver)
    assert (rows_of(result), bounds_of(result)) == (["1 <= 0.1 a - x2"], ["0 <= a <= 4", "x2"])
    assert (str(result.objective), result.integer_variables) == ("maximize a + 2", ("a",))
    assert from_model(solver.getLp()) == result
    solver.changeColIntegrality(0, highspy.HighsVarType.kSemiContinuous)
    with pytest.raises(InputError, match="semi-continuous"):
        from_model(solver)


def test_a_scip_model_is_the_original_one_even_after_solving():
    solver = pytest.importorskip("pyscipopt").Model()
    solver.hideOutput()
    a, b = solver.addVar("a", lb=None), solver.addVar("b", vtype="B")
    solver.addConsCoeff(solver.addCons(0.1 * a + b <= 1), b, 2)
    solver.setObjective(a + 2, "maximize")
    result = from_model(solver)
    assert (rows_of(result), bounds_of(result)) == (["0.1 a + 3 b <= 1"], ["a", "0 <= b <= 1"])
    assert (str(result.objective), result.integer_variables) == ("maximize a + 2", ("b",))
    solver.optimize()
    assert from_model(solver) == result
    solver.freeTransform()
    solver.addCons(a * b <= 1)
    with pytest.raises(InputError, match="quadratic"):
        from_model(solver)
