"""Each stop's board: the times at which vehicles could pass it.

Scanning all vehicles instead costs 2 to 9 times as much on the paper's larger networks.
"""

from typing import Any

import numpy as np

from ridepool.base.compiling import inlined, polished, signed, unsigned
from ridepool.simulator.dispatchers.no_delay.paths import walk_paths
from ridepool.simulator.dispatchers.no_delay.state import (
    NEVER,
    STRIDE,
    UNBOUNDED,
    State,
    first_after,
)
from ridepool.simulator.kernels.prefetching import prefetch
from ridepool.simulator.kernels.shortest_paths import prefetch_signposts
from ridepool.simulator.kernels.streets import Streets

PASSES_PER_CACHE_LINE = 4


@polished
def _insert(board: Any, passes: np.ndarray, vehicle: int, time: int) -> None:
    """Add a pass to the ordered part, after those that are no later."""
    place = signed(board["end"])
    board["end"] += 1
    passes[board["end"] + STRIDE - 1]["time"] = NEVER
    while passes[unsigned(place - STRIDE)]["time"] > time:
        for back in range(STRIDE):
            passes[np.uint64(place - back)] = passes[np.uint64(place - back - 1)]
        place -= STRIDE
    to_move = 0  # without a branch, which would often be mispredicted
    for back in range(1, STRIDE):
        to_move += passes[np.uint64(place - back)]["time"] > time
    for back in range(STRIDE - 1):
        passes[np.uint64(place - back)] = passes[np.uint64(place - back - (back < to_move))]
    entry = passes[np.uint64(place - to_move)]
    entry["time"], entry["vehicle"], entry["room"] = time, vehicle, UNBOUNDED


@polished
def _sift_later(board: Any, passes: np.ndarray, due: np.ndarray, now: int) -> int:
    """Drop the later passes that have expired, and move those before the horizon to `due`.

    Returns how many are due. On a large network most passes expire without ever being sorted.
    """
    kept, count, horizon = len(passes) - 1, 0, board["horizon"]
    for slot in range(len(passes) - 1, signed(board["later"]) - 1, -1):
        entry = passes[np.uint64(slot)]
        time = entry["time"]
        due[np.uint64(count)] = entry  # written to both and kept in one, to spare a branch
        passes[np.uint64(kept)] = entry
        count += (time >= now) & (time < horizon)
        kept -= time >= max(now, horizon)
    board["later"] = kept + 1
    return count


@inlined
def make_room(state: State, now: int) -> None:
    """Drop the expired passes of the boards that are nearly full."""
    totals = state.totals[0]
    while totals["crowded"]:
        totals["crowded"] -= 1
        stop = state.crowded[totals["crowded"]]
        board, passes = state.boards[stop], state.passes[stop]
        first = first_after(passes, signed(board["first"]), now - 1)
        count = board["end"] - first
        for slot in range(count + STRIDE):
            passes[unsigned(STRIDE + slot)] = passes[unsigned(first + slot)]
        board["first"], board["end"] = STRIDE, STRIDE + count
        _sift_later(board, passes, state.passes[-1], now)
        thirds = 2 if board["horizon"] == NEVER else 1  # so much free room makes this rare
        totals["boards_cramped"] |= 3 * (board["later"] - board["end"]) < thirds * len(passes)


@inlined
def put_in_order(state: State, stop: int, now: int, until: int, margin: int) -> None:
    """Make the ordered part start at `now` and reach `until`, with a margin for later searches."""
    board, passes, due = state.boards[stop], state.passes[stop], state.passes[-1]
    board["first"] = first_after(passes, signed(board["first"]), now - 1)
    if until >= board["horizon"]:
        board["horizon"] = until + margin + 1
        for slot in range(board["later"], len(passes), PASSES_PER_CACHE_LINE):
            prefetch(state.passes, stop, slot)
        for slot in range(_sift_later(board, passes, due, now)):
            _insert(board, passes, due[slot]["vehicle"], due[slot]["time"])


@inlined
def post(state: State, stop: int, vehicle: int, time: int) -> None:
    board, passes = state.boards[stop], state.passes[stop]
    if time < board["horizon"]:
        _insert(board, passes, vehicle, time)
    else:
        board["later"] -= 1
        entry = passes[board["later"]]
        entry["time"], entry["vehicle"] = time, vehicle
    if board["later"] - board["end"] < STRIDE + 3:  # one request can add three passes
        state.crowded[state.totals[0]["crowded"]] = stop
        state.totals[0]["crowded"] += 1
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
def _walk_leg(
    state: State, streets: Streets, vehicle: int, start: int, departure: int, stop: int
) -> int:
    """Fill `state.walk`, and ask for the scattered cells that posting its steps will write."""
    prefetch_signposts(state.paths.signposts, stop)
    state.walk[0]["node"], state.walk[0]["time"] = start, departure
    count = walk_paths(state.paths.signposts, streets, state.walk, state.reached, stop)
    for number in range(1, count):
        node = state.walk[unsigned(number)]["node"]
        if node < len(state.boards):
            prefetch(state.last_pass, node, vehicle)
            prefetch(state.passes, node, state.boards[node]["later"] - 1)
    return count


@inlined
def post_leg(
    state: State,
    streets: Streets,
    vehicle: int,
    start: int,
    departure: int,
    stop: int,
    arrival: int,
) -> None:
    """Post a pass at every stop after `start` on any shortest path to `stop`.

    Only a new last leg needs this: a visit put inside a leg narrows the choice of paths.
    """
    paths, pair = state.paths, unsigned(stop * len(state.boards) + start)
    if len(paths.listed):
        first, end = signed(paths.first[pair]), signed(paths.first[pair + 1])
    else:
        first, end = 1, _walk_leg(state, streets, vehicle, start, departure, stop)
    for number in range(first, end):
        if len(paths.listed):
            node = unsigned(paths.listed[unsigned(number)])
            time = arrival - streets.ticks_to[stop, node]
        else:
            node, time = state.walk[unsigned(number)]["node"], state.walk[unsigned(number)]["time"]
        if node < len(state.boards):
            post(state, node, vehicle, time)
