"""Whole lists of facets beside Normaliz, lrs and cdd, and queries on a long list of points.

All are whole processes on one thread, timed in seconds of processor time. Each finds the full list.
"""

import os
import shutil
import sys
import tempfile
from itertools import combinations, permutations, product
from pathlib import Path
from random import Random

from benchmarks.growth import PEERS, cut_polytope, lines_of, write_for_cdd
from benchmarks.measure import COMMAND, print_table, run, with_peak_memory

PEER_LIMIT = 10
POINTS = 360_000


def tours(cities):
    cycles = ((0, *rest) for rest in permutations(range(1, cities)) if rest[0] < rest[-1])
    steps = ({(cycle[k - 1], cycle[k]) for k in range(cities)} for cycle in cycles)
    return [
        [1, *(int((a, b) in tour or (b, a) in tour) for a, b in combinations(range(cities), 2))]
        for tour in steps
    ]


def bell(first, second):
    left, right = (list(product((0, 1), repeat=measurements)) for measurements in (first, second))
    return [[1, *a, *b, *(x * y for x in a for y in b)] for a in left for b in right]


def random_rows(count, size, values):
    random = Random(count)
    return [[1, *(random.choice(values) for _ in range(size))] for _ in range(count)]


INPUTS = {
    "tours on 6 cities": lambda: tours(6),
    "tours on 7 cities": lambda: tours(7),
    "cuts of 6 nodes": lambda: cut_polytope(6)[1][1],
    "cuts of 7 nodes": lambda: cut_polytope(7)[1][1],
    "Bell, 3 measurements each": lambda: bell(3, 3),
    "50 random 0/1 points in 11 dimensions": lambda: random_rows(50, 11, (0, 1)),
    "200 random points in 6 dimensions": lambda: random_rows(200, 6, range(-100, 101)),
}


def processor_seconds(function, *arguments):
    """(the seconds of the processes that it ran, its result)."""
    before = os.times()
    result = function(*arguments)
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system, result


def succeeded(done):
    if done.status:
        raise SystemExit(f"a command failed: {done.output[-300:]}")
    return done


def peer_seconds(peer, rows, folder):
    command, write, name = PEERS[peer]
    if shutil.which(command[0]) is None:
        return "not installed"
    write(folder / name, "V", rows, 0)
    one_thread = ["-x=1"] * (peer == "Normaliz")
    # Normaliz is the one to beat on 7 cities, so it must finish there even on a busy machine.
    limit = PEER_LIMIT * (3 if one_thread else 1)
    seconds, done = processor_seconds(run, [*command, *one_thread, name], limit, folder)
    return seconds if done and succeeded(done) else f"over {seconds:.0f}"


def list_row(title, rows, folder):
    write_for_cdd(folder / "set.ext", "V", rows, 0)
    seconds, done = processor_seconds(run, [COMMAND, "describe", "set.ext", "--facets"], None, folder)
    count = succeeded(done).output.count("\nfacet ")
    times = [peer_seconds(peer, rows, folder) for peer in ("Normaliz", "lrs", "cdd")]
    if (
        isinstance(times[0], float)
        and f"{count} support hyperplanes" not in (folder / "peer.out").read_text()
    ):
        raise SystemExit(f"Normaliz does not find {count} facets for {title}")
    return [title, count, seconds, *times, seconds / times[0] if isinstance(times[0], float) else ""]


def long_list_rows(folder):
    points = [row[1:] for row in random_rows(POINTS, 15, range(-50, 51))]
    (folder / "long.poi").write_text(f"DIM = 15\nCONV_SECTION\n{lines_of(points)}END\n")
    # The command's own setting for the collector, or reading alone would seem slower than it is.
    reading = "import gc, exactfacet; gc.set_threshold(100_000); exactfacet.read('long.poi')"
    commands = {
        "read alone": [sys.executable, "-c", reading],
        "describe": [COMMAND, "describe", "long.poi"],
        "certify": [COMMAND, "certify", "long.poi", "--cut", "x1 <= 50"],
        "separate": [COMMAND, "separate", "long.poi", "--point", ",".join(["45", "-40", "44"] * 5)],
    }
    first = None
    for title, command in commands.items():
        seconds, (done, megabytes) = processor_seconds(with_peak_memory, command, folder)
        succeeded(done)
        yield [title, seconds, seconds / (first := first or seconds), megabytes]


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        headings = ["polytope", "facets", "exactfacet", "Normaliz", "lrs", "cdd", "ratio to Normaliz"]
        print_table(headings, (list_row(title, build(), folder) for title, build in INPUTS.items()))
        print_table([f"{POINTS:,} points in 15 dimensions", "seconds", "ratio", "MB"], long_list_rows(folder))
