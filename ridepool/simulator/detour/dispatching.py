"""The kernel of the detour dispatcher: what happens at each request."""

from ridepool.simulator.compiling import inlined, kernel
from ridepool.simulator.detour.candidates import Scratch
from ridepool.simulator.detour.moving import World, move_fleet
from ridepool.simulator.detour.plans import insert_visit, schedule
from ridepool.simulator.detour.rebalancing import count_request, send_spare_vehicle
from ridepool.simulator.detour.search import Insertion, best_offer
from ridepool.simulator.trips import REJECTED


@kernel
def dispatch(world: World, scratch: Scratch, start: int, until: int) -> int:
    """Serve the bookings from `start` on, and then move the fleet up to the time `until`.

    Returns the index of the first booking left unserved: their number, unless the plans need
    more room first.
    """
    streets, rules, plans, zones = world.streets, world.rules, world.plans, world.zones
    for index in range(start, len(world.bookings) + 1):
        finished = index == len(world.bookings)
        move_fleet(world, until if finished else world.bookings[index]["time"])
        if finished:
            break
        booking = world.bookings[index]
        offer = best_offer(streets, rules, plans, scratch, booking)
        if offer.vehicle != REJECTED:
            if plans.vehicles[offer.vehicle]["visit_count"] + 2 > plans.visits.shape[1]:
                return index
            _accept(world, offer, index)
        if rules.rebalance:
            count_request(zones, booking, world.first_request + index)
            send_spare_vehicle(streets, plans, zones, booking["origin"], booking["time"])
    return len(world.bookings)


@inlined
def _accept(world: World, offer: Insertion, index: int) -> None:
    booking, vehicle = world.bookings[index], world.plans.vehicles[offer.vehicle]
    if vehicle["visit_count"] == 0:
        world.zones.free[world.zones.of_stop[vehicle["target"]]] -= 1
    booking["vehicle"] = offer.vehicle
    vehicle["time"] = max(vehicle["time"], booking["time"])
    plans, number, seats = world.plans, offer.vehicle, booking["seats"]
    insert_visit(plans, number, offer.dropoff_gap, index, booking["destination"], -seats)
    insert_visit(plans, number, offer.pickup_gap, index, booking["origin"], seats)
    schedule(world.streets, world.rules, vehicle, plans.visits[number], world.bookings)
