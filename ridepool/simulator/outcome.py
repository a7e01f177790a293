"""What a run measured. Light to import."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from statistics import fmean, stdev
from typing import Any, Literal, NamedTuple

Status = Literal["steady", "unsettled", "overloaded"]
STATUSES: tuple[Status, ...] = ("steady", "unsettled", "overloaded")  # best to worst


class Sample(NamedTuple):
    """One point of a time series; `scheduled` and `occupancy` are per vehicle."""

    time: float
    load: float
    scheduled: float
    occupancy: float


@dataclass(frozen=True)
class Outcome:
    """Measurements after the warm-up. Times are in seconds, or in the model's time unit.

    An overloaded run has no measurements, and a dispatcher leaves out those that don't apply.
    """

    status: Status
    requests: int = 0  # all simulated, warm-up included
    seconds: float = 0.0  # spent simulating them, without start-up
    efficiency: float | None = None  # direct time over service time, among served riders
    efficiency_stderr: float | None = None
    served_share: float | None = None
    p_delay: float | None = None  # share of requests whose best offer the seat limit changed
    mean_scheduled: float | None = None  # ⟨C⟩: riders per vehicle, on board or waiting
    mean_occupancy: float | None = None  # seats taken per vehicle, over time
    mean_wait: float | None = None
    median_wait: float | None = None
    p95_wait: float | None = None
    mean_ride: float | None = None
    median_ride: float | None = None
    p95_ride: float | None = None
    mean_detour: float | None = None  # ride time beyond the direct time
    median_detour: float | None = None
    p95_detour: float | None = None
    idle_share: float | None = None  # of vehicle time
    empty_share: float | None = None  # of the distance driven
    distance_ratio: float | None = None  # distance driven per distance requested
    p_dropoff_first: float | None = None  # p₁: a rider leaves at the first node after boarding
    p_dropoff_later: float | None = None  # p∞: any other rider leaves at the next node
    series: tuple[Sample, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON, which `from_dict` reads back."""
        return {**vars(self), "series": [list(sample) for sample in self.series]}

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "Outcome":
        return cls(**{**values, "series": tuple(Sample(*row) for row in values.get("series", ()))})


MEASUREMENTS = tuple(
    field.name
    for field in fields(Outcome)
    if field.name not in ("status", "requests", "seconds", "series")
)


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
