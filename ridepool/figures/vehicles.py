"""A table of vehicles in words, for a report."""

from collections import Counter

from ridepool.base.errors import counted
from ridepool.model.roster import Duty, Roster


def described(roster: Roster) -> str:
    vehicles = {each.vehicle: each.duty for each in roster.assignments}.values()
    kinds = Counter(map(equipment, vehicles))
    return "; ".join(f"{counted(n, 'vehicle')} with {kind}" for kind, n in kinds.items()) + "."


def equipment(duty: Duty) -> str:
    words = "unlimited seats" if duty.seats is None else counted(duty.seats, "seat")
    words += f" and {counted(duty.wheelchairs, 'wheelchair place')}" if duty.wheelchairs else ""
    words += f", from {duty.depot}" if duty.depot else ""
    prices = {"an hour": duty.cost_per_hour, "a km": duty.cost_per_km}
    priced = " and ".join(f"{price:g} {unit}" for unit, price in prices.items() if price)
    return words + f", at {priced}" * bool(priced)
