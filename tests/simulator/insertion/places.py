"""Small scenarios for the detour dispatcher's tests."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from ridepool.inputs.opening import open_scenario
from ridepool.model.demand import Demand, Replayed, UniformDemand
from ridepool.model.network import build_network
from ridepool.model.scenario import Scenario


@cache
def one_way_town():
    """A one-way ring of 40 nodes with 60 one-way short cuts. Only 30 of the nodes are stops."""
    generator = np.random.default_rng(0)
    ring = generator.permutation(40)
    tails = np.concatenate([ring, generator.integers(40, size=60)])
    heads = np.concatenate([np.roll(ring, 1), generator.integers(40, size=60)])
    times = generator.uniform(20, 120, size=100)
    lengths = times * generator.uniform(5, 14, size=100)
    return open_scenario(
        build_network(
            "town", range(40), tails, heads, times, lengths=lengths, stop_count=30, real=True
        )
    )


def line(*requests):
    """Five stops in a row, 60 s and 500 m apart, with requests (second, origin, destination)."""
    tails, heads = [0, 1, 2, 3, 1, 2, 3, 4], [1, 2, 3, 4, 0, 1, 2, 3]
    network = build_network("line", range(5), tails, heads, [60] * 8, lengths=[500] * 8, real=True)
    seconds, origins, destinations = np.array(requests).T
    listed = np.array([seconds * network.ticks_per_unit, origins, destinations])
    return Scenario(network, Listed(5, requests=listed))


@dataclass(frozen=True, kw_only=True)
class Listed(Replayed, UniformDemand):
    requests: np.ndarray


class Commute(Demand):
    """On grid_100, everyone goes from the three stops of one corner to the far row."""

    name = digest = "commute"

    def draw(self, generator, count):
        pairs = (30 * generator.random(count)).astype(np.int64)
        return np.array([0, 1, 10])[pairs % 3], 90 + pairs // 3

    def shares_to(self, destination):
        return np.isin(np.arange(100), [0, 1, 10]) * (destination >= 90) / 30
