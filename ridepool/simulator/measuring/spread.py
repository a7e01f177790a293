"""Mean and percentiles of a stream of durations, in constant memory."""

import numpy as np

from ridepool.base.compiling import inlined
from ridepool.model.network import TICKS_PER_SECOND
from ridepool.simulator.measuring.waits import Waits

# A float's exponent and first mantissa bits make logarithmic bins, each at most 0.4% wide.
MANTISSA_BITS = 8
BIN = np.dtype([("count", "i8"), ("total", "f8")], align=True)


@inlined
def record(bins: np.ndarray, ticks: int) -> None:
    bits = np.float64(ticks + 1).view(np.int64)
    chosen = bins[np.uint64((bits >> (52 - MANTISSA_BITS)) - (1023 << MANTISSA_BITS))]
    chosen["count"] += 1
    chosen["total"] += ticks


class Spread:
    """Durations in ticks, none negative. Compiled code adds one with `record`."""

    def __init__(self) -> None:
        self.bins = np.zeros(64 << MANTISSA_BITS, dtype=BIN)

    @property
    def count(self) -> int:
        return int(self.bins["count"].sum())

    @property
    def total(self) -> float:
        return float(self.bins["total"].sum())

    def percentile(self, percent: float) -> float:
        """The mean of the bin that holds it, which is exact where durations take few values."""
        rank = max(self.count * percent / 100, 1)
        chosen = self.bins[np.searchsorted(np.cumsum(self.bins["count"]), rank)]
        return float(chosen["total"] / chosen["count"])

    def waits(self) -> Waits:
        filled = self.bins[self.bins["count"] > 0]
        return Waits.of(filled["total"] / filled["count"] / TICKS_PER_SECOND, filled["count"])

    def summary(self, name: str, ticks_per_unit: int) -> dict[str, float]:
        """The `Outcome` fields `mean_NAME`, `median_NAME` and `p95_NAME`; none if empty."""
        if self.count == 0:
            return {}
        return {
            f"mean_{name}": self.total / self.count / ticks_per_unit,
            f"median_{name}": self.percentile(50) / ticks_per_unit,
            f"p95_{name}": self.percentile(95) / ticks_per_unit,
        }

    def tail(self, name: str, ticks_per_unit: int) -> dict[str, float]:
        """The fields `median_NAME`, `p95_NAME`, `p99_NAME` and `NAME_sd`; none if empty."""
        if not len(filled := self.bins[self.bins["count"] > 0]):
            return {}
        values, counts = filled["total"] / filled["count"] / ticks_per_unit, filled["count"]
        places = np.searchsorted(np.cumsum(counts), counts.sum() * np.array([50, 95, 99]) / 100)
        sd = np.sqrt(np.cov(values, fweights=counts, bias=True))
        names = f"median_{name}", f"p95_{name}", f"p99_{name}", f"{name}_sd"
        return dict(zip(names, map(float, [*values[places], sd]), strict=True))


def ratio_stderr(batches: np.ndarray) -> float | None:
    """The standard error of a ratio of sums, by the method of batch means."""
    if len(batches) < 2:
        return None
    parts, wholes = batches.T
    residuals = parts - parts.sum() / wholes.sum() * wholes
    return float(residuals.std(ddof=1) / np.sqrt(len(batches)) / wholes.mean())
