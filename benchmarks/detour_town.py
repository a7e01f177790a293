"""The detour dispatcher in a town: service and speed by fleet size, with and without rebalancing.

python -m benchmarks.detour_town FOLDER_OR_FILE
"""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass, replace
from time import process_time

import numpy as np

from ridepool.base.digests import digest_of
from ridepool.inputs.opening import open_scenario
from ridepool.model.demand import Demand
from ridepool.model.network import Network
from ridepool.model.scenario import Scenario
from ridepool.simulator.dispatchers.detour.dispatcher import Detour
from ridepool.simulator.run import compile_kernels, run
from ridepool.simulator.setting import Setting

RATE, CAPACITY = 2_000, 6
FLEET_SIZES = (100, 150, 200, 400)
DETOUR = Detour(max_wait=600, arrival_factor=1.5, arrival_slack=600, stop_time=30)


@dataclass(frozen=True, eq=False)
class Commute(Demand):
    """Every trip goes from one set of stops to another."""

    homes: np.ndarray
    workplaces: np.ndarray
    stop_count: int
    name: str = "one-way"

    @property
    def digest(self) -> str:
        return digest_of(self.homes, self.workplaces)

    def draw(self, generator: np.random.Generator, count: int) -> tuple[np.ndarray, np.ndarray]:
        pairs = (generator.random(count) * len(self.homes) * len(self.workplaces)).astype(np.int64)
        return self.homes[pairs % len(self.homes)], self.workplaces[pairs // len(self.homes)]

    def shares_to(self, destination: int) -> np.ndarray:
        shares = np.zeros(self.stop_count)
        if destination in self.workplaces:
            shares[self.homes] = 1 / (len(self.homes) * len(self.workplaces))
        return shares


def one_way(network: Network) -> Scenario:
    """Trips from the tenth of the stops nearest to one to the farthest tenth."""
    by_distance = np.argsort(network.ticks_to[0, : network.stop_count], kind="stable")
    homes, *_, workplaces = np.array_split(by_distance, 10)
    return Scenario(network, Commute(homes, workplaces, network.stop_count))


def cases(town: str) -> Iterator[tuple[Scenario, Detour]]:
    uniform = open_scenario(town)
    yield uniform, DETOUR
    yield one_way(uniform.network), replace(DETOUR, max_wait=300)


def describe(scenario: Scenario, fleet_size: int, detour: Detour) -> str:
    setting = Setting(fleet_size, scenario.load_at(RATE, fleet_size), CAPACITY, detour)
    began = process_time()
    outcome = run(scenario, setting)
    microseconds = (process_time() - began) / outcome.requests * 1e6
    wait = "–" if outcome.mean_wait is None else f"{outcome.mean_wait:.0f} s"
    return (
        f"{outcome.served_share:.1%} | {wait} | {outcome.empty_share or 0:.0%} | {microseconds:.0f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("town", help="a street network")
    town = parser.parse_args().town
    compile_kernels([Detour.name])
    print("| Demand | Vehicles | Rebalancing | Served | Mean wait | Empty | µs a request |")
    print("|---" * 7 + "|")
    for scenario, detour in cases(town):
        for rebalance, label in ((False, "no"), (True, "yes")):
            for fleet_size in FLEET_SIZES:
                cells = describe(scenario, fleet_size, replace(detour, rebalance=rebalance))
                print(f"| {scenario.demand.name} | {fleet_size} | {label} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
