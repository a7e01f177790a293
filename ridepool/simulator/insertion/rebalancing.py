"""Keeping the free vehicles spread over the zones as recent requests are.

A vehicle is free when its plan is empty, and it counts for the zone that it stands in or
drives to. Each zone's share of the free vehicles grows with the fleet, so that even a zone
which only ever loses vehicles gets enough of them on their way.
"""

from typing import Any

from ridepool.base.compiling import inlined
from ridepool.simulator.insertion.plans import OFF_DUTY
from ridepool.simulator.insertion.world import World, note_change
from ridepool.simulator.insertion.zones import Zones
from ridepool.simulator.kernels.filtering import list_between
from ridepool.simulator.marks import NEVER
from ridepool.simulator.trips import REJECTED

# A move must go to where the need is this many times greater, or vehicles would chase noise.
URGENCY = 2.0
# A rejected request counts this many times, which wins remote zones a vehicle.
REJECTION_WEIGHT = 16
# Counts of requests halve after this many per zone: enough to tell busy zones from quiet ones.
REQUESTS_PER_HALVING = 32


@inlined
def rebalance(world: World, index: int) -> None:
    """After a booking has its answer."""
    booking = world.bookings[index]
    _count_request(world.zones, booking, world.first_request + index)
    _send_spare_vehicle(world, booking["origin"], booking["time"])


@inlined
def _count_request(zones: Zones, booking: Any, request: int) -> None:
    weight = REJECTION_WEIGHT if booking["vehicle"] == REJECTED else 1
    zones.requests[zones.of_stop[booking["origin"]]] += weight
    if (request + 1) % (REQUESTS_PER_HALVING * len(zones.requests)) == 0:
        for zone in range(len(zones.requests)):
            zones.requests[zone] /= 2


@inlined
def _send_spare_vehicle(world: World, origin: int, now: int) -> None:
    """Send the nearest standing vehicle that its own zone needs much less to a request's origin.

    Need is requests per vehicle, counting the vehicle in question as half in either zone.
    """
    streets, plans, zones = world.streets, world.plans, world.zones
    zone = zones.of_stop[origin]
    need = zones.requests[zone] / (zones.free[zone] + 0.5)
    spare_zones = 0
    for home in range(len(zones.free)):
        spare_zones += (zones.free[home] > 0) & _can_spare(zones, home, need)
    if not spare_zones:
        return
    nearest, chosen, count = NEVER, -1, world.present[0]["searched"]
    for number in world.listed[: list_between(world.due, count, NEVER, NEVER, world.listed)]:
        node = plans.vehicles[number]["node"]
        if (
            _can_spare(zones, zones.of_stop[node], need)
            and streets.ticks_to[origin, node] < nearest
            and plans.vehicles[number]["capacity"] != OFF_DUTY
        ):
            nearest, chosen = streets.ticks_to[origin, node], number
    if chosen >= 0:
        vehicle = plans.vehicles[chosen]
        zones.free[zones.of_stop[vehicle["target"]]] -= 1
        zones.free[zone] += 1
        vehicle["target"], vehicle["time"] = origin, max(vehicle["time"], now)
        note_change(world, chosen)


@inlined
def _can_spare(zones: Zones, zone: int, need: float) -> bool:
    return URGENCY * (zones.requests[zone] / (zones.free[zone] - 0.5)) < need
