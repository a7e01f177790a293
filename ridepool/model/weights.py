"""Demand from a weight for each stop, such as the people who live around it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ridepool.base.digests import digest_of
from ridepool.model.demand import Demand, pick


@dataclass(frozen=True, eq=False)
class WeightedDemand(Demand):
    """A trip between two distinct stops is as likely as the product of their weights."""

    name: str
    origin_weights: np.ndarray
    destination_weights: np.ndarray

    @cached_property
    def digest(self) -> str:
        return digest_of("weights", self.origin_weights, self.destination_weights)

    def draw(self, generator: np.random.Generator, count: int) -> tuple[np.ndarray, np.ndarray]:
        for_origin, for_destination = generator.random((count, 2)).T
        origins = pick(self._departures, for_origin)
        # The destination lies below the origin or above it. Counting those above from the top
        # keeps the origin's own weight, however large, out of every sum.
        below, above = self._around
        reach = for_destination * (below[origins] + above[origins])
        from_bottom = np.searchsorted(below, reach, side="right") - 1
        rest = np.minimum(reach - below[origins], np.nextafter(above[origins], 0))
        from_top = len(above) - np.searchsorted(above[::-1], rest, side="right")
        return origins, np.where(reach < below[origins], from_bottom, from_top)

    def shares_to(self, destination: int) -> np.ndarray:
        weight = self.destination_weights[destination] / self._departures[-1]
        shares = self.origin_weights * weight
        shares[destination] = 0
        return shares

    @cached_property
    def _around(self) -> tuple[np.ndarray, np.ndarray]:
        """For each stop, the destination weight of all stops below it and above it."""
        weights = self.destination_weights
        below = np.concatenate([[0], np.cumsum(weights[:-1])])
        above = np.concatenate([[0], np.cumsum(weights[:0:-1])])[::-1]
        return below, above

    @cached_property
    def _departures(self) -> np.ndarray:
        below, above = self._around
        return np.cumsum(self.origin_weights * (below + above))
