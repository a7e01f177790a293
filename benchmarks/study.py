"""Two workers against one on a sample of the paper's study, and the cost of a finished study.

python benchmarks/study.py                           # the sample; about two minutes
python benchmarks/study.py results/ridepool.sqlite   # CPU-minutes of a finished study
"""

import argparse
import random
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml

from ridepool.base.locations import bundled
from ridepool.simulator.dispatchers.no_delay.dispatcher import NoDelay
from ridepool.simulator.run import compile_kernels
from ridepool.store.database import Database
from ridepool.study.config import load_config
from ridepool.study.folder import DATABASE, DEFAULT_CONFIG
from ridepool.study.missing import find_needs
from ridepool.study.study import open_study
from ridepool.study.tasks import RunTask

NUMBERS = "SELECT setting_id, status, requests, efficiency FROM runs ORDER BY 1"


def sample_runs(share: float) -> list[RunTask]:
    """A seeded share of the sweeps' runs, at the paper's lengths."""
    needs = find_needs(open_study(load_config(bundled("config.yaml"))), None)
    runs = [task for _, task in needs.tasks if isinstance(task, RunTask)]
    runs = [run for run in runs if not run.setting.protocol.time_series]
    return random.Random(0).sample(runs, round(share * len(runs)))


def sample_config(share: float) -> str:
    sweeps = {
        f"run_{number}": {
            "networks": run.label,
            "fleet_sizes": run.setting.fleet_size,
            "loads": run.setting.load,
            "capacities": run.setting.capacity or "unlimited",
        }
        for number, run in enumerate(sample_runs(share))
    }
    return yaml.safe_dump({"sweeps": sweeps})


def simulate(config: str, workers: int) -> tuple[float, list[tuple[object, ...]]]:
    """Seconds from the command's start until every run is stored, and the runs."""
    with TemporaryDirectory() as folder:
        Path(folder, DEFAULT_CONFIG).write_text(config)
        words = ["run", "--cores", str(workers), "--", "--until", "check_runs"]
        started = time.perf_counter()
        subprocess.run([sys.executable, "-m", "ridepool", *words], cwd=folder, check=True)
        return time.perf_counter() - started, Database(Path(folder, DATABASE)).rows(NUMBERS)


def compare_workers(share: float) -> None:
    config = sample_config(share)
    compile_kernels([NoDelay.name])
    (one, runs), (two, same_runs) = simulate(config, 1), simulate(config, 2)
    if runs != same_runs:
        raise SystemExit("The numbers depend on the number of workers.")
    print(f"{len(runs):,} runs: {one:.1f} s with one worker, {two:.1f} s with two")
    print(f"ratio {one / two:.2f}, start-up included; the numbers are the same")


def print_cost(path: Path) -> None:
    database = Database(path)
    by_status = database.rows(
        "SELECT status, count(*), total(requests), total(seconds) FROM runs GROUP BY 1"
    )
    total = ("all", *(sum(row[column] for row in by_status) for column in (1, 2, 3)))
    for status, runs, requests, seconds in [*by_status, total]:
        print(f"{status:<11}{runs:>8,} runs{requests:>17,.0f} requests{seconds / 60:>8.1f} CPU-min")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("database", type=Path, nargs="?")
    parser.add_argument("--share", type=float, default=0.04, help="of the study's runs to sample")
    arguments = parser.parse_args()
    if arguments.database:
        print_cost(arguments.database)
    else:
        compare_workers(arguments.share)


if __name__ == "__main__":
    main()
