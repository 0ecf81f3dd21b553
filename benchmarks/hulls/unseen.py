"""Models that nothing was tuned on, drawn from the clone of h-g-s/mip-sanity-data.

The draw is seeded. It passes over the models of the other benchmarks, those larger than all of them, and
those for which SCIP adds no cut. Whoever tunes on these models must change the seed.
"""

from itertools import islice
from pathlib import Path
from random import Random

import exactfacet as ef
from benchmarks.hulls.reporting import models_in, report_cuts
from benchmarks.hulls.running import evenly_spaced, smallest_models
from benchmarks.instances import CLONES, DATA

SEED, MODELS, CUTS_A_MODEL, SECONDS_A_CUT = 0, 30, 4, 5


def in_drawn_order(folder):
    seen = models_in(DATA / "families") | models_in(DATA / "large")
    largest = max(path.stat().st_size for path, _ in seen.values())
    others = [(name, path) for name, (path, _) in models_in(folder).items() if name not in seen]
    Random(SEED).shuffle(others)
    miplib = {path.stem for path in [*(DATA / "miplib").glob("*.mps"), *smallest_models()]}
    return [(name, path) for name, path in others if name not in miplib and path.stat().st_size <= largest]


def with_cuts(models):
    for name, path in models:
        if cuts := ef.solver_cuts(ef.read(path), "scip").cuts:
            yield name, (path, evenly_spaced(list(map(str, cuts)), CUTS_A_MODEL))


def main():
    if not CLONES:
        print("Skipped: it needs a whole repository of models. Set EXACTFACET_CLONES.")
        return
    models = dict(islice(with_cuts(in_drawn_order(Path(CLONES, "mip-sanity-data", "mips"))), MODELS))
    # As many as the families gave before any tuning on them.
    wanted = round(0.75 * sum(len(cuts) for _, cuts in models.values()))
    report_cuts(models, SECONDS_A_CUT, wanted, "--facet-only")
    report_cuts(models, SECONDS_A_CUT, wanted)
