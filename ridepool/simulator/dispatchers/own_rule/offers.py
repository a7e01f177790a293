"""The kernels behind a user's rule: listing a request's offers, and carrying one out."""

import numpy as np

from ridepool.base.compiling import inlined, kernel, signed
from ridepool.simulator.insertion.assigning import assign
from ridepool.simulator.insertion.bookings import PRIVATE
from ridepool.simulator.insertion.bounds import HIGHEST, bound_offers
from ridepool.simulator.insertion.duty import advance
from ridepool.simulator.insertion.plans import Insertion
from ridepool.simulator.insertion.rebalancing import rebalance
from ridepool.simulator.insertion.retiming import (
    HOPELESS,
    cost_with,
    driving_of_plan,
    least_cost_of_pickup,
    pickup_in_gap,
)
from ridepool.simulator.insertion.rules import on_the_clock
from ridepool.simulator.insertion.terms import terms_of
from ridepool.simulator.insertion.world import World, note_change
from ridepool.simulator.kernels.filtering import list_between
from ridepool.simulator.marks import NEVER
from ridepool.simulator.trips import REJECTED

HALTED = -1  # for a full logbook
# The fields of the `Offer` that a rule sees, with its times in the network's unit.
OFFER = np.dtype(
    [
        ("vehicle", "i8"),
        ("pickup_time", "f8"),
        ("dropoff_time", "f8"),
        ("added_driving", "f8"),
        ("delay_to_others", "f8"),
        ("occupancy", "i8"),
        ("peak_occupancy", "i8"),
        ("visits_before_pickup", "i8"),
        ("visits_before_dropoff", "i8"),
    ]
)


@kernel
def move_on(world: World, now: int) -> bool:
    return advance(world, now)


@kernel
def list_offers(
    world: World,
    least_costs: np.ndarray,
    index: int,
    needs_seats: bool,
    clock: tuple[int, int],
    offers: np.ndarray,
) -> int:
    """Move the fleet up to a booking, and list its offers in order of vehicle and gaps.

    Returns their number, which may be more than `offers` holds, or HALTED. `clock` has the ticks
    at which a user's time starts, and those in its unit.
    """
    if not move_on(world, world.bookings[index]["time"]):  # which spares Python a slow call
        return HALTED
    booking, searched, count = world.bookings[index], world.present[0]["searched"], 0
    seats = booking["seats"]
    booking["seats"] = seats * needs_seats
    bound_offers(world.bounds, world.rules, booking, booking["time"], least_costs)
    for listed in world.listed[: list_between(least_costs, searched, 0, HIGHEST, world.listed)]:
        count += _offers_of(world, index, seats, signed(listed), clock, offers[count:])
    booking["seats"] = seats
    return count


@inlined
def _offers_of(
    world: World, index: int, seats: int, number: int, clock: tuple[int, int], room: np.ndarray
) -> int:
    """Count one vehicle's offers, and describe those that there is room for."""
    booking, gaps = world.bookings[index], world.plans.vehicles[number]["visit_count"] + 1
    now, old_driving, count = booking["time"], NEVER, 0
    for gap in range(gaps):
        pickup = pickup_in_gap(world, booking, number, gap, now)
        if pickup > booking["latest_pickup"]:
            break
        if least_cost_of_pickup(world, booking, number, gap, pickup) == NEVER:
            continue
        old_driving = driving_of_plan(world, number) if old_driving == NEVER else old_driving
        for dropoff_gap in range(gap, gaps):
            driving = cost_with(world, booking, Insertion(0, number, gap, dropoff_gap), now, NEVER)
            if driving == HOPELESS:
                break
            if driving < NEVER and count < len(room):
                offer = Insertion(driving - old_driving, number, gap, dropoff_gap)
                _describe(world, index, seats, offer, clock, room[count:])
            count += driving < NEVER
    return count


@inlined
def _describe(
    world: World, index: int, seats: int, offer: Insertion, clock: tuple[int, int], room: np.ndarray
) -> None:
    terms, entry, (start, unit) = terms_of(world, world.bookings[index], offer), room[0], clock
    entry["vehicle"], entry["added_driving"] = offer.vehicle, offer.cost / unit
    entry["pickup_time"] = (on_the_clock(world.rules, terms.pickup) - start) / unit
    entry["dropoff_time"] = (on_the_clock(world.rules, terms.dropoff) - start) / unit
    entry["delay_to_others"] = terms.delay_to_others / unit
    entry["occupancy"] = world.plans.vehicles[offer.vehicle]["seats"] % PRIVATE
    entry["peak_occupancy"] = terms.most_others + seats % PRIVATE
    entry["visits_before_pickup"] = offer.pickup_gap
    entry["visits_before_dropoff"] = offer.dropoff_gap


@kernel
def answer(world: World, index: int, number: int, pickup_gap: int, dropoff_gap: int) -> None:
    """Give a booking to a vehicle, unless its `number` is REJECTED."""
    if number != REJECTED:
        offer = Insertion(0, number, pickup_gap, dropoff_gap)
        assign(world, index, offer, world.bookings[index]["time"])
        note_change(world, number)
    if world.rules.rebalance:
        rebalance(world, index)
