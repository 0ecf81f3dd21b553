"""A set with rows on demand gives the answers of the same set with all its rows listed."""

import copy
import json
import pickle
import time
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from random import Random

import pytest
from click.testing import CliRunner

import exactfacet as ef
from exactfacet.certificates import checker
from exactfacet.cli import check as check_command
from exactfacet.integer import parameters
from exactfacet.queries import doubtful_rows

FROZEN = Path(__file__).parents[1] / "certificates" / "frozen" / "rows-on-demand.json"


def level(row, point):
    return sum(a * point[name] for name, a in row.coefficients.items())


def first_violated(rows):
    return lambda point: [row for row in rows if level(row, point) > row.rhs][:1]


def random_row(draw, names, slack):
    terms = {name: draw.randint(-2, 3) for name in names} | {draw.choice(names): draw.choice((-1, 1, 2))}
    return ef.Inequality(terms, draw.randint(*slack))


def random_sets(draw, is_bounded):
    names = [f"x{j}" for j in range(draw.randint(2, 4))]
    listed = [f"{name} >= 0" for name in names] + [f"{name} <= 3" for name in names if is_bounded]
    family = [random_row(draw, names, (-1, 7)) for _ in range(draw.randint(1, 6))]
    if draw.random() < 0.25:
        family.append(ef.Inequality({k: -a for k, a in family[0].coefficients.items()}, -family[0].rhs))
    base = ef.Polyhedron.from_inequalities(listed, integers=draw.choice((names, names[:1], [])))
    sets = base.with_lazy_rows(first_violated(family)), base.with_rows(family)
    variant = draw.choice((None, None, None, lambda s: s.project(drop="x0"), lambda s: s.fix(x1=1)))
    return tuple(map(variant, sets)) if variant else sets


def confirmed(result, model):
    outcome = ef.check(result, model=model)
    assert outcome, outcome.reason
    assert (outcome.relation, outcome.separator_confirms) == ("same", "points and rows")
    return result


@pytest.mark.parametrize("seed", range(40))
def test_every_query_agrees_with_the_listed_rows(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(parameters, "MOST_COLUMNS_FOR_PLAIN_POINTS", 0)
    draw, options = Random(seed), {"no_float": seed % 5 == 0}
    lazy, full = random_sets(draw, is_bounded=seed % 3)
    names = list(full.variables)
    for _ in range(3):
        terms = random_row(draw, names, (0, 0)).coefficients
        best = ef.optimize(full, maximize=terms)
        found = confirmed(ef.optimize(lazy, maximize=terms, **options), lazy)
        assert found.verdict == ("undecided" if best.verdict == "unbounded" else best.verdict)
        assert found.objective == best.objective
        cut = ef.Inequality(terms, (best.objective or 0) + draw.choice((0, 0, 0, 1, -1)))
        mine, theirs = confirmed(ef.certify(lazy, cut, **options), lazy), ef.certify(full, cut)
        for key in ("verdict", "dimension", "face_dimension", "best_rhs"):
            assert getattr(mine, key) == getattr(theirs, key)
        brief = confirmed(ef.certify(lazy, cut, validity_only=True, **options), lazy)
        assert (brief.verdict == "invalid") == (theirs.verdict == "invalid")
        if theirs.verdict in ("face", "slack"):
            terms = confirmed(ef.strengthen(lazy, cut, **options), lazy).facets
            assert all(ef.certify(full, term.relation).verdict == "facet" for term in terms)
        point = [Fraction(draw.randint(0, 6), 2) for _ in names]
        mine = confirmed(ef.separate(lazy, point, **options), lazy)
        assert mine.verdict == ef.separate(full, point).verdict
        assert mine.cut is None or ef.certify(full, mine.cut).verdict == mine.verdict
    assert confirmed(ef.describe(lazy, **options), lazy).dimension == ef.describe(full).dimension


def pairs(point):
    return [f"{a} + {b} <= 1" for a, b in combinations(point, 2) if point[a] + point[b] > 1]


def cube(integers=True):
    return ef.Polyhedron.from_inequalities([f"0 <= {name} <= 1" for name in "xyz"], integers=integers)


def clique():
    return ef.certify(cube().with_lazy_rows(pairs), "x + y + z <= 1")


def test_lifting_uses_the_rows_on_demand():
    rows = [ef.Inequality(dict(zip("xyz", (2, 2, 3), strict=True)), 3)]
    lazy = cube().with_lazy_rows(first_violated(rows))
    assert str(confirmed(ef.lift(lazy, "x <= 1", "z, y"), lazy).cut) == "x + y + z <= 1"
    assert confirmed(ef.lift(lazy, "x <= 1", time_limit=0), lazy).verdict == "undecided"


def test_lifting_along_a_ray_is_undecided():
    wedge = ef.Polyhedron.from_inequalities(["x >= 0", "y >= 0", "x <= y"]).with_lazy_rows(lambda _: None)
    result = confirmed(ef.lift(wedge, "x <= 0", "y"), wedge)
    assert result.verdict == "undecided"
    assert "ray" in result.notes[0]


def test_a_distant_row_stops_a_ray():
    far = ef.Polyhedron.from_inequalities(["x >= 0"])
    far = far.with_lazy_rows(first_violated([ef.Inequality({"x": 1}, 10**15)]))
    assert ef.optimize(far, maximize="x").objective == 10**15


def test_a_given_core_and_an_invalid_cut_are_judged_with_all_rows():
    flat = cube(False).with_lazy_rows(lambda p: ["z <= 0"] if p["z"] > 0 else pairs(p))
    assert str(ef.separate(flat, [1, 1, 0], core=["1/4", "1/4", 0]).cut) == "x + y <= 1"
    with pytest.raises(ef.InputError, match="it is invalid"):
        ef.strengthen(flat, "x + y <= 1/2")
    assert ef.strengthen(cube(False).with_lazy_rows(pairs), "x + y + z <= 2").slack == Fraction(1, 2)


def test_tightened_cuts_and_batches():
    lazy = cube().with_lazy_rows(pairs)
    assert confirmed(ef.certify(lazy, "x + y + z <= 2", tighten=True).tightened, lazy).verdict == "facet"
    assert [result.verdict for result in ef.certify_all(lazy, ["x >= 0", "x <= 1"])] == ["facet", "face"]
    assert ef.describe(pickle.loads(pickle.dumps(lazy.fix(x=1)))).dimension == 0


@pytest.mark.parametrize("integers", [True, False])
def test_a_time_limit_leaves_only_what_the_separator_accepted(integers):
    def slow(point):
        time.sleep(0.01)
        return pairs(point)

    for limit in (0, 0.005):
        for query, given in (
            (ef.certify, "x + y <= 1"),
            (ef.strengthen, "x + y <= 1"),
            (ef.separate, [1, 1, 1]),
        ):
            result = query(cube(integers).with_lazy_rows(slow), given, time_limit=limit)
            assert result.verdict == "undecided"
            assert ef.check(result, separator=pairs)


def failing(_):
    yield 1 / 0


@pytest.mark.parametrize(
    ("separator", "cause"),
    [
        (lambda point: point["w"], "the separator raised KeyError"),
        (failing, "the separator raised ZeroDivisionError"),
        (lambda _: ["x <= 5"], "x <= 5, which is not violated"),
        (lambda _: ["w <= -1"], "must return the violated relations.*'w'"),
        *(
            (lambda _, a=answer: a, "must return the violated")
            for answer in (True, False, 0, "", [None], [[1]], {})
        ),
        (lambda p: ["x + y + z <= -1"] if p["x"] == p["y"] == 1 else [], "contradicts itself"),
        ("pairs", "a function of a point"),
    ],
)
def test_a_faulty_separator_is_named(separator, cause):
    with pytest.raises(ef.InputError, match=cause):
        lazy = cube().with_lazy_rows(separator)
        ef.optimize(lazy, minimize="x + y + z")
        ef.optimize(lazy, maximize="x + y + z")


@pytest.mark.parametrize("integers", [True, False])
def test_what_needs_all_rows_refuses(integers, tmp_path):
    plain = cube(integers)
    lazy = plain.with_lazy_rows(pairs)
    for attempt in (
        lambda: ef.compare(lazy, plain),
        lambda: ef.compare(plain, lazy),
        lambda: ef.describe(lazy, conflict=True),
        lambda: ef.describe(lazy, facets=True),
        lambda: ef.describe(lazy, vertices=True),
        lambda: ef.facets(lazy),
        lambda: ef.generators(lazy),
        lambda: ef.split(lazy, "x <= 0"),
        lambda: ef.union(lazy),
        lambda: ef.write(lazy, tmp_path / "set.lp"),
        lambda: ef.write(lazy.extended_formulation(), tmp_path / "set.ine"),
        lambda: ef.certify_all(lazy, ["x <= 1"], jobs=2),
    ):
        with pytest.raises(ef.InputError, match="on demand"):
            attempt()
    assert not list(tmp_path.iterdir())


def test_a_row_against_a_witness_of_the_dimension_is_a_contradiction():
    box = ef.Polyhedron.from_inequalities([f"0 <= {name} <= 5" for name in "xyz"], integers=True)
    lazy = box.with_lazy_rows(lambda p: ["y + z <= -1"] if (p["x"], p["y"], p["z"]) == (3, 3, 3) else [])
    assert ef.describe(lazy).dimension == 3
    with pytest.raises(ef.InputError, match="contradicts itself"):
        ef.separate(lazy, [3, 3, 3])


def test_another_separator_or_model_is_found_out():
    result = clique()
    assert ef.check(result).separator_confirms == "nothing"
    assert (
        "rejects the point with x = 1"
        in ef.check(result, separator=lambda p: ["x <= 0"] * (p["x"] > 0)).reason
    )
    assert "is not one of its rows" in ef.check(result, separator=lambda _: []).reason
    other = ef.check(result, separator=first_violated([ef.Inequality(dict.fromkeys("xyz", 1), 1)]))
    assert other.separator_confirms == "points"
    assert ef.check(result, model=cube()).relation == ("rows on demand",)
    assert not ef.check(result, model=cube(), strict=True)
    assert not ef.check(result, model=cube().fix(x=0).with_lazy_rows(pairs))
    assert not ef.check(ef.describe(cube()), model=cube().with_lazy_rows(pairs))


def cover(point):
    """Right for 3 x + 3 y + 3 z <= 7 on the points of the cube with whole coordinates, and nowhere else."""
    support = [name for name in point if point[name]]
    return [f"{' + '.join(support)} <= {len(support) - 1}"] if 3 * sum(point.values()) > 7 else []


def forged(listed, row, point):
    """The claim that the row is valid, where the separator is said to have returned it for the point."""
    certificate = ef.certify(listed.with_rows([row]), row, validity_only=True).certificate
    return certificate | {"separator": {"variables": list(listed.variables), "rejected": [point]}}


@pytest.mark.parametrize(
    ("listed", "row", "point"),
    [
        (cube(), "x <= 0", {"x": "3"}),
        (ef.Polyhedron.from_inequalities([f"0 <= {v} <= 1" for v in "xyz"]), "x <= 0", {"x": "3"}),
        (cube(), "x <= 0", {"x": "1", "y": "1", "z": "1"}),
    ],
    ids=["past a row", "past a row of a polytope", "another row for a fair point"],
)
def test_a_row_that_the_separator_does_not_stand_for_is_found_out(listed, row, point):
    asked = []
    outcome = ef.check(forged(listed, row, point), separator=lambda p: asked.append(p) or cover(p))
    assert outcome.verdict == "rejected" and "x <= 0 is not one of its rows" in outcome.reason
    assert all(0 <= value <= 1 for p in asked for value in p.values())


def test_a_fractional_point_is_never_put_to_the_separator_of_an_integer_model():
    def rounding(point):
        return ["x + y <= 0"] if any(value.denominator > 1 for value in point.values()) else []

    assert not ef.check(forged(cube(), "x + y <= 0", {"x": "1/2"}), separator=rounding)
    relaxed = forged(cube(False), "x + y <= 0", {"x": "1/2"})
    assert "a relaxation" in ef.check(relaxed, model=cube().with_lazy_rows(rounding)).reason
    with pytest.warns(ef.InputWarning, match="must know the model's fractional points"):
        ef.check(relaxed, model=cube(), separator=rounding)


def test_the_separator_of_a_model_sees_its_variables_in_its_own_order():
    certificate = clique().certificate
    certificate["separator"]["variables"].reverse()
    assert "variables differ" in ef.check(certificate, model=cube().with_lazy_rows(pairs)).reason


def test_a_true_row_for_a_point_outside_is_proven_or_left_undecided(monkeypatch):
    certificate = forged(cube().fix(z=0), "x + y <= 1", {"x": "1", "y": "1", "z": "1"})
    assert ef.check(certificate, separator=pairs).separator_confirms == "points and rows"
    monkeypatch.setattr(doubtful_rows, "SECONDS", 0)
    outcome = ef.check(certificate, separator=pairs)
    assert outcome.verdict == "undecided" and not outcome


def test_a_smaller_set_states_only_points_of_its_own(monkeypatch):
    ef.optimize(lazy := cube().with_lazy_rows(pairs), maximize="x + y + z")
    result = ef.certify(lazy.fix(z=0), "x + y <= 1")
    monkeypatch.setattr(doubtful_rows, "SECONDS", 0)
    assert result.verdict == "facet"
    assert ef.check(result, separator=pairs).separator_confirms == "points and rows"


def test_the_end_of_each_move_is_tested(monkeypatch):
    monkeypatch.setattr(parameters, "MOST_COLUMNS_FOR_PLAIN_POINTS", 0)
    certificate, asked = ef.describe(cube().with_lazy_rows(lambda _: [])).certificate, []
    assert len(certificate["proof"]["set"]["witnesses"]) == 1
    assert ef.check(certificate, separator=asked.append)
    assert ef.describe(ef.Polyhedron.from_generators(asked)).dimension == 3


def test_false_certificates_are_rejected():
    honest, nothing = clique().certificate, {"separator": {"variables": ["x"], "rejected": []}}
    nothing["format"] = honest["format"]
    ray = ef.Polyhedron.from_inequalities(["x >= 0"])
    rejected = honest["separator"]["rejected"]

    def changed(**entries):
        return copy.deepcopy(honest) | {"separator": honest["separator"] | entries}

    for certificate, cause in (
        (honest | {"format": checker.FORMATS[0]}, "only format 2"),
        (changed(variables=["w"]), "no column"),
        (changed(variables=["x"]), "not seen"),
        (changed(rejected=[{}] * len(rejected)), "not violated"),
        (changed(rejected=rejected * 20), "more points"),
        (changed(trusted=True), "unknown key"),
        (honest | {"separator": None}, "an object"),
        (ef.optimize(ray, maximize="x").certificate | nothing, "only plain points"),
        (ef.describe(ray, method="lp").certificate | nothing, "only plain points"),
        (ef.describe(ray.fix(x=-1), conflict=True).certificate | nothing, "needs all rows"),
        (ef.describe(ef.union(ray, ray)).certificate | nothing, "one piece"),
    ):
        assert cause in ef.check(certificate).reason
    for listing in (ef.describe(cube(), facets=True), ef.describe(cube(), facets=True, complete=True)):
        assert not ef.check(listing.certificate | {"separator": nothing["separator"]})
    assert not ef.check(ef.compare(cube()).certificate | {"separator": nothing["separator"]})


def test_each_reader_says_that_the_points_rest_on_the_separator(tmp_path, capsys):
    assert checker.main([str(FROZEN)]) == 0
    assert "rest on the user's separator" in capsys.readouterr().out
    assert "rests on the separator" in " ".join(ef.explain(FROZEN).split())
    run = CliRunner().invoke
    assert "separator, which was not asked" in run(check_command.command, [str(FROZEN)]).output
    file = tmp_path / "rows.py"
    file.write_text(
        "def pairs(p):\n    return [f'{a} + {b} <= 1' for a in p for b in p if a < b and p[a] + p[b] > 1]\n"
    )
    line = run(check_command.command, [str(FROZEN), "--separator", f"{file}:pairs", "--json"]).output
    assert json.loads(line)["separator_confirms"] == "points and rows"
    assert "no function 'other'" in str(
        run(check_command.command, [str(FROZEN), "--separator", f"{file}:other"]).exception
    )


def test_optimize_takes_the_options_of_every_query():
    with pytest.warns(ef.InputWarning, match="to 1/3"):
        result = ef.optimize(cube(), maximize="0.3333333 x", method="lp", nearest_fraction=10)
    assert result.objective == Fraction(1, 3)
    with pytest.raises(ef.InputError, match="the method is"):
        ef.optimize(cube(), maximize="x", method="fast")


@pytest.mark.parametrize("seed", range(40))
def test_facet_only_and_a_tolerance_agree_with_the_listed_rows(seed):
    draw = Random(seed)
    lazy, full = random_sets(draw, is_bounded=seed % 2)
    for _ in range(4):
        terms = random_row(draw, list(full.variables), (0, 0)).coefficients
        best = ef.optimize(full, maximize=terms).objective
        cut = ef.Inequality(terms, (best or 0) + draw.choice((0, 0, 0, 1, -1)))
        verdict = ef.certify(full, cut).verdict
        result = confirmed(ef.certify(lazy, cut, facet_only=True), lazy)
        assert result.verdict == ("weak" if verdict in ("face", "slack") else verdict)
        assert (result.verdict == "weak" and result.face_equation is None) <= (verdict == "slack")
        expected = ef.certify(full, cut, tolerance="1/2").verdict
        assert confirmed(ef.certify(lazy, cut, tolerance="1/2"), lazy).verdict == expected


def test_the_separator_is_asked_about_the_points_that_show_a_cut_weak():
    """On the square alone the cut is weak, and a stronger one is tight at (1, 0)."""
    square = ef.Polyhedron.from_inequalities(["0 <= x <= 1", "0 <= y <= 1"])
    diagonal = [ef.Inequality({"x": sign, "y": -sign}, 0) for sign in (1, -1)]
    lazy = square.with_lazy_rows(first_violated(diagonal))
    assert confirmed(ef.certify(lazy, "x + y <= 2", facet_only=True), lazy).verdict == "facet"


def test_a_start_is_put_to_the_separator():
    names = [f"x{j}" for j in range(6)]
    cube = ef.Polyhedron.from_inequalities([f"0 <= {name} <= 1" for name in names], integers=True)
    separator = first_violated([ef.Inequality({"x0": 1, "x1": 1}, 1)])
    cut, start = "x0 + x2 <= 0", dict(zip(names, (1, 0, 0, 1, 0, 1), strict=True))
    assert ef.certify(cube.with_lazy_rows(separator), cut, validity_only=True, start=start).witness == start
    with pytest.warns(ef.InputWarning, match="the start"):
        result = ef.optimize(cube.with_lazy_rows(separator), maximize="x0 + x1", start=start | {"x1": 1})
    assert result.objective == 1
