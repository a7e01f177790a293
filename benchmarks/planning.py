"""How long a rerun takes to find that 100,000 stored runs are all it needs.

    python benchmarks/planning.py

The outcomes are made up, because only their number matters here.
"""

import subprocess
import sys
import time
from contextlib import chdir
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

from ridepool.simulator.measuring.outcome import MEASUREMENTS, Outcome
from ridepool.simulator.setting import Setting
from ridepool.store.database import Database
from ridepool.store.records import RunRecord
from ridepool.store.runs import add_runs
from ridepool.study.config import load_config
from ridepool.study.folder import DATABASE, DEFAULT_CONFIG
from ridepool.study.study import open_study

CONFIG = """
sweeps:
  large:
    networks: [ring_25, torus_25, city_16, grid_100, cayley_46]
    fleet_sizes: {from: 1, to: 400}
    loads: {from: 0.5, to: 5, step: 0.5}
    capacities: [6, 7, 8, 9, unlimited]
"""


def made_up(setting: Setting) -> Outcome:
    efficiency = setting.fleet_size / (setting.fleet_size + 20 + setting.load)
    shares = dict.fromkeys(MEASUREMENTS, efficiency / 3)
    return Outcome.from_dict({"status": "steady", **shares, "efficiency": efficiency})


def fill_database() -> int:
    members = chain(*open_study(load_config(DEFAULT_CONFIG)).settings.values())
    records = (
        RunRecord.of(each.scenario, each.setting, 0, made_up(each.setting)) for each in members
    )
    return add_runs(Database(DATABASE, write=True), records)


def timed(*words: str) -> tuple[float, str]:
    started = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-m", "ridepool", *words], capture_output=True, text=True
    )
    if done.returncode or "Simulating" in done.stderr:
        raise SystemExit(done.stderr)
    return time.perf_counter() - started, done.stderr + done.stdout


def main() -> None:
    with TemporaryDirectory() as folder, chdir(folder):
        Path(DEFAULT_CONFIG).write_text(CONFIG)
        print(f"{fill_database():,} stored runs")
        print(f"first pass, with analysis and figures   {timed('run')[0]:6.1f} s")
        seconds, output = timed("run")
        assert "Everything is up to date" in output, output
        print(f"rerun, nothing changed                  {seconds:6.1f} s")
        print(f"ridepool status                         {timed('status')[0]:6.1f} s")
        Path(DEFAULT_CONFIG).write_text(CONFIG + "title: Changed\n")
        seconds, _ = timed("run", "--", "--until", "check_runs")
        print(f"planning after a change to the config   {seconds:6.1f} s")


if __name__ == "__main__":
    main()
