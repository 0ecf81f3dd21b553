"""Certificates of format 3, built by hand: a true one for each step and claim that the format adds."""

from fractions import Fraction

from exactfacet.certificates import checker
from tests.certificates.test_false_certificates import NOTHING, piece, point

BOX, CROSSED, IMPLIED = ["bound", {}], ["empty", {}], ["implied"]
UNSOUGHT = dict.fromkeys(("dimension", "face_dimension", "best_rhs"))


def terms(**values):
    return {name: str(value) for name, value in values.items()}


def relation(rhs, **values):
    return {"coefficients": terms(**values), "rhs": str(rhs)}


def at_most(rhs, **values):
    return terms(**values), None, str(rhs)


def binary(columns, *rows, **more):
    size = len(columns)
    return piece(columns, rows, ["0"] * size, ["1"] * size, integers=list(columns)) | more


def certificate(model, claim, proof):
    stated = {"variables": model["columns"], "pieces": [model]}
    return {"format": checker.FORMATS[2], "set": stated, "claim": claim, "proof": proof}


def on_cut(verdict, cut, **fields):
    claim = {"command": "certify", "verdict": verdict, "cut": cut, "written": cut | {"sense": "<="}}
    return claim | NOTHING | UNSOUGHT | fields


def valid(model, cut, *steps, **tree):
    proof = {"bound": cut["rhs"], "valid": [{"steps": list(steps), **tree}]}
    return certificate(model, on_cut("valid", cut, validity_only=True), proof)


def empty(model, *steps, **tree):
    claim = {"command": "describe", "verdict": "empty", "variables": model["columns"], "dimension": -1}
    return certificate(
        model, claim | {"equations": [], "core": None}, {"empty": [{"steps": list(steps), **tree}]}
    )


def weak(model, cut, steps, equation, face, pair, stronger=None, **proof):
    """The tree `face` proves `equation` on the face. If that is None, it proves 0 = 1."""
    claim = on_cut("weak", cut, facet_only=True, face_equation=equation, stronger=stronger)
    section = {"equations": [equation or relation(1)], "points": [face]}
    proof |= {"bound": cut["rhs"], "valid": [{"steps": steps}], "face": section, "pair": pair}
    return certificate(model, claim, proof | ({"stronger": proof.pop("of_stronger")} if stronger else {}))


def tolerant(verdict, tolerance, proof, **fields):
    """2 x <= 1 on the segment from 0 to 3/4, which misses it by 1/4 of its largest coefficient."""
    claim = on_cut(verdict, relation(1, x=2), validity_only=True, tolerance=tolerance, **fields)
    return certificate(piece("x", lower=["0"], upper=["3/4"]), claim, proof)


def assuming():
    """Whether y = 0 is open. With it, the set is a segment."""
    claim = {"command": "describe", "variables": ["x", "y"], "verdict": "undecided"}
    ends, equation = [point(0, weight="1/2"), point(1, weight="1/2")], relation(0, y=1)
    answer = claim | {"verdict": "nonempty", "dimension": 1, "equations": [equation], "core": {"x": "1/2"}}
    proven = {"dimension": [1, 2], "open_equations": [equation], "assuming": answer}
    claim |= {"dimension": None, "equations": [], "core": None, "proven": proven}
    of_answer = {"set": {"witnesses": ends, "points": [{"steps": [IMPLIED]}]}}
    return certificate(
        binary("xy", at_most(1, y=2)), claim, {"set": {"witnesses": ends}, "assuming": of_answer}
    )


# The stable sets of a triangle. Variables 3, 4 and 5 are its edges.
TRIANGLE = binary("xyz", at_most(1, x=1, y=1), at_most(1, y=1, z=1), at_most(1, x=1, z=1))
CLIQUE, ROTATION, SWAP = relation(1, x=1, y=1, z=1), [[0, 1, 2]], [[0, 1]]
BY_ROTATION = [["orbit", 0, "0", [0]], ["propagate", [3, 5]], BOX, BOX]
# On the face of x + y <= 1, which is variable 6, z is 0.
EDGE, ON_EDGE = relation(1, x=1, y=1), [["bound", {"3": "1"}]]
NO_Z = {"steps": [["branch", 2, "0"], IMPLIED, ["conflict", [4, 5, 6]]]}
# At most two of four. The images of a row are in other scales and senses.
TRIPLES = binary(
    "xyzw",
    at_most(2, x=1, y=1, z=1),
    at_most(4, x=2, y=2, w=2),
    (terms(x=-1, z=-1, w=-1), "-2", None),
    at_most(1, y="1/2", z="1/2", w="1/2"),
)
AT_THE_END = {"witness": {"x": "3/4"}, "violation": "1/2", "relative_violation": "1/4"}

HONEST = {
    "propagate": valid(
        TRIANGLE, CLIQUE, ["branch", 0, "0"], ["bound", {"4": "1"}], ["propagate", [3, 4, 5]], BOX
    ),
    "conflict": valid(
        TRIANGLE, CLIQUE, ["branch", 0, "0"], ["conflict", [4]], ["propagate", [3, 5]], ["conflict", []]
    ),
    "continuous": valid(
        piece("xy", [at_most(5, x=2, y=1)], ["0", "0"]), relation(3, x=1), ["propagate", [2]], BOX
    ),
    "orbit": valid(TRIANGLE, CLIQUE, *BY_ROTATION, symmetries=[ROTATION]),
    "nested orbits": valid(
        *[TRIPLES, relation(2, x=1, y=1, z=1, w=1), ["orbit", 0, "0", [0]], ["orbit", 1, "0", [1, 2]]],
        *[["propagate", [4, 5]], BOX, BOX, BOX],
        symmetries=[[[0, 1, 2, 3]], [[1, 2]], [[2, 3]]],
    ),
    # The lemma is not symmetric, but it holds on the whole set, and so at each image of a point.
    "orbit after a lemma": valid(
        *[binary("xy", at_most(1, x=2), at_most(1, y=2)), relation(0, x=1, y=1), ["propagate", [2]]],
        *[["orbit", 0, "0", [0]], CROSSED, BOX],
        symmetries=[SWAP],
    ),
    "orbit of nothing": empty(
        binary("xy", (terms(x=2, y=2), "1", "1")),
        *[["orbit", 0, "0", [0]], ["conflict", [2]], ["conflict", [2]]],
        symmetries=[SWAP],
    ),
    "pair": weak(TRIANGLE, EDGE, ON_EDGE, relation(0, z=1), NO_Z, [point(0), point(0, 0, 1)]),
    "crossing": weak(
        *[TRIANGLE, EDGE, ON_EDGE, relation(0, z=1)],
        {"steps": [["branch", 2, "0"], IMPLIED, ["propagate", [4, 5, 6]], IMPLIED]},
        [point(0), point(0, 0, 1)],
    ),
    "orbit on a face": weak(
        *[TRIANGLE, EDGE, ON_EDGE, relation(0, z=1)],
        {
            "steps": [["lemma", 2, "<=", "0"], ["orbit", 0, "0", [0]], *[["conflict", [5, 6]]] * 2, IMPLIED],
            "symmetries": [SWAP],
        },
        [point(0), point(0, 0, 1)],
    ),
    "stronger": weak(
        *[TRIANGLE, EDGE, ON_EDGE, relation(0, z=1), NO_Z, [point(0), point(0, 0, 1)], CLIQUE],
        of_stronger={"valid": [{"steps": BY_ROTATION, "symmetries": [ROTATION]}], "point": [point(0, 0, 1)]},
    ),
    "empty face": weak(
        binary("x"), relation(1, x=-2), [BOX], None, {"steps": [["conflict", [1]]]}, [point(0)]
    ),
    "no solution": certificate(
        binary("x", upper=["0"]),
        on_cut("weak", relation(1, x=1), facet_only=True, face_equation=None, stronger=None),
        {"set": {"equations": [relation(0, x=1)], "points": [{"steps": [IMPLIED]}]}}
        | {"bound": "1", "valid": [{"steps": [BOX]}], "pair": [point(0)]},
    ),
    "slack": certificate(
        binary("x"),
        on_cut("weak", relation(2, x=1), facet_only=True, face_equation=None, stronger=relation(1, x=1)),
        {
            "bound": "1",
            "valid": [{"steps": [BOX]}],
            "point": [point(0)],
            "stronger": {"valid": [{"steps": [BOX]}]},
        },
    ),
    "within": tolerant("valid", "1/4", {"bound": "3/2", "valid": [{"steps": [BOX]}]}),
    "beyond": tolerant("invalid", "1/5", {"point": [point("3/4")]}, **AT_THE_END),
    "assuming": assuming(),
}


def random_model(draw):
    """Its rows come with their images under a permutation of x, y and z, but now and then one is missing."""
    cycle = draw.choice([[0, 1, 2], [0, 1]])
    image = {"xyz"[j]: "xyz"[k] for j, k in zip(cycle, cycle[1:] + cycle[:1], strict=True)}
    rows = []
    for _ in range(2):
        form = {
            name: Fraction(draw.randint(-2, 3), draw.choice((1, 1, 2))) for name in draw.sample("xyzw", 3)
        }
        low, high = draw.choice([(None, "1"), (None, "5/2"), ("1", None), ("-1/2", "2")])
        for _ in cycle:
            rows += [(terms(**form), low, high)] * (draw.random() < 0.97)
            form = {image.get(name, name): a for name, a in form.items()}
    lower = [draw.choice(["0", "0", "-1/2"])] * 3 + [draw.choice(["-1", "0", "0", None])]
    upper = [draw.choice(["1", "1", "2"])] * 3 + [draw.choice(["1", "3/2", None])]
    rows.append((terms(w=1), "-1", "2"))
    return piece("xyzw", rows, lower, upper, integers=list(draw.choice(["xyz", "xyzw", "xyzw"]))), cycle


def random_steps(draw, count, depth):
    """Drawn blindly, over `count` variables of which the last is a form."""

    def rows():
        return [draw.randrange(count) for _ in range(draw.choice((3, 12, 25)))]

    steps = [["propagate", rows()]] * (draw.random() < 0.6)
    if not depth or draw.random() < 0.2:
        return [*steps, draw.choice([["conflict", rows()]] * 5 + [BOX])]
    k, value = draw.choice([0, 1, 2, count - 1]), str(draw.choice((0, 0, 1)))
    step = draw.choice([["branch", k, value], *[["orbit", k % 3, value, [0]]] * 2, ["lemma", k, "<=", value]])
    return [*steps, step, *random_steps(draw, count, depth - 1), *random_steps(draw, count, depth - 1)]


def random_proofs(draw, tries):
    """Each model, tree, goal and face that the checker accepts. The right side is the least that it does."""

    def form(cycle):
        values = {j: draw.choice((-1, 0, 0, 1, 2)) for j in range(3)} | {3: draw.choice((0, 0, 1, -1))}
        values |= dict.fromkeys(cycle if draw.random() < 0.5 else (), draw.choice((1, 1, -1, 2)))
        return {j: a for j, a in values.items() if a}

    for _ in range(tries):
        model, cycle = random_model(draw)
        face = [(form(cycle), draw.randint(0, 2))] * (draw.random() < 0.3)
        tree = {"forms": [{str(j): str(a) for j, a in form(cycle).items()}], "symmetries": [[cycle]]}
        tree["steps"] = random_steps(draw, 5 + len(model["rows"]) + len(face), draw.choice((1, 2)))
        body, goal = checker.Piece(model, checker.name_positions(model["columns"])), form(cycle)
        for rhs in (-2, -1, Fraction(-1, 2), 0, 1, Fraction(3, 2), 2, 3):
            try:
                checker.Tree(body, tree, face).prove((goal, rhs))
            except checker.RejectedError:
                continue
            yield model, tree, (goal, rhs), face
            break
