"""SCIP's root cuts for four MIPLIB models against their integer hulls, with every certificate checked."""

import json
import tempfile
from collections import Counter

from benchmarks.instances import DATA
from benchmarks.measure import COMMAND, print_table, run, with_peak_memory

SECONDS_A_CUT = 10
VERDICTS = ("facet", "face", "slack", "improper", "invalid", "valid only", "undecided")


def measure(name):
    model, cuts = DATA / "miplib" / f"{name}.mps", DATA / "cuts" / f"{name}.cuts"
    with tempfile.TemporaryDirectory() as folder:
        options = ["--json", "--time-limit", SECONDS_A_CUT, "--certificate", folder]
        made, memory = with_peak_memory([COMMAND, "certify", model, "--cuts", cuts, *options])
        checked = run([COMMAND, "check", folder, "--model", model])
    claims = [json.loads(line) for line in made.output.splitlines() if line.startswith("{")]
    if checked.status or checked.output.count("accepted") != len(claims):
        raise SystemExit(checked.output[-500:])
    counts = Counter(
        "valid only" if c["verdict"] == "undecided" and c["proven"].get("valid") else c["verdict"]
        for c in claims
    )
    return (
        name,
        len(claims),
        *(counts[v] for v in VERDICTS),
        made.seconds,
        memory,
        checked.seconds / made.seconds,
    )


def main():
    headings = ["model", "cuts", *VERDICTS, "seconds", "peak MB", "check / making"]
    print_table(headings, map(measure, ("p0033", "egout", "lseu", "p0201")))
