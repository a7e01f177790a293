"""Finding the best offer for one request.

A vehicle picks up either on its way, at a pass on the origin's board, or after its plan's end.
"""

from typing import Any, NamedTuple

import numpy as np

from ridepool.base.compiling import inlined, polished, seldom_called, signed, unsigned
from ridepool.simulator.dispatchers.no_delay.boards import may_pass, put_in_order
from ridepool.simulator.dispatchers.no_delay.ends import (
    first_idle,
    goes_by_stop,
    next_stop_for,
    pickup_after,
    soonest_pickup,
)
from ridepool.simulator.dispatchers.no_delay.plans import advance, occupancy, slot_at
from ridepool.simulator.dispatchers.no_delay.state import (
    FAR,
    FULL_LATER,
    GONE,
    NEVER,
    NOBODY,
    PRIVATE,
    UNBOUNDED,
    Request,
    State,
)
from ridepool.simulator.kernels.room import most_beside
from ridepool.simulator.kernels.streets import Streets


class Offer(NamedTuple):
    dropoff: int
    pickup: int
    occupancy: int
    vehicle: int


@inlined
def beats(offer: Offer, other: Offer) -> bool:
    """Earliest drop-off, then latest pick-up, then highest occupancy, then lowest number."""
    # A lead on a later criterion counts as one unit, which only ever breaks a tie.
    # Branches would often be mispredicted here.
    wins = offer.occupancy + (offer.vehicle < other.vehicle) > other.occupancy
    wins = offer.pickup + wins > other.pickup
    return offer.dropoff - wins < other.dropoff


@inlined
def _goes_on(two_way: bool, ticks_to: np.ndarray, stop: int, time: int, visit: Any) -> bool:
    """Whether a vehicle that is at a stop at `time` would reach a visit just on time."""
    if two_way:  # then the stop's own row tells, which a search has in the cache
        return time + ticks_to[stop, visit["node"]] == visit["time"]
    return time <= visit["time"] and time + ticks_to[visit["node"], stop] == visit["time"]


@inlined
def _dropoff_bound(state: State, streets: Streets, request: Request, entry: Any) -> int:
    """No ride from this pass ends sooner. It costs two look-ups, and no walk along the plan."""
    vehicle = state.vehicles[entry["vehicle"]]
    directly = entry["time"] + request.direct
    after_plan = vehicle["end_time"] + streets.ticks_to[request.destination, vehicle["end_node"]]
    on_the_way = may_pass(state, request.destination, entry["vehicle"], directly)
    return directly if on_the_way else after_plan


@polished
def _next_hopeful(
    state: State, streets: Streets, request: Request, number: int, latest: int
) -> int:
    """From `number` on, the next pass that may have a seat and arrive by `latest`, or NOBODY."""
    passes = state.passes[request.origin]
    while True:
        entry = passes[np.uint64(number)]
        if entry["time"] + request.direct > latest:
            return NOBODY  # the rest are later still
        if entry["room"] >= request.direct:  # near overload most passes fail here, with no look-up
            seat_until = entry["time"] + entry["room"] if entry["room"] < FULL_LATER else NEVER
            if _dropoff_bound(state, streets, request, entry) <= min(latest, seat_until):
                return number
        number += 1


@inlined
def _leg_of_pass(state: State, streets: Streets, origin: int, entry: Any) -> int:
    """The slot of the visit that this pass follows, or GONE if the plan has since turned away."""
    vehicle, time = entry["vehicle"], entry["time"]
    slot = slot_at(state.visits[vehicle], signed(state.vehicles[vehicle]["first"]), time)
    before = state.visits[vehicle, unsigned(slot)]
    after = state.visits[vehicle, unsigned(slot + (before["time"] < time))]
    comes = before["time"] + streets.ticks_to[origin, before["node"]] == time
    if not (comes or state.paths.two_way):  # `after` may be no stop then, and have no row
        return GONE
    goes_on = _goes_on(state.paths.two_way, streets.ticks_to, origin, time, after)
    return slot if comes & goes_on else GONE


@inlined
def _note_lack(state: State, request: Request, entry: Any, room: int) -> None:
    entry["room"] = min(entry["room"], room, FULL_LATER)
    board = state.boards[request.origin]
    board["last_full"] = max(board["last_full"], entry["time"])


@polished
def _follow_plan(
    state: State, streets: Streets, request: Request, entry: Any, slot: int, latest: int, most: int
) -> int:
    """The first drop-off after a pass; or NEVER if the load is over `most` before, which it notes.

    By the triangle inequality, each later leg reaches the destination no sooner. So the first
    drop-off is the best, and the walk can stop once it is past `latest`.
    """
    plan, vehicle = state.visits[entry["vehicle"]], state.vehicles[entry["vehicle"]]
    time, dropoff = entry["time"], entry["time"] + request.direct
    while (slot < vehicle["last"] or most < 0) and dropoff <= latest:
        load = plan[unsigned(slot)]["load"]
        if load > most:
            is_full = load >= vehicle["capacity"]  # else a smaller request may still fit
            _note_lack(state, request, entry, time - entry["time"] if is_full else FULL_LATER)
            return NEVER
        slot += 1
        visit = plan[unsigned(slot)]
        if _goes_on(state.paths.two_way, streets.ticks_to, request.destination, dropoff, visit):
            break
        time = visit["time"]
        dropoff = time + streets.ticks_to[request.destination, visit["node"]]
    return dropoff


@inlined
def _offer_at(
    state: State, streets: Streets, request: Request, entry: Any, latest: int, most: int
) -> Offer:
    """That of a pass. Its drop-off is only exact up to `latest`."""
    vehicle, dropoff = entry["vehicle"], NEVER
    advance(state, streets, vehicle, request.now)
    slot = _leg_of_pass(state, streets, request.origin, entry)
    if slot == GONE:
        entry["room"] = GONE
    else:
        dropoff = _follow_plan(state, streets, request, entry, slot, latest, most)
    riders = signed(state.vehicles[vehicle]["on_board"])
    return Offer(dropoff, entry["time"], riders, signed(vehicle))


@inlined
def _best_on_the_way(state: State, streets: Streets, request: Request, best: Offer) -> Offer:
    """Improve on `best` from the origin's board."""
    latest_pickup = best.dropoff - request.direct
    put_in_order(state, request.origin, request.now, latest_pickup, request.direct // 8)
    number = signed(state.boards[request.origin]["first"]) - 1
    while True:
        number = _next_hopeful(state, streets, request, number + 1, best.dropoff)
        if number == NOBODY:
            return best
        entry = state.passes[request.origin, unsigned(number)]
        most = most_beside(request.load, state.vehicles[entry["vehicle"]]["capacity"], PRIVATE)
        offer = _offer_at(state, streets, request, entry, best.dropoff, most)
        best = offer if beats(offer, best) else best


@inlined
def _is_beaten_without_seat(state: State, streets: Streets, request: Request, best: Offer) -> bool:
    """Any one such offer settles it, so this is quicker than finding the best of them."""
    board, passes = state.boards[request.origin], state.passes[request.origin]
    number, latest = signed(board["first"]), min(best.dropoff - request.direct, board["last_full"])
    while passes[np.uint64(number)]["time"] <= latest:
        entry = passes[np.uint64(number)]
        is_full = (entry["room"] != GONE) & (entry["room"] != UNBOUNDED)
        if is_full & (_dropoff_bound(state, streets, request, entry) <= best.dropoff):
            offer = _offer_at(state, streets, request, entry, best.dropoff, signed(UNBOUNDED))
            if beats(offer, best):
                return True
        number += 1
    return False


@inlined
def _or_after_plan(
    state: State, streets: Streets, request: Request, vehicle: int, pickup: int, best: Offer
) -> Offer:
    """`best`, or this vehicle's offer to end its plan and pick up at `pickup` if that beats it."""
    riders = occupancy(state, streets, vehicle, request.now)
    offer = Offer(pickup + request.direct, pickup, riders, vehicle)
    return offer if beats(offer, best) else best


@inlined
def _fits(state: State, request: Request, vehicle: int) -> bool:
    return request.load % PRIVATE <= state.vehicles[vehicle]["capacity"]


@inlined
def _best_after_plan(
    state: State, streets: Streets, request: Request, pickup: int, best: Offer
) -> Offer:
    """Improve on `best` among the vehicles that can end their plans and pick up at `pickup`."""
    now, origin = request.now, request.origin
    if request.is_large or not goes_by_stop(state, pickup):
        for vehicle in range(len(state.vehicles)):
            is_due = pickup_after(state, streets, vehicle, origin, now) == pickup
            if is_due and _fits(state, request, vehicle):
                best = _or_after_plan(state, streets, request, vehicle, pickup, best)
        return best
    stop = -1
    while True:
        stop = signed(next_stop_for(state, streets, origin, now, pickup, stop + 1))
        if stop == FAR:
            return best
        idle = first_idle(state, stop, now)
        if idle != NOBODY:
            offer = Offer(pickup + request.direct, pickup, 0, idle)
            best = offer if beats(offer, best) else best
        elif stop == origin:
            continue  # the plans that end here were on the board
        vehicle = signed(state.endings[stop]["first"])
        while vehicle != NOBODY and pickup_after(state, streets, vehicle, origin, now) == pickup:
            best = _or_after_plan(state, streets, request, vehicle, pickup, best)
            vehicle = state.vehicles[vehicle]["next"]


@seldom_called
def _soonest_pickup_that_fits(state: State, streets: Streets, request: Request) -> int:
    soonest = NEVER
    for vehicle in range(len(state.vehicles)):
        if _fits(state, request, vehicle):
            soonest = min(
                soonest, pickup_after(state, streets, vehicle, request.origin, request.now)
            )
    return soonest


@seldom_called
def _is_beaten_after_plan(state: State, streets: Streets, request: Request, best: Offer) -> bool:
    """By a vehicle that is too small."""
    for vehicle in range(len(state.vehicles)):
        pickup = pickup_after(state, streets, vehicle, request.origin, request.now)
        is_hopeful = pickup + request.direct <= best.dropoff
        if is_hopeful and _or_after_plan(state, streets, request, vehicle, pickup, best) != best:
            return True
    return False


@inlined
def best_offer(state: State, streets: Streets, request: Request) -> Offer:
    """Of those with room."""
    # An ended plan has room, so this bounds the search. Which vehicle it is seldom matters, and
    # is only looked up if no pass does better.
    pickup = soonest_pickup(state, streets, request.origin, request.now)
    if request.is_large:
        pickup = _soonest_pickup_that_fits(state, streets, request)
    fallback = Offer(pickup + request.direct, -1, 0, NOBODY)
    best = _best_on_the_way(state, streets, request, fallback)
    if best.dropoff == fallback.dropoff:
        best = _best_after_plan(state, streets, request, pickup, best)
    return best


@inlined
def is_delayed(state: State, streets: Streets, request: Request, best: Offer) -> bool:
    """Whether an offer without room would have beaten the best one."""
    if request.is_large and _is_beaten_after_plan(state, streets, request, best):
        return True
    return _is_beaten_without_seat(state, streets, request, best)
