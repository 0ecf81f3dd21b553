"""Exact optima of the Netlib models beside QSopt_ex, and `describe` beside `optimize`."""

import shutil
import tempfile
import warnings
from statistics import geometric_mean, median

import highspy

import exactfacet as ef
from benchmarks.instances import DATA, ROOT
from benchmarks.measure import (
    COMMAND,
    certified,
    fresh,
    median_seconds,
    print_table,
    require_accepted,
    run,
    with_peak_memory,
)


def highs_solve(path):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()


def esolver_seconds(*arguments):
    """None where esolver is missing or fails."""
    if not shutil.which("esolver"):
        return None
    with tempfile.TemporaryDirectory() as folder:
        runs = [run(["esolver", *arguments], 60, folder) for _ in range(5)]
    return median(done.seconds for done in runs) if all(done and not done.status for done in runs) else None


def measure(path):
    ours = median_seconds(lambda: ef.optimize(ef.read(path)))
    making = median_seconds(lambda: certified(ef.optimize, ef.read(path)))
    certificate = certified(ef.optimize, ef.read(path))
    checking = median(require_accepted(certificate) for _ in range(5))
    return ours, making, checking, median_seconds(lambda: highs_solve(path)), esolver_seconds(path)


def main():
    warnings.simplefilter("ignore", ef.InputWarning)
    times = {path.stem: measure(path) for path in sorted((DATA / "netlib").glob("*.mps"))}
    print_table(
        ["model", "ms", "/ esolver", "/ HiGHS in floats", "check / making"],
        [
            (name, 1000 * o, o / e if e else "no answer", o / h, c / m)
            for name, (o, m, c, h, e) in times.items()
        ],
    )
    rows = [("our time / HiGHS in floats", [o / h for o, _, _, h, _ in times.values()])]
    if both := [(o, m, e) for o, m, _, _, e in times.values() if e]:
        with tempfile.TemporaryDirectory() as folder:
            ef.write(ef.read(ROOT / "examples" / "example1.lp").relax(), f"{folder}/tiny.mps")
            start_up = esolver_seconds(f"{folder}/tiny.mps") or 0
        rows += [
            ("our time / esolver's", [o / e for o, _, e in both]),
            ("the same, with our certificate written out", [m / e for _, m, e in both]),
            (
                f"the same as the first, less esolver's start-up of {1000 * start_up:.1f} ms",
                [o / (e - start_up) for o, _, e in both if e > start_up],
            ),
        ]
    rows.append(("check / making the certificate", [c / m for _, m, c, _, _ in times.values()]))
    print_table(
        ["ratio", "models", "geometric mean", "worst"],
        [(a, len(r), geometric_mean(r), max(r)) for a, r in rows],
    )
    largest(DATA / "netlib" / "25fv47.mps")


def largest(path):
    model = ef.read(path)
    copies = [fresh(model) for _ in range(10)]
    describing, optimizing = (
        median_seconds(lambda q=q: certified(q, copies.pop())) for q in (ef.describe, ef.optimize)
    )
    print(f"25fv47: describe {describing:.2f} s, {describing / optimizing:.2f} of the time of optimize.")
    print(f"Peak memory of the optimize command: {with_peak_memory([COMMAND, 'optimize', path])[1]:.0f} MB.")
    if shutil.which("esolver"):
        with tempfile.TemporaryDirectory() as folder:
            print(f"Peak memory of esolver: {with_peak_memory(['esolver', path], folder)[1]:.0f} MB.")
