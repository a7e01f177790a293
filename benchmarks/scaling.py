"""How the cost of a request grows with the fleet and the network, memory, and start-up.

python -m benchmarks.scaling
"""

import os
import subprocess
import sys
from statistics import median
from time import perf_counter

from benchmarks.speed import microseconds
from ridepool.inputs.opening import open_scenario
from ridepool.simulator.course import Protocol
from ridepool.simulator.dispatchers.no_delay.dispatcher import NoDelay
from ridepool.simulator.run import compile_kernels
from ridepool.simulator.setting import Setting

TURNS = 3
SHORTER = Protocol(requests=300_000)
GROWTH = (
    (("torus_100", Setting(1_000, 6, 8)), ("torus_100", Setting(10_000, 6, 8))),
    (("torus_100", Setting(167, 2, 8)), ("torus_2500", Setting(2_000, 2, 8, protocol=SHORTER))),
)
LARGEST = "simulate --network delaunay_100 --fleet 1500 --load 4 --capacity 8"
OVERLOADED = "simulate --network cayley_46 --fleet 1500 --load 7.5 --capacity 8"
SMALL = "simulate --network torus_25 --fleet 50 --load 3 --capacity 8"
# A child starts with its parent's peak, so a small process has to stand in between.
PEAK_OF_CHILD = (
    "import resource, subprocess, sys;"
    "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def command(words: str) -> list[str]:
    return [sys.executable, "-m", "ridepool", *words.split()]


def peak_megabytes(words: str) -> float:
    peak = subprocess.check_output([sys.executable, "-c", PEAK_OF_CHILD, *command(words)])
    return int(peak) * (1 if sys.platform == "darwin" else 1024) / 1e6


def seconds(words: str) -> float:
    began = perf_counter()
    subprocess.run(command(words), check=True, capture_output=True)
    return perf_counter() - began


def main() -> None:
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    compile_kernels([NoDelay.name])
    for pair in GROWTH:
        # In turns, so that a slow spell of the machine hits both.
        cases = [(open_scenario(name), setting) for name, setting in pair]
        turns = [[microseconds(*case, replications=1) for case in cases] for _ in range(TURNS)]
        costs = [median(column) for column in zip(*turns, strict=True)]
        for (name, setting), cost in zip(pair, costs, strict=True):
            print(f"{name}, {setting.fleet_size:,} vehicles, x = {setting.load:g}: {cost:.2f} µs")
        print(f"  ratio {costs[1] / costs[0]:.2f}")
    for words in (f"{LARGEST} --requests 1000000", f"{LARGEST} --requests 10000000", OVERLOADED):
        print(f"ridepool {words}: {peak_megabytes(words):.0f} MB")
    for words in (SMALL, "--help"):
        print(f"ridepool {words}: {median(seconds(words) for _ in range(7)):.2f} s")


if __name__ == "__main__":
    main()
