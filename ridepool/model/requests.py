"""What riders ask for."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False)
class Requests:
    """Requests in order of time, as int64 arrays. What the demand does not say is None."""

    times: np.ndarray  # ticks
    origins: np.ndarray  # numbers of stops
    destinations: np.ndarray
    seats: np.ndarray | None = None  # all people in the party
    rows: np.ndarray | None = None  # into the demand's `bookings`
    wheelchairs: np.ndarray | None = None  # how many of them are in one, where that counts
    private: np.ndarray | None = None  # of bools: whether it has its vehicle to itself

    def __len__(self) -> int:
        return len(self.times)

    @property
    def plain(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The times, origins and destinations, which all requests have."""
        return self.times, self.origins, self.destinations

    def part(self, chosen: slice | np.ndarray) -> "Requests":
        columns: list[Any] = [
            None if each is None else each[chosen] for each in vars(self).values()
        ]
        return Requests(*columns)

    @staticmethod
    def joined(parts: Iterable["Requests"]) -> "Requests":
        columns = zip(*(vars(part).values() for part in parts), strict=True)
        joined: list[Any] = [None if each[0] is None else np.concatenate(each) for each in columns]
        return Requests(*joined)
