"""What the runs of a day's search suggest about the fleet of one period.

A period can hold so few requests that chance outweighs the margin, and the scatter then shrinks
sharply as the service nears perfection. So each fleet is judged by its own scatter.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.optimize import isotonic_regression

from ridepool.simulator.measuring.outcome import Outcome, Period
from ridepool.sizing.evidence import BEYOND, smoothed
from ridepool.sizing.targets import Target

CLEAREST = 4.0  # standard deviations; a fleet without any scatter counts as this clear


class PeriodEvidence:
    def __init__(self, number: int, targets: Sequence[Target]) -> None:
        self._number, self._targets = number, targets
        self._periods: dict[int, list[Period]] = {}

    @property
    def fleet_sizes(self) -> list[int]:
        return sorted(self._periods)

    def add(self, fleet_size: int, runs: Sequence[Outcome]) -> None:
        self._periods.setdefault(fleet_size, []).extend(run.periods[self._number] for run in runs)

    def margins(self, runs: Sequence[Outcome]) -> np.ndarray:
        """Shape (runs, targets), positive where a run meets a target in this period."""
        return self._margins([run.periods[self._number] for run in runs])

    def _margins(self, periods: Sequence[Period]) -> np.ndarray:
        return np.transpose([_pooled_margins(target, periods) for target in self._targets])

    def clearly_meeting(self, deviations: float) -> int:
        """The smallest fleet expected to beat every target by so many standard deviations."""
        known = self.fleet_sizes
        samples = [self._margins(self._periods[fleet]) for fleet in known]
        counts, logs = np.array([len(sample) for sample in samples]), np.log(known)
        fleets, curves = np.arange(known[0], known[-1] + 1), []
        for column in range(len(self._targets)):
            means = [sample[:, column].mean() for sample in samples]
            variances = [sample[:, column].var(ddof=1) for sample in samples]
            rising = isotonic_regression(means, weights=counts).x
            falling = isotonic_regression(variances, weights=counts - 1, increasing=False).x
            # No requests so far count as no failure.
            scores = np.clip((rising + 1e-9) / np.sqrt(falling + 1e-24), -CLEAREST, CLEAREST)
            curves.append(np.interp(np.log(fleets), logs, smoothed(logs, scores, counts)))
        clear = fleets[np.min(curves, axis=0) >= deviations]
        return int(clear[0]) if len(clear) else math.ceil(known[-1] * BEYOND)


def _pooled_margins(target: Target, periods: Sequence[Period]) -> np.ndarray:
    """Values whose mean is the margin of all the runs' requests together, with its standard error.

    A run departs from that mean in proportion to its requests, so one without any says nothing.
    """
    weights = np.array([period.weight_of(target.measure) for period in periods])
    if not weights.any():
        return weights
    margins = np.where(weights > 0, [target.margin(period) for period in periods], 0)
    pooled = np.average(margins, weights=weights)
    return pooled + (margins - pooled) * weights / weights.mean()
