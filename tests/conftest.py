from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers
from hypothesis.internal.constants_ast import Constants

# Seeded, so that a failure repeats; `--hypothesis-profile thorough` searches further.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("thorough", settings.get_profile("seeded"), derandomize=False, max_examples=2000)
settings.load_profile("seeded")
# Hypothesis also draws literals from whichever of our modules happen to be loaded, which would make the
# examples depend on the order of the tests. This is not public, so the `dev` extra pins its version.
providers._get_local_constants = Constants

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def data():
    """The folder of public models beside the repository."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public models are not at ../shared/data")
    return folder


@pytest.fixture(scope="session")
def examples():
    return ROOT / "examples"
