"""A fleet whose plans take insertions: requests go in, and finished trips come out."""

from abc import abstractmethod
from functools import cache
from operator import sub
from typing import ClassVar

import numpy as np

from ridepool.base.clock import value_at
from ridepool.base.errors import InputError
from ridepool.model.requests import Requests
from ridepool.model.revenue import Revenue
from ridepool.model.routes import END, START, Routes
from ridepool.simulator.course import Conditions
from ridepool.simulator.insertion.bookings import (
    BOOKING,
    PRIVATE,
    book,
    first_under_way,
    trips_of,
    under_way,
)
from ridepool.simulator.insertion.bounds import empty_bounds
from ridepool.simulator.insertion.candidates import scratch_for
from ridepool.simulator.insertion.cells import cells_for
from ridepool.simulator.insertion.dispatcher import InsertionDispatcher
from ridepool.simulator.insertion.logbook import ENTRY, logbook_for, needs_emptying
from ridepool.simulator.insertion.plans import OFF_DUTY, VEHICLE, VISIT, Plans
from ridepool.simulator.insertion.revenue import METER, revenue_in
from ridepool.simulator.insertion.rules import Costs, rules_of
from ridepool.simulator.insertion.shifts import routes_of
from ridepool.simulator.insertion.world import ODOMETER, PRESENT, World
from ridepool.simulator.insertion.zones import starting_zones, zones_of
from ridepool.simulator.interface import Fleet, Usage
from ridepool.simulator.kernels.filtering import padded
from ridepool.simulator.kernels.shortest_paths import signposts_of
from ridepool.simulator.kernels.streets import streets_of
from ridepool.simulator.marks import no_marks
from ridepool.simulator.streams import RandomStreams
from ridepool.simulator.trips import Trips

# Rows of a power of two would all compete for the same few places in the processor's cache.
FIRST_PLAN_LENGTH = 7
MAX_PLAN_LENGTH = 511  # the search takes the square of this
MAX_FLEET_VISITS = 8_000_000  # about 500 MB
ENTRIES_AT_ONCE = 2**14  # of the logbook


class InsertionFleet(Fleet):
    costs: ClassVar[Costs]

    def __init__(
        self, conditions: Conditions, promises: InsertionDispatcher, streams: RandomStreams
    ) -> None:
        scenario, network = conditions.scenario, conditions.scenario.network
        start_nodes = streams.start_nodes(conditions.fleet_size)
        self._scenario, self._promises, self._groups = scenario, promises, streams.groups
        self._now = 0
        self._ledger = np.zeros(0, BOOKING)  # the world's bookings, and room for more
        self._collected = 0  # how many of them have been handed over
        vehicles = np.zeros(len(start_nodes), dtype=VEHICLE)
        vehicles["node"] = vehicles["target"] = start_nodes
        self._roster = conditions.roster
        vehicles["capacity"] = np.minimum(promises.seats_in(self._roster), PRIVATE - 1)
        one_zone = np.zeros(network.stop_count, dtype=np.uint32)
        zone_of_stop = zones_of(scenario, promises) if promises.rebalance else one_zone
        rules = rules_of(scenario, promises, conditions.capacity, streams.path_seed, self.costs)
        self._world = World(
            streets=streets_of(network),
            signposts=signposts_of(network),
            rules=rules,
            plans=Plans(vehicles, np.zeros((len(vehicles), 0), dtype=VISIT)),
            bounds=empty_bounds(cells_for(scenario, len(vehicles)), rules, len(vehicles)),
            due=np.zeros(padded(len(vehicles)), np.int64),
            listed=np.zeros(len(vehicles) + 1, np.uint32),
            zones=starting_zones(zone_of_stop, start_nodes),
            odometer=np.zeros(1, dtype=ODOMETER),
            present=np.array([(len(vehicles), len(vehicles), 1, 0)], dtype=PRESENT),
            marks=no_marks(),
            is_on=np.zeros((0, 0), bool),
            capacities=vehicles["capacity"].copy(),
            homes=start_nodes.astype(np.uint32),
            bookings=np.zeros(0, dtype=BOOKING),
            first_request=0,
            logbook=logbook_for(0),
            meters=np.zeros(0 if scenario.demand.is_steady else len(vehicles), METER),
        )
        self._entries: list[np.ndarray] = []  # out of the logbook; none if no routes are kept
        self._all_requests: list[Requests] = []
        self._lengthen_plans(FIRST_PLAN_LENGTH)

    def serve(self, requests: Requests) -> Trips:
        """Accept or reject each request, which brings the clock to the time of the last."""
        requests = self._promises.with_seats(self._scenario, requests, self._groups)
        if self._entries:
            self._all_requests.append(requests)
        self._enter(book(self._scenario, self._promises, requests))
        self._dispatch(len(self._world.bookings) - len(requests), int(requests.times[-1]))
        return self._finished_trips()

    def finish(self) -> Trips:
        vehicles, visits = self._world.plans
        planned = np.arange(visits.shape[1]) < vehicles["visit_count"][:, np.newaxis]
        last_dropoff = int(visits["time"][planned].max(initial=self._now))
        marks = self._world.marks
        self._dispatch(len(self._world.bookings), int(marks["time"][:-1].max(initial=last_dropoff)))
        marks[["busy_ticks", "length", "empty_length"]][-1] = self._totals()
        return self._finished_trips()

    def follow(self, marks: np.ndarray) -> None:
        self._world, roster = self._world._replace(marks=marks), self._roster
        if not roster.is_plain:
            seconds = marks["second"][: marks["step"].max() + 1].tolist()
            is_on = np.zeros((len(seconds), roster.fleet_size), bool)
            hours = cache(lambda duty: [bool(value_at(duty.on_duty, at)) for at in seconds])
            for number, duty, _ in roster.assignments:
                is_on[:, number] |= hours(duty)
            self._world = self._world._replace(is_on=is_on)

    def keep_routes(self) -> None:
        count = len(self._world.plans.vehicles)
        # A stop or a mark must fit in whole.
        self._world = self._world._replace(logbook=logbook_for(max(ENTRIES_AT_ONCE, count)))
        self._entries.append(self._entries_now(START))

    def routes(self, since: int) -> Routes:
        self._empty_logbook()
        ends = self._entries_now(END)
        entries = np.concatenate([*self._entries, ends])
        requests = self._all_requests or [Requests(*np.zeros((5, 0), np.int64))]
        marks = self._world.marks["time"]
        span = range(since, marks[max(len(marks) - 2, 0)])
        return routes_of(self._scenario, Requests.joined(requests), entries, span)

    def _entries_now(self, kind: int) -> np.ndarray:
        on_duty = np.flatnonzero(self._world.plans.vehicles["capacity"] != OFF_DUTY)
        entries = np.zeros(len(on_duty), ENTRY)
        entries["vehicle"], entries["node"] = on_duty, self._world.homes[on_duty]
        entries["kind"], entries["time"], entries["until"] = kind, self._now, self._now
        return entries

    def _empty_logbook(self) -> None:
        entries, written = self._world.logbook
        self._entries.append(entries[: written[0]].copy())
        written[0] = 0

    def start_measuring(self) -> None:
        self._start, self._first_totals = (
            max(self._now, self._scenario.demand.first_tick),
            self._totals(),
        )

    def usage(self) -> Usage:
        busy_ticks, length, empty_length = map(sub, self._totals(), self._first_totals)
        ticks = max(self._now - self._start, 1)
        idle_share = 1 - busy_ticks / (len(self._world.plans.vehicles) * ticks)
        return Usage(ticks, idle_share, length, empty_length)

    def revenue(self) -> Revenue:
        return revenue_in(self._world.meters)

    def riders(self) -> tuple[int, int]:
        seats = self._world.plans.vehicles["seats"] % PRIVATE
        return int(under_way(self._world.bookings[self._collected :]).sum()), int(seats.sum())

    def _totals(self) -> tuple[int, float, float]:
        busy_ticks, length, empty_length = self._world.odometer[0].item()
        still_to_come = np.maximum(self._world.plans.vehicles["time"] - self._now, 0).sum()
        return busy_ticks - int(still_to_come), length, empty_length

    def _enter(self, new: np.ndarray) -> None:
        """A large fleet has many riders under way, so they are copied only now and then."""
        world, end = self._world, len(self._world.bookings)
        if end + len(new) > len(self._ledger):
            end -= self._collected
            self._ledger = np.empty(2 * (end + len(new)), BOOKING)
            self._ledger[:end] = world.bookings[self._collected :]
            world.plans.visits["booking"] -= self._collected
            world = world._replace(first_request=world.first_request + self._collected)
            self._collected = 0
        self._ledger[end : end + len(new)] = new
        self._world = world._replace(bookings=self._ledger[: end + len(new)])

    def _finished_trips(self) -> Trips:
        """Hand over the bookings, in order, up to the first rider still under way."""
        bookings, first = self._world.bookings, self._collected
        self._collected = first_under_way(bookings, first)
        return trips_of(bookings[first : self._collected], self._promises)

    def _dispatch(self, start: int, until: int) -> None:
        while True:
            start = self._call_kernel(start, until)
            if needs_emptying(self._world.logbook):
                self._empty_logbook()
            elif start < len(self._world.bookings):
                self._lengthen_plans(2 * self._world.plans.visits.shape[1] + 1)
            else:
                break
        self._now = until

    @abstractmethod
    def _call_kernel(self, start: int, until: int) -> int:
        """Serve the bookings from `start` on, and then move the fleet up to the time `until`.

        Returns the index of the first booking left unserved: their number, unless the plans or
        the logbook need more room first.
        """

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
