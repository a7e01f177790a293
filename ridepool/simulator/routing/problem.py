"""A day's bookings, vehicles and prices, as compiled code sees them."""

from typing import NamedTuple

import numpy as np

from ridepool.base.compiling import inlined, kernel, signed
from ridepool.model.network import TICKS_PER_SECOND
from ridepool.model.promises import BookedPromises
from ridepool.model.requests import Requests
from ridepool.model.scenario import Scenario
from ridepool.simulator.routing.places import (
    ANYWHERE,
    MILLIMETRES,
    Atlas,
    place_nodes,
    table_between,
)
from ridepool.simulator.routing.windows import ANY_TIME, WINDOW, windows_of

NEIGHBOURS, CANDIDATES = 48, 1_200  # of each booking: the nearest, among so many in order of time
PRICE_STEPS = 100_000  # of the higher price. Whole numbers keep every comparison exact
VEHICLE_COST = 2**42  # without prices: more than all the driving of any day


class Tariff(NamedTuple):
    """What a route costs, in units of the search's own."""

    vehicle: int = 0
    drive: int = 0  # for each tick of driving
    length: int = 0  # for each millimetre. A tariff has this or the one before
    tick: int = 0  # from leaving the depot to being back
    rider: int = 0  # for each tick by which a drop-off is later than it may be


class RoutingProblem(NamedTuple):
    windows: np.ndarray  # WINDOW records, and two for the ends of routes
    nodes: np.ndarray  # of the places. A higher place is a node, counted on from these
    # Each table stands twice, so that a search reads along rows: [to, from] and [from, to].
    ticks_to: np.ndarray
    ticks_from: np.ndarray
    ways_to: np.ndarray  # millimetres if there is a price for them, and else the ticks again
    ways_from: np.ndarray
    ticks_from_nodes: np.ndarray  # the network's table
    neighbours: np.ndarray  # [booking, rank], with itself first
    duty_from: np.ndarray  # [step, vehicle]: when it is next on duty. Empty if all always are
    capacity: int
    stop_ticks: int
    limits_rides: bool
    tariff: Tariff
    way_price: int
    traffic: np.ndarray


def problem_of(
    scenario: Scenario,
    promises: BookedPromises,
    requests: Requests,
    atlas: Atlas,
    capacity: int | None,
    tariff: Tariff,
) -> RoutingProblem:
    """The requests' times count from their day's midnight."""
    windows = windows_of(scenario, promises, requests)
    ends = np.column_stack([requests.origins, requests.destinations]).ravel()
    nodes = place_nodes(ends, atlas.depots)
    windows["place"] = np.searchsorted(nodes, ends)
    free = np.array([(ANYWHERE, -ANY_TIME, ANY_TIME, 0, 0, ANY_TIME, 0)] * 2, WINDOW)

    def both_ways(table: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return table, np.ascontiguousarray(table.T)

    ticks = both_ways(table_between(atlas, nodes))
    ways = both_ways(table_between(atlas, nodes, of_lengths=True)) if tariff.length else ticks
    return RoutingProblem(
        np.append(windows, free),
        nodes,
        *ticks,
        *ways,
        ticks_from_nodes=scenario.network.ticks_to,
        neighbours=np.full((len(requests), NEIGHBOURS), -1, np.int32),
        duty_from=np.zeros((0, 0), np.int32),
        capacity=capacity or 2**30,
        stop_ticks=round(promises.stop_time * TICKS_PER_SECOND),
        limits_rides=bool(np.any(windows["longest_ride"] < ANY_TIME)),
        tariff=tariff,
        way_price=tariff.length or tariff.drive,
        traffic=scenario.traffic,
    )


def tariff_of(per_hour: float, per_km: float) -> Tariff:
    """Of equal costs, it prefers the fewest vehicles and the least driving."""
    if not (per_hour or per_km):
        return Tariff(VEHICLE_COST, drive=1)
    prices = per_km / 1_000 / MILLIMETRES, per_hour / 3_600 / TICKS_PER_SECOND
    length, tick = (round(PRICE_STEPS * each / max(prices)) for each in prices)
    return Tariff(PRICE_STEPS, int(not length), length, tick)


@inlined
def ticks_between(problem: RoutingProblem, start: int, end: int) -> int:
    """Only the `start` may be a node that is no place."""
    if start < len(problem.nodes):
        return problem.ticks_to[np.uint32(end), np.uint32(start)]
    if end == ANYWHERE:
        return 0
    return problem.ticks_from_nodes[problem.nodes[end], start - len(problem.nodes)]


@inlined
def way_between(problem: RoutingProblem, start: int, end: int, ticks: int) -> int:
    return problem.ways_to[np.uint32(end), np.uint32(start)] if problem.tariff.length else ticks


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
