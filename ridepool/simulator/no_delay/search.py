"""Finding the best offer for one request.

A vehicle picks up either on its way, at a pass on the origin's board, or after its plan's end.
"""

from typing import Any, NamedTuple

import numpy as np

from ridepool.simulator.compiling import inlined, signed, unsigned
from ridepool.simulator.no_delay.boards import may_pass, put_in_order
from ridepool.simulator.no_delay.ends import (
    first_idle,
    goes_by_stop,
    next_stop_for,
    pickup_after,
    soonest_pickup,
)
from ridepool.simulator.no_delay.plans import advance, occupancy, slot_at
from ridepool.simulator.no_delay.state import FAR, GONE, NEVER, NOBODY, UNBOUNDED, State
from ridepool.simulator.streets import Streets


class Request(NamedTuple):
    now: int
    origin: int
    destination: int
    direct: int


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
def _ticks_from(two_way: bool, ticks_to: np.ndarray, start: int, stop: int) -> int:
    """From the row of `start` where that gives the same, since a search has it in the cache."""
    return ticks_to[start, stop] if two_way else ticks_to[stop, start]


@inlined
def _dropoff_bound(state: State, streets: Streets, request: Request, entry: Any) -> int:
    """No ride from this pass ends sooner. It costs two look-ups, and no walk along the plan."""
    vehicle = state.vehicles[entry["vehicle"]]
    directly = entry["time"] + request.direct
    after_plan = vehicle["end_time"] + streets.ticks_to[request.destination, vehicle["end_node"]]
    on_the_way = may_pass(state, request.destination, entry["vehicle"], directly)
    return directly if on_the_way else after_plan


@inlined
def _latest_of_use(entry: Any, best: int, best_seatless: int) -> int:
    """A later drop-off from this pass can be neither the best nor the best without a seat."""
    seat_until = NEVER if entry["room"] == UNBOUNDED else entry["time"] + entry["room"]
    return GONE if entry["room"] == GONE else min(best, max(seat_until, best_seatless))


@inlined
def _next_hopeful(
    state: State, streets: Streets, request: Request, number: int, best: int, best_seatless: int
) -> int:
    """The next pass on the origin's board that may be of use, from `number` on, or NOBODY."""
    passes = state.passes[request.origin]
    while True:
        entry = passes[np.uint64(number)]
        directly = entry["time"] + request.direct
        if directly > best:
            return NOBODY  # the rest are later still
        limit = _latest_of_use(entry, best, best_seatless)
        # Near overload most passes fail the first test, which needs no look-up.
        if directly <= limit and _dropoff_bound(state, streets, request, entry) <= limit:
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
    goes_on = (
        time + _ticks_from(state.paths.two_way, streets.ticks_to, origin, after["node"])
        == after["time"]
    )
    return slot if comes & goes_on else GONE


@inlined
def _follow_plan(
    state: State,
    streets: Streets,
    request: Request,
    entry: Any,
    slot: int,
    latest: int,
    latest_seatless: int,
) -> tuple[int, int]:
    """The first drop-off after a pass, and when the vehicle is first full before it (or NEVER).

    By the triangle inequality, each later leg reaches the destination no sooner. So the first
    drop-off is the best, and the walk can stop once it is past `latest`, or with a full vehicle
    past `latest_seatless`.
    """
    plan, last = state.visits[entry["vehicle"]], state.vehicles[entry["vehicle"]]["last"]
    time, dropoff, full_at = entry["time"], entry["time"] + request.direct, NEVER
    while slot < last and dropoff <= latest:
        if plan[unsigned(slot)]["load"] >= state.capacity:
            full_at, latest = min(full_at, time), min(latest, latest_seatless)
        slot += 1
        node, time = plan[unsigned(slot)]["node"], plan[unsigned(slot)]["time"]
        if (
            dropoff + _ticks_from(state.paths.two_way, streets.ticks_to, request.destination, node)
            == time
        ):
            break
        dropoff = time + streets.ticks_to[request.destination, node]
    return dropoff, full_at


@inlined
def _best_on_the_way(
    state: State, streets: Streets, request: Request, best: Offer
) -> tuple[Offer, Offer]:
    """Improve on `best` from the origin's board. Also gives the best offer that has no seat."""
    seatless = Offer(NEVER, 0, 0, NOBODY)
    latest_pickup = best.dropoff - request.direct
    put_in_order(state, request.origin, request.now, latest_pickup, request.direct // 8)
    board = state.boards[request.origin]
    number = signed(board["first"]) - 1
    while True:
        number = _next_hopeful(state, streets, request, number + 1, best.dropoff, seatless.dropoff)
        if number == NOBODY:
            break
        entry = state.passes[request.origin, unsigned(number)]
        vehicle = entry["vehicle"]
        advance(state, streets, vehicle, request.now)
        slot = _leg_of_pass(state, streets, request.origin, entry)
        if slot == GONE:
            entry["room"] = GONE
            continue
        dropoff, full_at = _follow_plan(
            state, streets, request, entry, slot, best.dropoff, seatless.dropoff
        )
        riders = signed(state.vehicles[vehicle]["on_board"])
        offer = Offer(dropoff, entry["time"], riders, signed(vehicle))
        if full_at == NEVER:
            best = offer if beats(offer, best) else best
        else:
            entry["room"] = min(full_at - entry["time"], UNBOUNDED)
            seatless = offer if beats(offer, seatless) else seatless
    return best, seatless


@inlined
def _or_after_plan(
    state: State, streets: Streets, request: Request, vehicle: int, pickup: int, best: Offer
) -> Offer:
    """`best`, or this vehicle's offer to end its plan and pick up at `pickup` if that beats it."""
    riders = occupancy(state, streets, vehicle, request.now)
    offer = Offer(pickup + request.direct, pickup, riders, vehicle)
    return offer if beats(offer, best) else best


@inlined
def _best_after_plan(
    state: State, streets: Streets, request: Request, pickup: int, best: Offer
) -> Offer:
    """Improve on `best` among the vehicles that can end their plans and pick up at `pickup`."""
    now, origin = request.now, request.origin
    if not goes_by_stop(state, pickup):
        for vehicle in range(len(state.vehicles)):
            if pickup_after(state, streets, vehicle, origin, now) == pickup:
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


@inlined
def best_offer(state: State, streets: Streets, request: Request) -> tuple[Offer, bool]:
    """The best offer with a free seat, and whether one without a seat would have beaten it."""
    # An ended plan always has a seat, so this bounds the search. Which vehicle it is seldom
    # matters, and is only looked up if no pass does better.
    pickup = soonest_pickup(state, streets, request.origin, request.now)
    fallback = Offer(pickup + request.direct, -1, 0, NOBODY)
    best, seatless = _best_on_the_way(state, streets, request, fallback)
    if best.dropoff == fallback.dropoff:
        best = _best_after_plan(state, streets, request, pickup, best)
    return best, beats(seatless, best)
