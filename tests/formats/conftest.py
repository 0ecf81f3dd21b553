import warnings

import pytest

from exactfacet.errors import InputWarning


@pytest.fixture(autouse=True)
def no_unexpected_warning():
    """A warning that a test does not expect is a failure."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", InputWarning)
        yield
