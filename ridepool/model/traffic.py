"""Speeds that change with the time of day, alike on all streets.

Vehicles keep to the one table of travel times, and their own clock runs slower while the traffic
does. That clock shows *driving time*. The functions here convert between it and the time of day.
They take ticks or arrays of ticks, and compiled code calls them too.
"""

from typing import Any

import numpy as np

from ridepool.base.clock import DAY, Steps
from ridepool.model.network import TICKS_PER_SECOND

FULL_SPEED = 1_000  # as many as ticks in a second, which makes whole seconds convert exactly
TIME, DRIVING_TIME, SPEED = range(3)  # the rows of a table, whose last column is the day's end
NO_TRAFFIC = np.zeros((3, 0), dtype=np.int64)


def traffic_table(factors: Steps[float]) -> np.ndarray:
    """The largest factor becomes full speed."""
    top = max(factor for _, factor in factors)
    speeds = [max(round(FULL_SPEED * factor / top), 1) for _, factor in factors]
    if set(speeds) == {FULL_SPEED}:
        return NO_TRAFFIC
    times = np.array([*(time for time, _ in factors), DAY]) * TICKS_PER_SECOND
    driven = np.cumsum([0, *(np.diff(times) * speeds // FULL_SPEED)])
    return np.array([times, driven, [*speeds, speeds[0]]], dtype=np.int64)


def driving_time(traffic: np.ndarray, time: Any) -> Any:
    if traffic.shape[1] == 0:
        return time
    days, time_of_day = time // traffic[TIME, -1], time % traffic[TIME, -1]
    step = np.searchsorted(traffic[TIME], time_of_day, "right") - 1
    since = (time_of_day - traffic[TIME, step]) * traffic[SPEED, step] // FULL_SPEED
    return days * traffic[DRIVING_TIME, -1] + traffic[DRIVING_TIME, step] + since


def clock_time(traffic: np.ndarray, driven: Any) -> Any:
    """The first tick at which the driving time is reached."""
    if traffic.shape[1] == 0:
        return driven
    days, today = driven // traffic[DRIVING_TIME, -1], driven % traffic[DRIVING_TIME, -1]
    step = np.searchsorted(traffic[DRIVING_TIME], today, "right") - 1
    since = -((traffic[DRIVING_TIME, step] - today) * FULL_SPEED // traffic[SPEED, step])
    return days * traffic[TIME, -1] + traffic[TIME, step] + since


def speed_at(traffic: np.ndarray, times: np.ndarray) -> np.ndarray:
    """As a share of the full speed."""
    later = driving_time(traffic, times + TICKS_PER_SECOND)
    return (later - driving_time(traffic, times)) / TICKS_PER_SECOND
