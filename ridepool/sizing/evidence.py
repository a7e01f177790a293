"""The runs that one search has asked for, and what they suggest about fleets in between.

Nothing here carries a confidence: the fitted curves only choose which fleets to test.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import isotonic_regression

from ridepool.simulator.measuring.outcome import Outcome
from ridepool.sizing.targets import Target

# The outcomes of one fleet size in the given replications.
Evaluate = Callable[[int, range], Sequence[Outcome]]

POOLED_FREEDOM = 6  # degrees of freedom behind an estimate of the scatter
NOISY_SCORE = 3.0  # standard deviations
OVERLOADED_MARGIN = -10.0  # in units of the limit; a finite stand-in that a fit can use
BEYOND = 1.4  # how far outside the known fleets to look when none of them is clear enough


class Evidence:
    """Holds only what this search asked for, so that stored runs cannot change its course."""

    def __init__(self, evaluate: Evaluate, targets: Sequence[Target]) -> None:
        self.targets = targets
        self._evaluate = evaluate
        self._runs: dict[int, dict[int, Outcome]] = {}

    def runs(self, fleet_size: int, replications: range) -> list[Outcome]:
        known = self._runs.setdefault(fleet_size, {})
        if any(replication not in known for replication in replications):
            known.update(zip(replications, self._evaluate(fleet_size, replications), strict=True))
        return [known[replication] for replication in replications]

    def margins(self, runs: Sequence[Outcome]) -> np.ndarray:
        """Shape (runs, targets), positive where a run meets a target."""
        return np.array([[target.margin(run) for target in self.targets] for run in runs])

    def meets(self, fleet_size: int, replications: range) -> bool:
        """Whether the means of these runs meet every target."""
        return bool(self.margins(self.runs(fleet_size, replications)).mean(axis=0).min() >= 0)

    def clearly_meeting(self, deviations: float) -> int:
        """The smallest fleet expected to beat every target by so many standard deviations."""
        fleets, scores = self._scores()
        clear = fleets[scores >= deviations]
        return int(clear[0]) if len(clear) else math.ceil(fleets[-1] * BEYOND)

    def clearly_missing(self, deviations: float) -> int:
        """The largest fleet expected to miss some target by so many standard deviations."""
        fleets, scores = self._scores()
        clear = fleets[scores < -deviations]
        return int(clear[-1]) if len(clear) else math.floor(fleets[0] / BEYOND)

    def _scores(self) -> tuple[np.ndarray, np.ndarray]:
        """Every fleet in the known range, and its worst margin in standard deviations of a run."""
        known = sorted(self._runs)
        samples = [self.margins(list(self._runs[fleet].values())) for fleet in known]
        limits = np.array([target.limit for target in self.targets])
        means = np.maximum([sample.mean(axis=0) for sample in samples], OVERLOADED_MARGIN * limits)
        weights = np.array([len(sample) for sample in samples])
        logs = np.log(known)
        rising = np.array([isotonic_regression(mean, weights=weights).x for mean in means.T])
        threshold = logs[min(np.sum(rising.min(axis=0) < 0), len(known) - 1)]
        nearest_first = np.argsort(np.abs(logs - threshold), kind="stable")
        scatter = _pooled_deviation([samples[index] for index in nearest_first])
        scores = rising / np.maximum(scatter, 1e-9 * limits)[:, None]
        fleets = np.arange(known[0], known[-1] + 1)
        curves = [np.interp(np.log(fleets), logs, smoothed(logs, row, weights)) for row in scores]
        return fleets, np.min(curves, axis=0)


def smoothed(logs: np.ndarray, scores: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Straighten the stretch where noise dominates, so that a lucky pair of runs misleads less."""
    noisy = np.abs(scores) < NOISY_SCORE
    if noisy.sum() < 3:
        return scores
    line = np.polynomial.Polynomial.fit(logs[noisy], scores[noisy], 1, w=np.sqrt(weights[noisy]))
    return np.maximum.accumulate(np.where(noisy, line(logs), scores))


def _pooled_deviation(samples: Sequence[np.ndarray]) -> np.ndarray:
    """The standard deviation of each column, from as few of the leading samples as will do."""
    squares, freedom = np.zeros(samples[0].shape[1]), 0
    for sample in samples:
        if freedom < POOLED_FREEDOM and np.isfinite(sample).all():
            squares += ((sample - sample.mean(axis=0)) ** 2).sum(axis=0)
            freedom += len(sample) - 1
    return np.sqrt(squares / max(freedom, 1))
