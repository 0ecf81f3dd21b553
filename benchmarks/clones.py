"""Lays out the benchmarks' models from clones of the public repositories, and has solvers make their cuts."""

import gzip
import shutil
import tomllib
from pathlib import Path

import exactfacet as ef
from benchmarks.hulls.running import evenly_spaced

REPOSITORIES = ("coin-or-tools/Data-Netlib", "coin-or-tools/Data-miplib3", "h-g-s/mip-sanity-data")
NAMES = tomllib.loads(Path(__file__).with_name("public_models.toml").read_text())
BATCHES = ("p0033", "lseu", "p0201")
CUTS_A_MODEL = {"sample": 12, "families": 6, "large": 4}


def _write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def _write_cuts(path, cuts, count=None):
    if lines := [f"{cut.name}: {cut}" for cut in cuts]:
        _write(path, "\n".join(evenly_spaced(lines, count) if count else lines).encode())


def _lay_out_models(netlib, miplib, others, data):
    for name in NAMES["netlib"]:
        _write(data / "netlib" / f"{name}.mps", gzip.decompress((netlib / f"{name}.mps.gz").read_bytes()))
    for packed in miplib.glob("*.gz"):
        text = gzip.decompress(packed.read_bytes())
        _write(data / "all-miplib" / f"{packed.stem}.mps", text)
        if packed.stem in NAMES["miplib"]:
            _write(data / "miplib" / f"{packed.stem}.mps", text)
    for group in ("families", "large"):
        for name in NAMES[group]:
            _write(data / group / f"{name}.mps.gz", (others / "mips" / f"{name}.mps.gz").read_bytes())


def _make_cuts(data):
    for name in [*NAMES["sample"], *BATCHES]:
        cuts = ef.solver_cuts(ef.read(data / "miplib" / f"{name}.mps"), "scip").cuts
        _write_cuts(data / "cuts" / f"{name}.cuts", cuts)
        if name in NAMES["sample"]:
            _write_cuts(data / "cuts" / "sample" / f"{name}.cuts", cuts, CUTS_A_MODEL["sample"])
    for name in NAMES["cbc"]:
        cuts = ef.solver_cuts(ef.read(data / "miplib" / f"{name}.mps"), "cbc").cuts
        _write_cuts(data / "cuts" / "cbc" / f"{name}.cuts", cuts)
    for group in ("families", "large"):
        for name in NAMES[group]:
            cuts = ef.solver_cuts(ef.read(data / group / f"{name}.mps.gz"), "scip").cuts
            _write_cuts(data / group / f"{name}.cuts", cuts, CUTS_A_MODEL[group])


def lay_out(clones, data):
    """The folder `data` appears only when it is whole."""
    folders = [clones / Path(repository).name for repository in REPOSITORIES]
    for repository, folder in zip(REPOSITORIES, folders, strict=True):
        if not folder.is_dir():
            raise SystemExit(f"EXACTFACET_CLONES: {folder} is missing; clone {repository} there")
    print(f"Laying out {data}. The solvers take some minutes to make their cuts.", flush=True)
    partial = data.with_name("partial-data")
    shutil.rmtree(partial, ignore_errors=True)
    _lay_out_models(*folders, partial)
    _make_cuts(partial)
    partial.rename(data)
