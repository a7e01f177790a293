"""Directed streets with whole-tick travel times."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ridepool.base.digests import digest_of


@dataclass(frozen=True, eq=False)
class StreetGraph:
    """Nodes are numbered from 0. The first `stop_count` are stops, where trips may start and end.

    Streets are directed and sorted by tail, then head.
    """

    name: str
    node_ids: tuple[str, ...]
    stop_count: int
    tails: np.ndarray
    heads: np.ndarray
    ticks: np.ndarray
    lengths: np.ndarray | None  # per street, in metres; None where only times are known
    positions: np.ndarray | None  # (nodes, 2), on a plane; in metres where lengths tell
    ticks_per_unit: int
    real: bool  # True: seconds, metres and rates per hour. False: the model's own unit
    coordinates: np.ndarray | None = None  # (nodes, 2), as its file has them
    crs: str | None = None  # their system, if it is known

    @property
    def node_count(self) -> int:
        return len(self.node_ids)

    @property
    def rate_period(self) -> float:
        """The time, in this network's unit, that a request rate refers to."""
        return 3600.0 if self.real else 1.0

    @cached_property
    def first_street(self) -> np.ndarray:
        """The streets that leave node `n` are `first_street[n]:first_street[n + 1]`."""
        return np.searchsorted(self.tails, np.arange(self.node_count + 1))

    @cached_property
    def digest(self) -> str:
        """Identifies the content that decides a run; names and positions play no part."""
        shape = (self.stop_count, self.ticks_per_unit, self.real)
        return digest_of(*shape, self.tails, self.heads, self.ticks, self.lengths)
