"""A fleet whose requests are each put to a user's function."""

from itertools import repeat
from typing import NamedTuple

import numpy as np

from ridepool.model.traffic import clock_time
from ridepool.simulator.course import Conditions
from ridepool.simulator.dispatchers.own_rule.code import RuleCode, note_once
from ridepool.simulator.dispatchers.own_rule.offers import (
    HALTED,
    OFFER,
    answer,
    list_offers,
    move_on,
)
from ridepool.simulator.insertion.bookings import PRIVATE
from ridepool.simulator.insertion.dispatcher import InsertionDispatcher
from ridepool.simulator.insertion.fleet import InsertionFleet
from ridepool.simulator.insertion.rules import Costs
from ridepool.simulator.interface import Usage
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


class OwnRuleFleet(InsertionFleet):
    costs = Costs(driving=1)  # which makes the cost of an offer its added driving

    def __init__(
        self,
        conditions: Conditions,
        promises: InsertionDispatcher,
        streams: RandomStreams,
        code: RuleCode,
    ) -> None:
        super().__init__(conditions, promises, streams)
        self._choose, self._surroundings = code.load(streams.path_seed)
        self._code, self._offers = code, np.zeros(64, OFFER)
        self._asked = self._accepted = 0
        scenario = conditions.scenario
        self._clock = (scenario.demand.head_start, scenario.network.ticks_per_unit)

    def usage(self) -> Usage:
        if self._asked and not self._accepted:
            note_once(self._code, "rejected every request of a run. Does it lack a `return`?")
        return super().usage()

    def _call_kernel(self, start: int, until: int) -> int:
        bookings = self._world.bookings
        with self._surroundings.entered():
            for index, request in enumerate(self._requests(bookings[start:]), start):
                self._answer(index, request)
        move_on(self._world, until)
        return len(bookings)

    def _answer(self, index: int, request: RideRequest) -> None:
        offers = self._offers_for(index, needs_seats=True)
        offer = self._ask(request, offers)
        self._asked += bool(offers)
        self._accepted += offer is not _NO_OFFER
        if self._world.rules.measures_delay:
            self._world.bookings["delayed"][index] = self._is_delayed(index, request, offers, offer)
        vehicles, visits = self._world.plans
        if offer.vehicle >= 0 and vehicles["visit_count"][offer.vehicle] + 2 > visits.shape[1]:
            self._lengthen_plans(2 * visits.shape[1] + 1)
        gaps = offer.visits_before_pickup, offer.visits_before_dropoff
        answer(self._world, index, offer.vehicle, *gaps)

    def _is_delayed(
        self, index: int, request: RideRequest, offers: list[RideOffer], chosen: RideOffer
    ) -> bool:
        """A rule may choose at random, so only an offer that the seat limit removed can count."""
        without_limit = self._offers_for(index, needs_seats=False)
        if len(without_limit) == len(offers):
            return False
        best = self._ask(request, without_limit)
        has_other_terms = best[:3] != chosen[:3]  # the vehicle and the times
        return has_other_terms and best not in (_NO_OFFER, *offers)

    def _requests(self, bookings: np.ndarray) -> list[RideRequest]:
        names, traffic = self._scenario.network.node_ids, self._scenario.traffic
        asked, (start, unit) = clock_time(traffic, bookings["time"]), self._clock
        direct = clock_time(traffic, bookings["time"] + bookings["direct"]) - asked
        ends = ([names[stop] for stop in bookings[end]] for end in ("origin", "destination"))
        columns = ((asked - start) / unit).tolist(), *ends, (bookings["seats"] % PRIVATE).tolist()
        return list(map(RideRequest, *columns, (direct / unit).tolist()))

    def _offers_for(self, index: int, needs_seats: bool) -> list[RideOffer]:
        arguments = (self._world, self._scratch.least_costs, index, needs_seats, self._clock)
        while not 0 <= (count := list_offers(*arguments, self._offers)) <= len(self._offers):
            if count == HALTED:
                self._empty_logbook()
            else:
                self._offers = np.zeros(2 * count, OFFER)
        # Several times as fast as calling the class.
        return list(map(tuple.__new__, repeat(RideOffer), self._offers[:count].tolist()))

    def _ask(self, request: RideRequest, offers: list[RideOffer]) -> RideOffer:
        try:
            chosen = self._choose(request, offers.copy()) if offers else None
        except (Exception, SystemExit) as error:
            raise self._code.failure(error, self._choose) from error
        if chosen is not None and not any(chosen is offer for offer in offers):
            raise self._code.wrong_answer(self._choose, chosen)
        return chosen or _NO_OFFER
