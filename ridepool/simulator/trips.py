"""What happened to each request."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ridepool.model.network import Network
from ridepool.model.requests import Requests

REJECTED = -1  # in place of a vehicle, pick-up and drop-off


class Trips(NamedTuple):
    """One entry per request. Times are int64 ticks."""

    requests: Requests
    vehicles: np.ndarray
    pickups: np.ndarray
    dropoffs: np.ndarray
    delayed: np.ndarray | None = None  # whether the seat limit changed the best offer
    direct: np.ndarray | None = None  # None where the travel times never change
    riders_met: np.ndarray | None = None  # the most on board at once, of those who booked earlier
    early: np.ndarray | None = None  # ticks on the clock before its `arrive_by`, or else NaN
    is_appointment: np.ndarray | None = None  # it only says when to arrive, and so has no wait

    def wanted_times(self) -> np.ndarray:
        """From which the time to the drop-off counts. Being early takes the place of a wait."""
        if self.is_appointment is None or self.early is None:
            return self.requests.times
        mirrored = self.is_appointment & (self.vehicles != REJECTED) & ~np.isnan(self.early)
        return np.where(mirrored, self.pickups - self.early, self.requests.times).astype(np.int64)

    def have_waited(self) -> np.ndarray:
        served = self.vehicles != REJECTED
        return served if self.is_appointment is None else served & ~self.is_appointment

    def direct_ticks(self, network: Network) -> np.ndarray:
        """How long each trip would take alone, leaving when it was requested."""
        _, origins, destinations = self.requests.plain
        return network.ticks_to[destinations, origins] if self.direct is None else self.direct

    def part(self, chosen: slice | np.ndarray) -> "Trips":
        requests = self.requests.part(chosen)
        rest: list[Any] = [None if column is None else column[chosen] for column in self[1:]]
        return Trips(requests, *rest)


TripSink = Callable[[Trips], None]
OnProgress = Callable[[float], object]  # called with the number of requests just simulated
