"""Models with up to eleven thousand variables, with root cuts of SCIP."""

from benchmarks.hulls.reporting import models_in, report_cuts, report_dimensions
from benchmarks.instances import DATA


def main():
    models = models_in(DATA / "large")
    report_cuts(models, 10, 32, "--facet-only")
    report_cuts(models, 10, 55, "--tolerance", "1e-9")
    report_dimensions([path for path, _ in models.values()], 30, 10)
