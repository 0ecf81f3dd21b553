import importlib.util
from pathlib import Path

import pytest

from exactfacet.integer.nodes import conflicts


@pytest.fixture
def as_if_large(monkeypatch):
    """Small models get the floats, the sweeps and the search for conflicts that larger ones get."""
    monkeypatch.setattr("exactfacet.lp.solver.FLOATS_FROM_NONZEROS", 0)


@pytest.fixture
def uncompiled(monkeypatch):
    """The search for conflicts as it runs where no compiler was found."""
    source = Path(conflicts.__file__).with_name("nogoods.py")
    module = importlib.util.module_from_spec(spec := importlib.util.spec_from_file_location("plain", source))
    spec.loader.exec_module(module)
    monkeypatch.setattr(conflicts, "nogoods", module)
