from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Seeded, so that a failure repeats; `--hypothesis-profile thorough` searches further.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("thorough", settings.get_profile("seeded"), derandomize=False, max_examples=2000)
settings.load_profile("seeded")
# Hypothesis also draws literals from whichever of our modules happen to be loaded, which would make the
# examples depend on the order of the tests. The switch is private. Under a release that lacks it the
# tests run all the same, and a failure may then repeat only in the same order.
with suppress(ImportError):
    from hypothesis.internal import constants_ast
    from hypothesis.internal.conjecture import providers

    if hasattr(providers, "_get_local_constants") and hasattr(constants_ast, "Constants"):
        providers._get_local_constants = constants_ast.Constants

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


@pytest.fixture(scope="module", params=["floats", "no-float"])
def no_float(request):
    """Tiny LPs skip HiGHS by default. Here they must not, or the floating-point path would go untested."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("exactfacet.lp.solver.FLOATS_FROM_NONZEROS", 0)
        yield request.param == "no-float"
