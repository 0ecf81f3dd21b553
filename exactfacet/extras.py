"""Importing optional packages, with the install line when one is absent."""

from __future__ import annotations

import importlib
from types import ModuleType

from exactfacet.errors import MissingDependencyError

_CDD_HEADERS = "sudo apt-get install libcdd-dev libgmp-dev   (macOS: brew install cddlib gmp)"
_PACKAGES = {
    "cbc": "mip",
    "cdd": "pycddlib",
    "cluster": '"dask[distributed]"',
    "plot": "matplotlib",
    "scip": "pyscipopt",
    "testing": "hypothesis",
}


def require(module: str, extra: str, purpose: str) -> ModuleType:
    """Import `module`, which the extra named `extra` provides and `purpose` needs.

    Raises:
        MissingDependencyError: It cannot be imported. The message has the line that installs the extra.

    >>> require("fractions", "cdd", "this example").__name__
    'fractions'
    """
    try:
        return importlib.import_module(module)
    except ImportError as error:
        steps = [_CDD_HEADERS] * (extra == "cdd") + [f"pip install {_PACKAGES[extra]}"]
        lines = "".join(f"\n    {step}" for step in steps)
        raise MissingDependencyError(
            f"{purpose} needs the extra '{extra}' ({module} cannot be imported). Install it:{lines}"
        ) from error
