"""Start-up time, and the gain from a second job."""

import sys
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.instances import DATA, ROOT
from benchmarks.measure import COMMAND, print_table, run

ROUNDS = 21


def in_turn(commands, rounds):
    """The median seconds of each command. They alternate, so that a slow spell hits all alike."""
    runs = [[run(command) for command in commands] for _ in range(rounds)]
    if failed := [done for batch in runs for done in batch if done.status not in (0, 1)]:
        raise SystemExit(failed[0].output)
    return [median(done.seconds for done in column) for column in zip(*runs, strict=True)]


def main():
    example = ROOT / "examples" / "example1.lp"
    commands = {
        'python -c "import flint, highspy"': [sys.executable, "-c", "import flint, highspy"],
        "exactfacet --help": [COMMAND, "--help"],
        "Example 1": [COMMAND, "separate", example, "--split", "x1 <= 0", "--point", "1/2,1"],
    }
    seconds = in_turn(list(commands.values()), ROUNDS)
    print_table(
        ["process", "ms", "/ the imports"],
        [(c, 1000 * s, s / seconds[0]) for c, s in zip(commands, seconds, strict=True)],
    )
    if DATA.is_dir():
        with tempfile.TemporaryDirectory() as folder:
            # These all end without a time limit, which would flatter the slower run.
            short = Path(folder) / "lseu.cuts"
            lines = (DATA / "cuts" / "lseu.cuts").read_text().splitlines(keepends=True)
            short.write_text("".join(line for line in lines if line.count(" C") <= 32))
            rows = [jobs("SCIP's cuts for p0033", "p0033", DATA / "cuts" / "p0033.cuts")]
            rows.append(jobs("those for lseu with up to 32 terms", "lseu", short))
        print_table(["batch", "one job, s", "two jobs, s", "speed-up"], rows)


def jobs(label, model, cuts):
    audit = [COMMAND, "certify", DATA / "miplib" / f"{model}.mps", "--cuts", cuts]
    one, two = in_turn([[*audit, "--jobs", count] for count in "12"], 3)
    return label, one, two, one / two
