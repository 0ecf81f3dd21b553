"""A polyhedral study: facets from a model, formulations compared, and long lists on one and two jobs.

Each run is a whole process, timed by the clock.
"""

import json
import tempfile
from itertools import combinations, permutations
from pathlib import Path

import exactfacet as ef
from benchmarks.facet_lists import bell, succeeded, tours
from benchmarks.growth import write_for_cdd
from benchmarks.measure import COMMAND, print_table, run, with_peak_memory

rows = ef.Polyhedron.from_inequalities
DEMAND = (3, 1, 4, 1, 5, 2, 6, 5)


def matchings(nodes):
    edges = {f"e{i}{j}": (i, j) for i, j in combinations(range(nodes), 2)}
    degrees = [" + ".join(e for e, ends in edges.items() if node in ends) + " <= 1" for node in range(nodes)]
    return rows(degrees, binaries=True)


def linear_orders(items):
    cycles = [f"0 <= e{i}{j} + e{j}{k} - e{i}{k} <= 1" for i, j, k in combinations(range(items), 3)]
    return rows(cycles, binaries=True)


def knapsack():
    return rows([[7, 11, 17, 23, 31, 43, 59, 71]], [262], integers=True, bounds=(0, None))


def lot_sizing(periods):
    """The model, and the polyhedron of its (l, S) inequalities."""
    demand = DEMAND[:periods]

    def cover(last, chosen):
        terms = [f"{sum(demand[t : last + 1])} y{t}" if t in chosen else f"x{t}" for t in range(last + 1)]
        return " + ".join(terms) + f" >= {sum(demand[: last + 1])}"

    base = [row for t in range(periods) for row in (f"x{t} >= 0", f"0 <= y{t} <= 1", cover(t, ()))]
    base.append(" + ".join(f"x{t}" for t in range(periods)) + f" = {sum(demand)}")
    setups = [f"x{t} <= {sum(demand[t:])} y{t}" for t in range(periods)]
    sets = (
        (last, s)
        for last in range(periods)
        for k in range(last + 2)
        for s in combinations(range(last + 1), k)
    )
    return rows(base + setups, integers="y*"), rows(base + [cover(*entry) for entry in sets])


def tour_relaxations(n):
    """With subtour inequalities, and with the order variables of Miller, Tucker and Zemlin."""
    arcs = {arc: "x{}{}".format(*arc) for arc in permutations(range(n), 2)}
    base = [
        " + ".join(x for arc, x in arcs.items() if arc[end] == i) + " = 1" for i in range(n) for end in (0, 1)
    ]
    base += [f"0 <= {x} <= 1" for x in arcs.values()]
    sets = (cities for size in range(2, n) for cities in combinations(range(1, n), size))
    subtours = [" + ".join(arcs[arc] for arc in permutations(s, 2)) + f" <= {len(s) - 1}" for s in sets]
    orders = [f"u{i} - u{j} + {n - 1} {x} <= {n - 2}" for (i, j), x in arcs.items() if i and j]
    return rows(base + subtours), rows(base + orders + [f"1 <= u{i} <= {n - 1}" for i in range(1, n)])


def answer(folder, *arguments):
    done = succeeded(run([COMMAND, *arguments, "--json"], None, folder))
    return json.loads(done.output.splitlines()[-1]), done.seconds


def model_row(title, model, folder):
    ef.write(model, folder / "model.lp")
    ef.write(ef.Polyhedron.from_generators(ef.generators(model).vertices), folder / "vertices.poi")
    (line, seconds), (same, from_vertices) = (
        answer(folder, "describe", name, "--facets") for name in ("model.lp", "vertices.poi")
    )
    if len(line["facets"]) != len(same["facets"]):
        raise SystemExit(f"{title}: the model and its vertices give different lists")
    return title, len(line["facets"]), seconds, from_vertices


def comparison_row(title, sets, folder, *options):
    for name, polyhedron in zip(("a.lp", "b.lp"), sets, strict=True):
        ef.write(polyhedron, folder / name)
    line, seconds = answer(folder, "compare", "a.lp", "b.lp", "--certificate", "proof.json", *options)
    return (
        title,
        line["verdict"],
        seconds,
        succeeded(run([COMMAND, "check", "proof.json"], None, folder)).seconds,
    )


def list_row(title, points, folder):
    write_for_cdd(folder / "set.ext", "V", points, 0)
    (one, megabytes), (two, _) = (
        with_peak_memory([COMMAND, "describe", "set.ext", "--classes", "--json", "--jobs", jobs], folder)
        for jobs in "12"
    )
    sizes, same = (
        [entry["size"] for entry in json.loads(succeeded(d).output)["classes"]] for d in (one, two)
    )
    if sizes != same:
        raise SystemExit(f"{title}: two jobs give other classes than one")
    return title, sum(sizes), len(sizes), one.seconds, two.seconds, one.seconds / two.seconds, megabytes


def main():
    models = {"matchings on 7 nodes": matchings(7), "linear orders of 6 items": linear_orders(6)}
    models["a knapsack in 8 general integers"] = knapsack()
    lists = {"Bell, 3 and 4 measurements": bell(3, 4), "tours on 8 cities": tours(8)}
    lists["Bell, 3 and 5 measurements"] = bell(3, 5)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        headings = ["model", "facets", "seconds", "from its vertices, s"]
        print_table(headings, (model_row(*entry, folder) for entry in models.items()))
        compared = [comparison_row(f"lot sizing, {n} periods", lot_sizing(n), folder) for n in (7, 8)]
        compared += [
            comparison_row(f"tours, {n} cities", tour_relaxations(n), folder, "--keep", "x*", "--gaps")
            for n in (5, 6)
        ]
        print_table(["formulations", "verdict", "seconds", "check, s"], compared)
        headings = ["polytope", "facets", "classes", "one job, s", "two jobs, s", "speed-up", "peak MB"]
        print_table(headings, (list_row(*entry, folder) for entry in lists.items()))
