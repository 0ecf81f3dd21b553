"""The first certified facet of a multicommodity formulation as it grows, as a whole process."""

import json
import tempfile
import warnings
from pathlib import Path

import exactfacet as ef
from benchmarks.instances import FLOWS, flow_network
from benchmarks.measure import COMMAND, print_table, timed, with_peak_memory
from exactfacet.lp.highs import FloatModel
from exactfacet.sets.extended import piece_system
from exactfacet.sets.polyhedron import pieces_of


def interior_point_seconds(polyhedron):
    system = piece_system(pieces_of(polyhedron)[0])
    model = FloatModel.of(system)
    model.options(solver="ipm", run_crossover="off", presolve="off")
    return timed(model.run)[0]


def measure(size, folder):
    network = flow_network(size)
    model, point, proof = (folder / name for name in ("flows.mps", "point.json", "cut.json"))
    ef.write(network.multicommodity().relax(), model)
    point.write_text(json.dumps(ef.optimize(network.single_commodity().relax()).point.to_json()))
    made, memory = with_peak_memory(
        [COMMAND, "separate", model, "--drop", "w*", "--point", point, "--certificate", proof]
    )
    checked, check_memory = with_peak_memory([COMMAND, "check", proof])
    if made.status or checked.status or "separate says facet" not in checked.output:
        raise SystemExit(made.output + checked.output)
    floor = interior_point_seconds(network.projection())
    sizes = (memory, proof.stat().st_size / 2**20)
    return size, made.seconds, made.seconds / floor, *sizes, checked.seconds / made.seconds, check_memory


def main():
    warnings.simplefilter("ignore", ef.InputWarning)
    headings = ["variables", "seconds", "/ HiGHS's interior point", "peak MB", "certificate MB"]
    with tempfile.TemporaryDirectory() as folder:
        print_table(
            [*headings, "check / making", "check's peak MB"], (measure(size, Path(folder)) for size in FLOWS)
        )
