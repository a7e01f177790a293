"""A run of a demand that never ends: a warm-up, and then blocks until the fleet has settled."""

import numpy as np

from ridepool.base.clock import DAY
from ridepool.model.network import TICKS_PER_SECOND
from ridepool.model.requests import Requests
from ridepool.simulator.kinds.base import Run
from ridepool.simulator.measuring.outcome import Outcome

MAX_BLOCKS = 10
CLOSING_CHUNK = 256


class _Overloaded(Exception):
    pass


class SteadyRun(Run):
    def _carry_out(self) -> Outcome:
        try:
            for stretch in self._course.warm_up:
                self._simulate(*stretch)
            # A course without a block is simulated only for its time series.
            return self._measure_blocks() if self._course.block else Outcome("overloaded")
        except _Overloaded:
            return Outcome("overloaded")

    def _measure_blocks(self) -> Outcome:
        course, fleet, load, start = self._course, self._fleet, self._setting.load, self._now
        self._start_measuring()
        for _ in range(MAX_BLOCKS):
            self._simulate(course.block - course.settling_window, load)
            fleet.start_settling_window()
            self._simulate(course.settling_window, load)
            if settled := fleet.has_settled():
                break
        usage, end = fleet.usage(), self._now
        self._measured = range(self._measured.start, self._simulated)
        # Requests keep coming until the last measured trip is final. Otherwise the last riders
        # would be spared the detours that the others had.
        while self._final < self._measured.stop:
            self._simulate(CLOSING_CHUNK, load)
        days = usage.ticks / (DAY * TICKS_PER_SECOND)
        return self._accounts("steady" if settled else "unsettled", usage, days, start, end)

    def _serve(self, requests: Requests, loads: float | np.ndarray) -> None:
        super()._serve(requests, loads)
        if self._fleet.is_overloaded():
            raise _Overloaded
