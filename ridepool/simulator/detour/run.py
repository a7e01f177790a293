"""The protocol of a run with the detour dispatcher: a warm-up, then one measured block.

Rejections bound the backlog, so a run can neither overload nor fail to settle.
"""

from time import perf_counter

import numpy as np

from ridepool.demand.patterns import Requests
from ridepool.scenario import Scenario
from ridepool.simulator.detour.fleet import DetourFleet, Reading
from ridepool.simulator.detour.length import run_length
from ridepool.simulator.detour.rules import trips_of
from ridepool.simulator.detour.tally import Tally
from ridepool.simulator.outcome import Outcome, Sample
from ridepool.simulator.setting import Detour, Setting
from ridepool.simulator.streams import RandomStreams
from ridepool.simulator.trips import Progress, TripSink

CHUNK = 4_096  # requests between two returns to Python
CHUNK_WORK = 10_000_000  # requests times vehicles, so that Ctrl-C stops a huge fleet promptly
CLOSING_CHUNK = 256
SAMPLES = 200  # of a time series, in the measured block


def run_detour(
    scenario: Scenario,
    setting: Setting,
    replication: int = 0,
    progress: Progress | None = None,
    on_trips: TripSink | None = None,
) -> Outcome:
    """Simulate one replication. `on_trips` receives the measured trips, rejected ones too."""
    return _Run(scenario, setting, replication, progress, on_trips).outcome()


class _Run:
    def __init__(
        self,
        scenario: Scenario,
        setting: Setting,
        replication: int,
        progress: Progress | None,
        on_trips: TripSink | None,
    ) -> None:
        detour = setting.dispatcher
        assert isinstance(detour, Detour)
        self._scenario, self._setting = scenario, setting
        self._progress, self._on_trips = progress, on_trips
        self._streams = streams = RandomStreams(scenario, setting.seed, replication)
        self._group_bounds = np.cumsum(detour.group_shares)[:-1]
        start_nodes = streams.start_nodes(setting.fleet_size)
        self._fleet = DetourFleet(
            scenario, detour, start_nodes, setting.capacity, streams.route_seed
        )
        self._warm_up, self._measured = run_length(scenario, setting)
        self._tally = Tally(scenario.network, self._fleet.streets, self._measured)
        self._simulated = self._collected = 0
        self._series: list[Sample] = []

    def outcome(self) -> Outcome:
        began = perf_counter()
        replay = self._scenario.demand.replay
        start, end = self._steady_state() if replay is None else self._replay(replay)
        return Outcome(
            "steady",
            requests=self._simulated,
            seconds=perf_counter() - began,
            series=tuple(self._series),
            **self._tally.measurements(self._setting.fleet_size, start, end),
        )

    def _steady_state(self) -> tuple[Reading, Reading]:
        self._simulate(self._warm_up)
        start = self._fleet.reading()
        self._simulate(self._measured)
        end = self._fleet.reading()
        # Requests keep coming until the last measured rider is home. Otherwise the last riders
        # would be spared the detours that the others had.
        while self._tally.counted < self._measured:
            self._simulate(CLOSING_CHUNK)
        return start, end

    def _replay(self, requests: Requests) -> tuple[Reading, Reading]:
        self._simulate(self._measured)
        self._fleet.finish()
        self._collect()
        return Reading(int(requests.times[0]), 0, 0.0, 0.0), self._fleet.reading()

    def _simulate(self, count: int) -> None:
        setting = self._setting
        sampled = setting.protocol.time_series
        wanted = max(self._measured // SAMPLES, 1) if sampled else CHUNK
        chunk = min(wanted, CHUNK, CHUNK_WORK // setting.fleet_size)
        for done in range(0, count, chunk):
            size = min(chunk, count - done)
            seats = 1 + np.searchsorted(
                self._group_bounds, self._streams.groups.random(size), "right"
            )
            self._fleet.serve(self._next_requests(size), seats)
            self._simulated += size
            self._collect()
            if sampled:
                time = self._fleet.reading().time / self._scenario.network.ticks_per_unit
                per_vehicle = (riders / setting.fleet_size for riders in self._fleet.riders())
                self._series.append(Sample(time, setting.load, *per_vehicle))
            if self._progress is not None:
                self._progress(size)

    def _next_requests(self, count: int) -> Requests:
        replay = self._scenario.demand.replay
        if replay is None:
            return self._streams.requests(count, self._setting.fleet_size, self._setting.load)
        return Requests(*(column[self._simulated : self._simulated + count] for column in replay))

    def _collect(self) -> None:
        """Measure the newly finished bookings that belong to the measured block."""
        finished = self._fleet.collect()
        first = max(self._warm_up - self._collected, 0)
        measured = finished[first : first + self._measured - self._tally.counted]
        self._collected += len(finished)
        if len(measured):
            self._tally.add(measured)
            if self._on_trips is not None:
                self._on_trips(trips_of(measured))
