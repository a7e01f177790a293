"""The protocol of a run: raise the load, warm up, and measure until the fleet has settled."""

import math
from dataclasses import replace
from time import perf_counter

import numpy as np

from ridepool.demand.patterns import Requests
from ridepool.scenario import Scenario
from ridepool.simulator.no_delay.backlog import Backlog
from ridepool.simulator.no_delay.fleet import Fleet
from ridepool.simulator.no_delay.tally import Tally
from ridepool.simulator.outcome import Outcome, Sample, Status
from ridepool.simulator.setting import Setting
from ridepool.simulator.streams import RandomStreams
from ridepool.simulator.trips import Progress, Trips, TripSink

RAMP_START = 0.05  # share of the load
LOAD_STEP = 0.05
SETTLED_WITHIN = 0.10
SETTLING_WINDOW = 100  # model time units
MAX_BLOCKS = 10

# A run is overloaded once all three hold. The second spares a small fleet's long excursions,
# and the third a fleet that is slow for another reason than its seats.
OVERLOAD_EFFICIENCY = 0.08
OVERLOAD_RIDERS = 1_000
OVERLOAD_P_DELAY = 0.9


class _Overloaded(Exception):
    pass


class Run:
    """One replication of a setting. With `stop_early` off, an overloading run goes to its end."""

    def __init__(
        self,
        scenario: Scenario,
        setting: Setting,
        replication: int = 0,
        progress: Progress | None = None,
        on_trips: TripSink | None = None,
        stop_early: bool = True,
    ) -> None:
        self._scenario, self._setting = scenario, setting
        self._progress, self._on_trips, self._stop_early = progress, on_trips, stop_early
        self._streams = streams = RandomStreams(scenario, setting.seed, replication)
        start_nodes = streams.start_nodes(setting.fleet_size)
        self._fleet = Fleet(scenario.network, start_nodes, setting.capacity, streams.route_seed)
        self._backlog = Backlog()
        self._block = setting.protocol.block_length(setting.fleet_size)
        self._tally: Tally | None = None
        self._simulated = 0
        self._series: list[Sample] = []

    def outcome(self) -> Outcome:
        began = perf_counter()
        replay = self._scenario.demand.replay
        try:
            outcome = self._steady_state() if replay is None else self._replay(replay)
        except _Overloaded:
            outcome = Outcome("overloaded")
        seconds = perf_counter() - began
        return replace(
            outcome, requests=self._simulated, seconds=seconds, series=tuple(self._series)
        )

    def _steady_state(self) -> Outcome:
        self._warm_up()
        if self._setting.beyond_seats:
            raise _Overloaded  # simulated only for its time series
        tally = self._start_measuring(self._block)
        window = self._settling_window()
        status: Status = "unsettled"
        for _ in range(MAX_BLOCKS):
            self._simulate(self._block - window, self._setting.load)
            window_start = self._backlog.reading
            self._simulate(window, self._setting.load)
            recent, _ = self._backlog.means_since(window_start)
            overall, _ = self._backlog.means_since(tally.start)
            if abs(recent - overall) < SETTLED_WITHIN * overall:
                status = "steady"
                break
        return Outcome(status, **tally.measurements(self._setting.fleet_size))

    def _replay(self, requests: Requests) -> Outcome:
        """A list of trips has an end, so it needs no warm-up and cannot overload."""
        tally, load = self._start_measuring(len(requests.times)), self._setting.load
        for first in range(0, len(requests.times), self._chunk_length()):
            chunk = slice(first, first + self._chunk_length())
            self._serve(Requests(*(np.array(column[chunk]) for column in requests)), load)
        self._backlog.drain()
        return Outcome("steady", **tally.measurements(self._setting.fleet_size))

    def _warm_up(self) -> None:
        """A sudden start sends all vehicles off at once, and they stay bunched for good."""
        load, start = self._setting.load, self._setting.protocol.start
        ramp = self._block // 2 if start == "ramp" else 0
        self._simulate(ramp, load, first_load=RAMP_START * load)
        if start == "steps":
            for step in range(1, math.ceil(load / LOAD_STEP - 1e-9)):
                self._simulate(round(1000 * max(step * LOAD_STEP, 1)), step * LOAD_STEP)
        self._simulate(self._block - ramp, load)

    def _start_measuring(self, block_length: int) -> Tally:
        self._tally = Tally(self._scenario.network, self._fleet, self._backlog, block_length)
        return self._tally

    def _settling_window(self) -> int:
        """The number of requests at the end of a block over which ⟨C⟩ must match its mean."""
        if self._scenario.network.real:
            return self._block // 4
        rate = self._scenario.rate_at(self._setting.load, self._setting.fleet_size)
        return min(math.ceil(SETTLING_WINDOW * rate), self._block // 4)

    def _chunk_length(self) -> int:
        """Long enough to hide Python's overhead, short enough to notice an overload in time."""
        if self._setting.protocol.time_series:
            return max(self._block // 200, 10)
        return max(8_192, 5 * self._setting.fleet_size)

    def _simulate(self, count: int, load: float, first_load: float | None = None) -> None:
        """Serve `count` requests at `load`, or rising to it linearly from `first_load`."""
        for done in range(0, count, self._chunk_length()):
            size = min(self._chunk_length(), count - done)
            loads: float | np.ndarray = load
            if first_load is not None:
                loads = first_load + (load - first_load) / count * np.arange(done, done + size)
            requests = self._streams.requests(size, self._setting.fleet_size, loads)
            trips = self._serve(requests, float(np.max(loads)))
            if self._stop_early and self._is_overloaded(trips):
                raise _Overloaded

    def _serve(self, requests: Requests, load: float) -> Trips:
        before = self._backlog.reading
        trips = self._fleet.serve(requests)
        self._backlog.add(trips)
        self._simulated += len(requests.times)
        if self._tally is not None:
            self._tally.add(trips)
            if self._on_trips is not None:
                self._on_trips(trips)
        if self._setting.protocol.time_series:
            time = self._backlog.reading.time / self._scenario.network.ticks_per_unit
            means = (mean / self._setting.fleet_size for mean in self._backlog.means_since(before))
            self._series.append(Sample(time, load, *means))
        if self._progress is not None:
            self._progress(len(requests.times))
        return trips

    def _is_overloaded(self, trips: Trips) -> bool:
        assert trips.delayed is not None
        carried = self._setting.load * self._setting.fleet_size
        limit = max(carried / OVERLOAD_EFFICIENCY, OVERLOAD_RIDERS)
        return self._backlog.scheduled > limit and trips.delayed.mean() > OVERLOAD_P_DELAY
