"""Run every script, then write its certificates and README.md, or with `--verify` test the stored ones."""

from __future__ import annotations

import argparse
import json
from importlib import import_module
from pathlib import Path

import exactfacet as ef
from exactfacet.files import write_text
from proofs.record import Record, UnprovenError, require

HERE = Path(__file__).resolve().parent
SCRIPTS = (
    "example1",
    "example2",
    "example3",
    "system4",
    "remark3",
    "proposition8",
    "remark11",
    "proposition12",
    "knapsack_core",
    "lp15",
    "unions",
    "origin_shift",
    "benders_cuts",
)
_HEADING = """# Proofs

`Statement.v` and `kernel/` are the [kernel that is proven in Coq](../docs/certificates.md#the-proven-kernel).

Each script tests claims of M. Conforti and L. A. Wolsey, *"Facet" Separation with One Linear Program*,
CORE Discussion Paper 2016/21. Numbers refer to that version. Facts about an example have certificates in
`certificates/`, in a folder named after the script. Identities are proven by SymPy, for matrices of any size.

```sh
python -m proofs            # prove everything; write the certificates and this page
python -m proofs --verify   # prove everything; check the stored files, and change none
```

| claim | result | file |
|---|---|---|
"""


def run(script: str) -> Record:
    record = Record()
    import_module(f"proofs.{script}").prove(record)
    return record


def write(record: Record, folder: Path) -> None:
    for stale in folder.glob("*.json"):
        stale.unlink()
    for name, (certificate, _) in record.certificates.items():
        folder.mkdir(parents=True, exist_ok=True)
        write_text(folder / f"{name}.json", json.dumps(certificate, separators=(",", ":")) + "\n")


def verify(record: Record, folder: Path) -> None:
    """A stored proof may differ from today's, but it must prove the same of the same set."""
    stored_names = {path.stem for path in folder.glob("*.json")}
    require(stored_names == set(record.certificates), "the stored certificates are not the script's")
    for name, (fresh, keys) in record.certificates.items():
        stored = json.loads((folder / f"{name}.json").read_text(encoding="utf-8"))
        outcome = ef.check(stored)
        require(outcome, f"stored {name}: {outcome.reason}")
        require(stored["set"] == fresh["set"], f"stored {name} is about another set")
        for key in (*keys, "written", "goal"):
            require(stored["claim"].get(key) == fresh["claim"].get(key), f"stored {name} has another {key}")


def main(arguments: list[str] | None = None, home: Path = HERE) -> int:
    parser = argparse.ArgumentParser(prog="python -m proofs", description=__doc__)
    parser.add_argument("--verify", action="store_true", help="check the stored files, and change none")
    verifying, page, failures = parser.parse_args(arguments).verify, _HEADING, 0
    for script in SCRIPTS:
        try:
            record = run(script)
            (verify if verifying else write)(record, home / "certificates" / script)
        except UnprovenError as error:
            print(f"FAILED {script}: {error}")
            failures += 1
            continue
        print(f"proven {script}: claims {len(record.claims)}, certificates {len(record.certificates)}")
        page += "".join(
            f"| {claim} | {result} | [{script}.py]({script}.py) |\n" for claim, result in record.claims
        )
    if not failures and not verifying:
        write_text(home / "README.md", page)
    elif not failures and (home / "README.md").read_text(encoding="utf-8") != page:
        print("FAILED README.md: it is not the table of the scripts")
        failures += 1
    return int(failures > 0)


if __name__ == "__main__":
    raise SystemExit(main())
