"""The first pass of the search: where in the fleet's plans a pick-up may fit.

It reads only travel times *to* the origin, which are one row of the table. Conditions are joined
with `&` and added to a count, because the processor could not predict a branch on them.
"""

from typing import Any, NamedTuple

import numpy as np

from ridepool.simulator.compiling import inlined
from ridepool.simulator.detour.plans import NEVER, Plans, arrival_after
from ridepool.simulator.detour.rules import Rules
from ridepool.simulator.prefetching import read_row
from ridepool.simulator.streets import Streets
from ridepool.simulator.trips import REJECTED

# With fewer nodes per vehicle, plans touch so much of a row that it pays to load it whole.
NODES_PER_VEHICLE = 150

# A gap before a visit, with the pick-up put into it.
CANDIDATE = np.dtype(
    [
        ("pickup", "i8"),
        ("latest_next", "i8"),  # the latest time for that visit
        ("added", "i4"),  # ticks of driving to the origin, less those across the gap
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


class Shortlist(NamedTuple):
    length: int  # the number of candidates
    nearest_vehicle: int  # the one whose plan ends nearest to the origin, and in time
    nearest_ticks: int


@inlined
def list_candidates(
    streets: Streets, rules: Rules, plans: Plans, scratch: Scratch, booking: Any
) -> Shortlist:
    """Fill in the candidates, in order of vehicle and gap."""
    to_origin, now = streets.ticks_to[booking["origin"]], booking["time"]
    if len(to_origin) < NODES_PER_VEHICLE * len(plans.vehicles):
        scratch.sink[0] = read_row(streets, booking["origin"])
    # Even the direct ride must arrive in time.
    shortest_ride = rules.stop_ticks + booking["direct"]
    latest = min(booking["latest_pickup"], booking["latest_dropoff"] - shortest_ride)
    most_seats = rules.capacity - booking["seats"]
    count, nearest_vehicle, nearest_ticks = 0, REJECTED, NEVER
    for index in range(_list_within_reach(plans, to_origin, now, latest, scratch.within_reach)):
        number = scratch.within_reach[index]
        vehicle, plan = plans.vehicles[number], plans.visits[number]
        leaving, seats = max(vehicle["time"], now), vehicle["seats"]
        ticks = to_origin[vehicle["node"]]
        pickup, gap = leaving + ticks, 0
        # No gap reaches the origin sooner than the one before, so the first late one ends it.
        while min(latest - pickup, vehicle["visit_count"] - 1 - gap) >= 0:
            visit, candidate = plan[np.uint64(gap)], scratch.candidates[np.uint64(count)]
            candidate["vehicle"], candidate["gap"] = number, gap
            candidate["pickup"], candidate["latest_next"] = pickup, visit["latest"]
            candidate["added"] = ticks - max(visit["time"] - leaving, 0)
            candidate["next_stop"] = visit["stop"]
            count += (seats <= most_seats) & (pickup <= visit["latest"])
            leaving, seats = visit["time"] + rules.stop_ticks, visit["seats"]
            ticks = to_origin[visit["stop"]]
            pickup, gap = arrival_after(visit["time"], ticks, rules), gap + 1
        if (pickup <= latest) & (ticks < nearest_ticks):
            nearest_vehicle, nearest_ticks = int(np.int64(number)), ticks
    return Shortlist(count, nearest_vehicle, nearest_ticks)


@inlined
def _list_within_reach(
    plans: Plans, to_origin: np.ndarray, now: int, latest: int, numbers: np.ndarray
) -> int:
    """List the vehicles that would be in time if they drove straight there; returns how many."""
    count = 0
    for number in range(len(plans.vehicles)):
        vehicle = plans.vehicles[number]
        numbers[np.uint64(count)] = number
        count += max(vehicle["time"], now) + to_origin[vehicle["node"]] <= latest
    return count
