"""The promises in ticks, and the record of what each request was promised."""

from typing import NamedTuple

import numpy as np

from ridepool.model.demand import Requests
from ridepool.model.network import Network
from ridepool.simulator.detour.promises import Promises
from ridepool.simulator.trips import REJECTED, Trips

# A request, what it is promised, and what became of it. Times are in ticks.
BOOKING = np.dtype(
    [
        ("time", "i8"),
        ("direct", "i8"),
        ("latest_pickup", "i8"),
        ("latest_dropoff", "i8"),
        ("pickup", "i8"),
        ("dropoff", "i8"),
        ("origin", "u4"),
        ("destination", "u4"),
        ("seats", "i4"),
        ("vehicle", "i4"),
    ],
    align=True,
)


class Rules(NamedTuple):
    capacity: int
    stop_ticks: int
    rebalance: bool
    route_seed: int


def rules_of(network: Network, promises: Promises, capacity: int | None, route_seed: int) -> Rules:
    stop_ticks = round(promises.stop_time * network.ticks_per_unit)
    return Rules(capacity or 2**30, stop_ticks, promises.rebalance, route_seed)


def book(network: Network, promises: Promises, requests: Requests, seats: np.ndarray) -> np.ndarray:
    """BOOKING records for requests that no vehicle has seen yet."""
    bookings = np.empty(len(seats), dtype=BOOKING)
    bookings["time"], bookings["origin"], bookings["destination"] = requests
    bookings["seats"] = seats
    bookings["direct"] = direct = network.ticks_to[requests.destinations, requests.origins]
    bookings["latest_pickup"] = requests.times + round(promises.max_wait * network.ticks_per_unit)
    allowed = promises.arrival_factor * direct + promises.arrival_slack * network.ticks_per_unit
    bookings["latest_dropoff"] = requests.times + np.rint(allowed).astype(np.int64)
    bookings["vehicle"] = bookings["pickup"] = bookings["dropoff"] = REJECTED
    return bookings


def under_way(bookings: np.ndarray) -> np.ndarray:
    """Which bookings have a vehicle, and no drop-off yet."""
    return (bookings["vehicle"] != REJECTED) & (bookings["dropoff"] == REJECTED)


def trips_of(bookings: np.ndarray) -> Trips:
    def column(name: str) -> np.ndarray:
        return bookings[name].astype(np.int64)

    requests = Requests(column("time"), column("origin"), column("destination"))
    served = (column("vehicle"), column("pickup"), column("dropoff"))
    return Trips(requests, *served, seats=column("seats"))
