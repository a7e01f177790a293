"""Where trips start and end."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np


class Requests(NamedTuple):
    """Requests in order of time, as int64 arrays of ticks and stop numbers."""

    times: np.ndarray
    origins: np.ndarray
    destinations: np.ndarray


class Demand(ABC):
    """A distribution of trips between distinct stops of one network."""

    name: str

    @property
    @abstractmethod
    def digest(self) -> str:
        """Identifies the content; a file's name or place plays no part."""

    @abstractmethod
    def draw(self, generator: np.random.Generator, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Origins and destinations of the next trips, the same however the draws are split."""

    @abstractmethod
    def shares_to(self, destination: int) -> np.ndarray:
        """For each stop, the share of all trips that go from it to `destination`."""

    @property
    def replay(self) -> Requests | None:
        """The requests to serve at their own times, or None for a steady Poisson demand."""
        return None

    @property
    def rate(self) -> float | None:
        """The requests per hour that a trip list holds in its window; None for other demand."""
        return None


@dataclass(frozen=True)
class UniformDemand(Demand):
    """The paper's demand: every pair of distinct stops is equally likely."""

    stop_count: int
    name: str = "uniform"

    @property
    def digest(self) -> str:
        return "uniform"

    def draw(self, generator: np.random.Generator, count: int) -> tuple[np.ndarray, np.ndarray]:
        others = self.stop_count - 1
        pairs = (generator.random(count) * (self.stop_count * others)).astype(np.int64)
        origins = pairs // others
        destinations = pairs - origins * others
        destinations += destinations >= origins
        return origins, destinations

    def shares_to(self, destination: int) -> np.ndarray:
        shares = np.full(self.stop_count, 1 / (self.stop_count * (self.stop_count - 1)))
        shares[destination] = 0
        return shares


def pick(cumulative: np.ndarray, uniforms: np.ndarray) -> np.ndarray:
    """For each random number in [0, 1), an index drawn by weights, given as running sums."""
    return np.searchsorted(cumulative, uniforms * cumulative[-1], side="right")
