"""A fleet whose requests are each put to a user's function."""

from itertools import repeat
from typing import NamedTuple

import numpy as np

from ridepool.model.traffic import clock_time
from ridepool.simulator.course import Conditions
from ridepool.simulator.detour.fleet import DetourFleet
from ridepool.simulator.detour.promises import Promises
from ridepool.simulator.marks import HEAD_START
from ridepool.simulator.own_rule.code import RuleCode
from ridepool.simulator.own_rule.offers import OFFER, answer, list_offers, move_on
from ridepool.simulator.streams import RandomStreams
from ridepool.simulator.trips import REJECTED


class RideRequest(NamedTuple):
    time: float
    origin: str
    destination: str
    seats: int
    direct_time: float


class RideOffer(NamedTuple):
    vehicle: int
    pickup_time: float
    dropoff_time: float
    added_driving: float
    delay_to_others: float
    occupancy: int
    peak_occupancy: int
    visits_before_pickup: int
    visits_before_dropoff: int


_NO_OFFER = RideOffer(REJECTED, *[0] * 8)


class OwnRuleFleet(DetourFleet):
    def __init__(
        self, conditions: Conditions, promises: Promises, streams: RandomStreams, code: RuleCode
    ) -> None:
        super().__init__(conditions, promises, streams)
        self._code, self._choose, self._offers = code, code.load(), np.zeros(64, OFFER)
        scenario = conditions.scenario
        self._clock = (HEAD_START if scenario.day else 0, scenario.network.ticks_per_unit)

    def _call_kernel(self, start: int, until: int) -> int:
        bookings = self._world.bookings
        times = bookings["time"][start:].tolist()
        for index, request in enumerate(self._requests(bookings[start:]), start):
            move_on(self._world, times[index - start])
            offer = self._ask(index, request, needs_seats=True)
            if self._world.rules.measures_delay:
                seatless = self._ask(index, request, needs_seats=False)
                bookings["delayed"][index] = offer[:3] != seatless[:3]  # the vehicle and the times
            vehicles, visits = self._world.plans
            if offer.vehicle >= 0 and vehicles["visit_count"][offer.vehicle] + 2 > visits.shape[1]:
                self._lengthen_plans(2 * visits.shape[1] + 1)
            gaps = offer.visits_before_pickup, offer.visits_before_dropoff
            answer(self._world, index, offer.vehicle, *gaps)
        move_on(self._world, until)
        return len(bookings)

    def _requests(self, bookings: np.ndarray) -> list[RideRequest]:
        names, traffic = self._scenario.network.node_ids, self._scenario.traffic
        asked, (start, unit) = clock_time(traffic, bookings["time"]), self._clock
        direct = clock_time(traffic, bookings["time"] + bookings["direct"]) - asked
        ends = ([names[stop] for stop in bookings[end]] for end in ("origin", "destination"))
        columns = ((asked - start) / unit).tolist(), *ends, bookings["seats"].tolist()
        return list(map(RideRequest, *columns, (direct / unit).tolist()))

    def _ask(self, index: int, request: RideRequest, needs_seats: bool) -> RideOffer:
        arguments = (self._world, self._scratch.least_costs, index, needs_seats, self._clock)
        while (count := list_offers(*arguments, self._offers)) > len(self._offers):
            self._offers = np.zeros(2 * count, OFFER)
        # Several times as fast as calling the class.
        offers = list(map(tuple.__new__, repeat(RideOffer), self._offers[:count].tolist()))
        try:
            chosen = self._choose(request, offers.copy()) if offers else None
        except (Exception, SystemExit) as error:
            raise self._code.failure(error) from error
        if chosen is not None and not any(chosen is offer for offer in offers):
            raise self._code.wrong_answer(self._choose, chosen)
        return chosen or _NO_OFFER
