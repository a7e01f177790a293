"""Proving a target that only a few riders may miss.

The t-test knows the scatter only from the runs. Where those show few misses, they also hide how
many can come at once, and runs without any pass it whatever their length.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaincc, ndtri, stdtrit

BURST = 6  # riders. The test reckons with one burst of misses more than it has seen, of this size


class Count(NamedTuple):
    """What some runs say of a target that is about a share of the riders."""

    margins: np.ndarray  # what each run's share of misses leaves of the allowed one
    riders: float  # in all runs
    allowed: float

    @property
    def expected(self) -> float:
        """The misses of a fleet that is just at the target."""
        return self.allowed * self.riders

    def proves(self, risk: float) -> bool:
        """Whether such a fleet would show so few with only this risk, were its bursts Poisson."""
        runs, risk = len(self.margins), risk / 2  # the rest covers their differing sizes
        misses = max(self.expected - self.margins.mean() * self.riders, 0)
        burst = (self.margins.var(ddof=1) * self.riders**2 / runs + BURST**2) / (misses + BURST)
        burst *= (stdtrit(runs - 1, risk) / ndtri(risk)) ** 2
        return bool(gammaincc(misses / burst + 1, self.expected / burst) <= risk)
