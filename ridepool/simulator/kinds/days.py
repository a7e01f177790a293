"""A run of whole days, with accounts for each of their periods."""

from dataclasses import replace
from typing import Any

import numpy as np

from ridepool.base.clock import DAY, HOUR, hours_between
from ridepool.model.network import TICKS_PER_HOUR, TICKS_PER_SECOND
from ridepool.model.revenue import ratio
from ridepool.model.roster import Roster
from ridepool.model.scenario import Scenario
from ridepool.simulator.interface import Usage
from ridepool.simulator.kinds.base import Run
from ridepool.simulator.marks import marks_of
from ridepool.simulator.measuring.outcome import Outcome
from ridepool.simulator.measuring.periods import PeriodTally
from ridepool.simulator.setting import Setting
from ridepool.simulator.trips import REJECTED, Trips

WARM_UP = 2 * HOUR  # of the day before, so that a service that never closes does not start empty


class DayRun(Run):
    def __init__(self, scenario: Scenario, setting: Setting, *rest: Any) -> None:
        super().__init__(scenario, setting, *rest)
        assert scenario.day is not None
        self._day, self._rate = scenario.day, scenario.rate_at(setting.load, setting.fleet_size)
        self._count = self._day.day_count(self._rate, setting.protocol.requests)
        self._periods = PeriodTally(scenario.network, len(self._day.period_starts))
        self._marks = marks_of(self._day, scenario.traffic, setting.roster, self._count)

    def _carry_out(self) -> Outcome:
        self._fleet.follow(self._marks)
        # The day before is drawn in any case, so that all dispatchers meet the same days.
        warm_up = 0 if self._setting.dispatcher.plans_days else WARM_UP
        self._serve_days(range(-1, 0), (self._day.opens - warm_up) * TICKS_PER_SECOND)
        self._start_measuring()
        self._serve_days(range(self._count), 0)
        self._finish()

        marks = self._marks[(len(self._marks) - 2) // (self._count + 1) :]  # without the day before
        is_cut_off = self._day.scalable and not self._setting.dispatcher.plans_days
        start, end = marks["time"][0], marks["time"][-2] if is_cut_off else None
        usage, of_days = self._usage_by_period(marks)
        waits = (*self._tally.waits(), *self._periods.waits())
        outcome = self._accounts("steady", usage, self._count, start, end)
        return replace(outcome, **of_days, **self._pay(outcome), waits=waits)

    def _pay(self, outcome: Outcome) -> dict[str, Any]:
        """A shift is paid in full, and other duties while the service is open."""
        roster, day = self._setting.roster, self._day
        if not (self._setting.duties and self._setting.dispatcher.plans_days):
            return {}
        hours = [
            each.vehicles
            * hours_between(
                each.on_duty, day.opens, day.opens + (DAY if each.shift else day.length)
            )
            for each in roster.duties
        ]
        wages = np.dot(hours, [each.cost_per_hour or 0 for each in roster.duties])
        cost = float(wages + self._fleet.usage().cost / self._count)
        costs = {"cost_per_day": cost, "cost_per_passenger": ratio(cost, outcome.passengers)}
        return {"paid_hours": sum(hours), **(costs if roster.has_prices else {})}

    def _hours_while_closed(self) -> tuple[float, float]:
        """Those of the shifts, before the opening and after closing."""
        closes, opens = self._day.opens + self._day.length, self._day.opens + DAY
        if not (self._setting.dispatcher.plans_days and self._setting.duties):
            return 0, 0
        shifts = Roster(tuple(duty for duty in self._setting.duties if duty.shift)).schedule
        middle = (closes + opens) // 2
        return hours_between(shifts, middle, opens), hours_between(shifts, closes, middle)

    def _serve_days(self, days: range, earliest: int) -> None:
        streams, chunk = self._streams, self._course.chunk
        for requests in self._day.days(streams.gaps, streams.trips, self._rate, days):
            if self._setting.dispatcher.plans_days:
                requests = self._day.at_wanted_times(requests)
            in_run = replace(requests, times=self._scenario.in_run_time(requests.times))
            for first in range(np.searchsorted(requests.times, earliest), len(requests), chunk):
                self._serve(in_run.part(slice(first, first + chunk)), self._setting.load)

    def _measure(self, trips: Trips) -> None:
        """With the times on the clock, and also for the periods."""
        asked, on_the_clock = trips.requests.times, self._scenario.on_the_clock
        requests = replace(trips.requests, times=on_the_clock(asked))
        pickups, dropoffs = (
            np.where(trips.vehicles == REJECTED, REJECTED, on_the_clock(ticks))
            for ticks in (trips.pickups, trips.dropoffs)
        )
        direct = on_the_clock(asked + trips.direct_ticks(self._scenario.network)) - requests.times
        trips = trips._replace(requests=requests, pickups=pickups, dropoffs=dropoffs, direct=direct)
        elapsed = (requests.times // TICKS_PER_SECOND - self._day.opens) % DAY
        self._periods.add(trips, elapsed // self._day.period)
        super()._measure(trips)

    def _usage_by_period(self, marks: np.ndarray) -> tuple[Usage, dict[str, Any]]:
        """Once the fleet has finished: its usage, and the fields of `Outcome` for a day."""
        starts, ends = marks[:-2], marks[1:-1].copy()
        if not self._day.scalable:  # a replay has no warm-up whose driving makes up for the last
            for name in ("busy_ticks", "length", "empty_length"):
                ends[name][-1] = marks[name][-1]

        def by_period(amounts: np.ndarray) -> np.ndarray:
            return np.bincount(starts["period"], amounts) / self._count

        ticks = np.diff(self._scenario.on_the_clock(marks["time"][:-1]))
        hours = by_period(starts["vehicles"] * ticks) / TICKS_PER_HOUR
        np.add.at(hours, [0, -1], self._hours_while_closed())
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
                zip(self._day.period_starts, self._periods.service(self._count), strict=True)
            )
        )

        busy = ((ends["busy_ticks"] - starts["busy_ticks"]) / starts["speed"]).sum()
        worked = max((hours + overtime).sum() * self._count * TICKS_PER_HOUR, 1)
        idle_share = float(max(1 - busy / worked, 0))
        driven = float(lengths.sum()), float(empty_lengths.sum())
        usage = Usage(round(worked / self._setting.fleet_size) or 1, idle_share, *driven)
        totals = {"vehicle_hours": float(hours.sum()), "overtime_hours": float(overtime.sum())}
        return usage, {**totals, "periods": periods}
