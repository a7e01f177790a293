"""The arithmetic of drawing requests. In NumPy, it takes a twentieth of a run."""

import numpy as np

from ridepool.base.compiling import kernel


@kernel
def add_up(gaps: np.ndarray, clock: float, times: np.ndarray) -> float:
    """Fill in the times in whole ticks, and return the last with its fraction."""
    for number in range(len(gaps)):
        clock += gaps[number]
        times[number] = clock
    return clock


@kernel
def pick_pairs(draws: np.ndarray, stop_count: int, ends: np.ndarray) -> None:
    """Fill in a row of origins and one of other stops, from random numbers in [0, 1)."""
    others = stop_count - 1
    for number in range(len(draws)):
        pair = np.floor(draws[number] * (stop_count * others))
        origin = np.floor(pair / others)  # exact, and unlike `//` it has vector instructions
        destination = pair - origin * others
        ends[0, number], ends[1, number] = origin, destination + (destination >= origin)
