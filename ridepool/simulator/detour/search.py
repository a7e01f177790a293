"""The search for the insertion that adds the least driving time.

It has two passes. The first lists the gaps in which a pick-up may fit, from travel times *to*
the origin, which are one row of the table. The second needs the times *from* the origin, each
in another row, and by then those have been prefetched.
"""

from typing import Any, NamedTuple

import numpy as np

from ridepool.simulator.compiling import inlined
from ridepool.simulator.detour.plans import NEVER, Plans, arrival_after
from ridepool.simulator.detour.prefetching import prefetch, prefetch_row
from ridepool.simulator.detour.rules import Rules
from ridepool.simulator.streets import Streets
from ridepool.simulator.trips import REJECTED

# With fewer nodes per vehicle, plans touch so much of a row that it pays to load it whole.
NODES_PER_VEHICLE = 200

CANDIDATE = np.dtype(
    [
        ("pickup", "i8"),
        ("vehicle", "u4"),
        ("gap", "u4"),
        ("to_origin", "i4"),  # ticks of driving from the start of the gap
        ("drive", "i4"),  # ticks of driving across the gap, as planned so far
    ],
    align=True,
)


class Offer(NamedTuple):
    added: int  # ticks of driving
    vehicle: int
    pickup_gap: int
    dropoff_gap: int


@inlined
def best_offer(
    streets: Streets, rules: Rules, plans: Plans, candidates: np.ndarray, booking: Any
) -> Offer:
    """The cheapest offer; of equal ones, the lowest vehicle number and then the earliest gaps."""
    best = Offer(NEVER, REJECTED, 0, 0)
    for index in range(_list_candidates(streets, rules, plans, candidates, booking)):
        best = _try_pickup(streets, rules, plans, candidates[index], booking, best)
    return best


@inlined
def _list_candidates(
    streets: Streets, rules: Rules, plans: Plans, candidates: np.ndarray, booking: Any
) -> int:
    """Fill `candidates` in order of vehicle and gap, and return how many there are."""
    to_origin = streets.ticks_to[booking["origin"]]
    if len(to_origin) < NODES_PER_VEHICLE * len(plans.vehicles):
        prefetch_row(streets, booking["origin"])
    # Even the direct ride must arrive in time.
    shortest_ride = rules.stop_ticks + booking["direct"]
    latest = min(booking["latest_pickup"], booking["latest_dropoff"] - shortest_ride)
    most_seats = rules.capacity - booking["seats"]
    count = 0
    for number in range(len(plans.vehicles)):
        vehicle, plan = plans.vehicles[number], plans.visits[number]
        leaving, seats = max(vehicle["time"], booking["time"]), vehicle["seats"]
        ticks = to_origin[vehicle["node"]]
        pickup, gap = leaving + ticks, 0
        # No later gap reaches the origin sooner, so the first that is too late ends the plan.
        while pickup <= latest:
            candidate = candidates[count]
            candidate["vehicle"], candidate["gap"] = number, gap
            candidate["pickup"], candidate["to_origin"] = pickup, ticks
            if gap == vehicle["visit_count"]:
                count += seats <= most_seats
                break
            visit = plan[gap]
            candidate["drive"] = max(visit["time"] - leaving, 0)
            # The next visit cannot come before the pick-up.
            if seats <= most_seats and pickup <= visit["time"] + visit["slack"]:
                prefetch(streets.ticks_to, visit["stop"], booking["origin"])
                count += 1
            leaving, seats = visit["time"] + rules.stop_ticks, visit["seats"]
            ticks = to_origin[visit["stop"]]
            pickup, gap = arrival_after(visit["time"], ticks, rules), gap + 1
    return count


@inlined
def _try_pickup(
    streets: Streets, rules: Rules, plans: Plans, candidate: Any, booking: Any, best: Offer
) -> Offer:
    """The better of `best` and the offers that pick up in a candidate's gap."""
    number, gap = np.int64(candidate["vehicle"]), np.int64(candidate["gap"])
    plan, visit_count = plans.visits[number], plans.vehicles[number]["visit_count"]
    if gap == visit_count:
        added = candidate["to_origin"] + booking["direct"]
        return Offer(added, number, gap, gap) if added < best.added else best

    # Adding the drop-off can only add driving and delay, so the pick-up alone must pass.
    onwards = streets.ticks_to[plan[gap]["stop"], booking["origin"]]
    pickup_added = candidate["to_origin"] + onwards - candidate["drive"]
    delay = arrival_after(candidate["pickup"], onwards, rules) - plan[gap]["time"]
    if pickup_added >= best.added or delay > plan[gap]["slack"]:
        return best

    # The drop-off follows a visit at `arrival`, which is the pick-up at first.
    arrival, to_destination, drive = candidate["pickup"], booking["direct"], np.int64(onwards)
    for dropoff_gap in range(gap, visit_count + 1):
        dropoff = arrival_after(arrival, to_destination, rules)
        if dropoff > booking["latest_dropoff"]:  # and so it is in every later gap
            break
        added = pickup_added + to_destination
        if dropoff_gap == visit_count:
            return Offer(added, number, gap, dropoff_gap) if added < best.added else best
        visit = plan[dropoff_gap]
        if dropoff_gap > gap:
            drive = max(visit["time"] + delay - arrival - rules.stop_ticks, 0)
        # The way back to the plan is in another row. Skip it where even a free one would fail.
        if added - drive < best.added and dropoff <= visit["time"] + visit["slack"]:
            back = streets.ticks_to[visit["stop"], booking["destination"]]
            in_time = arrival_after(dropoff, back, rules) <= visit["time"] + visit["slack"]
            if in_time and added + back - drive < best.added:
                best = Offer(added + back - drive, number, gap, dropoff_gap)
        if visit["seats"] + booking["seats"] > rules.capacity:
            break
        arrival = visit["time"] + delay
        to_destination = streets.ticks_to[booking["destination"], visit["stop"]]
    return best
