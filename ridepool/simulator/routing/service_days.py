"""The days of a service, each of which is planned on its own. Light to import."""

from typing import NamedTuple

import numpy as np

from ridepool.base.clock import DAY
from ridepool.base.errors import InputError, named
from ridepool.model.network import TICKS_PER_DAY, TICKS_PER_HOUR, TICKS_PER_SECOND
from ridepool.model.scenario import Scenario

MAX_BOOKINGS = 20_000  # in a day
LEAD = 2 * TICKS_PER_HOUR  # by which a day starts before it opens
LONGEST_DAY = 4 * TICKS_PER_DAY  # a replay without periods is one day, as far as 32 bits allow


class ServiceDays(NamedTuple):
    """In ticks. The hours count from a day's midnight."""

    opens: int
    closes: int
    start: int = 0  # when the day is planned, and the first vehicles may set off
    cycle: int = TICKS_PER_DAY  # from one day to the next

    @classmethod
    def of(cls, scenario: Scenario) -> "ServiceDays":
        """A service that never closes counts as closed in the periods without demand."""
        if (day := scenario.day) is None:
            return cls(-LEAD, LONGEST_DAY - LEAD, -LEAD, LONGEST_DAY)
        first, last = day.opens, day.opens + day.length
        if day.length == DAY:
            busy = np.flatnonzero(day.requests_by_period(1)).tolist()
            first, last = (
                first + busy[0] * day.period,
                min(first + (busy[-1] + 1) * day.period, last),
            )
        start = min(max(first - LEAD // TICKS_PER_SECOND, last - DAY), day.opens)
        return cls(*(at * TICKS_PER_SECOND for at in (day.opens, day.opens + day.length, start)))

    def split(self, times: np.ndarray) -> list[tuple[int, slice]]:
        """Each day's midnight, and its part of these rising times."""
        days, firsts, counts = np.unique(
            (times - self.opens) // self.cycle, True, return_counts=True
        )
        check_day_size(counts.max())
        parts = map(slice, firsts.tolist(), (firsts + counts).tolist())
        return list(zip((days * self.cycle).tolist(), parts, strict=True))


def check_day_size(bookings: float) -> None:
    if bookings > MAX_BOOKINGS:
        raise InputError(
            f"A day has {bookings:,.0f} bookings, past the limit of {MAX_BOOKINGS:,} for planning "
            f"ahead. Take a part of it with {named('window')} or {named('where')}."
        )
