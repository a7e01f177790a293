"""Whether the rosters that `size` writes meet their targets on fresh days, and are lean.

    python -m benchmarks.rosters CITIES BOOKED [NAME ...]

Each roster is read back from its file, and then once more without the shift that carries the most.
"""

import argparse
import logging
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import pandas as pd

import ridepool
from benchmarks.lookahead import COUNTY, PEAKS, RUSH, opened
from ridepool.api.sizing import write_schedules
from ridepool.simulator.measuring.outcome import WHEELCHAIRS, Period, combine
from ridepool.sizing.targets import Target, format_measure

FRESH_DAYS, COUNTING_DAYS = 200, 20
BREAKS = {"longest_shift": "9h", "break_after": "5h", "break_length": "30min"}
DAYTIME = {"window": "06:00-20:00"}


def mix(accessible: int, others: int, **more: list[Any]) -> list[dict[str, Any]]:
    kinds = {"name": ["Van", "Car"], "count": [accessible, others], "seats": [4, 6]}
    return pd.DataFrame(kinds | {"wheelchairs": [2, 0]} | more).to_dict("records")


class Case(NamedTuple):
    place: str
    reading: dict[str, Any]
    service: dict[str, Any]
    asked: dict[str, Any]


CASES = {
    "County, booked ahead": Case(
        "county_200",
        COUNTY,
        {"depot": 2490},
        {"vehicles": mix(1, 2), "shortest_shift": "6h", **BREAKS},
    ),
    "Town, two depots": Case(
        "town_400",
        {"window": "07:00-11:00"},
        {"booked_ahead": 0.5},
        {"vehicles": mix(1, 1, depot=[2490, 7369]), "shortest_shift": "2h", "break_after": "3h"},
    ),
    "Two peaks, no notice": Case(
        "Gridville",
        PEAKS | DAYTIME,
        {"rate": 60, "depot": "A1", "max_wait": 900},
        {"vehicles": mix(1, 2), "p95_wait": "10min", **BREAKS},
    ),
    "Slow rush hours": Case(
        "Nootdorp",
        PEAKS | RUSH | DAYTIME,
        {"rate": 30, "booked_ahead": 0.8, "ride_factor": 2, "ride_slack": "5min"},
        {"vehicles": mix(1, 1), "shortest_shift": "6h", **BREAKS},
    ),
    "Rural": Case(
        "Lima",
        PEAKS | {"length_unit": "ft"},
        {"rate": 10, "booked_ahead": 0.6, "max_wait": 1_200},
        {"vehicles": [{"seats": 6, "wheelchairs": 1}], "served_share": 0.9, **BREAKS},
    ),
    "Taxis, short waits": Case(
        "Helsinki",
        PEAKS | DAYTIME,
        {"rate": 60, "max_wait": 420},
        {"vehicles": mix(1, 3, seats=[1, 1]), "mean_wait": "3min", "longest_shift": "8h"},
    ),
    "A night service": Case(
        "Nootdorp",
        {"window": "20:00-04:00"},
        {"rate": 20, "booked_ahead": 0.3},
        {"vehicles": mix(2, 1), "shortest_shift": "4h", **BREAKS},
    ),
    "Groups in minibuses": Case(
        "Gridville",
        PEAKS | DAYTIME,
        {"rate": 30, "depot": "G2", "booked_ahead": 0.5, "group_shares": [7, 2, 1]},
        {"vehicles": [{"seats": 8, "wheelchairs": 2}], "shortest_shift": "5h", **BREAKS},
    ),
}
SERVICE = {"dispatcher": "lookahead", "boarding_time": 30, "rebalance": True}
SERVICE |= {"wheelchair_share": 0.12, "wheelchair_time": 120}


def row(name: str, cities: Path, booked: Path) -> str:
    place, reading, own, asked = CASES[name]
    scenario, began = opened(place, cities, booked, **reading), time.perf_counter()
    service: dict[str, Any] = SERVICE | own
    sizing = ridepool.size(scenario, cores=2, **service, **asked)
    seconds, [option] = time.perf_counter() - began, sizing.options
    targets = [Target(*each) for each in sizing.targets.items()]  # type: ignore[arg-type]
    with TemporaryDirectory() as folder:
        [file] = write_schedules(Path(folder, "roster.html"), sizing).values()
        roster = pd.read_csv(file, dtype=str)

    def fresh(table: pd.DataFrame) -> ridepool.Outcome:
        def half(seed: int) -> ridepool.Outcome:
            days: dict[str, Any] = {"seed": seed, "replications": FRESH_DAYS // 2}
            return ridepool.simulate(scenario, vehicles=table, **days, **service)

        with ThreadPoolExecutor(2) as workers:
            return combine(list(workers.map(half, (1, 2))))

    def verdict(services: list[Period]) -> str:
        worst = (min(services, key=target.margin) for target in targets)
        pairs = list(zip(targets, worst, strict=True))
        values = (
            format_measure(at.measure, getattr(of, at.measure), real=True) for at, of in pairs
        )
        return ", ".join(values) + " (missed)" * any(at.margin(of) < 0 for at, of in pairs)

    def periods(outcome: ridepool.Outcome) -> list[Period]:
        return [period for period in outcome.periods if period.requests]

    apart = roster.assign(name=roster.index.astype(str))
    days: dict[str, Any] = {"seed": 3, "replications": COUNTING_DAYS, "trips": True}
    trips = vars(ridepool.simulate(scenario, vehicles=apart, **days, **service))["trips"]
    whole, without = fresh(roster), fresh(roster.drop(int(trips.vehicle.mode()[0])))
    plan = f"{option.status} | {option.fleet_size} | {len(roster)} | {option.paid_hours:g}"
    services = [
        group
        for outcome in (whole, without)
        for group in (periods(outcome), [outcome.service_for(WHEELCHAIRS)])
    ]
    return f"| {name} | {seconds:.0f} | {plan} | {' | '.join(map(verdict, services))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cities", type=Path)
    parser.add_argument("booked", type=Path)
    parser.add_argument("names", nargs="*", help="the beginnings of the days' names")
    arguments = parser.parse_args()
    logging.disable()
    print(
        "| Day | Seconds | Status | Vehicles | Shifts | Paid hours | Worst period | Wheelchairs "
        "| Worst period without the busiest shift | Wheelchairs without it |\n" + "|---" * 10 + "|"
    )
    for name in CASES:
        if name.startswith(tuple(arguments.names) or ""):
            print(row(name, arguments.cities, arguments.booked), flush=True)


if __name__ == "__main__":
    main()
