"""Where trips start and end, and when they are requested."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ridepool.base.errors import InputError
from ridepool.model.bookings import Bookings
from ridepool.model.requests import Requests

# From the notes on how a list's trips are timed, which do not hold for a routing.
BURSTS, APPOINTMENTS = "a replay serves them in those bursts", "Trips that only say when to arrive"
# Gives the next so many requests, with a mean gap in ticks: one for all, or one before each.
RequestSource = Callable[[int, float | np.ndarray], Requests]


class Demand(ABC):
    """A distribution of trips between distinct stops. By default they arrive steadily."""

    name: str
    bookings: Bookings | None = None  # in an order of the demand's own
    scalable: ClassVar[bool] = True  # whether a load or a rate may be given
    timing: ClassVar[str] = "steadily and at random"  # how requests arrive, for reports
    caveat: ClassVar[str] = ""  # what the confidence of a sizing does not cover
    head_start: ClassVar[int] = 0  # ticks by which a run's own clock is ahead of the requests'

    @property
    @abstractmethod
    def digest(self) -> str:
        """Identifies the content; a file's name or place plays no part."""

    @abstractmethod
    def draw(self, generator: np.random.Generator, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Origins and destinations of the next trips, the same however the draws are split."""

    def requests_at(self, times: np.ndarray, generator: np.random.Generator) -> Requests:
        """The next trips, as `draw` gives them."""
        return Requests(times, *self.draw(generator, len(times)))

    @abstractmethod
    def shares_to(self, destination: int) -> np.ndarray:
        """For each stop, the share of all trips that go from it to `destination`."""

    @property
    def rate(self) -> float | None:
        """The requests per hour that a trip list holds in its window; None for other demand."""
        return None

    @property
    def request_count(self) -> int | None:
        """How many requests there are. None for a steady demand, which never ends."""
        return None

    @property
    def is_steady(self) -> bool:
        return self.request_count is None

    @property
    def first_tick(self) -> int:
        return 0

    @property
    def clock_start(self) -> float:
        """The time of day, in seconds, from which the requests' times count."""
        return 0

    def booking_shares(self) -> np.ndarray:
        """For each of the `bookings`, the share of the requests that it stands for."""
        raise NotImplementedError

    def requests_in_run(self, rate: float, asked: int | None) -> int | None:
        """About how many a run measures, if its user asks for so many. None leaves that open."""
        return self.request_count or asked

    def start_stops(self, generator: np.random.Generator, count: int, stops: int) -> np.ndarray:
        """For so many vehicles, among so many stops. A larger fleet adds to a smaller one's."""
        return (generator.random(count) * stops).astype(np.int64)

    def source(
        self, gaps: np.random.Generator, trips: np.random.Generator, last_tick: float, *, rows: bool
    ) -> RequestSource:
        """The requests of one run: a Poisson process, which may not go past `last_tick`.

        Finding the booking behind each request takes time, so without `rows` it may be left out.
        """
        from ridepool.model.sampling import add_up  # slow to import

        clock = 0.0

        def take(count: int, mean_gap: float | np.ndarray) -> Requests:
            nonlocal clock
            lengths, times = gaps.standard_exponential(count), np.empty(count, np.int64)
            lengths *= mean_gap
            clock = add_up(lengths, clock, times)
            if not clock < last_tick:
                raise InputError("The load is so low that the run outlasts the simulator's clock.")
            if rows:
                return self.requests_at(times, trips)
            return Requests(times, *self.draw(trips, count))

        return take


class Replayed(Demand):
    """A list of requests that is served once, at its own times."""

    scalable, timing = False, "at their own times"
    caveat = (
        "Every run replays the same trips from other starting positions, so the confidence "
        "does not cover a day with other trips."
    )
    requests: np.ndarray  # rows of times, origins and destinations

    @property
    def request_count(self) -> int:
        return self.requests.shape[1]

    @property
    def first_tick(self) -> int:
        return int(self.requests[0, 0])

    def booking_shares(self) -> np.ndarray:
        return np.full(self.request_count, 1 / self.request_count)

    def listed(self, first: int, end: int) -> Requests:
        rows = None if self.bookings is None else np.arange(first, end)
        times, origins, destinations = np.array(self.requests[:, first:end], order="C")
        return Requests(times, origins, destinations, rows=rows)

    def source(self, *_: object, **__: object) -> RequestSource:
        taken = 0

        def take(count: int, _mean_gap: object) -> Requests:
            nonlocal taken
            taken += count
            return self.listed(taken - count, taken)

        return take


@dataclass(frozen=True)
class UniformDemand(Demand):
    """The paper's demand: every pair of distinct stops is equally likely."""

    stop_count: int
    name: str = "uniform"

    @property
    def digest(self) -> str:
        return "uniform"

    def draw(self, generator: np.random.Generator, count: int) -> tuple[np.ndarray, np.ndarray]:
        from ridepool.model.sampling import pick_pairs

        ends = np.empty((2, count), np.int64)
        pick_pairs(generator.random(count), self.stop_count, ends)
        return ends[0], ends[1]

    def shares_to(self, destination: int) -> np.ndarray:
        shares = np.full(self.stop_count, 1 / (self.stop_count * (self.stop_count - 1)))
        shares[destination] = 0
        return shares


def pick(cumulative: np.ndarray, uniforms: np.ndarray) -> np.ndarray:
    """For each random number in [0, 1), an index drawn by weights, given as running sums."""
    return np.searchsorted(cumulative, uniforms * cumulative[-1], side="right")
