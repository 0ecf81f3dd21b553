"""Seeded models that a solver reads in MPS and writes in LP."""

import random
import re
from pathlib import Path

import highspy
import pytest

import exactfacet as ef
from tests.formats.support import body_of, parsed, quiet

NAMES = ["x", "y", "gen", "bin", "end", "semi", "bounds", "st", "max", "int"]
BOUNDS = ["FR b {0}", "MI b {0}\n UP b {0} -2", "LO b {0} -3", "UP b {0} 5", "FX b {0} 2", "PL b {0}"]


def random_mps(seed):
    """Three rows, of which some are ranged, over four columns with a cost."""
    chance = random.Random(seed)
    names = chance.sample(NAMES, 4)
    lines = ["NAME m", "ROWS", " N cost", *(f" {chance.choice('LGE')} c{row}" for row in range(3)), "COLUMNS"]
    for at, name in enumerate(names):
        lines += [" m 'MARKER' 'INTORG'"] * (at == 2)
        lines += [f" {name} {row} {chance.choice([1, -1, 2.5])}" for row in ("cost", "c0", "c1", "c2")]
    lines += [" m 'MARKER' 'INTEND'", "RHS", *(f" s c{row} {chance.randint(-4, 4)}" for row in range(3))]
    lines += ["RANGES", *(f" r c{row} {chance.choice([3, -2])}" for row in chance.sample(range(3), 2))]
    # GLPK keeps an integer's upper bound at 1 unless a record lifts it.
    choices = [BOUNDS, BOUNDS, BOUNDS[:2], BOUNDS[3:]]
    lines += [
        "BOUNDS",
        *(" " + chance.choice(kinds).format(name) for name, kinds in zip(names, choices, strict=True)),
    ]
    return "\n".join([*lines, "ENDATA", ""])


def by_cplex(source, target):
    pytest.importorskip("cplex").Cplex(source).write(target)
    # If it must change one name, CPLEX numbers them all: `_end#2`.
    Path(target).write_text(re.sub(r"(?<!\S)_|#[0-9]+", "", Path(target).read_text()))


def by_glpk(source, target):
    glpk = pytest.importorskip("swiglpk")
    problem = glpk.glp_create_prob()
    glpk.glp_read_mps(problem, glpk.GLP_MPS_FILE, None, source)
    glpk.glp_write_lp(problem, None, target)


def by_highs(source, target):
    solver = highspy.Highs()
    solver.readModel(source)
    solver.writeModel(target)


def by_scip(source, target):
    model = pytest.importorskip("pyscipopt").Model()
    model.readProblem(source)
    model.writeProblem(target)


def by_name(model):
    """The model, whatever the order of its columns and whether a ranged row is written as two."""
    body = body_of(model)
    sides = {
        (frozenset((body.columns[at], value) for at, value in row.coefficients.items()), sense, side)
        for row in body.rows
        for sense, side in ((">=", row.lower), ("<=", row.upper))
        if side is not None
    }
    bounds = set(zip(body.columns, body.lower, body.upper, strict=True))
    return sides, bounds, set(model.integer_variables), dict(model.objective.coefficients)


@pytest.mark.parametrize("rewrite", [by_cplex, by_glpk, by_highs, by_scip])
def test_a_solvers_lp_file_is_the_model(rewrite, tmp_path):
    source, target = tmp_path / "a.mps", tmp_path / "a.lp"
    for seed in range(25):
        source.write_text(random_mps(seed))
        rewrite(str(source), str(target))
        with quiet():
            assert by_name(ef.read(target)) == by_name(parsed(random_mps(seed))), seed


def test_cplex_lists_the_slack_in_its_solution_of_its_own_file(tmp_path):
    cplex = pytest.importorskip("cplex")
    model, solution = str(tmp_path / "a.lp"), tmp_path / "a.sol"
    solver = cplex.Cplex()
    solver.variables.add(obj=[-1], names=["x"])
    solver.linear_constraints.add([[["x"], [2]]], "R", [2], [3], ["c"])
    solver.write(model)
    solver = cplex.Cplex(model)
    solver.solve()
    solver.solution.write(str(solution))
    assert "Rgc" in solution.read_text()
    assert ef.read_point(solution, ef.read(model)) == {"x": 2.5}
