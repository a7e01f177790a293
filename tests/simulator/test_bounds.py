"""Unchecked, a wrong index goes unnoticed in a small network and crashes in a large one."""

import os
import subprocess
import sys
from pathlib import Path


def test_no_index_is_out_of_bounds():
    command = [sys.executable, "-m", "tests.simulator.bounds_checked"]
    # Optimising would take far longer than these small runs. With a cache of its own, the other
    # tests need not wait for its lock.
    checked = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_OPT": "0"}
    checked["RIDEPOOL_CACHE"] = str(Path(os.environ["RIDEPOOL_CACHE"], "bounds-checked"))
    subprocess.run(command, cwd=Path(__file__).parents[2], env=os.environ | checked, check=True)
