"""Validity and optima beside the exact mode of SCIP 10, where a command `scip` that has it is installed.

SCIP's time is that of its process, less its start-up. Ours is that of reading the file and of the library
call, with the certificate written out. Both are cut off at the limit.
"""

import re
import shutil
import tempfile
from fractions import Fraction
from pathlib import Path
from statistics import geometric_mean

import exactfacet as ef
from benchmarks.hulls.reporting import models_in
from benchmarks.hulls.running import model_path, print_targets, smallest_models
from benchmarks.instances import DATA
from benchmarks.measure import median_seconds, print_table, require_accepted, run, timed

SECONDS_A_CUT, SECONDS_AN_OPTIMUM = 5, 20


class Scip:
    def __init__(self, command):
        self._command = command
        self._start_up = median_seconds(lambda: run([command, "-c", "quit"]))

    def optimum(self, path, limit):
        """The exact optimum, or None if the limit came first; and the seconds."""
        script = f"set exact enable TRUE set limits time {limit} read {path} optimize quit"
        done = run([self._command, "-c", script], limit + 1)
        if done is None or "optimal solution found" not in done.output:
            return None, float(limit)
        value = re.search(r"Exact Primal Bound : (\S+)", done.output)
        if value is None:
            raise SystemExit(f"{self._command} has no exact mode")
        return Fraction(value[1]), min(max(done.seconds - self._start_up, 1e-3), limit)


def agree(first, second):
    """SCIP's value for dsbmip is off by 1e-14 from that of its own point under the file's objective."""
    return abs(first - second) <= Fraction(1, 10**12) * (1 + abs(second))


def ours(query, path, limit, *arguments, **options):
    def answer():
        result = query(ef.read(path), *arguments, time_limit=limit, **options)
        return result, result.certificate

    seconds, (result, certificate) = timed(answer)
    require_accepted(certificate)
    return result, min(seconds, limit)


def validity_row(scip, name, path, cuts, folder):
    """On the model's middle cut, whose left side SCIP optimizes."""
    result, seconds = ours(ef.certify, path, SECONDS_A_CUT, cuts[len(cuts) // 2], validity_only=True)
    cut = result.written
    goal = ef.Objective("maximize" if cut.sense == "<=" else "minimize", cut.coefficients)
    ef.write(result.polyhedron.with_objective(goal), folder / "model.mps")
    best, theirs = scip.optimum(folder / "model.mps", SECONDS_A_CUT)
    if best is not None and result.verdict != "undecided":
        is_valid = best <= cut.rhs if cut.sense == "<=" else best >= cut.rhs
        if is_valid != (result.verdict == "valid") and not agree(best, cut.rhs):
            raise SystemExit(f"{name}: SCIP's optimum {best} contradicts the verdict {result.verdict}")
    return name, int(result.verdict != "undecided"), int(best is not None), seconds, theirs


def optimum_row(scip, path):
    result, seconds = ours(ef.optimize, path, SECONDS_AN_OPTIMUM)
    best, theirs = scip.optimum(path, SECONDS_AN_OPTIMUM)
    if None not in (best, result.objective) and not agree(best, result.objective):
        raise SystemExit(f"{path.stem}: SCIP's optimum is {best}, and ours {result.objective}")
    return path.stem, int(result.verdict == "optimal"), int(best is not None), seconds, theirs


def report(title, rows, ratio):
    kept = []
    headings = [title, "decided", "by SCIP", "seconds", "SCIP, s"]
    print_table(headings, (kept.append(row) or row for row in rows))
    _, decided, by_scip, seconds, theirs = zip(*kept, strict=True)
    print_targets(
        [
            (f"decided of {len(kept)}, beside SCIP's count", sum(decided), sum(by_scip), None),
            ("geometric mean / SCIP's", geometric_mean(seconds) / geometric_mean(theirs), None, ratio),
        ]
    )


def main():
    if (command := shutil.which("scip")) is None:
        print("Skipped: the command scip is not installed. That of conda-forge has the exact mode.")
        return
    scip = Scip(command)
    # Our modules are loaded before any clock starts.
    ef.optimize(ef.read(model_path("p0033")))
    models = models_in(DATA / "families") | models_in(DATA / "large")
    with tempfile.TemporaryDirectory() as folder:
        rows = (validity_row(scip, name, *model, Path(folder)) for name, model in models.items() if model[1])
        report("validity of one cut", rows, 0.1)
    paths = smallest_models() or sorted((DATA / "miplib").glob("*.mps"))
    report("optimum", (optimum_row(scip, path) for path in paths), 0.7)
