"""What all tests share. As a program, this compiles the kernels for them."""

import os
import signal
from pathlib import Path

import pytest

from ridepool.base.start_up import shorten_start_up

# Tests keep their compiled kernels and tables with the checkout, not in the user's cache.
os.environ.setdefault("RIDEPOOL_CACHE", str(Path(__file__).parents[1] / ".pytest_cache/ridepool"))
shorten_start_up()

# These start first, so that the workers end together.
LONGEST_FILES = [
    "tests/simulator/test_bounds.py",
    "tests/study/test_snakemake.py",
    "tests/study/test_workflow.py",
    "tests/study/test_faults.py",
    "tests/study/test_research.py",
    "tests/simulator/insertion/test_agreement.py",
    "tests/sizing/test_day_plans.py",
    "tests/simulator/test_agreement.py",
    "tests/figures/test_board_pages.py",
    "tests/booked/test_lookahead.py",
    "tests/study/test_install.py",
    "tests/sizing/test_sizing.py",
    "tests/test_promises.py",
]


def pytest_collection_modifyitems(items):
    ranks = {name: rank for rank, name in enumerate(LONGEST_FILES)}
    items.sort(key=lambda item: ranks.get(item.nodeid.partition("::")[0], len(ranks)))


@pytest.fixture(scope="module")
def ctrl_c():
    """SIGINT works here and in child processes, though a script's background jobs ignore it."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


if __name__ == "__main__":
    from ridepool.simulator.dispatchers.registry import DISPATCHERS
    from ridepool.simulator.run import compile_kernels

    compile_kernels([*DISPATCHERS, "any.py:rule"])
