"""Dividing a list of bookings into the days that are routed one by one. Light to import."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ridepool.model.daily import ReplayedDays
from ridepool.model.network import TICKS_PER_DAY, TICKS_PER_SECOND
from ridepool.model.requests import Requests
from ridepool.model.scenario import Scenario
from ridepool.simulator.routing.service_days import LEAD, ServiceDays


class BookedDay(NamedTuple):
    date: str | None
    midnight: int  # on the clock of the requests
    part: slice  # of those


def day_start(scenario: Scenario) -> int:
    """The tick from which the shifts of a day are on offer."""
    if scenario.day:
        return ServiceDays.of(scenario).start
    return round(scenario.demand.clock_start) * TICKS_PER_SECOND - LEAD


def booked_days(scenario: Scenario, requests: Requests) -> tuple[Requests, list[BookedDay]]:
    """The requests as the list dates them, on a clock that starts on its first day."""
    demand, first_date = scenario.demand, None
    opens = start = round(demand.clock_start) * TICKS_PER_SECOND
    if isinstance(demand, ReplayedDays):
        opens, days = demand.opens * TICKS_PER_SECOND, demand.own_days.astype(np.int64)
        times = (
            (days - days.min()) * TICKS_PER_DAY + opens + (requests.times - opens) % TICKS_PER_DAY
        )
        requests = replace(requests, times=times).part(np.argsort(times, kind="stable"))
        first_date = np.datetime64(int(days.min()), "D") if demand.has_dates else None

    def day_of(midnight: int, part: slice) -> BookedDay:
        date = None if first_date is None else str(first_date + midnight // TICKS_PER_DAY)
        return BookedDay(date, midnight - start, part)

    parts = ServiceDays(opens, opens + TICKS_PER_DAY).split(requests.times + start)
    return requests, [day_of(*each) for each in parts]
