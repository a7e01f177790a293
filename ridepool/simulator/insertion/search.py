"""The search for the cheapest offer: it tries the vehicles in the order of their bounds."""

from typing import Any

from ridepool.base.compiling import inlined
from ridepool.simulator.insertion.bounds import HIGHEST, bound_offers, unit_of
from ridepool.simulator.insertion.candidates import Enquiry, Scratch
from ridepool.simulator.insertion.insertions import best_offer_among
from ridepool.simulator.insertion.plans import Insertion, no_offer
from ridepool.simulator.insertion.world import World
from ridepool.simulator.kernels.filtering import list_between
from ridepool.simulator.kernels.prefetching import read_row

NOBODY = -1
ROUND = 4  # units of cost, by which each round at least raises the bound of those that it tries


@inlined
def best_offer(
    world: World, scratch: Scratch, booking: Any, enquiry: Enquiry, changed: int
) -> Insertion:
    """The cheapest offer; of equal ones, the lowest vehicle number and then the earliest gaps.

    `changed` is a vehicle whose plan is newer than its bounds, or NOBODY.
    """
    least, count, unit = scratch.least_costs, world.present[0]["searched"], unit_of(world.bounds)
    direct_cost = bound_offers(world.bounds, world.rules, booking, enquiry.now, least)
    if changed != NOBODY:
        least[changed] = 0
    scratch.sink[0] = read_row(world.streets, booking["origin"], count)
    best, low, high = no_offer(enquiry.cost), 0, ROUND - 1
    while low <= high:
        numbers = world.listed[: list_between(least, count, low, high, world.listed)]
        # An equal offer may win the tie.
        as_good = Enquiry(enquiry.now, min(best.cost + 1, enquiry.cost), enquiry.costs)
        offer = best_offer_among(world, scratch, booking, as_good, numbers)
        best = offer if offer < best else best
        promising = min((best.cost - direct_cost) // unit, HIGHEST)
        low, high = high + 1, min(high + max(high // 2, ROUND), promising)
    return best
