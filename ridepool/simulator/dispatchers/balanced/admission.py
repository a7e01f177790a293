"""The limits within which a busy fleet still accepts a request.

A fleet that accepts whatever fits fills its plans until every promise binds. New trips then fit
only at the ends of plans, which pools so badly that the plans stay full: a jam. Turning away the
few costliest requests keeps the plans loose enough for all the others.
"""

from typing import Any

import numpy as np

from ridepool.base.compiling import inlined
from ridepool.model.promises import Promises
from ridepool.model.scenario import Scenario
from ridepool.simulator.insertion.rules import later
from ridepool.simulator.insertion.world import World
from ridepool.simulator.marks import NEVER

# With this share of its vehicles free, now or lately, a fleet accepts whatever fits.
SPARE_SHARE = 0.2
# A request may cost its rider's direct time, and this share of it in vehicle time. Less would serve
# a few more requests, by turning away long trips in favour of short ones.
DIRECT_SHARE = 0.6
# On top comes an allowance of vehicle time: so many mean trips, and so many usable waits.
MEAN_TRIPS, USABLE_WAITS = 2.0, 0.7
# Waits above this share of the usable wait announce a jam. A fifth more halves the allowance.
CALM_WAIT, JAM_RESPONSE = 0.35, 5.0
# Over so many requests, the recent share of free vehicles and the recent wait fade.
FREE_MEMORY, WAIT_MEMORY = 64, 256

PRESSURE = np.dtype(
    [
        ("usable_wait", "i8"),  # ticks
        ("allowance", "f8"),  # ticks, while the waits are calm and no vehicle is free
        ("standing", "f8"),  # the part of that which is no driving, and counts less in slow traffic
        ("free", "f8"),  # the recent share of vehicles with an empty plan
        ("wait", "f8"),  # the recent planned wait, as a share of the usable one
    ]
)


def starting_pressure(scenario: Scenario, promises: Promises) -> np.ndarray:
    """One PRESSURE record."""
    unit, spare = scenario.network.ticks_per_unit, promises.spare_time(scenario.mean_trip)
    # The rest of the time until the latest arrival is for detours.
    usable_wait = round(min(promises.max_wait, max(promises.arrival_slack, spare / 2)) * unit)
    mean_trip = (scenario.mean_trip + 2 * promises.stop_time) * unit
    allowance = MEAN_TRIPS * mean_trip + USABLE_WAITS * usable_wait
    standing = allowance - MEAN_TRIPS * scenario.mean_trip * unit
    return np.array([(usable_wait, allowance, standing, 1, 0)], PRESSURE)


@inlined
def set_limits(world: World, pressure: Any, booking: Any) -> int:
    """Bring a new booking's latest pick-up forward if need be, and return its limit on the cost."""
    free = world.zones.free.sum() / max(world.present[0]["on_duty"], 1)
    pressure["free"] += (free - pressure["free"]) / FREE_MEMORY
    strain = 1 - max(free, pressure["free"]) / SPARE_SHARE
    if strain <= 0:
        return NEVER
    # A rider whose wait has used up their time would block every detour during their ride.
    booking["latest_pickup"] = later(world.rules, booking["time"], pressure["usable_wait"])
    strain *= 1 + JAM_RESPONSE * max(pressure["wait"] - CALM_WAIT, 0)
    costs, direct = world.rules.costs, booking["direct"]
    allowance = pressure["allowance"] - (1 - world.present[0]["speed"]) * pressure["standing"]
    vehicle_ticks = DIRECT_SHARE * direct + allowance / strain
    return int(min(costs.rider * direct + costs.vehicle * vehicle_ticks, NEVER))


@inlined
def note_wait(world: World, pressure: Any, ticks: int) -> None:
    """While the fleet has time to spare, a wait may be far beyond the usable one."""
    share = min(ticks / world.present[0]["speed"] / max(pressure["usable_wait"], 1), 2)
    pressure["wait"] += (share - pressure["wait"]) / WAIT_MEMORY
