import itertools
import random
import sys
from fractions import Fraction

import pytest

import exactfacet as ef
from exactfacet.sets.polyhedron import pieces_of

pytest.importorskip("pyscipopt")


def root_cuts(model, floats="decimal"):
    return ef.solver_cuts(model, "scip", floats=floats).cuts


def packing_model(seed):
    """Twin columns invite symmetry handling, `idle` dual fixing, and the costs reduced-cost fixing."""
    draw = random.Random(seed)
    names = [f"item {j}" for j in range(8)]

    def twinned(low, high):
        return dict(zip(names, [draw.randint(low, high) for _ in range(4)] * 2, strict=True))

    given = [ef.Inequality(twinned(3, 20) | {"idle": 9}, draw.randint(25, 45)) for _ in range(3)]
    bounds = [ef.Inequality({x: 1}, *side) for x in [*names, "idle"] for side in ((0, ">="), (1, "<="))]
    model = ef.Polyhedron.from_inequalities(given + bounds, integers=["idle", *names])
    return model.with_objective(ef.Objective("maximize", twinned(5, 60) | {"idle": -1})), given


def test_no_cut_removes_a_feasible_point():
    total = 0
    for seed in range(6):
        model, given = packing_model(seed)
        grid = (dict(zip(model.variables, x, strict=True)) for x in itertools.product((0, 1), repeat=9))
        points = [point for point in grid if all(row.violation(point) <= 0 for row in given)]
        cuts = root_cuts(model)
        assert len({cut.name for cut in cuts}) == len(cuts)
        assert all(cut.violation(point) < 1e-9 for cut in cuts for point in points)
        assert not {cut.name for cut in cuts} & {row.name for row in pieces_of(model)[0].body.rows}
        total += len(cuts)
    assert total >= 6


def test_doubles_are_read_as_decimals_or_exactly(data):
    model = ef.read(data / "miplib/egout.mps")
    decimal, binary = (
        [a for cut in root_cuts(model, floats) for a in cut.coefficients.values()]
        for floats in ("decimal", "binary")
    )
    assert decimal != binary
    assert binary == [Fraction(float(a)) for a in decimal]
    assert decimal == [Fraction(repr(float(a))) for a in binary]


def test_the_audit_of_scip_finds_no_wrong_cut_and_resumes(certify, data):
    arguments = ("--from-scip", "--json", "--journal", "j")
    result = certify(*arguments, model=data / "miplib/p0033.mps")
    assert f"SCIP added {len(result.lines)} cuts" in result.stderr
    assert {"facet", "face"} <= {line["verdict"] for line in result.lines}
    assert all(Fraction(line["relative_violation"] or 0) < 1e-9 for line in result.lines)
    again = certify(*arguments, model=data / "miplib/p0033.mps")
    assert again.lines == result.lines and f"resumed {len(result.lines)} of" in again.stderr


def test_cuts_on_hidden_variables_are_left_out(certify):
    result = certify("--from-scip", "--keep", "x1", "--json", "--csv", "a.csv", "--report", "a.html")
    assert (result.exit_code, result.lines) == (0, [])
    assert "with hidden variables are left out" in result.stderr


def test_models_that_scip_cannot_cut():
    with pytest.raises(ef.InputError, match="no integer variable"):
        root_cuts(ef.Polyhedron.from_inequalities(["x <= 1"]))
    with pytest.raises(ef.InputError, match="1e20"):
        root_cuts(ef.Polyhedron.from_inequalities(["1e400 x + y <= 1"], integers=["x"]))


def test_without_the_extra_the_install_line_is_given(certify, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyscipopt", None)
    result = certify("--from-scip")
    assert result.exit_code == 2 and "pip install pyscipopt" in result.stderr
