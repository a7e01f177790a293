"""How many others the riders meet on board. With unlimited seats, that predicts p_delay."""

import numpy as np

from ridepool.base.compiling import kernel, unsigned


@kernel
def count_riders_met(sums: np.ndarray, origins: np.ndarray, riders_met: np.ndarray) -> None:
    """`sums` has a row for each origin: its riders, the sum of those met, and that of squares."""
    for trip in range(len(origins)):
        row, met = sums[unsigned(origins[trip])], riders_met[trip]
        row[0], row[1], row[2] = row[0] + 1, row[1] + met, row[2] + met * met


def riders_met_summary(sums: np.ndarray) -> dict[str, float]:
    """Three fields of `Outcome`; none if nothing was counted."""
    counts, totals, squares = sums[sums[:, 0] > 0].T.astype(float)
    if not (riders := counts.sum()):
        return {}
    mean = totals.sum() / riders
    variance = max(squares.sum() / riders - mean**2, 0)
    # Chance alone would make the origins' means differ this much.
    by_chance = variance * (len(counts) - 1) / riders
    between = (totals**2 / counts).sum() / riders - mean**2 - by_chance
    return {
        "mean_riders_met": float(mean),
        "riders_met_sd": float(np.sqrt(variance)),
        "riders_met_origin_sd": float(np.sqrt(max(between, 0))),
    }
