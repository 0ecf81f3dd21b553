"""Generated instances, and the public ones where they are present."""

from __future__ import annotations

import os
from collections.abc import Iterator
from math import floor
from pathlib import Path
from random import Random

import exactfacet as ef
from exactfacet.applications import Network

ROOT = Path(__file__).resolve().parent.parent
CLONES = os.environ.get("EXACTFACET_CLONES")
DATA = ROOT / "build" / "data" if CLONES else ROOT.parent / "shared" / "data"
FLOWS = {270: (16, 27, 8), 2040: (40, 120, 15), 8100: (80, 300, 25), 81000: (250, 1000, 79)}


def flow_network(variables: int) -> Network:
    """A seeded network with cycles, which fix far fewer flows at zero than an acyclic one does."""
    nodes, arcs, terminals = FLOWS[variables]
    random = Random(variables)
    pairs = {(random.randrange(head), head) for head in range(1, nodes)}
    while len(pairs) < arcs:
        tail, head = random.sample(range(nodes), 2)
        if head:
            pairs.add((tail, head))
    listed = [(tail, head, random.randint(1, 4), random.randint(15, 50)) for tail, head in sorted(pairs)]
    return Network(listed, {node: random.randint(1, 9) for node in random.sample(range(1, nodes), terminals)})


def loop_points(master: ef.Polyhedron, target: ef.Polyhedron, count: int) -> list[ef.Vector]:
    """The first points that a cutting-plane loop on `master` asks `target` to separate."""
    points = []
    for _ in range(count):
        point = ef.optimize(master).point
        if (cut := ef.separate(target, point).cut) is None:
            break
        points.append(point)
        master = master.with_rows([cut])
    return points


def splits(name: str) -> Iterator[tuple[ef.Polyhedron, ef.Vector]]:
    """For each fractional variable at a MIPLIB model's LP optimum, the split hull and that optimum."""
    model = ef.read(DATA / "miplib" / f"{name}.mps")
    point = ef.optimize(model.relax()).point
    for variable in model.integer_variables:
        if point[variable].denominator > 1:
            yield ef.split(model, ef.Inequality({variable: 1}, floor(point[variable]))), point
