"""Turning the measured trips of a run into its figures."""

from typing import Any

import numpy as np

from ridepool.networks.network import Network
from ridepool.simulator.compiling import inlined, kernel, unsigned
from ridepool.simulator.direct_routes import direct_length
from ridepool.simulator.no_delay.backlog import Backlog
from ridepool.simulator.no_delay.fleet import Fleet, Odometer
from ridepool.simulator.spread import Spread, ratio_stderr, record
from ridepool.simulator.streets import Streets
from ridepool.simulator.trips import Trips

BATCHES = 20  # for the standard error


class Tally:
    """Measures from the moment that it is made."""

    def __init__(self, network: Network, fleet: Fleet, backlog: Backlog, block_length: int) -> None:
        self._network, self._fleet, self._backlog = network, fleet, backlog
        self.start = backlog.reading
        self._first_odometer = fleet.odometer(self.start.time)
        self._longest_street = int(network.ticks.max())
        self._waits, self._rides, self._detours = Spread(), Spread(), Spread()
        self._riders = self._delayed = self._one_hop = 0
        self._requested_length = 0.0
        self._batch_length = max(block_length // BATCHES, 1)
        self._batches = np.zeros((0, 2))  # direct and service time

    def add(self, trips: Trips) -> None:
        assert trips.delayed is not None
        requests, streets = trips.requests, self._fleet.streets
        riders = self._riders + len(requests.times)
        missing = -(-riders // self._batch_length) - len(self._batches)
        if missing:
            self._batches = np.concatenate([self._batches, np.zeros((missing, 2))])
        self._one_hop += _count(
            streets,
            self._longest_street,
            (*requests, trips.pickups, trips.dropoffs),
            (self._waits.bins, self._rides.bins, self._detours.bins),
            self._batches,
            self._batch_length,
            self._riders,
        )
        self._riders = riders
        self._delayed += int(np.count_nonzero(trips.delayed))
        if self._network.lengths is not None:
            self._requested_length += direct_length(
                streets, requests.origins, requests.destinations
            )

    def measurements(self, fleet_size: int) -> dict[str, Any]:
        now, ticks_per_unit = self._backlog.reading.time, self._network.ticks_per_unit
        driven = Odometer(*np.subtract(self._fleet.odometer(now), self._first_odometer).tolist())
        scheduled, on_board = self._backlog.means_since(self.start)
        direct, service = self._batches.sum(axis=0).tolist()
        requested = direct if self._network.lengths is None else self._requested_length
        later_dropoffs = self._riders - self._one_hop
        later_hops = max(driven.rider_hops - self._riders, later_dropoffs)
        return {
            "efficiency": direct / service,
            "efficiency_stderr": ratio_stderr(self._batches),
            "served_share": 1.0,
            "p_delay": self._delayed / self._riders,
            "mean_scheduled": scheduled / fleet_size,
            "mean_occupancy": on_board / fleet_size,
            **self._waits.summary("wait", ticks_per_unit),
            **self._rides.summary("ride", ticks_per_unit),
            **self._detours.summary("detour", ticks_per_unit),
            "idle_share": driven.idle_ticks / (fleet_size * max(now - self.start.time, 1)),
            "empty_share": driven.empty_length / driven.length if driven.length else None,
            "distance_ratio": driven.length / requested if requested else None,
            "p_dropoff_first": self._one_hop / self._riders,
            "p_dropoff_later": later_dropoffs / later_hops if later_dropoffs else 1.0,
        }


@inlined
def _is_one_street(streets: Streets, origin: int, destination: int, ticks: int) -> bool:
    found = False
    for number in range(streets.first[origin], streets.first[origin + 1]):
        street = streets.street[number]
        found |= (street["head"] == destination) & (street["ticks"] == ticks)
    return found


@kernel
def _count(
    streets: Streets,
    longest_street: int,
    trips: tuple[np.ndarray, ...],
    spreads: tuple[np.ndarray, ...],
    batches: np.ndarray,
    batch_length: int,
    riders_before: int,
) -> int:
    """Add trips to the spreads and the batches; returns how many rode along just one street."""
    times, origins, destinations, pickups, dropoffs = trips
    waits, rides, detours = spreads
    batch, filled = divmod(riders_before, batch_length)
    one_hop = 0
    for trip in range(len(times)):
        origin, destination = unsigned(origins[trip]), unsigned(destinations[trip])
        direct, ride = streets.ticks_to[destination, origin], dropoffs[trip] - pickups[trip]
        record(waits, pickups[trip] - times[trip])
        record(rides, ride)
        record(detours, ride - direct)
        if ride <= longest_street:
            one_hop += _is_one_street(streets, origin, destination, ride)
        batches[batch, 0] += direct
        batches[batch, 1] += dropoffs[trip] - times[trip]
        filled += 1
        if filled == batch_length:
            batch, filled = batch + 1, 0
    return one_hop
