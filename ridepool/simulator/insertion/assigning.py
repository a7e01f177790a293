"""Putting a booking into a vehicle's plan, and taking it out again."""

from ridepool.base.compiling import inlined, signed
from ridepool.simulator.insertion.plans import Insertion, dropoff_place, insert_visit, time_plan
from ridepool.simulator.insertion.world import World
from ridepool.simulator.trips import REJECTED


@inlined
def assign(world: World, index: int, offer: Insertion, now: int) -> None:
    booking, vehicle = world.bookings[index], world.plans.vehicles[offer.vehicle]
    if vehicle["visit_count"] == 0:
        world.zones.free[world.zones.of_stop[vehicle["target"]]] -= 1
    booking["vehicle"] = offer.vehicle
    vehicle["time"] = max(vehicle["time"], now)
    plans, number, seats = world.plans, offer.vehicle, booking["seats"]
    insert_visit(plans, number, offer.dropoff_gap, index, booking["destination"], -seats)
    insert_visit(plans, number, offer.pickup_gap, index, booking["origin"], seats)
    time_plan(world.streets, world.rules, vehicle, plans.visits[number], world.bookings)


@inlined
def withdraw(world: World, index: int) -> Insertion:
    """Take a waiting rider out of their plan. Returns the offer that would put them back.

    Nobody else is served later for it.
    """
    number = signed(world.bookings[index]["vehicle"])
    vehicle, plan = world.plans.vehicles[number], world.plans.visits[number]
    cost, first = cost_of_plan(world, number), 0
    while plan[first]["booking"] != index:
        first += 1
    second = dropoff_place(plan, first)
    vehicle["visit_count"] -= 2
    for place in range(first, vehicle["visit_count"]):
        plan[place] = plan[place + 1 + (place + 1 >= second)]
    world.bookings[index]["vehicle"] = REJECTED
    if vehicle["visit_count"]:
        time_plan(world.streets, world.rules, vehicle, plan, world.bookings)
    else:
        world.zones.free[world.zones.of_stop[vehicle["target"]]] += 1
    return Insertion(cost - cost_of_plan(world, number), number, first, second - 1)


@inlined
def cost_of_plan(world: World, number: int) -> int:
    """Of the vehicle's time and the riders'."""
    vehicle, plan = world.plans.vehicles[number], world.plans.visits[number]
    costs, riders, end = world.rules.costs, 0, vehicle["time"]
    for place in range(vehicle["visit_count"]):
        visit = plan[place]
        riders += (visit["boarding"] < 0) * (
            visit["time"] - world.bookings[visit["booking"]]["time"]
        )
        end = visit["time"] + world.rules.stop_ticks
    return costs.vehicle * (end - vehicle["time"]) + costs.rider * riders
