"""Moving the vehicles along their plans, and counting what they drive."""

from typing import Any

from ridepool.base.compiling import inlined
from ridepool.model.routes import DROPOFF, NO_REQUEST, PICKUP, REPOSITION
from ridepool.simulator.insertion.bounds import renew
from ridepool.simulator.insertion.logbook import STREET, is_full, note
from ridepool.simulator.insertion.plans import OFF_DUTY, stands, time_plan
from ridepool.simulator.insertion.revenue import count_street, count_visit
from ridepool.simulator.insertion.rules import later, on_the_clock
from ridepool.simulator.insertion.world import World
from ridepool.simulator.kernels.filtering import list_between
from ridepool.simulator.kernels.shortest_paths import next_street, prefetch_choice
from ridepool.simulator.kernels.streets import path_draw
from ridepool.simulator.marks import NEVER


@inlined
def move_fleet(world: World, now: int) -> None:
    """Make every visit due by `now`, and enter every street that is entered before `now`."""
    vehicles = world.plans.vehicles
    due = world.listed[: list_between(world.due, len(vehicles), 0, now, world.listed)]
    for number in due:
        vehicle = vehicles[number]
        prefetch_choice(world.signposts, world.streets, vehicle["node"], vehicle["target"])
    for number in due:
        vehicle = vehicles[number]
        while vehicle["time"] <= now:
            if is_full(world.logbook):
                return
            if vehicle["node"] != vehicle["target"] and vehicle["time"] < now:
                _enter_street(world, vehicle, number)
            elif vehicle["node"] == vehicle["target"] and vehicle["visit_count"]:
                _make_stop(world, vehicle, number)
            else:
                break
        world.due[number] = NEVER if stands(vehicle) else vehicle["time"]
        if stands(vehicle) or vehicle["time"] > world.bounds.expiry[number]:
            renew(world.bounds, world.rules, world.plans, number)


@inlined
def _enter_street(world: World, vehicle: Any, number: int) -> None:
    streets, odometer = world.streets, world.odometer[0]
    draw = path_draw(world.rules.path_seed, number, vehicle["hops"])
    street = next_street(world.signposts, streets, vehicle["node"], vehicle["target"], draw)
    vehicle["node"] = street["head"]
    vehicle["time"] += street["ticks"]
    vehicle["hops"] += 1
    odometer["busy_ticks"] += street["ticks"]
    odometer["length"] += street["length"]
    odometer["empty_length"] += street["length"] * (vehicle["seats"] == 0)
    if len(world.meters):
        count_street(world.meters[number], world.rules, vehicle, street)
    kind = STREET if vehicle["visit_count"] else REPOSITION
    entered = vehicle["time"] - street["ticks"]
    note(world.logbook, kind, number, vehicle, entered, NO_REQUEST, street["length"])


@inlined
def _make_stop(world: World, vehicle: Any, number: int) -> None:
    """Make all the visits that come next at the vehicle's node."""
    rules, plan, made = world.rules, world.plans.visits[number], 0
    arrival = vehicle["time"]
    vehicle["time"] = later(rules, arrival, rules.stop_ticks)
    world.odometer[0]["busy_ticks"] += vehicle["time"] - arrival
    while made < vehicle["visit_count"] and plan[made]["stop"] == vehicle["node"]:
        visit = plan[made]
        booking = world.bookings[visit["booking"]]
        if visit["boarding"] > 0:
            booking["pickup"] = arrival
            booking["end_of_ride"] = later(rules, arrival, booking["longest_ride"])
            booking["latest_dropoff"] = min(booking["latest_dropoff"], booking["end_of_ride"])
        else:
            booking["dropoff"] = arrival
        vehicle["seats"] = visit["seats"]
        kind = PICKUP if visit["boarding"] > 0 else DROPOFF
        request = world.first_request + visit["booking"]
        note(world.logbook, kind, number, vehicle, arrival, request, 0.0)
        if len(world.meters):
            count_visit(world.meters[number], on_the_clock(rules, arrival), kind == PICKUP)
        made += 1
    vehicle["visit_count"] -= made
    for place in range(vehicle["visit_count"]):
        plan[place] = plan[place + made]
    if vehicle["visit_count"] == 0:
        world.zones.free[world.zones.of_stop[vehicle["target"]]] += vehicle["capacity"] != OFF_DUTY
    elif rules.limits_rides:  # those who boarded may now have to arrive sooner
        time_plan(world.streets, rules, vehicle, plan, world.bookings)
    else:
        vehicle["target"] = plan[0]["stop"]
