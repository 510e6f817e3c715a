import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def extra_data():
    """The folder of data sets that may be checked against but not redistributed."""
    folder = os.environ.get("KERNELCORE_EXTRA_DATA")
    if not folder:
        pytest.skip("KERNELCORE_EXTRA_DATA is not set")
    return Path(folder)


@pytest.fixture(autouse=True)
def rewind_rng(request):
    """Put a module's RNG back after each test, so that its draws do not depend on the tests' order."""
    rng = getattr(request.module, "RNG", None)
    state = rng and rng.bit_generator.state
    yield
    if rng:
        rng.bit_generator.state = state
