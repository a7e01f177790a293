"""The course of a run: what its user asks for, and what its dispatcher makes of that."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ridepool.base.values import REQUESTS, START
from ridepool.model.roster import Roster
from ridepool.model.scenario import Scenario

ERROR_BATCHES = 20  # in a block, for the standard error
SAMPLES = 200  # in a block, for a time series
BURST_FACTOR, BURST_MEAN_TRIPS = 2, 10


@dataclass(frozen=True)
class Protocol:
    """How a run starts and how long it lasts.

    `start` is `ramp` (5% to 100% of the load over half the warm-up), `sudden`, `steps`
    (Fig. 2a's steps of 0.05), or `overload` (a ramp, and then a burst). `requests` is the length
    of the warm-up and of each measuring block; None leaves it to the dispatcher. A run of whole
    days has as many as hold `requests`, or one.
    """

    start: str = "ramp"
    requests: int | None = None
    time_series: bool = False

    def __post_init__(self) -> None:
        START.parse("start", self.start)
        if self.requests is not None:
            object.__setattr__(self, "requests", REQUESTS.parse("requests", self.requests))


class Conditions(NamedTuple):
    """What a dispatcher is told about a run."""

    scenario: Scenario
    roster: Roster
    load: float
    protocol: Protocol

    @property
    def fleet_size(self) -> int:
        return self.roster.fleet_size

    @property
    def capacity(self) -> int | None:
        return self.roster.capacity

    def block_length(self, default: int) -> int:
        rate = self.scenario.rate_at(self.load, self.fleet_size)
        return self.scenario.demand.requests_in_run(rate, self.protocol.requests) or default


class Stretch(NamedTuple):
    """So many requests at `load`, or rising to it linearly from `first_load`."""

    requests: int
    load: float
    first_load: float | None = None


class Course(NamedTuple):
    """All lengths are numbers of requests."""

    warm_up: tuple[Stretch, ...]
    block: int  # 0 for a fleet that is known to overload
    chunk: int  # between two returns to Python, and between two samples
    batch: Fraction
    settling_window: int = 0  # the end of a block that `Fleet.has_settled` judges

    @property
    def requests(self) -> int:
        """Of a run that settles in its first block."""
        return sum(stretch.requests for stretch in self.warm_up) + self.block


def burst(fleet_size: int, load: float) -> Stretch:
    """Twice the load for ten mean trips, and at least twice what the fleet can drive."""
    overload = BURST_FACTOR * max(load, 1)
    return Stretch(round(BURST_MEAN_TRIPS * overload * fleet_size), overload)


def plain_course(conditions: Conditions, warm_up: int, block: int) -> Course:
    """A warm-up at the full load and one block, of these lengths unless the user gives others."""
    block = conditions.block_length(block)
    # Few enough requests times vehicles that Ctrl-C stops a huge fleet promptly.
    chunk = min(4_096, 10_000_000 // conditions.fleet_size)
    if conditions.protocol.time_series:
        chunk = min(chunk, max(block // SAMPLES, 1))
    stretch = Stretch(conditions.protocol.requests or warm_up, conditions.load)
    return Course((stretch,), block, chunk, Fraction(block, min(ERROR_BATCHES, block)))
