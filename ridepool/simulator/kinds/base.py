"""What every kind of run does: it hands requests to a fleet, and measures the trips."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from time import perf_counter
from typing import Any

import numpy as np

from ridepool.model.requests import Requests
from ridepool.model.revenue import agency_figures
from ridepool.model.routes import Routes
from ridepool.model.scenario import Scenario
from ridepool.simulator.interface import Usage
from ridepool.simulator.measuring.outcome import Outcome, Sample, Status
from ridepool.simulator.measuring.route_export import Measured
from ridepool.simulator.measuring.tally import Tally
from ridepool.simulator.setting import Setting
from ridepool.simulator.streams import RandomStreams
from ridepool.simulator.trips import REJECTED, OnProgress, Trips, TripSink

RouteSink = Callable[[Routes, Measured], None]


class Run(ABC):
    def __init__(
        self,
        scenario: Scenario,
        setting: Setting,
        replication: int,
        progress: OnProgress | None,
        on_trips: TripSink | None,
        on_routes: RouteSink | None,
    ) -> None:
        self._scenario, self._setting, self._course = scenario, setting, setting.course(scenario)
        self._progress, self._on_trips, self._on_routes = progress, on_trips, on_routes
        self._streams = RandomStreams(scenario, setting.seed, replication)
        self._fleet = setting.dispatcher.fleet(setting.conditions(scenario), self._streams)
        if progress and setting.dispatcher.plans_days:
            self._fleet.on_progress, self._progress = progress, None
        if on_routes is not None:
            self._fleet.keep_routes()
        needs_rows = any(each is not None for each in (on_trips, on_routes, scenario.parties))
        self._next_requests = self._streams.requests(setting.fleet_size, rows=needs_rows)
        self._tally = Tally(scenario.network, setting.fleet_size, self._course.batch)
        self._simulated = self._final = 0
        self._now = 0  # the time of the latest request
        self._measured = range(0)  # the numbers of the requests that count
        self._rows = np.zeros(0, np.int64)  # of the requests whose trips are not final yet
        self._series: list[Sample] = []
        self._carried = np.zeros(3)  # requests, their people, and their seconds on foot

    def outcome(self) -> Outcome:
        began = perf_counter()
        outcome = self._carry_out()
        seconds, series = perf_counter() - began, tuple(self._series)
        return replace(outcome, requests=self._simulated, seconds=seconds, series=series)

    @abstractmethod
    def _carry_out(self) -> Outcome: ...

    def _start_measuring(self) -> None:
        self._measured = range(self._simulated, sys.maxsize)
        self._fleet.start_measuring()

    def _simulate(self, count: int, load: float, first_load: float | None = None) -> None:
        for done in range(0, count, self._course.chunk):
            size = min(self._course.chunk, count - done)
            loads: float | np.ndarray = load
            if first_load is not None:
                loads = first_load + (load - first_load) / count * np.arange(done, done + size)
            self._serve(self._next_requests(size, loads), loads)

    def _serve(self, requests: Requests, loads: float | np.ndarray) -> None:
        self._simulated, self._now = self._simulated + len(requests), int(requests.times[-1])
        if requests.rows is not None:
            self._rows = np.append(self._rows, requests.rows)
        self._collect(self._fleet.serve(requests))
        if self._setting.protocol.time_series:
            ticks = int(self._scenario.on_the_clock(self._now))
            time = ticks / self._scenario.network.ticks_per_unit
            per_vehicle = (riders / self._setting.fleet_size for riders in self._fleet.riders())
            self._series.append(Sample(time, float(np.max(loads)), *per_vehicle))
        if self._progress is not None:
            self._progress(len(requests))

    def _finish(self) -> None:
        if (last_trips := self._fleet.finish()) is not None:
            self._collect(last_trips)

    def _collect(self, trips: Trips) -> None:
        before, self._final = self._final, self._final + len(trips.vehicles)
        if len(self._rows):
            rows, self._rows = np.split(self._rows, [len(trips.vehicles)])
            trips = trips._replace(requests=replace(trips.requests, rows=rows))
        first, end = max(self._measured.start, before), min(self._measured.stop, self._final)
        if first < end:
            self._measure(trips.part(slice(first - before, end - before)))

    def _measure(self, trips: Trips) -> None:
        self._tally.add(trips)
        if self._scenario.network.real:
            served, walks = trips.vehicles != REJECTED, self._scenario.locality.walks
            (_, origins, destinations), seats = trips.requests.plain, trips.requests.seats
            walked = walks.seconds(origins, destinations) @ served if walks else 0
            self._carried += [
                served.sum(),
                (served if seats is None else seats * served).sum(),
                walked,
            ]
        if self._on_trips is not None:
            self._on_trips(trips)

    def _accounts(
        self, status: Status, usage: Usage, days: float, start: int, end: int | None = None
    ) -> Outcome:
        """The usage covers the ticks from `start`, up to `end` or for as long as vehicles drive."""
        if self._on_routes is not None:
            self._finish()
            until = sys.maxsize if end is None else self._scenario.on_the_clock(end)
            self._on_routes(self._fleet.routes(start), Measured(self._measured, until))
        found = self._tally.measurements(usage, days)
        return Outcome(status, **found | self._in_a_town(found, days))

    def _in_a_town(self, found: dict[str, Any], days: float) -> dict[str, Any]:
        scenario, (served, people, walked) = self._scenario, self._carried.tolist()
        if not scenario.network.real:
            return {}
        more: dict[str, Any] = {}
        if not scenario.demand.is_steady:
            has_lengths = scenario.network.lengths is not None
            more |= agency_figures(people, self._fleet.revenue(), days, has_lengths)
        if served:
            waited, ride = found.get("mean_wait") or 0, found["mean_ride"]
            more |= {"mean_walk": walked / served, "mean_journey": walked / served + waited + ride}
        if (unserved := scenario.locality.beyond_walk) and found["served_share"]:
            more["served_share"] = found["served_share"] * (1 - unserved)
        return more
