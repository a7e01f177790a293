"""The part of a trip list that counts, and how long it lasts."""

import math
import re
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from ridepool.base.errors import InputError, quoted
from ridepool.inputs.tables.times import DAY, parse_moment

_DATED = 1000 * DAY  # later than any time of day, and earlier than any date


class Selection(NamedTuple):
    inside: np.ndarray  # for each trip
    elapsed: np.ndarray  # for each trip, the time since its window opened
    duration: float  # of all windows together
    days: int = 1


def select(times: np.ndarray, window: str | None, source: str) -> Selection:
    """The trips from a window's start up to, but not at, its end. NaN times are in no window.

    Times of day select those hours on every day of the list.
    """
    first, last = np.nanmin(times), np.nanmax(times)
    if window is None:
        return Selection(~np.isnan(times), times - first, last - first)
    start, end, daily = _parse(window)
    if daily:
        selection = _every_day(times, start, end)
    else:
        selection = Selection((start <= times) & (times < end), times - start, end - start)
    if not selection.inside.any():
        hint = "" if ":" in window else " Bare numbers are seconds; write hours as 07:00-09:00."
        raise InputError(
            f"{source} has no trips in the window {window}. "
            f"Its times run from {_readable(first)} to {_readable(last)}.{hint}"
        )
    return selection


def _every_day(times: np.ndarray, start: float, end: float) -> Selection:
    length = (end - start) % DAY or DAY
    elapsed = (times - start) % DAY
    known = times[~np.isnan(times)]
    days = len(np.unique(known // DAY))
    if start + length > DAY:  # one night touches two dates
        days = min(days, math.floor(np.ptp(known) / DAY) + 1)
    return Selection(elapsed < length, elapsed, length * days, days)


def _parse(window: str) -> tuple[float, float, bool]:
    """Start, end, and whether they are times of day. Any dash may be the one between them."""
    for gap in re.finditer(r"\.\.|[-–/]| to ", window):
        texts = window[: gap.start()].strip(), window[gap.end() :].strip()
        try:
            on_clock = ":" in window
            start, end = (parse_moment(text) if on_clock else float(text) for text in texts)
        except (ValueError, OverflowError):
            continue
        if on_clock and end < _DATED < start:  # the end is on the start's day, or the next
            end = start + ((end - start) % DAY or DAY)
        daily = on_clock and end < _DATED
        if math.isfinite(end - start) and (start != end if daily else start < end):
            return start, end, daily
    raise InputError(
        f"The window {quoted(window)} is not a start and a later end, "
        "such as 07:00-09:00, '2024-03-05 07:00-09:00' or 0-3600."
    )


def _readable(time: float) -> str:
    if not _DATED < time < 100 * _DATED:
        return f"{time:g}"
    return f"{datetime(1970, 1, 1) + timedelta(seconds=time):%Y-%m-%d %H:%M}"
