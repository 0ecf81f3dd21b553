"""The paper's experiments (Section 4), under every normalization that applies.

Run `python -m benchmarks.experiments [packing] [flows] [benders]`. Instances are seeded and loops are limited
by rounds, so only the last column depends on the machine's speed.
"""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from statistics import mean
from typing import Any

import exactfacet as ef
from exactfacet.applications import (
    Loop,
    Network,
    cutloop,
    random_facility_location,
    random_network,
    random_packing,
)
from exactfacet.applications.choices import NORMALIZATIONS_FOR

_COLUMNS = ("normalization", "solved", "rounds", "cuts", "facet or improper", "gap closed", "bits", "seconds")


@dataclass(frozen=True)
class Experiment:
    title: str
    cuts_from: str
    models: Sequence[ef.Polyhedron | Network]
    options: dict[str, Any] = field(default_factory=dict)


def packing() -> Iterator[Experiment]:
    for variables, rows, count, rounds in ((10, 5, 10, 50), (20, 10, 5, 25), (40, 10, 3, 25)):
        models = [random_packing(variables, rows, seed) for seed in range(count)]
        size = f"{variables} variables and {rows} rows"
        for splits, words in (("variables", "lift-and-project"), ("general", "general splits")):
            if splits == "variables" or variables > 10:
                title = f"Packing with {size}, {words}, at most {rounds} rounds"
                yield Experiment(title, "split", models, {"splits": splits, "max_rounds": rounds})


def flows() -> Iterator[Experiment]:
    models = [random_network(16, 27, 8, seed) for seed in range(10)]
    yield Experiment("Flows with 16 nodes, 27 arcs and 8 terminals", "extended", models, {"max_rounds": 500})


def benders() -> Iterator[Experiment]:
    for capacitated in (False, True):
        models = [random_facility_location(10, 20, seed, capacitated=capacitated) for seed in range(5)]
        title = (
            f"Benders on {'' if capacitated else 'un'}capacitated facility location, 10 sites, 20 customers"
        )
        yield Experiment(title, "benders", models, {"max_rounds": 200})


def gap_closed(loop: Loop, optimum: Fraction) -> Fraction:
    """The share of the way from the first finite bound to the integer optimum."""
    bounds = [entry.objective for entry in loop.rounds if entry.objective is not None]
    if not bounds:
        return Fraction(0)
    share = Fraction(1) if bounds[0] == optimum else (bounds[-1] - bounds[0]) / (optimum - bounds[0])
    if share > 1 or (loop.verdict == "optimal" and loop.objective != optimum):
        raise AssertionError(f"the loop ends at {loop.objective}, but branch and bound at {optimum}")
    return share


def table(experiment: Experiment) -> Iterator[str]:
    """Rounds, cuts, gap and seconds are means over the instances; bits is the largest."""
    programs = (m.multicommodity() if isinstance(m, Network) else m for m in experiment.models)
    optima = [ef.optimize(program).objective for program in programs]
    yield f"{experiment.title} ({len(optima)} instances):\n"
    yield "| " + " | ".join(_COLUMNS) + " |"
    yield "|---|" + "--:|" * (len(_COLUMNS) - 1)
    for name in NORMALIZATIONS_FOR[experiment.cuts_from]:
        start = time.process_time()
        loops = [
            cutloop(m, experiment.cuts_from, normalization=name, **experiment.options)
            for m in experiment.models
        ]
        seconds, cuts = time.process_time() - start, [cut for loop in loops for cut in loop.cuts]
        cells = (
            f"`{name}`",
            sum(loop.verdict == "optimal" for loop in loops),
            f"{mean(len(loop.rounds) - 1 for loop in loops):.1f}",
            f"{len(cuts) / len(loops):.1f}",
            f"{sum(cut.verdict in ('facet', 'improper') for cut in cuts) / max(1, len(cuts)):.0%}",
            f"{float(mean(map(gap_closed, loops, optima))):.1%}",
            max((cut.bits for cut in cuts), default=0),
            f"{seconds / len(loops):.1f}",
        )
        yield "| " + " | ".join(map(str, cells)) + " |"


def main(names: Sequence[str] = ()) -> None:
    families = {"packing": packing, "flows": flows, "benders": benders}
    if unknown := set(names) - set(families):
        raise SystemExit(f"expected some of {', '.join(families)}, found {min(unknown)!r}")
    for name in names or families:
        for experiment in families[name]():
            for line in table(experiment):
                print(line, flush=True)
            print()


if __name__ == "__main__":
    main(sys.argv[1:])
