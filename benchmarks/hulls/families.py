"""Two models from each of sixteen families, such as routing and scheduling, with root cuts of SCIP."""

from benchmarks.hulls.reporting import models_in, report_cuts, report_dimensions
from benchmarks.instances import DATA


def main():
    models = models_in(DATA / "families")
    report_cuts(models, 5, 160, "--facet-only")
    report_cuts(models, 5, 148)
    report_dimensions([path for path, _ in models.values()], 15, 28)
