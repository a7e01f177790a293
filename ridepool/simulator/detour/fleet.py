"""A fleet under the detour dispatcher: requests go in, and finished bookings come out."""

from typing import NamedTuple

import numpy as np

from ridepool.demand.patterns import Requests
from ridepool.errors import InputError
from ridepool.scenario import Scenario
from ridepool.simulator.detour.candidates import scratch_for
from ridepool.simulator.detour.dispatching import dispatch
from ridepool.simulator.detour.moving import ODOMETER, World
from ridepool.simulator.detour.plans import VEHICLE, VISIT, Plans
from ridepool.simulator.detour.rebalancing import starting_zones
from ridepool.simulator.detour.rules import BOOKING, book, rules_of, under_way
from ridepool.simulator.detour.zones import zones_of
from ridepool.simulator.setting import Detour
from ridepool.simulator.streets import streets_of

# Rows of a power of two would all compete for the same few places in the processor's cache.
FIRST_PLAN_LENGTH = 7
MAX_PLAN_LENGTH = 511  # the search takes the square of this
MAX_FLEET_VISITS = 8_000_000  # about 500 MB


class Reading(NamedTuple):
    """The clock, and the whole fleet's totals up to then."""

    time: int
    busy_ticks: int
    length: float
    empty_length: float


class DetourFleet:
    def __init__(
        self,
        scenario: Scenario,
        detour: Detour,
        start_nodes: np.ndarray,
        capacity: int | None,
        route_seed: int,
    ) -> None:
        network = scenario.network
        self._network, self._detour = network, detour
        self._now = 0
        vehicles = np.zeros(len(start_nodes), dtype=VEHICLE)
        vehicles["node"] = vehicles["target"] = start_nodes
        one_zone = np.zeros(network.stop_count, dtype=np.uint32)
        zone_of_stop = zones_of(scenario, detour) if detour.rebalance else one_zone
        self._world = World(
            streets=streets_of(network),
            rules=rules_of(network, detour, capacity, route_seed),
            plans=Plans(vehicles, np.zeros((len(vehicles), 0), dtype=VISIT)),
            zones=starting_zones(zone_of_stop, start_nodes),
            odometer=np.zeros(1, dtype=ODOMETER),
            bookings=np.zeros(0, dtype=BOOKING),
            first_request=0,
        )
        self._lengthen_plans(FIRST_PLAN_LENGTH)
        self.streets = self._world.streets

    def serve(self, requests: Requests, seats: np.ndarray) -> None:
        """Accept or reject each request, which brings the clock to the time of the last."""
        earlier = self._world.bookings
        new = book(self._network, self._detour, requests, seats)
        self._world = self._world._replace(bookings=np.concatenate([earlier, new]))
        self._dispatch(len(earlier), int(requests.times[-1]))

    def finish(self) -> None:
        """Deliver everyone, with no further requests."""
        vehicles, visits = self._world.plans
        planned = np.arange(visits.shape[1]) < vehicles["visit_count"][:, np.newaxis]
        last_dropoff = int(visits["time"][planned].max(initial=self._now))
        self._dispatch(len(self._world.bookings), last_dropoff)

    def collect(self) -> np.ndarray:
        """Hand over the BOOKING records, in order, up to the first rider still under way."""
        bookings = self._world.bookings
        unfinished = under_way(bookings)
        count = int(unfinished.argmax()) if unfinished.any() else len(bookings)
        self._world.plans.visits["booking"] -= count
        first_request = self._world.first_request + count
        self._world = self._world._replace(bookings=bookings[count:], first_request=first_request)
        return bookings[:count]

    def reading(self) -> Reading:
        busy_ticks, length, empty_length = self._world.odometer[0].item()
        still_to_come = np.maximum(self._world.plans.vehicles["time"] - self._now, 0).sum()
        return Reading(self._now, busy_ticks - int(still_to_come), length, empty_length)

    def riders(self) -> tuple[int, int]:
        """The number of accepted requests not yet delivered, and of seats taken now."""
        seats = self._world.plans.vehicles["seats"]
        return int(under_way(self._world.bookings).sum()), int(seats.sum())

    def _dispatch(self, start: int, until: int) -> None:
        count = len(self._world.bookings)
        while (start := dispatch(self._world, self._scratch, start, until)) < count:
            self._lengthen_plans(2 * self._world.plans.visits.shape[1] + 1)
        self._now = until

    def _lengthen_plans(self, length: int) -> None:
        vehicles, visits = self._world.plans
        if length > MAX_PLAN_LENGTH or length * len(vehicles) > MAX_FLEET_VISITS:
            raise InputError(
                f"A vehicle has {visits.shape[1]} pick-ups and drop-offs ahead of it, which is "
                "the limit. Shorten the longest wait or the latest arrival, or lower the load."
            )
        longer = np.zeros((len(vehicles), length), dtype=VISIT)
        longer[:, : visits.shape[1]] = visits
        self._world = self._world._replace(plans=Plans(vehicles, longer))
        self._scratch = scratch_for(self._world.plans)
