import subprocess
import sys
from pathlib import Path


def test_the_installed_wheel_runs_a_study_outside_the_checkout():
    subprocess.run(
        [sys.executable, Path(__file__).with_name("check_install.py"), "wheel"], check=True
    )
