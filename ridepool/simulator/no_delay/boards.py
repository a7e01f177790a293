"""Each stop's board: the times at which vehicles could pass it.

Scanning all vehicles instead costs 2 to 9 times as much on the paper's larger networks.
"""

from ridepool.simulator.compiling import inlined, signed, unsigned
from ridepool.simulator.no_delay.state import NEVER, UNBOUNDED, State
from ridepool.simulator.streets import Streets, leads_to

# Keeping a longer board wholly in order would move more memory than the cache holds.
SHORT_BOARD = 1_000


@inlined
def _drop_expired(state: State, stop: int, now: int) -> None:
    """Move the passes that are still to come to the front of the row, in the same order."""
    board, passes = state.boards[stop], state.passes[stop]
    kept = ordered = 0
    for slot in range(board["first"], board["end"]):
        passes[unsigned(kept)] = passes[slot]
        kept += passes[slot]["time"] >= now
        ordered = kept if slot < board["ordered"] else ordered
    board["first"], board["ordered"], board["end"] = 0, ordered, kept
    # The free third makes this rare, and holds the three passes that one request can add.
    if 3 * kept > 2 * len(passes):
        state.totals[0]["boards_cramped"] = True


@inlined
def _order(state: State, stop: int, slot: int, vehicle: int, time: int) -> None:
    """Move the pass in `slot` to its place in the ordered part."""
    board, passes = state.boards[stop], state.passes[stop]
    place, first = signed(board["ordered"]), board["first"]
    passes[slot] = passes[unsigned(place)]
    while place > first and passes[unsigned(place - 1)]["time"] > time:
        passes[unsigned(place)] = passes[unsigned(place - 1)]
        place -= 1
    entry = passes[unsigned(place)]
    entry["time"], entry["vehicle"], entry["room"] = time, vehicle, UNBOUNDED
    board["ordered"] += 1


@inlined
def put_in_order(state: State, stop: int, now: int, until: int, margin: int) -> None:
    """Make the ordered part start at `now` and reach `until`, with a margin for later searches."""
    board, passes = state.boards[stop], state.passes[stop]
    if until >= board["horizon"]:
        board["horizon"] = horizon = NEVER if len(passes) <= SHORT_BOARD else until + margin + 1
        for slot in range(board["ordered"], board["end"]):
            if passes[slot]["time"] < horizon:
                _order(state, stop, slot, passes[slot]["vehicle"], passes[slot]["time"])
    first, ordered = board["first"], board["ordered"]
    while first < ordered and passes[unsigned(first)]["time"] < now:
        first += 1
    board["first"] = first


@inlined
def post(state: State, stop: int, vehicle: int, time: int, now: int) -> None:
    board = state.boards[stop]
    if board["end"] + 3 >= state.passes.shape[1]:
        _drop_expired(state, stop, now)
    if time < board["horizon"]:
        _order(state, stop, board["end"], vehicle, time)
    else:
        entry = state.passes[stop, board["end"]]
        entry["time"], entry["vehicle"] = time, vehicle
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
