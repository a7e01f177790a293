"""The driver: it leads any dispatcher's fleet through the course of one run."""

import sys
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from dataclasses import replace
from threading import Event
from time import perf_counter

import numpy as np
from filelock import FileLock

from ridepool.base.clock import DAY
from ridepool.base.locations import cache_folder
from ridepool.model.demand import Requests, UniformDemand
from ridepool.model.network import TICKS_PER_SECOND, build_network
from ridepool.model.scenario import Scenario
from ridepool.simulator.course import Course, Protocol
from ridepool.simulator.days import Days
from ridepool.simulator.dispatchers.registry import dispatcher_named
from ridepool.simulator.interface import Usage
from ridepool.simulator.measuring.outcome import Outcome, Sample, Status
from ridepool.simulator.measuring.periods import record_waits
from ridepool.simulator.measuring.spread import Spread
from ridepool.simulator.measuring.tally import Tally
from ridepool.simulator.setting import Setting
from ridepool.simulator.streams import RandomStreams
from ridepool.simulator.trips import OnProgress, Trips, TripSink

MAX_BLOCKS = 10
CLOSING_CHUNK = 256


def run(
    scenario: Scenario,
    setting: Setting,
    replication: int = 0,
    progress: OnProgress | None = None,
    on_trips: TripSink | None = None,
) -> Outcome:
    """Simulate one replication. `on_trips` receives each chunk of the measured trips."""
    course = setting.course(scenario)
    if not course.requests:
        return Outcome("overloaded")
    try:
        return _Driver(scenario, setting, course, replication, progress, on_trips).outcome()
    except SystemError as error:
        # A Ctrl-C that arrives inside compiled code can surface wrapped like this.
        cause: BaseException | None = error
        while cause is not None and not isinstance(cause, KeyboardInterrupt):
            cause = cause.__cause__ or cause.__context__
        raise cause or error from None


def run_all(
    runs: Iterable[tuple[Scenario, Setting, int]], cores: int, keep: Callable[..., None]
) -> None:
    """Calls `keep` with each run and its outcome. Kernels release the GIL, so threads suffice.

    Users' rules hold the GIL and may hang, so they run in this thread, which Ctrl-C reaches.
    """
    runs = list(runs)
    for each in (each for each in runs if each[1].dispatcher.runs_in_python):
        keep(*each, run(*each))
    compiled = (each for each in runs if not each[1].dispatcher.runs_in_python)
    abandoned, workers = Event(), ThreadPoolExecutor(cores)

    def check(_requests: int) -> None:
        if abandoned.is_set():  # Ctrl-C does not reach a thread
            raise CancelledError

    try:
        pending = {workers.submit(run, *each, check): each for each in compiled}
        for future in as_completed(pending):
            keep(*pending[future], future.result())
    finally:
        abandoned.set()
        workers.shutdown(cancel_futures=True)


def compile_kernels(dispatchers: Iterable[str]) -> None:
    """Compile the kernels, or load them from the cache, so that no timed run has to."""
    ends, ones = np.arange(2), np.ones(2)
    network = build_network("warm-up", "ab", ends, ends[::-1], ones, lengths=ones)
    scenario = Scenario(network, UniformDemand(2))
    with FileLock(cache_folder("kernels") / "lock"):  # numba writes its cache without one
        record_waits(Spread().bins, np.zeros(1, np.int64))
        for kind in map(dispatcher_named, set(dispatchers)):
            # With every switch on, a run reaches every kernel.
            switches = [name for name, each in kind.options().items() if each.default is False]
            dispatcher = kind.on(scenario, dict.fromkeys(switches, True))
            run(scenario, Setting(2, 0.5, None, dispatcher, Protocol(requests=100)))


class _Overloaded(Exception):
    pass


class _Driver:
    def __init__(
        self,
        scenario: Scenario,
        setting: Setting,
        course: Course,
        replication: int,
        progress: OnProgress | None,
        on_trips: TripSink | None,
    ) -> None:
        self._scenario, self._setting, self._course = scenario, setting, course
        self._progress, self._on_trips = progress, on_trips
        streams = RandomStreams(scenario, setting.seed, replication)
        self._fleet = setting.dispatcher.fleet(setting.conditions(scenario), streams)
        self._next_requests = streams.requests(setting.fleet_size)
        self._days = Days(scenario, setting, streams) if scenario.day else None
        self._tally = Tally(scenario.network, course.batch)
        self._simulated = self._final = 0
        self._measured = range(0)  # the numbers of the requests that count
        self._series: list[Sample] = []

    def outcome(self) -> Outcome:
        began = perf_counter()
        try:
            if self._days:
                outcome = self._whole_days(self._days)
            else:
                outcome = self._steady_state() if self._scenario.demand.is_steady else self._whole()
        except _Overloaded:
            outcome = Outcome("overloaded")
        seconds, series = perf_counter() - began, tuple(self._series)
        return replace(outcome, requests=self._simulated, seconds=seconds, series=series)

    def _steady_state(self) -> Outcome:
        course, fleet, load = self._course, self._fleet, self._setting.load
        for stretch in course.warm_up:
            self._simulate(*stretch)
        if not course.block:
            raise _Overloaded  # simulated only for its time series
        self._start_measuring()
        for _ in range(MAX_BLOCKS):
            self._simulate(course.block - course.settling_window, load)
            fleet.start_settling_window()
            self._simulate(course.settling_window, load)
            if settled := fleet.has_settled():
                break
        usage, self._measured = fleet.usage(), range(self._measured.start, self._simulated)
        # Requests keep coming until the last measured trip is final. Otherwise the last riders
        # would be spared the detours that the others had.
        while self._final < self._measured.stop:
            self._simulate(CLOSING_CHUNK, load)
        days = usage.ticks / (DAY * TICKS_PER_SECOND)
        return self._measured_outcome("steady" if settled else "unsettled", usage, days)

    def _whole(self) -> Outcome:
        """A demand that has an end needs no warm-up, and cannot overload a fleet."""
        self._start_measuring()
        self._simulate(self._course.block, self._setting.load)
        self._finish()
        return self._measured_outcome("steady", self._fleet.usage(), days=1)

    def _whole_days(self, days: Days) -> Outcome:
        self._fleet.follow(days.marks)
        self._serve_in_chunks(days.warm_up())
        self._start_measuring()
        self._serve_in_chunks(days.measured())
        self._finish()
        usage, of_days = days.accounts()
        return replace(self._measured_outcome("steady", usage, days.count), **of_days)

    def _measured_outcome(self, status: Status, usage: Usage, days: float) -> Outcome:
        return Outcome(status, **self._tally.measurements(self._setting.fleet_size, usage, days))

    def _finish(self) -> None:
        if (last_trips := self._fleet.finish()) is not None:
            self._measure(last_trips)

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

    def _serve_in_chunks(self, parts: Iterable[Requests]) -> None:
        for requests in parts:
            for first in range(0, len(requests.times), self._course.chunk):
                chunk = requests.part(slice(first, first + self._course.chunk))
                self._serve(chunk, self._setting.load)

    def _serve(self, requests: Requests, loads: float | np.ndarray) -> None:
        self._simulated += len(requests.times)
        self._measure(self._fleet.serve(requests))
        if self._setting.protocol.time_series:
            ticks = (
                self._days.on_the_clock(requests.times[-1]) if self._days else requests.times[-1]
            )
            time = int(ticks) / self._scenario.network.ticks_per_unit
            per_vehicle = (riders / self._setting.fleet_size for riders in self._fleet.riders())
            self._series.append(Sample(time, float(np.max(loads)), *per_vehicle))
        if self._progress is not None:
            self._progress(len(requests.times))
        if self._scenario.demand.is_steady and self._fleet.is_overloaded():
            raise _Overloaded

    def _measure(self, trips: Trips) -> None:
        before, self._final = self._final, self._final + len(trips.vehicles)
        first, end = max(self._measured.start, before), min(self._measured.stop, self._final)
        if first < end:
            measured = trips.part(slice(first - before, end - before))
            measured = self._days.measure(measured) if self._days else measured
            self._tally.add(measured)
            if self._on_trips is not None:
                self._on_trips(measured)
