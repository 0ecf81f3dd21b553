"""Split loops against brute force."""

import pickle
from fractions import Fraction

import pytest
from hypothesis import strategies as st

import exactfacet as ef
from exactfacet.applications import cutloop, random_packing
from exactfacet.applications.choices import NORMALIZATIONS_FOR
from exactfacet.applications.loop import splits
from exactfacet.applications.loop.separators import Rule
from exactfacet.applications.models import body_of
from tests.applications.support import (
    audit,
    binary_points,
    dense_packing,
    draw_model,
    is_feasible,
    json_lines,
    model_of,
    run,
    value_at,
)
from tests.testing.theorems.support import reaching


def solves(model, folder, **options):
    loop, feasible = cutloop(model, "split", certificates=folder, **options), binary_points(model)
    assert loop.verdict == "optimal"
    assert loop.objective == max(value_at(model, point) for point in feasible) == value_at(model, loop.point)
    assert dict(loop.point) in feasible
    assert all(cut.cut.violation(point) <= 0 for cut in loop.cuts for point in feasible)
    assert Fraction(audit(folder, model)["objective"]) == loop.objective
    bounds = [entry.objective for entry in loop.rounds]
    assert bounds == sorted(bounds, reverse=True)
    return loop


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "make", [dense_packing, lambda seed: random_packing(8, 4, seed)], ids=["dense", "sparse"]
)
def test_packing_in_8_variables_is_solved_by_facets_and_equations(make, seed, tmp_path):
    loop = solves(make(seed), tmp_path)
    assert all(cut.verdict in ("facet", "improper") or cut.rounded for cut in loop.cuts)


@pytest.mark.parametrize("normalization", ["core", "origin", "u0+v0", "multipliers", "one-norm"])
def test_lift_and_project_under_each_normalization(normalization, tmp_path):
    loop = solves(random_packing(8, 4, 6), tmp_path, splits="variables", normalization=normalization)
    assert {len(cut.split.coefficients) for cut in loop.cuts} == {1}


def test_without_floats(tmp_path):
    assert any(
        len(cut.split.coefficients) > 1 for cut in solves(dense_packing(3), tmp_path, no_float=True).cuts
    )


def test_long_cuts_are_rounded_proven_and_labelled(tmp_path):
    loop = solves(random_packing(8, 4, 2), tmp_path, splits="variables", max_bits=6)
    rounded = [cut for cut in loop.cuts if cut.rounded]
    assert any(cut.verdict in ("face", "slack") for cut in rounded)
    assert all(cut.certified.to_json()["command"] == "certify" for cut in rounded)


def test_low_rank_comes_first_and_slack_cuts_leave_the_master():
    model = random_packing(8, 4, 0)
    loop = cutloop(model, "split", splits="variables")
    ranks = {cut.cut.name: cut.rank for cut in loop.cuts}
    for cut in loop.cuts:
        (piece,) = cut.certified.certificate["set"]["pieces"]
        assert cut.rank == 1 + max(ranks.get(row["name"], 0) for row in piece["rows"])
    assert [cut.rank for cut in loop.rounds[2].cuts] == [1] * len(loop.rounds[2].cuts)
    assert max(ranks.values()) > 1
    assert len(body_of(dict(loop.proofs)["master"].polyhedron).rows) < 4 + len(loop.cuts)


def test_a_core_is_reused_while_it_is_interior():
    model, inner = random_packing(8, 4, 6), ef.Vector({f"x{k}": "1/9" for k in range(1, 9)})
    kept = cutloop(model, "split", splits="variables", core=inner)
    assert {cut.certified.core for cut in kept.cuts} == {inner}
    replaced = cutloop(model, "split", splits="variables", core=[1] * 8)
    assert replaced.objective == kept.objective
    assert len({cut.certified.core for cut in replaced.cuts}) < len(replaced.cuts)


@pytest.mark.parametrize("limit", [1, 2, 3])
def test_the_hull_used_longest_ago_is_forgotten_beyond_a_limit(limit, monkeypatch):
    monkeypatch.setattr(splits, "_REMEMBERED_HULLS", limit)
    separator = splits.SplitSeparator(random_packing(4, 2), Rule("core", None, None, True), "variables", 64)
    sides = [ef.Inequality({f"x{k}": 1}, 0) for k in range(1, limit + 2)]
    hulls = [separator._hull(side, []) for side in sides[:limit]]
    assert separator._hull(sides[0], []) is hulls[0]
    separator._hull(sides[limit], [])
    oldest = 1 % limit
    assert all(separator._hull(sides[k], []) is hulls[k] for k in range(limit) if k != oldest)
    again = separator._hull(sides[oldest], [])
    assert again == hulls[oldest] and again is not hulls[oldest]


@pytest.mark.parametrize(
    ("text", "verdict", "objective"),
    [
        ("Maximize y;Subject To;3 x + 2 y <= 6;-3 x + 2 y <= 0;Generals;x y", "optimal", 1),
        ("Minimize x + 3 y + 5;Subject To;2 x + 2 y >= 7;Generals;x", "optimal", 9),
        ("Maximize x;Subject To;x + y >= 3;x + y <= 2;Generals;x", "infeasible", None),
        ("Maximize x;Subject To;2 x + 2 y = 3;Generals;x y", "infeasible", None),
        ("Maximize x;Subject To;2 x - 2 y = 1;Generals;x y", "infeasible", None),
        ("Maximize x;Subject To;2 x - 3 y = 1;Generals;x y", "unbounded", None),
        ("Maximize x + y;Subject To;2 x + 2 y <= 3;Bounds;x free;y free;Generals;x y", "optimal", 1),
    ],
)
def test_general_integers_and_every_verdict(text, verdict, objective, tmp_path):
    model = model_of(text)
    loop = cutloop(model, "split", certificates=tmp_path, max_rounds=50)
    assert (loop.verdict, loop.objective) == (verdict, objective)
    claim, proofs = audit(tmp_path, model), {name: proof.verdict for name, proof in loop.proofs}
    if verdict == "infeasible":
        assert claim["verdict"] == "infeasible" or proofs["empty"] == "empty"
    else:
        assert is_feasible(model, loop.point)
        assert (proofs.get("ray") == "unbounded") == (verdict == "unbounded")


@reaching("optimal", "infeasible", "unbounded", "by cuts", examples=60)
def test_any_model_agrees_with_optimize(draw):
    model, name = draw_model(draw), draw(st.sampled_from(NORMALIZATIONS_FOR["split"]))
    loop, best = cutloop(model, "split", normalization=name, max_rounds=12), ef.optimize(model)
    assert all(ef.check(proof.certificate) for _, proof in loop.proofs)
    if best.point is not None:
        assert all(cut.cut.violation(best.point) <= 0 for cut in loop.cuts)
    if loop.verdict in ("undecided", "bound"):
        return []
    assert (loop.verdict, loop.objective) == (best.verdict, best.objective)
    assert loop.point is None or is_feasible(model, loop.point)
    return [loop.verdict.value] + ["by cuts"] * bool(loop.cuts)


def test_a_model_of_infinite_split_rank_stays_undecided():
    # The example of Cook, Kannan and Schrijver: the optimum is 0, and no finite number of splits proves it.
    model = model_of("Maximize t;Subject To;t - x <= 0;t - y <= 0;t + x + y <= 2;Generals;x y")
    loop = cutloop(model, "split", max_rounds=8)
    assert loop.verdict == "undecided"
    assert 0 < loop.objective < loop.rounds[0].objective


def test_given_splits_end_in_their_bound(examples):
    result = run("cutloop", examples / "example1.lp", "--cuts-from", "split", "--split", "x1 >= 1", "--json")
    cut, last = json_lines(result)
    assert (cut["cut"], cut["verdict"]) == ({"coefficients": {"x1": "-1", "x2": "4"}, "rhs": "1"}, "facet")
    assert (last["verdict"], last["objective"], result.exit_code) == ("bound", "2", 0)


def test_a_split_on_a_continuous_variable_is_refused():
    with pytest.raises(ef.InputError, match="'y' is continuous"):
        cutloop(model_of("Maximize y;Subject To;x + 2 y <= 1;Generals;x"), "split", splits=["x + y <= 0"])


def test_limits_end_in_undecided_with_a_proven_bound(tmp_path, monkeypatch):
    model = dense_packing(1, variables=12)
    loop = cutloop(model, "split", max_rounds=1, certificates=tmp_path)
    assert (loop.verdict, len(loop.rounds), loop.point) == ("undecided", 2, None)
    assert Fraction(audit(tmp_path, model)["objective"]) == loop.objective < loop.rounds[0].objective
    assert pickle.loads(pickle.dumps(loop)) == loop
    clock = [0]
    monkeypatch.setattr("time.monotonic", lambda: clock[0])
    timed = cutloop(model, "split", time_limit=3, on_round=lambda _: clock.__setitem__(0, clock[0] + 2))
    assert (timed.verdict, timed.objective) == ("undecided", loop.objective)


def test_an_input_in_the_folder_of_proofs_is_refused_before_anything_goes(examples, tmp_path):
    (model := tmp_path / "master.json").write_text((examples / "example1.lp").read_text())
    (tmp_path / "cut1.json").write_text("from an earlier run")
    result = run("cutloop", model, "--format", "lp", "--cuts-from", "split", "--certificate", tmp_path)
    assert (result.exit_code, len(list(tmp_path.iterdir()))) == (2, 2) and "would overwrite" in result.stderr


def test_the_command_takes_integer_variables_by_name(tmp_path):
    (model := tmp_path / "m.lp").write_text("Maximize\n x + y\nSubject To\n 2 x + 2 y <= 3\nEnd\n")
    solved = run("cutloop", model, "--cuts-from", "split", "--integer", "*", "--json")
    assert json_lines(solved)[-1]["objective"] == "1"


def test_an_interrupt_leaves_a_folder_that_proves_the_bound(tmp_path):
    model, bounds = dense_packing(1, variables=12), []
    (tmp_path / "cut99.json").write_text("from an earlier run")
    (tmp_path / "notes.txt").write_text("mine")

    def interrupt(entry):
        bounds.append(entry.objective)
        if entry.number == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cutloop(model, "split", certificates=tmp_path, on_round=interrupt)
    assert Fraction(audit(tmp_path, model)["objective"]) == bounds[-1]
    assert (tmp_path / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize(
    ("name", "cuts_from", "optimum"), [("p0033", "split", 3089), ("flugpl", "benders", 1201500)]
)
def test_miplib_models_reach_their_published_optima(data, name, cuts_from, optimum):
    loop = cutloop(ef.read(data / "miplib" / f"{name}.mps"), cuts_from, max_rounds=200)
    assert (loop.verdict, loop.objective) == ("optimal", optimum)
