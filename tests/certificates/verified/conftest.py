import shutil
from contextlib import closing

import pytest

from exactfacet.certificates.verified.program import Kernel


@pytest.fixture(scope="module")
def kernel():
    """It is asked directly, so that checker.py stops nothing on the way."""
    if not shutil.which("exactfacet-kernel"):
        pytest.skip("the kernel is not on the path; `make test-verified` builds it and runs these tests")
    with closing(Kernel()) as running:
        yield running
