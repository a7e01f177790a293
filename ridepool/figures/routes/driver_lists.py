"""A route as its driver needs it: where to be, when, and for whom."""

from typing import Any, NamedTuple

import numpy as np

from ridepool.base.clock import clock_text
from ridepool.base.coordinate_systems import LON_LAT, transformed
from ridepool.booked.accounts import booking_names, place_names
from ridepool.booked.question import RoutingQuestion
from ridepool.model.network import TICKS_PER_SECOND
from ridepool.model.routes import BREAK, DROPOFF, END, NO_REQUEST, PICKUP, START, Routes

ACTIONS = {START: "Start", PICKUP: "Pick up", DROPOFF: "Drop off", BREAK: "Break", END: "Finish"}
MINUTE = 60 * TICKS_PER_SECOND
LONG_STAY = 5 * MINUTE  # from which the list says when to drive on


class Line(NamedTuple):
    time: str
    action: str
    booking: str
    place: str
    party: str
    remark: str
    on_board: int


class DriverList(NamedTuple):
    total: Any  # a ROUTE record
    lines: list[Line]


class DriverLists:
    def __init__(self, question: RoutingQuestion, routes: Routes) -> None:
        scenario, network = question.scenario, question.scenario.network
        self._routes, self._has_ends = routes, question.depots or question.roster.has("shift")
        self._own, self._names = scenario.bookings_of(routes.requests), booking_names(question)
        self._places = place_names(scenario)
        if network.coordinates is not None and network.crs is not None:
            nodes = np.setdiff1d(routes.visits["node"], list(scenario.stop_names.values()))
            points = transformed(network.coordinates[nodes], network.crs, LON_LAT)
            for node, (lon, lat) in zip(nodes, points, strict=True):
                self._places[node] += f" (lat {lat:.5f}, lon {lon:.5f})"

    def of(self, total: Any, midnight: int) -> DriverList:
        visits = self._routes.visits[total["first"] : total["last"] + 1]
        shown = visits if self._has_ends else visits[1:-1]
        return DriverList(total, [self._line(visit, midnight, total["rest"]) for visit in shown])

    def _line(self, visit: Any, midnight: int, rest: int) -> Line:
        def clock(ticks: float) -> str:
            return clock_text((ticks - midnight) // MINUTE * 60)

        request, own, requests = visit["request"], self._own, self._routes.requests
        name, party, remarks = "", "", []
        if request != NO_REQUEST:
            assert requests.seats is not None
            name, party = self._names[request], str(requests.seats[request])
            if requests.wheelchairs is not None and requests.wheelchairs[request]:
                party += f", {requests.wheelchairs[request]} in a wheelchair"
            due = np.nan if own.arrive_by is None else own.arrive_by[request] * TICKS_PER_SECOND
            if visit["kind"] == DROPOFF and not np.isnan(due):
                remarks.append(f"Due by {clock(requests.times[request] + round(due))}.")
            is_appointment = own.is_appointment is not None and own.is_appointment[request]
            if visit["kind"] == PICKUP and not is_appointment:
                remarks.append(f"Booked for {clock(requests.times[request])}.")
        if visit["kind"] == BREAK:
            remarks.append(f"Until {clock(visit['begin'] + rest)}.")
        if visit["kind"] in (BREAK, END) and visit["begin"] - visit["arrival"] >= LONG_STAY:
            remarks.append(f"Here from {clock(visit['arrival'])}.")
        if visit["departure"] - visit["begin"] - rest * (visit["kind"] == BREAK) >= LONG_STAY:
            remarks.append(f"Drive on at {clock(visit['departure'])}.")
        what = ACTIONS[visit["kind"]], name, self._places[visit["node"]], party
        return Line(clock(visit["begin"]), *what, " ".join(remarks), int(visit["load"]))
