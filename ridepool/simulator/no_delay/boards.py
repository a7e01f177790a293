"""Each stop's board: the times at which vehicles could pass it, in order."""

from ridepool.simulator.compiling import inlined, signed, unsigned
from ridepool.simulator.no_delay.state import UNBOUNDED, State
from ridepool.simulator.streets import Streets, leads_to


@inlined
def drop_expired(state: State, stop: int, now: int) -> None:
    board = state.boards[stop]
    first, end = board["first"], board["end"]
    while first < end and state.passes[stop, unsigned(first)]["time"] < now:
        first += 1
    board["first"] = first


@inlined
def _move_to_front(state: State, stop: int, now: int) -> None:
    drop_expired(state, stop, now)
    board, passes = state.boards[stop], state.passes[stop]
    count = board["end"] - board["first"]
    for slot in range(count):
        passes[slot] = passes[board["first"] + slot]
    board["first"], board["end"] = 0, count
    # The free third makes these moves rare, and holds the three passes that one request can add.
    if 3 * count > 2 * len(passes):
        state.totals[0]["boards_cramped"] = True


@inlined
def post(state: State, stop: int, vehicle: int, time: int, now: int) -> None:
    board, passes = state.boards[stop], state.passes[stop]
    if board["end"] + 3 >= len(passes):
        _move_to_front(state, stop, now)
    slot, first = signed(board["end"]), board["first"]
    while slot > first and passes[unsigned(slot - 1)]["time"] > time:
        passes[unsigned(slot)] = passes[unsigned(slot - 1)]
        slot -= 1
    entry = passes[unsigned(slot)]
    entry["time"], entry["vehicle"], entry["room"] = time, vehicle, UNBOUNDED
    board["end"] += 1
    state.last_pass[stop, vehicle] = time >> state.period_bits


@inlined
def may_pass(state: State, stop: int, vehicle: int, time: int) -> bool:
    """False only if the vehicle has no pass at this stop from `time` until its plan ends.

    One byte per stop and vehicle keeps the table in the cache. A pass that is 256 periods older
    looks the same, which only costs a needless walk along the plan.
    """
    period = time >> state.period_bits
    periods_left = (state.vehicles[vehicle]["end_time"] >> state.period_bits) - period
    return (state.last_pass[stop, vehicle] - period) & 255 <= periods_left


@inlined
def post_leg(
    state: State, streets: Streets, vehicle: int, start: int, stop: int, arrival: int, now: int
) -> None:
    """Post a pass at every stop after `start` on any shortest path to `stop`.

    Only a new last leg needs this: a visit put inside a leg narrows the choice of paths.
    """
    state.totals[0]["legs"] += 1
    leg = state.totals[0]["legs"]
    state.walk[0] = start
    done, found = 0, 1
    while done < found:
        node = state.walk[unsigned(done)]
        ticks_left = streets.ticks_to[stop, node]
        if done > 0 and node < len(state.boards):
            post(state, node, vehicle, arrival - ticks_left, now)
        done += 1
        for number in range(streets.first[node], streets.first[node + 1]):
            street = streets.street[number]
            seen = state.reached_by[street["head"]]
            is_new = leads_to(streets, street, stop, ticks_left) & (seen != leg)
            # Always written, and kept only if new: a branch here would often be mispredicted.
            state.walk[unsigned(found)] = street["head"]
            state.reached_by[street["head"]] = leg if is_new else seen
            found += is_new
