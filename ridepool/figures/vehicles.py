"""Vehicles in a report: their names, colours and equipment."""

from collections import Counter
from collections.abc import Sequence

from ridepool.base.errors import counted
from ridepool.base.money import ShownUnits
from ridepool.figures.theme import PALETTE
from ridepool.model.roster import Duty, Roster

COLOURS = (*PALETTE[:-1], "#7a4fa3", "#8c5a2b", "#a3a300", "#c1272d", "#1b4d4d", "#6b8cff")


def colour_of(vehicle: int) -> str:
    return COLOURS[vehicle % len(COLOURS)]


def names_of(roster: Roster) -> Sequence[str]:
    return (
        roster.names if roster.has("name") else [f"Vehicle {n}" for n in range(roster.fleet_size)]
    )


def described(roster: Roster, units: ShownUnits) -> str:
    vehicles = {each.vehicle: each.duty for each in roster.assignments}.values()
    kinds = Counter(equipment(duty, units) for duty in vehicles)
    return "; ".join(f"{counted(n, 'vehicle')} with {kind}" for kind, n in kinds.items()) + "."


def equipment(duty: Duty, units: ShownUnits) -> str:
    words = "unlimited seats" if duty.seats is None else counted(duty.seats, "seat")
    words += f" and {counted(duty.wheelchairs, 'wheelchair place')}" if duty.wheelchairs else ""
    words += f", from {duty.depot}" if duty.depot else ""
    priced = units.prices_in_words(duty.cost_per_hour, duty.cost_per_km)
    return words + f", at {priced}" * bool(priced)
