"""The driver: it leads any dispatcher's fleet through the course of one run."""

import sys
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from dataclasses import replace
from threading import Event
from time import perf_counter

import numpy as np
from filelock import FileLock

from ridepool.base.locations import cache_folder
from ridepool.model.demand import UniformDemand
from ridepool.model.network import build_network
from ridepool.model.scenario import Scenario
from ridepool.simulator.course import Course, Protocol
from ridepool.simulator.dispatchers import dispatcher_named
from ridepool.simulator.interface import Usage
from ridepool.simulator.outcome import Outcome, Sample, Status
from ridepool.simulator.setting import Setting
from ridepool.simulator.streams import RandomStreams
from ridepool.simulator.tally import Tally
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
    """Calls `keep` with each run and its outcome. Kernels release the GIL, so threads suffice."""
    abandoned, workers = Event(), ThreadPoolExecutor(cores)

    def check(_requests: int) -> None:
        if abandoned.is_set():  # Ctrl-C does not reach a thread
            raise CancelledError

    try:
        pending = {workers.submit(run, *each, check): each for each in runs}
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
        self._tally = Tally(scenario.network, course.batch)
        self._simulated = self._final = 0
        self._measured = range(0)  # the numbers of the requests that count
        self._series: list[Sample] = []

    def outcome(self) -> Outcome:
        began = perf_counter()
        try:
            status, usage = (
                self._steady_state() if self._scenario.demand.is_steady else self._whole()
            )
            outcome = Outcome(status, **self._tally.measurements(self._setting.fleet_size, usage))
        except _Overloaded:
            outcome = Outcome("overloaded")
        seconds, series = perf_counter() - began, tuple(self._series)
        return replace(outcome, requests=self._simulated, seconds=seconds, series=series)

    def _steady_state(self) -> tuple[Status, Usage]:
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
        return "steady" if settled else "unsettled", usage

    def _whole(self) -> tuple[Status, Usage]:
        """A demand that has an end needs no warm-up, and cannot overload a fleet."""
        self._start_measuring()
        self._simulate(self._course.block, self._setting.load)
        if (last_trips := self._fleet.finish()) is not None:
            self._measure(last_trips)
        return "steady", self._fleet.usage()

    def _start_measuring(self) -> None:
        self._measured = range(self._simulated, sys.maxsize)
        self._fleet.start_measuring()

    def _simulate(self, count: int, load: float, first_load: float | None = None) -> None:
        for done in range(0, count, self._course.chunk):
            size = min(self._course.chunk, count - done)
            loads: float | np.ndarray = load
            if first_load is not None:
                loads = first_load + (load - first_load) / count * np.arange(done, done + size)
            requests = self._next_requests(size, loads)
            self._simulated += size
            self._measure(self._fleet.serve(requests))
            if self._setting.protocol.time_series:
                time = int(requests.times[-1]) / self._scenario.network.ticks_per_unit
                per_vehicle = (riders / self._setting.fleet_size for riders in self._fleet.riders())
                self._series.append(Sample(time, float(np.max(loads)), *per_vehicle))
            if self._progress is not None:
                self._progress(size)
            if self._scenario.demand.is_steady and self._fleet.is_overloaded():
                raise _Overloaded

    def _measure(self, trips: Trips) -> None:
        before, self._final = self._final, self._final + len(trips.vehicles)
        first, end = max(self._measured.start, before), min(self._measured.stop, self._final)
        if first < end:
            measured = trips.part(slice(first - before, end - before))
            self._tally.add(measured)
            if self._on_trips is not None:
                self._on_trips(measured)
