"""The cheapest insertion into the plans of some vehicles.

Its second pass is here. It needs travel times *from* the origin, each in another row of the
table, and asks for them some candidates ahead.
"""

from typing import Any

import numpy as np

from ridepool.base.compiling import inlined, signed
from ridepool.simulator.insertion.bookings import PRIVATE
from ridepool.simulator.insertion.candidates import Enquiry, Scratch, delay_cost, list_candidates
from ridepool.simulator.insertion.plans import (
    Insertion,
    arrival_after,
    dropoff_place,
    least_delay_to,
    most_taken,
    no_offer,
)
from ridepool.simulator.insertion.retiming import best_retimed_offer
from ridepool.simulator.insertion.rules import Costs
from ridepool.simulator.insertion.world import World
from ridepool.simulator.kernels.prefetching import prefetch

LOOK_AHEAD = 16  # candidates


@inlined
def best_offer_among(
    world: World, scratch: Scratch, booking: Any, enquiry: Enquiry, numbers: np.ndarray
) -> Insertion:
    """Of equal offers, it is the first in the order of `numbers` and of the gaps."""
    if world.rules.traffic.size:
        return best_retimed_offer(world, booking, enquiry, numbers)
    ride = world.rules.stop_ticks + booking["direct"]
    if booking["seats"] % PRIVATE > world.rules.capacity or ride > booking["longest_ride"]:
        return no_offer(enquiry.cost)
    count, appended = list_candidates(world, scratch, booking, enquiry, numbers)
    # The search starts just above that offer, because an equal one may win the tie.
    bound = no_offer(min(appended.cost + 1, enquiry.cost))
    inserted = _best_insertion(world, enquiry.costs, scratch.candidates[:count], booking, bound)
    return inserted if inserted < appended else appended


@inlined
def _best_insertion(
    world: World, costs: Costs, candidates: np.ndarray, booking: Any, best: Insertion
) -> Insertion:
    ticks_to, rules, origin = world.streets.ticks_to, world.rules, booking["origin"]
    for candidate in candidates[:LOOK_AHEAD]:
        prefetch(ticks_to, candidate["next_stop"], origin)
    for index in range(len(candidates)):
        ahead = candidates[np.uint64(min(index + LOOK_AHEAD, len(candidates) - 1))]
        prefetch(ticks_to, ahead["next_stop"], origin)
        candidate = candidates[index]
        onwards = ticks_to[candidate["next_stop"], origin]
        leg = arrival_after(0, onwards, rules)
        cost = candidate["cost"] + costs.driving * onwards + delay_cost(costs, candidate) * leg
        # The drop-off can only add cost and delay, so the pick-up alone must pass.
        if min(candidate["spare"] - leg, best.cost - 1 - cost) >= 0:
            best = _try_dropoffs(world, costs, candidate, booking, cost, best)
    return best


@inlined
def _try_dropoffs(
    world: World, costs: Costs, candidate: Any, booking: Any, pickup_cost: int, best: Insertion
) -> Insertion:
    """The better of `best` and the offers that pick up in a candidate's gap."""
    ticks_to, rules = world.streets.ticks_to, world.rules
    number, gap = signed(candidate["vehicle"]), signed(candidate["gap"])
    plan = world.plans.visits[number, : world.plans.vehicles[number]["visit_count"]]
    pickup = plan[gap]["latest"] - candidate["spare"]
    onwards = ticks_to[candidate["next_stop"], booking["origin"]]
    delay = arrival_after(pickup, onwards, rules) - plan[gap]["time"]
    latest = min(booking["latest_dropoff"], pickup + booking["longest_ride"])
    direct_dropoff = pickup + rules.stop_ticks + booking["direct"]
    # The drop-off follows a visit at `arrival`, which is the pick-up at first.
    arrival, to_destination = pickup, booking["direct"]
    for dropoff_gap in range(gap, len(plan) + 1):
        dropoff = arrival_after(arrival, to_destination, rules)
        cost = pickup_cost + costs.rider * (dropoff - direct_dropoff)
        if dropoff > latest or cost >= best.cost:  # and so it is in every later gap
            break
        if dropoff_gap == len(plan):
            cost += costs.driving * to_destination + costs.vehicle * (dropoff - arrival)
            offer = Insertion(cost, number, gap, dropoff_gap)
            return (
                offer if cost < best.cost and _keeps_rides(world, plan, offer, delay, 0) else best
            )
        visit = plan[np.uint64(dropoff_gap)]
        planned, per_tick = visit["time"] + delay, delay_cost(costs, visit)
        is_new_stop = (to_destination > 0) & (visit["stop"] != booking["destination"])
        least_delay = least_delay_to(planned, dropoff, rules, is_new_stop)
        # The way back is slow to look up, so it must have a chance.
        if (planned + least_delay <= visit["latest"]) & (cost + per_tick * least_delay < best.cost):
            across = max(planned - arrival - rules.stop_ticks, 0)
            back = ticks_to[visit["stop"], booking["destination"]]
            second_delay = arrival_after(dropoff, back, rules) - planned
            cost += costs.driving * (to_destination + back - across) + per_tick * second_delay
            if (cost < best.cost) & (planned + second_delay <= visit["latest"]):
                offer = Insertion(cost, number, gap, dropoff_gap)
                best = offer if _keeps_rides(world, plan, offer, delay, second_delay) else best
        if visit["seats"] > most_taken(world.plans.vehicles[number], booking):
            break
        arrival = planned
        to_destination = ticks_to[booking["destination"], visit["stop"]]
    return best


@inlined
def _keeps_rides(
    world: World, plan: np.ndarray, offer: Insertion, first_delay: int, second_delay: int
) -> bool:
    """Whether the delays by the two new visits keep the rides of waiting riders short enough.

    For riders on board, the longest ride is already part of the latest drop-off.
    """
    if not world.rules.limits_rides:
        return True
    for start in range(offer.dropoff_gap):
        if plan[start]["boarding"] > 0:
            end = dropoff_place(plan, start)
            ride = plan[end]["time"] - plan[start]["time"]
            ride += first_delay * (start < offer.pickup_gap <= end)
            ride += second_delay * (offer.dropoff_gap <= end)
            if ride > world.bookings[plan[start]["booking"]]["longest_ride"]:
                return False
    return True
