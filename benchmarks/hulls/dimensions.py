"""The dimension of each model's integer hull. EXACTFACET_MODELS may name a further folder of MPS files."""

from benchmarks.hulls.reporting import report_dimensions
from benchmarks.hulls.running import smallest_models
from benchmarks.instances import DATA

SECONDS = 15


def main():
    report_dimensions(sorted((DATA / "miplib").glob("*.mps")), SECONDS, 26, known := {})
    if paths := smallest_models():
        report_dimensions(paths, SECONDS, round(len(paths) * 44 / 48), known)
