"""What the runs of a day's search suggest about the fleet of one period.

A period can hold so few requests that chance outweighs the margin, and the scatter then shrinks
sharply as the service nears perfection. So each fleet is judged by its own scatter.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.optimize import isotonic_regression

from ridepool.simulator.measuring.outcome import Outcome
from ridepool.simulator.measuring.waits import LATE_SHARE
from ridepool.sizing.evidence import BEYOND, smoothed
from ridepool.sizing.rare_misses import Count
from ridepool.sizing.targets import Target

CLEAREST = 4.0  # standard deviations; a fleet without any scatter counts as this clear


class PeriodEvidence:
    """Of one `group` of a day's riders: those of a period, or those in wheelchairs."""

    def __init__(self, group: int, targets: Sequence[Target], days_in_a_run: int) -> None:
        self._group, self._targets, self._days = group, targets, days_in_a_run
        self._runs: dict[int, list[Outcome]] = {}
        self._pools_waits = True  # unless a run was stored without them
        self._late: dict[str, tuple[int, int]] = {}  # riders, and those past the limit

    @property
    def fleet_sizes(self) -> list[int]:
        return sorted(self._runs)

    def add(self, fleet_size: int, runs: Sequence[Outcome]) -> None:
        self._runs.setdefault(fleet_size, []).extend(runs)
        self._pools_waits &= all(run.waits for run in runs)

    def margins(self, runs: Sequence[Outcome]) -> np.ndarray:
        """Shape (runs, targets), positive where a run meets a target for this group."""
        return self._margins(runs, all(run.waits for run in runs))

    def counts(self, runs: Sequence[Outcome]) -> Iterator[Count]:
        """For each target that is about a share of the riders."""
        pools_waits = all(run.waits for run in runs)
        for target in self._targets:
            if target.allowed_misses and (pools_waits or target.measure != "p95_wait"):
                margins, weights = self._weighed(target, runs, pools_waits)
                yield Count(_pooled(margins, weights), float(weights.sum()), target.allowed_misses)

    def _margins(self, runs: Sequence[Outcome], pools_waits: bool) -> np.ndarray:
        return np.transpose(
            [_pooled(*self._weighed(at, runs, pools_waits)) for at in self._targets]
        )

    def _weighed(self, target: Target, runs: Sequence[Outcome], pools_waits: bool) -> np.ndarray:
        """Each run's margin, and its riders."""
        if target.measure == "p95_wait" and pools_waits:
            riders, late = np.transpose([self._late_riders(run, target.limit) for run in runs])
            return np.array([LATE_SHARE - late / np.maximum(riders, 1), riders])
        services = [run.service_for(self._group) for run in runs]
        weights = [self._days * each.weight_of(target.measure) for each in services]
        return np.array([list(map(target.margin, services)), weights])

    def _late_riders(self, run: Outcome, limit: float) -> tuple[int, int]:
        """Of how many, and how many. A percentile holds if few enough are past its limit."""
        if (waits := run.waits[self._group]).riders not in self._late:
            counts = waits.counts()
            late = sum(riders for wait, riders in counts.items() if wait > limit)
            self._late[waits.riders] = sum(counts.values()), late
        return self._late[waits.riders]

    def clearly_meeting(self, deviations: float) -> int:
        """The smallest fleet expected to beat every target by so many standard deviations."""
        known = self.fleet_sizes
        samples = [self._margins(self._runs[fleet], self._pools_waits) for fleet in known]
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


def _pooled(margins: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Values whose mean is the margin of all the runs' requests together, with its standard error.

    A run departs from that mean in proportion to its requests, so one without any says nothing.
    """
    if not weights.any():
        return weights
    margins = np.where(weights > 0, margins, 0)
    pooled = np.average(margins, weights=weights)
    return pooled + (margins - pooled) * weights / weights.mean()
