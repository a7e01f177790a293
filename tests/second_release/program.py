"""A user's program, written against the second release. It must keep working as it is.

Run in a copy of this folder, with the database unpacked in results/, it prints expected.json.
"""

import json
import subprocess
import sys
from pathlib import Path

import pandas as pd

import ridepool

DATABASE = "results/ridepool.sqlite"
VIEWS = "results sweep_results period_results sizings required_fleets law_tests law_summary"
DAY = {"demand": "trips.csv", "window": "07:00-10:00", "period": "1h", "dispatcher": "balanced"}
DAY_FLAGS = "--network town --demand trips.csv --window 07:00-10:00 --period 1h"
PLAN = "capacity status fleet_size schedule vehicle_hours paid_hours cost_per_day cost_per_trip"
COMMANDS = {
    "network": (
        "network town --demand trips.csv --days mon-fri --time-zone Europe/Berlin "
        "--column time=time --area 8,50,9,51 --speed-factor 0.9"
    ),
    "replay": (
        f"simulate {DAY_FLAGS} --replay --dispatcher balanced --fleet-schedule schedule.csv "
        "--capacity 4 --speed-factor speeds.csv --rebalance --trips trips-out.csv"
    ),
    "rule": (
        "simulate --network town --rate 40 --fleet 3 --capacity 2 --requests 300 --ride-factor 2 "
        "--ride-slack 1min --measure-p-delay --dispatcher rule.py:soonest"
    ),
    "predict": "predict --network ring_25 --load 2 --capacity 4 --method unlimited-run --fleet 8",
}
SIZE = (
    f"size {DAY_FLAGS} --dispatcher balanced --capacity 4 --served-share 95% --shortest-shift 2h "
    f"--cost-per-hour 30 --cost-per-km 0.5 --requests 300 --no-report --database {DATABASE}"
)


def plain(frame):
    return frame.astype(object).where(frame.notna(), None).to_dict("list")


def least_delay(request, offers):
    return min(offers, key=lambda offer: (offer.delay_to_others, offer.pickup_time - request.time))


def functions():
    day = ridepool.simulate("town", fleet_schedule={"07:00": 4, "09:00": 2}, trips=True, **DAY)
    own = ridepool.simulate("ring_25", fleet_size=4, load=1, requests=200, dispatcher=least_delay)
    streets = pd.read_csv("town/edges.csv")
    framed = ridepool.simulate(streets, fleet_size=3, rate=30, requests=200, dispatcher="balanced")
    swept = ridepool.sweep(
        networks="ring_25",
        fleet_sizes=[3, 6],
        loads=1,
        requests=200,
        dispatcher="balanced",
        max_wait=[5, 10],
        progress=False,
    )
    figures = ridepool.figure("waits", swept), ridepool.figure("sweep_law_efficiency")
    asked = {"served_share": "95%", "shortest_shift": "2h", "cost_per_hour": 30, "cost_per_km": 0.5}
    sizing = ridepool.size("town", capacities=4, requests=300, database=DATABASE, **asked, **DAY)
    [plan] = sizing.options
    planned = ridepool.simulate("town", fleet_schedule=plan.schedule, capacity=4, **DAY)
    return {
        "day": day.to_dict(),
        "trips": plain(day.trips.head(12)),
        "own": own.to_dict(),
        "framed": framed.to_dict(),
        "sweep": plain(swept.drop(columns="capacity")),
        "figures": [type(figure).__name__ for figure in figures],
        "size": {name: plan.to_dict()[name] for name in PLAN.split()},
        "paid_hours": sum(shift.paid_hours for shift in plan.shifts),
        "runs_simulated": sizing.runs_simulated,
        "planned": planned.to_dict(),
        "snakefile": Path(ridepool.snakefile()).name,
    }


def command(words):
    program = [sys.executable, "-m", "ridepool", *words.split(), "--json"]
    return json.loads(subprocess.check_output(program))


def view(name):
    """Its rows that a study asked for. Other shifts may cover a schedule in as many hours."""
    frame = ridepool.query(f"SELECT * FROM {name}", database=DATABASE)
    frame = frame[frame["in_study"] == 1] if "in_study" in frame else frame
    return plain(frame.assign(shifts=None) if "shifts" in frame else frame)


found = {
    "views": {name: view(name) for name in VIEWS.split()},
    "functions": functions(),
    "commands": {name: command(words) for name, words in COMMANDS.items()},
    "size": {name: plan[name] for plan in command(SIZE)["options"] for name in PLAN.split()},
    "trips": Path("trips-out.csv").read_text(encoding="utf-8").splitlines()[:12],
}
print(json.dumps(found))
