"""The riders who are scheduled but not yet delivered, and time integrals of their number."""

from typing import NamedTuple

import numpy as np

from ridepool.base.compiling import inlined, kernel, unsigned
from ridepool.simulator.trips import Trips


class RiderTime(NamedTuple):
    """Integrals from the start up to `time`, in riders times ticks."""

    time: int
    scheduled_ticks: float
    on_board_ticks: float


class Backlog:
    def __init__(self) -> None:
        self.rider_time = RiderTime(0, 0.0, 0.0)
        self.scheduled = 0
        self._riders = np.empty((2, 0), dtype=np.int64)  # pick-ups and drop-offs, and free room

    @property
    def on_board(self) -> int:
        return int(np.count_nonzero(self._riders[0, : self.scheduled] <= self.rider_time.time))

    def add(self, trips: Trips) -> None:
        """Move on to the time of the last of these requests."""
        times = trips.requests.times
        if self.scheduled + len(times) > self._riders.shape[1]:
            self._riders = np.pad(self._riders, ((0, 0), (0, self.scheduled + len(times))))
        self._move_on(int(times[-1]), times, trips.pickups, trips.dropoffs)

    def drain(self) -> None:
        """Move on to the last drop-off, with no further request."""
        last = self._riders[1, : self.scheduled].max(initial=self.rider_time.time)
        self._move_on(int(last), *np.empty((3, 0), dtype=np.int64))

    def _move_on(self, now: int, *new: np.ndarray) -> None:
        before, scheduled, on_board = self.rider_time
        self.scheduled, *ticks = _integrate(self._riders, self.scheduled, before, now, *new)
        self.rider_time = RiderTime(now, scheduled + ticks[0], on_board + ticks[1])

    def means_since(self, start: RiderTime) -> tuple[float, float]:
        """The time averages of the riders scheduled and on board, in the whole fleet."""
        duration = max(self.rider_time.time - start.time, 1)
        return (
            (self.rider_time.scheduled_ticks - start.scheduled_ticks) / duration,
            (self.rider_time.on_board_ticks - start.on_board_ticks) / duration,
        )


@kernel
def _integrate(
    riders: np.ndarray,
    count: int,
    before: int,
    now: int,
    times: np.ndarray,
    pickups: np.ndarray,
    dropoffs: np.ndarray,
) -> tuple[int, int, int]:
    """Take new trips into the first `count` of `riders`, and drop those delivered by `now`.

    Returns how many are left, and the ticks spent scheduled and on board since `before`.
    """
    scheduled = on_board = 0
    for rider in range(count):
        scheduled += min(riders[1, rider], now) - before
        on_board += max(min(riders[1, rider], now) - max(riders[0, rider], before), 0)
    for rider in range(len(times)):
        scheduled += min(dropoffs[rider], now) - times[rider]
        on_board += max(min(dropoffs[rider], now) - pickups[rider], 0)
    kept = _keep(riders, 0, riders[0, :count], riders[1, :count], now)
    return _keep(riders, kept, pickups, dropoffs, now), scheduled, on_board


@inlined
def _keep(
    riders: np.ndarray, kept: int, pickups: np.ndarray, dropoffs: np.ndarray, now: int
) -> int:
    for rider in range(len(dropoffs)):
        if dropoffs[rider] > now:
            riders[0, unsigned(kept)], riders[1, unsigned(kept)] = pickups[rider], dropoffs[rider]
            kept += 1
    return kept
