"""A coarse map: the stops in a few hundred cells, and the least travel times to and from each."""

from typing import NamedTuple

import numpy as np

from ridepool.base.caching import cached_while_in_use
from ridepool.base.compiling import kernel
from ridepool.model.scenario import Scenario
from ridepool.simulator.interface import power_of_two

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
    network, longest = scenario.network, np.iinfo(np.int32).max
    of_stop = _divide(network.ticks_to, scenario.origin_shares + scenario.destination_shares, count)
    ticks_to = np.full((count, network.node_count), longest, np.int32)
    ticks_from = np.full((network.stop_count, count), longest, np.int32)
    _least_times(network.ticks_to, of_stop, ticks_to, ticks_from)
    step = max(int(scenario.mean_trip * network.ticks_per_unit / STEPS_PER_MEAN_TRIP), 1)

    def in_steps(ticks: np.ndarray) -> np.ndarray:
        return np.minimum(ticks // step, FARTHEST).astype(np.int16, order="C")

    return MapCells(count, step, of_stop, in_steps(ticks_to.T), in_steps(ticks_from))


def _divide(ticks_to: np.ndarray, shares: np.ndarray, count: int) -> np.ndarray:
    """Each stop's cell. Cells are small where many trips start or end.

    The stops without any trips share the last cell, so that they widen no other.
    """
    stops, used = len(ticks_to), np.flatnonzero(shares)
    of_stop, distances = np.full(stops, count - 1, np.uint32), np.full(len(used), 2.0**33)
    for cell in range(count - (len(used) < stops)):
        centre = used[np.argmax(shares[used] * distances)]
        round_trips = np.add(ticks_to[centre, used], ticks_to[used, centre], dtype=float)
        of_stop[used[round_trips < distances]] = cell
        distances = np.minimum(distances, round_trips)
    return of_stop


@kernel
def _least_times(
    ticks_to: np.ndarray, of_stop: np.ndarray, to_cells: np.ndarray, from_cells: np.ndarray
) -> None:
    for stop in range(len(of_stop)):
        row, to_cell, from_cell = ticks_to[stop], to_cells[of_stop[stop]], from_cells[stop]
        for node in range(len(row)):
            to_cell[node] = min(to_cell[node], row[node])
        for other in range(len(of_stop)):
            from_cell[of_stop[other]] = min(from_cell[of_stop[other]], row[other])
