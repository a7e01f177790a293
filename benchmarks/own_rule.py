"""The requests a second with a rule in Python and 100 vehicles, and whether it equals `detour`.

python -m benchmarks.own_rule DIR
"""

import argparse
from pathlib import Path
from typing import Any

import ridepool
from benchmarks.metropolis import LIMITS, manhattan

RULE = f"{Path(__file__).parents[1]}/examples/rules.py:least_driving"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cities", type=Path, help="a folder with manhattan/ and fleetpy-example/")
    cities = parser.parse_args().cities
    places: dict[str, tuple[Any, dict[str, Any]]] = {
        "`torus_25`": ("torus_25", {"load": 2, "capacity": 4}),
        "`grid_100`": ("grid_100", {"load": 2, "capacity": 8}),
        "Manhattan": (ridepool.open_scenario(*manhattan(cities)), LIMITS | {"load": 1}),
        "`fleetpy-example`": (cities / "fleetpy-example", LIMITS | {"load": 0.8}),
    }
    print("| Place | Load | Served | Requests a second | Same trips |\n" + "|---" * 5 + "|")
    for name, (place, keywords) in places.items():
        runs: list[Any] = [
            ridepool.simulate(place, fleet_size=100, dispatcher=each, trips=True, **keywords)
            for each in ("detour", RULE)
        ]
        detour, own = runs
        rate, same = own.requests / own.seconds, own.trips.equals(detour.trips)
        print(f"| {name} | {keywords['load']} | {own.served_share:.1%} | {rate:,.0f} | {same} |")


if __name__ == "__main__":
    main()
