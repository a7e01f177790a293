"""The service levels that a fleet can be asked to meet. Light to import."""

import math
from dataclasses import dataclass
from typing import Literal

from ridepool.base.durations import format_duration
from ridepool.simulator.measuring.outcome import Outcome, Period
from ridepool.simulator.measuring.waits import LATE_SHARE

Measure = Literal["served_share", "efficiency", "mean_wait", "p95_wait"]
LABELS: dict[Measure, str] = {
    "served_share": "served share",
    "efficiency": "efficiency",
    "mean_wait": "mean wait",
    "p95_wait": "95th-percentile wait",
}
WAITS = ("mean_wait", "p95_wait")


@dataclass(frozen=True)
class Target:
    """An upper limit on a wait, or a lower limit on a share."""

    measure: Measure
    limit: float

    def margin(self, outcome: Outcome | Period) -> float:
        """How far a run is on the good side of the limit; -inf if it measured nothing.

        If its riders in wheelchairs fare worse, it is their margin.
        """
        value, theirs = (getattr(outcome, at + self.measure, None) for at in ("", "wheelchair_"))
        if value is None:
            return -math.inf
        values = [value] if theirs is None else [value, theirs]
        return self.limit - max(values) if self.measure in WAITS else min(values) - self.limit

    @property
    def allowed_misses(self) -> float:
        """The share of riders who may miss it. 0 if it is about a mean."""
        return {"served_share": 1 - self.limit, "p95_wait": LATE_SHARE}.get(self.measure, 0)

    def phrase(self, *, real: bool) -> str:
        if self.measure == "served_share":
            return f"a served share of at least {self.limit * 100:g}%"
        if self.measure == "efficiency":
            return f"an efficiency of at least {self.limit:g}"
        return f"a {LABELS[self.measure]} of at most {format_duration(self.limit, real=real)}"


def format_measure(measure: Measure, value: float, *, real: bool) -> str:
    if measure in WAITS:
        return format_duration(value, real=real)
    return f"{value:.1%}" if measure == "served_share" else f"{value:.3f}"
