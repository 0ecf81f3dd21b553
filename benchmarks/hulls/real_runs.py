"""Every cut of HiGHS, and of SCIP with presolve and 20 nodes, audited within a tolerance."""

import json
import tempfile
from collections import Counter
from pathlib import Path

from benchmarks.hulls.running import model_path, print_targets
from benchmarks.measure import COMMAND, print_table, run

MODELS = ("p0033", "lseu", "egout", "flugpl", "bell5", "gt2", "p0201", "p0282", "misc03", "vpm2")
RUNS = ("--from-highs", "--from-highs --presolve", "--from-scip --presolve --nodes 20")
AUDIT = ("--tolerance", "1e-7", "--time-limit", 5, "--json")


def audited(model, options):
    """The counts of verdicts and of local cuts, and the seconds. All certificates must match the model."""
    with tempfile.TemporaryDirectory() as folder:
        made = run([COMMAND, "certify", model, *options.split(), *AUDIT, "--certificate", folder])
        claims = [json.loads(line) for line in made.output.splitlines() if line.startswith("{")]
        if made.status not in (0, 1, 3):
            raise SystemExit(f"{model} {options}: {made.output[-500:]}")
        judged_on = next(Path(folder).glob("*-presolved.lp"), model)
        if claims and (check := run([COMMAND, "check", folder, "--model", judged_on])).status:
            raise SystemExit(f"check on {model}: {check.output[-500:]}")
    counts = Counter(claim["verdict"] for claim in claims)
    return counts + Counter(
        cuts=len(claims), local=sum("given" in claim for claim in claims), seconds=made.seconds
    )


def main(models=MODELS):
    columns = ["cuts", "local", "valid", "invalid", "undecided", "seconds"]
    totals = {
        options: sum((audited(model_path(name), options) for name in models), Counter()) for options in RUNS
    }
    print_table(
        ["run", *columns], ([options, *map(found.__getitem__, columns)] for options, found in totals.items())
    )
    print_targets(
        (f"percent decided, {options}", 100 - 100 * found["undecided"] / found["cuts"], 95, None)
        for options, found in totals.items()
    )
