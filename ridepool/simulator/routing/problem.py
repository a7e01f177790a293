"""A day's bookings, vehicles and prices, as compiled code sees them."""

from typing import NamedTuple

import numpy as np

from ridepool.base.compiling import inlined, kernel, signed
from ridepool.model.network import TICKS_PER_SECOND
from ridepool.model.promises import BookedPromises
from ridepool.model.requests import Requests
from ridepool.model.scenario import Scenario
from ridepool.simulator.kernels.cells import StopCells, cells_of
from ridepool.simulator.routing.day_shifts import ANY_TIME
from ridepool.simulator.routing.places import (
    ANYWHERE,
    Atlas,
    place_nodes,
    table_between,
)
from ridepool.simulator.routing.windows import WINDOW, windows_of

NEIGHBOURS, CANDIDATES = 48, 1_200  # of each booking: the nearest, among so many in order of time
PLACES_PER_CELL, MOST_CELLS = 8, 128
FIRST_END = -3  # the visit that ends a route is this, less the number of its kind


class RoutingProblem(NamedTuple):
    windows: np.ndarray  # WINDOW records. The last ones are for the ends of routes
    kinds: np.ndarray  # KIND records
    nodes: np.ndarray  # of the places. A higher place is a node, counted on from these
    # Each table stands twice, so that a search reads along rows: [to, from] and [from, to].
    ticks_to: np.ndarray
    ticks_from: np.ndarray
    ways_to: np.ndarray  # millimetres if there is a price for them, and else the ticks again
    ways_from: np.ndarray
    cells: StopCells  # of the places
    ticks_from_nodes: np.ndarray  # the network's table
    first_home: int  # from this place on, each is a depot again, to which the way costs nothing
    ticks_to_homes: np.ndarray  # from every node
    neighbours: np.ndarray  # [booking, rank], with itself first
    duty_from: np.ndarray  # [step, vehicle]: when it is next on duty. Empty if all always are
    stop_ticks: int
    limits_rides: bool
    by_length: bool
    rider_price: int  # for each tick by which a drop-off is later than it may be
    traffic: np.ndarray


def problem_of(
    scenario: Scenario,
    promises: BookedPromises,
    requests: Requests,
    atlas: Atlas,
    kinds: np.ndarray,
    *,
    has_places: bool,
    by_length: bool = False,
    rider_price: int = 0,
) -> RoutingProblem:
    """The requests' times count from their day's midnight.

    With a `rider_price`, more requests are still to come. So a route's last booking is not known,
    and its way home only has to fit into the shift.
    """
    windows, kinds = windows_of(scenario, promises, requests, has_places), kinds.copy()
    ends = np.column_stack([requests.origins, requests.destinations]).ravel()
    nodes = place_nodes(ends, atlas.depots)
    windows["place"], first_home = np.searchsorted(nodes, ends), len(nodes)
    limits = np.array(
        [(ANYWHERE, -ANY_TIME, ANY_TIME, 0, 0, ANY_TIME, 0)] * (len(kinds) + 2), WINDOW
    )
    of_kinds, homes = (
        limits[FIRST_END::-1],
        first_home + np.searchsorted(atlas.depots, kinds["end"]),
    )
    kinds["start"] = kinds["end"] = np.searchsorted(nodes, kinds["start"])
    of_kinds["latest"] = kinds["until"]
    if rider_price:
        goes_home = (kinds["until"] < ANY_TIME) & (kinds["end"] != ANYWHERE)
        kinds["end"] = np.where(goes_home, homes, ANYWHERE)
        of_kinds["earliest"] = np.where(goes_home, kinds["until"], -ANY_TIME)
        nodes = np.append(nodes, atlas.depots) if goes_home.any() else nodes

    def both_ways(table: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return table, np.ascontiguousarray(table.T)

    ways = ticks = both_ways(table_between(atlas, nodes))
    if by_length:
        ways = both_ways(table_between(atlas, nodes, of_lengths=True))
    elif len(nodes) > first_home:
        ways = both_ways(ticks[0] * (np.arange(len(nodes)) < first_home)[:, np.newaxis])
    cell_count = min(len(nodes) // PLACES_PER_CELL + 1, MOST_CELLS)
    return RoutingProblem(
        np.append(windows, limits),
        kinds,
        nodes,
        *ticks,
        *ways,
        cells=cells_of(ticks[0], np.arange(len(nodes)) != ANYWHERE, cell_count),
        ticks_from_nodes=scenario.network.ticks_to,
        first_home=first_home,
        ticks_to_homes=atlas.ticks_to_depots,
        neighbours=np.full((len(requests), NEIGHBOURS), -1, np.int32),
        duty_from=np.zeros((0, 0), np.int32),
        stop_ticks=round(promises.stop_time * TICKS_PER_SECOND),
        limits_rides=bool(np.any(windows["longest_ride"] < ANY_TIME)),
        by_length=by_length,
        rider_price=rider_price,
        traffic=scenario.traffic,
    )


@inlined
def ticks_between(problem: RoutingProblem, start: int, end: int) -> int:
    """Only the `start` may be a node that is no place."""
    if start < len(problem.nodes):
        return problem.ticks_to[np.uint32(end), np.uint32(start)]
    if end == ANYWHERE:
        return 0
    if end >= problem.first_home:
        return problem.ticks_to_homes[end - problem.first_home, start - len(problem.nodes)]
    return problem.ticks_from_nodes[problem.nodes[end], start - len(problem.nodes)]


@inlined
def way_between(problem: RoutingProblem, start: int, end: int, ticks: int) -> int:
    """To a place that is no home."""
    return problem.ways_to[np.uint32(end), np.uint32(start)] if problem.by_length else ticks


@inlined
def earliest_for(problem: RoutingProblem, visit: int, vehicle: int) -> int:
    window = problem.windows[visit]
    if len(problem.duty_from) and visit >= 0:
        return max(window["earliest"], problem.duty_from[window["step"], vehicle])
    return window["earliest"]


def find_neighbours(problem: RoutingProblem, count: int) -> None:
    """For the first so many bookings, among themselves."""
    pickups = problem.windows[: 2 * count : 2]
    by_time = np.argsort(pickups["earliest"] + pickups["latest"], kind="stable").astype(np.int32)
    _find_neighbours(problem, by_time, np.empty(NEIGHBOURS, np.int64))


@kernel
def _find_neighbours(problem: RoutingProblem, by_time: np.ndarray, gaps: np.ndarray) -> None:
    for rank in range(len(by_time)):
        first = max(min(rank - CANDIDATES // 2, len(by_time) - CANDIDATES), 0)
        list_nearest(problem, signed(by_time[rank]), by_time[first : first + CANDIDATES], gaps)


@inlined
def list_nearest(
    problem: RoutingProblem, booking: int, candidates: np.ndarray, gaps: np.ndarray
) -> None:
    """By the times between their origins, between their destinations, and between their windows."""
    nearest, count = problem.neighbours[booking], 1
    pickup, dropoff = problem.windows[2 * booking], problem.windows[2 * booking + 1]
    nearest[0], gaps[0] = booking, -1
    for other in candidates:
        start, end = problem.windows[2 * other], problem.windows[2 * other + 1]
        gap = abs(start["earliest"] + start["latest"] - pickup["earliest"] - pickup["latest"]) // 2
        gap += problem.ticks_to[pickup["place"], start["place"]]
        gap += problem.ticks_to[dropoff["place"], end["place"]]
        if other != booking and (count < NEIGHBOURS or gap < gaps[-1]):
            count = min(count + 1, NEIGHBOURS)
            index = count - 1
            while gaps[index - 1] > gap:
                nearest[index], gaps[index], index = nearest[index - 1], gaps[index - 1], index - 1
            nearest[index], gaps[index] = other, gap
