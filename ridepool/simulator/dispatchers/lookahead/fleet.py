"""A fleet that gathers each day's requests, and then serves that day as it would unfold."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ridepool.model.network import TICKS_PER_SECOND
from ridepool.model.promises import BookedPromises
from ridepool.model.requests import Requests
from ridepool.model.revenue import Revenue
from ridepool.model.routes import DRIVE, DROPOFF, END, NO_REQUEST, PICKUP, START, VISIT, Routes
from ridepool.simulator.course import Conditions
from ridepool.simulator.dispatchers.lookahead.accounts import add_to_marks, cost_of, work_of
from ridepool.simulator.dispatchers.lookahead.answering import RIDER_PRICE
from ridepool.simulator.dispatchers.lookahead.day import (
    operation_of,
    serve_day,
    standing,
    with_ends,
)
from ridepool.simulator.interface import Fleet, Usage
from ridepool.simulator.routing.day_shifts import ANY_TIME, NO_NODE
from ridepool.simulator.routing.problem import RoutingProblem, problem_of
from ridepool.simulator.routing.service_days import ServiceDays
from ridepool.simulator.routing.waypoints import arrivals, routes_along
from ridepool.simulator.streams import RandomStreams
from ridepool.simulator.trips import REJECTED, Trips

NO_REQUESTS = Requests(*np.zeros((4, 0), np.int64))


class LookaheadFleet(Fleet):
    def __init__(
        self,
        conditions: Conditions,
        promises: BookedPromises,
        streams: RandomStreams,
        with_seats: Callable[[Requests], Requests],
    ) -> None:
        self._scenario, self._roster = conditions.scenario, conditions.roster
        self._promises, self._streams, self._with_seats = promises, streams, with_seats
        self._days = ServiceDays.of(self._scenario)
        self._operation = operation_of(conditions, promises, streams)
        self._vehicles = np.array([shift.vehicle for shift in self._operation.shifts])
        self._back = np.full(conditions.fleet_size, -ANY_TIME)  # when each is home again
        self._open: list[Requests] = []  # those of days that may have more to come
        self._marks: np.ndarray | None = None
        self._kept: list[tuple[Requests, np.ndarray]] | None = None  # with their waypoints
        self._revenue = np.zeros(len(Revenue._fields))
        self._totals, self._span = np.zeros(4), (self._scenario.demand.first_tick,) * 2

    def serve(self, requests: Requests) -> Trips:
        requests = self._with_seats(requests)
        self._open.append(replace(requests, times=self._scenario.on_the_clock(requests.times)))
        return self._serve_days(slice(-1))

    def finish(self) -> Trips | None:
        return self._serve_days(slice(None)) if self._open else None

    def follow(self, marks: np.ndarray) -> None:
        self._marks = marks

    def keep_routes(self) -> None:
        self._kept = []

    def routes(self, since: int) -> Routes:
        if not self._kept:
            return Routes(NO_REQUESTS, np.zeros(0, VISIT), np.zeros(0, DRIVE))
        requests, waypoints = zip(*self._kept, strict=True)
        atlas, traffic = self._operation.atlas, self._scenario.traffic
        return routes_along(atlas, traffic, Requests.joined(requests), np.concatenate(waypoints))

    def start_measuring(self) -> None:
        """It has had no warm-up."""

    def usage(self) -> Usage:
        ticks, (busy, length, empty, cost) = max(np.ptp(self._span), 1), self._totals.tolist()
        return Usage(
            int(ticks), float(1 - busy / (len(self._back) * ticks)), length, empty, cost=cost
        )

    def revenue(self) -> Revenue:
        return Revenue(*self._revenue.tolist())

    def riders(self) -> tuple[float, float]:
        raise NotImplementedError("its dispatcher refuses a time series")

    def _serve_days(self, chosen: slice) -> Trips:
        requests = Requests.joined(self._open)
        days = self._days.split(requests.times)[chosen]
        outcomes = [self._serve_day(requests.part(part), midnight) for midnight, part in days]
        end = days[-1][1].stop if days else 0
        self._open = [requests.part(slice(end, None))] if end < len(requests) else []
        outcome = np.hstack([np.zeros((3, 0), np.int64), *outcomes])
        vehicles, times = outcome[0], outcome[1:]
        done, in_run_time = requests.part(slice(end)), self._scenario.in_run_time
        own, early = self._scenario.bookings_of(done), None
        if own.arrive_by is not None:
            early = done.times + np.rint(own.arrive_by * TICKS_PER_SECOND) - times[1]
        pickups, dropoffs = np.where(vehicles == REJECTED, REJECTED, in_run_time(times))
        done = replace(done, times=in_run_time(done.times))
        return Trips(
            done, vehicles, pickups, dropoffs, early=early, is_appointment=own.is_appointment
        )

    def _serve_day(self, requests: Requests, midnight: int) -> np.ndarray:
        """Each request's vehicle, pick-up and drop-off."""
        scenario, operation = self._scenario, self._operation
        today = replace(requests, times=requests.times - midnight)
        plain, kinds = (scenario, self._promises, today, operation.atlas), operation.kinds
        has_places = self._roster.has("wheelchairs")
        problem = problem_of(*plain, kinds, has_places=has_places, rider_price=RIDER_PRICE)
        problem.windows["step"][: 2 * len(today)] = operation.duty.step_at(today.times).repeat(2)
        known = self._known(today, problem)
        starts = np.maximum(self._back[self._vehicles] - midnight, self._days.start)
        starts = np.clip(starts, kinds["since"], kinds["until"])
        waypoints = serve_day(operation, problem, known, starts, self.on_progress)
        waypoints = with_ends(operation, problem, waypoints, self._hours(today, starts))
        waypoints = waypoints[np.argsort(waypoints["vehicle"], kind="stable")]
        routes = routes_along(operation.atlas, scenario.traffic, today, waypoints)
        self._account(problem, routes, midnight)

        waypoints["vehicle"] = self._vehicles[waypoints["vehicle"]]
        waypoints["begin"] += midnight
        waypoints["left"] += midnight
        outcome = np.full((3, len(requests)), REJECTED)
        for row, kind in ((1, PICKUP), (2, DROPOFF)):
            own = waypoints[waypoints["kind"] == kind]
            outcome[0, own["request"]], outcome[row, own["request"]] = own["vehicle"], own["begin"]
        if self._kept is not None:
            earlier = sum(len(each) for each, _ in self._kept)
            waypoints["request"][waypoints["request"] != NO_REQUEST] += earlier
            self._kept.append((requests, waypoints))
        return outcome

    def _hours(self, today: Requests, starts: np.ndarray) -> np.ndarray:
        """From when and until when each route lasts at least."""
        duty, shifts = self._operation.duty, self._operation.shifts
        hours = np.column_stack([duty.since[0], duty.until[-1]]).astype(np.int64)
        if self._scenario.day is None:
            hours[:] = today.times[0], today.times[-1] + 1
        hours[:, 0] = np.maximum(hours[:, 0], starts)
        hours[:, 1] = np.minimum(hours[:, 1], self._days.start + self._days.cycle)
        hours[:, 1] = np.where(
            [at.duty.shift is None for at in shifts], hours[:, 1], [at.ends for at in shifts]
        )
        return hours

    def _known(self, requests: Requests, problem: RoutingProblem) -> np.ndarray:
        start, known = (
            self._days.start,
            problem.windows["earliest"][: 2 * len(requests) : 2].astype(np.int64),
        )
        if (share := self._promises.booked_ahead) is not None:
            return np.where(self._streams.bookings[0].random(len(known)) < share, -ANY_TIME, known)
        if (booked := self._scenario.bookings_of(requests).booking_time) is None:
            return known
        made = requests.times + np.rint(booked * TICKS_PER_SECOND)
        return np.select([made < start, made >= start], [-ANY_TIME, made], known).astype(np.int64)

    def _account(self, problem: RoutingProblem, routes: Routes, midnight: int) -> None:
        operation, visits = self._operation, routes.visits
        work = work_of(routes, standing(problem, visits), operation.duty)
        has_shift = operation.kinds["until"] < ANY_TIME
        work["overtime"] *= ~has_shift[work["vehicle"]]
        totals = (work[name].sum() for name in ("busy_ticks", "length", "empty_length"))
        self._totals += [*totals, cost_of(work, operation.shifts)]
        rests = operation.kinds["break_ticks"][visits["vehicle"][visits["kind"] == START]]
        self._revenue += Revenue.of(routes, rests)
        times = [*self._span, *(visits["begin"] + midnight).tolist()]
        self._span = min(times), max(times)
        ends = visits[visits["kind"] == END]
        away = ((operation.kinds["end"] == NO_NODE) & ~has_shift)[ends["vehicle"]]
        way_home, homes = 0 * ends["node"], operation.homes[ends["vehicle"]]
        way_home[away] = self._scenario.network.ticks_to[homes[away], ends["node"][away]]
        back = midnight + arrivals(problem.traffic, ends["begin"], way_home)
        np.maximum.at(self._back, self._vehicles[ends["vehicle"]], back)
        if self._marks is not None:  # work before the opening counts for the first period
            times = np.clip(work["time"], self._days.opens, self._days.closes - TICKS_PER_SECOND)
            work["time"] = self._scenario.in_run_time(times + midnight)
            add_to_marks(self._marks, work)
