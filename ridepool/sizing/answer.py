"""The answer to a sizing question. Light to import."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from statistics import stdev
from typing import Any, Literal, NamedTuple

from ridepool.analysis.places import PlaceService
from ridepool.base.clock import DAY, HOUR
from ridepool.base.html_tables import html_table
from ridepool.model.revenue import AGENCY_FIGURES
from ridepool.simulator.measuring.outcome import Outcome, combine
from ridepool.simulator.setting import Setting
from ridepool.sizing.targets import LABELS

Verdict = Literal["meets", "misses", "undecided"]
REPORTED = (*LABELS, "mean_detour", "mean_occupancy", "idle_share", "empty_share", "distance_ratio")
REPORTED += ("served_length_share", "vehicle_km", "overtime_hours", "mean_walk", "mean_journey")
REPORTED += AGENCY_FIGURES[:-1]
WHEELCHAIR_SERVICE = ("wheelchair_served_share", "wheelchair_mean_wait")


@dataclass(frozen=True)
class FleetResult:
    """The service of one fleet size: the means of its runs, and their standard errors."""

    fleet_size: int
    verdict: Verdict
    runs: int
    outcome: Outcome
    stderr: dict[str, float]

    @classmethod
    def of(cls, fleet_size: int, verdict: Verdict, runs: Sequence[Outcome]) -> "FleetResult":
        columns = {name: [getattr(run, name) for run in runs] for name in (*LABELS, "mean_journey")}
        errors: dict[str, float] = {
            measure: stdev(values) / math.sqrt(len(values))
            for measure, values in columns.items()
            if None not in values and values[1:]
        }
        return cls(fleet_size, verdict, len(runs), combine(runs), errors)

    def to_dict(self) -> dict[str, Any]:
        return {
            "fleet_size": self.fleet_size,
            "verdict": self.verdict,
            "runs": self.runs,
            "status": self.outcome.status,
            **{name: getattr(self.outcome, name) for name in (*REPORTED, *WHEELCHAIR_SERVICE)},
            **{f"{measure}_stderr": self.stderr.get(measure) for measure in LABELS},
            "periods": [period._asdict() for period in self.outcome.periods],
        }


class OnDuty(NamedTuple):
    start: int  # seconds after midnight
    vehicles: int


class Shift(NamedTuple):
    start: int  # seconds after midnight
    end: int
    vehicles: int

    @property
    def paid_hours(self) -> float:
        return self.vehicles * ((self.end - self.start) % DAY or DAY) / HOUR


class ShiftRules(NamedTuple):
    """In seconds."""

    shortest: float
    longest: float | None = None
    break_after: float = math.inf
    break_length: float = 0


class RosterRow(NamedTuple):
    """A shift, as a table of vehicles has it."""

    name: str
    start: str
    end: str
    break_start: str | None
    break_end: str | None
    break_length: str | None
    seats: int | None
    wheelchairs: int | None
    depot: str | None
    cost_per_hour: float | None
    cost_per_km: float | None


@dataclass(frozen=True)
class Answer:
    """The answer for one capacity.

    `sized`: `fleet_size` meets the targets, and is at most 5% or one vehicle more than needed.
    `range`: it meets them, but any fleet from `fewest_possible` up may be the smallest that does.
    `unreachable`: no fleet was found to meet them, and `explanation` says why.
    `given`: the question named the fleet, and nothing was sought.
    For a day, `schedule` meets the targets in every period, and `fleet_size` is its peak.
    With a `roster`, it is those shifts that do, and `fleet_size` counts their vehicles. A day that
    is `unreachable` may still have the best plan, and the starts of its `missed_periods`.
    """

    capacity: int | None
    status: Literal["sized", "range", "unreachable", "given"]
    fleet_size: int | None = None
    fewest_possible: int | None = None
    predicted_fleet_size: int | None = None  # the scaling law's, for the efficiency target
    explanation: str | None = None
    nearby: tuple[FleetResult, ...] = ()  # around `fleet_size`, or else the largest fleets tried
    schedule: tuple[OnDuty, ...] | None = None
    vehicle_hours: float | None = None  # a day, in the schedule
    shifts: tuple[Shift, ...] | None = None
    paid_hours: float | None = None  # a day, in the shifts
    cost_per_day: float | None = None
    cost_per_trip: float | None = None
    roster: tuple[RosterRow, ...] | None = None
    missed_periods: tuple[int, ...] | None = None
    unproven: str | None = None  # where the confidence does not hold, and why
    # These mean what those of `Outcome` do.
    passengers: float | None = None
    revenue_hours: float | None = None
    revenue_km: float | None = None
    deadhead_hours: float | None = None
    passengers_per_revenue_hour: float | None = None
    cost_per_passenger: float | None = None
    mean_walk: float | None = None
    mean_journey: float | None = None
    list_served_share: float | None = None  # of all the list's trips, with those left out
    places: tuple[PlaceService, ...] = ()  # where trips start, the worst served first
    setting: Setting | None = field(default=None, compare=False, repr=False)  # of a day, or given

    @property
    def outcome(self) -> Outcome | None:
        """The service that `fleet_size` vehicles give, or a day's plan."""
        if self.schedule:
            return self.nearby[0].outcome
        chosen = (result for result in self.nearby if result.fleet_size == self.fleet_size)
        return next((result.outcome for result in chosen), None)

    def to_dict(self) -> dict[str, Any]:
        lists = {"schedule": self.schedule, "shifts": self.shifts, "roster": self.roster}
        rows: dict[str, Any] = {
            name: each and [row._asdict() for row in each] for name, each in lists.items()
        }
        rows["missed_periods"] = None if self.missed_periods is None else list(self.missed_periods)
        rows["places"] = [place._asdict() for place in self.places]
        rows["nearby"] = [result.to_dict() for result in self.nearby]
        return {name: value for name, value in vars(self).items() if name != "setting"} | rows


@dataclass(frozen=True)
class Sizing:
    """One option per capacity, smallest vehicles first. `summary` says it in a sentence."""

    summary: str
    rate: float
    targets: dict[str, float]
    confidence: float
    options: tuple[Answer, ...]
    notes: tuple[str, ...]
    runs_simulated: int  # for the search and the report
    runs_reused: int
    checks_simulated: int = 0  # further runs that put the answer to the test
    cheapest_capacity: int | str | None = None  # with prices: so many seats, or "unlimited"
    warnings: tuple[str, ...] = ()  # of input that was lost or ignored, and of places left out

    def to_dict(self) -> dict[str, Any]:
        """Plain values, as `ridepool size --json` prints them."""
        return {**vars(self), "options": [option.to_dict() for option in self.options]}

    def _repr_html_(self) -> str:
        more = ["vehicle_hours", "paid_hours", "cost_per_day", "cost_per_trip"]
        more = [name for name in more if any(getattr(option, name) for option in self.options)]
        rows = (
            [option.capacity or "unlimited", option.fleet_size, option.status]
            + [getattr(option.outcome, measure, None) for measure in LABELS]
            + [getattr(option, name) for name in more]
            for option in self.options
        )
        table = html_table(["seats", "vehicles", "status", *LABELS.values(), *more], rows)
        remarks = filter(None, [*(option.explanation for option in self.options), *self.notes])
        top = [*(f"Warning: {each}" for each in self.warnings), self.summary]
        above, below = ("".join(f"<p>{escape(at)}</p>" for at in each) for each in (top, remarks))
        return above + table + below
