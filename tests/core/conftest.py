import pytest

from exactfacet.lp import solver


@pytest.fixture(scope="module", params=["floats", "no-float"])
def no_float(request):
    """Tiny LPs skip HiGHS by default. Here they must not, or the floating-point path would go untested."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solver, "FLOATS_FROM_NONZEROS", 0)
        yield request.param == "no-float"
