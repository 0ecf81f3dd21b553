"""A corpus of false certificates, built step by step, each of which a careless checker would accept.

Each has an honest twin that is accepted, and each must fail at its own flaw.
"""

import pytest

import exactfacet as ef

NOTHING = dict.fromkeys(("witness", "violation", "relative_violation"))


def piece(columns, rows=(), lower=None, upper=None, **more):
    listed = [{"name": "r", "coefficients": terms, "lower": low, "upper": high} for terms, low, high in rows]
    free = [None] * len(columns)
    return {"columns": list(columns), "lower": lower or free, "upper": upper or free, "rows": listed, **more}


def certificate(kept, pieces, claim, proof):
    stated = {"variables": list(kept), "pieces": pieces}
    return {"format": "exactfacet-certificate/1", "set": stated, "claim": claim, "proof": proof}


def point(*values, number=0, kind="point", **more):
    return {"piece": number, kind: {str(k): str(value) for k, value in enumerate(values)}, **more}


def maximum(steps, value="1", at="1", forms=(), **more):
    """max x with 0 <= x, 2 x <= 3. Variable 0 is x, variable 1 the row, variable 2 a split or a form."""
    goal = {"sense": "maximize", "coefficients": {"x": "1"}, "constant": "0"}
    claim = {"command": "optimize", "verdict": "optimal", "goal": goal, "objective": value}
    proof = {"bound": value, "valid": [{"steps": steps, "forms": list(forms)}], "point": [point(at)]}
    model = piece("x", [({"x": "2"}, None, "3")], ["0"], **({"integers": ["x"]} | more))
    if "split" in more:
        del model["integers"]
    return certificate("x", [model], claim | {"point": {"x": at}, "ray": None}, proof)


BOX, BEYOND, HALF = ["bound", {}], ["empty", {"1": "1"}], ["bound", {"1": "1/2"}]
BRANCHED = [["branch", 0, "1"], BOX, BEYOND]
ON_SPLIT = [["branch", 2, "1"], ["bound", {"2": "1"}], ["empty", {"1": "1", "2": "-2"}]]


def square(dimension, witnesses, core, equations=(), steps=(), **more):
    """describe on the unit square."""
    claim = {"command": "describe", "verdict": "nonempty", "variables": ["x", "y"], "dimension": dimension}
    claim |= {"equations": list(equations), "core": dict(zip("xy", core, strict=True))}
    model = piece("xy", lower=["0", "0"], upper=["1", "1"]) | more
    return certificate(
        "xy", [model], claim, {"set": {"witnesses": witnesses, "points": [{"steps": list(steps)}]}}
    )


def thirds(*points):
    return [point(*values, weight="1/3") for values in points]


Y_IS_ZERO = {"coefficients": {"y": "1"}, "rhs": "0"}
CENTRE = [point("1/2", "1/2", spread=True)]
EDGE = [point("1/2", 0, spread=True)]


def on_union(verdict, dimension, face):
    """y <= 1 on the union of the point (0, 1) and the ray from the origin along x."""
    top = piece("xy", lower=["0", "1"], upper=["0", "1"])
    second = piece("xy", lower=["0", "0"], upper=[None, "0"])
    cut = {"coefficients": {"y": "1"}, "rhs": "1"}
    claim = {
        "command": "certify",
        "verdict": verdict,
        "cut": cut,
        "written": cut | {"sense": "<="},
        **NOTHING,
    }
    claim |= {"dimension": 2, "face_dimension": dimension, "best_rhs": "1"}
    whole = {"witnesses": [point(0, 1), point(1, 0, number=1, spread=True)]}
    proof = {
        "set": whole,
        "bound": "1",
        "valid": [{"steps": [BOX]}] * 2,
        "point": [point(0, 1)],
        "face": face,
    }
    return certificate("xy", [top, second], claim, proof)


ALONG = [point(0, 1), point(1, 0, number=1, kind="ray")]
JUST_THE_POINT = {
    "witnesses": [point(0, 1)],
    "equations": [{"coefficients": {"x": "1"}, "rhs": "0"}],
    "points": [{"steps": [["implied"]]}, {"steps": [["empty", {"2": "-1"}]]}],
    "rays": [None, {"steps": [["implied"]]}],
}


def unbounded(second_lower):
    """max x on a point and a second piece that recedes along x, but is empty for a lower bound of 2."""
    pieces = [
        piece("xy", lower=["0", "0"], upper=["0", "0"]),
        piece("xy", lower=["0", second_lower], upper=[None, "1"]),
    ]
    goal = {"sense": "maximize", "coefficients": {"x": "1"}, "constant": "0"}
    number = int(second_lower == "0")
    claim = {"command": "optimize", "verdict": "unbounded", "goal": goal, "objective": None, "point": {}}
    proof = {"point": [point(0, 0, number=number)], "ray": [point(1, 0, number=1, kind="ray")]}
    return certificate("xy", pieces, claim | {"ray": {"x": "1"}}, proof)


HONEST = {
    "branching": maximum(BRANCHED),
    "rounding": maximum([HALF]),
    "a lemma": maximum([["lemma", 0, "<=", "1"], HALF, BOX]),
    "a branch on a form": maximum(ON_SPLIT, forms=[{"0": "1"}]),
    "a split": maximum(ON_SPLIT, split={"coefficients": {"x": "1"}, "rhs": "1"}),
    "a spread point": square(2, CENTRE, ["1/2", "1/2"]),
    "three vertices": square(2, thirds((0, 0), (1, 0), (0, 1)), ["1/3", "1/3"]),
    "an equation": square(1, EDGE, ["1/2", "0"], [Y_IS_ZERO], [["implied"]], upper=["1", "0"]),
    "a ray from another piece": on_union("facet", 1, {"witnesses": ALONG}),
    "an unbounded union": unbounded("0"),
}

FALSE = {
    "a missing leaf": (maximum(BRANCHED[:2], "1"), "a leaf is missing"),
    "a missing leaf that hides the optimum": (
        maximum([["branch", 0, "0"], BOX], "0", "0"),
        "a leaf is missing",
    ),
    "no steps": (maximum([], "0", "0"), "a leaf is missing"),
    "steps after the end": (maximum([HALF, HALF]), "after the last leaf"),
    "a branch on a continuous variable": (maximum(BRANCHED, integers=[]), "need not be integer"),
    "rounding on a continuous variable": (
        maximum([HALF], integers=[]),
        "right side 1, the derived row 3/2: 1/2 more",
    ),
    "a branch at a fractional value": (
        maximum([["branch", 0, "2/3"], BOX, BEYOND], "0", "0"),
        "fractional value 2/3",
    ),
    "a branch on a form with a fractional coefficient": (
        maximum(
            [["branch", 2, "0"], ["bound", {"2": "2"}], ["empty", {"1": "1", "2": "-4"}]],
            "0",
            "0",
            [{"0": "1/2"}],
        ),
        "need not be integer",
    ),
    "a branch on the split at another value": (
        maximum(ON_SPLIT, split={"coefficients": {"x": "1"}, "rhs": "0"}),
        "need not be integer",
    ),
    "a fractional split in the set": (
        maximum(ON_SPLIT, split={"coefficients": {"x": "1"}, "rhs": "1/2"}),
        "not in integers",
    ),
    "a bound kept from the other side of a branch": (
        maximum([["branch", 0, "0"], BOX, BOX], "0", "0"),
        "step 3: the claimed row less the derived row leaves 1 times x",
    ),
    "a lemma that proves itself": (maximum([["lemma", 0, "<=", "0"], BOX, BOX], "0", "0"), "step 2"),
    "a multiplier of the wrong sign": (maximum([["empty", {"1": "-1"}]], "0", "0"), "has no lower bound"),
    "0 <= 3 as a contradiction": (maximum([BEYOND], "0", "0"), "no contradiction"),
    "bounds that do not cross": (maximum([["empty", {}]], "0", "0"), "no bounds cross"),
    "tightness with slack left": (maximum([["tight", {"1": "1"}], BOX], "0", "0"), "slack of 3"),
    "an implied leaf for an inequality": (maximum([["implied"]], "0", "0"), "cannot stand here"),
    "a fractional witness": (maximum([HALF], "3/2", "3/2"), "fractional in the integer x"),
    "a witness outside": (maximum([HALF], "2", "2"), "breaks the bound 3"),
    "a witness inside the split": (
        maximum([HALF], "3/2", "3/2", split={"coefficients": {"x": "1"}, "rhs": "1"}),
        "strictly inside the split",
    ),
    "dependent witnesses": (
        square(2, thirds((0, 0), ("1/2", "1/2"), (1, 1)), ["1/2", "1/2"]),
        "gives 1 to 2",
    ),
    "a core on the boundary": (square(2, EDGE, ["1/2", "0"]), "gives 1 to 2"),
    "a core with a weight of zero": (
        square(2, [point(0, 0), *(point(*v, weight="0") for v in ((1, 0), (0, 1)))], ["0", "0"]),
        "weight is not positive",
    ),
    "weights that do not sum to one": (square(2, [*CENTRE, *CENTRE], ["1", "1"]), "do not sum to 1"),
    "spreading along an integer variable": (
        square(
            2,
            [point(1, "1/2", spread=True)],
            ["1", "1/2"],
            integers=["x"],
            lower=["1/2", "0"],
            upper=["3/2", "1"],
        ),
        "gives 1 to 2",
    ),
    "an unproven equation": (square(1, EDGE, ["1/2", "0"], [Y_IS_ZERO], [["implied"]]), "do not imply"),
    "one side of an equation": (square(1, EDGE, ["1/2", "0"], [Y_IS_ZERO], [BOX]), "cannot stand here"),
    "one equation counted twice": (
        square(0, [point("1/2", 0)], ["1/2", "0"], [Y_IS_ZERO] * 2, [["implied"]], upper=["1", "0"]),
        "gives 0 to 1",
    ),
    "a witness off the face": (
        on_union("facet", 1, {"witnesses": [point(0, 1), point(0, 0, number=1)]}),
        "not on",
    ),
    "a face that forgets another piece's ray": (on_union("face", 0, JUST_THE_POINT), "rays: step 1"),
    "a ray from an empty piece": (unbounded("2"), "no point among the witnesses"),
}


@pytest.mark.parametrize("name", HONEST)
def test_the_honest_twins_are_accepted(name):
    assert ef.check(HONEST[name]).reason is None


@pytest.mark.parametrize("name", FALSE)
def test_each_false_certificate_fails_at_its_flaw(name):
    false, flaw = FALSE[name]
    outcome = ef.check(false)
    assert outcome.verdict == "rejected"
    assert flaw in outcome.reason
