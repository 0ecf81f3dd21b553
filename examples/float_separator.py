"""The paper's separation LP (7) in plain floating point, on HiGHS.

It reads the inputs of cases, one JSON object a line, and prints an answer for each:

    exactfacet grade truth.jsonl --command "python examples/float_separator.py"
"""

import json
import sys

import highspy

TOLERANCE = 1e-9


def halfspaces(case):
    """Each bound and each side of a row, as (a, b) for a . x <= b."""
    bounds = zip(case["columns"], case["lower"], case["upper"], strict=True)
    rows = [({name: 1.0}, lower, upper) for name, lower, upper in bounds]
    rows += [(row["coefficients"], row["lower"], row["upper"]) for row in case["rows"]]
    for form, lower, upper in rows:
        if upper is not None:
            yield form, upper
        if lower is not None:
            yield {name: -value for name, value in form.items()}, -lower


def separate(case):
    """Maximize g . (point - core) over the valid inequalities g . (x - core) <= 1. None means inside."""
    point, core, rows = case["point"], case["core"], list(halfspaces(case))
    lp = highspy.Highs()
    lp.silent()
    lp.setOptionValue("presolve", "off")  # With presolve, an unbounded LP may come back without its ray.
    for _ in case["columns"]:  # g = u A on the kept columns, and u A = 0 on the hidden ones.
        lp.addRow(0, 0, 0, [], [])
    place = {name: row for row, name in enumerate(case["columns"])}
    last = len(place)
    lp.addRow(-highspy.kHighsInf, 1, 0, [], [])  # u b - g . core <= 1
    for name in case["variables"]:
        gain = point[name] - core[name]
        lp.addCol(gain, -highspy.kHighsInf, highspy.kHighsInf, 2, [place[name], last], [-1, -core[name]])
    for form, rhs in rows:
        lp.addCol(
            0, 0, highspy.kHighsInf, len(form) + 1, [*map(place.get, form), last], [*form.values(), rhs]
        )
    lp.changeObjectiveSense(highspy.ObjSense.kMaximize)
    lp.run()
    status = lp.getModelStatus()
    if status == highspy.HighsModelStatus.kUnbounded:
        # The point is off the affine hull, and the ray is an equation that it breaks (Theorem 9).
        values, slack = lp.getPrimalRay()[2], 0.0
    elif status != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"HiGHS ended with {lp.modelStatusToString(status)}")
    elif lp.getObjectiveValue() <= 1 + TOLERANCE:
        return None
    else:
        values, slack = lp.getSolution().col_value, 1.0
    cut = {name: float(value) for name, value in zip(case["variables"], values, strict=False)}
    return {"coefficients": cut, "rhs": slack + sum(cut[name] * core[name] for name in cut)}


if __name__ == "__main__":
    for case in map(json.loads, sys.stdin):
        print(json.dumps({"id": case["id"], "cut": separate(case)}))
