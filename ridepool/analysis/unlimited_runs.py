"""What lies between a network's runs with unlimited seats, at any fleet size and load."""

import numpy as np
import pandas as pd
from scipy.special import logit

from ridepool.analysis.fleet_estimate import DelayEstimate
from ridepool.model.derived_tables import MIN_CURVE_FLEETS
from ridepool.theory.unlimited_run import RidersMet

# Over these powers of the load, the fields change little, and can be held level beyond the runs.
_POWERS = np.array(RidersMet(1, 0.5, 1, 1))


class UnlimitedRuns:
    def __init__(self, steady: pd.DataFrame, network: str) -> None:
        self._rows = steady[steady["capacity"].isna() & (steady["network"] == network)]
        fields = list(RidersMet._fields)
        self._curves = [
            (load, np.log(curve["fleet_size"].to_numpy()), curve[fields].to_numpy())
            for load, curve in self._rows.dropna(subset=fields).groupby("load")
        ]

    @property
    def has_riders_met(self) -> bool:
        """Runs of the first release do not."""
        return any(len(sizes) >= MIN_CURVE_FLEETS for _, sizes, _ in self._curves)

    def fleets_reaching(self, efficiency: float) -> pd.Series:
        """By load. The log odds of the efficiency are nearly straight in log B."""
        fleets = {}
        for load, curve in self._rows.groupby("load"):
            odds = logit(curve["efficiency"].cummax().to_numpy())
            if len(curve) >= MIN_CURVE_FLEETS and odds[0] <= logit(efficiency) <= odds[-1]:
                sizes = np.log(curve["fleet_size"])
                fleets[load] = np.exp(np.interp(logit(efficiency), odds, sizes))
        return pd.Series(fleets, dtype=float)

    def at(self, fleet_size: int, load: float, beyond: bool = False) -> RidersMet | None:
        """None outside the simulated loads, unless asked to go `beyond` them."""
        size = np.log(fleet_size)
        known = {
            own_load: [np.interp(size, sizes, field) for field in values.T] / own_load**_POWERS
            for own_load, sizes, values in self._curves
            if len(sizes) >= MIN_CURVE_FLEETS or sizes[0] <= size <= sizes[-1]
        }
        if not known or not (beyond or min(known) <= load <= max(known)):
            return None
        scaled = [
            np.interp(load, list(known), field) for field in zip(*known.values(), strict=True)
        ]
        return RidersMet(*scaled * load**_POWERS)

    def delay_estimate(self, capacity: int | None) -> DelayEstimate:
        def p_delay(fleet_size: int, load: float) -> float:
            met = self.at(fleet_size, load, beyond=True)
            return met.p_delay(capacity) if met and capacity else 0

        return p_delay
