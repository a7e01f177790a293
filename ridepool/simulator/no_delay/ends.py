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
def pickup_after(state: State, streets: Streets, vehicle: int, origin: int, now: int) -> int:
    """When a vehicle could pick up at `origin` after ending its plan."""
    entry = state.vehicles[vehicle]
    return max(entry["end_time"], now) + streets.ticks_to[origin, entry["end_node"]]


@inlined
def pickup_from(state: State, streets: Streets, stop: int, origin: int, now: int) -> int:
    """The earliest such pick-up among the plans that end at `stop`."""
    return max(state.earliest_end[stop], now) + streets.ticks_to[origin, stop]


@inlined
def is_sparse(state: State) -> bool:
    """Whether it is quicker to look at every vehicle than at every stop."""
    return 2 * len(state.vehicles) < len(state.earliest_end)


@inlined
def soonest_pickup(state: State, streets: Streets, origin: int, now: int) -> int:
    """The earliest such pick-up of all. Without branches, the loops use vector instructions."""
    soonest = NEVER  # lists of the nearest stops would be no faster than these scans
    if is_sparse(state):
        for vehicle in range(len(state.vehicles)):
            soonest = min(soonest, pickup_after(state, streets, vehicle, origin, now))
    else:
        for stop in range(len(state.earliest_end)):
            soonest = min(soonest, pickup_from(state, streets, stop, origin, now))
    return soonest
