"""A network together with its demand: the place that a fleet serves."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ridepool.base.digests import digest_of
from ridepool.base.errors import InputError, named
from ridepool.base.values import LOAD, RATE
from ridepool.model.bookings import Bookings
from ridepool.model.daily import DailyDemand
from ridepool.model.demand import Demand
from ridepool.model.locality import Locality
from ridepool.model.network import Network
from ridepool.model.requests import Requests
from ridepool.model.traffic import NO_TRAFFIC, clock_time, driving_time

WARNING = "Warning: "  # starts a note that puts the results in doubt


@dataclass(frozen=True, eq=False)
class Scenario:
    network: Network
    demand: Demand
    notes: tuple[str, ...] = ()  # sentences on what was assumed or dropped in reading
    counts: Mapping[str, float] = field(default_factory=dict)  # of what was read and dropped
    traffic: np.ndarray = field(default_factory=NO_TRAFFIC.copy)  # see ridepool.model.traffic
    has_named_parties: bool = False  # whether the user has named the column `group`
    stop_names: Mapping[str, int] = field(default_factory=dict)  # nodes, by their listed names
    dropped: tuple[tuple[str, str], ...] = ()  # of a replay: unusable bookings, and the reasons
    locality: Locality = field(default_factory=Locality)

    def __repr__(self) -> str:
        return f"<Scenario {self.network.name!r} with demand {self.demand.name!r}>"

    @property
    def warnings(self) -> list[str]:
        return [note.removeprefix(WARNING) for note in self.notes if note.startswith(WARNING)]

    @cached_property
    def digest(self) -> str:
        traffic = [self.traffic] if self.traffic.size else []
        unserved = [f"{share:.9g}"] if (share := self.locality.beyond_walk) else []
        return digest_of(self.network.digest, self.demand.digest, *traffic, *unserved)

    @property
    def day(self) -> DailyDemand | None:
        """The demand, if it follows the time of day."""
        return self.demand if isinstance(self.demand, DailyDemand) else None

    @property
    def parties(self) -> np.ndarray | None:
        """The people in each booking, if the user has asked for them to count."""
        bookings = self.demand.bookings
        return bookings.group if bookings and self.has_named_parties else None

    def bookings_of(self, requests: Requests) -> Bookings:
        """What the list says of each."""
        listed = self.demand.bookings
        return listed.only(requests.rows) if listed and requests.rows is not None else Bookings()

    @cached_property
    def mean_trip(self) -> float:
        """⟨l⟩/v: the mean direct travel time of a request, in the network's time unit."""
        network = self.network
        ticks = sum(
            float(self.demand.shares_to(stop) @ network.ticks_to[stop, : network.stop_count])
            for stop in range(network.stop_count)
        )
        # Rounded, so that the order of a library's summation cannot move a request's time.
        return float(f"{ticks / network.ticks_per_unit:.10g}")

    @cached_property
    def origin_shares(self) -> np.ndarray:
        """For each stop, the share of trips that start there."""
        shares = np.zeros(self.network.stop_count)
        for stop in range(self.network.stop_count):
            shares += self.demand.shares_to(stop)
        return shares

    @cached_property
    def destination_shares(self) -> np.ndarray:
        stops = range(self.network.stop_count)
        return np.array([self.demand.shares_to(stop).sum() for stop in stops])

    def on_the_clock(self, run_time: Any) -> Any:
        """Ticks of a run's own clock, which shows driving time, as those of the demand's."""
        return clock_time(self.traffic, run_time) - self.demand.head_start

    def in_run_time(self, ticks: Any) -> Any:
        return driving_time(self.traffic, ticks + self.demand.head_start)

    def load_at(self, rate: float, fleet_size: int) -> float:
        """The load x at a rate per hour on real streets, or per time unit on model networks."""
        return rate / self.network.rate_period * self.mean_trip / fleet_size

    def load_of_run(self, rate: float, fleet_size: int) -> float:
        """A replay keeps its own times, so a burst with a load past the limit can still be run."""
        load = self.load_at(rate, fleet_size)
        return load if self.demand.scalable else min(load, LOAD.highest)

    def rate_at(self, load: float, fleet_size: int) -> float:
        return load * fleet_size / self.mean_trip * self.network.rate_period

    def offered_rate(self, rate: object = None) -> float:
        """The rate that a user gives, checked, or else the demand's own."""
        if rate is not None and not self.demand.scalable:
            raise InputError("A replayed trip list has its own times, so give no load or rate.")
        if rate is None and self.demand.rate is None:
            raise InputError("Give the rate of requests: only a trip list has one of its own.")
        return RATE.parse("rate", self.demand.rate if rate is None else rate)

    def offered_load(self, fleet_size: int, load: object = None, rate: object = None) -> float:
        """The load that a user gives, or that follows from `offered_rate`."""
        if load is not None and rate is not None:
            raise InputError("Give the load or the rate, not both.")
        if load is None and rate is None and self.demand.rate is None:
            raise InputError(f"Give the {named('rate')} of requests, or the {named('load')}.")
        if load is not None and self.demand.scalable:
            return LOAD.parse("load", load)
        found = self.load_of_run(self.offered_rate(rate if load is None else load), fleet_size)
        if found > LOAD.highest:
            limit = f"past the limit of {LOAD.highest:,}"
            raise InputError(f"That rate is a load of {found:,.12g} for this fleet, {limit}.")
        return found
