"""What results and reports need to know of a town, beyond what is simulated."""

from dataclasses import dataclass

import numpy as np

WALKING_SPEED = 1.25  # metres a second


@dataclass(frozen=True, eq=False)
class Walks:
    """The mean seconds on foot of the trips between two stops, at both ends together."""

    to_stop: np.ndarray
    from_stop: np.ndarray
    pairs: np.ndarray  # origin × stops + destination, in rising order, for those known exactly
    of_pairs: np.ndarray

    def seconds(self, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        found = self.to_stop[origins] + self.from_stop[destinations]
        if len(self.pairs):
            keys = origins * np.int64(len(self.to_stop)) + destinations
            rows = np.minimum(np.searchsorted(self.pairs, keys), len(self.pairs) - 1)
            found = np.where(self.pairs[rows] == keys, self.of_pairs[rows], found)
        return found


@dataclass(frozen=True, eq=False)
class Locality:
    walks: Walks | None = None  # None if nobody walks, or if the streets have no lengths
    list_share: float = 1  # of all the list's trips in its window, those that the demand has
    # Those that are too far from a stop, among them and the demand's. They count as not served.
    beyond_walk: float = 0
    window_hours: float | None = None  # that a steady demand stands for
    zone_names: tuple[str, ...] = ()  # for each stop, that of its zone or village, if any
    outline: np.ndarray | None = None  # of the service area, as positions. NaN parts its rings

    def share_of_list(self, served_share: float) -> float:
        return served_share / (1 - self.beyond_walk) * self.list_share
