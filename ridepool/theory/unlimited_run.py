"""p_delay for any capacity, from what the riders of one run with unlimited seats meet."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import expit, gammaincc, logit

# Of `terms`. benchmarks/fit_unlimited_run.py fits them, on none of the paper's networks.
WEIGHTS = (-0.65, 0.85, -1.01, -0.66, -0.44, 0.48)
LEAST_EFFICIENCY = 0.65  # of the unlimited fleets in that fit, which is that of about twice B½
_TINY = 1e-9


class RidersMet(NamedTuple):
    """The measurements of the same names, of a run with unlimited seats."""

    mean_riders_met: float
    riders_met_sd: float
    riders_met_origin_sd: float
    mean_occupancy: float

    def share_without_seat(self, capacity: int) -> float:
        """Those who met `capacity` riders or more, by a gamma distribution with these moments.

        Where hardly anybody meets a rider, that would be more than Markov's inequality allows.
        """
        mean, variance = self.mean_riders_met + 1 / 2, self.riders_met_sd**2 + 1 / 12
        share = float(gammaincc(mean**2 / variance, capacity * mean / variance))
        return min(share, self.mean_riders_met / capacity)

    def terms(self, capacity: int) -> list[float]:
        """A rider who is turned away takes a seat elsewhere, and so turns others away.

        That feeds on itself as the seats fill, and sooner where some origins are much busier.
        """
        mean, spread = max(self.mean_riders_met, _TINY), max(self.riders_met_sd, math.sqrt(_TINY))
        free_seats = math.log(max(1 - self.mean_occupancy / capacity, _TINY))
        return [
            1,
            logit(np.clip(self.share_without_seat(capacity), _TINY, 1 - _TINY)),
            free_seats,
            free_seats * self.riders_met_origin_sd / spread,
            math.log(capacity),
            math.log(spread**2 / mean),
        ]

    def p_delay(self, capacity: int) -> float:
        return float(expit(np.dot(self.terms(capacity), WEIGHTS)))
