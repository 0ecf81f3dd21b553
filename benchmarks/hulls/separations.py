"""A facet that cuts off each model's LP optimum, and small models that defeat plain branch and bound."""

import json
import tempfile
from pathlib import Path

from benchmarks.hulls.running import allowance, checked, model_path, print_targets
from benchmarks.instances import ROOT
from benchmarks.measure import print_table

MODELS = ("p0033", "lseu", "gt2", "bell5", "egout", "rgn", "pp08a", "p0201", "p0282", "vpm2")
SECONDS, SECONDS_A_CASE = 30, 5
CASES = ROOT.parent / "shared" / "cases" / "integer"


def case_rows(folder):
    cases = [(name, CASES, case) for name, case in json.loads((CASES / "cases.json").read_text()).items()]
    (folder / "parity.lp").write_text((CASES / "parity.lp").read_text().replace("1000000", "1000000000"))
    cases += [
        ("parity with bounds of a billion", folder, case) for *_, case in cases if "parity.lp" in case["run"]
    ]
    for name, place, case in cases:
        command, file, *options = case["run"]
        done = checked(command, place / file, *options)
        pairs = zip(case["expect"], done.claims, strict=True)
        is_right = all(expected.items() <= claim.items() for expected, claim in pairs)
        yield name, done.claims[0]["verdict"], "yes" if is_right else "NO", done.seconds


def main(models=MODELS):
    runs = []

    def row(name):
        runs.append(done := checked("separate", model_path(name), "--point", "lp", "--time-limit", SECONDS))
        (claim,) = done.claims
        terms = len(claim["cut"]["coefficients"]) if claim["cut"] else ""
        return name, claim["verdict"], terms, done.seconds, done.megabytes, done.check_seconds

    print_table(["model", "verdict", "terms", "seconds", "peak MB", "check, s"], map(row, models))
    with tempfile.TemporaryDirectory() as folder:
        cases = list(case_rows(Path(folder))) if CASES.is_dir() else []
    if cases:
        print_table(["case", "verdict", "right", "seconds"], cases)
    separated = sum(done.claims[0]["verdict"] in ("facet", "improper") for done in runs)
    right = sum(is_right == "yes" and seconds <= SECONDS_A_CASE for *_, is_right, seconds in cases)
    print_targets(
        [
            (f"models separated in {SECONDS} s, of {len(runs)}", separated, round(0.9 * len(runs)), None),
            *([(f"cases right in {SECONDS_A_CASE} s", right, len(cases), None)] if cases else []),
            ("longest run with start-up, s", max(done.seconds for done in runs), None, allowance(SECONDS)),
            ("peak MB", max(done.megabytes for done in runs), None, 1024),
        ]
    )
