"""The final times of routes that are known in full."""

from collections.abc import Iterator

import numpy as np

from ridepool.base.compiling import kernel, signed
from ridepool.model.routes import BREAK, DROPOFF, END, NO_REQUEST, PICKUP, START
from ridepool.simulator.routing.breaks import NO_ROOM, Pause, best_break, resume_at
from ridepool.simulator.routing.day_shifts import NO_NODE, DayShift
from ridepool.simulator.routing.draft import Draft, kind_of, route_of
from ridepool.simulator.routing.problem import RoutingProblem
from ridepool.simulator.routing.timing import put_off
from ridepool.simulator.routing.waypoints import WAYPOINT, leavings


def waypoints_of(
    problem: RoutingProblem, draft: Draft, shifts: list[list[DayShift]]
) -> Iterator[tuple[DayShift, np.ndarray]]:
    """The routes of each kind get its `shifts` in the order of their first pick-ups."""
    (rows, heads), unused = draft.now, list(map(iter, shifts))
    used = np.flatnonzero(heads["size"] > 2)
    pauses = {row: Pause(*_put_off_waiting(problem, draft, row)) for row in used.tolist()}
    for row in used[np.argsort(rows["early"][used, 1], kind="stable")]:
        shift, slots = next(unused[heads["kind"][row]]), rows[row, : heads["size"][row]]
        yield shift, _waypoints(problem, shift, slots, pauses[row])


def _waypoints(
    problem: RoutingProblem, shift: DayShift, slots: np.ndarray, pause: Pause
) -> np.ndarray:
    """A vehicle drives off just in time, but home at once."""
    points, begins = np.zeros(len(slots), WAYPOINT), slots["early"].astype(np.int64)
    points["vehicle"], points["load"], points["begin"] = shift.vehicle, slots["load"], begins
    points["kind"] = [START, *np.where(slots["visit"][1:-1] % 2, DROPOFF, PICKUP), END]
    points["request"] = np.maximum(slots["visit"] // 2, NO_REQUEST)
    nodes = problem.nodes[slots["place"]]
    nodes[[0, -1]] = np.where(nodes[[0, -1]] == NO_NODE, nodes[[1, -2]], nodes[[0, -1]])
    points["node"] = points["goal"] = nodes
    points["left"] = leavings(problem.traffic, begins, np.roll(slots["drive"], 1))
    points["left"][-1] = min(begins[-2] + slots["service"][-2] + problem.stop_ticks, shift.until)
    if _is_on_the_route(shift, slots, pause):
        points = _with_break(problem, points, pause, shift.rest.ticks)
    ends = (shift.since, shift.ends) if shift.duty.shift else points["left"][[1, -1]]
    points["begin"][[0, -1]] = ends
    return points


def _is_on_the_route(shift: DayShift, slots: np.ndarray, pause: Pause) -> bool:
    """Without a shift, a break before the route or after it is none of the vehicle's hours."""
    is_before = pause.gap == 0 and not pause.ahead
    is_after = pause.gap == len(slots) - 2 and pause.ahead == slots[-2]["drive"]
    return pause.gap != NO_ROOM and bool(shift.duty.shift or not (is_before or is_after))


def _with_break(
    problem: RoutingProblem, points: np.ndarray, pause: Pause, ticks: int
) -> np.ndarray:
    node, after = points["node"][pause.gap + bool(pause.ahead)], points[pause.gap + 1]
    left = leavings(problem.traffic, np.array(pause.begin), np.array(pause.ahead))
    if after["kind"] == END:
        left, after["left"] = after["left"] if pause.ahead else left, pause.begin + ticks
    elif pause.ahead:
        after["left"] = after["begin"]
    point = after["vehicle"], BREAK, NO_REQUEST, node, 0, pause.begin, left, node
    return np.insert(points, pause.gap + 1, np.array(point, WAYPOINT))


@kernel
def _put_off_waiting(
    problem: RoutingProblem, draft: Draft, vehicle: int
) -> tuple[int, int, int, int]:
    """Wait empty rather than with riders, and at the depot if hours have a price.

    Returns the route's Pause.
    """
    route, kind = route_of(draft.now, vehicle), kind_of(problem, draft, vehicle)
    pause, first, trial = Pause(NO_ROOM, 0, 0, 0), signed(1), draft.trials[0]
    if kind["break_ticks"]:
        pause = best_break(problem, route, trial, vehicle, kind)
        resume_at(problem, route, vehicle, pause.gap, pause.resumes)
    if kind["tick_price"]:
        put_off(
            problem, route, trial, vehicle, first, pause.gap if pause.gap > 0 else len(route) - 1
        )
    for last in range(2, len(route) - 1):
        if not route[last]["load"]:
            put_off(problem, route, trial, vehicle, first, last)
            first = last + 1
    return pause[0], pause[1], pause[2], pause[3]
