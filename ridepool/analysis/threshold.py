"""The smallest fleet that meets a target, in few evaluations."""

import math
from collections.abc import Callable

LONGEST_STEP = math.log(2)
SECANT_STEPS = 8  # after these, bisection bounds the work on a noisy or flat curve


def log_odds(share: float) -> float:
    """log(E / (1 − E)), which by the scaling law grows about as log B."""
    share = min(max(share, 1e-9), 1 - 1e-9)
    return math.log(share / (1 - share))


def smallest_passing(
    margin: Callable[[int], float], start: float, lowest: int, highest: int, resolution: float = 0
) -> int | None:
    """The fleet at which `margin` turns non-negative, or None if even `highest` falls short.

    The margin should grow about as log B, and is −∞ for a fleet that cannot cope. The next smaller
    fleet has been seen to fail, or one smaller by at most the share `resolution`.
    """
    failing, passing = lowest - 1, highest + 1
    tried: list[tuple[float, float]] = []
    guess = start
    while passing - failing > (max(1, resolution * passing) if passing <= highest else 1):
        fleet_size = min(max(math.ceil(guess), failing + 1), passing - 1)
        value = margin(fleet_size)
        failing, passing = (failing, fleet_size) if value >= 0 else (fleet_size, passing)
        tried.append((math.log(fleet_size), value))

        guess = _secant(tried)
        if lowest <= failing and passing <= highest:
            if len(tried) >= SECANT_STEPS or not failing <= guess <= passing:
                guess = (failing + passing) / 2
        elif len(tried) >= SECANT_STEPS:
            guess = fleet_size / 2 if value >= 0 else fleet_size * 2
        # A step as long as the resolution lets the next evaluation end the search.
        shortest = math.floor(resolution * fleet_size)
        guess = min(guess, passing - shortest) if value >= 0 else max(guess, failing + shortest)
    return passing if passing <= highest else None


def _secant(tried: list[tuple[float, float]]) -> float:
    """Where the line through the last two points crosses 0; a slope of 1 is the paper's step."""
    position, value = tried[-1]
    slope = 1.0
    if len(tried) > 1 and math.isfinite(value) and math.isfinite(tried[-2][1]):
        slope = max((value - tried[-2][1]) / (position - tried[-2][0]), 0.5)
    return math.exp(position - min(max(value / slope, -LONGEST_STEP), LONGEST_STEP))
