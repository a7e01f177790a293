"""p_delay on any network, as if all nodes and all vehicles were alike (Supplementary Note 2)."""

from numbers import Real
from typing import NamedTuple

import numpy as np
from scipy.linalg import toeplitz

from ridepool.base.errors import InputError, quoted
from ridepool.theory.batch_queue import (
    ConvergenceError,
    at_least,
    delayed_riders,
    left_behind,
    mean_of,
    new_riders,
    stable_queue,
)

TOLERANCE = 1e-9
MAX_ITERATIONS = 200
MIN_LATER_DROP_OFF = 1e-5


class DropOffs(NamedTuple):
    """The probabilities that a rider leaves at the next node, counted or measured."""

    first: float  # p₁, for one who has just boarded
    later: float  # p∞, for anyone else

    @property
    def mean_hops(self) -> float:
        return 1 + (1 - self.first) / self.later


class MeanField(NamedTuple):
    """The steady state. Entry k of a distribution is the probability of k riders."""

    p_delay: float
    effective_load: float  # x_eff: new riders per vehicle and node
    riders: np.ndarray  # k: new at a node since the last vehicle
    queue: np.ndarray  # p: just before a vehicle arrives
    occupancy: np.ndarray  # π: after the drop-offs, before the pick-ups


def solve_mean_field(
    load: float, capacity: int, drop_offs: DropOffs, arrivals: str = "regular"
) -> MeanField:
    """The joint fixed point of queue and occupancy, or a ConvergenceError.

    Each pass solves both chains exactly, so their number hardly grows with the trips' length.
    """
    load, capacity = stable_queue(load, capacity)
    effective_load = load / drop_offs.mean_hops
    riders = new_riders(effective_load, arrivals)
    staying = _staying_on_board(capacity, drop_offs)
    # By Little's law the fixed point has this mean. A pass from any other can overload the queue.
    mean_occupancy = load - effective_load
    occupancy = _binomials(capacity, mean_occupancy / capacity)[-1]
    for _ in range(MAX_ITERATIONS):
        free_seats = occupancy[::-1]
        left = left_behind(riders, free_seats)
        queue = np.convolve(left, riders)
        transitions = np.einsum("om,omn->on", _boarding(queue, capacity), staying)
        change_per_trip = np.abs(occupancy @ transitions - occupancy).sum() * drop_offs.mean_hops
        if change_per_trip < TOLERANCE:
            p_delay = delayed_riders(left, free_seats) / effective_load
            return MeanField(p_delay, effective_load, riders, queue, occupancy)
        occupancy = _with_mean(_stationary(transitions), mean_occupancy)
    raise ConvergenceError(
        f"The mean field did not converge in {MAX_ITERATIONS} iterations "
        f"at load {load:g} and capacity {capacity}."
    )


def _binomials(most: int, chance: float) -> np.ndarray:
    """[n, k]: the probability of k successes in n trials."""
    table = np.zeros((most + 1, most + 1))
    table[0, 0] = 1
    for trials in range(most):
        table[trials + 1] = np.convolve(table[trials], [1 - chance, chance])[:-1]
    return table


def _staying_on_board(capacity: int, drop_offs: DropOffs) -> np.ndarray:
    """[o, m, n]: the probability that n remain of o earlier riders and m who have just boarded."""
    new = _binomials(capacity, 1 - drop_offs.first)
    earlier = _binomials(capacity, 1 - drop_offs.later)
    return np.stack([new @ np.triu(toeplitz(remaining)) for remaining in earlier])


def _boarding(queue: np.ndarray, capacity: int) -> np.ndarray:
    """[o, m]: the probability that m = min(q, θ − o) riders join o others."""
    seats = capacity + 1
    by_free_seats = np.tril(np.tile(queue[:seats], (seats, 1)), -1)
    return (by_free_seats + np.diag(at_least(queue)[:seats]))[::-1]


def _stationary(transitions: np.ndarray) -> np.ndarray:
    size = len(transitions)
    return np.maximum(np.linalg.solve(np.eye(size) - transitions.T + 1, np.ones(size)), 0)


def _with_mean(distribution: np.ndarray, mean: float) -> np.ndarray:
    """The nearest distribution with this mean: an exponential tilt, found by Newton's method."""
    offsets = np.arange(len(distribution)) - mean
    for _ in range(MAX_ITERATIONS):
        excess = mean_of(distribution) - mean
        if abs(excess) < 1e-13:
            break
        tilt = np.clip(-excess / (distribution @ offsets**2), -1, 1)
        distribution = distribution * np.exp(tilt * offsets)
        distribution /= distribution.sum()
    return distribution


def measured_drop_offs(pair: object) -> DropOffs:
    """A simulation's p₁ and p∞, checked. Where every ride is one hop, it measures no p∞."""
    match pair:
        case (1, _):
            return DropOffs(1.0, 1.0)
        case (Real() as first, Real() as later):
            if 0 <= float(first) <= 1 and MIN_LATER_DROP_OFF <= float(later) <= 1:
                return DropOffs(float(first), float(later))
    raise InputError(
        "The drop-off probabilities must be two numbers, the first from 0 to 1 and the second "
        f"from {MIN_LATER_DROP_OFF:g} to 1, not {quoted(pair)}."
    )
