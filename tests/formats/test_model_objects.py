"""Models and cuts from the modelling libraries, each on the real package."""

import itertools
import warnings
from fractions import Fraction
from types import SimpleNamespace

import highspy
import pytest

import exactfacet as ef
from tests.formats.support import bounds_of, halfspaces, rows_of

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

WEIGHTS = {"a": 3, "b": 4, "c": 5}


def load(a, b, c):
    return 3 * a + 4 * b + 5 * c


def in_pyomo():
    pyomo = pytest.importorskip("pyomo.environ")
    model = pyomo.ConcreteModel()
    for name in WEIGHTS:
        model.add_component(name, pyomo.Var(domain=pyomo.Binary))
    model.capacity = pyomo.Constraint(expr=load(model.a, model.b, model.c) <= 8)
    model.profit = pyomo.Objective(expr=model.a + 0.1 * model.c + 2, sense=pyomo.maximize)
    return model, model.a, model.b, model.c


def in_pulp():
    pulp = pytest.importorskip("pulp")
    model = pulp.LpProblem(sense=pulp.LpMaximize)
    a, b, c = (pulp.LpVariable(name, cat="Binary") for name in WEIGHTS)
    model += load(a, b, c) <= 8, "capacity"
    model += a + 0.1 * c + 2
    return model, a, b, c


def in_mip():
    mip = pytest.importorskip("mip")
    model = mip.Model(solver_name="CBC")
    a, b, c = (model.add_var(name, var_type="B") for name in WEIGHTS)
    model += load(a, b, c) <= 8, "capacity"
    model.objective = mip.maximize(a + 0.1 * c + 2)
    return model, a, b, c


def in_gurobi():
    gurobipy = pytest.importorskip("gurobipy")
    try:
        model = gurobipy.Model(env=gurobipy.Env(params={"OutputFlag": 0}))
    except gurobipy.GurobiError as error:
        pytest.skip(f"Gurobi has no licence here: {error}")
    a, b, c = (model.addVar(name=name, vtype="B") for name in WEIGHTS)
    model.addConstr(load(a, b, c) <= 8, "capacity")
    model.setObjective(a + 0.1 * c + 2, gurobipy.GRB.MAXIMIZE)
    return model, a, b, c


def in_scip():
    model = pytest.importorskip("pyscipopt").Model()
    a, b, c = (model.addVar(name, vtype="B") for name in WEIGHTS)
    model.addCons(load(a, b, c) <= 8, "capacity")
    model.setObjective(a + 0.1 * c + 2, "maximize")
    return model, a, b, c


every_library = pytest.mark.parametrize("build", [in_pyomo, in_pulp, in_mip, in_gurobi, in_scip])


@every_library
def test_one_knapsack_gives_the_same_verdict_from_each_library(build):
    model, a, b, c = build()
    knapsack = ef.from_model(model)
    assert (rows_of(knapsack), knapsack.integer_variables) == (["3 a + 4 b + 5 c <= 8"], ("a", "b", "c"))
    assert bounds_of(knapsack) == [f"0 <= {name} <= 1" for name in WEIGHTS]
    assert str(knapsack.objective) == "maximize a + 0.1 c + 2"
    results = [ef.certify(knapsack, cut) for cut in (b + c <= 1, a + b + c <= 2, a + b <= 1, a <= 2)]
    assert [result.verdict for result in results] == ["facet", "face", "invalid", "slack"]
    assert all(ef.check(result, model=knapsack) for result in results)
    points = [point for point in itertools.product((0, 1), repeat=3) if load(*point) <= 8]
    best = ef.optimize(knapsack, maximize=2 * a + 3 * b - c + 1).objective
    assert best == max(2 * a + 3 * b - c + 1 for a, b, c in points)


@every_library
def test_relations_of_each_library(build):
    model, a, b, c = build()
    knapsack = ef.from_model(model)
    written = ["2 a - b/2 >= c - 3", "a = b", "a >= 1", "a - c <= 0.3"]
    given = [2 * a - b / 2 + 1 >= c - 2, a == b, 1 <= a, a <= c + 0.3]  # noqa: SIM300
    assert halfspaces(knapsack.with_rows(given)) == halfspaces(knapsack.with_rows(written))
    assert ef.certify(knapsack, 0.1 * a <= 1, floats="binary").written.coefficients["a"] == Fraction(0.1)
    assert ef.optimize(knapsack, maximize=a).objective == 1
    if build not in (in_pyomo, in_scip):  # Their variables cannot be keys.
        assert knapsack.fix({a: 1}) == knapsack.fix(a=1)
    for wrong in (a + b, a, model):
        with pytest.raises(ef.InputError, match="expected a relation"):
            ef.certify(knapsack, wrong)
    with pytest.raises(ef.InputError, match=r"expected (a|one) linear expression"):
        ef.optimize(knapsack, maximize=a <= 1)
    with pytest.raises(ef.InputError, match="expected a model"):
        ef.from_model(a)


@pytest.mark.parametrize("build", [in_pyomo, in_gurobi, in_scip])
def test_a_product_in_a_cut_is_refused_by_name(build):
    model, a, b, _ = build()
    with pytest.raises(ef.InputError, match=r"(a\*b|b\*a) is not linear"):
        ef.certify(ef.from_model(model), a * b <= 1)


def test_pyomo_models():
    pyomo = pytest.importorskip("pyomo.environ")
    model = pyomo.ConcreteModel()
    model.x = pyomo.Var([(1, 2), (2, 1)], domain=pyomo.NonNegativeIntegers, bounds=(None, 4))
    model.y, model.z = pyomo.Var(), pyomo.Var(bounds=(-1, float("inf")))
    model.rate = pyomo.Param(initialize=3, mutable=True)
    model.sum = pyomo.Expression(expr=model.x[1, 2] + model.y)
    model.off = pyomo.Block()
    model.off.w = pyomo.Var(domain=pyomo.UnitInterval)
    model.off.row = pyomo.Constraint(expr=model.y**2 <= 1)
    model.off.deactivate()
    model.rows = pyomo.ConstraintList()
    model.rows.add(pyomo.inequality(0.1, 0.1 * (model.rate * model.sum) + 0.2, 0.3))
    model.rows.add((None, -(model.y + model.off.w) / model.rate, 1))
    model.rows.add(model.z * model.y == model.z)
    model.rows.add((0, model.y, float("inf")))
    model.z.fix(2)
    result = ef.from_model(model)
    assert bounds_of(result) == [
        "0 <= x[1,2] <= 4",
        "0 <= x[2,1] <= 4",
        "y",
        "2 <= z <= 2",
        "0 <= off.w <= 1",
    ]
    assert rows_of(result) == [
        "-1/10 <= 0.3 x[1,2] + 0.3 y <= 1/10",
        "-1/3 y - 1/3 off.w <= 1",
        "0 <= 2 y - z <= 0",
        "0 <= y",
    ]
    assert result.objective is None
    assert ef.certify(result, model.rows[2]).name == "rows[2]"
    model.z.unfix()
    with pytest.raises(ef.InputError, match=r"'rows\[3\]': the term z\*y is not linear"):
        ef.from_model(model)


def test_what_pyomo_holds_beside_rows_is_refused():
    pyomo, gdp = pytest.importorskip("pyomo.environ"), pytest.importorskip("pyomo.gdp")
    for part, cause in [
        (lambda m: gdp.Disjunction(expr=[[m.a <= 0], [m.b <= 0]]), r"Disjunction \(part\)"),
        (lambda m: pyomo.SOSConstraint(rule=lambda _: [m.a, m.b], sos=1), r"SOSConstraint \(part\)"),
        (lambda m: pyomo.Constraint(expr=pyomo.exp(m.a) <= 2), r"'part': the term exp\(a\)"),
        (lambda m: pyomo.Var(domain=pyomo.RangeSet(0, 8, 4)), r"domains such as .* \(part\)"),
        (lambda m: pyomo.Constraint(expr=(0, m.a, 3 * m.b)), r"'part': the side 3\*b of a range"),
    ]:
        model = in_pyomo()[0]
        model.part = part(model)
        with pytest.raises(ef.InputError, match=cause):
            ef.from_model(model)
    with pytest.raises(ef.InputError, match="abstract"):
        ef.from_model(pyomo.AbstractModel())


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda model, a, b: model.addConstr(a * b <= 1, "both"), r"quadratic constraints \(both\)"),
        (lambda model, a, b: model.addConstr((a == 1) >> (b <= 0), "if"), r"general constraints \(if\)"),
        (lambda model, a, b: model.setAttr("NumScenarios", 2), "scenarios"),
        (lambda model, a, b: model.setPWLObj(a, [0, 1, 2], [0, 1, 5]), "piecewise-linear objectives"),
        (lambda model, a, b: model.addSOS(1, [a, b]), "SOS"),
        (lambda model, a, b: model.setObjective(a * b), "quadratic objectives"),
        (lambda model, a, b: model.addVar(1, 2, vtype="S", name="s"), r"semi-continuous variables \(s\)"),
        (lambda model, a, b: model.addVar(name="a"), "two variables have the name 'a'"),
    ],
)
def test_what_gurobi_holds_beside_rows_is_refused(change, cause):
    model, a, b, _ = in_gurobi()
    change(model, a, b)
    with pytest.raises(ef.InputError, match=cause):
        ef.from_model(model)


def test_gurobis_matrices_and_user_cuts():
    model, a, b, _ = in_gurobi()
    with pytest.raises(ef.InputError, match=r"update\(\)"):
        ef.Polyhedron.from_inequalities([a <= 1])
    vector = model.addMVar(2, lb=-float("inf"), name="v")
    model.addConstr(a + b <= 1, "guess").Lazy = -1
    with pytest.warns(ef.InputWarning, match="'guess' is a user cut"):
        result = ef.from_model(model)
    grown = result.with_rows(vector.sum() <= 2, a + b == [0, 1])
    assert rows_of(grown)[1:] == ["v[0] + v[1] <= 2", "0 <= a + b", "a + b <= 1"]


def test_special_ordered_sets_are_refused():
    model, a, b, _ = in_mip()
    model.add_sos([(a, 1), (b, 2)], 1)
    problem, a, b, _ = in_pulp()
    problem.sos1["pair"] = {a: 1, b: 2}
    for one in (model, problem):
        with pytest.raises(ef.InputError, match="SOS"):
            ef.from_model(one)


def test_a_ranged_row_that_python_mip_has_read(tmp_path):
    (tmp_path / "a.mps").write_text(
        "NAME a\nROWS\n N z\n L r\nCOLUMNS\n    x         z         1\n    x         r         2\n"
        "RHS\n    b         r         4\nRANGES\n    b         r         3\nENDATA\n"
    )
    model = pytest.importorskip("mip").Model(solver_name="CBC")
    model.read(str(tmp_path / "a.mps"))
    with pytest.raises(ef.InputError, match="'r', which is ranged"):
        ef.from_model(model)


def test_an_implied_integer_of_scip_is_an_integer():
    model = in_scip()[0]
    model.addVar("slack", vtype="M")
    assert "slack" in ef.from_model(model).integer_variables


def test_a_huge_side_of_a_highs_lp_is_infinite_as_in_highs():
    lp = highspy.HighsLp()
    lp.num_col_, lp.col_cost_, lp.col_lower_, lp.col_upper_ = 2, [0, 0], [-1e30, 0], [1e20, 1e19]
    lp.a_matrix_.start_ = [0, 0, 0]
    solver = highspy.Highs()
    solver.silent()
    solver.passModel(lp)
    assert bounds_of(ef.from_model(lp)) == bounds_of(ef.from_model(solver)) == ["x1", f"0 <= x2 <= {10**19}"]


def test_a_cdd_polyhedron_of_floats():
    cdd = pytest.importorskip("cdd")
    matrix = cdd.matrix_from_array([[1, -1 / 3]], rep_type=cdd.RepType.INEQUALITY)
    with pytest.warns(ef.InputWarning, match="largest change is 3.33e-17"):
        assert rows_of(ef.from_model(cdd.polyhedron_from_matrix(matrix), nearest_fraction=10)) == [
            "1/3 x1 <= 1"
        ]


@pytest.fixture
def pyomo():
    return pytest.importorskip("pyomo.environ")


@pytest.fixture
def with_parameters(pyomo):
    model = pyomo.ConcreteModel()
    model.x = pyomo.Var(domain=pyomo.NonNegativeIntegers)
    model.a, model.b = (pyomo.Param(initialize=value, mutable=True) for value in (5, 3))
    return model


def test_mutable_parameters_lose_no_point(pyomo, with_parameters):
    model = with_parameters
    model.row = pyomo.Constraint(expr=model.a * model.x / model.b <= 5)
    result = ef.from_model(model)
    assert ef.optimize(result, maximize="x").objective == 3
    assert ef.certify(result, model.a * model.x / model.b <= 5).verdict == "facet"
    choice = pyomo.Expr_if(0.1 * model.b <= 0.3, model.a / model.b, 0)
    assert ef.certify(result, model.x <= choice).written.rhs == Fraction(5, 3)


@pytest.mark.parametrize(
    ("side", "value"),
    [
        (lambda pyomo, a, b: a / b, "5/3"),
        (lambda pyomo, a, b: 0.1 * b + 0.2 - a / 7, "-3/14"),
        (lambda pyomo, a, b: (b / a) ** -2, "25/9"),
        (lambda pyomo, a, b: abs(b - a) / b, "2/3"),
        (lambda pyomo, a, b: pyomo.floor(0.7 * b / 2.1), "1"),
        (lambda pyomo, a, b: pyomo.ceil(0.1 * b / 0.3), "1"),
        (lambda pyomo, a, b: pyomo.sqrt((a - 1) / b**2), "2/3"),
        (lambda pyomo, a, b: a * 10**40 / b, f"{5 * 10**40}/3"),
    ],
)
def test_mutable_parameters_are_combined_exactly_in_every_place(pyomo, with_parameters, side, value):
    model = with_parameters
    side = side(pyomo, model.a, model.b)
    model.x.setub(side)
    model.row = pyomo.Constraint(expr=model.x <= side)
    model.cost = pyomo.Objective(expr=side * model.x)
    result = ef.from_model(model)
    assert (rows_of(result), bounds_of(result)) == ([f"x <= {value}"], [f"0 <= x <= {value}"])
    assert result.objective.coefficients["x"] == Fraction(value)


@pytest.mark.parametrize(
    ("side", "cause"),
    [
        (lambda pyomo, a, b: pyomo.sqrt(a), r"sqrt\(a\) cannot be worked out in rationals"),
        (lambda pyomo, a, b: pyomo.log(a), r"log\(a\) cannot be worked out in rationals"),
        (lambda pyomo, a, b: (b / a) ** 10**9, "cannot be worked out in rationals"),
        (lambda pyomo, a, b: a / (b - 3), "has no finite value"),
    ],
)
def test_a_parameter_without_a_rational_value_is_refused(pyomo, with_parameters, side, cause):
    model = with_parameters
    model.row = pyomo.Constraint(expr=model.x <= side(pyomo, model.a, model.b))
    with pytest.raises(ef.InputError, match=f"'row': .*{cause}"):
        ef.from_model(model)


def test_only_a_double_stands_for_infinity(pyomo):
    huge = 10**31
    model = pyomo.ConcreteModel()
    model.big = pyomo.Param(initialize=1e30, mutable=True)
    model.x, model.y = pyomo.Var(bounds=(-huge, huge)), pyomo.Var(bounds=(-model.big, model.big))
    model.z = pyomo.Var(domain=pyomo.UnitInterval, bounds=(-float("inf"), float("inf")))
    model.rows = pyomo.ConstraintList()
    for row in (model.y <= huge, (0, model.y + 1, 1e30), model.y == 1e30):
        model.rows.add(row)
    result = ef.from_model(model)
    assert bounds_of(result) == [f"{-huge} <= x <= {huge}", "y", "0 <= z <= 1"]
    assert rows_of(result) == [f"y <= {huge}", "-1 <= y", f"{10**30} <= y <= {10**30}"]
    problem, a, _, _ = in_pulp()
    problem += a <= huge
    assert rows_of(ef.from_model(problem))[-1] == f"a <= {huge}"


def test_pyomos_ranges(pyomo, with_parameters):
    model = with_parameters
    model.y = pyomo.Var()
    model.y.fix(0.1)
    model.row = pyomo.Constraint(expr=(0, model.x, 3 * model.y))
    assert rows_of(ef.from_model(model)) == ["0 <= x <= 3/10"]
    model.broken = pyomo.Constraint(expr=(1, model.a, model.b))
    assert ef.describe(ef.from_model(model)).dimension == -1


def test_pyomos_matrix_constraints():
    model, a, b, c = in_pyomo()
    from pyomo.core.base.matrix_constraint import MatrixConstraint

    sides = [None, 1, -1], [1, 1, 2]
    model.matrix = MatrixConstraint([1, 0.5, 2, 1, -1], [0, 1, 2, 0, 2], [0, 2, 3, 5], *sides, [a, b, c])
    result = ef.from_model(model)
    assert rows_of(result)[1:] == ["a + 1/2 b <= 1", "1 <= 2 c <= 1", "-1 <= a - c <= 2"]
    relations = ef.Polyhedron.from_inequalities(model.matrix)
    assert rows_of(relations) == ["a + 1/2 b <= 1", "1 <= 2 c <= 1", "-1 <= a - c", "a - c <= 2"]


def test_a_deactivated_block_and_an_sos_by_suffix_are_refused(pyomo):
    model, a, b, _ = in_pyomo()
    model.part = pyomo.Block()
    model.part.row = pyomo.Constraint(expr=a <= b)
    model.part.deactivate()
    with pytest.raises(ef.InputError, match="'part' is deactivated"):
        ef.from_model(model.part)
    model.sosno = pyomo.Suffix(direction=pyomo.Suffix.EXPORT)
    model.sosno[a] = model.sosno[b] = 1
    with pytest.raises(ef.InputError, match=r"SOS constraints \(sosno\)"):
        ef.from_model(model)


def test_gurobis_nonlinear_parts_are_refused():
    model, a, b, _ = in_gurobi()
    if not hasattr(model, "addNLConstr"):
        pytest.skip("nonlinear rows and objectives came with gurobipy 14")
    from gurobipy.nlfunc import exp

    model.setObjective(exp(a) + b)
    with pytest.raises(ef.InputError, match="nonlinear objectives"):
        ef.from_model(model)
    model.addConstr(exp(a) + b <= 2, "curve")
    with pytest.raises(ef.InputError, match=r"nonlinear constraints \(curve\)"):
        ef.from_model(model)


def test_a_kind_of_part_that_a_later_gurobi_adds_is_refused(monkeypatch):
    model = in_gurobi()[0]
    monkeypatch.setattr("gurobipy.GRB", SimpleNamespace(Attr=SimpleNamespace(NumCones="NumCones")))

    class Later:
        NumCones = 1

        def __getattr__(self, name):
            return getattr(model, name)

    Later.__module__ = "gurobipy"
    with pytest.raises(ef.InputError, match="NumCones"):
        ef.from_model(Later())


@pytest.mark.parametrize("weight", [-1, -0.5, 2])
def test_a_weighted_objective_has_its_solvers_optimum(weight):
    model, a, b, c = in_gurobi()
    model.setObjectiveN(a - 2 * b + 4 * c + 1, 0, weight=weight)
    model.optimize()
    model.Params.ObjNumber = 3
    assert ef.optimize(ef.from_model(model)).objective == model.ObjVal
    assert model.Params.ObjNumber == 3
    solver, objective = highspy.Highs(), highspy.HighsLinearObjective()
    solver.silent()
    solver.addVariable(lb=1, ub=3)
    objective.weight, objective.coefficients, objective.offset = weight, [2], 1
    solver.addLinearObjective(objective)
    result = ef.from_model(solver)
    solver.run()
    assert ef.optimize(result).objective == solver.getObjectiveValue()
    solver.addLinearObjective(objective)
    with pytest.warns(ef.InputWarning, match="several objectives"):
        assert ef.from_model(solver).objective is None


def test_callbacks_and_plugins_give_a_warning():
    model = in_gurobi()[0]
    model.Params.LazyConstraints = 1
    with pytest.warns(ef.InputWarning, match="rows that a callback adds"):
        ef.from_model(model)
    model = in_scip()[0]
    with warnings.catch_warnings(action="error", category=ef.InputWarning):
        plain = ef.from_model(model)
    model.includeConshdlr(pytest.importorskip("pyscipopt").Conshdlr(), "subtours", "", needscons=False)
    with pytest.warns(ef.InputWarning, match="the plugin 'subtours'"):
        assert ef.from_model(model) == plain


@pytest.mark.parametrize("category", ["continuous", "integer", "Real", None])
def test_a_category_that_pulp_does_not_know_is_refused(category):
    problem, a, _, _ = in_pulp()
    problem += a + pytest.importorskip("pulp").LpVariable("y", cat=category) <= 1
    with pytest.raises(ef.InputError, match=f"'y' has the category {category!r}"):
        ef.from_model(problem)


def test_a_column_wise_model_of_pulp():
    pulp = pytest.importorskip("pulp")
    problem = pulp.LpProblem(sense=pulp.LpMaximize)
    profit, row = pulp.LpConstraintVar("profit"), pulp.LpConstraintVar("row", pulp.LpConstraintLE, 8)
    problem.setObjective(profit)
    problem += row
    for name, weight in WEIGHTS.items():
        pulp.LpVariable(name, cat="Binary", e=2 * profit + weight * row)
    result = ef.from_model(problem)
    assert rows_of(result) == ["3 a + 4 b + 5 c <= 8"]
    assert str(result.objective) == "maximize 2 a + 2 b + 2 c"
    assert ef.certify(result, row).name == "row"
    problem += pulp.LpConstraintVar("senseless")
    with pytest.raises(ef.InputError, match=r"the sense None \(senseless\)"):
        ef.from_model(problem)


def test_the_interface_of_pulp_4():
    """There an expression has the sense None, and `has_sos` replaces `sos1` and `sos2`."""
    problem = in_pulp()[0]
    expected = ef.from_model(problem)
    del problem.sos1, problem.sos2
    problem.has_sos, problem.objective.sense = lambda: False, None
    assert ef.from_model(problem) == expected
    with pytest.raises(ef.InputError, match="expected a relation"):
        ef.certify(expected, problem.objective)
    problem.has_sos = lambda: True
    with pytest.raises(ef.InputError, match="SOS"):
        ef.from_model(problem)


def test_a_pyomo_cut_without_a_finite_side_is_refused():
    environ = pytest.importorskip("pyomo.environ")
    model = environ.ConcreteModel()
    model.x = environ.Var(bounds=(0, 1))
    with pytest.raises(ef.InputError, match="without a finite side"):
        ef.certify(ef.from_model(model), model.x <= float("inf"))
