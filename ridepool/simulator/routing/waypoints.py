"""From the points that vehicles pass, to their routes with every street."""

import numpy as np

from ridepool.base.compiling import kernel, signed
from ridepool.model.requests import Requests
from ridepool.model.routes import DRIVE, END, START, VISIT, Routes
from ridepool.model.traffic import clock_time, driving_time
from ridepool.simulator.routing.kinds import people_in
from ridepool.simulator.routing.places import Atlas, street_towards, ticks_to_goal

TURN = -1  # a kind of waypoint that is no visit: the vehicle drives on, for another goal
WAYPOINT = np.dtype(
    [
        *((name, "i8") for name in ("vehicle", "kind", "request", "node", "load", "begin")),
        ("left", "i8"),  # when it drove off from the waypoint before
        ("goal", "i8"),  # the node that it was heading for
    ]
)


def arrivals(traffic: np.ndarray, leaving: np.ndarray, drives: np.ndarray) -> np.ndarray:
    driven = driving_time(traffic, leaving - 1) + 1 + drives
    return np.where(drives > 0, clock_time(traffic, driven), leaving)


def leavings(traffic: np.ndarray, arrival: np.ndarray, drives: np.ndarray) -> np.ndarray:
    """Just in time."""
    driven = driving_time(traffic, arrival.astype(np.int64)) - drives
    return np.where(drives > 0, clock_time(traffic, driven), arrival)


def routes_along(
    atlas: Atlas, traffic: np.ndarray, requests: Requests, waypoints: np.ndarray
) -> Routes:
    """Each vehicle's waypoints are in order, and on the clock. An END waits for its arrival."""
    waypoints = waypoints[np.argsort(waypoints["vehicle"], kind="stable")]
    drives = np.zeros(_follow(atlas, waypoints, np.zeros(0, DRIVE)), DRIVE)
    _follow(atlas, waypoints, drives)
    drives["arrival"] = arrivals(traffic, waypoints["left"][drives["visit"]], drives["arrival"])
    visits = np.zeros(len(waypoints), VISIT)
    for name in ("vehicle", "kind", "request", "node", "begin"):
        visits[name] = waypoints[name]
    visits["load"] = people_in(waypoints["load"])
    visits["arrival"] = np.where(visits["kind"] == START, visits["begin"], waypoints["left"])
    is_last = np.diff(drives["visit"], append=len(visits)) > 0
    visits["arrival"][drives["visit"][is_last]] = drives["arrival"][is_last]
    is_end, is_visit = visits["kind"] == END, visits["kind"] != TURN
    visits["begin"][is_end] = np.maximum(visits["begin"], visits["arrival"])[is_end]
    visits["departure"] = np.where(is_end, visits["begin"], np.roll(waypoints["left"], -1))
    drives["visit"] = (np.cumsum(is_visit) - is_visit)[drives["visit"]]
    return Routes(requests, visits[is_visit], drives)


@kernel
def _follow(atlas: Atlas, waypoints: np.ndarray, drives: np.ndarray) -> int:
    """Counts the streets, and notes them if there is room. Their arrivals count from `left`."""
    count = 0
    for index in range(1, len(waypoints)):
        node, ticks, end = waypoints[index - 1]["node"], 0, waypoints[index]
        while node != end["node"] and end["kind"] != START:
            street = street_towards(atlas.streets, ticks_to_goal(atlas, end["goal"]), node)
            node, ticks = signed(street["head"]), ticks + street["ticks"]
            if count < len(drives):
                drive = drives[count]
                drive["visit"], drive["node"], drive["arrival"] = index, node, ticks
                drive["length"] = street["length"]
            count += 1
    return count
