"""The kernel that is proven correct, beside checker.py, on the same certificates.

Both are timed within this process, from the files to the verdicts. The kernel's time has its start, the
hints that Python writes for it, and its own work.
"""

import shutil
import tempfile
from contextlib import closing
from pathlib import Path
from statistics import geometric_mean

from benchmarks.hulls.running import model_path, print_targets
from benchmarks.instances import DATA, ROOT
from benchmarks.measure import COMMAND, median_seconds, print_table, run
from exactfacet.certificates import checker
from exactfacet.certificates.verified.program import Kernel

MODELS = ("bell3a", "bell5", "egout", "enigma", "fixnet6", "flugpl", "gesa2", "gt2", "khb05250", "lseu")
MODELS += ("markshare1", "misc03", "mod008", "p0033", "p0201", "p0282", "p0548", "p2756", "pk1", "pp08a")
MODELS += ("qnet1", "rgn", "stein27", "vpm2")


def made(folder, command, model, *options):
    folder.mkdir()
    place = folder if command == "certify" else folder / "proof.json"
    done = run([COMMAND, command, model_path(model), *options, "--certificate", place])
    if done.status not in (0, 1, 3):
        raise SystemExit(f"{command} {model}: {done.output[-500:]}")
    return sorted(map(str, folder.glob("*.json")))


def groups(folder):
    """For each kind of work, the files of each of its runs."""
    samples, limit = sorted((DATA / "cuts" / "sample").glob("*.cuts")), ("--time-limit", 5)
    yield "a facet of p0201", [made(folder / "facet", "separate", "p0201", "--point", "lp")]
    yield "dimensions", [made(folder / name, "describe", name, "--time-limit", 30) for name in MODELS]
    yield (
        "the audit of p0033",
        [made(folder / "audit", "certify", "p0033", "--cuts", DATA / "cuts" / "p0033.cuts")],
    )
    yield (
        "audits of samples",
        [made(folder / path.name, "certify", path.stem, "--cuts", path, *limit) for path in samples],
    )
    examples = sorted((ROOT / "proofs" / "certificates").glob("example*"))
    yield "the paper's examples", [sorted(map(str, example.glob("*.json"))) for example in examples]


def by_checker(files):
    earlier = None
    for file in files:
        earlier = checker.check(checker.load(file), earlier)


def by_kernel(files):
    """Whether each claim is verified. One that assumes open equations is beyond the kernel's cover."""
    with closing(Kernel()) as kernel:
        answers = [kernel.verify(checker.load(file), file) for file in files]
    for file, answer in zip(files, answers, strict=True):
        if answer.verified is False:
            raise SystemExit(f"the kernel rejects {file}: {answer.reason}")
    return [answer.verified is True for answer in answers]


def ratio_on(files):
    return median_seconds(lambda: by_kernel(files), 3) / median_seconds(lambda: by_checker(files), 3)


def main():
    if not shutil.which("exactfacet-kernel"):
        print("Skipped: it needs the kernel on the path. Run `make verified`.")
        return
    table, ratios = [], []
    with tempfile.TemporaryDirectory() as folder:
        for work, runs in groups(Path(folder)):
            verified, own = [one for files in runs for one in by_kernel(files)], list(map(ratio_on, runs))
            table.append(
                [work, len(runs), f"{sum(verified)} of {len(verified)}", geometric_mean(own), max(own)]
            )
            ratios += own
    print_table(["work", "runs", "verified", "kernel / checker.py", "worst"], table)
    print_targets([("time over checker.py's, in geometric mean", geometric_mean(ratios), None, 5)])
