"""The random inputs of a run.

They derive from the seed, the replication and the scenario alone, so that different fleets
meet the same requests, and neither batching nor the core count changes a number.
"""

from collections.abc import Callable, Iterator

import numpy as np

from ridepool.model.demand import Requests
from ridepool.model.scenario import Scenario

LAST_TICK = 2**60


class RandomStreams:
    def __init__(self, scenario: Scenario, seed: int, replication: int) -> None:
        root = np.random.SeedSequence(seed, spawn_key=(replication, int(scenario.digest, 16)))
        gaps, trips, starts, paths, groups = map(np.random.default_rng, root.spawn(5))
        self._scenario = scenario
        self._gaps, self._trips, self._starts = gaps, trips, starts
        self.path_seed = int(paths.integers(2**63))
        self.groups = groups

    def start_nodes(self, fleet_size: int) -> np.ndarray:
        """Random stops. A larger fleet starts with the smaller one's vehicles."""
        if self._scenario.day:  # a shift starts where trips do, with no warm-up to get there
            return self._scenario.day.draw(self._starts, fleet_size)[0].astype(np.int64)
        stop_count = self._scenario.network.stop_count
        return (self._starts.random(fleet_size) * stop_count).astype(np.int64)

    def requests(self, fleet_size: int) -> Callable[[int, float | np.ndarray], Requests]:
        """Gives the next so many requests, at one load or at a load for each."""
        scenario = self._scenario
        source = scenario.demand.source(self._gaps, self._trips, LAST_TICK / fleet_size)
        gap_at_load_1 = scenario.mean_trip * scenario.network.ticks_per_unit / fleet_size
        return lambda count, load: source(count, gap_at_load_1 / load)

    def days(self, rate: float, days: range) -> Iterator[Requests]:
        assert self._scenario.day is not None
        return self._scenario.day.days(self._gaps, self._trips, rate, days)
