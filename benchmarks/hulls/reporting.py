"""Tables of verdicts and dimensions on a collection of models, each run from a cold start."""

from collections import Counter

from benchmarks.hulls.running import allowance, checked, lines_of, print_targets
from benchmarks.measure import print_table

SUFFIX = ".mps.gz"


def models_in(folder):
    """By name: the file, and its cuts if it has any."""
    found = {}
    for path in sorted(folder.glob(f"*{SUFFIX}")):
        cuts = folder / f"{(name := path.name.removesuffix(SUFFIX))}.cuts"
        found[name] = path, lines_of(cuts) if cuts.exists() else []
    return found


def _guarantees(runs, longest, limit):
    checking, making = (sum(getattr(done, key) for done in runs) for key in ("check_seconds", "seconds"))
    return [
        ("longest, s", longest, None, allowance(limit)),
        ("peak MB", max(done.megabytes for done in runs), None, 1024),
        ("check / making, in all", checking / making, None, 0.5),
    ]


def report_cuts(models, seconds, wanted, *options):
    runs = []

    def row(name, path, cuts):
        runs.append(done := checked("certify", path, "--time-limit", seconds, *options, cuts=cuts))
        decided = sum(cut["verdict"] != "undecided" for cut in done.cuts)
        return name, len(cuts), decided, done.seconds, done.megabytes, done.check_seconds

    title = " ".join(["certify", *options])
    print_table(
        [title, "cuts", "with a verdict", "seconds", "peak MB", "check, s"],
        (row(name, path, cuts) for name, (path, cuts) in models.items() if cuts),
    )
    cuts = [cut for done in runs for cut in done.cuts]
    print_table(["outcome", "cuts"], Counter(cut["outcome"] for cut in cuts).most_common())
    decided, longest = sum(c["verdict"] != "undecided" for c in cuts), max(float(c["seconds"]) for c in cuts)
    verdicts = f"verdicts in {seconds} s, of {len(cuts)}", decided, wanted, None
    print_targets([verdicts, *_guarantees(runs, longest, seconds)])


def report_dimensions(paths, seconds, wanted, known=None):
    """`known` has earlier runs by the file's content, so that no model is done twice."""
    runs, known = [], {} if known is None else known

    def row(path):
        if (content := path.read_bytes()) not in known:
            known[content] = checked("describe", path, "--time-limit", seconds)
        runs.append(done := known[content])
        (claim,) = done.claims
        proven, dimension = claim["proven"], claim["dimension"]
        if proven:
            dimension = "{} to {}".format(*proven["dimension"]) + ", equations shown" * ("assuming" in proven)
        name = path.name.removesuffix(".gz").removesuffix(".mps")
        return name, len(claim["variables"]), dimension, done.seconds, done.megabytes, done.check_seconds

    print_table(["model", "variables", "dimension", "seconds", "peak MB", "check, s"], map(row, paths))
    decided = sum(done.claims[0]["dimension"] is not None for done in runs)
    dimensions = f"dimensions in {seconds} s, of {len(runs)}", decided, wanted, None
    print_targets([dimensions, *_guarantees(runs, max(done.seconds for done in runs), seconds)])
