"""When each vehicle is on duty during a day."""

from typing import NamedTuple

import numpy as np

from ridepool.base.clock import DAY, value_at
from ridepool.model.network import TICKS_PER_SECOND
from ridepool.model.roster import Roster
from ridepool.simulator.routing.service_days import ServiceDays
from ridepool.simulator.routing.windows import ANY_TIME


class DutyTable(NamedTuple):
    """By [step, vehicle]. Nobody is on duty in the first step and in the last."""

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


def duty_table(roster: Roster, days: ServiceDays) -> DutyTable:
    opens, closes = days.opens // TICKS_PER_SECOND, days.closes // TICKS_PER_SECOND
    changes = {opens + (time - opens) % DAY for duty in roster.duties for time, _ in duty.hours}
    times = sorted({opens, *(time for time in changes if time < closes)})
    by_duty = [[0, *(value_at(duty.hours, at) for at in times), 0] for duty in roster.duties]
    is_on = np.repeat(np.array(by_duty, bool).T, [duty.vehicles for duty in roster.duties], axis=1)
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
    return DutyTable(steps, np.ascontiguousarray(is_on), since, until)
