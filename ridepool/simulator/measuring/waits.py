"""What a run keeps of its waits, so that those of many days can be pooled. Light to import."""

import json
from collections import Counter
from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

import numpy as np

# The riders are grouped from the longest wait down, most finely around the top twentieth.
_EDGES = (
    np.array([0, 1, 2, 3, 3.5, 4, 4.5, 4.8, 5.2, 5.5, 6, 7, 8, 10, 13, 17, 25, 40, 60, 100]) / 100
)
LATE_SHARE = 0.05  # of the riders wait longer than the 95th percentile


class Waits(NamedTuple):
    riders: str  # JSON: for some waits in seconds, how many waited about that long

    @classmethod
    def of(cls, seconds: np.ndarray, counts: np.ndarray) -> "Waits":
        """From rising waits. Each group has that of its middle rider."""
        edges, found = np.unique(np.ceil(_EDGES * counts.sum()).astype(np.int64)), Counter[float]()
        middles = np.searchsorted(np.cumsum(counts[::-1]), (edges[:-1] + 1 + edges[1:]) // 2)
        for wait, riders in zip(seconds[::-1][middles], np.diff(edges).tolist(), strict=True):
            found[round(float(wait), 2)] += riders
        return cls(json.dumps(found, separators=(",", ":")))

    @classmethod
    def pooled(cls, parts: Iterable["Waits"]) -> "Waits":
        found = Counter[float]()
        for part in parts:
            found.update(part.counts())
        return cls(json.dumps(found, separators=(",", ":")))

    def counts(self) -> dict[float, int]:
        return {float(wait): riders for wait, riders in json.loads(self.riders).items()}

    def p95(self) -> float | None:
        counts = self.counts()
        waits, least = sorted(counts), 19 * sum(counts.values())
        reached = zip(waits, accumulate(map(counts.__getitem__, waits)), strict=True)
        return next((wait for wait, riders in reached if 20 * riders >= least), None)
