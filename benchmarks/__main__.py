"""`python -m benchmarks [NAME ...]` runs the named benchmarks, or all of them."""

import compileall
import os
import platform
import sys
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from benchmarks.clones import lay_out
from benchmarks.instances import CLONES, DATA, ROOT

ON_HULLS = ("dimensions", "audits", "validity", "batches", "separations")
ON_HULLS += ("families", "large", "unseen", "exact_scip", "real_runs", "shrinking", "kernel")
NAMES = ("netlib", "cuts", "scale", "growth", "facet_lists", "studies", "commands", *ON_HULLS)
NAMES += ("reading", "truth", "experiments")
NEED_PUBLIC_MODELS = ("netlib", *ON_HULLS)

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"unknown benchmark {min(unknown)!r}; choose from {', '.join(NAMES)}")
# An installed package has its bytecode, and a checkout may not.
compileall.compile_dir(ROOT / "exactfacet", quiet=1)
packages = ", ".join(f"{name} {version(name)}" for name in ("python-flint", "highspy", "pycddlib"))
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {packages}")
if CLONES and not DATA.is_dir():
    lay_out(Path(CLONES), DATA)
for name in sys.argv[1:] or NAMES:
    print(f"\n## {name}\n", flush=True)
    if name in NEED_PUBLIC_MODELS and not DATA.is_dir():
        print("Skipped: it needs public models. Set EXACTFACET_CLONES as docs/performance.md says.")
    else:
        import_module(f"benchmarks.{'hulls.' * (name in ON_HULLS)}{name}").main()
