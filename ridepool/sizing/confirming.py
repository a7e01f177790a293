"""The second stage of a search: rounds of tests that prove fleets sufficient or too small.

Why the stated confidence holds although the search looks at its data again and again:
- Each round has replications of its own and picks its fleets before it sees them, so each
  test is a plain one-sided t-test.
- The risk is shared equally among the planned rounds.
- Within a round, fleets are tested in a fixed order until one fails. Only the first wrong
  fleet in that order can start an error, so further tests cost no more risk.
- A fleet is sufficient only if every target passes, which needs no correction. It is too
  small if any target fails, so there the risk is shared among the targets.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from ridepool.sizing.evidence import Evidence
from ridepool.sizing.scouting import SCOUTS

ROUND_SIZES = (6, 12, 24, 48, 96)
TOLERANCE = 0.05
STEPS_ACROSS = 5  # at most, between the two fleets that a round starts with


@dataclass
class Bounds:
    """What has been proved. The smallest sufficient fleet is in (too_small, sufficient]."""

    too_small: int = 0
    sufficient: int | None = None
    replications: range = SCOUTS  # those that proved `sufficient`

    @property
    def are_tight(self) -> bool:
        """Whether `sufficient` is at most 5% or one vehicle above the smallest fleet that is."""
        return self.sufficient is not None and self.too_small >= _must_miss(self.sufficient)

    def leave_open(self, fleet_size: int) -> bool:
        return self.too_small < fleet_size < (self.sufficient or math.inf)


def _must_miss(fleet_size: int) -> int:
    """The fleet that must be too small for `fleet_size` to be within the tolerance."""
    return min(fleet_size - 1, math.ceil(round(fleet_size / (1 + TOLERANCE), 9))) - 1


def step_at(fleet_size: int) -> int:
    """The distance between neighbouring fleets: one vehicle, or about 1% of a large fleet."""
    return max(1, fleet_size // 100)


def confirm(evidence: Evidence, confidence: float, round_count: int, max_fleet: int) -> Bounds:
    """Narrow the bounds until they are tight or the rounds are used up."""
    bounds = Bounds()
    for number, replications in enumerate(_fresh_replications(round_count), start=1):
        tests = _Round(evidence, bounds, replications, (1 - confidence) / round_count)
        is_last = number == round_count
        # With nothing proved and no round to follow, a safe fleet is worth more than a lean one.
        caution = 3 if is_last and bounds.sufficient is None else 1
        upper, lower = _fleets_to_test(evidence, bounds, tests.detectable(caution), max_fleet)
        step = max(step_at(upper), (upper - lower) // STEPS_ACROSS)

        may_descend = not bounds.leave_open(upper) or tests.prove_sufficient(upper)
        may_climb = not bounds.leave_open(lower) or tests.prove_too_small(lower)
        if bounds.are_tight or is_last:
            if may_descend:
                tests.descend(step)
            if may_climb and not bounds.are_tight:
                tests.climb(step)
            break
    return bounds


def _fleets_to_test(
    evidence: Evidence, bounds: Bounds, deviations: float, max_fleet: int
) -> tuple[int, int]:
    """The fleets nearest the threshold that are likely to be proved sufficient, and too small."""
    upper = min(max(evidence.clearly_meeting(deviations), bounds.too_small + 1), max_fleet)
    lower = min(evidence.clearly_missing(deviations), upper - 1)
    if bounds.sufficient is not None:  # more runs are not worth a bound tighter than needed
        lower = min(lower, _must_miss(min(upper, bounds.sufficient)))
    return upper, lower


def _fresh_replications(round_count: int) -> Iterator[range]:
    first = SCOUTS.stop
    for size in ROUND_SIZES[:round_count]:
        yield range(first, first + size)
        first += size


@dataclass(frozen=True)
class _Round:
    evidence: Evidence
    bounds: Bounds
    replications: range
    risk: float

    def detectable(self, caution: float) -> float:
        """The margin, in standard deviations of one run, that this round is likely to prove."""
        count = len(self.replications)
        return float(stdtrit(count - 1, 1 - self.risk) + caution) / math.sqrt(count)

    def prove_sufficient(self, fleet_size: int) -> bool:
        proved = is_proved(self._margins(fleet_size), self.risk)
        if proved:
            self.bounds.sufficient, self.bounds.replications = fleet_size, self.replications
        return proved

    def prove_too_small(self, fleet_size: int) -> bool:
        """A fleet that overloads even once has no steady service, and counts as too small."""
        margins = self._margins(fleet_size)
        risk = self.risk / margins.shape[1]
        proved = bool(not np.isfinite(margins).all() or (_lowest_mean(-margins, risk) > 0).any())
        if proved:
            self.bounds.too_small = fleet_size
        return proved

    def descend(self, step: int) -> None:
        while self.bounds.sufficient is not None:
            fleet_size = self.bounds.sufficient - step
            if not (self.bounds.leave_open(fleet_size) and self.prove_sufficient(fleet_size)):
                return

    def climb(self, step: int) -> None:
        while self.bounds.sufficient is not None:
            fleet_size = self.bounds.too_small + step
            if not (self.bounds.leave_open(fleet_size) and self.prove_too_small(fleet_size)):
                return

    def _margins(self, fleet_size: int) -> np.ndarray:
        return self.evidence.margins(self.evidence.runs(fleet_size, self.replications))


def is_proved(margins: np.ndarray, risk: float) -> bool:
    """Whether runs with these margins show that their fleet meets every target."""
    return bool(np.isfinite(margins).all() and (_lowest_mean(margins, risk) >= 0).all())


def _lowest_mean(samples: np.ndarray, risk: float) -> np.ndarray:
    """For each column, the lower end of a one-sided confidence interval for its mean."""
    count = len(samples)
    error = samples.std(axis=0, ddof=1) / math.sqrt(count)
    return samples.mean(axis=0) - stdtrit(count - 1, 1 - risk) * error
