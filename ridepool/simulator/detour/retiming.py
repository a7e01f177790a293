"""The search for the cheapest insertion where the speed changes with the time of day.

A delay can then move a stop into other traffic, so it does not shift all later visits alike. Each
insertion that might win is timed anew.
"""

from typing import Any

import numpy as np

from ridepool.simulator.compiling import inlined, seldom_called, signed
from ridepool.simulator.detour.assigning import cost_of_plan
from ridepool.simulator.detour.candidates import Enquiry
from ridepool.simulator.detour.plans import Insertion, arrival_in_traffic, no_offer
from ridepool.simulator.detour.rules import later
from ridepool.simulator.detour.world import World
from ridepool.simulator.marks import NEVER

# In place of a cost: the plan fails before the drop-off is over, and so would with any later one.
HOPELESS = NEVER + 1


@seldom_called
def best_retimed_offer(world: World, booking: Any, enquiry: Enquiry) -> Insertion:
    rules, to_origin = world.rules, world.streets.ticks_to[booking["origin"]]
    best = no_offer(enquiry.cost)
    for number in range(enquiry.first, enquiry.end):
        vehicle, plan = world.plans.vehicles[number], world.plans.visits[number]
        leaving = max(vehicle["time"], enquiry.now)
        for gap in range(vehicle["visit_count"] + 1):
            pickup = leaving + to_origin[vehicle["node"]]
            if gap:
                before = plan[gap - 1]
                pickup = arrival_in_traffic(before["time"], to_origin[before["stop"]], rules)
            least_cost = rules.costs.rider * (pickup + booking["direct"] - booking["time"])
            if pickup > booking["latest_pickup"] or least_cost >= best.cost:
                break
            old_cost = cost_of_plan(world, number) + rules.costs.driving * _driving(world, number)
            for dropoff_gap in range(gap, vehicle["visit_count"] + 1):
                cost = _cost_with(world, booking, Insertion(0, number, gap, dropoff_gap), leaving)
                if cost == HOPELESS:
                    break
                if cost < NEVER and cost - old_cost < best.cost:
                    best = Insertion(cost - old_cost, number, gap, dropoff_gap)
    return best


@inlined
def _driving(world: World, number: int) -> int:
    vehicle, ticks = world.plans.vehicles[number], 0
    node = vehicle["node"]
    for visit in world.plans.visits[number, : vehicle["visit_count"]]:
        ticks, node = ticks + world.streets.ticks_to[visit["stop"], node], visit["stop"]
    return ticks


@inlined
def _cost_with(world: World, booking: Any, insertion: Insertion, leaving: int) -> int:
    """Of the whole plan with the booking in it; at least NEVER if that breaks a promise."""
    rules, costs, (_, number, pickup_gap, dropoff_gap) = world.rules, world.rules.costs, insertion
    vehicle, plan = world.plans.vehicles[number], world.plans.visits[number]
    time, node, seats, cost = leaving, vehicle["node"], signed(vehicle["seats"]), 0
    for place in range(vehicle["visit_count"] + 2):
        rider, boards = booking, place == pickup_gap
        if place != pickup_gap and place != dropoff_gap + 1:
            visit = plan[np.uint64(place - (place > pickup_gap) - (place > dropoff_gap + 1))]
            rider, boards = world.bookings[visit["booking"]], visit["boarding"] > 0
        stop = rider["origin"] if boards else rider["destination"]
        drive, node = world.streets.ticks_to[stop, node], stop
        time = arrival_in_traffic(time, drive, rules) if place else time + drive
        seats += rider["seats"] if boards else -rider["seats"]
        cost += costs.driving * drive + (0 if boards else costs.rider * (time - rider["time"]))
        if boards:
            rider["end_of_ride"] = later(rules, time, rider["longest_ride"])
        promise = min(rider["latest_dropoff"], rider["end_of_ride"])
        if time > (rider["latest_pickup"] if boards else promise) or seats > rules.capacity:
            return HOPELESS if place <= dropoff_gap + 1 else NEVER
    return cost + costs.vehicle * (time + rules.stop_ticks - leaving)
