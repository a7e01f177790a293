"""Giving a new rider the place of one who is still waiting, who then gets another."""

from typing import Any, NamedTuple

import numpy as np

from ridepool.base.compiling import inlined, unsigned
from ridepool.simulator.insertion.assigning import assign, withdraw
from ridepool.simulator.insertion.candidates import Enquiry, Scratch
from ridepool.simulator.insertion.insertions import best_offer_among
from ridepool.simulator.insertion.plans import Insertion
from ridepool.simulator.insertion.rules import Costs
from ridepool.simulator.insertion.search import NOBODY, best_offer
from ridepool.simulator.insertion.world import World, note_change
from ridepool.simulator.kernels.prefetching import prefetch
from ridepool.simulator.trips import REJECTED

# A rider's time is worth saving for the fleet's sake too: it is the slack for later detours.
COSTS = Costs(vehicle=5, rider=4)


class Decision(NamedTuple):
    """What to do with a request: its offer, after another booking has made room for it."""

    cost: int
    offer: Insertion
    displaced: int  # or NOBODY
    second_offer: Insertion  # for the displaced booking


@inlined
def prefetch_plans(world: World, neighbours: np.ndarray, booking: Any) -> None:
    """Trying a booking in a plan reads its bookings and legs, and the ways back to its visits."""
    for neighbour in neighbours:
        number = unsigned(world.bookings[neighbour["booking"]]["vehicle"])
        node = world.plans.vehicles[number]["node"]
        for visit in world.plans.visits[number, : world.plans.vehicles[number]["visit_count"]]:
            prefetch(world.streets.ticks_to, visit["stop"], node)
            prefetch(world.streets.ticks_to, visit["stop"], booking["origin"])
            prefetch(world.streets.ticks_to, visit["stop"], booking["destination"])
            prefetch(world.bookings, 0, visit["booking"])
            node = visit["stop"]


@inlined
def try_displacing(
    world: World, scratch: Scratch, index: int, other: int, best: Decision
) -> Decision:
    """The better of `best` and displacing the booking `other`. The plans end up as they were."""
    bookings, now = world.bookings, world.bookings[index]["time"]
    old = withdraw(world, other)
    # The displaced rider seldom finds a better place than before, so the new rider must gain.
    world.listed[0], enquiry = old.vehicle, Enquiry(now, best.cost, COSTS)
    offer = best_offer_among(world, scratch, bookings[index], enquiry, world.listed[:1])
    if offer.vehicle != REJECTED:
        assign(world, index, offer, now)
        limit = best.cost - offer.cost + old.cost
        enquiry = Enquiry(now, limit, COSTS)
        second = best_offer(world, scratch, bookings[other], enquiry, old.vehicle)
        if second.vehicle != REJECTED:
            best = Decision(offer.cost + second.cost - old.cost, offer, other, second)
        withdraw(world, index)
    assign(world, other, old, now)
    return best


@inlined
def carry_out(world: World, index: int, decision: Decision) -> int:
    """Returns the wait that is planned for the new rider."""
    now = world.bookings[index]["time"]
    if decision.displaced != NOBODY:
        withdraw(world, decision.displaced)
    assign(world, index, decision.offer, now)
    note_change(world, decision.offer.vehicle)
    pickup = world.plans.visits[decision.offer.vehicle, decision.offer.pickup_gap]["time"]
    if decision.displaced != NOBODY:
        assign(world, decision.displaced, decision.second_offer, now)
        note_change(world, decision.second_offer.vehicle)
    return pickup - now
