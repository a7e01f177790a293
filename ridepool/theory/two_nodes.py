"""Evenly spaced vehicles between two nodes: Bailey's M/D^θ/1 queue (Supplementary Note 1)."""

import math
from functools import cached_property

import numpy as np
from scipy.special import lambertw

from ridepool.theory.batch_queue import (
    MAX_MATRIX_CELLS,
    NEGLIGIBLE,
    ConvergenceError,
    delayed_riders,
    stable_queue,
)


class TwoNodeQueue:
    """The queue at either node in closed form, for a load x below the capacity θ."""

    def __init__(self, load: float, capacity: int) -> None:
        self.load, self.capacity = stable_queue(load, capacity)

    @cached_property
    def roots(self) -> np.ndarray:
        """The θ − 1 zeros of z^θ e^(x(1 − z)) − 1 inside the unit circle."""
        usage = self.load / self.capacity
        turns = np.arange(1, self.capacity) / self.capacity
        return -lambertw(-usage * np.exp(-usage - 2j * np.pi * turns)) / usage

    @property
    def mean_queue(self) -> float:
        """⟨q⟩: the riders who wait at one node, averaged over time."""
        from_roots = float(np.sum(1 / (1 - self.roots)).real)
        return self.capacity / 2 * (1 / (self.capacity - self.load) - 1) + from_roots

    def efficiency(self, fleet_size: int) -> float:
        return 1 / (1 + 2 * self.mean_queue / (self.load * fleet_size))

    @cached_property
    def distribution(self) -> np.ndarray:
        """The probability of each queue length just before a vehicle arrives, from G(z)."""
        reach = 4 * self.capacity + 32 - math.log(NEGLIGIBLE) * self.mean_queue
        size = 2 ** math.ceil(math.log2(reach))
        if size > MAX_MATRIX_CELLS:
            raise ConvergenceError("The load is too near the capacity to list the queue lengths.")
        # Half a step off the roots of unity, where G(z) can be 0/0.
        angles = 2 * np.pi * (np.arange(size) + 0.5) / size
        z = np.exp(1j * angles)
        generating = (self.capacity - self.load) * (z - 1)
        generating /= np.expm1(1j * self.capacity * angles + self.load * (1 - z))
        for root in self.roots:
            generating *= (z - root) / (1 - root)
        coefficients = np.fft.fft(generating) * np.exp(-1j * np.pi * np.arange(size) / size) / size
        return np.maximum(coefficients.real, 0)

    @property
    def p_delay(self) -> float:
        """The share of riders who find the next vehicle full, whatever the fleet size."""
        all_board, some_stay = np.split(self.distribution, [self.capacity + 1])
        left = np.concatenate([[all_board.sum()], some_stay])
        free_seats = np.eye(self.capacity + 1)[-1]  # every vehicle arrives empty
        return delayed_riders(left, free_seats) / self.load
