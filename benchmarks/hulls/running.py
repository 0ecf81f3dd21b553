"""Whole runs of the command, with their certificates checked, and the samples of cuts."""

import csv
import json
import os
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.instances import CLONES, DATA
from benchmarks.measure import COMMAND, print_table, run, with_peak_memory

OTHERS_A_FILE, SMALLEST = 4, 48


class Checked(NamedTuple):
    """`cuts` has the rows of an audit's table."""

    claims: list
    cuts: list
    seconds: float
    megabytes: float
    check_seconds: float
    kilobytes: int


def model_path(name):
    return DATA / "miplib" / f"{name}.mps"


def checked(command, model, *options, cuts=None):
    """Run a command from a cold start. `cuts` has the lines of a file of cuts."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        proofs, table, listed = folder / "proofs", folder / "table.csv", folder / "batch.cuts"
        proofs.mkdir()
        if cuts is None:
            options += ("--certificate", proofs / "proof.json")
        else:
            listed.write_text("\n".join(cuts))
            options += ("--cuts", listed, "--certificate", proofs, "--csv", table)
        made, megabytes = with_peak_memory([COMMAND, command, model, "--json", *options])
        claims = [json.loads(line) for line in made.output.splitlines() if line.startswith("{")]
        if made.status not in (0, 1, 3) or not claims:
            raise SystemExit(f"{command} {model}: {made.output[-500:]}")
        check = run([COMMAND, "check", proofs, "--model", model])
        if check.status or check.output.count(": accepted") < len(claims):
            raise SystemExit(f"check on {model}: {check.output[-500:]}")
        rows = list(csv.DictReader(table.read_text().splitlines())) if cuts else []
        size = sum(file.stat().st_size for file in proofs.rglob("*.json"))
    return Checked(claims, rows, made.seconds, megabytes, check.seconds, size // 1000)


def lines_of(path):
    return [line for line in path.read_text().splitlines() if line.strip()]


def evenly_spaced(lines, count=OTHERS_A_FILE):
    return list(dict.fromkeys(lines[(2 * k + 1) * len(lines) // (2 * count)] for k in range(count)))


def smallest_models():
    """Those of the clone of MIPLIB 3, or of the folder that EXACTFACET_MODELS names."""
    if not (folder := os.environ.get("EXACTFACET_MODELS") or (CLONES and DATA / "all-miplib")):
        print("For more models, set EXACTFACET_MODELS to a folder of MPS files, such as all of MIPLIB 3.\n")
        return []
    if not (paths := sorted(Path(folder).glob("*.mps"), key=lambda path: path.stat().st_size)):
        raise SystemExit(f"EXACTFACET_MODELS: {folder} holds no .mps file")
    return paths[:SMALLEST]


def samples(models=None):
    """For each group of samples, its models with their cuts. The two later groups are evenly spaced."""

    def files(folder):
        return [path for path in sorted(folder.glob("*.cuts")) if models is None or path.stem in models]

    given = {path.stem: lines_of(path) for path in files(DATA / "cuts" / "sample")}
    others = {
        name: evenly_spaced([line for line in lines_of(DATA / "cuts" / f"{name}.cuts") if line not in sample])
        for name, sample in given.items()
    }
    cbc = {path.stem: evenly_spaced(lines_of(path)) for path in files(DATA / "cuts" / "cbc")}
    return {"SCIP, sample": given, "SCIP, others": others, "Cbc": cbc}


def allowance(limit):
    """How long a run may take under a time limit."""
    return 1.05 * limit + 1


def print_targets(rows):
    """Each row has what is measured, its value, and the least and the most that it should be, or None."""
    print_table(
        ["target", "measured", "wanted", "met"],
        (
            (
                what,
                value,
                f"at least {least:g}" if most is None else f"at most {most:g}",
                "yes" if (value >= least if most is None else value <= most) else "NO",
            )
            for what, value, least, most in rows
        ),
    )
