"""The kernel of the balanced dispatcher: what happens at each request."""

from typing import Any, NamedTuple

import numpy as np

from ridepool.base.compiling import inlined, kernel
from ridepool.simulator.dispatchers.balanced.displacing import (
    COSTS,
    Decision,
    carry_out,
    prefetch_plans,
    try_displacing,
)
from ridepool.simulator.dispatchers.balanced.waiting import Waiting, enter_waiting, list_neighbours
from ridepool.simulator.insertion.admission import note_wait, strain_at, vehicle_ticks_allowed
from ridepool.simulator.insertion.candidates import Enquiry, Scratch
from ridepool.simulator.insertion.duty import advance
from ridepool.simulator.insertion.rebalancing import rebalance
from ridepool.simulator.insertion.rules import later
from ridepool.simulator.insertion.search import NOBODY
from ridepool.simulator.insertion.terms import first_offer
from ridepool.simulator.insertion.world import World
from ridepool.simulator.marks import NEVER
from ridepool.simulator.trips import REJECTED


class Memory(NamedTuple):
    pressure: np.ndarray  # one PRESSURE record
    waiting: Waiting
    longest_plan: np.ndarray  # one number: the most visits that any plan has had


@kernel
def dispatch(world: World, scratch: Scratch, memory: Memory, start: int, until: int) -> int:
    """See `InsertionFleet._call_kernel`."""
    vehicles, longest = world.plans.vehicles, memory.longest_plan
    for index in range(start, len(world.bookings) + 1):
        finished = index == len(world.bookings)
        if not advance(world, until if finished else world.bookings[index]["time"]) or finished:
            return index
        if longest[0] + 2 > world.plans.visits.shape[1]:
            return index
        decision = _decide(world, scratch, memory, index)
        if decision.offer.vehicle != REJECTED:
            wait = carry_out(world, index, decision)
            note_wait(memory.pressure[0], wait / world.present[0]["speed"])
            enter_waiting(world, memory.waiting, index)
            for number in (decision.offer.vehicle, decision.second_offer.vehicle):
                longest[0] = max(longest[0], vehicles[number]["visit_count"])
        if world.rules.rebalance:
            rebalance(world, index)
    return len(world.bookings)


@inlined
def _decide(world: World, scratch: Scratch, memory: Memory, index: int) -> Decision:
    booking = world.bookings[index]
    limit = _set_limits(world, memory.pressure[0], booking)
    offer = first_offer(world, scratch, booking, Enquiry(booking["time"], limit, COSTS))
    best = Decision(offer.cost, offer, NOBODY, offer)
    count = list_neighbours(world, memory.waiting, booking["origin"])
    prefetch_plans(world, memory.waiting.neighbours[:count], booking)
    for neighbour in memory.waiting.neighbours[:count]:
        best = try_displacing(world, scratch, index, neighbour["booking"], best)
    return best


@inlined
def _set_limits(world: World, pressure: Any, booking: Any) -> int:
    """Bring a new booking's latest pick-up forward if need be, and return its limit on the cost."""
    present, costs, direct = world.present[0], world.rules.costs, booking["direct"]
    strain = strain_at(pressure, world.zones.free.sum() / max(present["on_duty"], 1))
    if strain <= 0:
        return NEVER
    # A rider whose wait has used up their time would block every detour during their ride.
    booking["latest_pickup"] = later(world.rules, booking["time"], pressure["usable_wait"])
    vehicle_ticks = vehicle_ticks_allowed(pressure, strain, direct, present["speed"])
    return int(min(costs.rider * direct + costs.vehicle * vehicle_ticks, NEVER))
