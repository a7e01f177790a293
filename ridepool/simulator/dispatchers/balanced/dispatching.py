"""The kernel of the balanced dispatcher: what happens at each request."""

from typing import NamedTuple

import numpy as np

from ridepool.base.compiling import inlined, kernel
from ridepool.simulator.dispatchers.balanced.admission import note_wait, set_limits
from ridepool.simulator.dispatchers.balanced.displacing import (
    COSTS,
    Decision,
    carry_out,
    prefetch_plans,
    try_displacing,
)
from ridepool.simulator.dispatchers.balanced.waiting import Waiting, enter_waiting, list_neighbours
from ridepool.simulator.insertion.candidates import Enquiry, Scratch
from ridepool.simulator.insertion.duty import advance
from ridepool.simulator.insertion.rebalancing import rebalance
from ridepool.simulator.insertion.search import NOBODY
from ridepool.simulator.insertion.terms import first_offer
from ridepool.simulator.insertion.world import World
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
            note_wait(world, memory.pressure[0], carry_out(world, index, decision))
            enter_waiting(world, memory.waiting, index)
            for number in (decision.offer.vehicle, decision.second_offer.vehicle):
                longest[0] = max(longest[0], vehicles[number]["visit_count"])
        if world.rules.rebalance:
            rebalance(world, index)
    return len(world.bookings)


@inlined
def _decide(world: World, scratch: Scratch, memory: Memory, index: int) -> Decision:
    booking = world.bookings[index]
    limit = set_limits(world, memory.pressure[0], booking)
    offer = first_offer(world, scratch, booking, Enquiry(booking["time"], limit, COSTS))
    best = Decision(offer.cost, offer, NOBODY, offer)
    count = list_neighbours(world, memory.waiting, booking["origin"])
    prefetch_plans(world, memory.waiting.neighbours[:count])
    for neighbour in memory.waiting.neighbours[:count]:
        best = try_displacing(world, scratch, index, neighbour["booking"], best)
    return best
