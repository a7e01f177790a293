"""Demand that follows the time of day."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ridepool.base.clock import DAY, HOUR
from ridepool.base.digests import digest_of
from ridepool.base.errors import InputError
from ridepool.model.bookings import Bookings
from ridepool.model.demand import Demand, Replayed
from ridepool.model.flows import FlowDemand
from ridepool.model.network import TICKS_PER_SECOND
from ridepool.model.requests import Requests

MAX_DAYS = 1_000  # in a trip list, and in one run
MAX_DAILY_REQUESTS = 5_000_000
REQUESTS_AT_ONCE = 20_000  # small days are drawn several at a time
MIXING = 300  # seconds by which trips change places in time, as a standard deviation


@dataclass(frozen=True, eq=False)
class TripsByPeriod:
    """A list's trips, as areas of its `FlowDemand`. They are in order of the time of day."""

    areas: np.ndarray  # rows of origins and destinations
    running_trips: np.ndarray  # before each row, and after the last
    first_row: np.ndarray  # of each period, and after the last
    # Only for a list of wanted times. Both are seconds.
    shared_times: np.ndarray | None = None  # since the opening, where others want the same minute
    grid: int = 1  # of which all the times are multiples


@dataclass(frozen=True, eq=False)
class DailyDemand(Demand):
    """A day of service, which `opens` at a time of day and lasts `length`. Both are in seconds.

    Its requests' times count from the midnight before the first day opens.
    """

    timing = "at random, as the time of day has it, on a new day in each run"
    head_start = DAY * TICKS_PER_SECOND  # leaves room for a warm-up

    name: str
    places: Demand  # over the whole day
    opens: int
    length: int
    period: int
    slots: np.ndarray  # seconds since the opening that divide each period further, and `length`
    expected: np.ndarray  # requests, by the list's day and by slot; without `trips`, on any scale
    trips: TripsByPeriod | None = None  # None if trips go to the same places all day
    bookings: Bookings | None = None  # in the order of `trips`, or else those of the `places`

    @cached_property
    def digest(self) -> str:
        # Named one by one, since a further field must not move the digest, which seeds the runs.
        trips = (of.areas, of.running_trips, of.first_row) if (of := self.trips) else ()
        day = (self.opens, self.length, self.period, self.slots, self.expected)
        return digest_of("daily", self.places.digest, *day, *trips, vars(self).get("requests"))

    def draw(self, generator: np.random.Generator, count: int) -> tuple[np.ndarray, np.ndarray]:
        return self.places.draw(generator, count)

    def shares_to(self, destination: int) -> np.ndarray:
        return self.places.shares_to(destination)

    @property
    def rate(self) -> float | None:
        own = float(self.expected.sum(axis=1).mean()) * HOUR / self.length
        return None if self.trips is None else own

    @property
    def is_steady(self) -> bool:
        return False

    @property
    def period_starts(self) -> range:
        """In seconds after the midnight before the opening."""
        return range(self.opens, self.opens + self.length, self.period)

    def booking_shares(self) -> np.ndarray:
        if self.trips is None:
            return self.places.booking_shares()
        return np.diff(self.trips.running_trips) / self.trips.running_trips[-1]

    def daily_requests(self, rate: float) -> float:
        return float(f"{rate * self.length / HOUR:.9g}")  # the same from any fleet's rounded load

    def requests_by_period(self, rate: float) -> np.ndarray:
        """On a mean day."""
        by_slot = self.expected.sum(axis=0) / self.expected.sum()
        return np.bincount(self.slots[:-1] // self.period, by_slot) * self.daily_requests(rate)

    def day_count(self, rate: float, requests: int | None) -> int:
        """The days of a run: one, or as many as hold so many requests."""
        if self.daily_requests(rate) > MAX_DAILY_REQUESTS:
            raise InputError(
                f"That rate makes {self.daily_requests(rate):,.0f} requests a day, past the limit "
                f"of {MAX_DAILY_REQUESTS:,}."
            )
        return min(math.ceil((requests or 0) / self.daily_requests(rate)) or 1, MAX_DAYS)

    def requests_in_run(self, rate: float, asked: int | None) -> int:
        return math.ceil(self.day_count(rate, asked) * self.daily_requests(rate))

    def start_stops(self, generator: np.random.Generator, count: int, stops: int) -> np.ndarray:
        """A shift starts where trips do, with no warm-up to get there."""
        return self.draw(generator, count)[0].astype(np.int64)

    def days(
        self, times: np.random.Generator, trips: np.random.Generator, rate: float, days: range
    ) -> Iterator[Requests]:
        """The requests of these days, in parts of any length."""
        scale = self.daily_requests(rate) / self.expected.sum(axis=1).mean()
        at_once = max(int(REQUESTS_AT_ONCE / max(self.daily_requests(rate), len(self.slots))), 1)
        for first in days[::at_once]:
            like = times.integers(len(self.expected), size=min(at_once, days.stop - first))
            counts = times.poisson(scale * self.expected[like]).ravel()
            day, slot = np.divmod(np.repeat(np.arange(len(counts)), counts), len(self.slots) - 1)
            seconds = self.slots[slot] + times.random(len(slot)) * np.diff(self.slots)[slot]
            openings = ((first + day) * DAY + self.opens) * TICKS_PER_SECOND
            ticks = np.sort(openings + (seconds * TICKS_PER_SECOND).astype(np.int64))
            yield self.requests_at(ticks, trips)

    def requests_at(self, times: np.ndarray, generator: np.random.Generator) -> Requests:
        """Trips of the list from about these times of day.

        They are taken at even distances along each period's part of the list. Independent draws
        would often take one trip twice, and such twins pool better than real riders do.
        """
        if self.trips is None:
            return self.places.requests_at(times, generator)
        assert isinstance(self.places, FlowDemand)
        seconds = times / TICKS_PER_SECOND - self.opens
        period = (seconds % DAY // self.period).astype(np.int64)
        running, first_row = self.trips.running_trips, self.trips.first_row
        low, high = running[first_row[period]], running[first_row[period + 1]]
        keys = seconds // DAY * len(self.period_starts) + period
        _, first, group, sizes = np.unique(keys, True, True, True)
        # Where the list has too few trips and twins must occur, they are kept far apart.
        mixing = MIXING * np.maximum(sizes[group] / (high - low), 1) ** 2
        order = np.lexsort((seconds + mixing * generator.standard_normal(len(keys)), keys))
        along = (order.argsort() - first[group] + generator.random(len(sizes))[group]) / sizes[
            group
        ]
        rows = np.searchsorted(running, low + along * (high - low), "right") - 1
        rows = np.minimum(rows, first_row[period + 1] - 1)  # in case of rounding
        origins, destinations = self.places.stops_in(self.trips.areas[:, rows], generator)
        says_more = self.bookings or self.trips.shared_times is not None
        return Requests(times, origins, destinations, rows=rows if says_more else None)

    def at_wanted_times(self, requests: Requests) -> Requests:
        """Drawn riders who wanted the same minute do so again, and others keep the list's grid."""
        if self.trips is None or self.trips.shared_times is None:
            return requests
        day, grid = DAY * TICKS_PER_SECOND, self.trips.grid * TICKS_PER_SECOND
        elapsed = (requests.times - self.opens * TICKS_PER_SECOND) % day
        shared = np.rint(self.trips.shared_times[requests.rows] * TICKS_PER_SECOND)
        moved = np.where(np.isnan(shared), elapsed - elapsed % grid, shared).astype(np.int64)
        times = requests.times - elapsed + moved
        return replace(requests, times=times).part(np.argsort(times, kind="stable"))


@dataclass(frozen=True, eq=False, kw_only=True)
class ReplayedDays(Replayed, DailyDemand):
    requests: np.ndarray
    # Of each request, by the list's own clock. The replay closes the gaps between its days.
    own_days: np.ndarray
    has_dates: bool  # then those count from 1970

    def at_wanted_times(self, requests: Requests) -> Requests:
        return requests

    def day_count(self, rate: float, requests: int | None) -> int:
        return len(self.expected)

    def days(
        self, times: np.random.Generator, trips: np.random.Generator, rate: float, days: range
    ) -> Iterator[Requests]:
        if days.start == 0:  # nothing came before the list
            yield self.listed(0, self.request_count)
