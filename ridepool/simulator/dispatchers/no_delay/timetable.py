"""The plans of all vehicles, whose times never change: requests in, trips out."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ridepool.base.compiling import kernel, signed, unsigned
from ridepool.model.network import Network
from ridepool.model.requests import Requests
from ridepool.simulator.dispatchers.no_delay.boards import make_room
from ridepool.simulator.dispatchers.no_delay.ends import keep_times_short
from ridepool.simulator.dispatchers.no_delay.plans import add_rider, advance
from ridepool.simulator.dispatchers.no_delay.search import best_offer, is_delayed
from ridepool.simulator.dispatchers.no_delay.state import (
    PRIVATE,
    Request,
    State,
    idle_state,
    with_more_room,
)
from ridepool.simulator.kernels.streets import Streets, streets_of
from ridepool.simulator.trips import Trips


class Visit(NamedTuple):
    node: int
    time: int  # ticks
    load: int  # riders on board on leaving


class Plan(NamedTuple):
    on_board: int
    visits: list[Visit]  # the first is the next node; an idle vehicle has only that, now


class Odometer(NamedTuple):
    """Totals over the whole fleet since the start."""

    length: float
    empty_length: float
    rider_hops: float
    idle_ticks: float


class Timetable:
    def __init__(
        self, network: Network, start_nodes: np.ndarray, seats: ArrayLike | None, path_seed: int
    ) -> None:
        """The `seats` are those of all vehicles, or of each. None is unlimited."""
        seats = np.inf if seats is None else seats
        self.streets = streets_of(network)
        self._state = idle_state(network, np.asarray(start_nodes), seats, path_seed)

    def serve(self, requests: Requests, finds_delays: bool = True) -> Trips:
        """Dispatch requests that come no earlier than any before. The times given are final."""
        count = len(requests)
        vehicles, pickups, dropoffs, riders_met = np.empty((4, count), dtype=np.int64)
        delayed = np.empty(count * finds_delays, dtype=np.bool_)
        loads = requests.seats
        if loads is not None and requests.private is not None:
            loads = loads + PRIVATE * requests.private
        columns = *requests.plain, loads, vehicles, pickups, dropoffs, delayed, riders_met
        served = 0
        while (served := _serve(self._state, self.streets, served, *columns)) < count:
            self._state = with_more_room(self._state)
        found = delayed if finds_delays else None
        return Trips(requests, vehicles, pickups, dropoffs, found, riders_met=riders_met)

    def odometer(self, now: int) -> Odometer:
        """Drive up to `now`, before which no further request may come."""
        _advance_all(self._state, self.streets, now)
        totals = self._state.totals[0]
        still_idle = np.maximum(now - self._state.vehicles["end_time"], 0).sum()
        idle_ticks = totals["idle_ticks"] + still_idle
        readings = (totals["length"], totals["empty_length"], totals["rider_hops"], idle_ticks)
        return Odometer(*map(float, readings))

    def end_times(self) -> np.ndarray:
        """When each vehicle will have delivered its last rider."""
        return self._state.vehicles["end_time"]

    def plans(self, now: int) -> list[Plan]:
        """Drive up to `now`, before which no further request may come."""
        _advance_all(self._state, self.streets, now)
        plans = []
        for vehicle, row in zip(self._state.vehicles, self._state.visits, strict=True):
            planned = row[vehicle["first"] : vehicle["last"] + 1].tolist()
            visits = [Visit(node, max(time, now), load) for time, node, load in planned]
            plans.append(
                Plan(int(vehicle["on_board"]) if vehicle["end_time"] >= now else 0, visits)
            )
        return plans


@kernel
def _advance_all(state: State, streets: Streets, now: int) -> None:
    for vehicle in range(len(state.vehicles)):
        advance(state, streets, vehicle, now)


@kernel
def _serve(
    state: State,
    streets: Streets,
    start: int,
    times: np.ndarray,
    origins: np.ndarray,
    destinations: np.ndarray,
    loads: np.ndarray | None,
    vehicles: np.ndarray,
    pickups: np.ndarray,
    dropoffs: np.ndarray,
    delayed: np.ndarray,
    riders_met: np.ndarray,
) -> int:
    """Serve requests from `start` until a table needs widening; returns the next one.

    Without `loads`, each is for one seat. That case is compiled apart, and is 5% faster for it.
    """
    for number in range(np.uint64(start), np.uint64(len(times))):
        if state.totals[0]["plans_cramped"] or state.totals[0]["boards_cramped"]:
            return signed(number)
        now = times[number]
        origin, destination = unsigned(origins[number]), unsigned(destinations[number])
        load, is_large = 1, False
        if loads is not None:
            load, is_large = loads[number], loads[number] % PRIVATE > state.fewest_seats
        direct = streets.ticks_to[destination, origin]
        request = Request(now, origin, destination, direct, signed(load), bool(is_large))
        keep_times_short(state, now)
        offer = best_offer(state, streets, request)
        if len(delayed):
            delayed[number] = is_delayed(state, streets, request, offer)
        vehicle = unsigned(offer.vehicle)
        riders_met[number] = add_rider(
            state, streets, request, vehicle, offer.pickup, offer.dropoff
        )
        make_room(state, now)
        vehicles[number], pickups[number], dropoffs[number] = vehicle, offer.pickup, offer.dropoff
    return len(times)
