"""B½(T, x): the fleet size at which vehicles with unlimited seats reach an efficiency of ½."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from ridepool.analysis.results import (
    AnalysisInput,
    Tables,
    as_table,
    unlimited_curves,
)
from ridepool.model.derived_tables import MIN_CURVE_FLEETS

MAX_EXTENSION = 4  # B½ may lie this many times below the smallest simulated fleet
_FAR_ABOVE = "One vehicle is far above an efficiency of ½."


class HalfFleet(NamedTuple):
    half_fleet_size: float | None
    extrapolated: bool = False
    note: str | None = None
    half_fleet_size_stderr: float | None = None


def half_fleet_size(
    fleet_sizes: np.ndarray, efficiencies: np.ndarray, errors: np.ndarray | float = math.nan
) -> HalfFleet:
    """Where a curve of two or more points first reaches ½, with straight segments in log B."""
    if efficiencies.max() < 0.5:
        return HalfFleet(None, note="No fleet reaches an efficiency of ½: add larger fleets.")
    upper = max(int(np.argmax(efficiencies >= 0.5)), 1)
    smaller, larger = fleet_sizes[upper - 1 : upper + 1]
    low, high = efficiencies[upper - 1 : upper + 1]
    slope = (high - low) / math.log(larger / smaller)
    is_below = bool(low > 0.5)  # the smallest fleet
    note = "Every fleet exceeds an efficiency of ½: add smaller fleets."
    if is_below and low - 0.5 > slope * math.log(MAX_EXTENSION):
        return HalfFleet(None, note=note if smaller > 1 else _FAR_ABOVE)
    if slope <= 0:
        return HalfFleet(smaller)
    half, part = smaller * math.exp((0.5 - low) / slope), (0.5 - low) / (high - low)
    of_both = np.broadcast_to(errors, len(fleet_sizes))[upper - 1 : upper + 1] * [1 - part, part]
    error = half * math.hypot(*of_both) / slope
    return HalfFleet(half, is_below, note if is_below and smaller > 1 else None, error)


def half_efficiency_table(steady: pd.DataFrame) -> pd.DataFrame:
    rows = [
        {"network": network, "load": load}
        | half_fleet_size(
            *curve[["fleet_size", "efficiency", "efficiency_stderr"]].to_numpy().T
        )._asdict()
        for (network, load), curve in unlimited_curves(steady).items()
        if len(curve) > 1
    ]
    return as_table("half_efficiency", rows)


def half_by_load(steady: pd.DataFrame) -> dict[str, pd.Series]:
    """Each network's B½ by rising load. A thin curve counts only where there is no better one."""
    curves = unlimited_curves(steady)
    known = half_efficiency_table(steady).dropna(subset="half_fleet_size")
    found = {}
    for network, rows in known.groupby("network"):
        half = rows.set_index("load")["half_fleet_size"]
        well_sampled = [
            load for load in half.index if len(curves[network, load]) >= MIN_CURVE_FLEETS
        ]
        found[network] = half.loc[well_sampled] if well_sampled else half
    return found


def analyse(study: AnalysisInput) -> Tables:
    return {"half_efficiency": half_efficiency_table(study.steady)}
