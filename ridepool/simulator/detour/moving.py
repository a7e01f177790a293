"""Moving the vehicles along their plans, and counting what they drive."""

from typing import Any, NamedTuple

import numpy as np

from ridepool.simulator.compiling import inlined
from ridepool.simulator.detour.plans import Plans
from ridepool.simulator.detour.rebalancing import Zones
from ridepool.simulator.detour.rules import Rules
from ridepool.simulator.prefetching import prefetch_choices
from ridepool.simulator.streets import Streets, next_street, route_draw

# Totals over all vehicles. A street or a stop counts in full as soon as it begins.
ODOMETER = np.dtype([("busy_ticks", "i8"), ("length", "f8"), ("empty_length", "f8")], align=True)


class World(NamedTuple):
    """All that the kernel works on."""

    streets: Streets
    rules: Rules
    plans: Plans
    zones: Zones
    odometer: np.ndarray  # one ODOMETER record
    bookings: np.ndarray  # BOOKING records, from the oldest that Python has not collected
    first_request: int  # the number of that one


@inlined
def move_fleet(world: World, now: int) -> None:
    """Make every visit due by `now`, and enter every street that is entered before `now`."""
    for number in range(len(world.plans.vehicles)):
        vehicle = world.plans.vehicles[number]
        while vehicle["time"] <= now:
            if vehicle["node"] != vehicle["target"] and vehicle["time"] < now:
                _enter_street(world, vehicle, number)
            elif vehicle["node"] == vehicle["target"] and vehicle["visit_count"]:
                _make_stop(world, vehicle, world.plans.visits[number])
            else:
                break


@inlined
def _enter_street(world: World, vehicle: Any, number: int) -> None:
    streets, odometer = world.streets, world.odometer[0]
    draw = route_draw(world.rules.route_seed, number, vehicle["hops"])
    street = next_street(streets, vehicle["node"], vehicle["target"], draw)
    vehicle["node"] = street["head"]
    vehicle["time"] += street["ticks"]
    vehicle["hops"] += 1
    odometer["busy_ticks"] += street["ticks"]
    odometer["length"] += street["length"]
    odometer["empty_length"] += street["length"] * (vehicle["seats"] == 0)
    prefetch_choices(streets, street["head"], vehicle["target"])


@inlined
def _make_stop(world: World, vehicle: Any, plan: np.ndarray) -> None:
    """Make all the visits that come next at the vehicle's node."""
    made = 0
    while made < vehicle["visit_count"] and plan[made]["stop"] == vehicle["node"]:
        visit = plan[made]
        booking = world.bookings[visit["booking"]]
        if visit["boarding"] > 0:
            booking["pickup"] = vehicle["time"]
        else:
            booking["dropoff"] = vehicle["time"]
        vehicle["seats"] = visit["seats"]
        made += 1
    vehicle["visit_count"] -= made
    for place in range(vehicle["visit_count"]):
        plan[place] = plan[place + made]
    vehicle["time"] += world.rules.stop_ticks
    world.odometer[0]["busy_ticks"] += world.rules.stop_ticks
    if vehicle["visit_count"]:
        vehicle["target"] = plan[0]["stop"]
    else:
        world.zones.free[world.zones.of_stop[vehicle["target"]]] += 1
