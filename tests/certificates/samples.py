"""One honest certificate of each kind. tests/certificates/frozen holds these as format 1 wrote them."""

import exactfacet as ef

EXAMPLE = ["-4 x + 4 y <= 2", "2 x + 2 y <= 3", "-8 x + 4 y <= 1", "0 <= x <= 1", "0 <= y <= 1"]
KNAPSACK = ["3 x + 4 y + 5 z + 9 w <= 8", *(f"0 <= {name} <= 1" for name in "xyzw")]


def results():
    rows, points = ef.Polyhedron.from_inequalities, ef.Polyhedron.from_generators
    hull = ef.split(rows(EXAMPLE), "x <= 0")
    knapsack = rows(KNAPSACK, variables=list("xyzw"), integers=list("xyzw"))
    mixed = rows(["n + s >= 5/2", "s >= 0"], integers=["n"])
    flat = rows(["x + h <= 1", "x + h >= 1", "y = h", "0 <= h <= 1"]).project(drop="h")
    union = ef.union(points([[0, 1, 0]]), points([[0, 0, 0], [0, 0, 1]], rays=[[1, 0, 0]]))
    empty = rows(["x + y <= 1", "x + y >= 2"])
    return {
        "describe-projection": ef.describe(flat),
        "describe-integer": ef.describe(knapsack),
        "describe-empty": ef.describe(empty),
        "describe-undecided": ef.describe(rows(KNAPSACK), time_limit=0),
        "separate-facet": ef.separate(hull, ["1/2", 1], method="lp"),
        "separate-vertices": ef.separate(hull, ["1/2", 1], core=["1/4", "1/8"], method="vertices"),
        "separate-inside": ef.separate(hull, ["1/2", "1/4"]),
        "separate-improper": ef.separate(flat, [1, 1]),
        "separate-empty": ef.separate(empty, [0, 0]),
        "separate-mixed": ef.separate(mixed, ["5/2", 0]),
        "certify-facet": ef.certify(knapsack, "y + z <= 1"),
        "certify-face": ef.certify(knapsack, "x + y + z <= 2"),
        "certify-union": ef.certify(union, "x2 - x3 <= 1", method="lp"),
        "certify-slack": ef.certify(hull, "-0.5 y >= -1"),
        "certify-invalid": ef.certify(hull, "2 y <= 1/2"),
        "certify-unbounded": ef.certify(mixed, "n <= 7"),
        "certify-improper": ef.certify(knapsack, "w <= 0"),
        "certify-empty": ef.certify(empty, "x <= 0"),
        "optimize-optimal": ef.optimize(knapsack, minimize="1 - 2 x - 3 y - 4 z"),
        "optimize-unbounded": ef.optimize(mixed, maximize="n"),
        "optimize-infeasible": ef.optimize(rows(["2 x - 2 y = 1"], integers=["x", "y"]), maximize="x"),
        "strengthen": ef.strengthen(knapsack, "x + y + z + w <= 3"),
    }
