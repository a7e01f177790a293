"""The detour dispatcher beside RidePy's brute-force one: same requests, starts and limits.

python -m benchmarks.detour_ridepy --ridepy-python ridepy-env/bin/python --town Nootdorp.graphml
"""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass, replace
from time import process_time

import numpy as np

from benchmarks.ridepy_bridge import add_ridepy_argument, run_ridepy, two_way
from ridepool.inputs.opening import open_scenario
from ridepool.inputs.options import TownOptions
from ridepool.model.demand import Replayed, UniformDemand
from ridepool.model.scenario import Scenario
from ridepool.simulator.dispatchers.detour.dispatcher import Detour
from ridepool.simulator.insertion.bookings import book
from ridepool.simulator.run import compile_kernels, run
from ridepool.simulator.setting import Setting
from ridepool.simulator.streams import RandomStreams
from ridepool.simulator.trips import REJECTED, Trips

FLEET_SIZE, CAPACITY = 100, 6
LOADS = (1.5, 4.0)  # nearly everyone served, and many turned away


@dataclass(frozen=True, kw_only=True)
class FixedDemand(Replayed, UniformDemand):
    """Uniform requests that were drawn once, for both simulators."""

    requests: np.ndarray


def cases(town: str | None) -> Iterator[tuple[Scenario, Detour]]:
    grid = open_scenario("grid_100")
    yield grid, Detour(max_wait=grid.mean_trip, arrival_factor=1.5, arrival_slack=grid.mean_trip)
    if town is not None:
        streets = two_way(open_scenario(town, options=TownOptions(posted_speeds=True)).network)
        yield open_scenario(streets), Detour(max_wait=300, arrival_factor=1.5, arrival_slack=300)


def compare(python: str, scenario: Scenario, detour: Detour, load: float, count: int) -> str:
    network = scenario.network
    requests = RandomStreams(scenario, seed=0, replication=0).requests(FLEET_SIZE)(count, load)
    rows = np.array([requests.times, requests.origins, requests.destinations])
    fixed = Scenario(network, FixedDemand(network.stop_count, requests=rows))
    began = process_time()
    ours = run(fixed, Setting(FLEET_SIZE, load, CAPACITY, detour))
    seconds = process_time() - began

    start_nodes = RandomStreams(fixed, seed=0, replication=0).start_nodes(FLEET_SIZE)
    promised = book(scenario, detour, replace(requests, seats=np.ones(count, dtype=int)))
    limits = promised["latest_pickup"], promised["latest_dropoff"]
    theirs = run_ridepy(python, network, start_nodes, CAPACITY, requests, *limits)
    served, wait = service(theirs.trips, network.ticks_per_unit)
    return (
        f"| {network.name} | {load:g} | {ours.served_share:.2%} | {served:.2%} "
        f"| {ours.mean_wait:.4g} | {wait:.4g} "
        f"| {seconds / count * 1e6:.1f} | {theirs.seconds / count * 1e6:,.0f} "
        f"| {theirs.seconds / seconds:,.0f} |"
    )


def service(trips: Trips, ticks_per_unit: int) -> tuple[float, float]:
    """The served share and the mean wait."""
    served = trips.vehicles != REJECTED
    return served.mean(), (trips.pickups - trips.requests.times)[served].mean() / ticks_per_unit


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_ridepy_argument(parser)
    parser.add_argument("--town", metavar="FILE", help="a street network to compare on as well")
    parser.add_argument("--requests", type=int, default=20_000)
    arguments = parser.parse_args()

    compile_kernels([Detour.name])
    print(
        "| Network | Load | Served | RidePy | Mean wait | RidePy | µs a request | RidePy | Ratio |"
    )
    print("|---" * 9 + "|")
    for scenario, detour in cases(arguments.town):
        for load in LOADS:
            row = compare(arguments.ridepy_python, scenario, detour, load, arguments.requests)
            print(row, flush=True)


if __name__ == "__main__":
    main()
