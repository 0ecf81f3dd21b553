"""HiGHS's cuts, and SCIP's with presolve and in a tree, against enumeration of the feasible points."""

import itertools
import os
import random
import re
import signal
from fractions import Fraction

import pytest

import exactfacet as ef
from exactfacet.audit.solvers import sources

AUDIT = ("--tolerance", "1e-7", "--json")


def knapsacks(seed, size=14):
    draw = random.Random(seed)
    names = [f"x{j}" for j in range(size)]
    rows = [{x: draw.randint(5, 60) for x in names} for _ in range(4)]
    model = ef.Polyhedron.from_inequalities(
        [ef.Inequality(row, sum(row.values()) // 2) for row in rows], binaries=True
    )
    values = {x: sum(row[x] for row in rows) + draw.randint(0, 9) for x in names}
    return model.with_objective(ef.Objective("maximize", values, 100))


def lot_sizing(seed, periods=8):
    """Stock is counted in units of 1/500, so that HiGHS scales its columns."""
    draw, rows, costs = random.Random(seed), [], {}
    for t in range(periods):
        stock = f"0.002 s{t - 1} " * (t > 0) + f"- 0.002 s{t}"
        rows += [f"{stock} + x{t} = {draw.randint(3, 20)}", f"x{t} <= 37 y{t}"]
        costs |= {f"y{t}": draw.randint(20, 60), f"s{t}": "0.003", f"x{t}": draw.randint(1, 3)}
    model = ef.Polyhedron.from_inequalities(rows, binaries="y*", bounds=(0, None))
    return model.with_objective(ef.Objective("minimize", costs))


def points_of(model):
    rows = [([int(row.coefficients[x]) for x in model.variables], row.upper) for row in model.rows]
    for point in itertools.product((0, 1), repeat=len(model.variables)):
        if all(sum(itertools.compress(weights, point)) <= capacity for weights, capacity in rows):
            yield point


def violations(model, cuts):
    """For each cut, the worst violation at a point that meets its conditions, and that at any point."""
    import numpy as np

    points = np.array(list(points_of(model)), dtype=float)

    def excess(relation):
        upper = relation.normalized()
        form = np.array([float(upper.coefficients.get(x, 0)) for x in model.variables])
        return (points @ form - float(upper.rhs)) / max(abs(form))

    for cut in cuts:
        meets = np.all([excess(condition) <= 0 for condition in cut.given], axis=0) | np.zeros(
            len(points), bool
        )
        yield excess(cut)[meets].max(initial=-1), excess(cut).max()


def test_a_local_cut_holds_within_its_conditions_and_some_only_there():
    pytest.importorskip("pyscipopt")
    found = []
    for model in map(knapsacks, range(4)):
        found += violations(model, ef.solver_cuts(model, "scip", nodes=60))
    assert all(within < 1e-7 for within, _ in found)
    assert any(anywhere > 1e-3 for _, anywhere in found)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_cutoff_of_highs_keeps_just_the_better_points(sign):
    values = {x: sign * a for x, a in knapsacks(0).objective.coefficients.items()}
    model = knapsacks(0).with_objective(ef.Objective("maximize" if sign > 0 else "minimize", values, 100))
    run = ef.solver_cuts(model, "highs")
    incumbent = round(float(re.search(r"solution of value (\S+),", run.account)[1]))
    ((cutoff,),) = {cut.given for cut in run}
    assert cutoff.coefficients == values and cutoff.sense == (">=" if sign > 0 else "<=")
    assert 0 < sign * (cutoff.rhs + 100 - incumbent) < 1e-3
    assert all(within < 1e-7 for within, _ in violations(model, run))


def test_the_cuts_of_highs_are_scaled_back():
    model = lot_sizing(1)
    cuts = ef.solver_cuts(model, "highs").cuts
    assert any(name.startswith("s") for cut in cuts for name in cut.coefficients)
    assert {result.verdict for result in ef.certify_all(model, cuts, tolerance="1e-7")} == {"valid"}


@pytest.mark.parametrize("options", [("--from-highs",), ("--from-scip", "--nodes", 5)])
def test_presolve_saves_the_model_that_the_certificates_are_about(certify, folder, options):
    pytest.importorskip("pyscipopt")
    ef.write(lot_sizing(2, periods=14).fix(y3=1), "lots.lp")
    result = certify(*options, "--presolve", *AUDIT, "--certificate", "proofs", model="lots.lp")
    (saved,) = (folder / "proofs").glob("lots.*-presolved.lp")
    assert f"the presolved model is proofs{os.sep}{saved.name}" in result.stderr
    assert {line["verdict"] for line in result.lines} == {"valid"}
    assert "y3" not in ef.read(saved).variables
    with pytest.warns(ef.InputWarning, match="conditions"):
        assert ef.check("proofs", model=ef.read(saved))
        ef.check(ef.certify(ef.read(saved), "y1 <= 1 if y2 <= 0"), model=ef.read(saved))
    assert not ef.check("proofs", model=ef.read("lots.lp"))


def test_the_presolved_model_of_highs_has_the_same_optimum():
    model = lot_sizing(3)
    presolved = ef.solver_cuts(model, "highs", presolve=True).model
    assert len(presolved.variables) < len(model.variables)
    assert abs(ef.optimize(presolved).objective - ef.optimize(model).objective) < Fraction(1, 10**6)


def test_a_family_goes_by_its_cuts_or_its_separator(certify):
    pytest.importorskip("pyscipopt")
    ef.write(knapsacks(0, size=9), "m.lp")
    names = [
        [line["name"] for line in certify("--from-scip", *family, *AUDIT, model="m.lp").lines]
        for family in ([], ["--family", "gom"], ["--family", "Gomory"])
    ]
    assert names[1] == names[2] == [name for name in names[0] if name.startswith("gom")]
    assert 0 < len(names[1]) < len(names[0])


def test_a_family_also_chooses_among_given_cuts(certify):
    result = certify("--cut", "a1: x1 <= 1", "--cut", "b1: x2 <= 1", "--family", "b", "--json")
    assert [line["name"] for line in result.lines] == ["b1"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--from-highs", "--nodes", 5), "--nodes needs --from-scip"),
        (("--from-highs", "--family", "gomory"), "no family of cuts matches 'gomory'; there are highs"),
        (("--from-highs", "--presolve", "--relax"), "--presolve is for one solver's cuts"),
        (("--cut", "x1 <= 1", "--presolve"), "--presolve is for one solver's cuts"),
        (("--from-highs", "--save-presolved", "p.lp"), "--save-presolved needs --presolve"),
        (("--from-highs", "--presolve", "--save-presolved", "p.ine"), "ends in .lp or .mps"),
        (("--from-highs", "--presolve", "--save-presolved", "wheel.lp"), "would overwrite the input"),
    ],
)
def test_options_that_do_not_fit(certify, options, words):
    result = certify(*options)
    assert result.exit_code == 2 and words in result.stderr


@pytest.mark.parametrize("solver", ["highs", "scip"])
@pytest.mark.parametrize("presolve", [(), ("--presolve",)])
def test_a_run_without_cuts_says_so(certify, folder, solver, presolve):
    pytest.importorskip("pyscipopt")
    (folder / "m.lp").write_text("Maximize\n x + y\nSubject To\n x + y <= 1\nBinary\n x y\nEnd\n")
    result = certify(f"--from-{solver}", *presolve, model="m.lp")
    assert result.exit_code == 0 and "added no cut" in result.stderr


def dying(task, settings):
    os.kill(os.getpid(), signal.SIGSEGV)


def test_a_solver_that_crashes_or_refuses_gives_a_message(certify, monkeypatch):
    with pytest.raises(ef.InputError, match="HiGHS made no cuts: it refuses the model"):
        ef.solver_cuts(ef.Polyhedron.from_inequalities(["1e16 x + y <= 1"], integers=True), "highs")
    monkeypatch.setattr(sources, "_run_in_silence", dying)
    result = certify("--from-highs")
    assert result.exit_code == 2 and "HiGHS made no cuts: it crashed" in result.stderr
