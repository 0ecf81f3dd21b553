"""How far, and how quickly, `shrink` takes a model under a separator with a planted fault."""

import exactfacet as ef
from benchmarks.hulls import planted
from benchmarks.hulls.running import model_path
from benchmarks.measure import print_table, require_accepted, timed
from exactfacet.testing import shrink

SECONDS = 60
FAULTS = {
    planted.cover_extended_too_far: ("p0282", "p0548", "p2756"),
    planted.long_cover_off_by_one: ("p0282", "mod008"),
    planted.cover_with_ties: ("lseu",),
    planted.flow_cover_with_too_much_excess: ("egout", "vpm2", "fixnet6"),
}


def measured(separator, name):
    model = ef.read(model_path(name))
    seconds, small = timed(shrink, model, separator, time_limit=SECONDS)
    require_accepted(small.certificate)
    sizes = (f"{len(one.variables):,} × {len(one.rows):,}" for one in (model, small.model))
    return separator.__name__.replace("_", " "), name, *sizes, small.calls, seconds


def main():
    print_table(
        ["fault", "model", "variables × rows", "shrunk to", "calls", "seconds"],
        (measured(separator, name) for separator, names in FAULTS.items() for name in names),
    )
