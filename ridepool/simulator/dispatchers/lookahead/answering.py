"""The kernel of the lookahead dispatcher: what happens at each request that comes during a day."""

from typing import NamedTuple

import numpy as np

from ridepool.base.compiling import inlined, kernel, pasted, signed
from ridepool.simulator.dispatchers.lookahead.covering import NOBODY, Cover, vehicle_to_send
from ridepool.simulator.dispatchers.lookahead.duty import DutyTable
from ridepool.simulator.dispatchers.lookahead.moving import Driving, move_up_to
from ridepool.simulator.insertion.admission import (
    MEAN_TRIPS,
    note_wait,
    strain_at,
    vehicle_ticks_allowed,
)
from ridepool.simulator.routing.draft import (
    UNSERVED,
    Draft,
    end_try,
    index_of,
    kind_of,
    route_of,
    withdraw,
)
from ridepool.simulator.routing.kinds import WHEELCHAIR
from ridepool.simulator.routing.problem import RoutingProblem, list_nearest, ticks_between
from ridepool.simulator.routing.timing import arrival_after, arrival_from, first_gap
from ridepool.simulator.routing.tries import ANY_COST, SearchState, add_booking, try_around

# The weights of the search. No try can give up a booking that has its yes for one that is asking.
ASKING, PROMISED = 1, 2
DRIVING_PRICE, RIDER_PRICE = 5, 4  # of a tick, as for `balanced`
TRIP_MEMORY = 64  # requests, over which the mean trip is learnt
NEARBY = 6  # slots of each route, before a request's time and after it, that may be moved for it


class Desk(NamedTuple):
    known: np.ndarray  # when each booking comes in, and then when the day is over
    tries: int  # for each
    duty: DutyTable
    cover: Cover
    pressure: np.ndarray  # one PRESSURE record
    candidates: np.ndarray  # room for bookings
    gaps: np.ndarray  # room for the gaps to its neighbours


@kernel
def answer(
    problem: RoutingProblem,
    draft: Draft,
    state: SearchState,
    driving: Driving,
    desk: Desk,
    first: int,
    end: int,
) -> int:
    """Returns the first booking that is left, which is `end` unless the log is half full."""
    for booking in range(first, end):
        if 2 * driving.written[0] > len(driving.log):
            return booking
        for vehicle in range(len(driving.motions)):
            move_up_to(problem, draft, driving, vehicle, desk.known[booking])
        if booking < len(state.weights):
            now, pickup = desk.known[booking], problem.windows[2 * booking]
            is_soon = pickup["earliest"] - now <= desk.pressure[0]["usable_wait"]
            step = np.searchsorted(desk.duty.steps, now, "right") - 1
            most = _cost_limit(problem, draft, desk, booking, step) if is_soon else ANY_COST
            most = ANY_COST if pickup["boarding"] >= WHEELCHAIR else most  # few could take it
            _decide(problem, draft, state, desk, booking, most)
            if is_soon and draft.vehicles[booking] != UNSERVED:
                route = route_of(draft.now, draft.vehicles[booking])
                begin = route[index_of(route, 2 * booking, 1)]["early"]
                note_wait(desk.pressure[0], begin - max(pickup["earliest"], now))
            if is_soon and desk.cover.reach:
                _rebalance(problem, draft, driving, desk, booking, step)
    return end


@inlined
def _cost_limit(problem: RoutingProblem, draft: Draft, desk: Desk, booking: int, step: int) -> int:
    """A vehicle is free if it could serve a usual request before its next booking."""
    pressure, ends = desk.pressure[0], problem.windows[2 * booking : 2 * booking + 2]
    direct = problem.ticks_to[ends[1]["place"], ends[0]["place"]]
    usual = pressure["standing"] + MEAN_TRIPS * direct
    pressure["allowance"] += (usual - pressure["allowance"]) / TRIP_MEMORY
    free, on_duty = 0, 0
    for vehicle in range(draft.totals[0]["rows"]):
        here, after = draft.now.slots[vehicle, 0], draft.now.slots[vehicle, 1]
        spare = after["late"] - here["drive"] - desk.known[booking]
        is_resting = (
            here["early"] - desk.known[booking] > pressure["allowance"] and not here["load"]
        )
        is_on = desk.duty.is_on[step, vehicle] and not is_resting
        on_duty += is_on
        free += is_on and not here["load"] and spare > pressure["allowance"]
    strain = strain_at(pressure, free / on_duty) if on_duty else 0
    if strain <= 0:
        return ANY_COST
    vehicle_ticks = vehicle_ticks_allowed(pressure, strain, direct, 1)
    vehicle_ticks -= 2 * problem.stop_ticks  # which the prices leave out
    return int(min(RIDER_PRICE * direct + DRIVING_PRICE * vehicle_ticks, ANY_COST))


@pasted
def _decide(
    problem: RoutingProblem, draft: Draft, state: SearchState, desk: Desk, booking: int, most: int
) -> None:
    count, before = 0, draft.totals[0]["cost"]
    for vehicle in range(draft.totals[0]["rows"]):
        route = route_of(draft.now, vehicle)
        gap = first_gap(route, problem.windows[2 * booking]["earliest"])
        for slot in route[max(gap - NEARBY, 0) + 1 : min(gap + NEARBY + 1, len(route) - 1)]:
            desk.candidates[count] = slot["visit"] >> 1
            count += 1 - (slot["visit"] & 1)
    list_nearest(problem, booking, desk.candidates[:count], desk.gaps)
    state.weights[booking], state.score[0]["unserved"] = ASKING, 0
    add_booking(problem, draft, state, booking)
    for _ in range(min(desk.tries, desk.tries * count // 2)):
        try_around(problem, draft, state, booking, signed(0))
    if draft.vehicles[booking] != UNSERVED and draft.totals[0]["cost"] - before > most:
        end_try(draft, withdraw(problem, draft, booking))
    state.weights[booking] = PROMISED * (draft.vehicles[booking] != UNSERVED)


@pasted
def _rebalance(
    problem: RoutingProblem, draft: Draft, driving: Driving, desk: Desk, booking: int, step: int
) -> None:
    free, place = 0, problem.windows[2 * booking]["place"]
    for vehicle in range(len(driving.motions)):
        desk.candidates[free] = vehicle
        is_idle = desk.duty.is_on[step, vehicle] and draft.now.heads[vehicle]["size"] == 2
        free += is_idle and _has_time_for(problem, draft, vehicle, place)
    origin = problem.nodes[place]
    sent = vehicle_to_send(desk.cover, driving, origin, desk.candidates[:free], desk.known[booking])
    if sent != NOBODY:
        motion = driving.motions[sent]
        motion["stop"], motion["sent_until"] = origin, desk.duty.until[step, sent]


@inlined
def _has_time_for(problem: RoutingProblem, draft: Draft, vehicle: int, place: int) -> bool:
    """For a move that ends before its break, and leaves the way home from anywhere on it."""
    here, end = draft.now.slots[vehicle, 0], draft.now.slots[vehicle, 1]
    kind, there = kind_of(problem, draft, vehicle), ticks_between(problem, here["place"], place)
    time = arrival_from(problem, here, here["early"], there)
    way = signed(ticks_between(problem, place, end["place"]))
    if kind["break_ticks"]:
        if time > kind["break_wish"]:
            return False
        time, way = signed(kind["break_wish"] + kind["break_ticks"]), way + there
    return arrival_after(problem, time, way, False) <= end["late"]
