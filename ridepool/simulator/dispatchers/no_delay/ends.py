"""Where and when plans end, indexed by stop, to find the vehicle that is free soonest."""

from typing import Any

import numpy as np

from ridepool.base.compiling import inlined, polished, signed, unsigned
from ridepool.simulator.dispatchers.no_delay.state import FAR, IDLE, NEVER, NOBODY, State
from ridepool.simulator.kernels.prefetching import read_row
from ridepool.simulator.kernels.streets import Streets


@inlined
def short_time(totals: np.ndarray, time: int) -> int:
    """Ticks since the epoch, between 0 and FAR. Vector instructions take eight of these at once."""
    return unsigned(min(max(time - totals[0]["epoch"], 0), FAR))


@inlined
def _note_earliest(state: State, stop: int) -> None:
    first, idle = state.endings[stop]["first"], state.endings[stop]["idle"]
    time = state.vehicles[unsigned(max(first, 0))]["end_time"]
    short = short_time(state.totals, NEVER if first == NOBODY else time)
    state.earliest_end[stop] = short if idle == NOBODY else 0  # any time in the past will do


@inlined
def keep_times_short(state: State, now: int) -> None:
    """Move the epoch on while at least half of the range is left for the ends of plans."""
    if short_time(state.totals, now) > FAR // 2:
        state.totals[0]["epoch"] = now
        for stop in range(len(state.endings)):
            _note_earliest(state, stop)


@inlined
def _join(vehicles: np.ndarray, ending: Any, before: int, after: int) -> None:
    """Make two vehicles neighbours in the list by time, where NOBODY stands for its two ends."""
    if before == NOBODY:
        ending["first"] = after
    else:
        vehicles[unsigned(before)]["next"] = after
    if after == NOBODY:
        ending["last"] = before
    else:
        vehicles[unsigned(after)]["previous"] = before


@polished
def enter_end(state: State, vehicle: int, stop: int, time: int) -> None:
    entry, ending = state.vehicles[vehicle], state.endings[stop]
    entry["end_node"], entry["end_time"] = stop, time
    before, after = signed(ending["last"]), NOBODY  # a new end tends to be one of the latest
    while before != NOBODY and state.vehicles[unsigned(before)]["end_time"] >= time:
        before, after = state.vehicles[unsigned(before)]["previous"], before
    _join(state.vehicles, ending, before, signed(vehicle))
    _join(state.vehicles, ending, signed(vehicle), after)
    state.earliest_end[stop] = min(state.earliest_end[stop], short_time(state.totals, time))


@inlined
def remove_end(state: State, vehicle: int) -> None:
    entry = state.vehicles[vehicle]
    stop, ending = entry["end_node"], state.endings[entry["end_node"]]
    if ending["idle"] == vehicle:
        ending["idle"] = entry["next"]
    elif entry["previous"] == IDLE:  # those before it were too small for the request
        before = state.vehicles[ending["idle"]]
        while before["next"] != vehicle:
            before = state.vehicles[before["next"]]
        before["next"] = entry["next"]
    else:
        _join(state.vehicles, ending, signed(entry["previous"]), signed(entry["next"]))
    _note_earliest(state, stop)


@inlined
def first_idle(state: State, stop: int, now: int) -> int:
    """The idle vehicle with the lowest number at a stop, or NOBODY."""
    ending, vehicles = state.endings[stop], state.vehicles
    while ending["first"] != NOBODY and vehicles[ending["first"]]["end_time"] < now:
        vehicle = signed(ending["first"])
        _join(state.vehicles, ending, NOBODY, signed(vehicles[vehicle]["next"]))
        before, after = NOBODY, signed(ending["idle"])
        while NOBODY < after < vehicle:  # short, since the low numbers do most of the work
            before, after = after, vehicles[unsigned(after)]["next"]
        vehicles[vehicle]["previous"], vehicles[vehicle]["next"] = IDLE, after
        if before == NOBODY:
            ending["idle"] = vehicle
        else:
            vehicles[before]["next"] = vehicle
    return signed(ending["idle"])


@inlined
def pickup_after(state: State, streets: Streets, vehicle: int, origin: int, now: int) -> int:
    """When a vehicle could pick up at `origin` after ending its plan."""
    entry = state.vehicles[vehicle]
    return max(entry["end_time"], now) + streets.ticks_to[origin, entry["end_node"]]


@inlined
def _short_pickup(end: int, now: int, ticks: int) -> int:
    """The same in short times. No trip takes over FAR, so the sum fits 32 bits."""
    return unsigned(max(end, now) + unsigned(ticks))


@inlined
def goes_by_stop(state: State, pickup: int) -> bool:
    """Whether to look at every stop. Not if the vehicles are few, or short times too short."""
    return 2 * len(state.vehicles) >= len(state.endings) and short_time(state.totals, pickup) < FAR


@polished
def soonest_pickup(state: State, streets: Streets, origin: int, now: int) -> int:
    """The earliest such pick-up of all. Without branches, the loops use vector instructions."""
    if goes_by_stop(state, now):
        short, short_now = unsigned(FAR), short_time(state.totals, now)
        for stop in range(len(state.earliest_end)):
            short = min(
                short,
                _short_pickup(state.earliest_end[stop], short_now, streets.ticks_to[origin, stop]),
            )
        if short < FAR:
            return state.totals[0]["epoch"] + short
    soonest = NEVER
    state.totals[0]["sink"] = read_row(streets, origin, len(state.vehicles))
    for vehicle in range(len(state.vehicles)):
        soonest = min(soonest, pickup_after(state, streets, vehicle, origin, now))
    return soonest


@polished
def next_stop_for(
    state: State, streets: Streets, origin: int, now: int, pickup: int, start: int
) -> int:
    """From `start` on, the first stop whose earliest pick-up is `pickup`, or else FAR."""
    now, pickup = short_time(state.totals, now), short_time(state.totals, pickup)
    found = unsigned(FAR)
    for stop in range(np.uint64(start), np.uint64(len(state.earliest_end))):
        earliest = _short_pickup(state.earliest_end[stop], now, streets.ticks_to[origin, stop])
        found = min(found, unsigned(stop if earliest == pickup else np.uint64(FAR)))
    return found
