"""The random inputs of a run.

They derive from the seed, the replication and the scenario alone, so that different fleets
meet the same requests, and neither batching nor the core count changes a number.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ridepool.model.requests import Requests
from ridepool.model.scenario import Scenario

LAST_TICK = 2**60


class RandomStreams:
    def __init__(self, scenario: Scenario, seed: int, replication: int) -> None:
        root = np.random.SeedSequence(seed, spawn_key=(replication, int(scenario.digest, 16)))
        gaps, trips, starts, paths, groups = map(np.random.default_rng, root.spawn(5))
        self._scenario = scenario
        self.gaps, self.trips, self._starts = gaps, trips, starts
        self.path_seed = int(paths.integers(2**63))
        self.groups, self._root, self._run = groups, root, (seed, replication)

    @cached_property
    def bookings(self) -> list[np.random.Generator]:
        """For which are booked ahead, and for which have a wheelchair."""
        return list(map(np.random.default_rng, self._root.spawn(2)))

    @cached_property
    def search(self) -> np.random.Generator:
        """Not from the scenario, so that later requests cannot change an earlier answer."""
        return np.random.default_rng(self._run)

    def start_nodes(self, fleet_size: int) -> np.ndarray:
        scenario = self._scenario
        return scenario.demand.start_stops(self._starts, fleet_size, scenario.network.stop_count)

    def requests(
        self, fleet_size: int, *, rows: bool = True
    ) -> Callable[[int, float | np.ndarray], Requests]:
        """Gives the next so many requests, at one load or at a load for each."""
        scenario = self._scenario
        source = scenario.demand.source(self.gaps, self.trips, LAST_TICK / fleet_size, rows=rows)
        gap_at_load_1 = scenario.mean_trip * scenario.network.ticks_per_unit / fleet_size
        return lambda count, load: source(count, gap_at_load_1 / load)
