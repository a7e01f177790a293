"""The record of each request: what it was promised, and what became of it."""

import numpy as np

from ridepool.base.compiling import inlined, kernel
from ridepool.model.promises import Promises
from ridepool.model.requests import Requests
from ridepool.model.scenario import Scenario
from ridepool.model.sharing import Sharing
from ridepool.model.traffic import clock_time, driving_time
from ridepool.simulator.trips import REJECTED, Trips

PRIVATE = 2**14  # what a private request adds to its seats. No plan can fill as many

# Times are in ticks.
BOOKING = np.dtype(
    [
        ("time", "i8"),
        ("direct", "i8"),
        ("latest_pickup", "i8"),
        ("latest_dropoff", "i8"),
        ("longest_ride", "i8"),  # on the clock, while all other times are driving time
        ("end_of_ride", "i8"),  # the latest, for a pick-up that was made or is being tried
        ("pickup", "i8"),
        ("dropoff", "i8"),
        ("earlier", "i8"),  # the next request in a list that the dispatcher keeps
        ("origin", "u4"),
        ("destination", "u4"),
        ("seats", "i2"),  # with PRIVATE, as are those of vehicles and visits
        ("delayed", "?"),  # whether a limit changed its best offer, if that is measured
        ("vehicle", "i4"),
    ],
    align=True,
)


def book(scenario: Scenario, promises: Promises, requests: Requests) -> np.ndarray:
    """BOOKING records for requests that no vehicle has seen yet."""
    network, traffic = scenario.network, scenario.traffic
    bookings = np.empty(len(requests), dtype=BOOKING)
    bookings["time"], bookings["origin"], bookings["destination"] = requests.plain
    bookings["seats"], bookings["delayed"] = requests.seats, False
    if requests.private is not None:
        bookings["seats"] += PRIVATE * requests.private
    bookings["direct"] = network.ticks_to[requests.destinations, requests.origins]
    asked = clock_time(traffic, requests.times)
    direct = clock_time(traffic, requests.times + bookings["direct"]) - asked

    def allowed(factor: float, slack: float) -> np.ndarray:
        return np.rint(factor * direct + slack * network.ticks_per_unit).astype(np.int64)

    longest_trip = allowed(promises.arrival_factor, promises.arrival_slack)
    bookings["latest_pickup"] = driving_time(traffic, asked + allowed(0, promises.max_wait))
    bookings["latest_dropoff"] = driving_time(traffic, asked + longest_trip)
    bookings["longest_ride"] = allowed(*limit) if (limit := promises.ride_limit) else longest_trip
    bookings["vehicle"] = bookings["pickup"] = bookings["dropoff"] = REJECTED
    return bookings


def under_way(bookings: np.ndarray) -> np.ndarray:
    """Which bookings have a vehicle, and no drop-off yet."""
    return (bookings["vehicle"] != REJECTED) & (bookings["dropoff"] == REJECTED)


@kernel
def first_under_way(bookings: np.ndarray, index: int) -> int:
    """From `index` on; the number of bookings if there is none."""
    while index < len(bookings) and not _under_way(bookings[index]):
        index += 1
    return index


_under_way = inlined(under_way)


def trips_of(bookings: np.ndarray, options: Sharing) -> Trips:
    def column(name: str) -> np.ndarray:
        return bookings[name].astype(np.int64)

    private, seats = np.divmod(column("seats"), PRIVATE)
    plain = column("time"), column("origin"), column("destination")
    requests = Requests(*plain, seats, private=private > 0 if options.private_share else None)
    served = (column("vehicle"), column("pickup"), column("dropoff"))
    delayed = bookings["delayed"].copy() if options.measure_p_delay else None
    return Trips(requests, *served, delayed)
