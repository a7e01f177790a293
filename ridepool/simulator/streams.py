"""The random inputs of a run.

They derive from the seed, the replication and the scenario alone, so that different fleets
meet the same requests, and neither batching nor the core count changes a number.
"""

import numpy as np

from ridepool.demand.patterns import Requests
from ridepool.errors import InputError
from ridepool.scenario import Scenario

LAST_TICK = 2**60


class RandomStreams:
    def __init__(self, scenario: Scenario, seed: int, replication: int) -> None:
        root = np.random.SeedSequence(seed, spawn_key=(replication, int(scenario.digest, 16)))
        gaps, trips, starts, routes, groups = map(np.random.default_rng, root.spawn(5))
        self._scenario = scenario
        self._gaps, self._trips, self._starts = gaps, trips, starts
        self._clock = 0.0
        self.route_seed = int(routes.integers(2**63))
        self.groups = groups

    def start_nodes(self, fleet_size: int) -> np.ndarray:
        """Uniformly random stops. A larger fleet starts with the smaller one's vehicles."""
        stop_count = self._scenario.network.stop_count
        return (self._starts.random(fleet_size) * stop_count).astype(np.int64)

    def requests(self, count: int, fleet_size: int, load: float | np.ndarray) -> Requests:
        """The next `count` requests of a Poisson process, at one load or at a load for each."""
        scenario = self._scenario
        times = self._gaps.standard_exponential(count)
        times *= scenario.mean_trip * scenario.network.ticks_per_unit / fleet_size / load
        times[0] += self._clock
        np.cumsum(times, out=times)
        self._clock = float(times[-1])
        if not self._clock * fleet_size < LAST_TICK:
            raise InputError("The load is so low that the run outlasts the simulator's clock.")
        return Requests(times.astype(np.int64), *scenario.demand.draw(self._trips, count))
