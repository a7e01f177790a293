"""The first pass of the search: where in the fleet's plans a pick-up may fit.

It reads only travel times *to* the origin, which are one row of the table. Conditions are joined
with `&` and added to a count, because the processor could not predict a branch on them.
"""

from typing import Any, NamedTuple

import numpy as np

from ridepool.simulator.compiling import inlined, signed
from ridepool.simulator.detour.plans import Insertion, Plans, arrival_after, no_offer
from ridepool.simulator.detour.rules import Costs
from ridepool.simulator.detour.world import World
from ridepool.simulator.prefetching import read_row

# With fewer nodes per vehicle, plans touch so much of a row that it pays to load it whole.
NODES_PER_VEHICLE = 150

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

    within_reach: np.ndarray  # numbers of vehicles
    candidates: np.ndarray  # CANDIDATE records
    sink: np.ndarray  # for a result that the compiler must not optimise away


def scratch_for(plans: Plans) -> Scratch:
    within_reach = np.zeros(len(plans.vehicles), dtype=np.uint32)
    return Scratch(within_reach, np.zeros(plans.visits.size, CANDIDATE), np.zeros(1, np.int64))


class Enquiry(NamedTuple):
    """What a search looks for: an offer below `cost` from the vehicles `first` up to `end`."""

    now: int
    cost: int
    first: int
    end: int
    costs: Costs  # the rules' own, as a constant: the compiler then drops the terms that are zero


@inlined
def list_candidates(
    world: World, scratch: Scratch, booking: Any, enquiry: Enquiry
) -> tuple[int, Insertion]:
    """Fill in the candidates, in order of vehicle and gap.

    Returns their number, and the best offer that adds the trip at the end of a plan.
    """
    streets, rules, plans, costs = world.streets, world.rules, world.plans, enquiry.costs
    to_origin, now = streets.ticks_to[booking["origin"]], enquiry.now
    if len(to_origin) < NODES_PER_VEHICLE * (enquiry.end - enquiry.first):
        scratch.sink[0] = read_row(streets, booking["origin"])
    ride = rules.stop_ticks + booking["direct"]
    latest = min(booking["latest_pickup"], booking["latest_dropoff"] - ride)
    if costs.rider:  # any later, the rider's own time costs too much
        latest = min(latest, booking["time"] + enquiry.cost // costs.rider - ride)
    most_seats = rules.capacity - booking["seats"]
    count, best = 0, no_offer(enquiry.cost)
    for index in range(_list_within_reach(plans, to_origin, enquiry, latest, scratch.within_reach)):
        number = scratch.within_reach[index]
        vehicle, plan = plans.vehicles[number], plans.visits[number]
        leaving, seats = max(vehicle["time"], now), vehicle["seats"]
        ticks = to_origin[vehicle["node"]]
        pickup, gap, visit_count = leaving + ticks, 0, vehicle["visit_count"]
        # No gap reaches the origin sooner than the one before, so the first late one ends it.
        while min(latest - pickup, visit_count - 1 - gap) >= 0:
            visit, candidate = plan[np.uint64(gap)], scratch.candidates[np.uint64(count)]
            time, spare, stop = visit["time"], visit["latest"] - pickup, visit["stop"]
            per_tick = delay_cost(costs, visit)
            candidate["vehicle"], candidate["gap"], candidate["spare"] = number, gap, spare
            candidate["next_stop"], candidate["delay_cost"] = stop, per_tick
            candidate["cost"] = (
                costs.driving * (ticks - max(time - leaving, 0))
                + per_tick * (pickup - time)
                + costs.rider * (pickup + ride - booking["time"])
            )
            count += (seats <= most_seats) & (spare >= 0)
            leaving, seats, ticks = time + rules.stop_ticks, visit["seats"], to_origin[stop]
            pickup, gap = arrival_after(time, ticks, rules), gap + 1
        cost = (
            costs.driving * (ticks + booking["direct"])
            + costs.vehicle * (pickup + ride + rules.stop_ticks - leaving)
            + costs.rider * (pickup + ride - booking["time"])
        )
        if (pickup <= latest) & (cost < best.cost):
            best = Insertion(cost, signed(number), gap, gap)
    return count, best


@inlined
def delay_cost(costs: Costs, record: Any) -> int:
    """That of a visit or a candidate, which need not be read where time is free."""
    return record["delay_cost"] if costs.vehicle or costs.rider else 0


@inlined
def _list_within_reach(
    plans: Plans, to_origin: np.ndarray, enquiry: Enquiry, latest: int, numbers: np.ndarray
) -> int:
    """List the vehicles that would be in time if they drove straight there; returns how many."""
    count = 0
    for number in range(enquiry.first, enquiry.end):
        vehicle = plans.vehicles[np.uint64(number)]
        numbers[np.uint64(count)] = number
        count += max(vehicle["time"], enquiry.now) + to_origin[vehicle["node"]] <= latest
    return count
