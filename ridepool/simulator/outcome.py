"""What a run measured. Light to import."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from statistics import fmean, stdev
from typing import Any, Literal, NamedTuple

from ridepool.base.html_tables import html_table
from ridepool.base.units import RATIO, SHARE, TIME_UNIT

Status = Literal["steady", "unsettled", "overloaded"]
STATUSES: tuple[Status, ...] = ("steady", "unsettled", "overloaded")  # best to worst


class Sample(NamedTuple):
    """One point of a time series; `scheduled` and `occupancy` are per vehicle."""

    time: float
    load: float
    scheduled: float
    occupancy: float


def _measured(unit: str, meaning: str, *, later: bool = False) -> Any:
    """One that came `later` than the first release shifts no argument, and no column of a view."""
    return field(default=None, kw_only=later, metadata={"unit": unit, "meaning": meaning})


@dataclass(frozen=True)
class Outcome:
    """Measurements after the warm-up. Times are in seconds, or in the model's time unit.

    An overloaded run has no measurements, and a dispatcher leaves out those that don't apply.
    """

    status: Status
    requests: int = 0  # all simulated, warm-up included
    seconds: float = 0.0  # spent simulating them, without start-up
    efficiency: float | None = _measured(
        RATIO, "E, direct time over service time among served riders; read it with `served_share`"
    )
    efficiency_stderr: float | None = _measured(RATIO, "Standard error of the efficiency")
    served_share: float | None = _measured(SHARE, "Share of requests that were accepted")
    served_length_share: float | None = _measured(
        SHARE, "The served share, with each request weighted by its direct time", later=True
    )
    p_delay: float | None = _measured(SHARE, "Requests whose best offer the seat limit changed")
    mean_scheduled: float | None = _measured("riders per vehicle", "⟨C⟩, on board or waiting")
    mean_occupancy: float | None = _measured("seats per vehicle", "Mean number of seats taken")
    mean_wait: float | None = _measured(TIME_UNIT, "Mean time from request to pick-up")
    median_wait: float | None = _measured(TIME_UNIT, "Median of the wait")
    p95_wait: float | None = _measured(TIME_UNIT, "95th percentile of the wait")
    mean_ride: float | None = _measured(TIME_UNIT, "Mean time from pick-up to drop-off")
    median_ride: float | None = _measured(TIME_UNIT, "Median of the ride time")
    p95_ride: float | None = _measured(TIME_UNIT, "95th percentile of the ride time")
    mean_detour: float | None = _measured(TIME_UNIT, "Mean ride time beyond the direct time")
    median_detour: float | None = _measured(TIME_UNIT, "Median of the detour")
    p95_detour: float | None = _measured(TIME_UNIT, "95th percentile of the detour")
    idle_share: float | None = _measured(SHARE, "Vehicle time neither driving nor serving a stop")
    empty_share: float | None = _measured(SHARE, "Distance driven with nobody on board")
    distance_ratio: float | None = _measured(RATIO, "Distance driven per direct distance served")
    p_dropoff_first: float | None = _measured(
        SHARE, "p₁: riders who leave at the first node after boarding"
    )
    p_dropoff_later: float | None = _measured(
        SHARE, "p∞: the chance that any other rider leaves at the next node"
    )
    series: tuple[Sample, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON, which `from_dict` reads back."""
        values = {each.name: getattr(self, each.name) for each in fields(Outcome)}
        return values | {"series": [list(sample) for sample in self.series]}

    def _repr_html_(self) -> str:
        measured = (
            (name, getattr(self, name), *about.values()) for name, about in MEASUREMENTS.items()
        )
        rows = [("status", self.status, "", ""), *(row for row in measured if row[1] is not None)]
        return html_table(["", "Value", "Unit", "Meaning"], rows)

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "Outcome":
        return cls(**{**values, "series": tuple(Sample(*row) for row in values.get("series", ()))})


MEASUREMENTS = {each.name: each.metadata for each in fields(Outcome) if each.metadata}
LATER_MEASUREMENTS = [each.name for each in fields(Outcome) if each.kw_only]


def combine(replications: Sequence[Outcome]) -> Outcome:
    """The worst status and the mean of each measurement; the error comes from their scatter."""
    if len(replications) == 1:
        return replications[0]
    status = max((run.status for run in replications), key=STATUSES.index)
    means: dict[str, Any] = {}
    if status != "overloaded":
        for name in MEASUREMENTS:
            values = [getattr(run, name) for run in replications if getattr(run, name) is not None]
            means[name] = fmean(values) if values else None
        found = [run.efficiency for run in replications if run.efficiency is not None]
        means["efficiency_stderr"] = stdev(found) / math.sqrt(len(found)) if found[1:] else None
    return Outcome(
        status,
        requests=sum(run.requests for run in replications),
        seconds=sum(run.seconds for run in replications),
        series=replications[0].series,
        **means,
    )
