"""Giving a new rider the place of one who is still waiting, who then gets another."""

from typing import NamedTuple

import numpy as np

from ridepool.simulator.compiling import inlined, signed
from ridepool.simulator.detour.assigning import assign, withdraw
from ridepool.simulator.detour.candidates import Enquiry, Scratch
from ridepool.simulator.detour.plans import Insertion
from ridepool.simulator.detour.rules import Costs
from ridepool.simulator.detour.search import best_offer
from ridepool.simulator.detour.world import World
from ridepool.simulator.trips import REJECTED

# A rider's time is worth saving for the fleet's sake too: it is the slack for later detours.
COSTS = Costs(vehicle=5, rider=4)
TRIES = 8  # for each request
NOBODY = -1

NEIGHBOUR = np.dtype([("ticks", "i8"), ("booking", "i8")])


class Decision(NamedTuple):
    """What to do with a request: its offer, after another booking has made room for it."""

    cost: int
    offer: Insertion
    displaced: int  # or NOBODY
    second_offer: Insertion  # for the displaced booking


@inlined
def list_neighbours(world: World, index: int, neighbours: np.ndarray) -> int:
    """List the waiting riders nearest to a booking's origin, and of equally near ones the latest.

    Returns their number.
    """
    bookings, on_duty, count = world.bookings, world.present[0]["on_duty"], 0
    to_origin, now = world.streets.ticks_to[bookings[index]["origin"]], bookings[index]["time"]
    for earlier in range(index - 1, -1, -1):
        other = bookings[np.uint64(earlier)]
        if other["time"] + world.rules.wait_ticks < now:  # nobody before can be waiting
            break
        ticks = signed(to_origin[other["origin"]])
        # A vehicle that is off duty could not take the new rider.
        is_waiting = (0 <= other["vehicle"] < on_duty) & (other["pickup"] == REJECTED)
        if is_waiting & ((count < len(neighbours)) | (ticks < neighbours[-1]["ticks"])):
            count = min(count + 1, len(neighbours))
            place = count - 1
            while place and neighbours[place - 1]["ticks"] > ticks:
                neighbours[place] = neighbours[place - 1]
                place -= 1
            neighbours[place]["ticks"], neighbours[place]["booking"] = ticks, earlier
    return count


@inlined
def try_displacing(
    world: World, scratch: Scratch, index: int, other: int, best: Decision
) -> Decision:
    """The better of `best` and displacing the booking `other`. The plans end up as they were."""
    bookings, now = world.bookings, world.bookings[index]["time"]
    old = withdraw(world, other)
    # The displaced rider seldom finds a better place than before, so the new rider must gain.
    enquiry = Enquiry(now, best.cost, old.vehicle, old.vehicle + 1, COSTS)
    offer = best_offer(world, scratch, bookings[index], enquiry)
    if offer.vehicle != REJECTED:
        assign(world, index, offer, now)
        limit = best.cost - offer.cost + old.cost
        enquiry = Enquiry(now, limit, 0, world.present[0]["on_duty"], COSTS)
        second = best_offer(world, scratch, bookings[other], enquiry)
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
    pickup = world.plans.visits[decision.offer.vehicle, decision.offer.pickup_gap]["time"]
    if decision.displaced != NOBODY:
        assign(world, decision.displaced, decision.second_offer, now)
    return pickup - now
