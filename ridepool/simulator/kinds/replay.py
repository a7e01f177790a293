"""A run of a list that is served once. It needs no warm-up, and cannot overload a fleet."""

from ridepool.simulator.kinds.base import Run
from ridepool.simulator.measuring.outcome import Outcome


class ReplayRun(Run):
    def _carry_out(self) -> Outcome:
        self._start_measuring()
        self._simulate(self._course.block, self._setting.load)
        self._finish()
        return self._accounts("steady", self._fleet.usage(), 1, self._scenario.demand.first_tick)
