"""The nights on which a town's clocks change, and which last an hour more or less."""

from typing import NamedTuple

import numpy as np

from ridepool.base.clock import DAY
from ridepool.inputs.tables.moments import DATED, local_times

_QUARTER = 900  # seconds. Clocks change at a quarter of an hour


class ClockChange(NamedTuple):
    """The clock shows the times from `start` to `end` twice, or never."""

    start: float
    end: float
    is_repeated: bool

    def gain(self, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        """How much longer each stretch lasts than the clock shows."""
        shared = np.clip(ends, self.start, self.end) - np.clip(starts, self.start, self.end)
        return shared if self.is_repeated else -shared


def clock_changes(first: float, last: float, zone: str | None) -> list[ClockChange]:
    """Those from one time to another, and perhaps one just beyond."""
    if zone is None or first < DATED:
        return []
    days = np.arange(first // DAY - 1, min(last, 100 * DATED) // DAY + 3) * DAY
    changes = []
    for day in days[:-1][np.diff(local_times(days, zone)) != DAY]:
        shown = local_times(day + np.arange(0, DAY + 1, _QUARTER), zone)
        at = np.argmax(np.diff(shown) != _QUARTER)
        old, new = shown[at] + _QUARTER, shown[at + 1]
        changes.append(ClockChange(min(old, new), max(old, new), new < old))
    return changes
