"""Where and when plans end, indexed by stop, to find the vehicle that is free soonest."""

from ridepool.simulator.compiling import inlined
from ridepool.simulator.no_delay.state import NEVER, NOBODY, State
from ridepool.simulator.streets import Streets


@inlined
def enter_end(state: State, vehicle: int, stop: int, time: int) -> None:
    entry, following = state.vehicles[vehicle], state.first_ending[stop]
    entry["end_node"], entry["end_time"] = stop, time
    entry["previous"], entry["next"] = NOBODY, following
    if following != NOBODY:
        state.vehicles[following]["previous"] = vehicle
    state.first_ending[stop] = vehicle
    state.earliest_end[stop] = min(state.earliest_end[stop], time)


@inlined
def remove_end(state: State, vehicle: int) -> None:
    entry = state.vehicles[vehicle]
    stop = entry["end_node"]
    if entry["previous"] == NOBODY:
        state.first_ending[stop] = entry["next"]
    else:
        state.vehicles[entry["previous"]]["next"] = entry["next"]
    if entry["next"] != NOBODY:
        state.vehicles[entry["next"]]["previous"] = entry["previous"]

    if entry["end_time"] == state.earliest_end[stop]:
        earliest, other = NEVER, state.first_ending[stop]
        while other != NOBODY:
            earliest = min(earliest, state.vehicles[other]["end_time"])
            other = state.vehicles[other]["next"]
        state.earliest_end[stop] = earliest


@inlined
def pickup_from(state: State, streets: Streets, stop: int, origin: int, now: int) -> int:
    """The earliest pick-up at `origin` by a vehicle that first ends its plan at `stop`."""
    return max(state.earliest_end[stop], now) + streets.ticks_to[origin, stop]


@inlined
def soonest_pickup(state: State, streets: Streets, origin: int, now: int) -> int:
    """The same over all stops. Without a branch, this compiles to vector instructions."""
    soonest = NEVER
    for stop in range(len(state.earliest_end)):
        soonest = min(soonest, pickup_from(state, streets, stop, origin, now))
    return soonest
