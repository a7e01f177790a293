"""The routes that a search works on: changing them, and taking the changes back."""

from typing import NamedTuple

import numpy as np

from ridepool.base.compiling import inlined, pasted, seldom_called, signed
from ridepool.simulator.kernels.copying import copy_records
from ridepool.simulator.routing.problem import RoutingProblem, ticks_between, way_between
from ridepool.simulator.routing.timing import DEPOT, SLOT, time_backwards, time_forwards
from ridepool.simulator.routing.windows import ANY_TIME

UNSERVED = -1  # in place of a vehicle
NO_DEPOT = -1
MOST_SLOTS = 1_001  # of a route. Rows of a power of two would compete for the processor's cache
HEAD = np.dtype([("cost", "i8"), ("size", "i4"), ("is_saved", "?"), ("is_new", "?")], align=True)
TOTALS = np.dtype(
    [
        ("cost", "i8"),
        ("in_use", "i8"),  # vehicles
        ("limit", "i8"),  # on those
        ("rows", "i8"),  # that have a route, if only from the depot to the depot
        ("depot", "i8"),  # the place of the vehicles without a row. NO_DEPOT if all have one
        ("touched", "i8"),  # routes, by this try
    ]
)


class RouteRows(NamedTuple):
    slots: np.ndarray  # SLOT records, [vehicle, place in its route]
    heads: np.ndarray  # HEAD records


class Draft(NamedTuple):
    now: RouteRows
    saved: RouteRows  # the routes that this try has touched, as they were before it
    best: RouteRows  # `is_new` marks the routes that differ from these
    touched: np.ndarray
    vehicles: np.ndarray  # of each booking
    totals: np.ndarray  # one TOTALS record
    trial: np.ndarray  # room for one route


def empty_draft(bookings: int, vehicles: int, depot: int) -> Draft:
    room = min(2 * bookings + 2, MOST_SLOTS)
    now, saved, best = (
        RouteRows(np.zeros((vehicles, room), SLOT), np.zeros(vehicles, HEAD)) for _ in range(3)
    )
    touched, of_bookings = np.zeros(vehicles, np.int32), np.full(bookings, UNSERVED, np.int32)
    totals = np.array([(0, 0, vehicles, 0, depot, 0)], TOTALS)
    return Draft(now, saved, best, touched, of_bookings, totals, np.zeros(room, SLOT))


@pasted
def route_of(rows: RouteRows, vehicle: int) -> np.ndarray:
    return rows.slots[vehicle, : rows.heads[vehicle]["size"]]


@inlined
def copy_route(source: RouteRows, target: RouteRows, vehicle: int) -> None:
    copy_records(route_of(source, vehicle), target.slots[vehicle])
    target.heads[vehicle]["size"] = source.heads[vehicle]["size"]
    target.heads[vehicle]["cost"] = source.heads[vehicle]["cost"]


@inlined
def keep_a_vehicle_ready(draft: Draft) -> None:
    totals = draft.totals[0]
    if totals["in_use"] == totals["rows"] < totals["limit"]:
        add_row(draft, totals["depot"], -ANY_TIME, totals["depot"])


@inlined
def add_row(draft: Draft, start: int, time: int, end: int) -> None:
    """For a vehicle that can leave one place at this time, and ends its day at another."""
    vehicle = draft.totals[0]["rows"]
    for rows in (draft.now, draft.best):
        for slot, place in ((rows.slots[vehicle, 0], start), (rows.slots[vehicle, 1], end)):
            slot["visit"], slot["place"], slot["early"], slot["late"] = DEPOT, place, time, ANY_TIME
        rows.heads[vehicle]["size"] = 2
    draft.totals[0]["rows"] += 1


@inlined
def touch(draft: Draft, vehicle: int) -> None:
    """Before a route changes."""
    if not draft.now.heads[vehicle]["is_saved"]:
        copy_route(draft.now, draft.saved, vehicle)
        draft.now.heads[vehicle]["is_saved"] = True
        draft.touched[draft.totals[0]["touched"]] = vehicle
        draft.totals[0]["touched"] += 1


@seldom_called
def end_try(draft: Draft, is_kept: bool) -> None:
    for vehicle in draft.touched[: draft.totals[0]["touched"]]:
        draft.now.heads[vehicle]["is_saved"] = False
        draft.now.heads[vehicle]["is_new"] |= is_kept
        if not is_kept:
            take_route(draft, draft.saved, vehicle)
    draft.totals[0]["touched"] = 0


@inlined
def take_route(draft: Draft, source: RouteRows, vehicle: int) -> None:
    _count(draft, vehicle, source.heads[vehicle]["cost"])
    copy_route(source, draft.now, vehicle)
    claim_bookings(draft, vehicle)


@inlined
def claim_bookings(draft: Draft, vehicle: int) -> None:
    for slot in route_of(draft.now, vehicle)[1:-1]:
        draft.vehicles[slot["visit"] >> 1] = vehicle


@inlined
def _count(draft: Draft, vehicle: int, cost: int) -> None:
    """Only a route without bookings costs nothing."""
    head, totals = draft.now.heads[vehicle], draft.totals[0]
    totals["in_use"] += signed(cost > 0) - signed(head["cost"] > 0)
    totals["cost"] += cost - head["cost"]
    head["cost"] = cost


@seldom_called
def settle(problem: RoutingProblem, draft: Draft, vehicle: int, first: int, last: int) -> bool:
    """Time and price a route whose slots from `first` to `last` have changed."""
    route = route_of(draft.now, vehicle)
    if not time_forwards(problem, route, vehicle, first, last):
        return False
    time_backwards(problem, route, first - 1, last)
    price(problem, draft, vehicle)
    return True


@seldom_called
def price(problem: RoutingProblem, draft: Draft, vehicle: int) -> None:
    route, tariff, way, lateness = route_of(draft.now, vehicle), problem.tariff, 0, 0
    for slot in route:
        way += slot["way"]
    for slot in route[1 : -1 if tariff.rider else 0]:
        lateness += (slot["visit"] & 1) * (
            slot["early"] - problem.windows[slot["visit"]]["earliest"]
        )
    cost = tariff.vehicle + problem.way_price * way + tariff.rider * lateness
    cost += tariff.tick * _least_duration(problem, route) if tariff.tick else 0
    _count(draft, vehicle, max(cost, 1) * (len(route) > 2))


@inlined
def _least_duration(problem: RoutingProblem, route: np.ndarray) -> int:
    work = 0
    for slot in route:
        stops = (slot["drive"] > 0) & (slot["visit"] != DEPOT)
        work += slot["service"] + slot["drive"] + problem.stop_ticks * stops
    return max(work, route[-1]["early"] - route[0]["late"])


@inlined
def link(problem: RoutingProblem, route: np.ndarray, index: int) -> None:
    """Look up the way from a slot to the next."""
    slot, place = route[index], route[index + 1]["place"]
    slot["drive"] = ticks_between(problem, slot["place"], place)
    slot["way"] = way_between(problem, slot["place"], place, slot["drive"])


@seldom_called
def add_visits(
    problem: RoutingProblem, route: np.ndarray, booking: int, pickup: int, dropoff: int
) -> None:
    """`route` has room for them at its end, and they get these indices."""
    copy_records(route[dropoff - 1 : -2], route[dropoff + 1 :])
    copy_records(route[pickup : dropoff - 1], route[pickup + 1 :])
    for visit, index in ((2 * booking, pickup), (2 * booking + 1, dropoff)):
        slot, window = route[index], problem.windows[visit]
        slot["visit"], slot["place"], slot["service"] = visit, window["place"], window["service"]
    for index in range(pickup, dropoff + 1):
        boarding = problem.windows[route[index]["visit"]]["boarding"]
        route[index]["load"] = route[index - 1]["load"] + boarding
    for index in (pickup - 1, pickup, dropoff - 1, dropoff):
        link(problem, route, index)


@pasted
def assign(
    problem: RoutingProblem, draft: Draft, booking: int, vehicle: int, pickup: int, dropoff: int
) -> bool:
    touch(draft, vehicle)
    draft.now.heads[vehicle]["size"] += 2
    draft.vehicles[booking] = vehicle
    add_visits(problem, route_of(draft.now, vehicle), booking, pickup, dropoff)
    return settle(problem, draft, vehicle, pickup, dropoff)


@inlined
def index_of(route: np.ndarray, visit: int, start: int) -> int:
    while route[start]["visit"] != visit:
        start += 1
    return start


@seldom_called
def withdraw(problem: RoutingProblem, draft: Draft, booking: int) -> bool:
    """False in the rare case that changing traffic leaves the rest of the route hard to time."""
    vehicle = signed(draft.vehicles[booking])
    touch(draft, vehicle)
    route = route_of(draft.now, vehicle)
    pickup = index_of(route, 2 * booking, 1)
    dropoff = index_of(route, 2 * booking + 1, pickup)
    for index in range(pickup + 1, dropoff):
        route[index]["load"] -= problem.windows[2 * booking]["boarding"]
    copy_records(route[pickup + 1 : dropoff], route[pickup:])
    copy_records(route[dropoff + 1 :], route[dropoff - 1 :])
    draft.now.heads[vehicle]["size"] -= 2
    draft.vehicles[booking] = UNSERVED
    link(problem, route, pickup - 1)
    link(problem, route, dropoff - 2)
    return settle(problem, draft, vehicle, pickup, dropoff - 1)
