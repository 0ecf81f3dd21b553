"""Clocks, processes with a time limit, and tables."""

import gc
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

import exactfacet as ef

COMMAND = str(Path(sys.executable).with_name("exactfacet"))
GNU_TIME = "/usr/bin/time"


class Run(NamedTuple):
    seconds: float
    status: int
    output: str


def timed(function, *arguments, **keywords):
    """(seconds, result)."""
    gc.collect()
    start = time.perf_counter()
    result = function(*arguments, **keywords)
    return time.perf_counter() - start, result


def median_seconds(function, repeats=5):
    return median(timed(function)[0] for _ in range(repeats))


def fresh(polyhedron):
    """A copy that remembers nothing."""
    return pickle.loads(pickle.dumps(polyhedron))


def certified(query, *arguments, **keywords):
    """Run a query and write out its certificate."""
    return query(*arguments, **keywords).certificate


def require_accepted(certificate):
    """The seconds that the check took."""
    seconds, outcome = timed(ef.check, certificate)
    if not outcome:
        raise SystemExit(f"a certificate was rejected: {outcome.reason}")
    return seconds


def run(command, limit=None, folder=None):
    """A whole process, or None if it passed the limit."""
    start = time.perf_counter()
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True, "errors": "replace"}
    with subprocess.Popen(list(map(str, command)), cwd=folder, start_new_session=True, **options) as process:
        try:
            output, _ = process.communicate(timeout=limit)
        except BaseException as error:
            os.killpg(process.pid, signal.SIGKILL)
            if isinstance(error, subprocess.TimeoutExpired):
                return None
            raise
    return Run(time.perf_counter() - start, process.returncode, output)


def with_peak_memory(command, folder=None):
    """(the run, its peak MB). GNU time reads it: our own child's counter would start at our peak."""
    if sys.platform != "linux" or not os.path.exists(GNU_TIME):
        return run(command, folder=folder), float("nan")
    with tempfile.NamedTemporaryFile("r") as report:
        done = run([GNU_TIME, "-f", "%M", "-o", report.name, *command], folder=folder)
        return done, int(report.read().split()[-1]) / 1024


def print_table(headings, rows):
    print("| " + " | ".join(headings) + " |\n|---|" + "---:|" * (len(headings) - 1))
    for row in rows:
        print("| " + " | ".join(map(_cell, row)) + " |", flush=True)
    print()


def _cell(value):
    if isinstance(value, float):
        return f"{value:,.0f}" if value >= 100 else f"{value:.3g}" if value >= 10 else f"{value:.2g}"
    return f"{value:,}" if isinstance(value, int) else str(value)
