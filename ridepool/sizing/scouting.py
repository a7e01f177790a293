"""The first stage of a search: two runs per fleet, to find about where the targets are met.

The fleets come from one fixed ladder, so that a changed target meets many stored runs again.
"""

import math
from typing import NamedTuple

from ridepool.simulator.measuring.outcome import Outcome, combine
from ridepool.sizing.evidence import Evidence
from ridepool.sizing.targets import WAITS, Measure, Target

SCOUTS = range(2)
RUNGS_PER_DOUBLING = 32
STRIDE = 8  # rungs in the first step, 19% of the fleet
MOSTLY_IDLE = 0.75
OPTIMISM = 2  # a trend is only given up if it would fall short at twice its pace


class DeadEnd(NamedTuple):
    """Why scouting gave up: the largest fleet tried, the one before, and a target both miss."""

    target: Target
    smaller_fleet: int
    smaller: Outcome
    larger_fleet: int
    larger: Outcome


def nearest_stride(fleet_size: float) -> int:
    """The rung nearest to a fleet, among those where searches start."""
    return STRIDE * round(math.log2(max(fleet_size, 1)) * RUNGS_PER_DOUBLING / STRIDE)


def fleet_on(rung: int, max_fleet: int) -> int:
    return max(1, min(round(2 ** (rung / RUNGS_PER_DOUBLING)), max_fleet))


def scout(evidence: Evidence, first_guess: float, max_fleet: int) -> int | DeadEnd:
    """About the smallest fleet that meets the targets, by galloping and then bisecting."""

    def seen(rung: int) -> tuple[int, Outcome]:
        fleet_size = fleet_on(rung, max_fleet)
        return fleet_size, combine(evidence.runs(fleet_size, SCOUTS))

    def missed(rung: int) -> list[Target]:
        return [target for target in evidence.targets if target.margin(seen(rung)[1]) < 0]

    low = high = nearest_stride(min(first_guess, max_fleet))
    step = STRIDE
    while not missed(low):
        if fleet_on(low, max_fleet) == 1:
            return 1
        low, high, step = low - step, low, min(2 * step, RUNGS_PER_DOUBLING)
    while targets := missed(high):
        for target in targets:
            trend = DeadEnd(target, *seen(low), *seen(high))
            if _is_hopeless(trend, max_fleet):
                return trend
        low, high, step = high, high + step, min(2 * step, RUNGS_PER_DOUBLING)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if missed(middle) else (low, middle)
    return fleet_on(high, max_fleet)


def _is_hopeless(trend: DeadEnd, max_fleet: int) -> bool:
    """Whether the fleet is at its limit, or mostly idle and improving too slowly to arrive."""
    target, smaller_fleet, smaller, larger_fleet, larger = trend
    if larger_fleet >= max_fleet:
        return True
    measured = math.isfinite(target.margin(smaller) + target.margin(larger))
    if not measured or larger_fleet < 1.9 * smaller_fleet or (larger.idle_share or 0) < MOSTLY_IDLE:
        return False
    # On a lattice a percentile falls in steps, so the mean may show progress that it hides.
    witnesses: list[Measure] = [target.measure]
    if target.measure == "p95_wait":
        witnesses.append("mean_wait")
    gain = max(
        _quality(name, getattr(larger, name)) - _quality(name, getattr(smaller, name))
        for name in witnesses
    )
    steps_left = math.log(max_fleet / larger_fleet) / math.log(larger_fleet / smaller_fleet)
    reached = _quality(target.measure, getattr(larger, target.measure))
    return reached + OPTIMISM * gain * steps_left < _quality(target.measure, target.limit)


def _quality(measure: Measure, value: float) -> float:
    """A scale on which more is better and power laws of the fleet are straight lines."""
    value = max(value, 1e-12)
    return -math.log(value) if measure in WAITS else math.log(value / max(1 - value, 1e-12))
