"""Finding the best offer for one request.

A vehicle picks up either on its way, at a pass on the origin's board, or after its plan's end.
"""

from typing import Any, NamedTuple

from ridepool.simulator.compiling import inlined, signed, unsigned
from ridepool.simulator.no_delay.boards import may_pass, put_in_order
from ridepool.simulator.no_delay.ends import is_sparse, pickup_after, pickup_from, soonest_pickup
from ridepool.simulator.no_delay.plans import advance, occupancy, slot_at
from ridepool.simulator.no_delay.state import GONE, NEVER, NOBODY, UNBOUNDED, State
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
    if offer.dropoff != other.dropoff:
        return offer.dropoff < other.dropoff
    if offer.pickup != other.pickup:
        return offer.pickup > other.pickup
    if offer.occupancy != other.occupancy:
        return offer.occupancy > other.occupancy
    return offer.vehicle < other.vehicle


@inlined
def _dropoff_bound(state: State, streets: Streets, request: Request, entry: Any) -> int:
    """No ride from this pass ends sooner. It costs two look-ups, and no walk along the plan."""
    vehicle = state.vehicles[entry["vehicle"]]
    directly = entry["time"] + request.direct
    after_plan = vehicle["end_time"] + streets.ticks_to[request.destination, vehicle["end_node"]]
    on_the_way = may_pass(state, request.destination, entry["vehicle"], directly)
    return directly if on_the_way else after_plan


@inlined
def _is_hopeless(
    state: State, streets: Streets, request: Request, entry: Any, best: int, best_seatless: int
) -> bool:
    """Whether a pass can match neither the best drop-off so far nor the best without a seat."""
    if (entry["room"] < request.direct) & (entry["time"] + request.direct > best_seatless):
        return True  # near overload most passes end here, before any look-up
    bound = _dropoff_bound(state, streets, request, entry)
    lacks_seat = min(bound - entry["time"], UNBOUNDED) > entry["room"]
    return (bound > best) | (entry["room"] == GONE) | (lacks_seat & (bound > best_seatless))


@inlined
def _leg_of_pass(state: State, streets: Streets, origin: int, entry: Any) -> int:
    """The slot of the visit that this pass follows, or GONE if the plan has since turned away."""
    vehicle, time = entry["vehicle"], entry["time"]
    slot = slot_at(state, vehicle, signed(state.vehicles[vehicle]["first"]), time)
    before = state.visits[vehicle, unsigned(slot)]
    if before["time"] + streets.ticks_to[origin, before["node"]] != time:
        return GONE
    if before["time"] == time:
        return slot
    after = state.visits[vehicle, unsigned(slot + 1)]
    return slot if time + streets.ticks_to[after["node"], origin] == after["time"] else GONE


@inlined
def _follow_plan(
    state: State, streets: Streets, request: Request, entry: Any, slot: int, latest: int
) -> tuple[int, int]:
    """The first drop-off after a pass, and when the vehicle is first full before it (or NEVER).

    By the triangle inequality, each later leg reaches the destination no sooner. So the first
    drop-off is the best, and the walk can stop once it is past `latest`.
    """
    plan, last = state.visits[entry["vehicle"]], state.vehicles[entry["vehicle"]]["last"]
    time, dropoff, full_at = entry["time"], entry["time"] + request.direct, NEVER
    while slot < last and dropoff <= latest:
        full_at = min(full_at, time if plan[unsigned(slot)]["load"] >= state.capacity else NEVER)
        slot += 1
        node, time = plan[unsigned(slot)]["node"], plan[unsigned(slot)]["time"]
        if dropoff + streets.ticks_to[node, request.destination] == time:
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
    for number in range(board["first"], board["ordered"]):
        entry = state.passes[request.origin, number]
        if entry["time"] + request.direct > best.dropoff:
            break  # the rest are later still
        if _is_hopeless(state, streets, request, entry, best.dropoff, seatless.dropoff):
            continue
        vehicle = entry["vehicle"]
        advance(state, streets, vehicle, request.now)
        slot = _leg_of_pass(state, streets, request.origin, entry)
        if slot == GONE:
            entry["room"] = GONE
            continue
        dropoff, full_at = _follow_plan(state, streets, request, entry, slot, best.dropoff)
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
    if pickup_after(state, streets, vehicle, request.origin, request.now) != pickup:
        return best
    riders = occupancy(state, streets, vehicle, request.now)
    offer = Offer(pickup + request.direct, pickup, riders, vehicle)
    return offer if beats(offer, best) else best


@inlined
def _best_after_plan(
    state: State, streets: Streets, request: Request, pickup: int, best: Offer
) -> Offer:
    """Improve on `best` among the vehicles that can end their plans and pick up at `pickup`."""
    if is_sparse(state):
        for vehicle in range(len(state.vehicles)):
            best = _or_after_plan(state, streets, request, vehicle, pickup, best)
        return best
    for stop in range(len(state.earliest_end)):
        if pickup_from(state, streets, stop, request.origin, request.now) != pickup:
            continue
        if stop == request.origin and state.earliest_end[stop] >= request.now:
            continue  # nobody idles here, and the plans that end here were on the board
        vehicle = signed(state.first_ending[stop])
        while vehicle != NOBODY:
            best = _or_after_plan(state, streets, request, vehicle, pickup, best)
            vehicle = state.vehicles[vehicle]["next"]
    return best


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
