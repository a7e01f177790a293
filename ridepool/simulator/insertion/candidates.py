"""The first pass of the search: where in some vehicles' plans a pick-up may fit.

It reads only travel times *to* the origin, which are one row of the table. Conditions are joined
with `&` and added to a count, because the processor could not predict a branch on them.
"""

from typing import Any, NamedTuple

import numpy as np

from ridepool.base.compiling import inlined, signed
from ridepool.simulator.insertion.plans import (
    Insertion,
    Plans,
    arrival_after,
    least_delay_to,
    most_taken,
    no_offer,
)
from ridepool.simulator.insertion.rules import Costs
from ridepool.simulator.insertion.world import World
from ridepool.simulator.kernels.filtering import padded
from ridepool.simulator.kernels.prefetching import prefetch

VISITS_PER_CACHE_LINE, VISITS_READ_AHEAD = 2, 12

# A gap before a visit, with the pick-up put into it.
CANDIDATE = np.dtype(
    [
        ("spare", "i8"),  # from the pick-up to the latest time for that visit
        ("cost", "i8"),  # if the way from the origin to that visit took no time
        ("delay_cost", "i4"),  # that visit's
        ("next_stop", "u4"),
        ("vehicle", "u4"),
        ("gap", "u4"),
    ],
    align=True,
)


class Scratch(NamedTuple):
    """Room for the search's lists."""

    least_costs: np.ndarray  # per vehicle, as `bound_offers` gives them
    candidates: np.ndarray  # CANDIDATE records
    sink: np.ndarray  # for a result that the compiler must not optimise away


def scratch_for(plans: Plans) -> Scratch:
    least_costs = np.zeros(padded(len(plans.vehicles)), np.uint8)
    return Scratch(least_costs, np.zeros(plans.visits.size, CANDIDATE), np.zeros(1, np.int64))


class Enquiry(NamedTuple):
    """What a search looks for: an offer below `cost`."""

    now: int
    cost: int
    costs: Costs  # the rules' own, as a constant: the compiler then drops the terms that are zero


@inlined
def list_candidates(
    world: World, scratch: Scratch, booking: Any, enquiry: Enquiry, numbers: np.ndarray
) -> tuple[int, Insertion]:
    """Fill in the candidates, in order of vehicle and gap.

    Returns their number, and the best offer that adds the trip at the end of a plan.
    """
    streets, rules, plans, costs = world.streets, world.rules, world.plans, enquiry.costs
    to_origin, now = streets.ticks_to[booking["origin"]], enquiry.now
    ride = rules.stop_ticks + booking["direct"]
    latest = min(booking["latest_pickup"], booking["latest_dropoff"] - ride)
    if costs.rider:  # any later, the rider's own time costs too much
        latest = min(latest, booking["time"] + enquiry.cost // costs.rider - ride)
    count, best = 0, no_offer(enquiry.cost)
    scratch.sink[0] = _read_plans(plans, numbers)
    for number in numbers:
        vehicle, plan = plans.vehicles[number], plans.visits[number]
        leaving, seats = max(vehicle["time"], now), vehicle["seats"]
        ticks, most_seats = to_origin[vehicle["node"]], most_taken(vehicle, booking)
        pickup, gap, visit_count = leaving + ticks, 0, vehicle["visit_count"]
        # No gap reaches the origin sooner than the one before, so the first late one ends it.
        while min(latest - pickup, visit_count - 1 - gap) >= 0:
            visit, candidate = plan[np.uint64(gap)], scratch.candidates[np.uint64(count)]
            time, spare, stop = visit["time"], visit["latest"] - pickup, visit["stop"]
            per_tick = delay_cost(costs, visit)
            candidate["vehicle"], candidate["gap"], candidate["spare"] = number, gap, spare
            candidate["next_stop"], candidate["delay_cost"] = stop, per_tick
            own_cost = costs.rider * (pickup + ride - booking["time"])
            detour = ticks - max(time - leaving, 0)
            candidate["cost"] = costs.driving * detour + per_tick * (pickup - time) + own_cost
            delay = least_delay_to(time, pickup, rules, (ticks > 0) & (stop != booking["origin"]))
            least_cost = costs.driving * max(detour, 0) + per_tick * delay + own_cost
            may_fit = (seats <= most_seats) & (time + delay <= visit["latest"])
            count += may_fit & (least_cost < enquiry.cost)
            leaving, seats, ticks = time + rules.stop_ticks, visit["seats"], to_origin[stop]
            pickup, gap = arrival_after(time, ticks, rules), gap + 1
        cost = (
            costs.driving * (ticks + booking["direct"])
            + costs.vehicle * (pickup + ride + rules.stop_ticks - leaving)
            + costs.rider * (pickup + ride - booking["time"])
        )
        if (pickup <= latest) & (cost < best.cost) & (most_seats >= 0):
            best = Insertion(cost, signed(number), gap, gap)
    return count, best


@inlined
def delay_cost(costs: Costs, record: Any) -> int:
    """That of a visit or a candidate, which need not be read where time is free."""
    return record["delay_cost"] if costs.vehicle or costs.rider else 0


@inlined
def _read_plans(plans: Plans, numbers: np.ndarray) -> int:
    """Bring them into the cache together, and not one by one. The caller must store the result."""
    total = 0
    for number in numbers:
        total += plans.vehicles[number]["visit_count"]
    for number in numbers:
        last = max(plans.vehicles[number]["visit_count"] - 1, 0)
        for place in range(0, VISITS_READ_AHEAD, VISITS_PER_CACHE_LINE):
            prefetch(plans.visits, number, np.uint64(min(place, last)))
    return total
