"""What happened to each request."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ridepool.demand.patterns import Requests

REJECTED = -1  # in place of a vehicle, pick-up and drop-off


class Trips(NamedTuple):
    """One entry per request. Times are int64 ticks."""

    requests: Requests
    vehicles: np.ndarray
    pickups: np.ndarray
    dropoffs: np.ndarray
    delayed: np.ndarray | None = None  # whether the seat limit changed the best offer
    seats: np.ndarray | None = None  # None where every request is for one seat


TripSink = Callable[[Trips], None]
Progress = Callable[[int], object]  # called with the number of requests just simulated
