"""The time and memory of a day plan for 400,000 trips in Manhattan.

python -m benchmarks.metropolis DIR
"""

import argparse
import json
import resource
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

import numpy as np
import pandas as pd

ROWS = 443_500  # of which 400,000 are kept; the others are off the map, or end where they start
JITTER = 300  # seconds, so that the copies of a trip are not requested together
LIMITS: dict[str, Any] = {"capacity": 6, "max_wait": "10min", "stop_time": "30s", "rebalance": True}


def manhattan(cities: Path) -> tuple[Path, Path]:
    return cities / "manhattan/manhattan_network.json", cities / "manhattan/nyc_20k.csv"


def write_large_day(cities: Path, folder: Path) -> Path:
    """Manhattan's trips, drawn with replacement and each moved a little within the day."""
    random = np.random.default_rng(0)
    trips = pd.read_csv(manhattan(cities)[1], parse_dates=["departure_time"])
    trips = trips.sample(ROWS, replace=True, random_state=random)
    midnight = trips["departure_time"].min().normalize()
    moved = pd.to_timedelta(random.integers(-JITTER, JITTER + 1, ROWS), "s")
    since = (trips["departure_time"] + moved - midnight) % pd.Timedelta(days=1)
    trips = trips.assign(departure_time=midnight + since, request_id=range(ROWS))
    trips.sort_values("departure_time").to_csv(folder / "day.csv", index=False)
    return folder / "day.csv"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cities", type=Path, help="a folder with manhattan/")
    parser.add_argument("--dispatcher", default="balanced")
    arguments = parser.parse_args()
    cities = arguments.cities.resolve()
    with TemporaryDirectory() as folder:
        files = [
            "--network",
            manhattan(cities)[0],
            "--demand",
            write_large_day(cities, Path(folder)),
        ]
        question = "--period 1h --served-share 95% --capacity 6 --max-wait 10min --stop-time 30s"
        command = [sys.executable, "-m", "ridepool", "size", *map(str, files), *question.split()]
        command += ["--rebalance", "--dispatcher", arguments.dispatcher, "--json"]
        began = perf_counter()
        answer = json.loads(subprocess.check_output(command, cwd=folder))
        seconds = perf_counter() - began
    [option], usage = answer["options"], resource.getrusage(resource.RUSAGE_CHILDREN)
    print(f"{option['vehicle_hours']:,} vehicle-hours, {option['fleet_size']:,} at the peak")
    print(f"{seconds:.0f} s, {usage.ru_utime:.0f} CPU-s, at most {usage.ru_maxrss / 1e3:,.0f} MB")


if __name__ == "__main__":
    main()
