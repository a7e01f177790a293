"""When each visit of a booking may begin, by the promises and by the booking's own limits."""

import numpy as np

from ridepool.model.network import TICKS_PER_SECOND
from ridepool.model.promises import BookedPromises
from ridepool.model.requests import Requests
from ridepool.model.scenario import Scenario
from ridepool.model.traffic import clock_time, driving_time
from ridepool.simulator.routing.day_shifts import ANY_TIME
from ridepool.simulator.routing.kinds import WHEELCHAIR

# Booking b has the visits 2b and 2b + 1.
WINDOW = np.dtype(
    [
        ("place", "i4"),
        ("earliest", "i4"),
        ("latest", "i4"),
        ("service", "i4"),  # ticks from its beginning to the next visit's at that place
        ("boarding", "i4"),  # its load; negative at a drop-off
        ("longest_ride", "i4"),  # from the beginning of the pick-up to that of the drop-off
        ("step", "i4"),  # of the fleet's schedule, at the booking's time
    ]
)


def windows_of(
    scenario: Scenario, promises: BookedPromises, requests: Requests, has_places: bool
) -> np.ndarray:
    """All but their places and steps. Where no vehicle `has_places`, wheelchairs take seats."""
    own, times, traffic = scenario.bookings_of(requests), requests.times, scenario.traffic
    driving = scenario.network.ticks_to[requests.destinations, requests.origins]
    direct = clock_time(traffic, driving_time(traffic, times) + driving) - times

    def allowed(factor: float, slack: float) -> np.ndarray:
        return np.rint(factor * direct + slack * TICKS_PER_SECOND)

    def own_or(seconds: np.ndarray | None, default: np.ndarray | int) -> np.ndarray:
        ticks = np.nan if seconds is None else np.rint(seconds * TICKS_PER_SECOND)
        return np.where(np.isnan(ticks), default, ticks)

    wait = allowed(0, promises.max_wait)
    trip = allowed(promises.arrival_factor, promises.arrival_slack)
    is_mirrored = False if own.is_appointment is None else own.is_appointment
    arrival = own_or(own.arrive_by, trip)
    usual, chairs = allowed(0, promises.boarding_time), requests.wheelchairs
    if chairs is not None and promises.wheelchair_time is not None:
        usual = np.where(chairs, chairs * allowed(0, promises.wheelchair_time), usual)
    boarding = own_or(own.boarding_duration, usual)
    ride = own_or(own.max_ride, allowed(*limit) if (limit := promises.ride_limit) else ANY_TIME)
    first_dropoff = own_or(own.earliest_dropoff, np.where(is_mirrored, arrival - wait, -ANY_TIME))
    last_pickup = own_or(own.latest_pickup, np.where(is_mirrored, arrival, wait))
    # What one end's window means for the other lets the search pass over more places.
    first_pickup = np.maximum(np.where(is_mirrored, arrival - trip, 0), first_dropoff - ride)
    deadline = driving_time(traffic, times + np.minimum(arrival, ANY_TIME).astype(np.int64))
    last_pickup = np.minimum(last_pickup, clock_time(traffic, deadline - driving + 1) - times)
    assert requests.seats is not None
    load = requests.seats + (0 if chairs is None else chairs * (WHEELCHAIR - 1) * has_places)
    columns = {
        "earliest": (times + first_pickup, times + np.maximum(first_dropoff, first_pickup)),
        "latest": (times + last_pickup, times + np.minimum(arrival, last_pickup + ride)),
        "service": (boarding, own_or(own.alighting_duration, boarding)),
        "boarding": (load, -load),
        "longest_ride": (ride, ride),
    }
    windows = np.zeros(2 * len(times), WINDOW)
    for name, (at_pickup, at_dropoff) in columns.items():
        windows[name][::2] = np.clip(at_pickup, -ANY_TIME, ANY_TIME)
        windows[name][1::2] = np.clip(at_dropoff, -ANY_TIME, ANY_TIME)
    return windows
