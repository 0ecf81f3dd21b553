"""`python -m benchmarks [NAME ...]` runs the named benchmarks, or all of them."""

import compileall
import os
import platform
import sys
from importlib import import_module
from importlib.metadata import version

from benchmarks.instances import DATA, ROOT

NAMES = ("netlib", "cuts", "scale", "growth", "commands", "audits", "reading", "truth", "experiments")
NEED_PUBLIC_MODELS = ("netlib", "audits")

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"unknown benchmark {min(unknown)!r}; choose from {', '.join(NAMES)}")
# An installed package has its bytecode, and a checkout may not.
compileall.compile_dir(ROOT / "exactfacet", quiet=1)
packages = ", ".join(f"{name} {version(name)}" for name in ("python-flint", "highspy", "pycddlib"))
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {packages}")
for name in sys.argv[1:] or NAMES:
    print(f"\n## {name}\n", flush=True)
    if name in NEED_PUBLIC_MODELS and not DATA.is_dir():
        print("Skipped: the public models are not at ../shared/data.")
    else:
        import_module(f"benchmarks.{name}").main()
