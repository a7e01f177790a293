"""What a day's routes took, as a run's accounts need it."""

from collections.abc import Sequence

import numpy as np

from ridepool.model.network import TICKS_PER_HOUR
from ridepool.model.routes import START, Routes
from ridepool.simulator.dispatchers.lookahead.duty import DutyTable
from ridepool.simulator.routing.day_shifts import DayShift

# Named as in a MARK. Each amount counts for its `time`.
WORK = np.dtype(
    [
        ("time", "i8"),
        ("vehicle", "i8"),
        *((name, "f8") for name in ("busy_ticks", "length", "empty_length", "overtime")),
    ]
)


def work_of(routes: Routes, standing: np.ndarray, duty: DutyTable) -> np.ndarray:
    """A WORK record for each visit and each street. `standing` is what each visit takes."""
    visits, drives, (_, entered) = routes.visits, routes.drives, routes.drive_starts()
    before = np.roll(visits, 1)
    since = np.where(visits["kind"] == START, visits["begin"], before["departure"])
    until = np.where(visits["load"], visits["departure"], visits["begin"] + standing)
    until = np.minimum(until, visits["departure"])
    at_visits, on_streets = np.zeros(len(visits), WORK), np.zeros(len(drives), WORK)
    on_duty = duty.worked(visits["vehicle"], until) - duty.worked(visits["vehicle"], since)
    at_visits["time"], at_visits["busy_ticks"] = since, until - since
    at_visits["overtime"] = until - since - on_duty
    at_visits["vehicle"], on_streets["vehicle"] = (
        visits["vehicle"],
        visits["vehicle"][drives["visit"]],
    )
    on_streets["time"], on_streets["length"] = entered, drives["length"]
    on_streets["empty_length"] = drives["length"] * (before["load"][drives["visit"]] == 0)
    return np.concatenate([at_visits, on_streets])


def cost_of(work: np.ndarray, shifts: Sequence[DayShift]) -> float:
    """Of the driving and the overtime."""
    hours = np.bincount(work["vehicle"], work["overtime"], len(shifts)) / TICKS_PER_HOUR
    km = np.nan_to_num(np.bincount(work["vehicle"], work["length"], len(shifts))) / 1_000
    prices = [[at.duty.cost_per_hour or 0, at.duty.cost_per_km or 0] for at in shifts]
    return float(np.sum(prices * np.column_stack([hours, km])))


def add_to_marks(marks: np.ndarray, work: np.ndarray) -> None:
    """The work's times are on the marks' clock."""
    first = np.searchsorted(marks["time"], work["time"], "right") - 1

    def until_each(amounts: np.ndarray) -> np.ndarray:
        return np.bincount(first + 1, amounts, len(marks))

    marks["overtime"] += until_each(work["overtime"])
    marks["busy_ticks"] += np.cumsum(until_each(work["busy_ticks"] * marks["speed"][first]))
    for name in ("length", "empty_length"):
        marks[name] += np.cumsum(until_each(work[name]))
