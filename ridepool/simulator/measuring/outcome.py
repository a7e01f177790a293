"""What a run measured. Light to import."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from statistics import fmean, stdev
from typing import Any, Literal, NamedTuple

from ridepool.base.clock import clock_text
from ridepool.base.html_tables import html_table
from ridepool.base.units import RATIO, SHARE, TIME_UNIT
from ridepool.simulator.measuring.waits import Waits

Status = Literal["steady", "unsettled", "overloaded"]
STATUSES: tuple[Status, ...] = ("steady", "unsettled", "overloaded")  # best to worst
OVERLOAD_EFFICIENCY = 0.08  # a fleet that must serve everybody counts as overloaded below this
OF_WHEELCHAIRS = ("requests", "served_share", "mean_wait", "p95_wait", "efficiency")
# The groups of riders in a run of whole days. The periods follow these.
WHOLE_DAY, WHEELCHAIRS, FIRST_PERIOD = range(3)
# Of several runs, these are the ratios of two means.
RATIOS = {"passengers_per_revenue_hour": ("passengers", "revenue_hours")}
RATIOS |= {"cost_per_passenger": ("cost_per_day", "passengers")}


class Sample(NamedTuple):
    """One point of a time series; `scheduled` and `occupancy` are per vehicle."""

    time: float
    load: float
    scheduled: float
    occupancy: float


class Period(NamedTuple):
    """A period of a mean day. The fields mean what those of `Outcome` do."""

    start: int = 0  # seconds after midnight
    requests: float = 0
    vehicles: int = 0  # the most on duty at once
    served_share: float | None = None
    mean_wait: float | None = None
    p95_wait: float | None = None
    efficiency: float | None = None
    served_length_share: float | None = None
    vehicle_hours: float = 0
    vehicle_km: float | None = None
    overtime_hours: float = 0

    def weight_of(self, measure: str) -> float:
        """How many requests or riders a measure describes; 1 for an amount."""
        if measure in ("served_share", "served_length_share"):
            return self.requests
        of_riders = measure in ("mean_wait", "p95_wait", "efficiency")
        if not of_riders:
            return 1
        return self.requests * (self.served_share or 0) * (getattr(self, measure) is not None)


def _measured(unit: str, meaning: str, *, release: int = 1) -> Any:
    """One that came with a later release shifts no argument, and no column of a view."""
    about = {"unit": unit, "meaning": meaning, "release": release}
    return field(default=None, kw_only=release > 1, metadata=about)


@dataclass(frozen=True)
class Outcome:
    """Measurements after the warm-up. Times are in seconds, or in the model's time unit.

    An overloaded run has no measurements, and a dispatcher leaves out those that don't apply.
    """

    status: Status
    requests: int = 0  # all simulated, warm-up included
    seconds: float = 0.0  # spent simulating them, without start-up
    efficiency: float | None = _measured(
        RATIO, "E, direct time over wait plus ride among served riders; read it with `served_share`"
    )
    efficiency_stderr: float | None = _measured(RATIO, "Standard error of the efficiency")
    served_share: float | None = _measured(SHARE, "Share of requests that were accepted")
    served_length_share: float | None = _measured(
        SHARE, "The served share, with each request weighted by its direct time", release=2
    )
    p_delay: float | None = _measured(SHARE, "Requests whose best offer a limit on room changed")
    mean_scheduled: float | None = _measured("riders per vehicle", "⟨C⟩, on board or waiting")
    mean_occupancy: float | None = _measured("seats per vehicle", "Mean number of seats taken")
    mean_wait: float | None = _measured(
        TIME_UNIT, "Mean time from request, or wanted time, to pick-up"
    )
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
    vehicle_hours: float | None = _measured(
        "hours a day", "Time on duty of all vehicles", release=2
    )
    vehicle_km: float | None = _measured("km a day", "Distance driven by all vehicles", release=2)
    overtime_hours: float | None = _measured(
        "hours a day",
        "Time that vehicles need after their duty to deliver their riders",
        release=2,
    )
    mean_riders_met: float | None = _measured(
        "riders",
        "The most earlier-booked riders on board at once during a ride, with unlimited seats",
        release=2,
    )
    riders_met_sd: float | None = _measured("riders", "Their standard deviation", release=2)
    riders_met_origin_sd: float | None = _measured(
        "riders", "The standard deviation of their means by origin", release=2
    )
    mean_early_arrival: float | None = _measured(
        TIME_UNIT, "Mean time by which riders arrive before their `arrive_by`", release=3
    )
    wheelchair_requests: float | None = _measured(
        "requests a day", "Those with a rider in a wheelchair", release=3
    )
    wheelchair_served_share: float | None = _measured(SHARE, "Their served share", release=3)
    wheelchair_mean_wait: float | None = _measured(TIME_UNIT, "Their mean wait", release=3)
    wheelchair_p95_wait: float | None = _measured(
        TIME_UNIT, "The 95th percentile of their wait", release=3
    )
    wheelchair_efficiency: float | None = _measured(RATIO, "Their efficiency", release=3)
    paid_hours: float | None = _measured(
        "hours a day", "Time on duty and on breaks, by a table of vehicles", release=3
    )
    cost_per_day: float | None = _measured(
        "money",
        "Of the paid hours, the overtime and the driving, if there are prices",
        release=3,
    )
    p_delay_stderr: float | None = _measured(SHARE, "Standard error of p_delay", release=3)
    median_extra_time: float | None = _measured(
        TIME_UNIT, "Median of the extra time, which is wait plus detour", release=3
    )
    p95_extra_time: float | None = _measured(TIME_UNIT, "Its 95th percentile", release=3)
    p99_extra_time: float | None = _measured(TIME_UNIT, "Its 99th percentile", release=3)
    extra_time_sd: float | None = _measured(TIME_UNIT, "Its standard deviation", release=3)
    shared_share: float | None = _measured(
        SHARE, "Served requests that had another on board for some time", release=3
    )
    passengers: float | None = _measured(
        "people a day", "Those carried, companions included", release=3
    )
    revenue_hours: float | None = _measured(
        "hours a day",
        "From the first pick-up of each shift to its last drop-off, less the breaks",
        release=3,
    )
    revenue_km: float | None = _measured("km a day", "Distance driven in that time", release=3)
    deadhead_hours: float | None = _measured(
        "hours a day", "Driving before that first pick-up, and after that last drop-off", release=3
    )
    passengers_per_revenue_hour: float | None = _measured(
        "people an hour", "The passengers over the revenue hours", release=3
    )
    cost_per_passenger: float | None = _measured(
        "money", "The cost of a day over its passengers", release=3
    )
    mean_walk: float | None = _measured(
        "s", "Mean time on foot to a stop and from one, both together", release=3
    )
    mean_journey: float | None = _measured(
        "s", "Mean time from door to door: the walks, the wait and the ride", release=3
    )
    series: tuple[Sample, ...] = ()
    periods: tuple[Period, ...] = ()
    # Of each group of riders. The runs of the second release have none.
    waits: tuple[Waits, ...] = field(default=(), kw_only=True, compare=False, repr=False)

    def service_for(self, group: int) -> Period:
        """For WHEELCHAIRS, or for a period."""
        if group >= FIRST_PERIOD:
            return self.periods[group - FIRST_PERIOD]
        own = {name: getattr(self, f"wheelchair_{name}") for name in OF_WHEELCHAIRS}
        return Period(**own | {"requests": own["requests"] or 0})

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON, which `from_dict` reads back."""
        values = {each.name: getattr(self, each.name) for each in fields(Outcome)}
        values["waits"] = [each.riders for each in self.waits]
        values["series"] = [list(sample) for sample in self.series]
        return values | {"periods": [period._asdict() for period in self.periods]}

    def _repr_html_(self) -> str:
        measured = (
            (name, getattr(self, name), about["unit"], about["meaning"])
            for name, about in MEASUREMENTS.items()
        )
        rows = [("status", self.status, "", ""), *(row for row in measured if row[1] is not None)]
        periods = [(clock_text(start), *rest) for start, *rest in self.periods]
        by_period = html_table(Period._fields, periods) if periods else ""
        return html_table(["", "Value", "Unit", "Meaning"], rows) + by_period

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "Outcome":
        series = tuple(Sample(*row) for row in values.get("series", ()))
        periods = tuple(Period(**row) for row in values.get("periods", ()))
        rows: dict[str, Any] = {"series": series, "periods": periods}
        rows["waits"] = tuple(map(Waits, values.get("waits", ())))
        return cls(**values | rows)


MEASUREMENTS = {each.name: each.metadata for each in fields(Outcome) if each.metadata}


def combine(replications: Sequence[Outcome]) -> Outcome:
    """The worst status and the mean of each measurement; the error comes from their scatter.

    For days, the 95th percentile of the wait is that of all their riders together.
    """
    if len(replications) == 1:
        return replications[0]
    status = max((run.status for run in replications), key=STATUSES.index)
    means: dict[str, Any] = {}
    waits: tuple[Waits, ...] = ()
    if all(run.waits for run in replications):
        waits = tuple(map(Waits.pooled, zip(*(run.waits for run in replications), strict=True)))

    def pooled(group: int) -> Period:
        service = _pooled([run.service_for(group) for run in replications])
        return service._replace(p95_wait=waits[group].p95()) if waits else service

    if status != "overloaded":
        for name in MEASUREMENTS:
            values = [getattr(run, name) for run in replications if getattr(run, name) is not None]
            means[name] = fmean(values) if values else None
        for name in ("efficiency", "p_delay"):
            found = [getattr(run, name) for run in replications if getattr(run, name) is not None]
            means[f"{name}_stderr"] = stdev(found) / math.sqrt(len(found)) if found[1:] else None
        if all(run.p_delay_stderr is None for run in replications):  # of an earlier release
            means["p_delay_stderr"] = None
        for name, (above, below) in RATIOS.items():
            means[name] = means[name] and means[above] / means[below]
        if means["wheelchair_requests"]:
            service = pooled(WHEELCHAIRS)
            means |= {f"wheelchair_{name}": getattr(service, name) for name in OF_WHEELCHAIRS}
        if waits:
            means["p95_wait"] = waits[WHOLE_DAY].p95()
    return Outcome(
        status,
        requests=sum(run.requests for run in replications),
        seconds=sum(run.seconds for run in replications),
        series=replications[0].series,
        periods=tuple(pooled(FIRST_PERIOD + at) for at in range(len(replications[0].periods))),
        waits=waits,
        **means,
    )


def _pooled(runs: Sequence[Period]) -> Period:
    """A day counts by its requests, as a quiet period may have none on some days."""
    means: dict[str, Any] = {}
    for name in set(Period._fields) - {"start", "vehicles"}:
        known = [run for run in runs if getattr(run, name) is not None]
        values, weights = (
            [getattr(run, name) for run in known],
            [run.weight_of(name) for run in known],
        )
        means[name] = fmean(values, weights) if known else None
    return runs[0]._replace(**means)
