"""The times of a route, which is a row of slots. The first and the last are for no booking.

A *stretch* runs from a pick-up by an empty vehicle to the drop-off that leaves it empty again.
"""

from typing import Any

import numpy as np

from ridepool.base.compiling import inlined, seldom_called, signed
from ridepool.model.traffic import clock_time, driving_time
from ridepool.simulator.kernels.copying import copy_records
from ridepool.simulator.kernels.filtering import either
from ridepool.simulator.routing.day_shifts import ANY_TIME
from ridepool.simulator.routing.problem import RoutingProblem, earliest_for

# In place of a visit. A vehicle that has just STOPPED for a rider still owes the stop time.
DEPOT, STOPPED = -1, -2
SLOT = np.dtype(
    [
        ("visit", "i4"),
        ("place", "i4"),
        ("early", "i4"),  # the earliest beginning that keeps every limit
        ("late", "i4"),  # the latest that keeps all later windows, whatever the rides
        ("load", "i4"),  # afterwards
        ("service", "i4"),
        ("drive", "i4"),  # ticks to the next slot, at full speed
        ("way", "i4"),
    ]
)
EXTRA_ROUNDS = 8  # for a ride that gets shorter as the traffic eases

_clock_time, _driving_time = inlined(clock_time), inlined(driving_time)


@seldom_called
def _arrival_in_traffic(traffic: np.ndarray, leaving: int, drive: int) -> int:
    return _clock_time(traffic, _driving_time(traffic, leaving - 1) + 1 + drive)


@seldom_called
def _leaving_in_traffic(traffic: np.ndarray, arrival: int, drive: int) -> int:
    return _clock_time(traffic, _driving_time(traffic, arrival) - drive)


@inlined
def arrival_after(problem: RoutingProblem, done: int, drive: int, stops: bool) -> int:
    """At the next place, once a visit is `done`. Visits at one place share one stop."""
    leaving = done + problem.stop_ticks * (stops & (drive > 0))
    if problem.traffic.size and drive:
        return _arrival_in_traffic(problem.traffic, leaving, signed(drive))
    return leaving + drive


@inlined
def leaving_for(problem: RoutingProblem, arrival: int, drive: int) -> int:
    """The last moment to drive off."""
    if problem.traffic.size and drive:
        return _leaving_in_traffic(problem.traffic, signed(arrival), signed(drive))
    return arrival - drive


@inlined
def arrival_from(problem: RoutingProblem, slot: Any, begin: int, drive: int) -> int:
    return arrival_after(problem, begin + slot["service"], drive, slot["visit"] != DEPOT)


@inlined
def latest_before(problem: RoutingProblem, slot: Any, arrival: int) -> int:
    """The latest beginning of a slot that reaches the next one by then."""
    stop = problem.stop_ticks * ((slot["visit"] != DEPOT) & (slot["drive"] > 0))
    return leaving_for(problem, arrival, slot["drive"]) - stop - slot["service"]


@inlined
def first_gap(route: np.ndarray, earliest: int) -> int:
    """The first slot after which a visit can begin no earlier than this."""
    low, count = 0, len(route) - 1
    while count > 1:
        half = count >> 1
        low = either(route[np.uint64(low + half)]["late"] < earliest, low + half, low)
        count -= half
    return low


@seldom_called
def time_forwards(
    problem: RoutingProblem, route: np.ndarray, vehicle: int, first: int, last: int
) -> bool:
    """After the slots from `first` to `last` have changed. False if the route breaks a limit."""
    while problem.limits_rides and first > 1 and route[first - 1]["load"]:
        first -= 1
    while first < len(route):
        end = first
        while problem.limits_rides and route[end]["load"]:
            end += 1
        old = route[end]["early"]
        if not time_stretch(problem, route, vehicle, first, end, signed(-ANY_TIME)):
            return False
        if end > last and route[end]["early"] == old:
            break
        first = end + 1
    return True


@inlined
def time_stretch(
    problem: RoutingProblem, route: np.ndarray, vehicle: int, first: int, last: int, start: int
) -> bool:
    """As soon after `start` as can be. Each ride that is too long puts its pick-up off."""
    for index in range(first, last + 1):
        route[index]["early"] = max(earliest_for(problem, route[index]["visit"], vehicle), start)
    moved = first
    for _ in range((last - first) // 2 + 2 + EXTRA_ROUNDS * (problem.traffic.size > 0)):
        for index in range(moved, last + 1):
            before, slot = route[index - 1], route[index]
            begin = max(
                arrival_from(problem, before, before["early"], before["drive"]), slot["early"]
            )
            if begin > problem.windows[slot["visit"]]["latest"]:
                return False
            slot["early"] = begin
        moved = last + 1
        for index in range(last, first, -1):
            window = problem.windows[route[index]["visit"]]
            if window["boarding"] < 0 and window["longest_ride"] < ANY_TIME:
                pickup = _pickup_of(route, index)
                least = route[index]["early"] - window["longest_ride"]
                if route[pickup]["early"] < least:
                    route[pickup]["early"], moved = least, min(moved, pickup)
        if moved > last:
            return True
    return False


@inlined
def _pickup_of(route: np.ndarray, dropoff: int) -> int:
    index = dropoff - 1
    while route[index]["visit"] != route[dropoff]["visit"] - 1:
        index -= 1
    return index


@seldom_called
def time_backwards(problem: RoutingProblem, route: np.ndarray, first: int, last: int) -> None:
    for index in range(min(last, len(route) - 2), -1, -1):
        slot = route[index]
        late = latest_before(problem, slot, route[index + 1]["late"])
        late = min(late, problem.windows[slot["visit"]]["latest"])
        if index < first and late == slot["late"]:
            break
        slot["late"] = late


@seldom_called
def put_off(
    problem: RoutingProblem,
    route: np.ndarray,
    trial: np.ndarray,
    vehicle: int,
    first: int,
    last: int,
) -> None:
    """The first slot, as far as that saves waiting and does not move the last."""
    waits = False
    for index in range(first, last):
        slot = route[index]
        waits |= (
            arrival_from(problem, slot, slot["early"], slot["drive"]) < route[index + 1]["early"]
        )
    low, high = signed(route[first]["early"]), signed(route[first]["late"])
    copy_records(route[first - 1 : last + 1], trial[first - 1 :])
    while waits and low < high:
        start = (low + high + 1) // 2
        is_sound = time_stretch(problem, trial, vehicle, first, last, start)
        if is_sound and trial[last]["early"] == route[last]["early"]:
            copy_records(trial[first : last + 1], route[first:])
            low = start
        else:
            high = start - 1
