"""What each vehicle does over a day, as bars."""

import math
from typing import NamedTuple

import numpy as np

from ridepool.model.network import TICKS_PER_HOUR
from ridepool.model.routes import BREAK, Routes

FULL = 3  # this many on board, or more, share a colour
RESTING = FULL + 1  # in place of a load


class Timeline(NamedTuple):
    """Times are hours since the day's midnight."""

    hours: range  # from the first to the last, both shown
    bars: list[list[tuple[int, float, float]]]  # for each vehicle: the load, from and until


def timeline(routes: Routes, totals: np.ndarray, midnight: int) -> Timeline:
    """An empty vehicle has a bar only while it drives."""
    bars = []
    for total in totals:
        visits = routes.visits[total["first"] : total["last"] + 1]
        loads = np.minimum(visits["load"][:-1], FULL)
        starts = np.where(loads > 0, visits["begin"][:-1], visits["departure"][:-1])
        times = (np.array([starts, visits["begin"][1:]]) - midnight) / TICKS_PER_HOUR
        times[1] = np.where(
            loads > 0, times[1], (visits["arrival"][1:] - midnight) / TICKS_PER_HOUR
        )
        changes = np.flatnonzero(np.diff(loads, prepend=-1, append=-1))
        firsts, lasts = changes[:-1], changes[1:] - 1
        parts = loads[firsts], times[0, firsts].round(3), times[1, lasts].round(3)
        whole = zip(*(each.tolist() for each in parts), strict=True)
        bars.append([(load, start, end) for load, start, end in whole if start < end])
        for begin in (visits["begin"][visits["kind"] == BREAK] - midnight).tolist():
            start, end = begin / TICKS_PER_HOUR, (begin + int(total["rest"])) / TICKS_PER_HOUR
            bars[-1].append((RESTING, round(start, 3), end))
    first, last = (
        np.array([totals["start"].min(), totals["end"].max()]) - midnight
    ) / TICKS_PER_HOUR
    return Timeline(range(math.floor(first), math.floor(last) + 2), bars)
