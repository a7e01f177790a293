"""How soon a town is ready to simulate, and how much memory a large one takes. Needs Linux.

python benchmarks/towns.py fleetpy-example
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

CITY_SHAPE = (200, 250)
CITY_STOPS = 3_000
SMALL_RUN = "--fleet 10 --load 0.5 --requests 100"
CITY_RUN = f"--stops {CITY_STOPS} --fleet 200 --load 1 --capacity 6 --requests 5000"
# Reads the whole table, says so, and waits to be measured.
WORKER = """import sys, ridepool
town = ridepool.open_scenario(sys.argv[1])
input(town.mean_trip)
"""


def simulate(label: str, network: Path | str, flags: str, status: int = 0) -> str:
    """Run the command in a process of its own, print what that took, and return its messages."""
    command = [sys.executable, "-m", "ridepool", "simulate", "--network", str(network)]
    began = time.perf_counter()
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen([*command, *flags.split()], stdout=log, stderr=log)
        _, ending, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(ending)
        log.seek(0)
        messages = log.read()
    if process.returncode != status:
        sys.exit(f"{label} ended with status {process.returncode}:\n{messages}")
    seconds, cpu = time.perf_counter() - began, usage.ru_utime + usage.ru_stime
    print(f"{label:<48}{seconds:8.1f}{cpu:8.1f}{usage.ru_maxrss * 1024 / 1e6:9,.0f}", flush=True)
    return messages


def table_in_workers(town: Path, count: int) -> tuple[float, float]:
    """Megabytes of the table that the workers see in all, and that they occupy in all."""
    command = [sys.executable, "-c", WORKER, str(town)]
    pipe = subprocess.PIPE
    workers = [subprocess.Popen(command, stdin=pipe, stdout=pipe) for _ in range(count)]
    for worker in workers:
        assert worker.stdout is not None
        worker.stdout.read(1)
    maps = [region for worker in workers for region in psutil.Process(worker.pid).memory_maps()]
    tables = [region for region in maps if region.path.endswith(".int32")]
    for worker in workers:
        worker.communicate(b"\n")
    return sum(table.rss for table in tables) / 1e6, sum(table.pss for table in tables) / 1e6


def write_city(path: Path) -> None:
    """A grid of uneven blocks, in which every fourth row is one-way."""
    nodes = np.arange(np.prod(CITY_SHAPE)).reshape(CITY_SHAPE)
    tails = np.concatenate([nodes[:, :-1].ravel(), nodes[:-1].ravel()])
    heads = np.concatenate([nodes[:, 1:].ravel(), nodes[1:].ravel()])
    one_way = (heads == tails + 1) & (tails // CITY_SHAPE[1] % 4 == 1)
    generator = np.random.default_rng(0)
    metres = generator.integers(50, 150, len(tails))
    speeds = generator.choice([30, 50], len(tails))
    rows = np.column_stack([tails, heads, metres, speeds, one_way])
    np.savetxt(path, rows, "%d", ",", header="from,to,length_m,speed_kmh,oneway", comments="")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("town", type=Path, help="a street file or folder that states its units")
    town = parser.parse_args().town
    print(f"{'ridepool simulate':<48}{'seconds':>8}{'CPU s':>8}{'peak MB':>9}")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["RIDEPOOL_CACHE"] = folder
        simulate("ring_5, which compiles the simulator", "ring_5", SMALL_RUN)
        simulate(f"{town.name}, first time", town, SMALL_RUN)
        simulate(f"{town.name}, again", town, SMALL_RUN)
        seen, occupied = table_in_workers(town, 4)

        city, nodes = Path(folder, "city.csv"), f"{np.prod(CITY_SHAPE):,} nodes"
        write_city(city)
        refusal = simulate(f"{nodes}, all of them stops: refused", city, SMALL_RUN, status=2)
        simulate(f"{nodes}, {CITY_STOPS:,} stops, first time", city, CITY_RUN)
        simulate(f"{nodes}, {CITY_STOPS:,} stops, again", city, CITY_RUN)
    print(f"\nFour workers on {town.name} read {seen:,.0f} MB of tables in {occupied:,.0f} MB.")
    print(refusal, end="")


if __name__ == "__main__":
    main()
