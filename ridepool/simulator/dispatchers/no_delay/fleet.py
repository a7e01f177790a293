"""A fleet under the paper's dispatcher. It rejects nobody, so its backlog has to be watched."""

from typing import Any

import numpy as np

from ridepool.base.compiling import compiling_alone
from ridepool.model.requests import Requests
from ridepool.model.sharing import Sharing
from ridepool.model.traffic import clock_time
from ridepool.simulator.course import Conditions, burst
from ridepool.simulator.dispatchers.no_delay.backlog import Backlog, RiderTime
from ridepool.simulator.dispatchers.no_delay.timetable import Odometer, Timetable
from ridepool.simulator.interface import Fleet, Usage
from ridepool.simulator.marks import no_marks
from ridepool.simulator.measuring.outcome import OVERLOAD_EFFICIENCY
from ridepool.simulator.streams import RandomStreams
from ridepool.simulator.trips import Trips

SETTLED_WITHIN = 0.10

# A run is overloaded below OVERLOAD_EFFICIENCY, once these hold too. The first spares a small
# fleet's long excursions, and the second a fleet that is slow for another reason than its seats.
OVERLOAD_RIDERS = 1_000
OVERLOAD_P_DELAY = 0.9


class NoDelayFleet(Fleet):
    def __init__(self, conditions: Conditions, limits: Sharing, streams: RandomStreams) -> None:
        scenario, _, load, protocol = conditions
        self._size, self._limits, self._groups = conditions.fleet_size, limits, streams.groups
        self._is_plain = not (limits.group_shares[1:] or limits.private_share)  # all requests are
        self._is_unlimited = self._is_plain and conditions.capacity is None
        self._most_scheduled = max(load * self._size / OVERLOAD_EFFICIENCY, OVERLOAD_RIDERS)
        if protocol.start == "overload":
            self._most_scheduled += burst(self._size, load).requests
        self._is_measuring = False
        start_nodes, seats = streams.start_nodes(self._size), limits.seats_in(conditions.roster)
        self._timetable = Timetable(scenario.network, start_nodes, seats, streams.path_seed)
        if not self._is_plain:
            with compiling_alone():  # parties have a kernel of their own
                self._timetable.serve(Requests(*np.empty((4, 0), np.int64)))
        self._backlog, self._traffic = Backlog(), scenario.traffic
        self._seats = Backlog() if limits.group_shares[1:] else self._backlog  # counts people
        self._marks = no_marks()  # those still to come

    def serve(self, requests: Requests) -> Trips:
        self._chunk_start = self._rider_times()
        if not self._is_plain:
            requests = self._limits.with_parties(requests, self._groups)
        if requests.times[-1] < self._marks["time"][0]:
            # In a warm-up, only the test for an overload asks which requests were delayed.
            may_overload = self._backlog.scheduled + len(requests) > self._most_scheduled
            self._latest = self._timetable.serve(requests, self._is_measuring or may_overload)
        else:
            self._latest = self._serve_between_marks(requests)
        self._backlog.add(self._latest)
        if self._seats is not self._backlog and requests.seats is not None:
            self._seats.add(self._latest.part(np.arange(len(requests)).repeat(requests.seats)))
        return self._latest if self._is_unlimited else self._latest._replace(riders_met=None)

    def _rider_times(self) -> tuple[RiderTime, RiderTime]:
        return self._backlog.rider_time, self._seats.rider_time

    def _means_since(self, start: tuple[RiderTime, RiderTime]) -> tuple[float, float]:
        """The requests scheduled, and the seats taken."""
        return self._backlog.means_since(start[0])[0], self._seats.means_since(start[1])[1]

    def _serve_between_marks(self, requests: Requests) -> Trips:
        due = np.searchsorted(self._marks["time"], requests.times[-1], "right")
        parts, first = [], 0
        for end in np.searchsorted(requests.times, self._marks["time"][:due]).tolist():
            parts.append(self._timetable.serve(requests.part(slice(first, end))))
            self._pass_mark()
            first = end
        parts.append(self._timetable.serve(requests.part(slice(first, None))))
        columns = zip(*(part[1:] for part in parts), strict=True)
        joined: list[Any] = [None if each[0] is None else np.concatenate(each) for each in columns]
        return Trips(requests, *joined)

    def finish(self) -> None:
        self._backlog.drain()
        self._seats.drain()
        if len(self._marks) > 1:
            self._marks["time"][-1] = max(
                self._marks["time"][-2], self._timetable.end_times().max()
            )
            while len(self._marks):
                self._pass_mark()

    def follow(self, marks: np.ndarray) -> None:
        """Its vehicles all go off duty together, when the service closes."""
        self._marks, self._on_duty = marks, 0

    def _pass_mark(self) -> None:
        mark, self._marks = self._marks[0], self._marks[1:]
        now = int(mark["time"])
        length, empty_length, _, idle_ticks = self._timetable.odometer(now)
        mark["length"], mark["empty_length"] = length, empty_length
        mark["busy_ticks"] = self._size * now - idle_ticks
        ends = clock_time(self._traffic, np.maximum(self._timetable.end_times(), now))
        change = np.sign(self._on_duty - mark["vehicles"])
        mark["overtime"] = change * (ends - clock_time(self._traffic, now)).sum()
        self._on_duty = mark["vehicles"]

    def start_measuring(self) -> None:
        self._start, self._is_measuring = self._rider_times(), True
        self._first_odometer = self._timetable.odometer(self._start[0].time)

    def usage(self) -> Usage:
        now = self._backlog.rider_time.time
        driven = Odometer(
            *np.subtract(self._timetable.odometer(now), self._first_odometer).tolist()
        )
        ticks = max(now - self._start[0].time, 1)
        idle_share = driven.idle_ticks / (self._size * ticks)
        riders, hops = self._means_since(self._start), driven.rider_hops if self._is_plain else None
        return Usage(ticks, idle_share, driven.length, driven.empty_length, riders, hops)

    def riders(self) -> tuple[float, float]:
        return self._means_since(self._chunk_start)

    def is_overloaded(self) -> bool:
        if self._backlog.scheduled <= self._most_scheduled:
            return False
        assert self._latest.delayed is not None
        return self._latest.delayed.mean() > OVERLOAD_P_DELAY

    def start_settling_window(self) -> None:
        self._window_start = self._backlog.rider_time

    def has_settled(self) -> bool:
        recent, _ = self._backlog.means_since(self._window_start)
        overall, _ = self._means_since(self._start)
        return abs(recent - overall) < SETTLED_WITHIN * overall
