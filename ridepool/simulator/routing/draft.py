"""The routes that a search works on: changing them, and taking the changes back."""

from typing import Any, NamedTuple

import numpy as np

from ridepool.base.compiling import inlined, kernel, pasted, seldom_called, signed
from ridepool.simulator.kernels.copying import copy_records
from ridepool.simulator.routing.breaks import NO_ROOM, best_break
from ridepool.simulator.routing.problem import FIRST_END, RoutingProblem, ticks_between, way_between
from ridepool.simulator.routing.timing import DEPOT, SLOT, time_backwards, time_forwards

UNSERVED = -1  # in place of a vehicle
MOST_SLOTS = 1_001  # of a route. Rows of a power of two would compete for the processor's cache
HEAD = np.dtype(
    [
        *[("cost", "i8"), ("size", "i4"), ("kind", "u4"), ("is_saved", "?"), ("is_new", "?")],
        ("was_used", "?"),
        ("first_gap", "u4"),  # for the booking that is being placed
    ],
    align=True,
)
TOTALS = np.dtype(
    [
        ("cost", "i8"),
        ("in_use", "i8"),  # vehicles
        ("limit", "i8"),  # on those
        ("rows", "i8"),  # that have a route, if only from the depot to the depot
        ("touched", "i8"),  # routes, by this try
    ]
)
GAP = np.dtype([("vehicle", "u4"), ("after", "u4")])  # that slot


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
    spare: np.ndarray  # of each kind, the vehicles without a row
    trials: np.ndarray  # room for two routes
    gaps: np.ndarray  # room for a GAP record for each gap of every route


def empty_draft(problem: RoutingProblem, limit: int | None = None) -> Draft:
    """With a row for the first vehicle of each kind. Each further one gets its row when needed."""
    bookings, spare = len(problem.neighbours), problem.kinds["count"].copy()
    vehicles, room = int(spare.sum()), min(2 * bookings + 2, MOST_SLOTS)
    now, saved, best = (
        RouteRows(np.zeros((vehicles, room), SLOT), np.zeros(vehicles, HEAD)) for _ in range(3)
    )
    touched, of_bookings = np.zeros(vehicles, np.int32), np.full(bookings, UNSERVED, np.int32)
    totals = np.array([(0, 0, limit or vehicles, 0, 0)], TOTALS)
    trials, gaps = np.zeros((2, room), SLOT), np.zeros(2 * bookings + vehicles, GAP)
    draft = Draft(now, saved, best, touched, of_bookings, totals, spare, trials, gaps)
    _add_first_rows(problem, draft)
    return draft


@kernel
def _add_first_rows(problem: RoutingProblem, draft: Draft) -> None:
    for kind in range(len(problem.kinds)):
        _add_row(problem, draft, kind)


@seldom_called
def _add_row(problem: RoutingProblem, draft: Draft, number: int) -> None:
    vehicle, kind = draft.totals[0]["rows"], problem.kinds[number]
    start, end = draft.now.slots[vehicle, 0], draft.now.slots[vehicle, 1]
    start["visit"], start["place"], start["early"] = DEPOT, kind["start"], kind["since"]
    end["visit"], end["place"] = FIRST_END - number, kind["end"]
    end["early"] = max(kind["since"], problem.windows[end["visit"]]["earliest"])
    start["late"] = end["late"] = kind["until"]
    draft.now.heads[vehicle]["size"], draft.now.heads[vehicle]["kind"] = 2, number
    copy_route(draft.now, draft.best, vehicle)
    draft.totals[0]["rows"] += 1
    draft.spare[number] -= 1


@inlined
def kind_of(problem: RoutingProblem, draft: Draft, vehicle: int) -> Any:
    return problem.kinds[draft.now.heads[vehicle]["kind"]]


@pasted
def route_of(rows: RouteRows, vehicle: int) -> np.ndarray:
    return rows.slots[vehicle, : rows.heads[vehicle]["size"]]


@inlined
def copy_route(source: RouteRows, target: RouteRows, vehicle: int) -> None:
    copy_records(route_of(source, vehicle), target.slots[vehicle])
    target.heads[vehicle]["size"] = source.heads[vehicle]["size"]
    target.heads[vehicle]["cost"] = source.heads[vehicle]["cost"]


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
    head = draft.now.heads[vehicle]
    if not is_timed(problem, draft, route_of(draft.now, vehicle), vehicle, first, last):
        return False
    price(problem, draft, vehicle)
    if not head["was_used"] and draft.spare[head["kind"]]:
        _add_row(problem, draft, signed(head["kind"]))
    head["was_used"] = True
    return True


@pasted
def is_timed(
    problem: RoutingProblem, draft: Draft, route: np.ndarray, vehicle: int, first: int, last: int
) -> bool:
    """Times a vehicle's route, or a trial of one. False if it breaks a limit."""
    if not time_forwards(problem, route, vehicle, first, last):
        return False
    time_backwards(problem, route, first - 1, last)
    kind = kind_of(problem, draft, vehicle)
    return not kind["break_ticks"] or (
        best_break(problem, route, draft.trials[1], vehicle, kind).gap != NO_ROOM
    )


@seldom_called
def price(problem: RoutingProblem, draft: Draft, vehicle: int) -> None:
    route, kind = route_of(draft.now, vehicle), kind_of(problem, draft, vehicle)
    way, lateness = 0, 0
    for slot in route:
        way += slot["way"]
    for slot in route[1 : -1 if problem.rider_price else 0]:
        lateness += (slot["visit"] & 1) * (
            slot["early"] - problem.windows[slot["visit"]]["earliest"]
        )
    cost = kind["price"] + kind["way_price"] * way + problem.rider_price * lateness
    cost += kind["tick_price"] * _least_duration(problem, route, kind) if kind["tick_price"] else 0
    _count(draft, vehicle, max(cost, 1) * (len(route) > 2))


@inlined
def _least_duration(problem: RoutingProblem, route: np.ndarray, kind: Any) -> int:
    leaving, back, rest = route[0]["late"], route[-1]["early"], signed(kind["break_ticks"])
    work = rest * ((leaving < kind["break_first"] + rest) & (back > kind["break_last"]))
    for slot in route:
        stops = (slot["drive"] > 0) & (slot["visit"] != DEPOT)
        work += slot["service"] + slot["drive"] + problem.stop_ticks * stops
    return max(work, back - leaving)


@inlined
def link(problem: RoutingProblem, route: np.ndarray, index: int) -> None:
    """Look up the way from a slot to the next."""
    slot, place = route[index], route[index + 1]["place"]
    slot["drive"] = ticks_between(problem, slot["place"], place)
    is_priced = place < problem.first_home
    slot["way"] = way_between(problem, slot["place"], place, slot["drive"]) * is_priced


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
    """False in the rare case that the rest loses its place for a break, or meets other traffic."""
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
