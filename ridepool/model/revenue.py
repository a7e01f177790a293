"""Revenue service, as transit agencies count it."""

from typing import Any, NamedTuple

import numpy as np

from ridepool.base.money import ShownUnits
from ridepool.model.network import TICKS_PER_HOUR
from ridepool.model.routes import BREAK, DROPOFF, PICKUP, START, Routes

AGENCY_FIGURES: tuple[str, ...] = ("passengers", "revenue_hours", "revenue_km", "deadhead_hours")
AGENCY_FIGURES += ("passengers_per_revenue_hour", "cost_per_passenger")


class Revenue(NamedTuple):
    """From the first pick-up of each shift to its last drop-off."""

    ticks: float  # less the breaks
    length: float
    deadhead_ticks: float  # of all other driving

    @classmethod
    def of(cls, routes: Routes, rests: np.ndarray) -> "Revenue":
        """`rests` has the ticks that a break takes in each shift."""
        visits, drives = routes.visits, routes.drives
        shift, number = np.cumsum(visits["kind"] == START) - 1, np.arange(len(visits))
        firsts, lasts = np.full(len(rests), len(visits)), np.full(len(rests), -1)
        np.minimum.at(firsts, shift[visits["kind"] == PICKUP], number[visits["kind"] == PICKUP])
        np.maximum.at(lasts, shift[visits["kind"] == DROPOFF], number[visits["kind"] == DROPOFF])
        is_inside = (firsts[shift] < number) & (number <= lasts[shift])
        ticks = np.diff(visits["begin"], prepend=0) - rests[shift] * (visits["kind"] == BREAK)
        earns, driving = is_inside[drives["visit"]], drives["arrival"] - routes.drive_starts()[1]
        return cls(*map(float, (ticks @ is_inside, drives["length"] @ earns, driving @ ~earns)))


def agency_figures(
    passengers: float, revenue: Revenue | None, days: float, has_lengths: bool
) -> dict[str, float | None]:
    """Of a mean day, but for its cost."""
    if revenue is None:
        return {"passengers": passengers / days}
    hours = revenue.ticks / TICKS_PER_HOUR
    return {
        "passengers": passengers / days,
        "revenue_hours": hours / days,
        "revenue_km": revenue.length / 1_000 / days if has_lengths else None,
        "deadhead_hours": revenue.deadhead_ticks / TICKS_PER_HOUR / days,
        "passengers_per_revenue_hour": ratio(passengers, hours),
    }


def agency_wording(result: Any, units: ShownUnits) -> dict[str, str]:
    """The AGENCY_FIGURES that a result has, by their labels."""
    km, cost = result.revenue_km, result.cost_per_passenger
    amounts = {
        "Passengers": result.passengers,
        "Revenue hours": result.revenue_hours,
        f"Revenue {units.distance_unit}": km and units.distance(km),
        "Deadhead hours": result.deadhead_hours,
    }
    found = {label: f"{at:,.{int(at < 100)}f}" for label, at in amounts.items() if at is not None}
    if result.passengers_per_revenue_hour:
        found["Passengers per revenue hour"] = f"{result.passengers_per_revenue_hour:.2f}"
    return found | ({} if cost is None else {"Cost a passenger": units.money(cost)})


def ratio(above: float | None, below: float | None) -> float | None:
    return above / below if above is not None and below else None
