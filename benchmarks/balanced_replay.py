"""Size fleets for a replayed trip list, in the settings in which FleetPy was measured on it.

python benchmarks/balanced_replay.py fleetpy-example fleetpy-example/dense_1500.csv
"""

import argparse
from time import process_time
from typing import Any

import ridepool

SEED, TIMED_RUNS = 2_026, 20
LIMITS = {"max_wait": 300, "arrival_factor": 1.4, "arrival_slack": 342, "stop_time": 30}
RIDE_LIMITS = {"none": {}, "1.4 × direct + 42 s": {"ride_factor": 1.4, "ride_slack": 42}}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network")
    parser.add_argument("trips")
    arguments = parser.parse_args()
    options = ridepool.TownOptions(stops="demand", replay=True)
    town = ridepool.open_scenario(arguments.network, arguments.trips, options)
    print("| Ride limit | Dispatcher | Vehicles | Served | By length | Mean wait | CPU s a run |")
    print("|---" * 7 + "|")
    for label, ride_limit in RIDE_LIMITS.items():
        for dispatcher in ("detour", "balanced"):
            rules: dict[str, Any] = (
                LIMITS | ride_limit | {"dispatcher": dispatcher, "rebalance": True}
            )
            [option] = ridepool.size(town, capacities=4, seed=SEED, **rules).options
            fleet: dict[str, Any] = {
                "fleet_size": option.fleet_size,
                "capacity": 4,
                "seed": SEED + 1,
            }
            began = process_time()
            check = ridepool.simulate(town, replications=TIMED_RUNS, **fleet, **rules)
            seconds = (process_time() - began) / TIMED_RUNS
            print(
                f"| {label} | {dispatcher} | {option.fleet_size} | {check.served_share:.1%} | "
                f"{check.served_length_share:.1%} | {check.mean_wait:.0f} s | {seconds:.3f} |"
            )


if __name__ == "__main__":
    main()
