"""Unchecked, a wrong index goes unnoticed in a small network and crashes in a large one."""

import os
import subprocess
import sys
from pathlib import Path


def test_no_index_is_out_of_bounds():
    command = [sys.executable, "-m", "tests.simulator.bounds_checked"]
    root, checked = Path(__file__).parents[2], os.environ | {"NUMBA_BOUNDSCHECK": "1"}
    subprocess.run(command, cwd=root, env=checked, check=True)
