import itertools
import random
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest
from flint import fmpq

import exactfacet as ef
from exactfacet.audit import findings
from exactfacet.audit.findings import Audit
from exactfacet.certificates import vipr
from exactfacet.certificates.evidence import Branch, Derive, Lemma, Orbit, Proof, Propagation, Tree
from exactfacet.certificates.reader import set_from_json
from exactfacet.certificates.vipr import vipr_text
from tests.audit.vipr_reader import Constraint, RefutedError, check_vipr
from tests.certificates.third_format import HONEST, random_proofs

HOLE = "x1 + x2 + x3 + x4 + x5 <= 2"
rows = ef.Polyhedron.from_inequalities


@pytest.fixture
def verified(tmp_path):
    """What a proof states, once our reader and, if it is installed, VIPR's own checker accept it."""

    def verify(text):
        if viprchk := shutil.which("viprchk"):
            (tmp_path / "proof.vipr").write_text(text)
            done = subprocess.run([viprchk, tmp_path / "proof.vipr"], capture_output=True, text=True)
            assert done.returncode == 0 and "Successfully verified" in done.stdout, done.stderr
        return check_vipr(text)

    return verify


def exported(polyhedron, cut, **options):
    written = ef.certify(polyhedron, cut, **options).written
    return Audit(polyhedron, vipr=True, **options).examine(written).files.get(".vipr")


def as_constraint(cut):
    return Constraint(-1 if cut.sense == "<=" else 1, cut.rhs, dict(cut.coefficients))


def contains(statement, point):
    gaps = ((sum(a * point[x] for x, a in c.form.items()) - c.rhs, c.sign) for c in statement.constraints)
    return all(gap == 0 or gap * sign > 0 for gap, sign in gaps)


def test_a_folder_gets_the_model_and_each_valid_cut(certify, verified):
    certify("--cuts", "wheel.cuts", "--vipr", "v", "--repair")
    stems = "clique1 clique2.nearest gom1.nearest gom1.rounded gom2 gom2.rounded hole1 hole2"
    assert sorted(path.stem for path in Path("v").glob("*.vipr")) == stems.split()
    statements = {path.stem: verified(path.read_text()) for path in Path("v").glob("*.vipr")}
    for cut in ef.read_cuts("wheel.cuts", ef.read("wheel.lp")):
        assert cut.name in ("clique2", "gom1") or statements[cut.name].goal == as_constraint(cut)
    hole = statements["hole1"]
    assert hole.integers == set(hole.variables)
    grid = (dict(zip(hole.variables, x, strict=True)) for x in itertools.product((-1, 0, 1, 2), repeat=6))
    assert sum(contains(hole, point) for point in grid) == 1 + 6 + 5


@pytest.mark.parametrize("no_float", [False, True])
def test_random_pure_and_mixed_models(verified, no_float):
    draw, rules, kinds = random.Random(5), set(), set()
    names = ["a", "b", "c", "d"]

    def form():
        return {name: Fraction(draw.randint(-6, 6), draw.choice((1, 1, 2))) for name in names}

    for _ in range(60):
        given = [ef.Inequality(form(), draw.randint(-2, 9)) for _ in range(3)]
        given += [ef.Equation(form(), draw.randint(0, 3))] * (draw.random() < 0.4)
        bounds = [f"-2 <= {name} <= 3" for name in names]
        model = rows(given + bounds, variables=names, integers=names[: draw.choice((0, 2, 3, 4, 4))])
        direction, sense = form(), draw.choice(("<=", ">="))
        best = ef.certify(model, ef.Inequality(direction, 0, sense)).best_rhs
        cut = ef.Inequality(direction, best or 0, sense)
        statement = verified(exported(model, cut, no_float=no_float))
        assert statement.goal == (None if best is None else as_constraint(cut))
        assert statement.integers == set(model.integer_variables)
        rules |= statement.rules
        kinds.add(best is None)
    assert rules == {"asm", "lin", "rnd", "uns"} and kinds == {False, True}


@pytest.mark.parametrize(
    ("polyhedron", "cut"),
    [
        (rows(["x + y = 1", "x >= 0", "y >= 0"]), "2 x + 2 y >= 2"),
        (rows(["x + y <= 1", "x + y >= 1", "x >= 0"]), "y <= 1"),
        (rows(["x <= w", "w <= 5/2"], integers=["w"]).project("x"), "x <= 2"),
        (rows(["2 x - 2 y <= 1"], integers=["x", "y"]), "3 x - 3 y <= 1/2"),
        (ef.Polyhedron.from_generators([[0, 0], [1, 2]], rays=[[-1, 0]]), "x1 + x2 <= 3"),
        (ef.split(rows(["y <= 2 x", "y <= 2 - 2 x", "y >= 0"]), "x <= 0"), "y <= 0"),
        (rows(["x >= 0"]), "0 x <= 1"),
    ],
)
def test_kinds_of_set(verified, polyhedron, cut):
    assert verified(exported(polyhedron, cut)).goal == as_constraint(ef.certify(polyhedron, cut).written)


@pytest.mark.parametrize("given", [["2 x = 1"], ["x >= 1", "x <= 0"], ["2 x - 2 y = 1"], ["0 x >= 1"]])
def test_an_empty_set_is_stated_as_infeasible(verified, given):
    model = rows([*given, "y >= 0"], integers=["x", "y"])
    assert verified(exported(model, "x <= -5")).goal is None


def test_every_kind_of_step(verified):
    model = rows(["x + y <= 1", "x + y >= 1", "2 x - 2 y <= 1"], variables=["x", "y"], integers=["x", "y"])
    half = fmpq(1, 2)
    # Variables 2 to 4 are the rows, and 5 is x - y. Being tight gives row 2 the lower bound that it lacks.
    steps = [
        Derive("tight", {2: 1, 3: -1}),
        *[Lemma(5, "<=", 0), Derive("bound", {4: 1}, 2)],
        Branch(0, 0),
        *[Lemma(1, ">=", 1), Derive("bound", {2: fmpq(-1)}), Derive("bound", {})],
        *[Branch(0, 0), Derive("empty", {})],
        *[Lemma(1, ">=", 7), Derive("empty", {3: half, 5: half}), Derive("bound", {})],
    ]
    proof = Proof({}, valid={0: Tree(steps, [{0: fmpq(1), 1: fmpq(-1)}])})
    text = vipr_text(model, ef.Inequality({"y": 1}, 1, ">="), proof)
    assert verified(text).goal == Constraint(1, 1, {"y": 1})
    with pytest.raises(ef.InternalError, match="falls short"):
        vipr_text(model, ef.Inequality({"y": 1}, 2, ">="), proof)


def tree_of(entry):
    def vector(values):
        return {int(k): fmpq(a) for k, a in values.items()}

    def step(kind, first, *rest):
        if kind == "orbit":
            return Orbit(first, int(rest[0]), [tuple(map(tuple, entry["symmetries"][at])) for at in rest[1]])
        if kind in ("branch", "lemma"):
            return (Branch if kind == "branch" else Lemma)(first, *rest[:-1], fmpq(rest[-1]))
        return Propagation(kind, first) if type(first) is list else Derive(kind, vector(first))

    return Tree([step(*words) for words in entry["steps"]], list(map(vector, entry.get("forms", ()))))


def parts_of(name):
    stated, claim, proof = (HONEST[name][key] for key in ("set", "claim", "proof"))
    trees = {key: {0: tree_of(proof[key][0])} if key in proof else {} for key in ("empty", "valid")}
    return (
        set_from_json(stated),
        ef.Inequality(**claim.get("cut", {"coefficients": {"x": 1}, "rhs": 0})),
        Proof(**trees),
    )


@pytest.mark.parametrize(
    "name",
    [
        "propagate",
        "conflict",
        "continuous",
        "orbit",
        "nested orbits",
        "orbit after a lemma",
        "orbit of nothing",
    ],
)
def test_propagations_and_orbits_are_written_out(verified, name):
    model, cut, proof = parts_of(name)
    assert verified(vipr_text(model, cut, proof)).goal == (None if proof.empty else as_constraint(cut))


def test_the_image_of_an_equation_may_be_two_rows(verified):
    model = rows(["2 x = 1", "4 y <= 2", "-2 y <= -1", "2 y >= 1"], variables=["x", "y"], integers="*")
    steps = [Orbit(0, 0, [((0, 1),)]), Derive("empty", {2: 1}), Derive("empty", {2: -1})]
    assert verified(vipr_text(model, ef.Inequality({"x": 1}, 0), Proof({0: Tree(steps)}))).goal is None


def test_random_trees_of_format_3(verified):
    orbits = 0
    for model, tree, (form, rhs), face in random_proofs(random.Random(4), 500):
        if not face:
            cut = ef.Inequality({"xyzw"[j]: a for j, a in form.items()}, rhs)
            polyhedron = set_from_json({"variables": model["columns"], "pieces": [model]})
            text = vipr_text(polyhedron, cut, Proof({}, valid={0: tree_of(tree)}))
            assert verified(text).goal == as_constraint(cut)
            orbits += any(step[0] == "orbit" for step in tree["steps"])
    assert orbits >= 10


def test_too_many_symmetric_cases_cost_only_that_file(certify, monkeypatch):
    model, cut, proof = parts_of("nested orbits")
    with pytest.warns(ef.InputWarning, match="row name"):
        ef.write(model, "four.lp")
    monkeypatch.setattr(vipr, "MAX_COPIED", 20)
    monkeypatch.setattr(findings, "proof_of", lambda result: proof)
    result = certify("--cut", cut, "--vipr", "p.vipr", model="four.lp")
    assert result.exit_code == 0 and not Path("p.vipr").exists()
    assert "it gets no VIPR file: its proof uses symmetry" in result.stderr


def test_names_that_vipr_cannot_spell(verified):
    names = ["a b", "a_b", "%c", "é"]
    model = rows([ef.Inequality(dict.fromkeys(names, 1), 1, name="% row\n1")], variables=names)
    statement = verified(exported(model, ef.Inequality(dict.fromkeys(names, 2), 2, name="two\nlines")))
    assert statement.variables == ["a_b", "a_b_1", "_c", "_"]


@pytest.mark.parametrize(
    ("old", "new"),
    [("range -inf 2", "range -inf 1"), ("INT 6\n0 1 2 3 4 5", "INT 0"), ("rim23 L 1", "rim23 L 2")],
)
def test_the_reader_refutes_a_spoiled_proof(examples, old, new):
    text = exported(ef.read(examples / "wheel.lp"), HOLE)
    assert old in text
    with pytest.raises(RefutedError):
        check_vipr(text.replace(old, new))


def test_a_split_needs_integer_variables(certify, verified):
    assert (
        certify("--split", "x1 <= 0", "--cut", "x2 <= 1/2", "--vipr", "s", model="example1.lp").exit_code == 0
    )
    assert verified(Path("s").read_text()).integers == {"x1"}
    ef.write(ef.read("example1.lp").relax(), "relaxed.lp")
    result = certify("--split", "x1 <= 0", "--cut", "x2 <= 1/2", "--vipr", "t", model="relaxed.lp")
    assert result.exit_code == 2 and "the split's 'x1' is not one" in result.stderr


def test_a_union_is_refused():
    with pytest.raises(ef.InputError, match="cannot express a union"):
        exported(ef.union(rows(["x <= 0"]), rows(["x <= 1"])), "x <= 1")


def test_an_invalid_cut_has_no_proof(certify):
    result = certify("--cut", "x1 <= 0", "--vipr", "p.vipr")
    assert "an invalid cut has no proof in VIPR" in result.stderr and not Path("p.vipr").exists()


@pytest.mark.parametrize(("name", "step"), [("p0033", 8), ("egout", 5)])
def test_cuts_of_a_solver(data, verified, name, step):
    model = ef.read(data / f"miplib/{name}.mps")
    cuts = ef.read_cuts(data / f"cuts/{name}.cuts", model)[::step]
    texts = [(cut, Audit(model, vipr=True).examine(cut).files.get(".vipr")) for cut in cuts]
    valid = [(cut, text) for cut, text in texts if text]
    assert len(valid) >= 4
    assert all(verified(text).goal == as_constraint(cut) for cut, text in valid)
