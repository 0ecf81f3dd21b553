"""The facet question as the dimension grows: `certify` beside enumeration by cdd, lrs and Normaliz.

All are whole processes. The peers only enumerate, and are not charged for the rank test that would follow.
"""

import shutil
import sys
import tempfile
import warnings
from itertools import combinations, product
from pathlib import Path
from random import Random
from statistics import median

import exactfacet as ef
from benchmarks.instances import ROOT
from benchmarks.measure import COMMAND, print_table, run

LIMIT = 10
PICTURE = ROOT / "build" / "growth.svg"
CDD = """
import sys, cdd, cdd.gmp
lines = open(sys.argv[1]).read().splitlines()
equations = {int(k) - 1 for line in lines if line.startswith("linearity") for k in line.split()[2:]}
rows = [list(map(int, line.split())) for line in lines[lines.index("begin") + 2 : lines.index("end")]]
kind = cdd.RepType.GENERATOR if "V-representation" in lines else cdd.RepType.INEQUALITY
cdd.gmp.copy_output(cdd.gmp.polyhedron_from_matrix(cdd.gmp.matrix_from_array(rows, equations, kind)))
"""


def unit(size, position, value=1):
    return [value * (k == position) for k in range(size)]


def unit_box(size):
    """Rows (b, a) that mean b + a . x >= 0."""
    return [[0, *unit(size, k)] for k in range(size)] + [[1, *unit(size, k, -1)] for k in range(size)]


def cube(size):
    rows = unit_box(size)
    return size, ("H", rows, 0), ["--cut", "x1 <= 1"], [("H", rows, 0)]


def cut_polytope(nodes):
    edges = list(combinations(range(nodes), 2))
    rows = [
        [1, *((0, *side)[a] ^ (0, *side)[b] for a, b in edges)] for side in product((0, 1), repeat=nodes - 1)
    ]
    return len(edges), ("V", rows, 0), ["--cut", f"x1 + x2 + x{nodes} <= 2"], [("V", rows, 0)]


def permutahedron(size):
    """The projection of the doubly stochastic matrices."""
    cells = list(product(range(size), repeat=2))
    rows = [[0, *unit(size, i, -1), *((j + 1) * (a == i) for a, j in cells)] for i in range(size)]
    rows += [
        [-1, *[0] * size, *(int(cell[axis] == i) for cell in cells)] for axis in (0, 1) for i in range(size)
    ]
    matrix = "H", rows + [[0, *unit(size + size**2, size + k)] for k in range(size**2)], len(rows)
    kept = ",".join(f"x{k + 1}" for k in range(size))
    return size - 1, matrix, ["--keep", kept, "--cut", "x1 + x2 >= 3"], [matrix]


def split_hull(size):
    random = Random(size)
    weights = [[random.randint(5, 20) for _ in range(size)] for _ in range(3)]
    rows = [[sum(row) // 2, *(-a for a in row)] for row in weights] + unit_box(size)
    model = ef.Polyhedron.from_inequalities([[-a for a in row[1:]] for row in rows], [row[0] for row in rows])
    point = ef.optimize(
        model, maximize=[sum(column) + random.randint(0, 9) for column in zip(*weights, strict=True)]
    ).point
    k, name = next((k, name) for k, name in enumerate(model.variables) if point[name].denominator > 1)
    cut = ef.separate(ef.split(model, f"{name} <= 0"), point).cut
    sides = [("H", [*rows, side], 0) for side in ([0, *unit(size, k, -1)], [-1, *unit(size, k)])]
    return size, ("H", rows, 0), ["--split", f"{name} <= 0", "--cut", str(cut)], sides


FAMILIES = {
    "cubes": (cube, (4, 8, 12, 16, 20, 24, 50, 200, 500)),
    "cut polytopes": (cut_polytope, (4, 5, 6, 7, 8, 10, 12)),
    "permutahedra": (permutahedron, (4, 5, 6, 7, 8, 9, 12, 20, 30)),
    "split hulls": (split_hull, (6, 9, 12, 15, 18, 21, 50, 200, 500)),
}


def lines_of(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def write_for_cdd(path, kind, rows, equations):
    linearity = (
        f"linearity {equations} {' '.join(str(k + 1) for k in range(equations))}\n" if equations else ""
    )
    path.write_text(
        f"{kind}-representation\n{linearity}begin\n{len(rows)} {len(rows[0])} integer\n{lines_of(rows)}end\n"
    )


def write_for_normaliz(path, kind, rows, equations):
    turned = [[*row[1:], row[0]] for row in rows]
    blocks = (
        {"vertices": turned}
        if kind == "V"
        else {"inhom_equations": turned[:equations], "inhom_inequalities": turned[equations:]}
    )
    body = "".join(f"{name} {len(block)}\n{lines_of(block)}" for name, block in blocks.items() if block)
    path.write_text(f"amb_space {len(rows[0]) - 1}\n{body}SupportHyperplanes\n")


PEERS = {
    "cdd": ([sys.executable, "-c", CDD], write_for_cdd, "peer.ine"),
    "lrs": (["lrs"], write_for_cdd, "peer.ine"),
    "Normaliz": (["normaliz"], write_for_normaliz, "peer.in"),
}


def median_run(command, folder):
    return sorted(run(command, folder=folder) for _ in range(3))[1]


def peer_seconds(peer, matrices, folder):
    command, write, name = PEERS[peer]
    total = 0
    for matrix in matrices:
        write(folder / name, *matrix)
        if (done := run([*command, name], LIMIT - total, folder)) is None:
            return None
        if done.status:
            raise SystemExit(f"{peer} failed: {done.output[-300:]}")
        total += done.seconds
    return total


def measure(build, sizes, folder):
    """For each dimension, the seconds of each tool. A peer that has timed out is not run on larger cases."""
    running, results = [peer for peer in PEERS if shutil.which(PEERS[peer][0][0])], {}
    for size in sizes:
        dimension, matrix, arguments, enumerations = build(size)
        write_for_cdd(folder / "set.ine", *matrix)
        ours = median_run(
            [COMMAND, "certify", "set.ine", *arguments, "--json", "--certificate", "cut.json"], folder=folder
        )
        if (
            '"verdict": "facet"' not in ours.output
            or run([COMMAND, "check", "cut.json"], folder=folder).status
        ):
            raise SystemExit(f"no certified facet at size {size}: {ours.output[-300:]}")
        times = {peer: peer_seconds(peer, enumerations, folder) for peer in running}
        running = [peer for peer in running if times[peer] is not None]
        results[dimension] = {"exactfacet": ours.seconds} | {peer: times[peer] for peer in running}
    return results


def draw(families):
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 3.2), layout="constrained")
    for axes, (family, results) in zip(figure.subplots(1, 4, sharey=True), families.items(), strict=True):
        for tool, marker in zip(("exactfacet", *PEERS), "os^D", strict=True):
            answered = {dimension: times[tool] for dimension, times in results.items() if tool in times}
            axes.loglog(answered.keys(), answered.values(), marker=marker, markersize=4, label=tool)
        axes.axhline(LIMIT, color="grey", linestyle=":", label="time limit")
        ticks = [tick for tick in (3, 10, 30, 100, 300) if min(results) <= tick <= max(results) + 1]
        axes.set(title=family, xlabel="dimension")
        axes.set_xticks(ticks, map(str, ticks))
        axes.set_xticks([], minor=True)
    figure.axes[0].set_ylabel("seconds, whole process")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    PICTURE.parent.mkdir(exist_ok=True)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "growth"}):
        figure.savefig(PICTURE, metadata={"Date": None})


def summary(family, results):
    best = {
        d: min(s for tool, s in times.items() if tool != "exactfacet")
        for d, times in results.items()
        if len(times) > 1
    }
    behind = max(results[d]["exactfacet"] - seconds for d, seconds in best.items())
    last, largest = max(best), max(results)
    return (
        family,
        behind,
        last,
        best[last] / results[last]["exactfacet"],
        largest,
        results[largest]["exactfacet"],
    )


def main():
    warnings.simplefilter("ignore", ef.InputWarning)
    with tempfile.TemporaryDirectory() as folder:
        families = {family: measure(*FAMILIES[family], Path(folder)) for family in FAMILIES}
    headings = ["family", "most seconds behind the best peer", f"last dimension a peer ends in {LIMIT} s"]
    headings += ["best peer / us there", "largest dimension run", "our seconds there"]
    print_table(headings, (summary(*item) for item in families.items()))
    imports = "import exactfacet.cli.main, exactfacet.cli.certify, exactfacet.lp.highs"
    start_up = median(run([sys.executable, "-c", imports]).seconds for _ in range(9))
    print(f"Our start-up, with HiGHS loaded, takes {start_up:.2f} s.")
    draw(families)
    print(f"The plot is in {PICTURE.relative_to(ROOT)}.")
