"""A fleet under the paper's dispatcher. It rejects nobody, so its backlog has to be watched."""

import numpy as np

from ridepool.model.demand import Requests
from ridepool.simulator.course import Conditions, burst
from ridepool.simulator.interface import Fleet, Usage
from ridepool.simulator.no_delay.backlog import Backlog
from ridepool.simulator.no_delay.timetable import Odometer, Timetable
from ridepool.simulator.streams import RandomStreams
from ridepool.simulator.trips import Trips

SETTLED_WITHIN = 0.10

# A run is overloaded once all three hold. The second spares a small fleet's long excursions,
# and the third a fleet that is slow for another reason than its seats.
OVERLOAD_EFFICIENCY = 0.08
OVERLOAD_RIDERS = 1_000
OVERLOAD_P_DELAY = 0.9


class NoDelayFleet(Fleet):
    def __init__(self, conditions: Conditions, streams: RandomStreams) -> None:
        scenario, self._size, self._load, capacity, protocol = conditions
        self._burst = burst(self._size, self._load).requests if protocol.start == "overload" else 0
        start_nodes = streams.start_nodes(self._size)
        self._timetable = Timetable(scenario.network, start_nodes, capacity, streams.route_seed)
        self._backlog = Backlog()

    def serve(self, requests: Requests) -> Trips:
        self._chunk_start = self._backlog.rider_time
        self._latest = self._timetable.serve(requests)
        self._backlog.add(self._latest)
        return self._latest

    def finish(self) -> None:
        self._backlog.drain()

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
