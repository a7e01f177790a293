"""Driving along a plan, and adding a rider to it."""

from typing import Any

import numpy as np

from ridepool.base.compiling import inlined, polished, signed, unsigned
from ridepool.simulator.dispatchers.no_delay.boards import post, post_leg
from ridepool.simulator.dispatchers.no_delay.ends import enter_end, remove_end
from ridepool.simulator.dispatchers.no_delay.state import (
    NEVER,
    PRIVATE,
    STRIDE,
    Request,
    State,
    first_after,
)
from ridepool.simulator.kernels.shortest_paths import next_street, prefetch_signposts
from ridepool.simulator.kernels.streets import Streets, path_draw


@polished
def advance(state: State, streets: Streets, vehicle: int, now: int) -> None:
    """Drive until the first visit is the next node at `now`.

    A path depends only on the vehicle and its hop count, so a vehicle can wait to be moved
    until a search looks at it. That spares the simulator an event queue.
    """
    entry, plan, totals = state.vehicles[vehicle], state.visits[vehicle], state.totals[0]
    signposts, prefetched = state.paths.signposts, -1
    while plan[entry["first"]]["time"] < now and entry["first"] < entry["last"]:
        here, target = plan[entry["first"]], plan[entry["first"] + 1]
        if not len(state.paths.listed) and prefetched != target["node"]:  # a large network
            prefetched = target["node"]
            prefetch_signposts(signposts, prefetched)
        draw = path_draw(state.path_seed, vehicle, entry["hops"])
        street = next_street(signposts, streets, here["node"], target["node"], draw)
        entry["hops"] += 1
        entry["on_board"] = here["load"] % PRIVATE
        totals["length"] += street["length"]
        totals["empty_length"] += street["length"] * (here["load"] == 0)
        totals["rider_hops"] += entry["on_board"]
        here["node"] = street["head"]
        here["time"] += street["ticks"]
        entry["first"] += street["head"] == target["node"]


@inlined
def occupancy(state: State, streets: Streets, vehicle: int, now: int) -> int:
    """Riders on board. An idle vehicle needs no moving to tell."""
    if state.vehicles[vehicle]["end_time"] < now:
        return 0
    advance(state, streets, vehicle, now)
    return state.vehicles[vehicle]["on_board"]


@inlined
def slot_at(plan: np.ndarray, slot: int, time: int) -> int:
    """From `slot` on, the last visit at or before `time`."""
    return first_after(plan, slot + 1, time) - 1


@inlined
def _wake(state: State, vehicle: int, now: int) -> None:
    entry = state.vehicles[vehicle]
    state.totals[0]["idle_ticks"] += now - entry["end_time"]
    state.visits[vehicle, entry["last"]]["time"] = now
    entry["on_board"] = 0
    post(state, entry["end_node"], vehicle, now)  # for another request in the same tick


@inlined
def _move_to_front(entry: Any, plan: np.ndarray, totals: Any) -> None:
    count = entry["last"] + 1 - entry["first"]
    for slot in range(count + STRIDE):
        plan[slot] = plan[entry["first"] + slot]
    entry["first"], entry["last"] = 0, count - 1
    # The free third makes these moves rare, and holds the two visits that one request can add.
    if 3 * count > 2 * len(plan):
        totals["plans_cramped"] = True


@polished
def _add_visits(entry: Any, plan: np.ndarray, request: Request, pickup: int, dropoff: int) -> int:
    """Count a rider in on the visits of a ride, and add its two ends unless they are there.

    Returns the most other riders on board during it.
    """
    boards = slot_at(plan, signed(entry["first"]), pickup)
    alights = slot_at(plan, boards, dropoff)
    before, within = plan[unsigned(boards)], plan[unsigned(alights)]
    first_load, last_load = before["load"] + request.load, within["load"]
    new_origin = signed(before["time"] < pickup)
    new_ends = new_origin + (within["time"] < dropoff)
    for slot in range(signed(entry["last"]) if new_ends else alights, alights, -1):
        plan[np.uint64(slot + new_ends)] = plan[np.uint64(slot)]
    riders_met = first_load - request.load
    for slot in range(alights, boards, -1):
        load = plan[np.uint64(slot)]["load"]
        riders_met = max(riders_met, load * (plan[np.uint64(slot)]["time"] < dropoff))
        plan[np.uint64(slot + new_origin)] = plan[np.uint64(slot)]
        plan[np.uint64(slot + new_origin)]["load"] = load + request.load
    first, last = plan[unsigned(boards + new_origin)], plan[unsigned(alights + new_ends)]
    first["node"], first["time"], first["load"] = request.origin, pickup, first_load
    last["node"], last["time"], last["load"] = request.destination, dropoff, last_load
    entry["last"] += new_ends
    for slot in range(1, STRIDE + 1):
        plan[unsigned(entry["last"] + slot)]["time"] = NEVER
    return riders_met


@inlined
def add_rider(
    state: State, streets: Streets, request: Request, vehicle: int, pickup: int, dropoff: int
) -> int:
    """Returns the most other riders on board during the ride."""
    entry, (now, origin, destination) = state.vehicles[vehicle], request[:3]
    if entry["end_time"] < now:
        advance(state, streets, vehicle, now)
        _wake(state, vehicle, now)
    if entry["last"] + 2 * STRIDE >= state.visits.shape[1]:
        _move_to_front(entry, state.visits[vehicle], state.totals[0])
    start, departure = entry["end_node"], max(entry["end_time"], now)
    for stop, arrival in ((origin, pickup), (destination, dropoff)):
        if arrival > departure:
            post_leg(state, streets, vehicle, start, departure, stop, arrival)
            start, departure = stop, arrival
    if dropoff > entry["end_time"]:
        remove_end(state, vehicle)
        enter_end(state, vehicle, destination, dropoff)
    return _add_visits(entry, state.visits[vehicle], request, pickup, dropoff)
