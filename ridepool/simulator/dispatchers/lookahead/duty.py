"""When the vehicle of each route is on duty during a day."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ridepool.base.clock import DAY, Steps, value_at
from ridepool.model.network import TICKS_PER_SECOND
from ridepool.model.roster import steps_of
from ridepool.simulator.routing.day_shifts import ANY_TIME, DayShift
from ridepool.simulator.routing.service_days import ServiceDays


class DutyTable(NamedTuple):
    """By [step, route]. Nobody is on duty in the first step and in the last."""

    steps: np.ndarray  # when each begins
    is_on: np.ndarray
    since: np.ndarray  # the beginning of this duty or of the next, or else ANY_TIME
    until: np.ndarray  # the end of this duty or of the last, or else -ANY_TIME

    def step_at(self, times: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.steps, times, "right") - 1

    def worked(self, vehicles: np.ndarray, times: np.ndarray) -> np.ndarray:
        """Ticks on duty up to these times."""
        whole = np.diff(self.steps, append=ANY_TIME)[:, np.newaxis] * self.is_on
        before, step = np.cumsum(whole, axis=0) - whole, self.step_at(times)
        return before[step, vehicles] + self.is_on[step, vehicles] * (times - self.steps[step])


def duty_table(shifts: Sequence[DayShift], days: ServiceDays) -> DutyTable:
    opens, closes = days.opens // TICKS_PER_SECOND, days.closes // TICKS_PER_SECOND
    hours = list(map(_hours, shifts))
    changes = {opens + (time - opens) % DAY for own in set(hours) for time, _ in own}
    times = sorted({opens, *(time for time in changes if time < closes)})
    by_hours = {own: [0, *(value_at(own, at) for at in times), 0] for own in set(hours)}
    is_on = np.array([by_hours[own] for own in hours], bool).T
    steps = np.array([-ANY_TIME, *(time * TICKS_PER_SECOND for time in times), days.closes])
    since = np.full(is_on.shape, ANY_TIME, np.int32)
    until = -since
    for step in range(1, len(steps) - 1):
        since[step] = np.where(is_on[step - 1], since[step - 1], steps[step])
        until[step] = np.where(is_on[step], steps[step + 1], until[step - 1])
    until[-1] = until[-2]
    for step in reversed(range(len(steps) - 1)):
        since[step] = np.where(is_on[step], since[step], since[step + 1])
        until[step] = np.where(is_on[step] & is_on[step + 1], until[step + 1], until[step])
    since[1:][since[1:] == days.opens] = -ANY_TIME  # for an appointment at the opening
    since[:, [bool(shift.duty.shift) for shift in shifts]] = -ANY_TIME  # its route has the limits
    return DutyTable(steps, np.ascontiguousarray(is_on), since, until)


def _hours(shift: DayShift) -> Steps[int]:
    span = shift.since // TICKS_PER_SECOND, shift.ends // TICKS_PER_SECOND
    return steps_of([(*span, 1)]) if shift.duty.shift else shift.duty.hours
