"""What happened to each request."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ridepool.model.demand import Requests

REJECTED = -1  # in place of a vehicle, pick-up and drop-off


class Trips(NamedTuple):
    """One entry per request. Times are int64 ticks."""

    requests: Requests
    vehicles: np.ndarray
    pickups: np.ndarray
    dropoffs: np.ndarray
    delayed: np.ndarray | None = None  # whether the seat limit changed the best offer
    seats: np.ndarray | None = None  # None where every request is for one seat

    def part(self, chosen: slice) -> "Trips":
        requests = Requests(*(column[chosen] for column in self.requests))
        rest: list[Any] = [None if column is None else column[chosen] for column in self[1:]]
        return Trips(requests, *rest)


TripSink = Callable[[Trips], None]
OnProgress = Callable[[int], object]  # called with the number of requests just simulated
