"""The riders who wait for their pick-up, listed by stop, to find those nearest to a new one."""

from typing import Any, NamedTuple

import numpy as np

from ridepool.base.compiling import inlined, signed, unsigned
from ridepool.simulator.insertion.plans import OFF_DUTY
from ridepool.simulator.insertion.world import World
from ridepool.simulator.kernels.filtering import list_between, padded
from ridepool.simulator.trips import REJECTED

NEIGHBOURS = 8  # for each request
NEIGHBOUR = np.dtype([("ticks", "i8"), ("booking", "i8")])
FIRST_RADIUS = 16  # steps; the search doubles it until no nearer rider can be left
SWEEP = 16  # one in so many riders has the stops without any taken off the list
BEYOND_ALL = 2**31 - 1  # ticks
END = -1  # of a list, in place of a request's number


class Waiting(NamedTuple):
    """A rider who has been picked up stays listed until a search notices that."""

    latest: np.ndarray  # per stop, a request's number; each booking names an `earlier` one
    is_listed: np.ndarray  # per stop
    stops: np.ndarray  # the listed ones come first
    stop_count: np.ndarray  # one number: how many they are
    ticks: np.ndarray  # room for their times to an origin
    places: np.ndarray  # room for places in `stops`
    neighbours: np.ndarray  # room for NEIGHBOUR records


def nobody_waiting(stops: int) -> Waiting:
    return Waiting(
        latest=np.full(stops, END),
        is_listed=np.zeros(stops, bool),
        stops=np.zeros(stops, np.uint32),
        stop_count=np.zeros(1, np.int64),
        ticks=np.zeros(padded(stops), np.int32),
        places=np.zeros(stops + 1, np.uint32),
        neighbours=np.zeros(NEIGHBOURS, NEIGHBOUR),
    )


@inlined
def enter_waiting(world: World, waiting: Waiting, index: int) -> None:
    if index % SWEEP == 0:
        _drop_empty_stops(world, waiting)
    booking = world.bookings[index]
    stop = booking["origin"]
    if not waiting.is_listed[stop]:
        waiting.stops[waiting.stop_count[0]], waiting.is_listed[stop] = stop, True
        waiting.stop_count[0] += 1
    booking["earlier"], waiting.latest[stop] = waiting.latest[stop], world.first_request + index


@inlined
def list_neighbours(world: World, waiting: Waiting, origin: int) -> int:
    """List the waiting riders nearest to a stop, and of equally near ones the latest.

    Returns their number.
    """
    listed, last, count = waiting.stop_count[0], waiting.neighbours[-1], 0
    for place in range(listed):
        waiting.ticks[place] = world.streets.ticks_to[origin, waiting.stops[place]]
    for neighbour in waiting.neighbours:
        neighbour["ticks"], neighbour["booking"] = BEYOND_ALL, END
    low, high = 0, min(FIRST_RADIUS * world.bounds.cells.step, BEYOND_ALL)
    while low <= high:
        places = waiting.places[: list_between(waiting.ticks, listed, low, high, waiting.places)]
        for place in places:
            count += _rank_riders(
                world, waiting, waiting.stops[place], signed(waiting.ticks[place])
            )
        low, high = high + 1, min(2 * high, last["ticks"])
    return min(count, NEIGHBOURS)


@inlined
def _drop_empty_stops(world: World, waiting: Waiting) -> None:
    kept = 0
    for stop in waiting.stops[: waiting.stop_count[0]]:
        waiting.stops[np.uint64(kept)] = stop
        waiting.is_listed[stop] = stays = waiting.latest[stop] >= world.first_request
        kept += stays
    waiting.stop_count[0] = kept


@inlined
def _rank_riders(world: World, waiting: Waiting, stop: int, ticks: int) -> int:
    """Put a stop's riders among the neighbours, as far as they rank. Returns how many did."""
    bookings, first, vehicles = world.bookings, world.first_request, world.plans.vehicles
    index, later, count = waiting.latest[stop] - first, END, 0
    while index >= 0 and _outranks(ticks, index, waiting.neighbours[-1]):
        rider = bookings[np.uint64(index)]
        if rider["pickup"] == REJECTED:
            later = index
            if vehicles[unsigned(rider["vehicle"])]["capacity"] != OFF_DUTY:
                _rank(waiting.neighbours, ticks, index)
                count += 1
        elif later == END:
            waiting.latest[stop] = rider["earlier"]
        else:
            bookings[np.uint64(later)]["earlier"] = rider["earlier"]
        index = rider["earlier"] - first
    return count


@inlined
def _outranks(ticks: int, index: int, neighbour: Any) -> bool:
    return (ticks, -index) < (neighbour["ticks"], -neighbour["booking"])


@inlined
def _rank(neighbours: np.ndarray, ticks: int, index: int) -> None:
    place = len(neighbours) - 1
    while place and _outranks(ticks, index, neighbours[place - 1]):
        neighbours[place] = neighbours[place - 1]
        place -= 1
    neighbours[place]["ticks"], neighbours[place]["booking"] = ticks, index
