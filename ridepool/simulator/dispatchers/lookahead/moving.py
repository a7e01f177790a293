"""Moving the vehicles along their routes, as the day goes on.

What has happened leaves a route. Its first slot is where and when the vehicle can next change its
mind, which may be any node on its way.
"""

from typing import Any, NamedTuple

import numpy as np

from ridepool.base.compiling import inlined, pasted, seldom_called, signed
from ridepool.model.routes import BREAK, DROPOFF, NO_REQUEST, PICKUP, REPOSITION
from ridepool.simulator.kernels.copying import copy_records
from ridepool.simulator.routing.breaks import best_break, resume_at
from ridepool.simulator.routing.day_shifts import ANY_TIME, NO_NODE
from ridepool.simulator.routing.draft import Draft, kind_of, link, price, route_of
from ridepool.simulator.routing.places import Atlas, street_towards, ticks_to_goal
from ridepool.simulator.routing.problem import RoutingProblem
from ridepool.simulator.routing.timing import (
    DEPOT,
    STOPPED,
    arrival_after,
    leaving_for,
    put_off,
    time_backwards,
)
from ridepool.simulator.routing.waypoints import TURN

MOTION = np.dtype(
    [
        ("node", "i8"),  # that of its first slot
        ("goal", "i8"),  # of the drive that it is on, or else NO_NODE
        ("left", "i8"),  # when that drive began
        ("arrival", "i8"),  # at its node
        ("stop", "i8"),  # to which rebalancing has sent it
        ("sent_until", "i8"),  # it gives that up at this time, or once it has a booking
    ]
)


class Driving(NamedTuple):
    atlas: Atlas
    motions: np.ndarray  # a MOTION record for each vehicle
    weights: np.ndarray  # those of the search, which must leave the riders on board alone
    log: np.ndarray  # room for WAYPOINT records
    written: np.ndarray  # one number: how many it has


@seldom_called
def move_up_to(
    problem: RoutingProblem, draft: Draft, driving: Driving, vehicle: int, now: int
) -> None:
    """A vehicle drives off just in time for its next visit, and would rather wait empty."""
    motion, here = driving.motions[vehicle], draft.now.slots[vehicle, 0]
    if here["early"] >= now:
        return
    kind, is_due_to_rest = kind_of(problem, draft, vehicle), False
    while here["early"] < now:
        route = route_of(draft.now, vehicle)
        if len(route) == 2:
            leaving = here["early"] + problem.stop_ticks * (here["visit"] == STOPPED)
            until = min(now, motion["sent_until"])
            _drive(problem, driving, vehicle, here, motion["stop"], leaving, until)
        if kind["break_ticks"] and not here["load"]:
            is_due_to_rest = _rest_if_due(problem, draft, driving, vehicle, now)
            if is_due_to_rest and not kind["break_ticks"]:
                is_due_to_rest = False
                continue
        if is_due_to_rest or len(route) == 2 or not _go_on(problem, draft, driving, vehicle, now):
            break
    if here["early"] < now:
        _end_drive(driving, vehicle, here, REPOSITION)
        is_idle = draft.now.heads[vehicle]["size"] == 2
        if here["visit"] == STOPPED and (is_idle or here["drive"] or is_due_to_rest):
            here["visit"], here["early"] = DEPOT, here["early"] + problem.stop_ticks
        here["early"] = max(here["early"], now)
    link(problem, route_of(draft.now, vehicle), 0)
    price(problem, draft, vehicle)


@pasted
def _go_on(problem: RoutingProblem, draft: Draft, driving: Driving, vehicle: int, now: int) -> bool:
    """Towards its next visit. True if it has made that."""
    route = route_of(draft.now, vehicle)
    here, after = route[0], route[1]
    if not here["load"] and leaving_for(problem, after["early"], here["drive"]) < now:
        last = signed(2)
        while route[last]["load"]:
            last += 1
        put_off(problem, route, draft.trials[0], vehicle, signed(1), last)
    if after["early"] < now:
        _make_visit(problem, driving, vehicle, route)
        draft.now.heads[vehicle]["size"] -= 1
        return True
    if here["drive"]:
        leaving = leaving_for(problem, after["early"], here["drive"])
        driving.motions[vehicle]["sent_until"] = -ANY_TIME
        _drive(problem, driving, vehicle, here, problem.nodes[after["place"]], leaving, now)
    return False


@seldom_called
def _rest_if_due(
    problem: RoutingProblem, draft: Draft, driving: Driving, vehicle: int, now: int
) -> bool:
    """Whether its break comes before its next visit. If that has begun, its kind has none left."""
    route, kind = route_of(draft.now, vehicle), kind_of(problem, draft, vehicle)
    motion, here = driving.motions[vehicle], route[0]
    link(problem, route, 0)
    pause = best_break(problem, route, draft.trials[0], vehicle, kind)
    if pause.gap:
        return False
    resume_at(problem, route, vehicle, pause.gap, pause.resumes)
    if pause.ahead or len(route) > 2 or pause.begin < now:
        motion["sent_until"] = -ANY_TIME
    if pause.ahead:
        leaving = leaving_for(problem, pause.begin, pause.ahead)
        _drive(problem, driving, vehicle, here, problem.nodes[route[1]["place"]], leaving, now)
    if pause.begin < now:
        if motion["goal"] == NO_NODE:
            motion["goal"], motion["left"] = motion["node"], pause.begin
        motion["arrival"] = pause.begin
        _note(driving, vehicle, here, BREAK, NO_REQUEST)
        here["visit"], here["early"] = DEPOT, pause.begin + kind["break_ticks"]
        kind["break_ticks"] = 0
        link(problem, route, 0)
    return True


@inlined
def _make_visit(problem: RoutingProblem, driving: Driving, vehicle: int, route: np.ndarray) -> None:
    motion, here, slot = driving.motions[vehicle], route[0], route[1]
    visit, begin, node = slot["visit"], slot["early"], problem.nodes[slot["place"]]
    if here["drive"]:
        _set_off(driving, vehicle, here, node, leaving_for(problem, begin, here["drive"]))
    elif motion["goal"] == NO_NODE:
        motion["goal"], motion["left"] = node, begin
    motion["node"], motion["arrival"], motion["sent_until"] = node, begin, -ANY_TIME
    copy_records(route[1:], route)
    _note(driving, vehicle, here, DROPOFF if visit & 1 else PICKUP, visit >> 1)
    here["visit"], here["early"], here["service"] = STOPPED, begin + here["service"], 0
    driving.weights[visit >> 1], dropoff = 0, problem.windows[visit | 1]
    if dropoff["longest_ride"] < ANY_TIME:
        dropoff["latest"] = min(dropoff["latest"], begin + dropoff["longest_ride"])
        dropoff["longest_ride"] = ANY_TIME
        time_backwards(problem, route[:-1], signed(0), len(route))


@inlined
def _drive(
    problem: RoutingProblem,
    driving: Driving,
    vehicle: int,
    here: Any,
    goal: int,
    time: int,
    until: int,
) -> None:
    """From this time on, along each street to the goal that it enters before `until`."""
    motion, ticks_left = driving.motions[vehicle], ticks_to_goal(driving.atlas, goal)
    if time >= until or motion["node"] == goal:
        return
    _set_off(driving, vehicle, here, goal, time)
    while time < until and motion["node"] != goal:
        street = street_towards(driving.atlas.streets, ticks_left, motion["node"])
        time = arrival_after(problem, time, signed(street["ticks"]), False)
        motion["node"], motion["arrival"] = street["head"], time
    here["visit"], here["place"], here["early"] = DEPOT, len(problem.nodes) + motion["node"], time


@inlined
def _set_off(driving: Driving, vehicle: int, here: Any, goal: int, time: int) -> None:
    motion = driving.motions[vehicle]
    if motion["goal"] != goal or motion["arrival"] != time:
        _end_drive(driving, vehicle, here, TURN if motion["arrival"] == time else REPOSITION)
        motion["goal"], motion["left"] = goal, time


@inlined
def _end_drive(driving: Driving, vehicle: int, here: Any, kind: int) -> None:
    if driving.motions[vehicle]["goal"] != NO_NODE:
        _note(driving, vehicle, here, kind, NO_REQUEST)


@seldom_called
def _note(driving: Driving, vehicle: int, here: Any, kind: int, booking: int) -> None:
    point, motion = driving.log[driving.written[0]], driving.motions[vehicle]
    point["vehicle"], point["kind"], point["request"] = vehicle, kind, booking
    point["node"], point["load"], point["begin"] = motion["node"], here["load"], motion["arrival"]
    point["left"], point["goal"], motion["goal"] = motion["left"], motion["goal"], NO_NODE
    driving.written[0] += 1
