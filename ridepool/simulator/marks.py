"""The moments of a day at which a period begins, or the fleet or its speed changes."""

import numpy as np

from ridepool.base.clock import DAY, value_at
from ridepool.model.daily import DailyDemand
from ridepool.model.network import TICKS_PER_SECOND
from ridepool.model.roster import Roster
from ridepool.model.traffic import TIME, driving_time, speed_at

NEVER = 2**62

MARK = np.dtype(
    [
        ("time", "i8"),
        ("step", "i8"),  # its number within its day
        ("second", "i8"),  # of the day
        ("period", "i8"),  # from here on; the last one also stands for the hours after closing
        ("vehicles", "i8"),  # on duty from here on
        ("speed", "f8"),  # from here on, as a share of the full speed
        ("ends_warm_up", "i8"),
        # A fleet fills in the rest as it passes, and in the last mark when it finishes.
        ("busy_ticks", "f8"),  # this and the lengths are totals since the start
        ("length", "f8"),
        ("empty_length", "f8"),
        ("overtime", "f8"),  # ticks that those who go off duty here still need
    ],
    align=True,
)


def no_marks() -> np.ndarray:
    """Only the last mark, which is never reached."""
    marks = np.zeros(1, MARK)
    marks["time"] = NEVER
    return marks


def marks_of(day: DailyDemand, traffic: np.ndarray, roster: Roster, days: int) -> np.ndarray:
    """For the day before, for so many days, for the next opening, and the last mark."""
    changes = [*day.period_starts, day.opens + day.length, *roster.changes]
    changes += (traffic[TIME] // TICKS_PER_SECOND).tolist()
    elapsed = np.unique((np.array(changes) - day.opens) % DAY)
    daily = np.zeros(len(elapsed), MARK)
    daily["step"], daily["second"] = range(len(daily)), day.opens + elapsed
    daily["time"] = daily["second"] * TICKS_PER_SECOND
    daily["period"] = np.minimum(elapsed // day.period, len(day.period_starts) - 1)
    daily["vehicles"] = [value_at(roster.schedule, at) for at in daily["second"].tolist()]
    daily["vehicles"] *= elapsed < day.length
    daily["speed"] = speed_at(traffic, daily["time"])
    marks = np.resize(daily, (days + 1) * len(daily) + 1)
    midnights = np.arange(len(marks)) // len(daily) * DAY * TICKS_PER_SECOND
    marks["time"] = driving_time(traffic, marks["time"] + midnights)
    marks["ends_warm_up"][len(daily)] = True
    return np.concatenate([marks, no_marks()])
