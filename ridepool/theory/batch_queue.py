"""The Markov chain of a queue from which each vehicle takes as many riders as it has free seats.

Distributions are arrays whose entry k is the probability of k. The chain follows the riders W
whom a vehicle leaves behind: W' = max(W + Z − S, 0) for Z new riders and S free seats. The paper's
queue just before a vehicle arrives is Q = W + Z.
"""

import math

import numpy as np
from scipy.linalg import solve_banded

from ridepool.base.errors import InputError
from ridepool.base.values import ARRIVALS, LOAD, Whole

MAX_SEATS = 100
NEGLIGIBLE = 1e-13  # the probability that a cut-off may leave out
MAX_MATRIX_CELLS = 20_000_000


class ConvergenceError(InputError):
    """The theory reached no answer for this input, which is usually a load next to capacity."""


def stable_queue(load: object, capacity: object) -> tuple[float, int]:
    """The checked load and capacity of a queue that has a steady state."""
    checked_load = LOAD.parse("load", load)
    seats = Whole(1, MAX_SEATS).parse("capacity", capacity)
    if checked_load >= seats:
        raise InputError(
            f"A load of {checked_load:g} overloads a capacity of {seats}, so there is no steady "
            "state. The load must be below the capacity."
        )
    return checked_load, seats


def new_riders(mean: float, arrivals: str) -> np.ndarray:
    """The distribution of Z: Poisson between regular vehicles, geometric between random ones."""
    ARRIVALS.parse("arrivals", arrivals)
    if arrivals == "regular":
        counts = np.arange(math.ceil(mean + 9 * math.sqrt(mean)) + 12)
        log_factorials = np.cumsum(np.log(np.maximum(counts, 1)))
        weights = np.exp(counts * math.log(mean) - mean - log_factorials)
    else:
        ratio = mean / (1 + mean)
        weights = ratio ** np.arange(math.ceil(math.log(NEGLIGIBLE / 100, ratio)) + 2)
    return weights / weights.sum()


def mean_of(distribution: np.ndarray) -> float:
    return float(distribution @ np.arange(len(distribution)))


def at_least(distribution: np.ndarray) -> np.ndarray:
    """Entry k is the probability of k or more."""
    return np.cumsum(distribution[::-1])[::-1]


def left_behind(riders: np.ndarray, free_seats: np.ndarray) -> np.ndarray:
    """The steady distribution of W, with a cut-off that is widened until it doesn't matter."""
    seats = len(free_seats) - 1
    steps = np.convolve(riders, free_seats[::-1])  # entry k is the probability of Z − S = k − seats
    sizes = np.arange(len(steps)) - seats
    drift = float(steps @ sizes)
    if not drift < 0:
        raise ConvergenceError("The queue grows without bound: the load is too near the capacity.")
    decay_length = float(steps @ sizes**2) / (-2 * drift)  # of the tail, in heavy traffic
    cut_off = len(steps) + math.ceil(-math.log(NEGLIGIBLE) * decay_length)
    while cut_off * len(steps) <= MAX_MATRIX_CELLS:
        distribution = _solve_chain(steps, seats, cut_off)
        if distribution[-seats:].sum() < NEGLIGIBLE:
            return distribution
        cut_off *= 2
    raise ConvergenceError("The queue is too long to compute: the load is too near the capacity.")


def _solve_chain(steps: np.ndarray, seats: int, cut_off: int) -> np.ndarray:
    """Each W ≥ 1 is as likely as it is often visited between two visits to W = 0."""
    rises = len(steps) - seats - 1
    bands = np.tile(-steps[:, None], cut_off)
    bands[seats] += 1
    from_zero = np.zeros(cut_off)
    from_zero[:rises] = steps[seats + 1 :]
    visits = solve_banded((rises, seats), bands, from_zero, overwrite_ab=True, check_finite=False)
    return np.concatenate([[1], visits]) / (1 + visits.sum())


def delayed_riders(left: np.ndarray, free_seats: np.ndarray) -> float:
    """E(D): the mean number of new riders whom a vehicle leaves behind.

    In the steady state, as many are newly left behind as board after having been left behind.
    So the paper's triple sum is E[min(W, S)] = Σ P(W ≥ k) P(S ≥ k).
    """
    return float(at_least(left)[1 : len(free_seats)] @ at_least(free_seats)[1:])
