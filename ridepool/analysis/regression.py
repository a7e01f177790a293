"""Efficiency against fleet size by a seeded multilayer perceptron, as in the paper."""

import warnings

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPRegressor
from threadpoolctl import ThreadpoolController

_THREADS = ThreadpoolController()


class EfficiencyRegression:
    """A tanh network with an L2 penalty, from log size to the log odds of the efficiency.

    On these axes the curves are nearly straight, so few iterations are enough, and every
    prediction lies between 0 and 1.
    """

    def __init__(
        self,
        sizes: ArrayLike,
        efficiencies: ArrayLike,
        layers: tuple[int, ...],
        penalty: float,
        iterations: int,
    ) -> None:
        positions = np.log(np.asarray(sizes, dtype=float))
        self.smallest, self.largest = float(np.min(sizes)), float(np.max(sizes))
        self._centre, self._width = positions.mean(), np.ptp(positions) / 2
        bounded = np.clip(np.asarray(efficiencies, dtype=float), 1e-3, 1 - 1e-3)
        log_odds = logit(bounded)
        self._level, self._spread = log_odds.mean(), log_odds.std() or 1.0
        self._perceptron = MLPRegressor(
            hidden_layer_sizes=layers,
            activation="tanh",
            solver="lbfgs",
            alpha=penalty,
            max_iter=iterations,
            tol=1e-7,
            random_state=0,
        )
        # One thread is faster at this size, and gives the same sums on any number of cores.
        with warnings.catch_warnings(), _THREADS.limit(limits=1):
            warnings.simplefilter("ignore", ConvergenceWarning)  # the iterations are a budget
            self._perceptron.fit(
                self._inputs(sizes),
                (log_odds - self._level) / self._spread,
                sample_weight=(4 * bounded * (1 - bounded)) ** 2,  # equal weight in efficiency
            )

    def covers(self, sizes: ArrayLike) -> np.ndarray:
        """Whether each size lies within the fitted data."""
        values = np.asarray(sizes, dtype=float)
        return (self.smallest <= values) & (values <= self.largest)

    def __call__(self, sizes: ArrayLike, *, extrapolate: bool = False) -> np.ndarray:
        """The efficiencies; NaN outside the fitted data, unless asked to extrapolate."""
        values = np.asarray(sizes, dtype=float)
        usable = values > 0 if extrapolate else self.covers(values)
        efficiencies = np.full(len(values), np.nan)
        if usable.any():
            outputs = self._perceptron.predict(self._inputs(values[usable]))
            efficiencies[usable] = expit(self._level + self._spread * outputs)
        return efficiencies

    def _inputs(self, sizes: ArrayLike) -> np.ndarray:
        return ((np.log(np.asarray(sizes, dtype=float)) - self._centre) / self._width)[:, None]
