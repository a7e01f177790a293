"""The kernel of the detour dispatcher: what happens at each request."""

from ridepool.base.compiling import kernel
from ridepool.simulator.insertion.assigning import assign
from ridepool.simulator.insertion.candidates import Enquiry, Scratch
from ridepool.simulator.insertion.duty import advance
from ridepool.simulator.insertion.rebalancing import rebalance
from ridepool.simulator.insertion.rules import Costs
from ridepool.simulator.insertion.terms import first_offer
from ridepool.simulator.insertion.world import World, note_change
from ridepool.simulator.marks import NEVER
from ridepool.simulator.trips import REJECTED

COSTS = Costs(driving=1)


@kernel
def dispatch(world: World, scratch: Scratch, start: int, until: int) -> int:
    """See `InsertionFleet._call_kernel`."""
    vehicles, room = world.plans.vehicles, world.plans.visits.shape[1]
    for index in range(start, len(world.bookings) + 1):
        finished = index == len(world.bookings)
        now = until if finished else world.bookings[index]["time"]
        if not advance(world, now) or finished:
            return index
        offer = first_offer(world, scratch, world.bookings[index], Enquiry(now, NEVER, COSTS))
        if offer.vehicle != REJECTED:
            if vehicles[offer.vehicle]["visit_count"] + 2 > room:
                return index
            assign(world, index, offer, now)
            note_change(world, offer.vehicle)
        if world.rules.rebalance:
            rebalance(world, index)
    return len(world.bookings)
