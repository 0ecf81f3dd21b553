import itertools
import json
import random

import pytest

import exactfacet as ef

MODEL = ef.Polyhedron.from_inequalities(["3 a + 4 b + 5 c + 6 d <= 10"], binaries=True)


@pytest.mark.parametrize("jobs", [1, 2])
def test_verdicts_agree_with_enumeration(jobs):
    draw, cuts = random.Random(0), []
    grid = [dict(zip("abcd", x, strict=True)) for x in itertools.product((0, 1), repeat=4)]
    points = [x for x in grid if 3 * x["a"] + 4 * x["b"] + 5 * x["c"] + 6 * x["d"] <= 10]
    for _ in range(30):
        given = [ef.Inequality({x: 1}, *draw.choice([(0, "<="), (1, ">=")])) for x in draw.sample("abcd", 2)]
        cuts.append(ef.Inequality({x: draw.randint(-1, 2) for x in "abcd"}, draw.randint(0, 2), given=given))
    for cut, result in zip(cuts, ef.certify_all(MODEL, map(str, cuts), jobs=jobs), strict=True):
        local = [x for x in points if all(condition.violation(x) <= 0 for condition in cut.given)]
        assert result.is_valid == all(cut.violation(x) <= 0 for x in local)
        assert result.given == cut.given and (result.witness is None or dict(result.witness) in local)
        assert ef.check(result)


@pytest.mark.parametrize(
    "text",
    [
        "a + b <= 1 if d >= 1, c <= 0",
        "n: a + b <= 1, if d >= 1 and c <= 0",
        "a + b ≤ 1 IF 1 ≤ d, and c ≤ 0",
        r"a + b \le 1 \text{ if } d \ge 1, c \le 0",
    ],
)
def test_spellings(text):
    assert list(map(str, ef.certify(MODEL, text).given)) == ["d >= 1", "c <= 0"]


def test_names_that_look_like_the_syntax():
    model = ef.Polyhedron.from_inequalities(['"if" + x[1,2] + "a if b" <= 1'], binaries=True)
    assert ef.certify(model, "x[1,2] <= 1 - if").given == ()
    assert str(ef.certify(model, '"a if b" <= 0 if x[1,2] >= 1').given[0]) == "x[1,2] >= 1"


@pytest.mark.parametrize(
    ("text", "cause", "column"),
    [
        ("a <= 0 if e >= 1", "unknown variable 'e'", 11),
        ("a <= 0 if", "expected a number or a variable", 10),
        ("a <= 0 if d >= 0,5", "expected '+', '-', '<=' or '>='", 19),
        ("a <= 0 if d > 0", "strict", 13),
    ],
)
def test_a_faulty_condition_is_located(text, cause, column):
    with pytest.raises(ef.InputError) as raised:
        ef.certify(MODEL, text)
    assert cause in raised.value.cause and raised.value.column == column


@pytest.mark.parametrize(
    "use",
    [
        MODEL.with_rows,
        lambda cut: ef.strengthen(MODEL, cut),
        lambda cut: ef.repair(MODEL, cut),
        lambda cut: ef.repair(MODEL, ef.certify(MODEL, cut)),
        lambda cut: ef.describe(MODEL, known=[cut]),
        lambda cut: ef.split(MODEL, cut),
    ],
)
def test_no_other_use_drops_the_conditions(use):
    with pytest.raises(ef.InputError, match="local cut"):
        use(ef.Inequality({"c": 1}, 0, given=[ef.Inequality({"d": 1}, 1, ">=")]))


def test_an_equation_and_a_hidden_condition():
    (equation,) = ef.certify_all(MODEL, ["c = 0 if d = 1"])
    assert equation.verdict == "improper"
    result = ef.certify(MODEL.project("a,b"), "a + b <= 1 if d >= 1")
    assert result.verdict == "facet"
    with pytest.warns(ef.InputWarning, match="conditions"):
        assert ef.check(result, model=MODEL).relation == ("projection", "conditions")
        assert not ef.check(result, model=MODEL, strict=True)
        assert ef.check(equation, model=MODEL).relation == ("conditions",)
        on_split = ef.certify(ef.split(MODEL, "a <= 0"), "c <= 1 if d >= 1")
        assert ef.check(on_split, model=MODEL).relation == ("relaxation", "split", "conditions")


def test_the_outputs_keep_the_conditions_and_read_back(certify, folder):
    cuts = ["n: x1 + x2 <= 0 if hub >= 1", "n: x1 + x2 <= 0", "n: x1 + x2 <= 0 if hub <= 0"]
    outputs = ("--csv", "a.csv", "--report", "a.html", "--vipr", "v", "--repair", "--strengthen", "--json")
    result = certify(*(word for cut in cuts for word in ("--cut", cut)), *outputs)
    assert [line["verdict"] for line in result.lines] == ["improper", "invalid", "invalid"]
    assert result.lines[0]["given"] == [{"coefficients": {"hub": "1"}, "sense": ">=", "rhs": "1"}]
    assert "given" not in result.lines[1] and "hub &gt;= 1" in (folder / "a.html").read_text()
    (folder / "a.jsonl").write_text("\n".join(map(json.dumps, result.lines)))
    for path in ("a.csv", "a.jsonl"):
        with pytest.warns(ef.InputWarning, match="repeats"):
            assert [f"n: {cut}" for cut in ef.read_cuts(path, ef.read("wheel.lp"))] == cuts
    # The journal must not take one for another.
    assert certify("--cut", cuts[1], "--cut", cuts[0], *outputs).lines == [result.lines[1], result.lines[0]]
