"""A fleet under the paper's dispatcher. It rejects nobody, so its backlog has to be watched."""

from typing import Any

import numpy as np

from ridepool.model.requests import Requests
from ridepool.model.traffic import clock_time
from ridepool.simulator.course import Conditions, burst
from ridepool.simulator.dispatchers.no_delay.backlog import Backlog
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
    def __init__(self, conditions: Conditions, streams: RandomStreams) -> None:
        scenario, _, self._load, protocol = conditions
        self._size, self._capacity = conditions.fleet_size, conditions.capacity
        self._burst = burst(self._size, self._load).requests if protocol.start == "overload" else 0
        start_nodes = streams.start_nodes(self._size)
        self._timetable = Timetable(
            scenario.network, start_nodes, self._capacity, streams.path_seed
        )
        self._backlog, self._traffic = Backlog(), scenario.traffic
        self._marks = no_marks()  # those still to come

    def serve(self, requests: Requests) -> Trips:
        self._chunk_start = self._backlog.rider_time
        if requests.times[-1] < self._marks["time"][0]:
            self._latest = self._timetable.serve(requests)
        else:
            self._latest = self._serve_between_marks(requests)
        self._backlog.add(self._latest)
        return self._latest._replace(riders_met=None) if self._capacity else self._latest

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
        self._start = self._backlog.rider_time
        self._first_odometer = self._timetable.odometer(self._start.time)

    def usage(self) -> Usage:
        now = self._backlog.rider_time.time
        driven = Odometer(
            *np.subtract(self._timetable.odometer(now), self._first_odometer).tolist()
        )
        ticks = max(now - self._start.time, 1)
        idle_share = driven.idle_ticks / (self._size * ticks)
        riders = self._backlog.means_since(self._start)
        return Usage(
            ticks, idle_share, driven.length, driven.empty_length, riders, driven.rider_hops
        )

    def riders(self) -> tuple[float, float]:
        return self._backlog.means_since(self._chunk_start)

    def is_overloaded(self) -> bool:
        assert self._latest.delayed is not None
        limit = max(self._load * self._size / OVERLOAD_EFFICIENCY, OVERLOAD_RIDERS) + self._burst
        return self._backlog.scheduled > limit and self._latest.delayed.mean() > OVERLOAD_P_DELAY

    def start_settling_window(self) -> None:
        self._window_start = self._backlog.rider_time

    def has_settled(self) -> bool:
        recent, _ = self._backlog.means_since(self._window_start)
        overall, _ = self._backlog.means_since(self._start)
        return abs(recent - overall) < SETTLED_WITHIN * overall
