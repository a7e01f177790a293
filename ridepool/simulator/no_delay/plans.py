"""Driving along a plan, and adding a rider to it."""

from ridepool.simulator.compiling import inlined, signed, unsigned
from ridepool.simulator.no_delay.boards import post, post_leg
from ridepool.simulator.no_delay.ends import enter_end, remove_end
from ridepool.simulator.no_delay.state import State
from ridepool.simulator.streets import Streets, next_street, route_draw


@inlined
def advance(state: State, streets: Streets, vehicle: int, now: int) -> None:
    """Drive until the first visit is the next node at `now`.

    A route depends only on the vehicle and its hop count, so a vehicle can wait to be moved
    until a search looks at it. That spares the simulator an event queue.
    """
    entry, plan, totals = state.vehicles[vehicle], state.visits[vehicle], state.totals[0]
    while plan[entry["first"]]["time"] < now and entry["first"] < entry["last"]:
        here, target = plan[entry["first"]], plan[entry["first"] + 1]
        draw = route_draw(state.route_seed, vehicle, entry["hops"])
        street = next_street(streets, here["node"], target["node"], draw)
        entry["hops"] += 1
        entry["on_board"] = here["load"]
        totals["length"] += street["length"]
        totals["empty_length"] += street["length"] * (here["load"] == 0)
        totals["rider_hops"] += here["load"]
        here["node"] = street["head"]
        here["time"] += street["ticks"]
        entry["first"] += street["head"] == target["node"]


@inlined
def occupancy(state: State, streets: Streets, vehicle: int, now: int) -> int:
    """Riders on board. Idle vehicles tie by the hundred in a large fleet, and need no moving."""
    if state.vehicles[vehicle]["end_time"] < now:
        return 0
    advance(state, streets, vehicle, now)
    return state.vehicles[vehicle]["on_board"]


@inlined
def slot_at(state: State, vehicle: int, slot: int, time: int) -> int:
    """From `slot` on, the last visit at or before `time`."""
    last = state.vehicles[vehicle]["last"]
    while slot < last and state.visits[vehicle, unsigned(slot + 1)]["time"] <= time:
        slot += 1
    return slot


@inlined
def _wake(state: State, vehicle: int, now: int) -> None:
    entry = state.vehicles[vehicle]
    state.totals[0]["idle_ticks"] += now - entry["end_time"]
    state.visits[vehicle, entry["last"]]["time"] = now
    entry["on_board"] = 0
    post(state, entry["end_node"], vehicle, now, now)  # for another request in the same tick


@inlined
def _move_to_front(state: State, vehicle: int) -> None:
    entry, plan = state.vehicles[vehicle], state.visits[vehicle]
    count = entry["last"] + 1 - entry["first"]
    for slot in range(count):
        plan[slot] = plan[entry["first"] + slot]
    entry["first"], entry["last"] = 0, count - 1
    # The free third makes these moves rare, and holds the two visits that one request can add.
    if 3 * count > 2 * len(plan):
        state.totals[0]["plans_cramped"] = True


@inlined
def _visit(
    state: State, streets: Streets, vehicle: int, slot: int, stop: int, time: int, now: int
) -> int:
    """The slot, from `slot` on, of the visit at `time`, which is added if the plan has none."""
    entry, plan = state.vehicles[vehicle], state.visits[vehicle]
    slot = slot_at(state, vehicle, slot, time)
    before = plan[unsigned(slot)]
    if before["time"] == time:
        return slot
    if slot == entry["last"]:
        post_leg(state, streets, vehicle, before["node"], stop, time, now)
    for later in range(entry["last"], slot - 1, -1):
        plan[unsigned(later + 1)] = plan[unsigned(later)]
    entry["last"] += 1
    added = plan[unsigned(slot + 1)]
    added["node"], added["time"] = stop, time
    return slot + 1


@inlined
def add_rider(
    state: State,
    streets: Streets,
    vehicle: int,
    origin: int,
    pickup: int,
    destination: int,
    dropoff: int,
    now: int,
) -> None:
    entry = state.vehicles[vehicle]
    if entry["end_time"] < now:
        advance(state, streets, vehicle, now)
        _wake(state, vehicle, now)
    if entry["last"] + 5 >= state.visits.shape[1]:
        _move_to_front(state, vehicle)
    boards = _visit(state, streets, vehicle, signed(entry["first"]), origin, pickup, now)
    alights = _visit(state, streets, vehicle, boards, destination, dropoff, now)
    for slot in range(boards, alights):
        state.visits[vehicle, unsigned(slot)]["load"] += 1
    if dropoff > entry["end_time"]:
        remove_end(state, vehicle)
        enter_end(state, vehicle, destination, dropoff)
