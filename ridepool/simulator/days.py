"""What a run of whole days needs beyond any other: its requests, its two clocks, its accounts."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ridepool.base.clock import DAY, HOUR
from ridepool.model.demand import Requests
from ridepool.model.network import TICKS_PER_SECOND
from ridepool.model.scenario import Scenario
from ridepool.model.traffic import clock_time, driving_time
from ridepool.simulator.interface import Usage
from ridepool.simulator.marks import HEAD_START, marks_of
from ridepool.simulator.measuring.periods import PeriodTally
from ridepool.simulator.setting import Setting
from ridepool.simulator.streams import RandomStreams
from ridepool.simulator.trips import REJECTED, Trips

WARM_UP = 2 * HOUR  # of the day before, so that a service that never closes does not start empty
TICKS_PER_HOUR = HOUR * TICKS_PER_SECOND


class Days:
    def __init__(self, scenario: Scenario, setting: Setting, streams: RandomStreams) -> None:
        assert scenario.day is not None
        self._scenario, self._day, self._streams = scenario, scenario.day, streams
        self._rate = scenario.rate_at(setting.load, setting.fleet_size)
        self._fleet_size = setting.fleet_size
        self.count = self._day.day_count(self._rate, setting.protocol.requests)
        schedule = setting.schedule or ((0, setting.fleet_size),)
        self.marks = marks_of(self._day, scenario.traffic, schedule, self.count)
        self._tally = PeriodTally(scenario.network, len(self._day.period_starts))

    def warm_up(self) -> Iterator[Requests]:
        return self._requests(range(-1, 0), (self._day.opens - WARM_UP) * TICKS_PER_SECOND)

    def measured(self) -> Iterator[Requests]:
        return self._requests(range(self.count), 0)

    def _requests(self, days: range, earliest: int) -> Iterator[Requests]:
        for requests in self._streams.days(self._rate, days):
            times, *ends = requests.part(slice(np.searchsorted(requests.times, earliest), None))
            yield Requests(driving_time(self._scenario.traffic, times + HEAD_START), *ends)

    def on_the_clock(self, ticks: Any) -> Any:
        """From the run's own clock to the time since the midnight before the first opening."""
        return clock_time(self._scenario.traffic, ticks) - HEAD_START

    def measure(self, trips: Trips) -> Trips:
        """Count the trips for their periods, and return them with the times on the clock."""
        asked, *ends = trips.requests
        times = self.on_the_clock(asked)
        pickups, dropoffs = (
            np.where(trips.vehicles == REJECTED, REJECTED, self.on_the_clock(ticks))
            for ticks in (trips.pickups, trips.dropoffs)
        )
        direct = self.on_the_clock(asked + trips.direct_ticks(self._scenario.network)) - times
        trips = trips._replace(
            requests=Requests(times, *ends), pickups=pickups, dropoffs=dropoffs, direct=direct
        )
        elapsed = (times // TICKS_PER_SECOND - self._day.opens) % DAY
        self._tally.add(trips, elapsed // self._day.period)
        return trips

    def accounts(self) -> tuple[Usage, dict[str, Any]]:
        """Once the fleet has finished: its usage, and the fields of `Outcome` for a day."""
        marks = self.marks[(len(self.marks) - 2) // (self.count + 1) :]
        starts, ends = marks[:-2], marks[1:-1].copy()
        if not self._day.scalable:  # a replay has no warm-up whose driving makes up for the last
            for name in ("busy_ticks", "length", "empty_length"):
                ends[name][-1] = marks[name][-1]

        def by_period(amounts: np.ndarray) -> np.ndarray:
            return np.bincount(starts["period"], amounts) / self.count

        ticks = np.diff(self.on_the_clock(marks["time"][:-1]))
        hours = by_period(starts["vehicles"] * ticks) / TICKS_PER_HOUR
        overtime = by_period(ends["overtime"]) / TICKS_PER_HOUR
        lengths, empty_lengths = (ends[name] - starts[name] for name in ("length", "empty_length"))
        km = by_period(lengths) / 1_000
        peaks = np.zeros(len(hours), dtype=int)
        np.maximum.at(peaks, starts["period"], starts["vehicles"])
        has_km = self._scenario.network.lengths is not None
        periods = tuple(
            service._replace(
                start=start % DAY,
                vehicles=int(peaks[number]),
                vehicle_hours=float(hours[number]),
                overtime_hours=float(overtime[number]),
                vehicle_km=float(km[number]) if has_km else None,
            )
            for number, (start, service) in enumerate(
                zip(self._day.period_starts, self._tally.service(self.count), strict=True)
            )
        )

        busy = ((ends["busy_ticks"] - starts["busy_ticks"]) / starts["speed"]).sum()
        worked = max((hours + overtime).sum() * self.count * TICKS_PER_HOUR, 1)
        idle_share = float(max(1 - busy / worked, 0))
        driven = float(lengths.sum()), float(empty_lengths.sum())
        usage = Usage(round(worked / self._fleet_size) or 1, idle_share, *driven)
        totals = {"vehicle_hours": float(hours.sum()), "overtime_hours": float(overtime.sum())}
        return usage, {**totals, "periods": periods}
