"""The fewest vehicles for days that are booked ahead, beside VROOM, PyVRP and OR-Tools.

    python -m venv peers && peers/bin/pip install pyvroom==1.15.2 pyvrp==0.14.1 ortools==9.15.6755
    python -m benchmarks.booked_days TOWN FOLDER --peers peers/bin/python

ridepool is timed as a whole command, once its kernels are compiled. A peer gets the travel times
ready-made and a fleet of a fixed size, and is asked again with larger and smaller fleets until the
smallest that serves all is found. Each of those attempts has more time than ridepool has in all.
All routes pass the same check here, which shares nothing with the solvers.
"""

import argparse
import json
import os
import subprocess
import sys
from bisect import bisect_left
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from benchmarks.peer_solvers import SOLVERS, Routes

DEPOT, SEATS, WAIT, BOARDING, FACTOR = 2490, 6, 600, 30, 1.5
STEPS = 10  # in a second, for the peers, who take whole numbers. Rounding is in their favour
LENIENCY = 2  # seconds by which the check lets a limit be passed, for that rounding


class Day(NamedTuple):
    speed: float
    seeds: int
    peer_seconds: int  # for each attempt


DAYS = {
    "town_400": Day(1, 5, 30),
    "county_200": Day(0.333333, 5, 30),
    "town_2000": Day(1, 5, 90),
    "town_10000": Day(1, 1, 0),
}


class Result(NamedTuple):
    vehicles: float
    hours: float  # of driving
    seconds: float
    megabytes: float


def problem_of(town: Path, bookings: Path, speed: float, *more: int) -> dict[str, Any]:
    """In seconds, for the places as `peer_solvers` numbers them, and then for `more` nodes."""
    streets = pd.read_csv(town / "edges.csv").groupby(["from_node", "to_node"]).travel_time.min()
    tails, heads = (streets.index.get_level_values(level) for level in (0, 1))
    graph = csr_matrix((streets / speed + 1e-9, (tails, heads)), (max(*tails, *heads) + 1,) * 2)
    trips = pd.read_csv(bookings, parse_dates=["pickup_time"])
    nodes, places = np.unique(
        [DEPOT, *trips.origin, *trips.destination, *more], return_inverse=True
    )
    times = dijkstra(graph, indices=nodes)[:, nodes]
    wanted = (trips.pickup_time - trips.pickup_time.dt.normalize()).dt.total_seconds().to_numpy()
    direct = times[places[1 : len(trips) + 1], places[len(trips) + 1 :][: len(trips)]]
    latest = np.concatenate([[86_400], wanted + WAIT, wanted + WAIT + FACTOR * direct])
    earliest = np.concatenate([[0], wanted, wanted])
    return {"times": times, "places": places, "earliest": earliest, "latest": latest}


def checked(problem: dict[str, Any], routes: Routes) -> tuple[float, float]:
    """Vehicles and hours of driving, or infinities unless all are served within their limits."""
    places, count, driving = problem["places"], len(problem["places"]) // 2, 0.0
    is_sound = sorted(place for route in routes for place in route) == [*range(1, 2 * count + 1)]
    for route in routes:
        time, on_board = 0.0, set[int]()
        for here, there in pairwise([0, *route, 0]):
            drive = problem["times"][places[here], places[there]]
            time, driving = max(time + drive, problem["earliest"][there]), driving + drive
            is_sound &= time <= problem["latest"][there] + LENIENCY
            is_sound &= there <= count or there - count in on_board
            on_board = on_board | {there} if 0 < there <= count else on_board - {there - count}
            is_sound &= len(on_board) <= SEATS
            time += BOARDING
    return (len(routes), driving / 3_600) if is_sound else (np.inf, np.inf)


def timed(command: Sequence[object]) -> tuple[bytes, float, float]:
    """What it prints, its CPU-seconds and its peak memory in megabytes."""
    with subprocess.Popen([*map(str, command)], stdout=-1, stderr=subprocess.DEVNULL) as process:
        assert process.stdout is not None
        printed, (_, status, usage) = process.stdout.read(), os.wait4(process.pid, 0)
    assert status == 0, command
    return printed, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6


def with_ridepool(
    town: Path, bookings: Path, problem: dict[str, Any], folder: Path, *more: object
) -> Result:
    flags = f"--capacity {SEATS} --max-wait {WAIT} --boarding-time {BOARDING} --depot {DEPOT}"
    files = "--network", town, "--demand", bookings, "--no-report", "--routes", folder / "out.csv"
    _, *usage = timed([sys.executable, "-m", "ridepool", "route", *files, *flags.split(), *more])
    ids, visits = pd.Index(pd.read_csv(bookings).booking_id), pd.read_csv(folder / "out.csv")
    visits = visits[visits.booking_id.notna()]
    visits["place"] = 1 + ids.get_indexer(visits.booking_id) + len(ids) * (visits.kind == "dropoff")
    routes = [route.place.tolist() for _, route in visits.groupby("vehicle")]
    return Result(*checked(problem, routes), *usage)


def with_peer(
    python: str, name: str, problem: dict[str, Any], folder: Path, seconds: int, ours: int
) -> Result:
    """Its seconds are those of the attempt with the fewest vehicles that served all."""
    whole = {
        "times": np.rint(problem["times"][np.ix_(*[problem["places"]] * 2)] * STEPS).astype(int),
        "earliest": np.floor(problem["earliest"] * STEPS).astype(int),
        "latest": np.ceil(problem["latest"] * STEPS).astype(int),
    }
    np.savez(folder / "day.npz", seats=SEATS, service=BOARDING * STEPS, **whole)

    @cache
    def attempt(vehicles: int) -> Result:
        worker = Path(__file__).with_name("peer_solvers.py")
        printed, *usage = timed([python, worker, name, folder / "day.npz", vehicles, seconds])
        return Result(*checked(problem, json.loads(printed)), *usage)

    fleets = range(ours, round(1.6 * ours))
    found = bisect_left(fleets, True, key=lambda size: attempt(size).vehicles <= size)
    return attempt(fleets.start + found)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("town", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--peers", metavar="PYTHON")
    parser.add_argument("--days", nargs="+", choices=DAYS, default=DAYS)
    arguments = parser.parse_args()
    print("| Day | Solver | Vehicles | Hours of driving | CPU s | Peak MB |\n" + "|---" * 6 + "|")

    def show(name: str, solver: str, result: Result) -> None:
        cells = "{:g} | {:.1f} | {:.1f}".format(*result)
        memory = f"{result.megabytes:,.0f}" * (solver == "ridepool")  # a child starts with ours
        print(f"| `{name}` | {solver} | {cells} | {memory} |", flush=True)

    for name in arguments.days:
        day, bookings = DAYS[name], arguments.folder / f"{name}.csv"
        problem = problem_of(arguments.town, bookings, day.speed)
        with TemporaryDirectory() as scratch:
            ours = arguments.town, bookings, problem, Path(scratch), "--speed-factor", day.speed
            with_ridepool(*ours, "--effort", 1)  # compiles
            runs = [with_ridepool(*ours, "--seed", seed) for seed in range(day.seeds)]
            show(name, "ridepool", middle := Result(*map(median, zip(*runs, strict=True))))
            for solver in SOLVERS if arguments.peers and day.peer_seconds else ():
                limits = day.peer_seconds, round(middle.vehicles)
                show(
                    name,
                    solver,
                    with_peer(arguments.peers, solver, problem, Path(scratch), *limits),
                )


if __name__ == "__main__":
    main()
