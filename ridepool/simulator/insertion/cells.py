"""A coarse map: the stops in a few hundred cells, and the least travel times to and from each."""

from typing import NamedTuple

import numpy as np

from ridepool.base.caching import cached_while_in_use
from ridepool.model.scenario import Scenario
from ridepool.simulator.interface import power_of_two
from ridepool.simulator.kernels.cells import cells_of

STEPS_PER_MEAN_TRIP = 256
FARTHEST = 2_000  # steps; any longer time counts as this
FEWEST_CELLS, MOST_CELLS = 32, 512


class MapCells(NamedTuple):
    """Times are in steps, rounded down."""

    size: int  # how many there are
    step: int  # ticks
    of_stop: np.ndarray
    steps_to: np.ndarray  # [node, cell]: from the node to the cell's nearest stop
    steps_from: np.ndarray  # [stop, cell]: from the cell's nearest stop to this one


def cells_for(scenario: Scenario, fleet_size: int) -> MapCells:
    """Smaller cells rule out more vehicles, but each vehicle keeps a bound for every cell."""
    count = min(max(power_of_two(round(3 * fleet_size**0.5)), FEWEST_CELLS), MOST_CELLS)
    return _cells_of(scenario, count)


@cached_while_in_use
def _cells_of(scenario: Scenario, count: int) -> MapCells:
    network, shares = scenario.network, scenario.origin_shares + scenario.destination_shares
    of_stop, ticks_to, ticks_from = cells_of(network.ticks_to, shares, count)
    step = max(int(scenario.mean_trip * network.ticks_per_unit / STEPS_PER_MEAN_TRIP), 1)

    def in_steps(ticks: np.ndarray) -> np.ndarray:
        return np.minimum(ticks // step, FARTHEST).astype(np.int16)

    return MapCells(count, step, of_stop, in_steps(ticks_to), in_steps(ticks_from))
