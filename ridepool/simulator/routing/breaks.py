"""Where a route has room for its break.

A break has no slot, and the times of a route leave it out. So it moves by itself as the route
changes. It is taken empty, at either end of a drive.
"""

from typing import Any, NamedTuple

import numpy as np

from ridepool.base.compiling import inlined, seldom_called, signed
from ridepool.simulator.kernels.copying import copy_records
from ridepool.simulator.routing.problem import RoutingProblem
from ridepool.simulator.routing.timing import (
    DEPOT,
    arrival_after,
    first_gap,
    leaving_for,
    time_forwards,
    time_stretch,
)

NO_ROOM = -1


class Pause(NamedTuple):
    gap: int  # the slot before it, or NO_ROOM
    ahead: int  # ticks of driving before it: none, or all the way to the next slot
    begin: int
    resumes: int  # the earliest beginning of the next slot


@seldom_called
def best_break(
    problem: RoutingProblem, route: np.ndarray, trial: np.ndarray, vehicle: int, kind: Any
) -> Pause:
    """The one that delays the route least, and then begins nearest to its wish."""
    best, least = Pause(NO_ROOM, 0, 0, 0), (2**62, 0)
    first, last, ticks = kind["break_first"], kind["break_last"], signed(kind["break_ticks"])
    for gap in range(first_gap(route, first + ticks), len(route) - 1):
        slot, after = route[gap], route[gap + 1]
        done = slot["early"] + slot["service"] + problem.stop_ticks * (slot["visit"] != DEPOT)
        if slot["early"] > last:
            break
        for is_ahead in range((slot["load"] == 0) * (1 + (slot["drive"] > 0))):
            ahead, behind = slot["drive"] * is_ahead, slot["drive"] * (1 - is_ahead)
            soonest = max(arrival_after(problem, done, ahead, False), first)
            resumes = arrival_after(problem, soonest + ticks, behind, False)
            if soonest > last or resumes > after["late"]:
                continue
            due = after["late"] if gap == len(route) - 2 and not behind else after["early"]
            latest = min(last, leaving_for(problem, max(resumes, due), behind) - ticks)
            begin = max(soonest, min(kind["break_wish"], latest))
            score = max(resumes - due, 0), abs(begin - kind["break_wish"])
            if score < least and _keeps_rides(problem, route, trial, vehicle, gap, resumes):
                best, least = Pause(gap, ahead, begin, resumes), score
    return best


@inlined
def _keeps_rides(
    problem: RoutingProblem, route: np.ndarray, trial: np.ndarray, vehicle: int, gap: int, time: int
) -> bool:
    """Only other traffic can lengthen a ride that starts later."""
    if not (problem.limits_rides and problem.traffic.size) or time <= route[gap + 1]["early"]:
        return True
    copy_records(route, trial)
    return resume_at(problem, trial[: len(route)], vehicle, gap, time)


@seldom_called
def resume_at(
    problem: RoutingProblem, route: np.ndarray, vehicle: int, gap: int, time: int
) -> bool:
    """Put off what follows a break."""
    last = gap + 1
    if time <= route[last]["early"]:
        return True
    while route[last]["load"]:
        last += 1
    return time_stretch(problem, route, vehicle, gap + 1, last, time) and time_forwards(
        problem, route, vehicle, last + 1, last + 1
    )
