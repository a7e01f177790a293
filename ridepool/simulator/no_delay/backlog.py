"""The riders who are scheduled but not yet delivered, and time integrals of their number."""

from typing import NamedTuple

import numpy as np

from ridepool.simulator.trips import Trips


class RiderTime(NamedTuple):
    """Integrals from the start up to `time`, in riders times ticks."""

    time: int
    scheduled_ticks: float
    on_board_ticks: float


class Backlog:
    def __init__(self) -> None:
        self.rider_time = RiderTime(0, 0.0, 0.0)
        self._pickups = self._dropoffs = np.empty(0, dtype=np.int64)

    @property
    def scheduled(self) -> int:
        return len(self._dropoffs)

    @property
    def on_board(self) -> int:
        return int(np.count_nonzero(self._pickups <= self.rider_time.time))

    def add(self, trips: Trips) -> None:
        """Move on to the time of the last of these requests."""
        before, now = self.rider_time.time, int(trips.requests.times[-1])
        # The earlier riders count from the last time, the new ones from their requests.
        carried = np.minimum(self._dropoffs, now)
        ends = np.minimum(trips.dropoffs, now)
        scheduled = (carried - before).sum() + (ends - trips.requests.times).sum()
        on_board = (carried - np.maximum(np.minimum(self._pickups, now), before)).sum()
        on_board += np.maximum(ends - trips.pickups, 0).sum()
        self.rider_time = RiderTime(
            now,
            self.rider_time.scheduled_ticks + float(scheduled),
            self.rider_time.on_board_ticks + float(on_board),
        )
        old, new = self._dropoffs > now, np.flatnonzero(trips.dropoffs > now)
        self._pickups = np.concatenate([self._pickups[old], trips.pickups[new]])
        self._dropoffs = np.concatenate([self._dropoffs[old], trips.dropoffs[new]])

    def drain(self) -> None:
        """Move on to the last drop-off, with no further request."""
        before = self.rider_time.time
        self.rider_time = RiderTime(
            int(self._dropoffs.max(initial=before)),
            self.rider_time.scheduled_ticks + float((self._dropoffs - before).sum()),
            self.rider_time.on_board_ticks
            + float((self._dropoffs - np.maximum(self._pickups, before)).sum()),
        )
        self._pickups = self._dropoffs = self._dropoffs[:0]

    def means_since(self, start: RiderTime) -> tuple[float, float]:
        """The time averages of the riders scheduled and on board, in the whole fleet."""
        duration = max(self.rider_time.time - start.time, 1)
        return (
            (self.rider_time.scheduled_ticks - start.scheduled_ticks) / duration,
            (self.rider_time.on_board_ticks - start.on_board_ticks) / duration,
        )
