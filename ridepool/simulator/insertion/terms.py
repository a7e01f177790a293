"""What an offer means for the riders, and whether a limit changed it."""

from typing import Any, NamedTuple

import numpy as np

from ridepool.base.compiling import inlined, seldom_called, signed
from ridepool.simulator.insertion.bookings import PRIVATE
from ridepool.simulator.insertion.candidates import Enquiry, Scratch
from ridepool.simulator.insertion.plans import Insertion, arrival_in_traffic, no_offer
from ridepool.simulator.insertion.rules import on_the_clock
from ridepool.simulator.insertion.search import NOBODY, best_offer
from ridepool.simulator.insertion.world import World
from ridepool.simulator.trips import REJECTED


class Terms(NamedTuple):
    pickup: int
    dropoff: int
    delay_to_others: int  # on the clock, summed over their drop-offs
    most_others: int  # seats that they take at once during the ride


@seldom_called
def terms_of(world: World, booking: Any, offer: Insertion) -> Terms:
    if offer.vehicle == REJECTED:
        return Terms(0, 0, 0, 0)
    rules, (_, number, pickup_gap, dropoff_gap) = world.rules, offer
    vehicle, plan = world.plans.vehicles[number], world.plans.visits[number]
    time, node = max(vehicle["time"], booking["time"]), vehicle["node"]
    pickup, dropoff, delay, most_others = 0, 0, 0, signed(vehicle["seats"])
    for place in range(vehicle["visit_count"] + 2):
        is_own = place == pickup_gap or place == dropoff_gap + 1
        visit = plan[
            np.uint64(0 if is_own else place - (place > pickup_gap) - (place > dropoff_gap))
        ]
        own_stop = booking["origin"] if place == pickup_gap else booking["destination"]
        stop = own_stop if is_own else visit["stop"]
        drive, node = world.streets.ticks_to[stop, node], stop
        time = arrival_in_traffic(time, drive, rules) if place else time + drive
        if is_own:
            pickup, dropoff = (time, time) if place == pickup_gap else (pickup, time)
            continue
        if visit["boarding"] < 0:
            delay += on_the_clock(rules, time) - on_the_clock(rules, visit["time"])
        if place <= dropoff_gap:
            most_others = max(visit["seats"], most_others * (place > pickup_gap))
    return Terms(pickup, dropoff, delay, most_others % PRIVATE)


@inlined
def first_offer(world: World, scratch: Scratch, booking: Any, enquiry: Enquiry) -> Insertion:
    """The best offer for a new booking. On request, it notes whether a limit changed it.

    One call in a loop compiles faster than two calls.
    """
    seats, offer, seatless = booking["seats"], no_offer(0), no_offer(0)
    for needs_seats in range(0 if world.rules.measures_delay else 1, 2):
        booking["seats"] = seats * needs_seats
        seatless, offer = offer, best_offer(world, scratch, booking, enquiry, NOBODY)
    if world.rules.measures_delay and offer != seatless:
        times, other_times = terms_of(world, booking, offer), terms_of(world, booking, seatless)
        booking["delayed"] = offer.vehicle != seatless.vehicle or times[:2] != other_times[:2]
    return offer
