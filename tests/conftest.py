import os
import signal
from pathlib import Path

import pytest

# Tests keep their compiled kernels and tables with the checkout, not in the user's cache.
os.environ.setdefault("RIDEPOOL_CACHE", str(Path(__file__).parents[1] / ".pytest_cache/ridepool"))


@pytest.fixture(scope="module")
def ctrl_c():
    """SIGINT works here and in child processes, though a script's background jobs ignore it."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)
