"""The final times of routes that are known in full."""

import numpy as np

from ridepool.base.compiling import kernel, signed
from ridepool.model.routes import DROPOFF, END, NO_REQUEST, PICKUP, START
from ridepool.simulator.routing.draft import Draft, route_of
from ridepool.simulator.routing.places import NO_NODE
from ridepool.simulator.routing.problem import RoutingProblem
from ridepool.simulator.routing.timing import put_off
from ridepool.simulator.routing.waypoints import WAYPOINT, leavings


def waypoints_of(problem: RoutingProblem, draft: Draft) -> np.ndarray:
    """A vehicle drives off just in time. The vehicles are numbered by their first pick-ups."""
    _put_off_waiting(problem, draft)
    (rows, heads), parts = draft.now, [np.zeros(0, WAYPOINT)]
    used = np.flatnonzero(heads["size"] > 2)
    for number, row in enumerate(used[np.argsort(rows["early"][used, 1], kind="stable")]):
        slots = rows[row, : heads["size"][row]]
        points, begins = np.zeros(len(slots), WAYPOINT), slots["early"].astype(np.int64)
        points["vehicle"], points["load"], points["begin"] = number, slots["load"], begins
        points["kind"] = [START, *np.where(slots["visit"][1:-1] % 2, DROPOFF, PICKUP), END]
        points["request"] = np.maximum(slots["visit"] // 2, NO_REQUEST)
        nodes = problem.nodes[slots["place"]]
        nodes[[0, -1]] = np.where(nodes[[0, -1]] == NO_NODE, nodes[[1, -2]], nodes[[0, -1]])
        points["node"] = points["goal"] = nodes
        points["left"] = leavings(problem.traffic, begins, np.roll(slots["drive"], 1))
        points["left"][-1] = begins[-2] + slots["service"][-2] + problem.stop_ticks
        points["begin"][0] = points["left"][1]
        parts.append(points)
    return np.concatenate(parts)


@kernel
def _put_off_waiting(problem: RoutingProblem, draft: Draft) -> None:
    """Wait empty rather than with riders. Where hours have a price, wait at the depot."""
    for vehicle in range(draft.totals[0]["rows"]):
        route, first = route_of(draft.now, vehicle), signed(1)
        if problem.tariff.tick and len(route) > 2:
            put_off(problem, route, draft.trial, vehicle, first, len(route) - 1)
        for last in range(2, len(route) - 1):
            if not route[last]["load"]:
                put_off(problem, route, draft.trial, vehicle, first, last)
                first = last + 1
