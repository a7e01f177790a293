"""The search for the insertion that adds the least driving time.

Its second pass is here. It needs travel times *from* the origin, each in another row of the
table, and asks for them some candidates ahead.
"""

from typing import Any, NamedTuple

import numpy as np

from ridepool.simulator.compiling import inlined
from ridepool.simulator.detour.candidates import Scratch, list_candidates
from ridepool.simulator.detour.plans import NEVER, Plans, arrival_after
from ridepool.simulator.detour.rules import Rules
from ridepool.simulator.prefetching import prefetch
from ridepool.simulator.streets import Streets
from ridepool.simulator.trips import REJECTED

LOOK_AHEAD = 16  # candidates


class Insertion(NamedTuple):
    added: int  # ticks of driving
    vehicle: int
    pickup_gap: int
    dropoff_gap: int


@inlined
def best_offer(
    streets: Streets, rules: Rules, plans: Plans, scratch: Scratch, booking: Any
) -> Insertion:
    """The cheapest offer; of equal ones, the lowest vehicle number and then the earliest gaps."""
    if booking["seats"] > rules.capacity:
        return Insertion(NEVER, REJECTED, 0, 0)
    count, nearest, ticks = list_candidates(streets, rules, plans, scratch, booking)
    end = int(np.int64(plans.vehicles[max(nearest, 0)]["visit_count"]))
    appended = Insertion(ticks + booking["direct"], nearest, end, end)
    # The search starts one tick above that offer, because an equal one may win the tie.
    bound = Insertion(appended.added + 1, REJECTED, 0, 0)
    inserted = _best_insertion(streets, rules, plans, scratch.candidates[:count], booking, bound)
    return inserted if inserted < appended else appended


@inlined
def _best_insertion(
    streets: Streets,
    rules: Rules,
    plans: Plans,
    candidates: np.ndarray,
    booking: Any,
    best: Insertion,
) -> Insertion:
    origin = booking["origin"]
    for index in range(len(candidates)):
        ahead = candidates[np.uint64(min(index + LOOK_AHEAD, len(candidates) - 1))]
        prefetch(streets.ticks_to, ahead["next_stop"], origin)
        candidate = candidates[index]
        onwards = streets.ticks_to[candidate["next_stop"], origin]
        # The drop-off can only add driving and delay, so the pick-up alone must pass.
        spare_time = candidate["latest_next"] - arrival_after(candidate["pickup"], onwards, rules)
        if min(spare_time, best.added - 1 - candidate["added"] - onwards) >= 0:
            best = _try_dropoffs(streets, rules, plans, candidate, booking, best)
    return best


@inlined
def _try_dropoffs(
    streets: Streets, rules: Rules, plans: Plans, candidate: Any, booking: Any, best: Insertion
) -> Insertion:
    """The better of `best` and the offers that pick up in a candidate's gap."""
    number, gap = int(np.int64(candidate["vehicle"])), int(np.int64(candidate["gap"]))
    plan, visit_count = plans.visits[number], plans.vehicles[number]["visit_count"]
    onwards = streets.ticks_to[candidate["next_stop"], booking["origin"]]
    delay = arrival_after(candidate["pickup"], onwards, rules) - plan[gap]["time"]
    # The drop-off follows a visit at `arrival`, which is the pick-up at first.
    arrival, to_destination = candidate["pickup"], booking["direct"]
    for dropoff_gap in range(gap, visit_count + 1):
        dropoff = arrival_after(arrival, to_destination, rules)
        if dropoff > booking["latest_dropoff"]:  # and so it is in every later gap
            break
        added = candidate["added"] + onwards + to_destination
        if dropoff_gap == visit_count:
            return Insertion(added, number, gap, dropoff_gap) if added < best.added else best
        visit = plan[np.uint64(dropoff_gap)]
        across = max(visit["time"] + delay - arrival - rules.stop_ticks, 0)
        back = streets.ticks_to[visit["stop"], booking["destination"]]
        added += back - across
        if (added < best.added) & (arrival_after(dropoff, back, rules) <= visit["latest"]):
            best = Insertion(added, number, gap, dropoff_gap)
        if visit["seats"] + booking["seats"] > rules.capacity:
            break
        arrival = visit["time"] + delay
        to_destination = streets.ticks_to[booking["destination"], visit["stop"]]
    return best
