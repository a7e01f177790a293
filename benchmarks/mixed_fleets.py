"""The fewest vehicles with wheelchairs, two kinds, two depots and breaks, beside VROOM.

    python -m benchmarks.mixed_fleets TOWN FOLDER --peers peers/bin/python

VROOM gets the vehicles that ridepool chose, and then one more at a time until it serves all. It may
also take a break in the middle of a drive. All routes pass the same check here.

It needs pyvroom 1.14.0, since 1.15.2 leaves out every booking that lies before a break's window.
"""

import argparse
import json
import sys
from itertools import pairwise
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.booked_days import (
    BOARDING,
    DAYS,
    DEPOT,
    LENIENCY,
    STEPS,
    WAIT,
    Result,
    problem_of,
    timed,
)

WHEELCHAIR_SHARE, WHEELCHAIR_TIME, BREAK = 0.12, 120, 1_800
MOST_ATTEMPTS = 8
OTHER_DEPOT, SHIFT = 7369, (6, 19)
BREAK_WINDOWS = {"town_400": (8, 10), "county_200": (11, 13)}  # hours, around each day's middle
KINDS = pd.DataFrame(
    [
        ("North van", 3, 4, 2, DEPOT),
        ("South van", 3, 4, 2, OTHER_DEPOT),
        ("North car", 15, 6, 0, DEPOT),
        ("South car", 15, 6, 0, OTHER_DEPOT),
    ],
    columns=["name", "count", "seats", "wheelchairs", "depot"],
)
Routes = list[tuple[int, list[int]]]  # a row of KINDS, and its places


def mixed_problem(town: Path, bookings: Path, speed: float, name: str) -> dict[str, Any]:
    """The second depot is the last place."""
    problem = problem_of(town, bookings, speed, OTHER_DEPOT)
    chairs = pd.read_csv(bookings).wheelchairs.to_numpy()
    return problem | {
        "chairs": chairs,
        "service": np.hstack([0, *[np.where(chairs, WHEELCHAIR_TIME, BOARDING)] * 2, 0]),
        "shift": np.multiply(SHIFT, 3_600),
        "break_begins": np.multiply(BREAK_WINDOWS[name], 3_600) - [0, BREAK],
    }


def depot_of(problem: dict[str, Any], kind: int) -> int:
    return 0 if KINDS.depot[kind] == DEPOT else len(problem["places"]) - 1


def driving_of(problem: dict[str, Any], kind: int, route: list[int]) -> float:
    """In seconds, or infinity if the route breaks a limit wherever it takes its break."""
    count, places, depot = len(problem["chairs"]), problem["places"], depot_of(problem, kind)
    (first, last), (start, end) = problem["break_begins"], problem["shift"]
    on_board, driving, unrested, rested = set[int](), 0.0, start, np.inf
    for here, there in pairwise([depot, *route, depot]):
        drive = problem["times"][places[here], places[there]]
        rested, driving = rested + drive, driving + drive
        if not on_board and unrested <= last + LENIENCY:
            rested = min(rested, max(unrested + drive, first) + BREAK)
        earliest, latest = (
            (problem[at][there] for at in ("earliest", "latest")) if there != depot else (0, end)
        )
        begins = np.maximum([unrested + drive, rested], earliest)
        unrested, rested = (
            np.where(begins <= latest + LENIENCY, begins, np.inf) + problem["service"][there]
        )
        if there != depot:
            is_known = there <= count or there - count in on_board
            on_board ^= {there if there <= count else there - count}
            chairs = sum(problem["chairs"][booking - 1] for booking in on_board)
            fits = chairs <= KINDS.wheelchairs[kind] and len(on_board) - chairs <= KINDS.seats[kind]
            driving += 0 if is_known and fits else np.inf
    return driving if rested < np.inf else np.inf


def checked(problem: dict[str, Any], routes: Routes) -> tuple[float, float]:
    visited = sorted(place for _, route in routes for place in route)
    hours = sum(driving_of(problem, *each) for each in routes) / 3_600
    used = np.bincount([kind for kind, _ in routes], minlength=len(KINDS))
    is_sound = visited == [*range(1, 2 * len(problem["chairs"]) + 1)] and all(
        used <= KINDS["count"]
    )
    return (len(routes), hours) if is_sound and hours < np.inf else (np.inf, np.inf)


def with_ridepool(problem: dict[str, Any], folder: Path, *more: object) -> tuple[Result, Routes]:
    flags = f"--max-wait {WAIT} --boarding-time {BOARDING} --wheelchair-time {WHEELCHAIR_TIME}"
    files = [f"--{name}={folder / name}.csv" for name in ("demand", "vehicles", "routes")]
    command = [sys.executable, "-m", "ridepool", "route", "--no-report", *files, *flags.split()]
    _, *usage = timed([*command, *more])
    ids = pd.Index(pd.read_csv(folder / "demand.csv").booking_id)
    visits = pd.read_csv(folder / "routes.csv").dropna(subset="booking_id")
    visits["place"] = 1 + ids.get_indexer(visits.booking_id) + len(ids) * (visits.kind == "dropoff")
    routes = [
        (KINDS.name.tolist().index(str(name).rpartition(" ")[0]), route.place.tolist())
        for name, route in visits.groupby("vehicle")
    ]
    return Result(*checked(problem, routes), *usage), routes


def with_vroom(python: str, problem: dict[str, Any], folder: Path, kinds: list[int]) -> Result:
    """Its seconds are those of the first attempt that served all. Vans are added before cars."""
    whole = {name: problem[name] * STEPS for name in ("service", "shift", "break_begins")}
    whole["times"] = np.rint(problem["times"][np.ix_(*[problem["places"]] * 2)] * STEPS).astype(int)
    whole["earliest"] = np.floor(problem["earliest"] * STEPS).astype(int)
    whole["latest"] = np.ceil(problem["latest"] * STEPS).astype(int)
    for _ in range(MOST_ATTEMPTS):
        fleet = [(depot_of(problem, at), KINDS.seats[at], KINDS.wheelchairs[at]) for at in kinds]
        np.savez(
            folder / "day.npz", fleet=fleet, chairs=problem["chairs"], rest=BREAK * STEPS, **whole
        )
        worker = Path(__file__).with_name("peer_solvers.py")
        printed, *usage = timed([python, worker, "mixed", folder / "day.npz", len(kinds), 0])
        routes = [(kinds[vehicle], route) for vehicle, *route in json.loads(printed)]
        if (result := Result(*checked(problem, routes), *usage)).vehicles < np.inf:
            return result
        spare = [at for at in range(len(KINDS)) if kinds.count(at) < KINDS["count"][at]]
        kinds = [*kinds, min(spare, key=lambda at: (not KINDS.wheelchairs[at], kinds.count(at)))]
    raise SystemExit(f"VROOM has not served all with {len(kinds) - 1} vehicles.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("town", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--peers", metavar="PYTHON")
    arguments = parser.parse_args()
    print("| Day | Solver | Vehicles | Hours of driving | CPU s |\n" + "|---" * 5 + "|")
    for name, (first, last) in BREAK_WINDOWS.items():
        trips, day = pd.read_csv(arguments.folder / f"{name}.csv"), DAYS[name]
        order = np.random.default_rng(0).permutation(len(trips))
        trips["wheelchairs"] = (order < WHEELCHAIR_SHARE * len(trips)).astype(int)
        hours = {"start": SHIFT[0], "end": SHIFT[1], "break_start": first, "break_end": last}
        with TemporaryDirectory() as scratch:
            folder = Path(scratch)
            trips.to_csv(folder / "demand.csv", index=False)
            KINDS.assign(**hours, break_length_s=BREAK).to_csv(folder / "vehicles.csv", index=False)
            problem = mixed_problem(arguments.town, folder / "demand.csv", day.speed, name)
            ours = problem, folder, "--network", arguments.town, "--speed-factor", day.speed
            with_ridepool(*ours, "--effort", 1)  # compiles
            runs = sorted(with_ridepool(*ours, "--seed", seed) for seed in range(day.seeds))
            results = {"ridepool": Result(*map(median, zip(*(at[0] for at in runs), strict=True)))}
            if arguments.peers:
                kinds = [kind for kind, _ in runs[len(runs) // 2][1]]
                results["VROOM"] = with_vroom(arguments.peers, problem, folder, kinds)
        for solver, result in results.items():
            print(
                f"| `{name}` | {solver} | " + "{:g} | {:.1f} | {:.1f} |".format(*result), flush=True
            )


if __name__ == "__main__":
    main()
