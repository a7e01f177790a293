"""The search for the cheapest insertion where the speed changes with the time of day.

A delay can then move a stop into other traffic, so it does not shift all later visits alike. Each
insertion that might win is timed anew.
"""

from typing import Any

import numpy as np

from ridepool.base.compiling import inlined, seldom_called, signed
from ridepool.simulator.insertion.assigning import cost_of_plan
from ridepool.simulator.insertion.candidates import Enquiry
from ridepool.simulator.insertion.plans import Insertion, arrival_in_traffic, most_taken, no_offer
from ridepool.simulator.insertion.rules import later
from ridepool.simulator.insertion.world import World
from ridepool.simulator.marks import NEVER

# In place of a cost: the plan fails before the drop-off is over, and so would with any later one.
HOPELESS = NEVER + 1


@seldom_called
def best_retimed_offer(
    world: World, booking: Any, enquiry: Enquiry, numbers: np.ndarray
) -> Insertion:
    rules, best = world.rules, no_offer(enquiry.cost)
    for listed in numbers:
        number = signed(listed)
        for gap in range(world.plans.vehicles[number]["visit_count"] + 1):
            pickup = pickup_in_gap(world, booking, number, gap, enquiry.now)
            own_cost = rules.costs.rider * (pickup + booking["direct"] - booking["time"])
            if pickup > booking["latest_pickup"] or own_cost >= best.cost:
                break
            others_cost = least_cost_of_pickup(world, booking, number, gap, pickup)
            if others_cost < best.cost - own_cost:
                start = Insertion(own_cost + others_cost, number, gap, gap)
                best = _try_dropoffs(world, booking, start, enquiry.now, pickup, best)
    return best


@inlined
def pickup_in_gap(world: World, booking: Any, number: int, gap: int, now: int) -> int:
    vehicle, to_origin = world.plans.vehicles[number], world.streets.ticks_to[booking["origin"]]
    if gap == 0:
        return max(vehicle["time"], now) + to_origin[vehicle["node"]]
    before = world.plans.visits[number, gap - 1]
    return arrival_in_traffic(before["time"], to_origin[before["stop"]], world.rules)


@inlined
def least_cost_of_pickup(world: World, booking: Any, number: int, gap: int, pickup: int) -> int:
    """To the vehicle and its other riders; NEVER if it is bound to break a promise to them."""
    rules, vehicle, ticks_to = world.rules, world.plans.vehicles[number], world.streets.ticks_to
    if gap == vehicle["visit_count"]:
        return 0
    visit, origin = world.plans.visits[number, gap], booking["origin"]
    before = world.plans.visits[number, gap - 1]["stop"] if gap else vehicle["node"]
    onwards = ticks_to[visit["stop"], origin]
    # A stop that is delayed into slower traffic takes less driving time, and makes up a little.
    made_up = rules.stop_spread * (vehicle["visit_count"] - 1 - gap)
    delay = max(arrival_in_traffic(pickup, onwards, rules) - visit["time"] - made_up, 0)
    if visit["time"] + delay > visit["latest"]:
        return NEVER
    detour = ticks_to[origin, before] + onwards - ticks_to[visit["stop"], before]
    return rules.costs.driving * detour + visit["delay_cost"] * delay


@inlined
def _try_dropoffs(
    world: World, booking: Any, start: Insertion, now: int, pickup: int, best: Insertion
) -> Insertion:
    """`start` has the pick-up's gap, and the least cost of an offer that picks up there."""
    costs, (least_cost, number, gap, _) = world.rules.costs, start
    old_cost = cost_of_plan(world, number) + costs.driving * driving_of_plan(world, number)
    for dropoff_gap in range(gap, world.plans.vehicles[number]["visit_count"] + 1):
        # Any later, the rider's own time costs too much.
        spare = (best.cost - least_cost) // costs.rider if costs.rider else NEVER
        insertion = Insertion(0, number, gap, dropoff_gap)
        cost = cost_with(world, booking, insertion, now, pickup + booking["direct"] + spare)
        if cost == HOPELESS:
            break
        if cost < NEVER and cost - old_cost < best.cost:
            best = Insertion(cost - old_cost, number, gap, dropoff_gap)
    return best


@inlined
def driving_of_plan(world: World, number: int) -> int:
    vehicle, ticks = world.plans.vehicles[number], 0
    node = vehicle["node"]
    for visit in world.plans.visits[number, : vehicle["visit_count"]]:
        ticks, node = ticks + world.streets.ticks_to[visit["stop"], node], visit["stop"]
    return ticks


@inlined
def cost_with(world: World, booking: Any, insertion: Insertion, now: int, latest: int) -> int:
    """Of the whole plan with the booking in it; at least NEVER if that breaks a promise.

    The booking's drop-off must begin by `latest`, too.
    """
    rules, costs, (_, number, pickup_gap, dropoff_gap) = world.rules, world.rules.costs, insertion
    vehicle, plan = world.plans.vehicles[number], world.plans.visits[number]
    leaving = max(vehicle["time"], now)
    time, node, seats, cost = leaving, vehicle["node"], signed(vehicle["seats"]), 0
    for place in range(vehicle["visit_count"] + 2):
        rider, boards = booking, place == pickup_gap
        if place != pickup_gap and place != dropoff_gap + 1:
            visit = plan[np.uint64(place - (place > pickup_gap) - (place > dropoff_gap + 1))]
            rider, boards = world.bookings[visit["booking"]], visit["boarding"] > 0
        stop = rider["origin"] if boards else rider["destination"]
        drive, node = world.streets.ticks_to[stop, node], stop
        time = arrival_in_traffic(time, drive, rules) if place else time + drive
        is_full = boards and seats > most_taken(vehicle, rider)
        seats += rider["seats"] if boards else -rider["seats"]
        cost += costs.driving * drive + (0 if boards else costs.rider * (time - rider["time"]))
        if boards:
            rider["end_of_ride"] = (
                later(rules, time, rider["longest_ride"]) if rules.limits_rides else NEVER
            )
        promise = min(rider["latest_dropoff"], rider["end_of_ride"])
        promise = min(promise, latest) if place == dropoff_gap + 1 else promise
        if time > (rider["latest_pickup"] if boards else promise) or is_full:
            return HOPELESS if place <= dropoff_gap + 1 else NEVER
    return cost + costs.vehicle * (time + rules.stop_ticks - leaving)
